using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Minifying;
using Weft.Syntax;
using Weft.Threading;

namespace Weft.Linking;

/// <summary>
/// Names the variables that share a chunk's top level. Unless names are minified, inner variables keep theirs, and it is the top-level
/// one that gives way. Each chunk is named by itself, so that a change to one leaves the text of the others alone.
/// </summary>
internal sealed class NameVariables(Link link, Chunk chunk)
{
    /// <summary>A variable to name: the chunk's own, or its local name for another chunk's or an external's.</summary>
    private sealed class Entry(ModuleSymbol symbol, Name wanted)
    {
        public ModuleSymbol Symbol => symbol;

        public Name Wanted { get; set; } = wanted;

        public Name? Given { get; set; }

        public bool IsPinned { get; set; }

        public bool IsTag { get; set; }

        /// <summary>Whether an <c>eval</c> may ask for it by name.</summary>
        public bool IsDemanded { get; set; }

        public bool IsShadowed { get; set; }

        public int Uses;
        public int LowestSlot;

        /// <summary>Counts uses from any thread.</summary>
        public void Add(int uses, int lowestSlot)
        {
            Interlocked.Add(ref Uses, uses);
            Atomic.Raise(ref LowestSlot, lowestSlot);
        }
    }

    private readonly List<Entry> _entries = [];
    private readonly Dictionary<ModuleSymbol, Entry> _foreign = [];

    /// <summary>For another chunk's variable, the holder that it is read from.</summary>
    private readonly Dictionary<ModuleSymbol, Entry> _holders = [];
    private readonly HashSet<Name> _taken = [];
    private readonly HashSet<Name> _suffixed = [];
    private readonly Dictionary<Name, int> _suffixes = [];
    private readonly bool _minifies = link.Settings.Minify.HasFlag(Minification.Identifiers);
    private HashSet<Name>? _pinnedInside;

    public void Run(bool hasHelp)
    {
        _taken.UnionWith([
            Names.Object,
            Names.Promise,
            Names.Symbol,
            Names.GlobalThis,
            Names.Undefined,
            Names.Proto,
            Names.NaN,
            Names.Infinity,
        ]);
        _taken.UnionWith(link.Settings.ReservedNames);
        if (link.Format != OutputFormat.Esm)
            _taken.UnionWith([Names.Exports, Names.Module, Names.Require, Names.Define, Names.DirnameVariable, Names.FilenameVariable]);
        List<Unit> units = [.. chunk.Units.Where(unit => unit.IsLive), chunk.Glue];
        _entries.Capacity = units.Count + 16;
        AddForeign();
        foreach (Unit unit in units.Ahead())
            AddOwn(unit);
        foreach (Unit unit in units)
            NoteDemands(unit);
        if (hasHelp)
            link.ForEachUnit(units, NoteUses);
        else
            units.ForEach(NoteUses);

        foreach (Entry entry in _entries)
        {
            if ((entry.IsPinned && !IsCheaperToRestore(entry)) || entry.IsTag)
                Give(entry);
        }
        if (_minifies)
            Minify(units);
        // Functions and classes first, since those that lose their name need code to get it back.
        foreach (Entry entry in _minifies ? [] : CollectionsMarshal.AsSpan(_entries))
        {
            if (entry.Given is null && entry.Symbol.Has(SymbolFlags.NamesFunction) && !entry.Symbol.Has(SymbolFlags.Generated))
                Give(entry);
        }
        foreach (Entry entry in _entries)
        {
            if (entry.Given is null)
                Give(entry);
            if (link.Splits && _foreign.ContainsKey(entry.Symbol))
                chunk.Foreign![entry.Symbol] = (entry.Given!, null);
            else
                link[entry.Symbol].OutputName = entry.Given;
        }
    }

    /// <summary>Once every chunk has its names: where there are no import declarations, another chunk's variable is a property.</summary>
    public static void NameProperties(Link link, Chunk chunk)
    {
        foreach (ChunkImport import in chunk.Imports)
        {
            if (import.Holder is null)
                continue;
            foreach (ModuleSymbol symbol in import.Symbols)
                chunk.Foreign![symbol] = (link[import.Holder].OutputName!, ExportNameOf(link, symbol));
        }
    }

