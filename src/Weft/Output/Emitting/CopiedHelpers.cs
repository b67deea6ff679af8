using Weft.Binding;
using Weft.Compiling;
using Weft.Linking;
using Weft.Lowering;
using Weft.Printing;
using Weft.Syntax;

namespace Weft.Emitting;

/// <summary>
/// The helpers at the top of a file that is printed whole: those that it calls, and those that they call. Each is a function declaration
/// that uses only others of its kind, and globals.
/// </summary>
internal sealed class CopiedHelpers
{
    private readonly BoundFile _file;
    private readonly LinkResults _names;
    private readonly CompileSettings _plain;
    private readonly Dictionary<string, BoundFile> _libraries = [];
    private readonly List<(ModuleSymbol Function, BoundFile Library)> _copied = [];

    /// <summary>Each name that stands for a helper, in the file or in a library.</summary>
    private readonly Dictionary<ModuleSymbol, ModuleSymbol> _imports = [];

    /// <summary>This must come before the file's variables are named.</summary>
    public CopiedHelpers(BoundFile file, LinkResults names, CompileSettings settings)
    {
        (_file, _names, _plain) = (file, names, settings with { Minify = settings.Minify & Minification.Whitespace });
        List<ModuleSymbol> own = file.Symbols.FindAll(static symbol => symbol.Source?.Helper is not null);
        own.ForEach(import => Import(import));
        HashSet<ModuleSymbol> calledByHelpers = [];
        HashSet<Name> globals = [];
        for (int i = 0; i < _copied.Count; i++)
        {
            foreach (Symbol used in Surroundings.Of(_copied[i].Function.Value!).Variables.Select(id => id.Symbol))
            {
                if (used is ModuleSymbol other)
                    calledByHelpers.Add(other.Source is null ? Copy(other, _copied[i].Library) : Import(other));
                else if (used.Kind == SymbolKind.Global)
                    globals.Add(used.Name);
            }
        }
        // A short name could be that of a variable inside the caller, which is not minified.
        foreach ((ModuleSymbol import, _) in _imports.Where(each => calledByHelpers.Contains(each.Value)))
            import.Flags |= SymbolFlags.Pinned;
        if (!SharesGlobals)
            UncoverGlobals(globals);
    }

    /// <summary>Then the file's own names must stay, and a helper's must not be one that tsc's output looks for, as <c>__rest</c> is.</summary>
    private bool SharesGlobals => _plain.Format == OutputFormat.Script;

    /// <summary>The file's variables must have their names by now.</summary>
    public IEnumerable<PrintedPiece> Print()
    {
        foreach (ModuleSymbol import in SharesGlobals ? _file.Symbols.FindAll(_imports.ContainsKey) : [])
            _names[import].OutputName = NameOf(_imports[import]);
        Dictionary<ModuleSymbol, Name?> given = _copied.ToDictionary(each => each.Function, each => NameOf(each.Function));
        Dictionary<BoundFile, LinkResults> results = _libraries.Values.ToDictionary(library => library, LinkResults.For);
        foreach ((BoundFile library, LinkResults names) in results)
        {
            foreach (ModuleSymbol symbol in library.Symbols)
                names[symbol].OutputName = given.GetValueOrDefault(_imports.GetValueOrDefault(symbol, symbol));
        }
        return _copied.ConvertAll(each =>
            WholeFilePrinter.Print(
                [new FunctionStmt((FunctionExpr)each.Function.Value!)],
                each.Library,
                new PrintContext(_plain.Minify, KeepsNames: false) { Results = results[each.Library] },
                null
            )
        );
    }

    /// <summary>Null if it keeps its own.</summary>
    private Name? NameOf(ModuleSymbol function) =>
        SharesGlobals ? _file.Names.Intern($"{function.Name}$weft")
        : _file.Symbols.Find(symbol => _imports.GetValueOrDefault(symbol) == function) is { } own ? _names[own].OutputName
        : _file.Source.Span.IndexOf(function.Name.Bytes) >= 0 ? _file.FreshName(function.Name.ToString())
        : null;

    private ModuleSymbol Import(ModuleSymbol import)
    {
        string name = import.Source!.Helper!.File;
        if (!_libraries.TryGetValue(name, out BoundFile? library))
            _libraries[name] = library = new FileCompiler(
                RuntimeLibrary.Parse(name, _plain.Names),
                RuntimeLibrary.Facts,
                _plain
            ).ForPrintingWhole();
        return _imports[import] = Copy(library.Exports[import.Name], library);
    }

    private ModuleSymbol Copy(ModuleSymbol function, BoundFile library)
    {
        if (!_copied.Contains((function, library)))
            _copied.Add((function, library));
        return function;
    }

    /// <summary>After <c>import Promise from "bluebird"</c>, a helper would no longer find the engine's own.</summary>
    private void UncoverGlobals(HashSet<Name> globals)
    {
        Symbol[] covering = Array.FindAll(_file.Scope.Symbols.ToArray(), symbol => globals.Contains(symbol.Name));
        if (covering.Length == 0)
            return;
        Stmt[] exports =
        [
            .. _file
                .Tree.Body.Where(static each => each is not ExportDefaultStmt && !each.Has(NodeFlags.DefaultExport))
                .Select(LoweredFile.TakeExports),
        ];
        _file.Tree.Body = [.. _file.Tree.Body, .. exports];
        foreach (Symbol symbol in covering)
        {
            if (symbol is ModuleSymbol shared)
                _names[shared].OutputName = _file.FreshName(symbol.Name.ToString());
            else
                _file.Rename(symbol);
        }
    }
}
