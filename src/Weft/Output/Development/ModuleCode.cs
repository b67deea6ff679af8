using Weft.Binding;
using Weft.Compiling;
using Weft.Graph;
using Weft.Printing;
using Weft.Syntax;

namespace Weft.Development;

/// <summary>
/// One file in the development format. It names its requests by number, so it stays right wherever they lead and whatever other files do.
/// An ES module is a generator, so that the engine itself hoists its functions and refuses early reads:
/// <code>function* (weft) { const b = weft.from(0); weft.export({ a: () => a }); yield; const a = b.b; }</code>
/// </summary>
internal sealed class ModuleCode
{
    public required PrintedPiece Text { get; init; }

    /// <summary>The files of Runtime/ that it calls. They are numbered after its own requests.</summary>
    public required List<string> Helpers { get; init; }

    /// <summary>The specifiers that it gives to <c>import.meta.hot.accept</c>.</summary>
    public required List<string> Accepted { get; init; }

    public required bool HasComponents { get; init; }

    /// <summary>How many of a file's requests its code can make. A stylesheet's own come after them.</summary>
    public static int RequestCountOf(Module module) => module.File!.Requests.Count - (module.Styles?.Requests.Count ?? 0);

    /// <summary>It changes the file's tree, which is then of no use to a link or to a second call.</summary>
    public static ModuleCode Of(Module module, CompileSettings settings)
    {
        BoundFile file = module.File!;
        var names = new GeneratedNames(file);
        Stmt[] body = file.CommonJs is null ? Array.ConvertAll(file.Parts, part => part.Statement) : file.Tree.Body;
        bool isOwnModule = module is { IsCode: true, Traits.IsInNodeModules: false, Facts.IsRuntime: false } && file.Tree.IsModule;
        bool hasComponents = isOwnModule && RegisterComponents.AppliesTo(file);
        if (isOwnModule)
            body = SignHooks.Run(file, names, body);
        if (hasComponents)
            body = new RegisterComponents(names).Run(body);

        var references = new ReplaceReferences(file, names, RequestCountOf(module));
        body = references.VisitBody(body);
        Expr function = file.CommonJs is var (exports, self)
            ? Make.Arrow(
                Make.Function(FunctionFlags.None, [.. references.Declarations, .. body], Make.Declared(exports), Make.Declared(self)),
                Make.Declared(names.Scope)
            )
            : new ModuleGenerator(file, names, references).Around(body);
        var source = new MappedSource(file.Source, module.InputMap, settings.Names);
        return new ModuleCode
        {
            Text = Print(function, file, module.IsCode && file.Source.Length > 0 && !module.Facts!.IsRuntime ? source : null),
            Helpers = references.Helpers,
            Accepted = references.Accepted,
            HasComponents = hasComponents,
        };
    }

    public static PrintedPiece Print(Expr value, BoundFile file, MappedSource? source) =>
        PrintedPiece.Of(Minification.None, source, value is FunctionExpr ? file.Source.Length : 0, writer =>
        {
            var printer = new Printer(writer, new PrintContext(Minification.None, KeepsNames: true), file, null);
            printer.Print(value);
            return printer;
        });
}
