using Weft.Binding;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;

namespace Weft.Formats;

/// <summary>https://github.com/systemjs/systemjs/blob/main/docs/system-register.md</summary>
internal sealed class SystemFrame(Link link, Chunk chunk) : Frame(link, chunk)
{
    /// <summary>
    /// A file on its own may be in a cycle, so its functions are declared before it runs. A bundle's need its dependencies first.
    /// </summary>
    private bool DeclaresEarly => !Link.Settings.Bundles;

    /// <summary>The helper that drives a generator is only declared inside <c>execute</c>.</summary>
    private bool HasInnerFunction => Chunk.IsSloppy || AwaitsByYield;

    public override void Open()
    {
        List<Dependency> dependencies = Dependencies();
        Code("System.register([");
        Each(dependencies, Specifier);
        Code("], function (");
        Each([Chunk.Announce!, Chunk.Host!], Variable);
        Code($") {{\n{(Chunk.IsSloppy ? "" : "\"use strict\";\n")}");
        if (dependencies.Count > 0)
        {
            Code("var ");
            // SystemJS never calls the setter of a module that exports nothing.
            Each(dependencies, dependency =>
            {
                Variable(dependency.Holder!);
                if (dependency.External is not null)
                    Code(" = {}");
            });
            Code(";\n");
        }
        if (!DeclaresEarly)
            OpenExecute();
    }

    public override void BeforeDeclared()
    {
        if (HasInnerFunction && !DeclaresEarly)
            ReturnInnerFunction();
    }

    public override void BeforeRunning()
    {
        if (DeclaresEarly)
            OpenExecute();
        if (HasInnerFunction && DeclaresEarly)
            ReturnInnerFunction();
    }

    public override void Close()
    {
        Variable(Chunk.Announce!);
        Code("(");
        Printer.Print(Make.Object(Chunk.Entry is null ? SharedExports() : [.. Exports().Select(Copy)]));
        Code(");\n");
        if (HasInnerFunction)
            CloseInnerFunction();
        Code("} };\n});\n");
    }

    private static Property Copy((Name Name, ModuleSymbol Symbol) export) =>
        Make.Property(export.Name, new Identifier(Node.Nowhere, export.Symbol));

    /// <summary>
    /// Other chunks read through getters, so they need no word of each change. <c>import()</c> looks for its function by name.
    /// </summary>
    private Property[] SharedExports()
    {
        List<(Name Name, ModuleSymbol Symbol)> exports = Exports();
        Property[] getters =
        [
            .. exports.Select(export =>
                Make.Property(
                    export.Name,
                    Make.Function(FunctionFlags.Method, [Make.Return(new Identifier(Node.Nowhere, export.Symbol))]),
                    PropertyKind.Getter
                )
            ),
        ];
        return
        [
            Make.Property(Names.Default, Make.Object(getters)),
            .. exports
                .Where(export => Link.OwnerOf(export.Symbol).Loaders?.Exists(loader => loader.Symbol == export.Symbol) == true)
                .Select(Copy),
        ];
    }

    private void ReturnInnerFunction()
    {
        Code("return ");
        OpenInnerFunction();
    }

    private void OpenExecute()
    {
        Code("return { setters: [");
        Each(Dependencies(), Setter);
        Code($"], {(Chunk.IsAsync && !HasInnerFunction ? "async " : "")}execute() {{\n");
    }

    private bool ChangesWith(ModuleSymbol export, Dependency dependency) =>
        dependency.Chunk is null
            ? (Link[export].Holder ?? export) == dependency.Holder
            : Link[export].Has(LinkFlags.Announced) && Link.OwnerOf(export).Chunk == dependency.Chunk;

    /// <summary>The parameter is named <c>module</c>, which no variable of the chunk is.</summary>
    private void Setter(Dependency dependency)
    {
        Code("(module) => { ");
        Variable(dependency.Holder!);
        Code(dependency.Chunk is null ? " = module; " : " = module.default; ");
        if (dependency.External is { } external && Chunk.ExportedStars.Contains(external))
        {
            Code("for (var exports in module) if ([");
            Each([Names.Default, .. Chunk.Exports.Select(export => export.Name)], name => Out.WriteString(name.Bytes));
            Code("].indexOf(exports) < 0) ");
            Variable(Chunk.Announce!);
            Code("(exports, module[exports]); ");
        }
        foreach ((Name name, ModuleSymbol symbol) in Chunk.Exports.Where(export => ChangesWith(export.Symbol, dependency)))
        {
            // A chunk tells of changes while it runs, before it has given its getters.
            if (dependency.Chunk is not null)
                Code("if (module.default) ");
            Variable(Chunk.Announce!);
            Code("(");
            Out.WriteString(name.Bytes);
            Code(", ");
            Variable(symbol);
            Code("); ");
        }
        Code("}");
    }
}
