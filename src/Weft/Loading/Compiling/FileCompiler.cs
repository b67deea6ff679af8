using Weft.Binding;
using Weft.Diagnostics;
using Weft.Lowering;
using Weft.Minifying;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Everything that is done to one parsed file with no knowledge of any other. Each use has its list of passes, and each pass knows for
/// itself whether it has work.
/// </summary>
internal sealed class FileCompiler(BoundFile file, FileFacts facts, CompileSettings settings)
{
    private readonly SyntaxTree _tree = file.Tree;
    private LanguageSettings _language = facts.Language;
    private LowerDeclarations? _declarations;
    private ScopeUses? _scopeUses;

    public FileCompiler(SyntaxTree tree, FileFacts facts, CompileSettings settings)
        : this(new BoundFile(tree, settings.Names), facts, settings) { }

    /// <summary>Imports whose values an earlier link found to be constant, by their local names.</summary>
    public IReadOnlyDictionary<Name, Expr>? ConstantImports { get; init; }

    /// <summary>How relative specifiers must change, because the files that they name get other extensions.</summary>
    public OutputExtensions? Extensions { get; init; }

    /// <summary>Finds the types of other files. Without it the output tests at run time whether an imported name is a class.</summary>
    public OutlineFinder? OutlineOf { get; init; }

    /// <summary>Reads a file that the result then depends on.</summary>
    public Func<string, Text.SourceText?> ReadOther { get; init; } = static _ => null;

    /// <summary>Lists the folders that the file asks for whole.</summary>
    public Resolution.Resolver? Resolver { get; init; }

    public bool MayBeAmd { get; init; }

    /// <summary>Only binding tells whether a script's <c>define</c> is a loader's. If it was not, the script is better compiled again.</summary>
    public bool WasWrappedInVain => NeedsWrapperForAmd && IsPlainScript && file.Amd is null && !file.HasErrors;

    private bool NeedsWrapperForAmd => MayBeAmd && (_tree.Has(Features.AmdNames) || settings.Amd is not null);

    private bool KeepsNames => settings.KeepsNames && !facts.IsRuntime;

    /// <summary>Even a strict script may use it as a name, which a module cannot.</summary>
    private bool NamesAwait =>
        _tree.Has(Features.AwaitLabel)
        || file.InnerNames.Contains(Names.Await)
        || file.Globals.Exists(static global => global.Name == Names.Await);

    /// <summary>
    /// A script that never mentions CommonJS needs no wrapper: it is a module with no exports, unless that would cost it its sloppy mode.
    /// </summary>
    private bool IsPlainScript
    {
        get
        {
            const Features needsWrapper =
                Features.ScriptVariables
                | Features.TopLevelReturn
                | Features.With
                | Features.ExportAssignment
                | Features.ImportRequire
                | Features.Jsx
                | Features.ModuleDeclarations;
            bool endsStrictAnyway = _tree.IsStrict || settings.Format == OutputFormat.Esm;
            return !_tree.IsModule && !facts.IsRuntime && endsStrictAnyway && !_tree.Has(needsWrapper);
        }
    }

    /// <summary>For a build, and for a transform into another kind of module: the linker will take the file apart.</summary>
    public BoundFile ForLinking()
    {
        if (!Bind(sharesTopLevel: _tree.IsModule || (IsPlainScript && !NeedsWrapperForAmd)))
            return file;
        RequireContexts.Run(file, Resolver);
        LowerAmd.Run(file, settings, facts);
        FindRequests.Run(file, settings, facts);

        LowerTypeScript();
        LowerDecorators();
        RenameImportedFiles();
        LowerImportsToRequire();
        LowerSloppyCode();
        DropDeadBranches();
        ListImportsAndExports();

        DropUnwantedCalls();
        Simplify();
        LowerNewerSyntax();

        FindParts();
        OutlineExports();
        ShortenInnerNames();
        PackBodies();
        return Summarise();
    }

    /// <summary>For a transform that keeps the kind of module: the file is printed whole.</summary>
    public BoundFile ForPrintingWhole()
    {
        if (!Bind(sharesTopLevel: _tree.IsModule))
            return file;

        LowerTypeScript();
        LowerDecorators();
        RenameImportedFiles();
        LowerImportsToRequire();
        DropDeadBranches();
        ListImportsAndExports();

        PinVisibleNames();
        DropUnwantedCalls();
        Simplify();
        LowerNewerSyntax();
        ShortenInnerNames();
        return Summarise();
    }

    /// <summary>For a classic script in a list, whose top-level names any other script may read or change.</summary>
    public BoundFile ForSharingGlobals()
    {
        if (!Bind(sharesTopLevel: false))
            return file;

        LowerTypeScript();
        LowerDecorators();
        ExposeTopLevel();
        DropDeadBranches();

        DropUnwantedCalls();
        Simplify();
        LowerNewerSyntax();
        ExposeTopLevel();
        ShortenInnerNames();
        return Summarise();
    }

