namespace Weft;

/// <summary>What a module of typed imports covers. Its <see cref="GraphOptions.Entries"/> are globs, files, folders and packages.</summary>
public sealed record TypesOptions : GraphOptions
{
    /// <summary>The TypeScript file to write. Its keys are as that file would import them.</summary>
    public string? OutFile { get; init; }

    /// <summary>Whether nothing is made, and it is an error if <see cref="OutFile"/> differs from what would be.</summary>
    public bool Verify { get; init; }
}
