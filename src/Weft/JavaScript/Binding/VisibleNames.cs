using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Weft.Syntax;

namespace Weft.Binding;

/// <summary>What each name means at the place being bound. A look-up is one array access, however deep the scopes are.</summary>
internal sealed class VisibleNames
{
    // It is as long as the name table, so each thread keeps one for all of its files.
    [ThreadStatic]
    private static Stack<VisibleNames>? _idle;

    /// <summary>The ids of the names that the open scopes show, each complemented if it hides the next of <see cref="_hidden"/>.</summary>
    private readonly List<int> _shown = [];
    private readonly List<Symbol> _hidden = [];
    private Cell<Symbol?>[] _entries = new Cell<Symbol?>[512];

    /// <summary>Those in use, and then those of earlier batches.</summary>
    private readonly List<Tally> _tallies = [];
    private int _tallyCount;

    public ReadOnlySpan<Tally> Tallies => CollectionsMarshal.AsSpan(_tallies)[.._tallyCount];

    public int Depth => _shown.Count;

    // The binder's lists, which are empty between files.
    public List<Identifier> Pending { get; } = [];
    public ScratchList<Symbol> Opened { get; } = new();

    /// <summary>The names that inner scopes have declared.</summary>
    public NameSet Inner { get; } = new();

    public static VisibleNames Rent(NameTable table)
    {
        VisibleNames names = _idle is { Count: > 0 } idle ? idle.Pop() : new VisibleNames();
        if (names._entries.Length < table.Count)
            Array.Resize(ref names._entries, table.Capacity);
        return names;
    }

    public void Return(List<Symbol> globals)
    {
        Unwind(0);
        Inner.Clear();
        foreach (Symbol global in globals)
            At(global.Name).Item = null;
        foreach (Tally tally in Tallies)
            At(tally.Name).Item = null;
        _tallyCount = 0;
        (_idle ??= []).Push(this);
    }

    public Symbol? this[Name name] => At(name).Item;

    /// <summary>For other threads, while its own waits.</summary>
    public Symbol? Peek(Name name) => name.Id < _entries.Length ? _entries[name.Id].Item : null;

    public void Show(Symbol symbol)
    {
        ref Cell<Symbol?> entry = ref At(symbol.Name);
        _shown.Add(entry.Item is null ? symbol.Name.Id : ~symbol.Name.Id);
        if (entry.Item is not null)
            _hidden.Add(entry.Item);
        entry.Item = symbol;
    }

    /// <summary>Shows a symbol that no scope's end hides again.</summary>
    public void ShowGlobal(Symbol symbol) => At(symbol.Name).Item = symbol;

    /// <summary>Shows a tally in place of a variable from outside the batch.</summary>
    public Tally AddTally(Symbol symbol)
    {
        if (_tallyCount == _tallies.Count)
            _tallies.Add(new Tally());
        Tally tally = _tallies[_tallyCount++];
        tally.StandFor(symbol);
        ShowGlobal(tally);
        return tally;
    }

    /// <summary>The symbol that a visible one hides.</summary>
    public Symbol? Behind(Symbol symbol)
    {
        for (int i = _shown.Count - 1, hidden = _hidden.Count; i >= 0 && _shown[i] != symbol.Name.Id; i--)
        {
            hidden -= _shown[i] < 0 ? 1 : 0;
            if (_shown[i] == ~symbol.Name.Id)
                return _hidden[hidden];
        }
        return null;
    }

    public void Unwind(int depth)
    {
        int hidden = _hidden.Count;
        for (int i = _shown.Count - 1; i >= depth; i--)
        {
            if (_shown[i] is >= 0 and var id)
                _entries[id].Item = null;
            else
                _entries[~_shown[i]].Item = _hidden[--hidden];
        }
        CollectionsMarshal.SetCount(_shown, depth);
        CollectionsMarshal.SetCount(_hidden, hidden);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Cell<Symbol?> At(Name name)
    {
        if ((uint)name.Id >= (uint)_entries.Length)
            Array.Resize(ref _entries, name.Id * 2);
        return ref _entries[name.Id];
    }
}
