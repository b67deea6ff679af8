using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Text;

namespace Weft;

/// <summary>What a module of a graph is.</summary>
public enum ModuleKind
{
    /// <summary>An ECMAScript module, or a script that uses nothing of CommonJS.</summary>
    Esm,

    /// <summary>A CommonJS file.</summary>
    CommonJs,

    /// <summary>JSON, text, a stylesheet or another file that holds no code.</summary>
    Data,

    /// <summary>A module that is left to run time.</summary>
    External,
}

/// <summary>How one module asks for another.</summary>
public enum EdgeKind
{
    /// <summary>With an import or export declaration.</summary>
    Static,

    /// <summary>With <c>import()</c>.</summary>
    Dynamic,

    /// <summary>With <c>require()</c>.</summary>
    Require,

    /// <summary>With <c>import defer</c>.</summary>
    Deferred,
}

/// <summary>A module of a program.</summary>
public sealed class GraphModule
{
    internal GraphModule(string path, string name, ModuleKind kind, long size) => (Path, Name, Kind, Size) = (path, name, kind, size);

    /// <summary>Its absolute path, or an external's specifier.</summary>
    public string Path { get; }

    /// <summary>Its path from the working directory, with forward slashes.</summary>
    public string Name { get; }

    /// <summary>What it is.</summary>
    public ModuleKind Kind { get; }

    /// <summary>The length of its source in bytes.</summary>
    public long Size { get; }

    /// <summary>Whether it has a top-level await.</summary>
    public bool Awaits { get; internal init; }

    /// <summary>Whether it waits for a top-level await in something that it imports.</summary>
    public bool Waits { get; internal init; }

    /// <summary>Whether only <c>import()</c> leads to it.</summary>
    public bool IsLazy { get; internal init; }

    /// <summary>Whether a deadlock keeps it from starting.</summary>
    public bool IsBlocked { get; internal init; }

    /// <summary>A number from 1 that it shares with the other members of its cycle, or null if it is in none.</summary>
    public int? Cycle { get; internal init; }

    /// <summary>What it asks for, in the order of its text.</summary>
    public IReadOnlyList<GraphEdge> Imports { get; internal set; } = [];

    /// <summary>Its place in <see cref="GraphResult.Modules"/>.</summary>
    internal int Index { get; init; }

    /// <summary>The last edge of a shortest path from an entry.</summary>
    internal GraphEdge? ReachedBy { get; set; }
}

/// <summary>A place where one module asks for another.</summary>
public sealed class GraphEdge
{
    private readonly SourceText _source;
    private readonly ModuleSpecifier _specifier;

    internal GraphEdge(GraphModule importer, GraphModule target, EdgeKind kind, SourceText source, ModuleSpecifier specifier) =>
        (Importer, Target, Kind, _source, _specifier) = (importer, target, kind, source, specifier);

    /// <summary>The module that asks.</summary>
    public GraphModule Importer { get; }

    /// <summary>The module that is asked for.</summary>
    public GraphModule Target { get; }

    /// <summary>How it is asked for.</summary>
    public EdgeKind Kind { get; }

    /// <summary>Where its specifier is.</summary>
    public SourceLocation Location => _source.Locate(_specifier.Start, _specifier.End);

    internal int Line => _source.LineOf(Math.Max(_specifier.Start, 0)) + 1;
}

/// <summary>When a module ran, in one measured start-up.</summary>
/// <param name="Path">Its absolute path.</param>
/// <param name="Start">When its code began to run.</param>
/// <param name="Yielded">When it first awaited, or ended.</param>
/// <param name="End">When its top-level awaits had all finished.</param>
public sealed record ModuleTiming(string Path, TimeSpan Start, TimeSpan Yielded, TimeSpan End);
