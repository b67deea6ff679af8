using System.Runtime.InteropServices;
using Weft.Binding;

namespace Weft.Linking;

/// <summary>
/// Puts modules that are needed by the same entries and the same <c>import()</c> targets in one chunk. A module that is always loaded
/// before some <c>import()</c> does not count as needed by it, which keeps the chunks few.
/// </summary>
internal sealed class AssignChunks(Link link)
{
    private readonly EntrySet _noEntry = new();
    private readonly EntrySet?[] _eagerFor = new EntrySet?[link.Units.Count];

    /// <summary>For each group of lazy modules, the group that it came from and the root that was added to that.</summary>
    private readonly List<(int Parent, int Root)> _groups = [default];

    /// <summary>Equal for modules that the same lazy roots need; 0 if none does.</summary>
    private readonly int[] _lazyGroup = new int[link.Units.Count];
    private readonly bool[] _isUsedLazily = new bool[link.Units.Count];
    private readonly List<Unit>[] _needs = new List<Unit>[link.Units.Count];
    private readonly int[] _seen = new int[link.Units.Count];
    private int _stamp;

    public void Run()
    {
        link.Chunks =
        [
            .. link.Entries.Select(
                (entry, i) =>
                    new Chunk(Path.GetFileNameWithoutExtension(entry.Module!.Path)) { Entry = entry, EagerFor = new EntrySet().With(i) }
            ),
        ];
        if (link.Splits)
        {
            Split();
        }
        else
        {
            foreach (Unit unit in link.Units.Where(unit => unit.IsReached && CanBePlaced(unit)).OrderBy(unit => unit.Order))
                Place(unit, link.Chunks[0]);
        }

        foreach (Chunk chunk in link.Chunks)
            AddGlue(link, chunk);
    }

    public static void AddGlue(Link link, Chunk chunk)
    {
        chunk.Glue = link.Add(UnitKind.Glue, null);
        chunk.Glue.Chunk = chunk;
        // Where the modules are inside an async function, strict CommonJS stands outside them just as sloppy CommonJS does.
        chunk.IsSloppy =
            link.Format != OutputFormat.Esm
            && chunk.Units.Exists(unit =>
                unit is { Kind: UnitKind.CommonJs, IsLive: true } && (!unit.File!.Tree.IsStrict || chunk.Entry?.IsAsync == true)
            );
    }

    private static bool CanBePlaced(Unit unit) => unit.Kind is not (UnitKind.External or UnitKind.Runtime);

    private static void Place(Unit unit, Chunk chunk) => (unit.Chunk = chunk).Units.Add(unit);

    private void Split()
    {
        link.ForEachUnit(unit => _needs[unit.Index] = FindNeeds(unit));
        OrderedDictionary<Unit, EntrySet> lazyRoots = [];
        for (int i = 0; i < link.Entries.Count; i++)
            MarkEntry(i, lazyRoots);
        for (int i = 0; i < lazyRoots.Count; i++)
            MarkLazyRoot(i, lazyRoots.GetAt(i).Key, lazyRoots.GetAt(i).Value);

        // By path, so that a chunk's text does not change with what other chunks import first.
        List<Unit> needed =
        [
            .. link
                .Units.Where(unit => CanBePlaced(unit) && (_eagerFor[unit.Index] is not null || _lazyGroup[unit.Index] != 0))
                .OrderBy(unit => unit.Module!.Path, StringComparer.Ordinal),
        ];
        List<Chunk> named = NamedChunks.Gather(link, needed, NeedsOf).ConvertAll(chunk => PlaceInNamedChunk(chunk.Name, chunk.Units));
        Dictionary<(EntrySet?, int), Chunk> shared = [];
        foreach (Unit start in needed.Where(unit => unit.Chunk is null))
        {
            start.Chunk = ChunkFor(start, shared);
            if (start.Loaders is not null && start.Chunk.IsLazy && start.Chunk.Name == "chunk")
                start.Chunk.Name = Path.GetFileNameWithoutExtension(start.Module!.Path);
        }
        MergeSmall(needed.Where(unit => unit.Chunk is { IsLazy: true, EagerFor.Count: 0 } && !named.Contains(unit.Chunk)), lazyRoots);
        _stamp++;
        needed.ForEach(PlaceAfterNeeds);
        // The more entries share a chunk, the earlier they load it: nothing imports from a chunk that fewer share.
        link.Chunks.AddRange(
            shared
                .Values.Concat(named)
                .Where(chunk => chunk.Units.Count > 0)
                .OrderBy(chunk => chunk.IsLazy)
                .ThenByDescending(chunk => chunk.EagerFor.Count)
                .ThenBy(chunk => chunk.Units.Min(unit => unit.Order))
        );
    }

