using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>The scopes of a file, or of a batch of its functions, each with the variables from outside it that are used inside it.</summary>
internal sealed class ScopeUses
{
    /// <param name="Scope">Null for what stands around a batch of functions.</param>
    /// <param name="Parent">The index of the scope around it.</param>
    public record struct Entry(Scope? Scope, int Parent)
    {
        /// <summary>Where its list starts in <see cref="Free"/>.</summary>
        public int FirstFree { get; set; }

        /// <summary>Whether functions inside it were shared out, and have their slots already.</summary>
        public bool HoldsBatches { get; set; }
    }

    [ThreadStatic]
    private static Stack<ScopeUses>? _idle;

    /// <summary>In a batch, the marks of the variables that other threads see too.</summary>
    private readonly Dictionary<Symbol, int> _outerMarks = [];

    /// <summary>The mark of its first scope. Lower ones are of the walk that it is a batch of.</summary>
    private int _firstMark;
    private int _current;
    private bool _keepsNames;

    /// <summary>In the order of opening.</summary>
    public List<Entry> Scopes { get; } = [];

    /// <summary>Lists that are linked by their indexes. Each ends at 0.</summary>
    public List<(Symbol Symbol, int Next)> Free { get; } = [];

    public SlotNotes Notes { get; private set; } = null!;

    private bool IsBatch => _firstMark > 0;

    public static ScopeUses Of(BoundFile file, bool keepsNames)
    {
        // For CommonJS the shared top level lies outside the first scope.
        foreach (ModuleSymbol symbol in file.Symbols)
            symbol.Mark = file.CommonJs is null ? 0 : -1;
        return Start(file.Scope, firstMark: 0, keepsNames);
    }

    private static ScopeUses Start(Scope? scope, int firstMark, bool keepsNames)
    {
        ScopeUses uses = _idle is { Count: > 0 } idle ? idle.Pop() : new ScopeUses();
        (uses._firstMark, uses._current, uses._keepsNames, uses.Notes) = (firstMark, 0, keepsNames, new SlotNotes());
        uses.Free.Add(default);
        uses.Scopes.Add(new Entry(scope, -1));
        return uses;
    }

    /// <summary>Gives the small scopes their slots, and hands the lists back to the thread.</summary>
    public SlotNotes Finish()
    {
        SlotNotes notes = Notes;
        if (IsBatch)
            notes.Outer = [.. _outerMarks.Keys];
        else
            AssignSlots.InSmallScopes(this, _keepsNames);
        Scopes.Clear();
        Free.Clear();
        _outerMarks.Clear();
        Notes = null!;
        (_idle ??= []).Push(this);
        return notes;
    }

    /// <summary>In a batch, gives the scopes of the statement just walked their slots and forgets them, so that the lists stay short.</summary>
    private void EndStatement()
    {
        AssignSlots.InSmallScopes(this, _keepsNames);
        _firstMark += Scopes.Count;
        Scopes.Clear();
        Scopes.Add(new Entry(null, -1));
        CollectionsMarshal.SetCount(Free, 1);
    }

    /// <summary>Has the statements of the scope that is open walked on all threads.</summary>
    public void Share(FunctionBatches batches)
    {
        for (int at = _current; at >= 0; at = Scopes[at].Parent)
            Scopes[at] = Scopes[at] with { HoldsBatches = true };
        int firstMark = _firstMark + Scopes.Count;
        foreach (
            SlotNotes batch in batches.VisitAll(
                () => new FindScopeUses(Start(null, firstMark, _keepsNames)),
                static (walk, statement) =>
                {
                    walk.Visit(statement);
                    walk.Uses!.EndStatement();
                },
                static walk => walk.Uses!.Finish()
            )
        )
        {
            foreach (Symbol outer in batch.Outer)
                Use(outer);
            Notes.Add(batch);
        }
    }

    public void Close(int outer) => _current = outer;

    /// <summary>Gives what <see cref="Close"/> needs.</summary>
    public int Open(Scope? scope)
    {
        int outer = _current;
        if (scope is null || scope.Symbols.IsEmpty)
            return outer;
        Scopes.Add(new Entry(scope, outer));
        _current = Scopes.Count - 1;
        foreach (Symbol symbol in scope.Symbols)
            symbol.Mark = _firstMark + _current;
        return outer;
    }

    /// <summary>
    /// A symbol's mark is the last scope opened before its latest use, so the open scopes up to that one already list it.
    /// </summary>
    public void Use(Symbol symbol)
    {
        if (symbol.Kind == SymbolKind.Global)
            return;
        ref int mark = ref symbol.Mark;
        if (mark < _firstMark && IsBatch)
            mark = ref CollectionsMarshal.GetValueRefOrAddDefault(_outerMarks, symbol, out _);
        Span<Entry> scopes = CollectionsMarshal.AsSpan(Scopes);
        for (int at = _current; at >= 0 && _firstMark + at > mark; at = scopes[at].Parent)
        {
            Free.Add((symbol, scopes[at].FirstFree));
            scopes[at].FirstFree = Free.Count - 1;
        }
        mark = _firstMark + scopes.Length - 1;
    }
}
