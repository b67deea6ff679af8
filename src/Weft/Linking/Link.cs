using System.Collections.Concurrent;
using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Syntax;
using Weft.Text;
using Weft.Threading;

namespace Weft.Linking;

/// <summary>The state of one link, which its steps share.</summary>
internal sealed class Link
{
    private readonly RuntimeLibrary _runtime;
    private Workers? _workers;

    /// <summary>Printing reads it while the simulation of start-up may add to it.</summary>
    private readonly ConcurrentDictionary<Module, Unit> _lateUnits = [];

    public Link(
        ModuleGraph graph,
        IReadOnlyList<Module> entries,
        RuntimeLibrary runtime,
        DiagnosticLog log,
        bool splits,
        Workers? workers = null
    )
    {
        (Graph, _runtime, Log, Splits, _workers) = (graph, runtime, log, splits, workers);
        Exports = new ExportFinder(this);
        Interop = new Interop(this);
        Shaker = new Shaker(this);
        CreateUnits(graph.Modules);
        ConnectUnits();
        Entries = [.. entries.Select(entry => Importable(UnitOf(entry)))];
        Entries.ForEach(entry => entry.IsEntry = true);
    }

    public ModuleGraph Graph { get; }

    public CompileSettings Settings => Graph.Settings;

    public OutputFormat Format => Settings.Format;

    public DiagnosticLog Log { get; }

    public bool Splits { get; }

    public List<Unit> Units { get; } = [];

    public List<Unit> Entries { get; }

    public ExportFinder Exports { get; }

    public Interop Interop { get; }

    public Shaker Shaker { get; }

    /// <summary>The units of each strongly connected component, dependencies first.</summary>
    public List<Unit[]> Components { get; set; } = [];

    public List<Chunk> Chunks { get; set; } = [];

    /// <summary>Whether some module that runs on demand awaits or is in a cycle, so that running each once is not enough.</summary>
    public bool NeedsScheduler { get; set; }

    public List<ChunkLoad> ChunkLoads { get; } = [];

    /// <summary>The files that live code names by URL. They get their paths between linking and printing.</summary>
    public List<Resource> Resources { get; } = [];

    public bool HasStylesheets { get; private set; }

    public bool HasData { get; private set; }

    public bool HasExternals { get; private set; }

    /// <summary>Whether any import has <see cref="LinkFlags.Type"/>.</summary>
    public bool HasTypes { get; set; }

    public LinkResults Results { get; } = new();

    public ref SymbolLink this[ModuleSymbol symbol] => ref Results[symbol];

    public ref PartLink this[Part part] => ref Results[part];

    /// <inheritdoc cref="LinkResults.TargetOf"/>
    public ModuleSymbol TargetOf(ModuleSymbol symbol) => Results.TargetOf(symbol);

    public bool Is(ModuleSymbol? symbol, LinkFlags flags) => symbol is not null && this[symbol].Has(flags);

    /// <summary>Some variables, their rows and what they stand for. Each loop waits for memory once, and not once for each of them.</summary>
    public void FetchAll(ReadOnlySpan<ModuleSymbol> symbols)
    {
        foreach (ModuleSymbol symbol in symbols)
            Prefetch.From(symbol, 104);
        foreach (ModuleSymbol symbol in symbols)
            Prefetch.Line(Prefetch.AddressOf(ref this[symbol]));
        foreach (ModuleSymbol symbol in symbols)
            Prefetch.From(TargetOf(symbol), 104);
    }

    /// <summary>What printing a unit will read of the link.</summary>
    public void FetchNames(Unit unit)
    {
        Results.Fetch(unit.FirstRow);
        if (!FetchIfLarge(unit))
            return;
        foreach (ModuleSymbol symbol in unit.Symbols)
            Prefetch.Line(Prefetch.AddressOf(ref this[TargetOf(symbol)]));
        foreach (ModuleSymbol symbol in unit.Symbols)
            Prefetch.From(this[TargetOf(symbol)].OutputName ?? symbol.Name, 56);
    }

    /// <summary>The variables of a file that has too many for its footprint.</summary>
    public bool FetchIfLarge(Unit unit)
    {
        bool isLarge = unit.Summary.SymbolCount is > 12 and < 4096;
        if (!isLarge)
            return false;
        foreach (Part part in unit.File!.Parts)
            Prefetch.From(part, 3 * Prefetch.LineSize);
        FetchAll(unit.Symbols);
        return true;
    }

    /// <summary>For a later build, which has threads of its own.</summary>
    public void Resume(Workers workers) => _workers = workers;

    public Unit UnitOf(Module module) => Units[module.Index];

    public string Display(Unit unit) => Settings.Display(unit.Module!.Path);

    public Unit OwnerOf(ModuleSymbol symbol) => Units[this[symbol].Module];

    /// <summary>The variable that a reference is printed as or through, or null if it is printed as a literal.</summary>
    public ModuleSymbol? VariableOf(ModuleSymbol reference)
    {
        while (this[reference] is { Target: null, Constant: null } && reference.Source?.Parent is { } parent)
            reference = parent;
        return ConstantOf(reference) is null ? TargetOf(reference) : null;
    }

