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

/// <summary>A module's second stage: it looks at the modules that it imports, is printed as JavaScript, and is parsed by the engine.</summary>
internal static class ModuleCompiler
{
    /// <summary>The specifier by which a module gets its own hooks, and a facade its value.</summary>
    public const string HooksSpecifier = "weft:hooks";

    private static readonly ModulePreparationOptions ForModules = new() { ParsingOptions = new ModuleParsingOptions { CompileRegex = false, RetainFunctionSourceText = true } };
    private static readonly ScriptPreparationOptions ForScripts = new() { ParsingOptions = new ScriptParsingOptions { CompileRegex = false, RetainFunctionSourceText = true } };

    public static Prepared<Module> PrepareModule(string code, string location) => KeepingFrames(Engine.PrepareModule(code, location, ForModules));

    public static CompiledModule Compile(ParsedModule module, ModuleCatalog catalog)
    {
        if (module.File is not { } file) return new CompiledModule(module.Id) { Content = module.Content };
        var search = new ExportSearch(catalog);
        Dictionary<(string, string?), ModuleLink> imports = module.IsEsm ? new ImportRewriter(module, search).Run() : [];
        string? hooks = new HookInserter(module, catalog.Options.RecordsTimeline).Run();
        new SuspensionGuard(file).Run();
        List<PrintedPiece> pieces = Print(module, catalog);
        string code = string.Concat(pieces.Select(piece => Encoding.UTF8.GetString(piece.Text.Span)));
        // What comes before the code takes one line, which the positions allow for.
        code = module.IsEsm ? $"{(hooks is null ? "" : $"import {hooks} from \"{HooksSpecifier}\";")}\n{code}"
            : $"({hooks}) => function (exports, require, module, __filename, __dirname) {{\n{code}\n}}";
        var positions = new OriginalPositions(file, pieces, code, catalog.Resolver.Files);
        try
        {
            return new CompiledModule(module.Id)
            {
                Esm = module.IsEsm ? PrepareModule(code, module.Id.Location) : null,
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
            throw new LoadFailure("SyntaxError", null, Catalogue.SyntaxError.At(place, $"The engine cannot run this: {error?.Description ?? refusal.InnerException?.Message}"));
        }
    }

    private static List<PrintedPiece> Print(ParsedModule module, ModuleCatalog catalog)
    {
        BoundFile file = module.File!;
        file.Tree.Comments.Hashbang = null;
        bool saysStrict = module.Facts!.IsTypeScript && !module.IsEsm && file.Tree.IsStrict;
        List<PrintedPiece> pieces = WholeFilePrinter.Print(file, catalog.Settings, new MappedSource(file.Source, null, file.Names), saysStrict, keepsJsx: false);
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
