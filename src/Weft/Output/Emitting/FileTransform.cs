using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Formats;
using Weft.Graph;
using Weft.Linking;
using Weft.Lowering;
using Weft.Printing;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>
/// Converts one file. If it keeps its kind of module it is printed whole; otherwise it is linked as a bundle whose imports are all
/// external.
/// </summary>
internal sealed class FileTransform(SourceText source, FileFacts facts, FileTraits traits, CompileSettings settings, DiagnosticLog log)
{
    public OutputFormat? Format { get; init; }

    public GlobalNames Globals { get; init; } = new(null, new Dictionary<string, string>());

    public required OutputExtensions Extensions { get; init; }

    public OutlineFinder? OutlineOf { get; init; }

    public bool Maps { get; init; }

    public bool IsVerbose { get; init; }

    private bool FollowsNode => facts.Language.FollowsNode;

    private bool HasOwnExtension => FileNames.ExtensionOf(source.Path) is ".mts" or ".cts" or ".mjs" or ".cjs";

    public List<PrintedPiece>? Run()
    {
        if (DetectSyntax.Parse(source, facts, settings, out Diagnostic? error) is not { } tree)
            return Fail(error!);
        (OutputFormat format, string reason) = ChooseFormat(tree);
        if (Refusal(tree, format, reason) is { } refusal)
            return Fail(refusal);
        // What tsc would make CommonJS gets tsc's meaning: imports run where they stand, and exports are plain properties.
        bool isLikeTsc = format == OutputFormat.Cjs && facts.IsCommonJsToTsc && tree.IsModule && !tree.Has(Features.ImportMeta);
        tree.IsModule &= !isLikeTsc;
        bool isWhole = tree.IsModule
            ? format == OutputFormat.Esm
            : format == OutputFormat.Cjs
                || (facts.IsTypeScript && Format is null && !tree.Has(Features.ExportAssignment | Features.ImportRequire));
        CompileSettings own = settings with
        {
            Format = format,
            ConvertsDynamicImport =
                format == OutputFormat.Cjs && (Extensions.Format is not null || !((facts.IsTypeScript && FollowsNode) || HasOwnExtension)),
        };
        isWhole &=
            !(own.ConvertsDynamicImport && facts.IsTypeScript && tree.Has(Features.DynamicImport))
            && !(format == OutputFormat.Esm && tree.Has(Features.ImportRequire));
        isWhole &= !NewerModuleSyntax.IsIn(tree, settings.Target);
        bool renames =
            Extensions.RewritesTypeScript
            || (Extensions.Format is not null && (source.Span.IndexOf(".mjs"u8) >= 0 || source.Span.IndexOf(".cjs"u8) >= 0));
        List<Stmt> written = IsVerbose ? [.. tree.Body] : [];
        var compiler = new FileCompiler(tree, facts, own)
        {
            Extensions = renames ? Extensions : null,
            OutlineOf = OutlineOf,
            ReadOther = (own.Options.FileSystem ?? FileSystem.Physical).ReadText,
        };
        BoundFile file = isWhole ? compiler.ForPrintingWhole() : compiler.ForLinking();
        SourceMaps.InputSourceMap? input = Maps
            ? ContentReader.LoadMap(file, facts, settings.Options.FileSystem ?? FileSystem.Physical)
            : null;
        log.AddRange(file.Diagnostics);
        if (file.HasErrors)
            return null;
        if (IsVerbose)
            Explain(file, written, format, reason);
        bool saysStrict =
            facts.IsTypeScript
            && !tree.IsModule
            && (
                isLikeTsc
                || tree.Has(Features.ExportAssignment | Features.ImportRequire)
                || (traits.TsConfig?.AlwaysStrict ?? traits.TsConfig?.Strict) == true
                || facts.System == ModuleSystem.CommonJs
            );
        return isWhole
            ? WholeFilePrinter.Print(
                file,
                own,
                Maps ? new MappedSource(source, input, settings.Names) : null,
                saysStrict,
                Extensions.PreservesJsx
            )
            : Link(file, input, own);
    }

    private List<PrintedPiece>? Fail(Diagnostic error)
    {
        log.Add(error);
        return null;
    }

    private (OutputFormat Format, string Reason) ChooseFormat(SyntaxTree tree)
    {
        if (Format is { } chosen)
            return (chosen, "--format says so");
        OutputFormat Of(bool isModule) => isModule ? OutputFormat.Esm : OutputFormat.Cjs;
        if (!facts.IsTypeScript)
            return (Of(tree.IsModule), facts.Reason);
        if (HasOwnExtension || (FollowsNode && facts.System != ModuleSystem.Unknown))
            return (Of(facts.System == ModuleSystem.Esm), facts.Reason);
        if (FollowsNode)
        {
            return (
                OutputFormat.Cjs,
                $"tsconfig's \"module\" is \"{traits.TsConfig!.Module}\" and the nearest package.json has no \"type\""
            );
        }

        return traits.TsConfig switch
        {
            null or { Module: "preserve" } => (Of(tree.IsModule && !tree.Has(Features.ExportAssignment)), "its syntax says so"),
            { Module: null, Target: null or "es3" or "es5" } => (OutputFormat.Cjs, "that is tsc's default for this tsconfig's \"target\""),
            { Module: null } => (OutputFormat.Esm, "that is tsc's default for this tsconfig's \"target\""),
            { Module: var module } => (
                module switch
                {
                    "commonjs" or "none" => OutputFormat.Cjs,
                    "amd" => OutputFormat.Amd,
                    "umd" => OutputFormat.Umd,
                    "system" => OutputFormat.System,
                    _ => OutputFormat.Esm,
                },
                $"tsconfig's \"module\" is \"{module}\""
            ),
        };
    }

