using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Css;
using Weft.Resolution;
using Weft.SourceMaps;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>Where a request leads. With no target and no matches, it is left to run time or was not needed.</summary>
internal struct Edge
{
    /// <summary>What few edges have. It never changes, so that a copy of an edge stays apart from the original.</summary>
    private sealed record Rare
    {
        public List<(string Specifier, Module Target)>? Matches { get; init; }
        public string? Resource { get; init; }
        public List<(string Specifier, string Path)>? Resources { get; init; }
        public Module? Script { get; init; }
        public string? CarriedPath { get; init; }
    }

    private Rare? _rare;
    public Module? Target;

    /// <summary>For a computed specifier, each string that it can be and the module that this names.</summary>
    public List<(string Specifier, Module Target)>? Matches
    {
        readonly get => _rare?.Matches;
        set => _rare = (_rare ?? new()) with { Matches = value };
    }

    /// <summary>The file that a URL names, which is copied or bundled on its own.</summary>
    public string? Resource
    {
        readonly get => _rare?.Resource;
        set => _rare = (_rare ?? new()) with { Resource = value };
    }

    /// <summary>For a computed URL, each text that it can have and the file that this names.</summary>
    public List<(string Specifier, string Path)>? Resources
    {
        readonly get => _rare?.Resources;
        set => _rare = (_rare ?? new()) with { Resources = value };
    }

    /// <summary>What the <see cref="Resource"/> of a place on disk is.</summary>
    public Reach Reach;

    /// <summary>The entry that a <see cref="Reach.Script"/> has become, if it shares chunks with the program.</summary>
    public Module? Script
    {
        readonly get => _rare?.Script;
        set => _rare = (_rare ?? new()) with { Script = value };
    }

    /// <summary>Where <c>--standalone</c> has put the file that <c>require.resolve</c> finds.</summary>
    public string? CarriedPath
    {
        readonly get => _rare?.CarriedPath;
        set => _rare = (_rare ?? new()) with { CarriedPath = value };
    }

    /// <summary>What is wrong with it. It is only reported if the edge is needed.</summary>
    public Diagnostic? Problem;

    /// <summary>False for what a side-effect-free package imports or re-exports and nobody uses.</summary>
    public bool IsNeeded;

    /// <summary>Whether it is an <c>import()</c>.</summary>
    public bool IsLazy;
}

/// <summary>A file in one build's graph, or an external module.</summary>
internal sealed class Module(string path, string suffix, ContentKind content, ImportAttribute[] attributes)
{
    /// <summary>The real path, or an external's specifier.</summary>
    public string Path => path;

    /// <summary>A <c>?query</c>, which makes another instance of the same file.</summary>
    public string Suffix => suffix;

    /// <summary>Its kind before it is read. A plugin may then give it another.</summary>
    public ContentKind KindByName { get; } = content;

    public ContentKind Content { get; set; } = content;

    /// <summary>What plugins did for it, if any wanted it.</summary>
    public Plugins.Conversion? Conversion { get; set; }

    /// <summary>For an external, the attributes to import it with.</summary>
    public ImportAttribute[] Attributes => attributes;

    /// <summary>Its place in <see cref="ModuleGraph.Modules"/>.</summary>
    public int Index { get; set; } = -1;

    public FileTraits Traits { get; init; }

    public FileFacts? Facts { get; set; }

    public TscForm Form { get; set; }

    /// <summary>Null for an external, and for a file that could not be read or parsed.</summary>
    public BoundFile? File
    {
        get;
        set
        {
            // The steps that go through all modules on one thread then need not touch their files.
            (field, IsCommonJs, IsAmd) = (value, value?.CommonJs is not null, value?.Amd is not null);
            Rows = value is null ? default : (value.Symbols.Count, value.Parts.Length);
        }
    }

    /// <summary>How many rows its file takes in the tables of a link.</summary>
    public (int Symbols, int Parts) Rows { get; private set; }

    public bool IsCommonJs { get; private set; }
    public bool IsAmd { get; private set; }

    /// <summary>Why there is no <see cref="File"/>.</summary>
    public Diagnostic? Failure { get; set; }

    /// <summary>Whether it is an entry only because the program starts it by its path.</summary>
    public bool IsStartedScript { get; set; }

    /// <summary>All that was found wrong with a file that cannot be used.</summary>
    public IReadOnlyList<Diagnostic> Faults { get; set; } = [];

    /// <summary>Its own place among the files that <c>--standalone</c> carries, if its code depends on that.</summary>
    public string? CarriedPath { get; set; }

