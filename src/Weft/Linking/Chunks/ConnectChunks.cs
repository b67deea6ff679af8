using Weft.Binding;

namespace Weft.Linking;

/// <summary>Finds a home for the runtime, and then what each chunk imports from other chunks and from externals.</summary>
internal sealed class ConnectChunks(Link link)
{
    /// <summary>A variable of another module, or with none a module that must be loaded for its externals.</summary>
    private readonly record struct Need(Unit Owner, ModuleSymbol? Symbol);

    public void Run()
    {
        foreach (Chunk chunk in link.Chunks)
            AddExternals(chunk, [.. chunk.Sequence, .. chunk.Units, chunk.Glue]);
        PlaceRuntime();
        if (!link.Splits)
            return;
        link.Chunks.RemoveAll(chunk =>
            chunk.Entry is null
            && chunk.Externals.Count == 0
            && !chunk.Units.Exists(static unit => unit.Body.Count + unit.Definitions.Count > 0)
        );
        Dictionary<Chunk, int> order = link.Chunks.Select((chunk, i) => (chunk, i)).ToDictionary();
        ILookup<int, Chunk> eager = link
            .Chunks.Where(chunk => chunk.Entry is null)
            .SelectMany(chunk => chunk.EagerFor.Members, (chunk, entry) => (chunk, entry))
            .ToLookup(each => each.entry, each => each.chunk);
        foreach ((Chunk chunk, List<Need> needs) in FindNeeds())
            AddImports(chunk, needs, order, chunk.Entry is null ? [] : eager[chunk.EagerFor.Members[0]]);
        foreach (ChunkLoad load in link.ChunkLoads)
            FillIn(load);
    }

    /// <summary>Externals run ahead of a chunk's own code, in the order in which its modules would have reached them.</summary>
    private void AddExternals(Chunk chunk, List<Unit> units)
    {
        HashSet<Unit> seen = [];
        HashSet<ModuleSymbol> used = [];
        void Visit(Unit unit)
        {
            if (!seen.Add(unit))
                return;
            if (unit.Kind == UnitKind.External)
                ImportOf(chunk, unit);
            else if (unit.Chunk == chunk)
                unit.Dependencies.ForEach(Visit);
        }
        if (!link.HasExternals)
            return;
        if (chunk.Entry is not null)
            Visit(chunk.Entry);
        foreach (Unit unit in units.FindAll(unit => unit.Chunk == chunk).Ahead())
        {
            Visit(unit);
            foreach (ModuleSymbol symbol in unit.UsesIn(link))
            {
                if (link.OwnerOf(symbol) is { Kind: UnitKind.External } external && used.Add(symbol))
                    AddSymbol(chunk, ImportOf(chunk, external), symbol);
            }
        }
    }

    private ExternalImport ImportOf(Chunk chunk, Unit external)
    {
        if (chunk.Externals.Find(import => import.From == external) is { } known)
            return known;
        var added = new ExternalImport(external);
        chunk.Externals.Add(added);
        // These formats give every dependency a parameter, or check its exports.
        if (link.Format is not (OutputFormat.Esm or OutputFormat.Cjs or OutputFormat.Iife))
            added.Symbols.Add(link.Interop.RawOf(external));
        if (link.Format == OutputFormat.Userscript)
            link.Keep(chunk.Glue, link.Helper(RuntimeHelper.CheckExports));
        return added;
    }

    private void AddSymbol(Chunk chunk, ExternalImport import, ModuleSymbol symbol)
    {
        Interop.View view = link.Interop.ViewOf(import.From);
        if (symbol == view.NodeNamespace || symbol == view.CompilerNamespace)
        {
            AddSymbol(chunk, import, view.Raw!);
            link.Keep(chunk.Glue, link.Helper(symbol == view.NodeNamespace ? RuntimeHelper.NodeNamespace : RuntimeHelper.ToEsm));
        }
        if (!import.Symbols.Contains(symbol))
            import.Symbols.Add(symbol);
    }

    /// <summary>
    /// A runtime file that one chunk uses goes in that chunk. The others go in one that everybody loads anyway, or else a new one.
    /// </summary>
    private void PlaceRuntime()
    {
        Dictionary<Unit, Chunk?> onlyUsers = [];
        List<(Chunk Chunk, List<Need> Needs)> all = link.Splits ? FindNeeds() : [];
        foreach ((Chunk chunk, List<Need> needs) in all)
        {
            foreach ((Unit file, _) in needs.Where(static need => need.Owner.Kind == UnitKind.Runtime))
                onlyUsers[file] = onlyUsers.GetValueOrDefault(file, chunk) == chunk ? chunk : null;
        }
        AddUsersOfLoweredRuntime(onlyUsers);
        Chunk? common = null;
        foreach (
            Unit file in link
                .Units.Where(unit => unit is { Kind: UnitKind.Runtime, IsLive: true })
                .OrderByDescending(unit => unit.Module!.Path, StringComparer.Ordinal)
                .ToList()
        )
        {
            file.Chunk = !link.Splits ? link.Chunks[0] : onlyUsers.GetValueOrDefault(file) ?? (common ??= CommonChunk(onlyUsers, all));
            file.Placement = Placement.Hoisted;
            file.Chunk.Units.Insert(0, file);
            file.Body.AddRange(file.Parts.Where(part => link[part].IsLive).Select(part => part.Statement));
            AddExternals(file.Chunk, [file]);
        }
    }

