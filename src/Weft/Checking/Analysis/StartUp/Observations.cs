using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>A use of a variable whose declaration has not run, and cannot have in any real run.</summary>
internal sealed record EarlyUse(Site Site, ModuleSymbol Variable, bool IsWrite);

/// <summary>The first value of a top-level variable, given after its module has finished.</summary>
internal sealed record LateFill(Site Site, ModuleSymbol Variable);

/// <summary>What a simulation saw that may be a fault.</summary>
internal sealed class Observations
{
    public List<EarlyUse> EarlyUses { get; } = [];

    /// <summary>The reads of a name that a namespace lacks.</summary>
    public List<(Site Site, Unit Target, Name Name)> MissingReads { get; } = [];

    public List<LateFill> LateFills { get; } = [];

    /// <summary>For an export that had no value yet, where another module first read it.</summary>
    public Dictionary<ModuleSymbol, Site> EmptyReads { get; } = [];

    /// <summary>For a variable that had no value yet, where that threw or was copied into an export for good.</summary>
    public Dictionary<ModuleSymbol, Site> HarmfulReads { get; } = [];

    /// <summary>The late exports whose importers were called back once there was a value.</summary>
    public HashSet<ModuleSymbol> Announced { get; } = [];

    /// <summary>What each <c>import()</c> that is left to run time was given.</summary>
    public List<(string Path, int Position, string Specifier)> Specifiers { get; } = [];

    /// <summary>The modules that export a promise, which may be how importers are meant to wait.</summary>
    public HashSet<ModuleRun> PromiseExporters { get; } = [];

    /// <summary>The top-level awaits of an <c>import()</c> that was not followed.</summary>
    public List<(Site Await, PromiseValue Import)> UnsureWaits { get; } = [];
}
