using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>
/// Numbers a file's inner variables, so that two share a number only if no scope sees both. Slot n later becomes the nth short name.
/// Small scopes go first and count up from 0 in order of declaration, so that like functions get like text, which compresses well.
/// Large scopes, and last the shared top level, give what is left to their most used variables first.
/// </summary>
internal sealed class AssignSlots : Rewriter
{
    private const int LargestSmallScope = 40;

    /// <summary>A scope, in the order of opening, with the variables from outside it that are used inside it.</summary>
    private record struct Entry(Scope Scope, int Parent)
    {
        public int Free { get; set; }
    }

    [ThreadStatic]
    private static List<Entry>? _idleScopes;

    [ThreadStatic]
    private static List<(Symbol, int)>? _idleFree;

    private readonly BoundFile _file;
    private readonly bool _keepsNames;
    private readonly List<Entry> _scopes = _idleScopes ??= [];

    /// <summary>The lists of <see cref="Entry.Free"/>, linked by their indexes. Each ends at 0.</summary>
    private readonly List<(Symbol Symbol, int Next)> _free = _idleFree ??= [];
    private readonly Dictionary<Symbol, int> _lowestSlots = [];
    private readonly Dictionary<Name, int> _privateUses = [];

    /// <summary>Of <see cref="_privateUses"/>, the declarations and calls, through which nobody can get at a function's name.</summary>
    private Dictionary<Name, int>? _harmlessUses;
    private HashSet<Name>? _privateFunctions;
    private int[] _takenIn = [];
    private int _current;

    private AssignSlots(BoundFile file, bool keepsNames) => (_file, _keepsNames) = (file, keepsNames);

    public static void Run(BoundFile file, bool keepsNames)
    {
        var pass = new AssignSlots(file, keepsNames);
        pass.Clear();
        pass._free.Add(default);
        pass._scopes.Add(new Entry(file.Scope, -1));
        // For CommonJS the shared top level lies outside the first scope.
        foreach (ModuleSymbol symbol in file.Symbols)
            symbol.Mark = file.CommonJs is null ? 0 : -1;
        pass.VisitBody(file.Tree.Body);
        pass.Assign(large: false);
        pass.Assign(large: true);
        pass.Clear();
        if (pass._privateUses.Count == 0 || file.Tree.Has(Features.DirectEval))
            return;
        HashSet<Name> kept = keepsNames ? pass.PrivateFunctionNames() : [];
        file.PrivateNames = pass
            ._privateUses.OrderByDescending(use => use.Value)
            .Select(use => use.Key)
            .Except(kept)
            .Zip(ShortNames.Take(pass._privateUses.Count, file.Names, kept))
            .Concat(kept.Select(name => (name, name)))
            .ToDictionary();
    }