    /// <summary>A runtime file that is lowered to a target calls helpers of another, which is then needed wherever it is.</summary>
    private void AddUsersOfLoweredRuntime(Dictionary<Unit, Chunk?> onlyUsers)
    {
        for (Queue<Unit> left = new(onlyUsers.Keys); left.TryDequeue(out Unit? user); )
        {
            foreach (ModuleSymbol symbol in user.UsesIn(link))
            {
                if (link.OwnerOf(symbol) is not { Kind: UnitKind.Runtime } file)
                    continue;
                bool isKnown = onlyUsers.TryGetValue(file, out Chunk? known);
                if (isKnown && (known is null || known == onlyUsers[user]))
                    continue;
                onlyUsers[file] = isKnown ? null : onlyUsers[user];
                left.Enqueue(file);
            }
        }
    }

    private Chunk CommonChunk(Dictionary<Unit, Chunk?> onlyUsers, List<(Chunk Chunk, List<Need> Needs)> all)
    {
        // A lazy chunk that imported it only for the runtime would get a new hash whenever that chunk's own code changed.
        if (
            link.Chunks.Find(chunk => chunk is { Entry: null, IsLazy: false } && chunk.EagerFor.Count == link.Entries.Count) is { } loaded
            && !all.Exists(each => each.Chunk.IsLazy && NeedsOnlyRuntime(each.Needs, loaded, onlyUsers))
        )
        {
            return loaded;
        }
        var added = new Chunk("runtime");
        AssignChunks.AddGlue(link, added);
        BuildEntries.AddHost(link, added);
        link.Chunks.Insert(link.Entries.Count, added);
        return added;
    }

    private static bool NeedsOnlyRuntime(List<Need> needs, Chunk from, Dictionary<Unit, Chunk?> onlyUsers) =>
        needs.Exists(need => need.Owner.Kind == UnitKind.Runtime && onlyUsers.GetValueOrDefault(need.Owner) is null)
        && !needs.Exists(need => need is { Symbol: not null, Owner.Kind: not UnitKind.Runtime } && need.Owner.Chunk == from);

    /// <summary>What each chunk needs from outside itself, in the order of its code.</summary>
    private List<(Chunk Chunk, List<Need> Needs)> FindNeeds()
    {
        List<(Chunk Chunk, List<Need> Needs)> all = link.Chunks.ConvertAll(chunk => (chunk, new List<Need>()));
        link.ForEachChunk(
            (i, _) =>
            {
                (Chunk chunk, List<Need> needs) = all[i];
                HashSet<ModuleSymbol> used = [];

                List<Unit> units = [.. chunk.Units, chunk.Glue];
                foreach (Unit unit in units.Ahead())
                {
                    for (int at = 0; link.HasExternals && at < unit.Dependencies.Count; at++)
                    {
                        if (unit.Dependencies[at].Chunk is { Entry: null, Externals.Count: > 0 } other && other != chunk)
                            needs.Add(new Need(unit.Dependencies[at], null));
                    }
                    foreach (ModuleSymbol symbol in unit.UsesIn(link))
                    {
                        if (link.OwnerOf(symbol) is var owner && owner.Chunk != chunk && used.Add(symbol))
                            needs.Add(new Need(owner, symbol));
                    }
                }
            }
        );
        return all;
    }

    private void AddImports(Chunk chunk, List<Need> needs, Dictionary<Chunk, int> order, IEnumerable<Chunk> eager)
    {
        Dictionary<Chunk, ChunkImport> imports = [];
        ChunkImport ImportOf(Chunk from) =>
            imports.TryGetValue(from, out ChunkImport? known)
                ? known
                : imports[from] = new ChunkImport(from, link.Format == OutputFormat.Esm ? null : link.NewSymbol(chunk.Glue, "chunk"));

        // An entry names all that it needs at once: they then load together, and run in this order.
        foreach (Chunk other in eager)
            ImportOf(other);
        foreach ((Unit owner, ModuleSymbol? symbol) in needs)
        {
            if (owner.Chunk is not { } home)
                continue;
            ChunkImport import = ImportOf(home);
            if (symbol is null)
                continue;
            import.Symbols.Add(symbol);
            home.Shared.Add(symbol);
        }
        // Only an entry's imports can run code that has not run yet; others keep an order that depends on nothing but their own text.
        chunk.Imports.AddRange(chunk.IsLazy ? imports.Values : imports.Values.OrderBy(import => order[import.From]));
    }

    /// <summary>Fetches the target and all that it imports side by side, but for what must be loaded already.</summary>
    private void FillIn(ChunkLoad load)
    {
        HashSet<Chunk> loaded = [.. load.From.WithImports([])];
        List<Chunk> chunks =
        [
            load.Target,
            .. link.Format == OutputFormat.Cjs
                ? []
                : load.Target.WithImports(loaded).Where(chunk => chunk != load.Target && (chunk.IsLazy || chunk.EagerFor.Count == 0)),
        ];
        load.Call.Arguments = [.. load.Call.Arguments, .. chunks.Select(chunk => load.Fetch(new ChunkText(chunk)))];
        load.Call.Arguments = [.. load.Call.Arguments, .. load.Styles];
        load.From.LazyImports.AddRange(chunks);
    }
}