    /// <summary>For the host, whose engine runs each file as the module that it is.</summary>
    public BoundFile ForRunning()
    {
        if (!Bind(sharesTopLevel: _tree.IsModule))
            return file;

        LowerTypeScript();
        LowerImportsToRequire();
        DropDeadBranches();
        ListImportsAndExports();

        PinVisibleNames();
        return Summarise();
    }

    /// <summary>
    /// Finds what each name means, and gives false if the file has errors. Enums, namespaces and JSX are lowered first, since they
    /// declare and use names that must be found like any other.
    /// </summary>
    private bool Bind(bool sharesTopLevel)
    {
        LowerTypes();
        LowerTypeScriptDeclarations();
        DropHotCode();
        Name[]? factories = CompileJsx();
        if (file.HasErrors)
            return false;
        bool isInjectedItself = settings.Injected?.Values.Contains(_tree.Source.Path) == true;
        Binder.Bind(
            file,
            new BindOptions(facts.IsRuntime ? Defines.None : settings.Defines)
            {
                SharesTopLevel = sharesTopLevel,
                IsTypeScript = facts.IsTypeScript,
                SharesDefinedObjects = settings.Bundles,
                ConstantImports = ConstantImports,
                JsxFactories = factories,
                Injected = facts.IsRuntime || isInjectedItself ? null : settings.Injected,
            }
        );
        return !file.HasErrors;
    }

    private void LowerTypes()
    {
        if (_tree.Types is not { } types)
            return;
        var names = new TypeNames(settings.Names, OutlineOf);
        if (_language.WantsDecoratorMetadata)
            new DecoratorMetadata(file, types, names, _language.HasStrictNulls).Run();
        if (facts.Form == TscForm.CommonJs && !_language.IsIsolated)
            ReexportedTypes.Drop(_tree, types.Outline, names);
        _tree.Types = null;
    }

    private void LowerTypeScriptDeclarations()
    {
        if (!_tree.Has(Features.TypeScriptDeclarations) && !facts.IsDeclarationFile)
            return;
        _declarations = new LowerDeclarations(file, facts.IsDeclarationFile);
        _tree.Body = _declarations.VisitBody(_tree.Body);
    }

    private void DropHotCode()
    {
        if (settings is { Bundles: true, IsDevelopment: false } && !settings.Options.Define.ContainsKey("import.meta.hot"))
            DropHotUpdates.Run(_tree);
    }

    /// <summary>Gives the names that preserved JSX will call.</summary>
    private Name[]? CompileJsx()
    {
        if (!_tree.Has(Features.Jsx))
            return null;
        _language = LowerJsx.ApplyPragmas(_tree, _language, facts.IsTypeScript);
        if (_language.Jsx == JsxMode.Classic)
            SettleClassicJsx();
        (string element, string fragment) = (_language.JsxFactory, _language.JsxFragment);
        string suspect = LowerJsx.IsFactory(element) ? fragment : element;
        if (!LowerJsx.IsFactory(suspect))
            file.Report(Catalogue.SyntaxError, 0, 0, $"\"{suspect}\" cannot be a JSX factory", "Give a name, or names joined by dots.");
        else if (_language.Jsx != JsxMode.Preserve)
            new LowerJsx(file, _language, _language.Jsx == JsxMode.AutomaticDev ? settings.Display(_tree.Source.Path) : null).Run();
        else
            return [settings.Names.Intern(element.Split('.')[0]), settings.Names.Intern(fragment.Split('.')[0])];
        return null;
    }

    /// <summary>With no factory and no setting, the JSX is for the framework that the project depends on.</summary>
    private void SettleClassicJsx()
    {
        var found = new JsxDefaults(file, _language, name =>
            settings.Injected?.ContainsKey(name) == true || settings.Options.Define.Keys.Any(key => key.Split('.')[0] == name.ToString())
        );
        bool isOpen = !_language.IsJsxChosen && _language.JsxFactory == LanguageSettings.Default.JsxFactory;
        if (found.LacksFactory && isOpen && JsxDefaults.FrameworkAbove(_tree.Source.Path, ReadOther) is { } source)
            _language = _language with { Jsx = JsxMode.Automatic, JsxImportSource = source };
        else if (settings.Bundles)
            found.Warn(file, _language);
    }

    private void LowerTypeScript()
    {
        if (!facts.IsTypeScript)
            return;
        if (_declarations is not null)
            InlineConstEnums.Run(file, _declarations, keepsEnums: _language.PreservesConstEnums);
        if (ConstantImports is not null)
            InlineConstEnums.RunForImports(file, ConstantImports);
        if (_tree.Has(Features.ClassExtras))
            new LowerClasses(file, _language, KeepsNames).Run();
        if (_language.HasPlainNamespaces)
            CallableNamespaces.Run(file);
        ImportElision elision = facts.IsDeclarationFile ? ImportElision.Unused : _language.Elision;
        file.ElidedImports = ElideImports.Run(file, _declarations?.Aliases, elision) ?? file.ElidedImports;
        if (facts.Form == TscForm.Variables && _tree.IsModule && facts.BecomesCommonJs(_tree))
            ExportsAsVariables.Run(file);
    }

