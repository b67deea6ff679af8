using System.Runtime.CompilerServices;
using Weft.Syntax;

namespace Weft.Binding;

/// <summary>What each name means at the place being bound. A look-up is one array access, however deep the scopes are.</summary>
internal sealed class VisibleNames
{
    private struct Entry
    {
        public Symbol? Symbol;

        /// <summary>The last file in which an inner scope declared the name.</summary>
        public int File;
    }

    // It is as long as the name table, so each thread keeps one for all of its files.
    [ThreadStatic]
    private static Stack<VisibleNames>? _idle;

    private readonly List<(int Id, Symbol? Shadowed)> _undo = [];
    private Entry[] _entries = new Entry[512];
    private int _file;

    public int Depth => _undo.Count;

    // The binder's lists, which are empty between files.
    public List<Identifier> Pending { get; } = [];
    public ScratchList<Symbol> Opened { get; } = new();

    /// <summary>Each name that an inner scope has declared, once.</summary>
    public List<Name> Inner { get; } = [];

    public static VisibleNames Rent(NameTable table)
    {
        VisibleNames names = _idle is { Count: > 0 } idle ? idle.Pop() : new VisibleNames();
        names._file++;
        if (names._entries.Length < table.Count)
            Array.Resize(ref names._entries, Math.Max(table.Count + 64, names._entries.Length * 2));
        return names;
    }

    public void Return(List<Symbol> globals)
    {
        Unwind(0);
        Inner.Clear();
        foreach (Symbol global in globals)
            At(global.Name).Symbol = null;
        (_idle ??= []).Push(this);
    }

    public Symbol? this[Name name] => At(name).Symbol;

    /// <summary>For other threads, while its own waits.</summary>
    public Symbol? Peek(Name name) => name.Id < _entries.Length ? _entries[name.Id].Symbol : null;

    public void Show(Symbol symbol)
    {
        ref Entry entry = ref At(symbol.Name);
        _undo.Add((symbol.Name.Id, entry.Symbol));
        entry.Symbol = symbol;
    }

    /// <summary>Shows a symbol that no scope's end hides again.</summary>
    public void ShowGlobal(Symbol symbol) => At(symbol.Name).Symbol = symbol;

    /// <summary>The symbol that a visible one hides.</summary>
    public Symbol? Behind(Symbol symbol) => _undo.FindLast(entry => entry.Id == symbol.Name.Id).Shadowed;

    public void NoteInner(Name name)
    {
        ref Entry entry = ref At(name);
        if (entry.File != _file)
            Inner.Add(name);
        entry.File = _file;
    }

    public void Unwind(int depth)
    {
        for (int i = _undo.Count - 1; i >= depth; i--)
            _entries[_undo[i].Id].Symbol = _undo[i].Shadowed;
        _undo.RemoveRange(depth, _undo.Count - depth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry At(Name name)
    {
        if ((uint)name.Id >= (uint)_entries.Length)
            Array.Resize(ref _entries, name.Id * 2);
        return ref _entries[name.Id];
    }
}