    /// <summary>The name under which a chunk exports a variable. With a <c>then</c> it would be taken for a promise.</summary>
    public static Name ExportNameOf(Link link, ModuleSymbol symbol) =>
        link[symbol].OutputName == Names.Then ? Names.Default : link[symbol].OutputName!;

    private void AddForeign()
    {
        if (link.Splits)
            chunk.Foreign = [];
        foreach (
            ModuleSymbol symbol in chunk
                .Externals.SelectMany(import => import.Symbols)
                .Concat(chunk.Imports.Where(import => import.Holder is null).SelectMany(import => import.Symbols))
        )
        {
            _entries.Add(_foreign[symbol] = new Entry(symbol, WantedNameOf(symbol)));
        }
        foreach (ChunkImport import in chunk.Imports)
        {
            if (import.Holder is null)
                continue;
            Entry holder = Add(import.Holder);
            foreach (ModuleSymbol symbol in import.Symbols)
                _holders[symbol] = holder;
        }
    }

    private void AddOwn(Unit unit)
    {
        link.FetchIfLarge(unit);
        foreach (Part part in unit.Parts)
        {
            if (!link[part].IsLive)
                continue;
            foreach (ModuleSymbol symbol in part.Declares)
                Add(symbol);
        }
        foreach (ModuleSymbol symbol in unit.Generated)
        {
            if (link[symbol] is { Holder: null } && link[symbol].Has(LinkFlags.Live))
                Add(symbol);
        }
        foreach (Name global in unit.Summary.GlobalNames ?? [])
            _taken.Add(global);
        foreach (Name inner in unit.Summary.SuffixedNames ?? [])
            _suffixed.Add(inner);
    }

    private Entry Add(ModuleSymbol symbol)
    {
        if (OwnEntryOf(symbol) is { } known)
            return known;
        link[symbol].Entry = _entries.Count;
        bool keepsName =
            symbol.Has(SymbolFlags.Pinned)
            || (
                _minifies
                && link.Settings.KeepsNames
                && symbol.Has(SymbolFlags.NamesFunction)
                && link.OwnerOf(symbol).Kind != UnitKind.Runtime
            );
        _entries.Add(new Entry(symbol, WantedNameOf(symbol)) { IsPinned = keepsName });
        return _entries[^1];
    }

    /// <summary>A function or class whose name is kept can also get it back from a statement, which pays if it is used often.</summary>
    private static bool IsCheaperToRestore(Entry entry)
    {
        const int CostOfRestoring = 60;
        return !entry.IsDemanded
            && !entry.Symbol.Has(SymbolFlags.Pinned)
            && (entry.Wanted.Length - 2) * entry.Uses > CostOfRestoring + entry.Wanted.Length;
    }

    private Entry? OwnEntryOf(ModuleSymbol symbol) =>
        link[symbol].Entry is var index && index < _entries.Count && _entries[index] is var entry && entry.Symbol == symbol ? entry : null;

    private Entry? EntryOf(ModuleSymbol variable)
    {
        variable = link[variable].Holder ?? variable;
        return OwnEntryOf(variable) ?? _foreign.GetValueOrDefault(variable) ?? _holders.GetValueOrDefault(variable);
    }

    private Name WantedNameOf(ModuleSymbol symbol) =>
        symbol.Name.CanBeBinding || (_minifies && !link.Settings.KeepsNames && !symbol.Has(SymbolFlags.Pinned | SymbolFlags.JsxTag))
            ? symbol.Name
            : link.Settings.Names.Intern(
                $"{Link.StemOf(link.OwnerOf(symbol))}_{(symbol.Name.IsIdentifierName ? symbol.Name.ToString() : "export")}"
            );