    public InputSourceMap? InputMap { get; set; }

    /// <summary>A stylesheet's rules. What they ask for are the last of <see cref="File"/>'s requests.</summary>
    public Stylesheet? Styles { get; set; }

    /// <summary>The files besides its own that it was made from.</summary>
    public IReadOnlyList<OtherFile> OtherFiles { get; set; } = [];

    /// <summary>One for each of the file's requests.</summary>
    public Edge[] Edges { get; set; } = [];

    /// <summary>The edges that were found for a file of it, which a later build with the same resolver can reuse.</summary>
    public (BoundFile File, Edge[] Edges)? Resolved { get; set; }

    /// <summary>What a series of builds last compiled for it, with no constants.</summary>
    public CompiledFiles.Entry? Compiled { get; set; }

    /// <summary>The first module that asks for it, on a shortest path from an entry.</summary>
    public (Module Module, int Request)? Importer { get; set; }

    public Demand.State? Demand { get; set; }

    /// <summary>Whether a condition in it depends on a top-level variable or an import.</summary>
    public bool TestsVariables { get; set; }

    /// <summary>Whether it reads a property of anything that it imports. Most modules do not, and their files then stay untouched.</summary>
    public bool ReadsMembers { get; set; }

    /// <summary>Whether it, its file or one of its edges had anything to report when it was loaded.</summary>
    public bool HasProblems { get; set; }

    /// <summary>Whether its file was compiled with the values of other modules' constants.</summary>
    public bool CopiesConstants { get; set; }

    public bool IsExternal => Content.Role == ContentRole.External;

    public bool IsCode => Content.Role == ContentRole.Code;

    public bool IsStylesheet => Content.Role == ContentRole.Styles;

    public bool IsPage => Content.Role == ContentRole.Page;

    /// <summary>Of Node's built-ins only <c>domain</c> has any: it changes <c>events</c>.</summary>
    public bool HasSideEffects =>
        IsExternal
            ? !NodeBuiltins.Contains(path) || path is "domain" or "node:domain"
            : IsStylesheet || IsPage || (IsCode && Traits.HasSideEffects);

    /// <summary>Where one of a stylesheet's own requests leads.</summary>
    public Edge StyleEdge(int request) => Edges[Edges.Length - Styles!.Requests.Count + request];

    /// <summary>The modules that an edge leads to.</summary>
    public IEnumerable<Module> TargetsOf(int request) =>
        !Edges[request].IsNeeded ? []
        : Edges[request].Target is { } target ? [target]
        : Edges[request].Matches?.Select(match => match.Target) ?? [];
}

/// <summary>The modules of a program, in an order that depends only on its text.</summary>
internal sealed record ModuleGraph(IReadOnlyList<Module> Entries, IReadOnlyList<Module> Modules, CompileSettings Settings)
{
    private const int LongestChain = 8;

    private Dictionary<string, Text.SourceText>? _sources;

    /// <summary>The declaration files that were read for their constants, and are no modules of it.</summary>
    public IReadOnlyList<string> Declarations { get; init; } = [];

    /// <summary>Whether it has an entry and every file could be used, as linking needs.</summary>
    public bool IsWhole => Entries.Count > 0 && !Modules.Any(module => module is { File: null, IsExternal: false });

    /// <summary>Whether an entry of a link is only the script of a page, which reads none of its exports.</summary>
    public bool IsOnlyRunByPages(Module entry) =>
        !Entries.Contains(entry) && Entries.Any(page => page.IsPage && Array.Exists(page.Edges, edge => edge.Target == entry));

    /// <summary>The text of a file of the graph, or null.</summary>
    public Text.SourceText? SourceAt(string path) =>
        (
            _sources ??= Modules
                .Where(module => module is { File: not null, IsCode: true })
                .DistinctBy(module => module.Path)
                .ToDictionary(module => module.Path, module => module.File!.Source)
        ).GetValueOrDefault(path);

    /// <summary>The imports that lead from an entry to a module, innermost first.</summary>
    public List<DiagnosticNote> ChainTo(Module module)
    {
        List<DiagnosticNote> notes = [];
        for (; module.Importer is var (importer, request) && notes.Count < LongestChain; module = importer)
        {
            ModuleSpecifier specifier = importer.File!.Requests[request].Specifier;
            notes.Add(
                new DiagnosticNote(
                    $"{Settings.Display(module.Path)} is imported here",
                    Diagnostics.SourceLocations.Locate(importer.File.Source, specifier.Start, specifier.End)
                )
            );
        }
        return notes;
    }
}