    public override Expr Visit(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                Use(((Identifier)node).Symbol);
                break;
            case <= NodeKind.RegExp:
                break;
            case NodeKind.ImportedMember:
                Use(((ImportedMember)node).Symbol);
                Visit(((ImportedMember)node).Access);
                break;
            default:
                if (node.Has(NodeFlags.Private))
                    CountPrivate(((MemberExpr)node).Name);
                else if (
                    _keepsNames
                    && node is CallExpr { Kind: NodeKind.Call, Callee: MemberExpr called }
                    && called.Has(NodeFlags.Private)
                )
                    CollectionsMarshal.GetValueRefOrAddDefault(_harmlessUses ??= [], called.Name, out _)++;
                VisitChildren(node);
                break;
        }
        return node;
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is SwitchStmt choice)
            Visit(choice.Value);
        int outer = Open(
            node.Kind switch
            {
                NodeKind.Block => ((BlockStmt)node).Scope,
                NodeKind.For => ((ForStmt)node).Scope,
                NodeKind.ForEach => ((ForEachStmt)node).Scope,
                NodeKind.Switch => ((SwitchStmt)node).Scope,
                _ => null,
            }
        );
        if (node is SwitchStmt cases)
            VisitCases(cases);
        else
            VisitChildren(node);
        _current = outer;
        return node;
    }

    protected override void VisitDeclared(Identifier id) => Use(id.Symbol);

    protected override void VisitBlock(BlockStmt block) => Visit(block);

    protected override void VisitFunction(FunctionExpr function)
    {
        int outer = Open(function.Scope);
        base.VisitFunction(function);
        _current = outer;
    }

    protected override void VisitCatch(TryStmt node)
    {
        int outer = Open(node.Catch!.Scope);
        base.VisitCatch(node);
        _current = outer;
    }

    protected override void VisitClass(ClassExpr value)
    {
        int outer = Open(value.Scope);
        foreach (ClassMember member in value.Members)
        {
            if (member.Key is not PropertyName { Kind: NodeKind.PrivateName } key)
                continue;
            CountPrivate(key.Name);
            if (!_keepsNames)
                continue;
            // A decorator is told the name, and a class in a field can read its own.
            if (member.Decorators is [] && member.Value is not ClassExpr)
                CollectionsMarshal.GetValueRefOrAddDefault(_harmlessUses ??= [], key.Name, out _)++;
            if (member.Decorators is not [] || member.Value?.IsAnonymousFunction == true)
                (_privateFunctions ??= []).Add(key.Name);
        }
        base.VisitClass(value);
        _current = outer;
    }

    private void Clear()
    {
        _scopes.Clear();
        _free.Clear();
    }

    /// <summary>The private names that a program can read: <c>class A { #run() {} static n = new A().#run.name }</c>.</summary>
    private HashSet<Name> PrivateFunctionNames() =>
        [.. (_privateFunctions ?? []).Where(name => _privateUses[name] > (_harmlessUses?.GetValueOrDefault(name) ?? 0))];

    private void CountPrivate(Name name) => CollectionsMarshal.GetValueRefOrAddDefault(_privateUses, name, out _)++;

    private int Open(Scope? scope)
    {
        int outer = _current;
        if (scope is null || scope.Symbols.IsEmpty)
            return outer;
        _scopes.Add(new Entry(scope, outer));
        scope.Mark = _current = _scopes.Count - 1;
        foreach (Symbol symbol in scope.Symbols)
            symbol.Mark = _current;
        return outer;
    }

    /// <summary>
    /// A symbol's mark is the last scope opened before its latest use, so the open scopes up to that one already list it.
    /// </summary>
    private void Use(Symbol symbol)
    {
        if (symbol.Kind == SymbolKind.Global)
            return;
        Span<Entry> scopes = CollectionsMarshal.AsSpan(_scopes);
        for (int at = _current; at > symbol.Mark; at = scopes[at].Parent)
        {
            _free.Add((symbol, scopes[at].Free));
            scopes[at].Free = _free.Count - 1;
        }
        symbol.Mark = scopes.Length - 1;
    }

    private void Assign(bool large)
    {
        for (int index = 0; index < _scopes.Count; index++)
        {
            Entry entry = _scopes[index];
            Span<Symbol> symbols = entry.Scope.Symbols;
            if (symbols.Length > LargestSmallScope != large)
                continue;
            int stamp = index + 1;
            for (int at = entry.Free; at != 0; at = _free[at].Next)
            {
                Symbol outer = _free[at].Symbol;
                if (outer.Slot >= 0)
                    Take(outer.Slot, stamp);
            }
            int end = large ? AssignByUse(symbols, stamp) : AssignInOrder(symbols, stamp);
            _file.SlotCount = Math.Max(_file.SlotCount, end);
            for (int at = entry.Free; at != 0; at = _free[at].Next)
            {
                Symbol outer = _free[at].Symbol;
                if (outer.Slot >= 0)
                    continue;
                ref int lowest = ref outer is ModuleSymbol shared
                    ? ref shared.LowestSlot
                    : ref CollectionsMarshal.GetValueRefOrAddDefault(_lowestSlots, outer, out _);
                lowest = Math.Max(lowest, end);
            }
        }
    }

    private int AssignInOrder(Span<Symbol> symbols, int stamp)
    {
        int next = 0;
        foreach (Symbol symbol in symbols)
        {
            if (!NeedsSlot(symbol))
                continue;
            while (next < _takenIn.Length && _takenIn[next] == stamp)
                next++;
            symbol.Slot = next++;
        }
        return next;
    }

    private int AssignByUse(Span<Symbol> symbols, int stamp)
    {
        var slots = new FreeSlots();
        for (int slot = 0; slot < _takenIn.Length; slot++)
        {
            if (_takenIn[slot] == stamp)
                slots.Take(slot);
        }
        Symbol[] wanting = Array.FindAll(symbols.ToArray(), NeedsSlot);
        int[] given = slots.TakeByUse(wanting.Length, i => wanting[i].Uses, i => _lowestSlots.GetValueOrDefault(wanting[i]));
        for (int i = 0; i < wanting.Length; i++)
            wanting[i].Slot = given[i];
        return given.Length == 0 ? 0 : given.Max() + 1;
    }

    private bool NeedsSlot(Symbol symbol)
    {
        if (symbol is ModuleSymbol || symbol.Has(SymbolFlags.Pinned))
            return false;
        if (!_keepsNames || !symbol.Has(SymbolFlags.NamesFunction))
            return symbol.Uses > 0 || symbol.Kind != SymbolKind.OwnName || _keepsNames;
        _file.PinnedNames.Add(symbol.Name);
        return false;
    }

    private void Take(int slot, int stamp)
    {
        if (slot >= _takenIn.Length)
            Array.Resize(ref _takenIn, (slot * 2) + 8);
        _takenIn[slot] = stamp;
    }
}