    /// <summary>The literal that a reference is printed as, if any.</summary>
    public Expr? ConstantOf(ModuleSymbol reference) => this[reference].Constant ?? this[TargetOf(reference)].Constant;

    /// <summary>What an import of a unit leads to.</summary>
    public Unit Importable(Unit unit)
    {
        if (unit.Kind != UnitKind.CommonJs)
            return unit;
        if (unit.Facade is null)
            (unit.Facade = Add(UnitKind.Facade, unit.Module)).CommonJs = unit;
        return unit.Facade;
    }

    /// <summary>Everything that a request may lead to.</summary>
    public IEnumerable<(string? Specifier, Unit Target)> TargetsOf(Unit unit, int request) =>
        unit.Targets[request] is { } target ? [(null, target)]
        : unit.Module!.Edges[request] is { IsNeeded: true, Matches: { } matches }
            ? matches.Select(match =>
                (
                    (string?)match.Specifier,
                    unit.File!.Requests[request].Kind == RequestKind.Require ? UnitOf(match.Target) : Importable(UnitOf(match.Target))
                )
            )
        : [];

    /// <summary>Runs a step that changes only the unit that it is given, on all threads.</summary>
    public void ForEachUnit(Action<Unit> step) => ForEachUnit(Units, step);

    public void ForEachUnit(List<Unit> units, Action<Unit> step) => ForRanges(units.Count, (start, end) =>
        {
            foreach (Unit unit in new UnitsAhead(units, start, end))
            {
                FetchIfLarge(unit);
                step(unit);
            }
        });

    private void ForRanges(int count, Action<int, int> step)
    {
        if (_workers is null)
            step(0, count);
        else
            _workers.ForRanges(count, step);
    }

    /// <summary>For a step that changes nothing outside its chunk. It is told whether other threads are free to help it.</summary>
    public void ForEachChunk(Action<int, bool> step)
    {
        if (_workers is not null && Chunks.Count >= 16 && Units.Count >= 512)
            _workers.ForEach(Chunks.Count, i => step(i, false));
        else
            for (int i = 0; i < Chunks.Count; i++)
                step(i, true);
    }

    public Unit Add(UnitKind kind, Module? module)
    {
        Units.Add(Create(Units.Count, kind, module, Reserve(kind == UnitKind.Facade ? null : module?.File)));
        return Units[^1];
    }

