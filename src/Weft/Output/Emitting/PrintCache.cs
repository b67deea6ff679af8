using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;

namespace Weft.Emitting;

/// <summary>
/// The text of modules from the last build in a series. A plain inline module's text depends only on its tree and on a few things that the
/// linker decided, so those are listed, and if the list is the same the text is too.
/// </summary>
internal sealed class PrintCache
{
    private sealed record Entry(long[] Decisions, PrintedPiece Text);

    [ThreadStatic]
    private static List<long>? _decisions;

    private readonly ConditionalWeakTable<BoundFile, Entry> _entries = [];

    /// <summary><paramref name="surroundings"/> stands for whatever else the caller's printing depends on.</summary>
    public PrintedPiece Get(Piece piece, Link link, int surroundings, Func<PrintedPiece> print)
    {
        Unit unit = piece.Unit;
        if (
            !piece.IsMain
            || link.Format == OutputFormat.System
            || unit
                is not {
                    Kind: UnitKind.Esm,
                    Placement: not Placement.Wrapped,
                    Record: null,
                    Replacements: null,
                    Meta: null,
                    InnerUses: null
                }
        )
        {
            return print();
        }

        List<long> decisions = _decisions ??= [];
        decisions.Clear();
        decisions.Add(surroundings);
        if (!List(link, unit, decisions))
            return print();
        if (_entries.TryGetValue(unit.File!, out Entry? entry) && CollectionsMarshal.AsSpan(decisions).SequenceEqual(entry.Decisions))
            return entry.Text;
        _entries.AddOrUpdate(unit.File!, entry = new Entry([.. decisions], print()));
        return entry.Text;
    }

    /// <summary>Gives false if the text depends on something that cannot be listed.</summary>
    private static bool List(Link link, Unit unit, List<long> decisions)
    {
        Chunk chunk = unit.Chunk!;
        for (int i = 0; i < unit.Parts.Count; i++)
            decisions.Add(link[unit.Parts[i]].IsLive ? 1 : 0);
        for (int slot = 0; slot < unit.File!.SlotCount; slot++)
            decisions.Add(chunk.SlotNames[slot].Id);
        foreach (ModuleSymbol symbol in unit.File.Symbols)
        {
            ModuleSymbol target = link.TargetOf(symbol),
                variable = link[target].Holder ?? target;
            (Name? name, Name? property) =
                chunk.Foreign is not null && chunk.Foreign.TryGetValue(variable, out (Name, Name?) local)
                    ? local
                    : (link[variable].OutputName, null);
            decisions.Add(((long)(name?.Id ?? -1) << 32) | (uint)(property?.Id ?? -1));
            decisions.Add(
                ((long)(link[target].Holder is null ? -1 : target.Name.Id) << 32)
                    | ((long)(link[target].Flags & LinkFlags.MayBeReadEarly) << 1)
                    | (link[symbol].Target is null ? 0L : 1)
            );
            if (link.ConstantOf(symbol) is not { } constant)
                continue;
            decisions.Add(long.MinValue + (long)constant.Kind);
            if (constant is VerbatimLiteral)
                return false;
            decisions.Add(
                constant switch
                {
                    NumberLiteral number => BitConverter.DoubleToInt64Bits(number.Value),
                    StringLiteral text => (long)System.IO.Hashing.XxHash3.HashToUInt64(text.Value),
                    _ => constant is BooleanLiteral { Value: true } ? 1 : 0,
                }
            );
        }
        return true;
    }
}
