using System.Collections.ObjectModel;

namespace Weft;

/// <summary>Which modules belong to a program, and how their specifiers are resolved.</summary>
public record GraphOptions : SourceOptions
{
    /// <summary>The files that the program starts from.</summary>
    public IReadOnlyList<string> Entries { get; init; } = [];

    /// <summary>Where the program will run.</summary>
    public Platform Platform { get; init; }

    /// <summary>Specifiers that are left to run time. <c>*</c> matches any text, and a package's name covers its subpaths.</summary>
    public IReadOnlyList<string> External { get; init; } = [];

    /// <summary>Whether every package is left to run time.</summary>
    public bool ExternalPackages { get; init; }

    /// <summary>Specifiers, or their leading segments, and what is resolved in their place.</summary>
    public IReadOnlyDictionary<string, string> Alias { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Conditions that apply in <c>exports</c> and <c>imports</c>, beside the platform's own.</summary>
    public IReadOnlyList<string> Conditions { get; init; } = [];

    /// <summary>A file that holds an import map, which is applied as a browser applies it, before every other rule.</summary>
    public string? ImportMap { get; init; }

    /// <summary>
    /// Extensions, with their dot, and what importing such a file gives. Stylesheets, images, fonts and media have defaults.
    /// </summary>
    public IReadOnlyDictionary<string, LoaderKind> Loaders { get; init; } = ReadOnlyDictionary<string, LoaderKind>.Empty;

    /// <summary>What takes part in resolving, loading and output. The library has none by default, not even those for Sass and Tailwind.</summary>
    public IReadOnlyList<Plugin> Plugins { get; init; } = [];

    /// <summary>Files whose exports are imported wherever a module uses their names without declaring them.</summary>
    public IReadOnlyList<string> Inject { get; init; } = [];

    /// <summary>
    /// Chooses the <c>.env</c> files, and is <c>import.meta.env.MODE</c>. By default it is <c>production</c> in a minified build, and
    /// otherwise <c>development</c>.
    /// </summary>
    public string? Mode { get; init; }

    /// <summary>How the names of the variables start that may reach an output; by default <c>VITE_</c> and <c>WEFT_PUBLIC_</c>.</summary>
    public IReadOnlyList<string> EnvPrefixes { get; init; } = [];

    /// <summary>A folder that is copied into the output as it is; by default <c>public</c> beside the pages, if any entry is one.</summary>
    public string? PublicDirectory { get; init; }

    /// <summary>Set where other options were changed to suit it, and for a worker, which belongs to the site that starts it.</summary>
    internal Site? Site { get; init; }

    internal bool IsProduction(Minification minify) => minify == Minification.All || Mode == "production";
}
