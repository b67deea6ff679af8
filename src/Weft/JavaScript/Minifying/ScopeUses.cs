using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>Lists a file's scopes, each with the variables from outside it that are used inside it.</summary>
internal sealed class ScopeUses : Rewriter
{
    /// <param name="Scope">Null for what stands around a batch of functions.</param>
    /// <param name="Parent">The index of the scope around it.</param>
    public record struct Entry(Scope? Scope, int Parent)
    {
        /// <summary>Where its list starts in <see cref="Free"/>.</summary>
        public int FirstFree { get; set; }
    }

    [ThreadStatic]
    private static ScopeUses? _idle;

    /// <summary>The mark of its first scope. Lower ones are of the walk that it is a batch of.</summary>
    private readonly int _firstMark;

    /// <summary>In a batch, the marks of the variables that other threads see too.</summary>
    private readonly Dictionary<Symbol, int>? _outerMarks;
    private int _current;

    private ScopeUses(int firstMark) => (_firstMark, _outerMarks) = (firstMark, firstMark > 0 ? [] : null);

    /// <summary>In the order of opening.</summary>
    public List<Entry> Scopes { get; } = [];

    /// <summary>Lists that are linked by their indexes. Each ends at 0.</summary>
    public List<(Symbol Symbol, int Next)> Free { get; } = [];

    /// <summary>The walks of the functions that were shared out, at any depth. Each comes after those of the scopes around it.</summary>
    public List<ScopeUses> Batches { get; } = [];
    public PrivateNameUses? PrivateNames { get; private set; }

    /// <summary>The result is the thread's own, and good until its <see cref="Clear"/>.</summary>
    public static ScopeUses Of(BoundFile file)
    {
        ScopeUses uses = (_idle ??= new ScopeUses(firstMark: 0)).Start(file.Scope);
        // For CommonJS the shared top level lies outside the first scope.
        foreach (ModuleSymbol symbol in file.Symbols)
            symbol.Mark = file.CommonJs is null ? 0 : -1;
        uses.VisitBody(file.Tree.Body);
        return uses;
    }

    public void Clear()
    {
        Scopes.Clear();
        Free.Clear();
        Batches.Clear();
        (PrivateNames, _current) = (null, 0);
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
                    (PrivateNames ??= new()).Count(((MemberExpr)node).Name);
                else if (node is CallExpr { Kind: NodeKind.Call, Callee: MemberExpr called } && called.Has(NodeFlags.Private))
                    (PrivateNames ??= new()).CountHarmless(called.Name);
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
                (PrivateNames ??= new()).Declare(key.Name, member);
        }
        base.VisitClass(value);
        _current = outer;
    }

    private ScopeUses Start(Scope? scope)
    {
        Clear();
        Free.Add(default);
        Scopes.Add(new Entry(scope, -1));
        return this;
    }

    private void Join(FunctionBatches batches)
    {
        int firstMark = _firstMark + Scopes.Count;
        foreach (ScopeUses batch in batches.Visit(() => new ScopeUses(firstMark).Start(null)))
        {
            for (int at = batch.Scopes[0].FirstFree; at != 0; at = batch.Free[at].Next)
                Use(batch.Free[at].Symbol);
            Batches.AddRange([batch, .. batch.Batches]);
            if (batch.PrivateNames is { } names)
                (PrivateNames ??= new()).Add(names);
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
        if (mark < _firstMark && _outerMarks is not null)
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