    private Diagnostic? Refusal(SyntaxTree tree, OutputFormat format, string reason)
    {
        if (tree.Has(Features.TopLevelAwait) && format is OutputFormat.Cjs or OutputFormat.Amd or OutputFormat.Umd)
        {
            return Catalogue.AwaitInCommonJs.At(
                source.Locate(tree.AwaitPosition, tree.AwaitPosition + "await".Length),
                $"This file becomes {NameOf(format)} because {reason}, and the files that load it could not wait for a top-level await",
                "Keep it an ES module (--format esm, or a .mts or .mjs name), move the await into an async function, or bundle the program with weft build, which supports it in every format."
            );
        }
        return format == OutputFormat.Cjs && Format is null
            ? DetectSyntax.RefuseVerbatimModule(tree, facts with { Reason = reason })
            : null;
    }

    private static string NameOf(OutputFormat format) =>
        format switch
        {
            OutputFormat.Esm => "an ES module",
            OutputFormat.Cjs => "CommonJS",
            _ => format.ToString().ToUpperInvariant(),
        };

    private void Explain(BoundFile file, List<Stmt> written, OutputFormat format, string reason)
    {
        string language = (facts.IsTypeScript ? "TypeScript" : "JavaScript") + (facts.HasJsx ? " with JSX" : "");
        string kind = facts.IsTypeScript ? "" : $" and {(file.Tree.IsModule ? "an ES module" : "CommonJS")} because {facts.Reason}";
        string config = traits.TsConfig is null ? "" : $", under {settings.Display(traits.TsConfig.Path)}";
        log.Add(
            Catalogue.KindOfFile.At(
                source.Locate(0),
                $"{settings.Display(source.Path)} is {language}{kind}{config}; the output is {NameOf(format)} because {reason}"
            )
        );
        IEnumerable<ModuleSpecifier> marked = written
            .Except(file.Tree.IsModule ? file.Tree.Body : written)
            .Select(statement =>
                statement switch
                {
                    ImportStmt { IsAllTypes: true } import => import.From,
                    ExportNamesStmt export => export.From,
                    _ => null,
                }
            )
            .OfType<ModuleSpecifier>()
            .Concat(file.Tree.TypeImports ?? []);
        foreach (
            (ModuleSpecifier import, string why) in file
                .ElidedImports.Select(import => (import, "none of its names is used as a value"))
                .Concat(marked.Select(import => (import, "it names only types")))
        )
        {
            log.Add(
                Catalogue.ElidedImport.At(
                    source.Locate(import.Start, import.End),
                    $"The import of \"{import.Text}\" is elided, since {why}"
                )
            );
        }
    }

    private List<PrintedPiece>? Link(BoundFile file, SourceMaps.InputSourceMap? input, CompileSettings own)
    {
        var module = new Module(source.Path, "", ContentKind.Code, [])
        {
            Index = 0,
            Facts = facts,
            File = file,
            InputMap = input,
            Traits = traits with { HasSideEffects = true },
        };
        List<Module> modules = [module];
        Dictionary<string, Module> externals = [];
        module.Edges =
        [
            .. file.Requests.Select(request =>
            {
                if (request.IsOpaque)
                    return default;
                if (
                    externals.TryAdd(
                        request.Specifier.Text,
                        new Module(request.Specifier.Text, "", ContentKind.External, request.Specifier.Attributes) { Index = modules.Count }
                    )
                )
                {
                    modules.Add(externals[request.Specifier.Text]);
                }
                return new Edge { IsNeeded = true, Target = externals[request.Specifier.Text] };
            }),
        ];
        // Its own log, since another file's error must not stop this link half-way.
        var faults = new DiagnosticLog();
        var link = new Link(new ModuleGraph([module], modules, own), [module], new RuntimeLibrary(own), faults, splits: false);
        Linker.Run(link);
        log.AddRange(faults.ToSortedList());
        if (faults.HasErrors)
            return null;
        var printer = new ChunkPrinter(link, link.Chunks[0], new ChunkSurroundings { Globals = Globals, Maps = Maps });
        foreach ((_, Action run) in printer.Jobs)
            run();
        return printer.Pieces.ConvertAll(piece => piece.Text);
    }
}
