using Weft.Packages.Manifests;

namespace Weft.Packages.Trees;

/// <summary>One package's need of another. What meets it is whatever Node would find from there.</summary>
internal sealed class Dependency(PackageNode from, string name, string written)
{
    private Specifier? _specifier;
    private Overrides? _specifiedUnder;

    public PackageNode From => from;

    public string Name => name;

    public bool IsPeer { get; init; }

    public bool IsOptional { get; init; }

    public bool IsDev { get; init; }

    /// <summary>It is known to be unmet, and stays so.</summary>
    public bool IsGivenUp { get; set; }

    public PackageNode? To => from.Find(name);

    /// <summary>The overrides that hold for the package which meets it.</summary>
    public Overrides? Overrides => Rule ?? from.Overrides;

    /// <summary>The root's own ranges, and those inside an archive, are never overridden.</summary>
    public string Text =>
        Rule?.Replacement is { } replacement and not "*" && from != from.Tree.Root && !from.IsBundled ? replacement : written;

    public bool IsOverridden => Text != written;

    public Specifier Specifier
    {
        get
        {
            if (_specifier is null || _specifiedUnder != from.Overrides)
                (_specifier, _specifiedUnder) = (Specifier.Parse(name, Text), from.Overrides);
            return _specifier;
        }
    }

    /// <summary>The full path that a <c>file:</c> specifier names. One in an override starts from the root.</summary>
    public string LocalPath =>
        Path.TrimEndingDirectorySeparator(
            Path.GetFullPath(Specifier.Value, IsOverridden ? from.Tree.Project.Root : from.Source ?? from.Path)
        );

    /// <summary>A peer is shared with the package's user, so it cannot be the package's own child.</summary>
    public bool IsMet => To is { } to ? Accepts(to) && !(IsPeer && !from.IsFolder && to.Parent == from) : IsPeer && IsOptional;

    private Overrides? Rule => from.Overrides?.RuleFor(name, written);

    public Dependency WithText(string text) =>
        new(from, name, text)
        {
            IsPeer = IsPeer,
            IsOptional = IsOptional,
            IsDev = IsDev,
        };

    public bool Accepts(PackageNode node) =>
        Specifier.Kind switch
        {
            SpecifierKind.Range => HasRightName(node) && (Specifier.Value == "*" || InRange(node.Version)),
            SpecifierKind.Tag => HasRightName(node) && node.Target is null,
            SpecifierKind.Folder => node.Target is { } target
                && (!from.IsFolder || target.Location == from.Tree.Project.LocationOf(LocalPath)),
            SpecifierKind.Archive => node.Resolved == "file:" + from.Tree.Project.LocationOf(LocalPath),
            SpecifierKind.Url => Specifier.WithoutCredentials(node.Resolved ?? "") == Specifier.WithoutCredentials(Specifier.Value),
            SpecifierKind.Git => node.Resolved is { } resolved && Specifier.Parse(name, resolved).Kind == SpecifierKind.Git,
            _ => false,
        };

    public override string ToString() => $"{name}@{Specifier.WithoutCredentials(Text)}";

    /// <summary>As in npm, a package's range is met by an alias of that name. The user's own must be the package that it names.</summary>
    private bool HasRightName(PackageNode node) =>
        node.PackageName == Specifier.Package || node.Target is not null || (!from.IsFolder && Specifier.Package == name);

    private bool InRange(string? version) =>
        Versions.Satisfies(version, Specifier.Value)
        || (from.Entry["acceptDependencies"].Text(name) is { } also && Versions.Satisfies(version, also));
}
