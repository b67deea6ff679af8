using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>Lists the scopes of a file, or of a batch of its functions, each with the variables from outside it that are used inside it.</summary>
internal sealed class ScopeUses : Rewriter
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

    /// <summary>Walks a file, and gives its small scopes their slots.</summary>
    public static SlotNotes Walk(BoundFile file, bool keepsNames)
    {
        ScopeUses uses = Start(file.Scope, firstMark: 0, keepsNames);
        // For CommonJS the shared top level lies outside the first scope.
        foreach (ModuleSymbol symbol in file.Symbols)
            symbol.Mark = file.CommonJs is null ? 0 : -1;
        uses.VisitBody(file.Tree.Body);
        return uses.Finish();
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
                    Notes.PrivateNames.Count(((MemberExpr)node).Name);
                else if (node is CallExpr { Kind: NodeKind.Call, Callee: MemberExpr called } && called.Has(NodeFlags.Private))
                    Notes.PrivateNames.CountHarmless(called.Name);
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

    public override Stmt[] VisitBody(Stmt[] body)
    {
        FunctionBatches? batches = FunctionBatches.Of(body);
        foreach (Stmt statement in body)
        {
            if (batches is null || !FunctionBatches.Takes(statement))
                Visit(statement);
        }
        if (batches is not null)
            Join(batches);
        return body;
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
            if (member.Key is PropertyName { Kind: NodeKind.PrivateName } key)
                Notes.PrivateNames.Declare(key.Name, member);
        }
        base.VisitClass(value);
        _current = outer;
    }

    private static ScopeUses Start(Scope? scope, int firstMark, bool keepsNames)
    {
        ScopeUses uses = _idle is { Count: > 0 } idle ? idle.Pop() : new ScopeUses();
        (uses._firstMark, uses._current, uses._keepsNames, uses.Notes) = (firstMark, 0, keepsNames, new SlotNotes());
        uses.Free.Add(default);
        uses.Scopes.Add(new Entry(scope, -1));
        return uses;
    }

    private SlotNotes Finish()
    {
        SlotNotes notes = Notes;
        AssignSlots.InSmallScopes(this, _keepsNames);
        Scopes.Clear();
        Free.Clear();
        _outerMarks.Clear();
        Notes = null!;
        (_idle ??= []).Push(this);
        return notes;
    }

    private void Join(FunctionBatches batches)
    {
        for (int at = _current; at >= 0; at = Scopes[at].Parent)
            Scopes[at] = Scopes[at] with { HoldsBatches = true };
        int firstMark = _firstMark + Scopes.Count;
        foreach (SlotNotes batch in batches.Visit(() => Start(null, firstMark, _keepsNames), static walk => walk.Finish()))
        {
            foreach (Symbol outer in batch.Outer)
                Use(outer);
            Notes.Add(batch);
        }
    }

    private int Open(Scope? scope)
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
    private void Use(Symbol symbol)
    {
        if (symbol.Kind == SymbolKind.Global)
            return;
        ref int mark = ref symbol.Mark;
        if (mark < _firstMark && _firstMark > 0)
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