    private void MarkLazyRoot(int number, Unit root, EntrySet entries)
    {
        Dictionary<int, int> successors = [];
        _stamp++;
        Walk(root, unit =>
        {
            if (_eagerFor[unit.Index]?.Covers(entries) == true)
            {
                MarkUsedLazily(unit);
                return false;
            }
            int rest = _lazyGroup[unit.Index];
            if (successors.TryAdd(rest, _groups.Count))
                _groups.Add((rest, number));
            _lazyGroup[unit.Index] = successors[rest];
            return true;
        });
    }

    /// <summary>Its modules are wanted at different times, so none runs as it loads.</summary>
    private Chunk PlaceInNamedChunk(string name, List<Unit> units)
    {
        var chunk = new Chunk(name) { IsLazy = true, EagerFor = EntrySet.Union(units.Select(unit => _eagerFor[unit.Index] ?? _noEntry)) };
        units.ForEach(unit => unit.Chunk = chunk);
        return chunk;
    }

    private void MergeSmall(IEnumerable<Unit> lazy, OrderedDictionary<Unit, EntrySet> roots)
    {
        List<int> RootsOf(int group)
        {
            List<int> numbers = [];
            for (; group != 0; group = _groups[group].Parent)
                numbers.Add(_groups[group].Root);
            return numbers;
        }
        if (link.Settings.SmallestChunk == 0)
            return;
        new MergeChunks(link, NeedsOf, link.Settings.SmallestChunk).Run(
            [.. lazy.GroupBy(unit => unit.Chunk).Select(units => (units.ToList(), RootsOf(_lazyGroup[units.First().Index])))],
            roots.Count,
            root => roots.GetAt(root).Value
        );
    }

    private void PlaceAfterNeeds(Unit unit)
    {
        if (_seen[unit.Index] == _stamp)
            return;
        _seen[unit.Index] = _stamp;
        foreach (Unit need in NeedsOf(unit))
        {
            if (need.Chunk == unit.Chunk)
                PlaceAfterNeeds(need);
        }
        unit.Chunk!.Units.Add(unit);
    }

    private Chunk ChunkFor(Unit unit, Dictionary<(EntrySet?, int), Chunk> shared)
    {
        (EntrySet? entries, int group) = (_eagerFor[unit.Index], _lazyGroup[unit.Index]);
        if (group == 0 && entries is { Count: 1 } && !_isUsedLazily[unit.Index])
            return link.Chunks[entries.Members[0]];
        if (!shared.TryGetValue((entries, group), out Chunk? chunk))
            shared[(entries, group)] = chunk = new Chunk("chunk") { EagerFor = entries ?? _noEntry, IsLazy = group != 0 };
        return chunk;
    }

    /// <summary>Marks what an entry loads at once, and then the lazy roots that it can ever reach.</summary>
    private void MarkEntry(int entry, OrderedDictionary<Unit, EntrySet> lazyRoots)
    {
        Queue<Unit> roots = new([link.Entries[entry]]);
        _stamp++;
        for (bool isEager = true; roots.TryDequeue(out Unit? root); isEager = false)
        {
            Walk(root, unit =>
            {
                if (isEager)
                    _eagerFor[unit.Index] = (_eagerFor[unit.Index] ?? _noEntry).With(entry);
                foreach (Unit target in CollectionsMarshal.AsSpan(unit.LazyTargets))
                {
                    lazyRoots[target] = lazyRoots.GetValueOrDefault(target, _noEntry).With(entry);
                    roots.Enqueue(target);
                }
                return true;
            });
        }
    }

    /// <summary>Such a module must be in a chunk that can be imported, which an entry is not.</summary>
    /// <example><code>
    /// main.js: import './store.js'; import('./page.js');
    /// page.js: import './store.js';   (store.js moves out of main's file)
    /// </code></example>
    private void MarkUsedLazily(Unit unit)
    {
        if (_isUsedLazily[unit.Index])
            return;
        _isUsedLazily[unit.Index] = true;
        NeedsOf(unit).ForEach(MarkUsedLazily);
    }

    private void Walk(Unit unit, Func<Unit, bool> enter)
    {
        if (_seen[unit.Index] == _stamp)
            return;
        _seen[unit.Index] = _stamp;
        if (enter(unit))
            foreach (Unit need in NeedsOf(unit))
                Walk(need, enter);
    }

    /// <summary>What has to be loaded with a module: what runs before it, and what it may require or refer to.</summary>
    private List<Unit> NeedsOf(Unit unit) => _needs[unit.Index];

    private List<Unit> FindNeeds(Unit unit)
    {
        List<Unit> needs = new(unit.Dependencies.Count + 1);
        HashSet<Unit>? many = null;
        void Add(Unit need)
        {
            if (need == unit || !CanBePlaced(need))
                return;
            if (needs.Count < 16 ? !needs.Contains(need) : (many ??= [.. needs]).Add(need))
                needs.Add(need);
        }
        foreach (Unit dependency in unit.Dependencies)
            Add(dependency);
        foreach (ModuleSymbol symbol in unit.UsesIn(link))
            Add(link.OwnerOf(symbol));
        return needs;
    }
}
