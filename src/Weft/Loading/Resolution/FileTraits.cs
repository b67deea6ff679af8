namespace Weft.Resolution;

/// <summary>The <c>type</c> field of a package.json.</summary>
internal enum PackageType
{
    None,
    Module,
    CommonJs,
}

/// <summary>What the files around a source file say about it.</summary>
internal readonly struct FileTraits
{
    /// <summary>The <c>type</c> in the nearest package.json.</summary>
    public PackageType Type { get; init; }

    public string? PackageJsonPath { get; init; }

    /// <summary>False only where the <c>sideEffects</c> field says so.</summary>
    public bool HasSideEffects { get; init; }

    /// <summary>Whether the field says so of this file, by <c>false</c> or by a list that leaves it out.</summary>
    public bool IsInPurePackage { get; init; }

    /// <summary>The configuration that governs the file. JavaScript inside node_modules has none.</summary>
    public TsConfig? TsConfig { get; init; }

    public bool IsInNodeModules { get; init; }
}
