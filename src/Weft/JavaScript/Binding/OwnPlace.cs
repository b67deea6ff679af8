namespace Weft.Binding;

/// <summary>The type of value that names a file.</summary>
internal enum PlaceForm : byte
{
    Path,
    Url,
    UrlObject,
}

/// <summary>What code does with a path that it has made from its own.</summary>
internal enum PlaceUse : byte
{
    /// <summary>It goes where Weft cannot follow it.</summary>
    Passed,

    /// <summary><c>readFileSync(path)</c>.</summary>
    Read,

    /// <summary><c>new Worker(path)</c> or <c>fork(path)</c>.</summary>
    Started,

    /// <summary><c>process.argv[1] === path</c>.</summary>
    Compared,

    /// <summary><c>try { require.resolve("a") } catch {}</c>, which only asks whether it is there.</summary>
    Probed,

    /// <summary><c>dirname(require.resolve("a"))</c>.</summary>
    LeadsToFolder,

    /// <summary><c>require.resolve(name)</c>, of a name that is not known.</summary>
    ResolvesUnknown,

    /// <summary><c>lazy(require)</c>, which lets other code load any file from here.</summary>
    LendsRequire,
}

/// <summary>A path that depends on where the file is.</summary>
/// <param name="Pieces">
/// What follows the file's own path, with something unknown between each two: <c>`${__dirname}/a/${b}.c`</c> is <c>/../a/</c> and
/// <c>.c</c>.
/// </param>
/// <param name="Form">The type of its value.</param>
internal sealed record OwnPlace(string[] Pieces, PlaceForm Form)
{
    public PlaceUse Use { get; init; }

    /// <summary>Whether it is the result of resolving the request's specifier, and has no pieces.</summary>
    public bool IsResolved { get; init; }

    /// <summary>Whether it stands for <c>import.meta</c> itself, which is handed to other code.</summary>
    public bool IsMeta { get; init; }

    public bool IsExact => Pieces.Length <= 1;

    public bool IsOwnFile => Pieces is [""];
}