    private void LowerDecorators()
    {
        if (!facts.IsTypeScript)
            LowerToTarget.RunForDecorators(file, settings.Target);
    }

    private void RenameImportedFiles()
    {
        if (Extensions is not null)
            new RewriteExtensions(file, Extensions).Run();
    }

    private void LowerImportsToRequire()
    {
        if (!_tree.IsModule && _tree.Has(Features.ModuleDeclarations))
            new ImportsToRequire(file).Run();
    }

    private void LowerSloppyCode()
    {
        if (_tree.IsModule || settings.Format != OutputFormat.Esm)
            return;
        if (!_tree.IsStrict || NamesAwait)
            new MakeStrict(file).Run();
    }

    private void DropDeadBranches()
    {
        bool mayBeAnywhere = _tree.Has(Features.ConstantConditions) || ConstantImports is not null;
        if (mayBeAnywhere || _tree.Has(Features.BoundConstantConditions))
            PruneBranches.Run(_tree, mayBeAnywhere);
    }

    private void ListImportsAndExports()
    {
        if (file.CommonJs is not null)
        {
            file.Shape = CommonJsExports.ShapeOf(file, facts);
            return;
        }
        bool elidesAcrossFiles = _language is { IsIsolated: false, Elision: ImportElision.Unused };
        new ReadInterface(file, mayElide: facts.IsTypeScript && settings.Bundles && elidesAcrossFiles).Run();
    }

    /// <summary>
    /// On its own, a script may be declaring globals. Of what was written as a module or named <c>.cjs</c>, only <c>exports</c> and
    /// <c>module</c> must keep their names, and the helpers by which Node finds re-exports: <c>__exportStar(require("a"), exports)</c>.
    /// </summary>
    private void PinVisibleNames(bool isInScriptTag = false)
    {
        bool isCommonJs = !isInScriptTag && Files.FileNames.ExtensionOf(_tree.Source.Path) is ".cjs" or ".cts";
        foreach (Symbol symbol in file.Scope.Symbols)
        {
            bool isPrivate = _tree.Has(Features.ModuleDeclarations) || (isCommonJs && symbol.Name.Bytes[0] != '_');
            if (symbol is ModuleSymbol || (isPrivate && symbol.Kind != SymbolKind.Parameter))
                continue;
            symbol.Flags |= SymbolFlags.Pinned;
            file.PinnedNames.Add(symbol.Name);
        }
    }

    private void DropUnwantedCalls()
    {
        if (!facts.IsRuntime && (settings.Options.Drop != Dropped.None || settings.Options.Pure.Count > 0))
            new DropCalls(settings.Options.Drop, settings.Options.Pure).VisitBody(_tree.Body);
    }

    /// <summary>A helper is a global too, and a short name for it could be that of another script's variable.</summary>
    private void ExposeTopLevel()
    {
        PinVisibleNames(isInScriptTag: true);
        foreach (Symbol symbol in file.Scope.Symbols)
            symbol.Flags |= SymbolFlags.Captured | (symbol.Kind == SymbolKind.Const ? SymbolFlags.None : SymbolFlags.Reassigned);
        file.Symbols.ForEach(static helper => helper.Flags |= SymbolFlags.Pinned);
    }

    private void Simplify()
    {
        if (settings.Minify.HasFlag(Minification.Syntax))
            new Simplifier(file, KeepsNames, settings.Target).Run();
    }

    private void LowerNewerSyntax() => LowerToTarget.Run(file, settings.Target, KeepsNames);

    /// <summary>This walk covers all of an ES module, so it finds the scopes too. It skips most of CommonJS.</summary>
    private void FindParts()
    {
        if (settings.Minify.HasFlag(Minification.Identifiers) && file.CommonJs is null)
            _scopeUses = ScopeUses.Of(file, KeepsNames);
        ScanParts.Run(file, settings, facts, _scopeUses);
    }

    private void OutlineExports()
    {
        if (file.CommonJs is not null && settings.Bundles)
            file.Outline = new OutlineCommonJs(file).Run();
    }

    private void ShortenInnerNames()
    {
        if (!settings.Minify.HasFlag(Minification.Identifiers))
            return;
        if (_scopeUses is null)
            new FindScopeUses(_scopeUses = ScopeUses.Of(file, KeepsNames)).VisitBody(_tree.Body);
        AssignSlots.Run(file, _scopeUses, KeepsNames);
    }

    /// <summary>What is known of CommonJS, and of a request in a call, points into the bodies.</summary>
    private void PackBodies()
    {
        if (_tree.IsModule && file.WrittenRequests is null)
            LentBodies.Pack(_tree, file.Names);
        else
            LentBodies.Keep(_tree);
    }

    private BoundFile Summarise()
    {
        // Nobody can act on a warning about the style of somebody else's package.
        if (facts.IsInNodeModules)
            file.Diagnostics.RemoveAll(static diagnostic =>
                diagnostic.Severity == Severity.Warning && diagnostic.Code != Catalogue.TargetLacks.Code
            );
        file.Summary = new FileSummary(file);
        return file;
    }
}
