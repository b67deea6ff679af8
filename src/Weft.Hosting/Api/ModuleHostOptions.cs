using System.Collections.ObjectModel;

namespace Weft.Hosting;

/// <summary>
/// What the scripts of a <see cref="ModuleHost"/> may reach and use. By default they reach only the modules under the working directory.
/// </summary>
public sealed record ModuleHostOptions : SourceOptions
{
    /// <summary>The folders or files that modules may come from, with links followed. By default, the working directory.</summary>
    public IReadOnlyList<string>? Roots { get; init; }

    /// <summary>Says whether <c>fetch</c> may ask for a URL. It is asked again for each redirect. By default none is allowed.</summary>
    public Func<Uri, bool>? AllowFetch { get; init; }

    /// <summary>
    /// The client that <c>fetch</c> uses. <see cref="AllowFetch"/> does not see the redirects that a client follows by itself.
    /// </summary>
    public HttpClient? HttpClient { get; init; }

    /// <summary>What <c>process.env</c> holds. By default, nothing.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>What <c>process.argv</c> holds after the program's name and the first module's path.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>The value of <c>navigator.language</c>.</summary>
    public string Language { get; init; } = "en-US";

    /// <summary>Where <c>console.log</c> writes; by default standard output. Hosts lock it while they write.</summary>
    public TextWriter? Output { get; init; }

    /// <summary>Where <c>console.error</c> and <c>console.warn</c> write; by default standard error.</summary>
    public TextWriter? ErrorOutput { get; init; }

    /// <summary>Modules written in C#, by the specifier that imports them. They come before every rule of resolution.</summary>
    public IReadOnlyDictionary<string, HostModule> Modules { get; init; } = ReadOnlyDictionary<string, HostModule>.Empty;

    /// <summary>A file that holds an import map. It need not be under a root.</summary>
    public string? ImportMap { get; init; }

    /// <summary>Specifiers, or their leading segments, and what is resolved in their place.</summary>
    public IReadOnlyDictionary<string, string> Alias { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Conditions that apply in <c>exports</c> and <c>imports</c>, beside Node's own.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>Extensions, with their dot, and what importing such a file gives.</summary>
    public IReadOnlyDictionary<string, LoaderKind> Loaders { get; init; } = ReadOnlyDictionary<string, LoaderKind>.Empty;

    /// <summary>
    /// How long an import or a call may take, waiting included, and how long a timer's callback may run. Null is no limit.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// How many bytes the script may allocate during an import, a call or a timer's callback, garbage included. Null is no limit.
    /// </summary>
    public long? MemoryLimit { get; init; } = 1L << 30;

    /// <summary>How deep a function may recurse. With no limit, a full stack is a <c>RangeError</c> that the script can catch.</summary>
    public int? RecursionLimit { get; init; }

    /// <summary>Whether a call fails when nothing in the script can settle it. Turn it off if one call may wait for a later one.</summary>
    public bool FailsUnsettledCalls { get; init; } = true;

    /// <summary>Whether <see cref="ModuleHost.Timeline"/> is measured.</summary>
    public bool RecordsTimeline { get; init; }

    /// <summary>For the CLI, which may read every file.</summary>
    internal bool IgnoresRoots { get; init; }

    /// <summary>For the CLI, whose collector is set to wait for gigabytes: collect after this many bytes.</summary>
    internal long? CollectsEvery { get; init; }

    /// <summary>For tests, which fill a small stack sooner.</summary>
    internal Scheduling.ThreadCache ScriptThreads { get; init; } = Scheduling.ThreadCache.Scripts;

    /// <summary>For tests: how long one match may take, in place of <see cref="TimeLimit"/>.</summary>
    internal TimeSpan? RegexTimeLimit { get; init; }

    /// <summary>For a child process: called on the script's thread just before an import or a call runs any of the script.</summary>
    internal Action? OnBegin { get; init; }

    /// <summary>For a child process, whose requests the application makes.</summary>
    internal Func<Globals.IExchange>? OpenExchange { get; init; }

    /// <summary>What to tell the user of a Node built-in that is not here.</summary>
    internal string MissingBuiltinFix { get; init; } =
        "The application can supply it in ModuleHostOptions.Modules, and weft run --engine node runs the program on Node.";

    internal void Write(bool isError, string text)
    {
        TextWriter writer = isError ? ErrorOutput ?? Console.Error : Output ?? Console.Out;
        lock (writer)
            writer.Write(text);
    }
}