    /// <summary>Text that Weft cannot rewrite may need a variable to have a certain name, or a capital.</summary>
    private void NoteDemands(Unit unit)
    {
        if ((unit.Summary.SymbolFlags & (SymbolFlags.Pinned | SymbolFlags.JsxTag)) == 0)
            return;
        foreach (ModuleSymbol reference in unit.File!.Symbols)
        {
            if (link.VariableOf(reference) is not { } variable || EntryOf(variable) is not { } entry)
                continue;
            entry.IsTag |= reference.Has(SymbolFlags.JsxTag);
            entry.IsDemanded |= reference.Has(SymbolFlags.Pinned);
            if (reference.Has(SymbolFlags.Pinned) && reference.Source is not null && !entry.IsPinned && link[variable].Holder is null)
                (entry.Wanted, entry.IsPinned) = (reference.Name, true);
        }
    }

    private void NoteUses(Unit unit)
    {
        BoundFile? file = unit.File;
        foreach (ModuleSymbol reference in unit.Symbols)
        {
            if ((reference.Uses <= 0 && !_minifies) || link.VariableOf(reference) is not { } variable || EntryOf(variable) is not { } entry)
                continue;
            if (_minifies)
                entry.Add(reference.Uses, reference.LowestSlot);
            // A use that the source spelled this way found the variable there, and still will.
            else if ((reference.Name != entry.Wanted || reference.Has(SymbolFlags.Generated)) && file!.DeclaresInside(entry.Wanted))
                entry.IsShadowed = true;
        }
        foreach (ModuleSymbol used in _minifies ? CollectionsMarshal.AsSpan(unit.Uses) : [])
            EntryOf(used)?.Add(1, 0);
        foreach (ModuleSymbol used in CollectionsMarshal.AsSpan(unit.InnerUses))
        {
            if (file is null || EntryOf(used) is not { } entry)
                continue;
            if (_minifies)
                entry.Add(0, file.SlotCount);
            else if (file.DeclaresInside(entry.Wanted))
                entry.IsShadowed = true;
        }
    }

    private void Give(Entry entry)
    {
        Name name = entry.Wanted;
        if (!name.CanBeBinding || (entry.IsTag && char.IsAsciiLetterLower((char)name.Bytes[0])))
        {
            (name, entry.IsShadowed) = (link.Settings.Names.Intern($"_{(name.IsIdentifierName ? name.ToString() : "")}"), true);
        }
        // When minifying, the inner variables that keep their names are not checked one by one.
        if (entry.IsShadowed || (_minifies && !entry.Symbol.Has(SymbolFlags.Pinned) && PinnedInside().Contains(name)) || !_taken.Add(name))
        {
            Name stem = name;
            Span<byte> text = stem.Length < 200 ? stackalloc byte[stem.Length + 12] : new byte[stem.Length + 12];
            stem.Bytes.CopyTo(text);
            text[stem.Length] = (byte)'$';
            int suffix = _suffixes.GetValueOrDefault(stem);
            do
            {
                (++suffix).TryFormat(text[(stem.Length + 1)..], out int digits, default, System.Globalization.CultureInfo.InvariantCulture);
                name = link.Settings.Names.Intern(text[..(stem.Length + 1 + digits)]);
            } while (_suffixed.Contains(name) || _pinnedInside?.Contains(name) == true || !_taken.Add(name));
            _suffixes[stem] = suffix;
        }
        entry.Given = name;
    }

    private HashSet<Name> PinnedInside() =>
        _pinnedInside ??= [
            .. chunk.Units.Where(unit => unit is { IsLive: true, Summary.HasPinnedNames: true }).SelectMany(unit => unit.File!.PinnedNames),
        ];

    private void Minify(List<Unit> units)
    {
        List<Entry> wanting = _entries.Exists(static entry => entry.Given is not null)
            ? _entries.FindAll(static entry => entry.Given is null)
            : _entries;
        int[] slots = new FreeSlots().TakeByUse(wanting.Count, i => wanting[i].Uses, i => wanting[i].LowestSlot);
        int count = slots.Length == 0 ? 0 : slots.Max() + 1;
        foreach (Unit unit in units)
            count = Math.Max(count, unit.Summary.SlotCount);
        _taken.UnionWith(PinnedInside());
        chunk.SlotNames = ShortNames.Take(count, link.Settings.Names, _taken);
        for (int i = 0; i < slots.Length; i++)
            wanting[i].Given = chunk.SlotNames[slots[i]];
    }
}
