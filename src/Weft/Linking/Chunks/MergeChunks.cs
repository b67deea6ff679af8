using System.Numerics;
using Weft.Binding;

namespace Weft.Linking;

/// <summary>
/// Joins the small chunks that several <c>import()</c> targets share, since each file costs a request and compresses badly alone. No code
/// in such a chunk runs until it is asked for, so the only price is that a target may load some that it does not need. What an entry loads
/// at once is never touched.
/// </summary>
internal sealed class MergeChunks(Link link, Func<Unit, List<Unit>> needsOf, int smallest)
{
    /// <summary>How many partners are looked at for one chunk, which keeps the search linear.</summary>
    private const int MostCandidates = 256;

    private sealed class Candidate(List<Unit> units, ulong[] users, int size)
    {
        public List<Unit> Units => units;

        /// <summary>A bit for each target of <c>import()</c> that loads it.</summary>
        public ulong[] Users => users;

        public int Size { get; set; } = size;
    }

    /// <param name="chunks">Each with its modules, and the numbers of the targets that load it.</param>
    /// <param name="targets">How many targets there are.</param>
    /// <param name="entriesOf">The entries from which a target can be reached.</param>
    public void Run(IEnumerable<(List<Unit> Units, List<int> Users)> chunks, int targets, Func<int, EntrySet> entriesOf)
    {
        // Chunks that import the same others can be joined with no cycle, and without loading any further one.
        Dictionary<Chunk, int> numbers = [];
        Dictionary<EntrySet, int> reaches = [];
        Dictionary<string, List<Candidate>> alike = [];
        foreach ((List<Unit> units, List<int> users) in chunks)
        {
            Chunk own = units[0].Chunk!;
            // A target's own chunk keeps its name and its place.
            if (
                units.Exists(static unit => unit.Loaders is not null)
                || !units.TrueForAll(CanMove)
                || (units.Sum(Weigh) is var size && size >= smallest)
            )
                continue;
            IEnumerable<Chunk> imports = units.SelectMany(needsOf).Select(need => need.Chunk!).Where(chunk => chunk != own && chunk.IsLazy);
            // A chunk that runs code as it loads is only harmless below the entries that have loaded it already.
            IEnumerable<int> entries = users.Select(user => NumberOf(entriesOf(user), reaches)).Distinct().Order();
            string key =
                $"{string.Join(',', imports.Select(chunk => NumberOf(chunk, numbers)).Distinct().Order())} {string.Join(',', entries)}";
            var bits = new ulong[(targets + 63) / 64];
            users.ForEach(user => bits[user / 64] |= 1UL << user);
            (alike.TryGetValue(key, out List<Candidate>? group) ? group : alike[key] = []).Add(new Candidate(units, bits, size));
        }
        foreach (List<Candidate> group in alike.Values)
            Merge(group);
    }

    private static int NumberOf<T>(T item, Dictionary<T, int> numbers)
        where T : notnull => numbers.TryAdd(item, numbers.Count) ? numbers.Count - 1 : numbers[item];

    /// <summary>An external runs as its chunk loads, and stylesheets go by chunk.</summary>
    private static bool CanMove(Unit unit)
    {
        bool usesExternal = unit.Dependencies.Exists(static dependency => dependency.Kind == UnitKind.External);
        return !usesExternal && !unit.Module!.IsStylesheet && !unit.IsEntry;
    }

    /// <summary>A guess from the length of its live source.</summary>
    public static int SizeOf(Link link, Unit unit)
    {
        int size = 0;
        Part[] parts = unit.File?.Parts ?? [];
        for (int i = 0, start = 0; i < parts.Length; i++)
        {
            start = Math.Max(start, parts[i].Statement.Position);
            int end = i + 1 < parts.Length ? parts[i + 1].Statement.Position : unit.Summary.Length;
            size += link[parts[i]].IsLive ? Math.Max(0, end - start) : 0;
        }
        return link.Settings.Minify == Minification.All ? size / 2 : size;
    }

    private int Weigh(Unit unit)
    {
        unit.IsWeighed = true;
        return SizeOf(link, unit);
    }

    private void Merge(List<Candidate> group)
    {
        for (Queue<Candidate> pending = new(group); pending.TryDequeue(out Candidate? chunk); )
        {
            while (chunk.Units.Count > 0 && chunk.Size < smallest)
            {
                if (BestPartner(chunk, pending) is not { } partner)
                    break;
                partner.Units.ForEach(unit => unit.Chunk = chunk.Units[0].Chunk);
                chunk.Units.AddRange(partner.Units);
                partner.Units.Clear();
                chunk.Size += partner.Size;
                for (int i = 0; i < chunk.Users.Length; i++)
                    chunk.Users[i] |= partner.Users[i];
            }
        }
    }

    private static Candidate? BestPartner(Candidate chunk, Queue<Candidate> pending)
    {
        (Candidate? best, long least, int left) = (null, long.MaxValue, MostCandidates);
        foreach (Candidate other in pending)
        {
            if (other.Units.Count == 0)
                continue;
            if (Waste(chunk, other) is var waste && waste < least)
                (best, least) = (other, waste);
            if (--left == 0)
                break;
        }
        return best;
    }

    /// <summary>The bytes that all targets together would load for nothing.</summary>
    private static long Waste(Candidate a, Candidate b)
    {
        long waste = 0;
        for (int i = 0; i < a.Users.Length; i++)
            waste +=
                ((long)BitOperations.PopCount(a.Users[i] & ~b.Users[i]) * b.Size)
                + ((long)BitOperations.PopCount(b.Users[i] & ~a.Users[i]) * a.Size);
        return waste;
    }
}
