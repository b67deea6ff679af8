namespace Weft.Resolution;

/// <summary>How a module is asked for. <see cref="Require"/> uses the <c>require</c> condition, the others <c>import</c>.</summary>
internal enum ImportKind
{
    Static,
    Dynamic,
    Require,

    /// <summary>An import that tsc turns into <c>require()</c>. It is resolved as one, or else as it is written.</summary>
    Converted,
    Entry,
    Style,
}

internal enum ResolutionKind
{
    File,

    /// <summary>Left to run time.</summary>
    External,

    /// <summary>Switched off by <c>false</c> in a package's <c>browser</c> field.</summary>
    Empty,

    Unresolved,
}

/// <summary>What a specifier stands for.</summary>
internal readonly struct Resolution
{
    private readonly Failure? _failure;

    private Resolution(ResolutionKind kind, string path, string suffix = "", Failure? failure = null) =>
        (Kind, Path, Suffix, _failure) = (kind, path, suffix, failure);

    public ResolutionKind Kind { get; }

    /// <summary>A file's real path, the specifier to print for an external, or the file or package name that is switched off.</summary>
    public string Path { get; }

    /// <summary>A file's <c>?query#hash</c>, or nothing.</summary>
    public string Suffix { get; private init; }

    /// <summary>A sentence that gives the cause, when unresolved.</summary>
    public string? Problem => _failure?.Problem;

    /// <summary>The near miss. It is searched for when read, because most failures are only steps on the way to a result.</summary>
    public string? Fix => _failure?.FindFix?.Invoke();

    /// <summary>The <c>code</c> of the error that Node would throw.</summary>
    public string? ErrorCode => _failure?.Code;

    /// <summary>What the failures that one change would mend have in common, if it is more than their words.</summary>
    public string? Cause => _failure?.Cause;

    /// <summary>For an external URL that nobody asked to be one, its scheme, if nothing is known to load that.</summary>
    public string? UnknownScheme { get; init; }

    public bool IsResolved => Kind != ResolutionKind.Unresolved;

    public static Resolution File(string path) => new(ResolutionKind.File, path);

    public static Resolution External(string specifier) => new(ResolutionKind.External, specifier);

    public static Resolution Empty(string name) => new(ResolutionKind.Empty, name);

    public static Resolution Unresolved(string code, string problem, Func<string?>? findFix = null, string? cause = null) =>
        new(ResolutionKind.Unresolved, "", failure: new Failure(code, problem, findFix, cause));

    public Resolution WithSuffix(string suffix) => Kind == ResolutionKind.File ? this with { Suffix = suffix } : this;

    private sealed record Failure(string Code, string Problem, Func<string?>? FindFix, string? Cause);
}

/// <summary>A string that a computed specifier may be at run time, and what it then stands for.</summary>
internal readonly record struct PatternMatch(string Specifier, Resolution Target);
