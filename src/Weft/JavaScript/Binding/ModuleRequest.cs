using Weft.Syntax;

namespace Weft.Binding;

/// <summary>From <see cref="Asset"/> on, they name a file and no module that runs.</summary>
internal enum RequestKind : byte
{
    Static,
    Dynamic,
    Require,

    /// <summary><c>new URL("./a", import.meta.url)</c>.</summary>
    Asset,
    ModuleWorker,
    ClassicWorker,

    /// <summary>A stylesheet's <c>@import</c>. Its target is in the graph, but is never evaluated: its rules join the importer's.</summary>
    StyleImport,

    /// <summary>A stylesheet's <c>url()</c>.</summary>
    StyleUrl,

    /// <summary>Code for Node depends on its place on disk, as <see cref="ModuleRequest.Place"/> says.</summary>
    Place,

    /// <summary>A module that Weft made stands for a file that Node must load itself.</summary>
    Loaded,
}

/// <summary>A name that is read from the result of an <c>import()</c>.</summary>
internal readonly record struct MemberUse(Name Name, int Position, bool IsCalled, bool HasDefault);

/// <summary>A place where a file asks for another module.</summary>
internal sealed class ModuleRequest(RequestKind kind, ModuleSpecifier specifier)
{
    /// <summary>What only calls and URLs have. Most requests are declarations, and stay small.</summary>
    private sealed class CallFacts
    {
        public string[]? Pattern;
        public List<string>? Choices;
        public string? AmdId;
        public OwnPlace? Place;
        public Diagnostic? Warning;
        public List<MemberUse>? Members;
        public List<Name>? KeysRead;
        public ModuleCall? Call;
    }

    private CallFacts? _call;

    public RequestKind Kind { get; set; } = kind;

    public ModuleSpecifier Specifier => specifier;

    /// <summary>For a computed specifier, the literal pieces with something unknown between each two.</summary>
    public string[]? Pattern
    {
        get => _call?.Pattern;
        init => (_call ??= new()).Pattern = value;
    }

    /// <summary>For a computed specifier that can only be one of a few strings, those.</summary>
    public List<string>? Choices
    {
        get => _call?.Choices;
        init => (_call ??= new()).Choices = value;
    }

    /// <summary>Whether it is left to run time without being resolved.</summary>
    public bool IsOpaque { get; init; }

    public bool IsDeferred { get; init; }

    /// <summary>
    /// Whether the program expects that it may fail: it is in a <c>try</c>, or its <c>require</c> is one that the file made.
    /// </summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it is in a function, which may never be called.</summary>
    public bool IsInFunction { get; init; }

    /// <summary>Whether it is behind a condition, which may never hold.</summary>
    public bool IsConditional { get; init; }

    /// <summary>For a URL, whether the program reads the file's text, so that a script must be copied as it is.</summary>
    public bool IsRead { get; set; }

    /// <summary>For an AMD dependency, its id once the module that names it and <c>map</c> have had their say.</summary>
    public string? AmdId
    {
        get => _call?.AmdId;
        init => (_call ??= new()).AmdId = value;
    }

    public OwnPlace? Place
    {
        get => _call?.Place;
        init => (_call ??= new()).Place = value;
    }

    /// <summary>What to tell the user, if the code that makes the request turns out not to be dead.</summary>
    public Diagnostic? Warning
    {
        get => _call?.Warning;
        init => (_call ??= new()).Warning = value;
    }

    public bool IsExportAll { get; init; }

    /// <summary>For code that asks for a stylesheet as a value, whether it gets the CSS itself and not a URL.</summary>
    public bool WantsText { get; init; }

    /// <summary>Whether tsc would drop it if all of its names turned out to be types or constant enums.</summary>
    public bool IsElidable { get; set; }

    /// <summary>The imports of a declaration, re-exported names included.</summary>
    public ModuleSymbol[] Bindings { get; set; } = [];

    /// <summary>What is read from an <c>import()</c>, as far as that can be seen.</summary>
    public List<MemberUse>? Members
    {
        get => _call?.Members;
        set => (_call ??= new()).Members = value;
    }

    /// <summary>Whether <see cref="Members"/> is all that is ever done with the namespace.</summary>
    public bool UsesOnlyMembers { get; set; }

    /// <summary>For a <c>require()</c> of JSON, the keys that are read from it, if nothing else is done with it.</summary>
    public List<Name>? KeysRead
    {
        get => _call?.KeysRead;
        set => (_call ??= new()).KeysRead = value;
    }

    public ModuleCall? Call
    {
        get => _call?.Call;
        init => (_call ??= new()).Call = value;
    }
}
