using Weft.Binding;
using Weft.Diagnostics;
using Weft.Lowering;
using Weft.Minifying;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Everything that is done to one parsed file with no knowledge of any other.</summary>
internal sealed class FileCompiler(SyntaxTree tree, FileFacts facts, CompileSettings settings)
{
    private readonly BoundFile _file = new(tree, settings.Names);

    /// <summary>Whether it will be printed whole and as it is, and not be linked.</summary>
    public bool IsStandalone { get; init; }

    /// <summary>Imports whose values an earlier link found to be constant, by their local names.</summary>
    public IReadOnlyDictionary<Name, Expr>? ConstantImports { get; init; }

    /// <summary>How relative specifiers must change, because the files that they name get other extensions.</summary>
    public OutputExtensions? Extensions { get; init; }

    /// <summary>Whether the tree is one of <see cref="DataFiles.FromBytes"/>.</summary>
    public bool HoldsBytes { get; init; }

    public BoundFile Run()
    {
        if (HoldsBytes) DataFiles.DecodeAtRunTime(_file);
        LanguageSettings language = tree.Has(Features.Jsx)
            ? LowerJsx.ApplyPragmas(tree, facts.Language, facts.IsTypeScript)
            : facts.Language;
        LowerDeclarations? declarations =
            tree.Has(Features.TypeScriptDeclarations) || facts.IsDeclarationFile ? new(_file, facts.IsDeclarationFile) : null;
        if (declarations is not null) tree.Body = declarations.VisitBody(tree.Body);
        Name[]? factories = tree.Has(Features.Jsx) ? CompileJsx(language) : null;
        if (_file.HasErrors) return _file;

        Binder.Bind(_file, new BindOptions(facts.IsRuntime ? Defines.None : settings.Defines)
        {
            SharesTopLevel = tree.IsModule || IsPlainScript,
            IsTypeScript = facts.IsTypeScript,
            ConstantImports = ConstantImports,
            JsxFactories = factories,
            Injected = facts.IsRuntime || settings.Injected?.Values.Contains(tree.Source.Path) == true ? null : settings.Injected,
        });
        if (_file.HasErrors) return _file;

        if (facts.IsTypeScript) CompileTypeScript(language, declarations);
        if (Extensions is not null) new RewriteExtensions(_file, Extensions).Run();
        if (!tree.IsModule && tree.Has(Features.ModuleDeclarations)) new ImportsToRequire(_file).Run();
        if (!tree.IsModule && !IsStandalone && settings.Format == OutputFormat.Esm && (!tree.IsStrict || NamesAwait))
            new MakeStrict(_file).Run();
        if (tree.Has(Features.ConstantConditions) || ConstantImports is not null) PruneBranches.Run(tree);
        if (_file.CommonJs is null)
        {
            new ReadInterface(
                _file,
                mayElide: facts.IsTypeScript && settings.Bundles && language is { IsIsolated: false, Elision: ImportElision.Unused }
            ).Run();
        }

        if (IsStandalone) PinVisibleNames();
        if (settings.Minify.HasFlag(Minification.Syntax)) new Simplifier(_file, settings.KeepsNames && !facts.IsRuntime).Run();
        if (!IsStandalone) ScanParts.Run(_file, settings, facts);
        if (_file.CommonJs is not null && settings.Bundles && !IsStandalone) _file.Outline = new OutlineCommonJs(_file).Run();
        if (settings.Minify.HasFlag(Minification.Identifiers)) AssignSlots.Run(_file, settings.KeepsNames && !facts.IsRuntime);
        if (facts.IsInNodeModules) _file.Diagnostics.RemoveAll(static diagnostic => diagnostic.Severity == Severity.Warning);
        _file.Summary = new FileSummary(_file);
        return _file;
    }

    /// <summary>Even a strict script may use it as a name, which a module cannot.</summary>
    private bool NamesAwait => _file.InnerNames.Contains(Names.Await) || _file.Globals.Exists(static global => global.Name == Names.Await);

    /// <summary>
    /// A script that never mentions CommonJS needs no wrapper: it is a module with no exports, unless that would cost it its sloppy mode.
    /// </summary>
    private bool IsPlainScript =>
        !IsStandalone
        && !tree.IsModule
        && !facts.IsRuntime
        && (tree.IsStrict || settings.Format == OutputFormat.Esm)
        && !tree.Has(
            Features.ScriptVariables
                | Features.TopLevelReturn
                | Features.With
                | Features.ExportAssignment
                | Features.ImportRequire
                | Features.Jsx
                | Features.ModuleDeclarations
        );

    /// <summary>Gives the names that preserved JSX will call.</summary>
    private Name[]? CompileJsx(LanguageSettings language)
    {
        string[] factories = [language.JsxFactory, language.JsxFragment];
        if (Array.Find(factories, factory => !LowerJsx.IsFactory(factory)) is { } invalid)
            _file.Report(Catalogue.SyntaxError, 0, 0, $"\"{invalid}\" cannot be a JSX factory", "Give a name, or names joined by dots.");
        else if (language.Jsx != JsxMode.Preserve) new LowerJsx(_file, language, settings.Display(tree.Source.Path)).Run();
        else return [.. factories.Select(factory => settings.Names.Intern(factory.Split('.')[0]))];
        return null;
    }

    private void CompileTypeScript(LanguageSettings language, LowerDeclarations? declarations)
    {
        if (declarations is not null) InlineConstEnums.Run(_file, declarations, keepsEnums: language.PreservesConstEnums);
        if (ConstantImports is not null) InlineConstEnums.RunForImports(_file, ConstantImports);
        if (tree.Has(Features.ClassExtras)) new LowerClasses(_file, language).Run();
        if (language.HasPlainNamespaces) CallableNamespaces.Run(_file);
        _file.ElidedImports = ElideImports.Run(
            _file,
            declarations?.Aliases,
            facts.IsDeclarationFile ? ImportElision.Unused : language.Elision
        );
    }

    /// <summary>
    /// On its own, a script may be declaring globals. Of what was written as a module, only <c>exports</c> and <c>module</c> must keep
    /// their names.
    /// </summary>
    private void PinVisibleNames()
    {
        foreach (Symbol symbol in _file.Scope.Symbols)
        {
            if (symbol is ModuleSymbol || (tree.Has(Features.ModuleDeclarations) && symbol.Kind != SymbolKind.Parameter)) continue;
            symbol.Flags |= SymbolFlags.Pinned;
            _file.PinnedNames.Add(symbol.Name);
        }
    }
}
