using Weft.Files;

namespace Weft.Resolution;

/// <summary>Who asks for a module, and how. It stays the same while aliases and maps rewrite the specifier.</summary>
/// <param name="Written">The specifier as it stands in the source.</param>
/// <param name="Importer">The importing file's real path.</param>
/// <param name="From">The folder where relative paths and the search for packages start.</param>
/// <param name="Kind">How it is asked for.</param>
internal readonly record struct Request(string Written, string Importer, Folder From, ImportKind Kind)
{
    /// <summary>Set in the last attempt, which looks for declaration files.</summary>
    public bool WantsDeclarations { get; init; }

    /// <summary>Whether the <c>types</c> condition applies, as it does for tsc.</summary>
    public bool PrefersTypes { get; init; }

    /// <summary>The importer's tsconfig, once the specifier is known to be no path.</summary>
    public TsConfig? Project { get; init; }

    /// <summary>The <c>customConditions</c> that apply.</summary>
    public string[]? MoreConditions { get; init; }

    public bool IsRequire => Kind == ImportKind.Require;

    public bool IsFromTypeScript => FileExtensions.IsTypeScript(Importer);
}
