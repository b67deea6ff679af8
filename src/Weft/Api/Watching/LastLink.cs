using Weft.Emitting;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Watching;

/// <summary>
/// The link of the last build in a series, and what was made from it. Most edits change the text of a function and nothing that the linker
/// reads, so the next build only has to print the chunks that hold it, and those that name them.
/// </summary>
/// <param name="Link">The link.</param>
/// <param name="Findings">What linking and the simulation of start-up reported.</param>
/// <param name="Chunks">The files of each of its chunks.</param>
internal sealed record LastLink(Link Link, IReadOnlyList<Diagnostic> Findings, IReadOnlyList<EmittedChunk> Chunks)
{
    /// <summary>The paths of the files that have changed since.</summary>
    public HashSet<string> Edited { get; } = [];

    /// <summary>Brings the link up to date, and gives the units that were edited; or null, after which it is of no use.</summary>
    public List<Unit>? TryUpdate(ModuleGraph graph)
    {
        // Modules stay the same objects only while nothing but code and stylesheets is edited.
        bool isSameGraph =
            ReferenceEquals(graph.Settings, Link.Settings)
            && graph.Modules.SequenceEqual(Link.Graph.Modules)
            && graph.Entries.SequenceEqual(Link.Graph.Entries);
        if (!isSameGraph || graph.Settings.Standalone || Link.Resources.Exists(static resource => resource.IsOnDisk))
            return null;
        List<Unit> edited = [];
        foreach (Module module in graph.Modules)
        {
            Unit unit = Link.UnitOf(module);
            // What is not text, such as an image, is made anew in each build.
            if (unit.File == module.File || (!module.Content.IsText && !IsEdited(module)))
                continue;
            if (HasFindings(module) || !SwapFile.Try(Link, unit, module.File!))
                return null;
            edited.Add(unit);
        }
        return edited;
    }

    /// <summary>The chunks whose files stay as they are. A chunk's name covers the text of all that it names.</summary>
    public Dictionary<Chunk, EmittedChunk> Untouched(List<Unit> edited)
    {
        Dictionary<Chunk, EmittedChunk> kept = Chunks.ToDictionary(static chunk => chunk.Printer.Chunk);
        ILookup<Chunk, Chunk> namers = Chunks
            .SelectMany(static chunk => chunk.Printer.Named, static (chunk, named) => (chunk.Printer.Chunk, named))
            .ToLookup(static pair => pair.named, static pair => pair.Chunk);
        for (Stack<Chunk> changed = new(edited.Select(static unit => unit.Chunk).OfType<Chunk>()); changed.TryPop(out Chunk? chunk); )
        {
            foreach (Chunk namer in kept.Remove(chunk) ? namers[chunk] : [])
                changed.Push(namer);
        }
        return kept;
    }

    private bool IsEdited(Module module) => Edited.Contains(module.Path) || module.OtherFiles.Any(other => Edited.Contains(other.Path));

    /// <summary>Their lines and columns may have moved.</summary>
    private bool HasFindings(Module module) =>
        Findings.Any(finding => finding.Location?.File == module.Path || finding.Notes.Any(note => note.Location?.File == module.Path));
}
