using System.Text;
using Acornima.Ast;
using Jint;
using Weft.Binding;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Hosting.Running;
using Weft.Printing;
using Weft.Syntax;

namespace Weft.Hosting.Compiling;

/// <summary>
/// A module's second stage: it looks at the modules that it imports, is printed as JavaScript, and is parsed by the engine.
/// </summary>
internal static class ModuleCompiler
{
    /// <summary>The specifier by which a module gets its own hooks, and a facade its value.</summary>
    public const string HooksSpecifier = "weft:hooks";

    /// <summary>Jint's limit on the syntax inside one function or module.</summary>
    private const int DeepestNesting = 256;

    private static readonly ModulePreparationOptions ForModules = new()
    {
        ParsingOptions = new() { CompileRegex = false, RetainFunctionSourceText = true },
    };
    private static readonly ScriptPreparationOptions ForScripts = new()
    {
        ParsingOptions = new() { CompileRegex = false, RetainFunctionSourceText = true },
    };

    public static Prepared<Module> PrepareModule(string code, string location) =>
        KeepingFrames(Engine.PrepareModule(code, location, ForModules));

    public static CompiledModule Compile(ParsedModule module, ModuleCatalog catalog)
    {
        if (module.File is not { } file)
            return new CompiledModule(module.Id) { Content = module.Content };
        var search = new ExportSearch(catalog);
        Dictionary<(string, string?), ModuleLink> imports = module.IsEsm ? new ImportRewriter(module, search).Run() : [];
        string? hooks = new HookInserter(module, catalog.Options.RecordsTimeline).Run();
        new SuspensionGuard(file).Run();
        new ChainSplitter(file).Run();
        List<PrintedPiece> pieces = Print(module, catalog);
        string code = string.Concat(pieces.Select(piece => Encoding.UTF8.GetString(piece.Text.Span)));
        // What comes before the code takes one line, which the positions allow for.
        code = module.IsEsm
            ? $"{(hooks is null ? "" : $"import {hooks} from \"{HooksSpecifier}\";")}\n{code}"
            : $"({hooks}) => function (exports, require, module, __filename, __dirname) {{\n{code}\n}}";
        var positions = new OriginalPositions(file, pieces, code, catalog.Resolver.Files);
        try
        {
            Prepared<Module>? esm = module.IsEsm ? PrepareModule(code, module.Id.Location) : null;
            // The engine would only say so while linking, and not where.
            if (esm is not null && FindTooDeep(esm.Value.Program!, 0)?.Location.Start is { } at)
            {
                throw Refusal(
                    positions.Locate(at.Line, at.Column) ?? file.Source.Locate(0),
                    $"it is nested more than {DeepestNesting} levels deep"
                );
            }
            return new CompiledModule(module.Id)
            {
                Esm = esm,
                CommonJs = module.IsEsm ? null : KeepingFrames(Engine.PrepareScript(code, module.Id.Location, options: ForScripts)),
                Source = file.Source,
                Positions = positions,
                Awaits = file.Tree.Has(Features.TopLevelAwait),
                HonoursEsModule = module.IsEsm && !module.Facts!.IsNodeModule,
                DetectedNames = module.IsEsm ? [] : search.DetectedNames(module),
                Imports = imports,
            };
        }
        catch (ScriptPreparationException refusal)
        {
            var error = refusal.InnerException as Acornima.ParseErrorException;
            SourceLocation place = (error is null ? null : positions.Locate(error.LineNumber, error.Column)) ?? file.Source.Locate(0);
            throw Refusal(place, error?.Description ?? refusal.InnerException?.Message);
        }
    }

    private static LoadFailure Refusal(SourceLocation place, string? reason) =>
        new("SyntaxError", null, Catalogue.SyntaxError.At(place, $"The engine cannot run this: {reason}"));

    private static Acornima.Ast.Node? FindTooDeep(Acornima.Ast.Node node, int depth)
    {
        if (node is IFunction || depth > DeepestNesting)
            return node is IFunction ? null : node;
        foreach (Acornima.Ast.Node child in node.ChildNodes)
        {
            if (FindTooDeep(child, depth + 1) is { } found)
                return found;
        }
        return null;
    }

    private static List<PrintedPiece> Print(ParsedModule module, ModuleCatalog catalog)
    {
        BoundFile file = module.File!;
        file.Tree.Comments.Hashbang = null;
        bool saysStrict = module.Facts!.IsTypeScript && !module.IsEsm && file.Tree.IsStrict;
        List<PrintedPiece> pieces = WholeFilePrinter.Print(
            file,
            catalog.Settings,
            new MappedSource(file.Source, null, file.Names),
            saysStrict,
            keepsJsx: false
        );
        // Importers only look at the symbols, so the statements can be collected.
        file.Tree.Body = [];
        return pieces;
    }

    private static Prepared<T> KeepingFrames<T>(Prepared<T> prepared)
        where T : Acornima.Ast.Program
    {
        JintInternals.KeepTailCallFrames(prepared.Program!);
        return prepared;
    }
}