    private void CreateUnits(IReadOnlyList<Module> modules)
    {
        const int Distance = 4,
            FileSize = 448;
        var units = new Unit[modules.Count];
        var rows = new (int Symbol, int Part)[units.Length];
        for (int i = 0; i < rows.Length; i++)
            rows[i] = Results.Reserve(modules[i].Rows.Symbols, modules[i].Rows.Parts);
        ForRanges(units.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
            {
                if (i + (2 * Distance) < units.Length && modules[i + (2 * Distance)].File is { } later)
                    Prefetch.From(later, FileSize);
                if (i + Distance < units.Length)
                    modules[i + Distance].File?.Summary.Footprint.FetchOutline();
                units[i] = Create(i, KindOf(modules[i]), modules[i], rows[i]);
            }
        });
        Units.AddRange(units);
    }

    /// <summary>Importing CommonJS makes a facade, and units must be made in a fixed order, so those requests wait for one thread.</summary>
    private void ConnectUnits()
    {
        var needsFacades = new bool[Units.Count];
        Func<Module, Unit> unitOf = UnitOf;
        ForRanges(Units.Count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                needsFacades[i] = Connect(Units[i], unitOf);
        });
        for (int i = 0; i < needsFacades.Length; i++)
        {
            if (needsFacades[i])
                AddFacades(Units[i]);
        }
    }

    private (int Symbol, int Part) Reserve(BoundFile? file) =>
        file is null ? default : Results.Reserve(file.Symbols.Count, file.Parts.Length);

    private Unit Create(int index, UnitKind kind, Module? module, (int Symbol, int Part) rows)
    {
        if (module?.File is { } moved && moved.Summary.Footprint.IsStale(moved))
            moved.Summary.Footprint = new Footprint(moved);
        var unit = new Unit(index, kind, module) { FirstRow = rows.Symbol };
        if (module?.IsStylesheet == true)
            HasStylesheets = true;
        if (kind == UnitKind.Data)
            HasData = true;
        if (kind == UnitKind.External)
            HasExternals = true;
        if (unit.File is not { } file)
            return unit;
        Results.Enter(file, rows, index);
        unit.Parts.Capacity = file.Parts.Length;
        unit.Parts.AddRange(file.Parts);
        return unit;
    }

    public Part AddPart(Unit unit, Part part)
    {
        part.Row = Results.Reserve(0, 1).Part;
        this[part] = new PartLink { Module = unit.Index, Index = unit.Parts.Count };
        unit.Parts.Add(part);
        return part;
    }

    /// <summary>Makes a variable of a unit. A <c>*</c> in the name stands for the unit's file name.</summary>
    public ModuleSymbol NewSymbol(Unit unit, string name) =>
        NewSymbol(unit, Settings.Names.Intern(name.Contains('*', StringComparison.Ordinal) ? name.Replace("*", StemOf(unit)) : name));

    public ModuleSymbol NewSymbol(Unit unit, Name name)
    {
        ModuleSymbol symbol = ModuleSymbol.Generate(name);
        symbol.Row = Results.Reserve(1, 0).Symbol;
        this[symbol].Module = unit.Index;
        unit.Generated.Add(symbol);
        return symbol;
    }

    /// <summary>A name for a unit that can be part of an identifier.</summary>
    public static string StemOf(Unit unit)
    {
        ReadOnlySpan<char> path = unit.Module?.Path ?? "chunk",
            stem = Path.GetFileNameWithoutExtension(path);
        if (stem is "index" && Path.GetFileName(Path.GetDirectoryName(path)) is { IsEmpty: false } folder)
            stem = folder;
        Span<char> letters = stackalloc char[Math.Min(stem.Length, 40) + 1];
        int length = 0;
        if (stem.IsEmpty || char.IsAsciiDigit(stem[0]))
            letters[length++] = '_';
        foreach (char c in stem[..(letters.Length - 1)])
            letters[length++] = char.IsAsciiLetterOrDigit(c) ? c : '_';
        return new string(letters[..length]);
    }

    /// <summary>
    /// A reference for code that is made for a unit. <paramref name="isInner"/> says that it will stand inside the file's own scopes.
    /// </summary>
    public Expr Use(Unit user, ModuleSymbol symbol, bool isInner = false, int position = Node.Nowhere)
    {
        if (ConstantOf(symbol) is { } constant)
            return Make.Copy(constant, position);
        Keep(user, TargetOf(symbol), isInner);
        return new Identifier(position, TargetOf(symbol));
    }

    /// <summary>Keeps a variable in the output for a unit's sake, even if its value could be inlined.</summary>
    public void Keep(Unit user, ModuleSymbol variable, bool isInner = false)
    {
        user.IsLive = true;
        user.Uses.Add(variable);
        if (isInner)
            (user.InnerUses ??= []).Add(variable);
        this[variable].Flags |= LinkFlags.UsedOutside;
        Shaker.Keep(variable);
    }

    public CallExpr Call(Unit user, RuntimeHelper helper, params Expr[] arguments) => Make.Call(Use(user, Helper(helper)), arguments);

    public ModuleSymbol Helper(RuntimeHelper helper) =>
        LateUnit(_runtime.Load(helper.File)).File!.Exports[Settings.Names.Intern(helper.Name)];

    /// <summary>A global, for code that is made at a chunk's top level. The names used this way are reserved in every chunk.</summary>
    public static Identifier Global(Name name) => new(Node.Nowhere, new Symbol(name, SymbolKind.Global, null, Node.Nowhere));

    private Unit LateUnit(Module module)
    {
        if (_lateUnits.TryGetValue(module, out Unit? unit))
            return unit;
        _lateUnits[module] = unit = Add(module.IsExternal ? UnitKind.External : UnitKind.Runtime, module);
        if (Connect(unit, LateUnit))
            AddFacades(unit);
        new BindImports(this).Bind(unit);
        return unit;
    }

    /// <summary>Gives whether some request may lead to CommonJS.</summary>
    private static bool Connect(Unit unit, Func<Module, Unit> unitOf)
    {
        Edge[] edges = unit.Module!.Edges;
        unit.Targets = edges.Length == 0 ? [] : new Unit?[edges.Length];
        bool needsFacades = false;
        for (int i = 0; i < edges.Length; i++)
        {
            if (edges[i] is { IsNeeded: true, Target: { } target })
                unit.Targets[i] = unitOf(target);
            needsFacades |= unit.Targets[i]?.Kind == UnitKind.CommonJs || edges[i].Matches is not null;
            bool mayLeadToData = unit.Targets[i]?.Kind == UnitKind.Data || edges[i].Matches is not null;
            if (mayLeadToData && unit.File!.Requests[i] is { Kind: not RequestKind.Require, Specifier.Attributes: [] })
            {
                foreach (Unit data in unit.Module.TargetsOf(i).Select(unitOf))
                    data.ExportsKeys = data.Kind == UnitKind.Data;
            }
        }
        return needsFacades;
    }

    /// <summary>Facades are made now, so that no later step meets a new unit.</summary>
    private void AddFacades(Unit unit)
    {
        for (int i = 0; i < unit.Targets.Length; i++)
        {
            if (unit.Targets[i] is null)
                _ = TargetsOf(unit, i).Count();
            else if (!unit.Summary.LoadsOnDemand || unit.File!.Requests[i].Kind != RequestKind.Require)
                unit.Targets[i] = Importable(unit.Targets[i]!);
        }
    }

    /// <summary>A file that cannot be parsed may export anything, as an external may.</summary>
    private static UnitKind KindOf(Module module) =>
        module.File is null ? UnitKind.External
        : module.IsCommonJs ? UnitKind.CommonJs
        : module.Content.Role == ContentRole.Data ? UnitKind.Data
        : UnitKind.Esm;
}
