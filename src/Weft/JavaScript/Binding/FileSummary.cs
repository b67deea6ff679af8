using Weft.Syntax;

namespace Weft.Binding;

/// <summary>
/// What the linker asks of every file. Its steps run on one thread over memory that has long left the cache, so each pointer that they
/// need not follow counts.
/// </summary>
internal struct FileSummary(BoundFile file)
{
    public Footprint Footprint = new(file);

    public Features Features { get; } = file.Tree.Features;

    public int Length { get; } = file.Source.Length;

    public Name[] GlobalNames { get; } = file.Globals.Count == 0 ? [] : [.. file.Globals.Select(static global => global.Name)];

    /// <summary>The inner names that end as a renamed top-level one does, such as <c>a$1</c>.</summary>
    public Name[] SuffixedNames { get; } = file.InnerNames.Exists(IsSuffixed) ? [.. file.InnerNames.FindAll(IsSuffixed)] : [];

    public int SymbolCount { get; } = file.Symbols.Count;

    /// <summary>Whether evaluating it runs code or reads a variable, and does not only declare functions.</summary>
    public bool ReadsAtStart { get; } = Array.Exists(file.Parts, static part => part.RunsCode || part.ReadsAtOnce.Length > 0);

    /// <summary>Outside a cycle, that takes a use above a declaration, and code that runs before some variable of it is ready.</summary>
    public bool MayReadItselfEarly { get; } =
        Union(file, importsOnly: false).HasFlag(SymbolFlags.UsedBeforeDeclaration) && RunsCodeAboveVariable(file);

    /// <summary>Many files are imported only for this, and a look-up in their exports waits for memory several times.</summary>
    public ModuleSymbol? DefaultExport { get; } = file.Exports.GetValueOrDefault(Names.Default);

    public int SlotCount { get; } = file.SlotCount;
    public bool HasPinnedNames { get; } = file.PinnedNames.Count > 0;
    public bool HasLicences { get; } = file.Tree.Comments.Licences.Count > 0;

    /// <summary>Whether it asks for anything other than by a plain declaration.</summary>
    public bool LoadsOnDemand { get; } = file.Requests.Exists(static request => request.Kind != RequestKind.Static || request.IsDeferred);

    /// <summary>Whether it reads a property of an import, or of what an <c>import()</c> gives.</summary>
    public bool ReadsMembers { get; } =
        file.Symbols.Exists(static symbol => symbol.Source?.Members is not null)
        || file.Requests.Exists(static request => request.Members is not null);
    public bool HasStars { get; } = file.Requests.Exists(static request => request.IsExportAll);

    public bool HasElidableImports { get; } = file.Requests.Exists(static request => request.IsElidable);

    /// <summary>The flags of all its top-level variables together.</summary>
    public SymbolFlags SymbolFlags { get; } = Union(file, importsOnly: false);

    public SymbolFlags ImportFlags { get; } = Union(file, importsOnly: true);

    private static bool IsSuffixed(Name name) => Characters.IsDigit(name.Bytes[^1]) && name.Bytes.Contains((byte)'$');

    private static SymbolFlags Union(BoundFile file, bool importsOnly)
    {
        SymbolFlags flags = SymbolFlags.None;
        foreach (ModuleSymbol symbol in file.Symbols)
            flags |= !importsOnly || symbol.Source is not null ? symbol.Flags : SymbolFlags.None;
        return flags;
    }

    private static bool RunsCodeAboveVariable(BoundFile file)
    {
        bool hasRunCode = false;
        foreach (Part part in file.Parts)
        {
            hasRunCode |= part.RunsCode || part.ReadsAtOnce.Length > 0;
            if (
                hasRunCode
                && Array.Exists(part.Declares, static variable =>
                    variable.HasDeadZone && variable.Has(SymbolFlags.Captured | SymbolFlags.UsedBeforeDeclaration)
                )
            )
                return true;
        }
        return false;
    }
}
