using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>A pass that lowers to a target. It declares the temporaries that the pass asks for, once for each call of a function.</summary>
internal abstract class TargetPass(LoweredFile file) : Rewriter
{
    private Scope _function = file.Bound.Scope;
    private List<Symbol>? _temporaries;

    /// <summary>Whether no statement is near enough to declare in: in a parameter, or in a field's value.</summary>
    private bool _isApart;

    protected LoweredFile File => file;

    protected Scope FunctionScope => _function;

    public void Run() => file.Bound.Tree.Body = WithTemporaries(_function, () => LowerWholeBody(file.Bound.Tree.Body, null));

    public sealed override Expr Visit(Expr node)
    {
        if (node.Kind is NodeKind.Identifier or <= NodeKind.Number)
            return node;
        return _isApart ? LowerApart(node) : Lower(node);
    }

    /// <summary>It must visit the node's children.</summary>
    protected virtual Expr Lower(Expr node)
    {
        VisitChildren(node);
        return node;
    }

    /// <summary>The body of a function, or with none the file's.</summary>
    protected virtual Stmt[] LowerWholeBody(Stmt[] body, FunctionExpr? function) => VisitBody(body);

    protected override void VisitFunction(FunctionExpr function)
    {
        (bool wasApart, _isApart) = (_isApart, true);
        foreach (ref Expr parameter in function.Parameters)
            RewritePattern(ref parameter, declares: true);
        _isApart = wasApart;
        (Scope outerScope, List<Symbol>? outer) = (_function, _temporaries);
        (_function, _temporaries, _isApart) = (function.Scope ??= new Scope(null), null, false);
        function.Body = DeclareTemporaries(LowerWholeBody(function.Body, function));
        (_function, _temporaries, _isApart) = (outerScope, outer, wasApart);
    }

    protected override void VisitInitializer(ClassMember field)
    {
        (bool wasApart, _isApart) = (_isApart, true);
        base.VisitInitializer(field);
        _isApart = wasApart;
    }

    /// <summary>Gives the statements, after the declaration of the temporaries that making them took.</summary>
    protected Stmt[] WithTemporaries(Scope scope, Func<Stmt[]> make)
    {
        (Scope outerScope, List<Symbol>? outer, bool wasApart) = (_function, _temporaries, _isApart);
        (_function, _temporaries, _isApart) = (scope, null, false);
        Stmt[] body = DeclareTemporaries(make());
        (_function, _temporaries, _isApart) = (outerScope, outer, wasApart);
        return body;
    }

    public Symbol Temporary(string stem = "ref")
    {
        Symbol symbol = file.Bound.Declare(_function, stem, SymbolKind.Var);
        (_temporaries ??= []).Add(symbol);
        return symbol;
    }

    /// <summary>
    /// Gives what evaluates a value, and what reads it again. With <paramref name="atOnce"/>, no code runs between the two, so that any
    /// variable still holds it.
    /// </summary>
    protected (Expr First, Func<Expr> Again) Reuse(Expr value, bool atOnce = false)
    {
        if (value.Kind == NodeKind.This || (value.IsConstant && value.Kind != NodeKind.BigInt))
            return (value, () => Make.Copy(value, value.Position));
        if (value is Identifier { Symbol: var variable } && IsRepeatable(variable, atOnce))
            return (value, () => Make.Reference(variable, value.Position));
        Symbol temporary = Temporary();
        return (Store(temporary, value), () => Make.Reference(temporary));
    }

    /// <summary>A temporary must not give its name to a function.</summary>
    public static Expr Store(Symbol temporary, Expr value) =>
        Make.Assign(Make.Reference(temporary), value.IsAnonymousFunction ? Make.Sequence(Make.Number(0), value) : value);

    /// <summary>The labels of a loop must stay on it when it moves into other statements, for <c>continue</c> to find them.</summary>
    protected static Stmt Unlabeled(Stmt node, out Func<Stmt, Stmt> relabel)
    {
        LabeledStmt? last = node as LabeledStmt;
        while (last?.Body is LabeledStmt inner)
            last = inner;
        relabel = loop =>
        {
            last?.Body = loop;
            return last is null ? loop : node;
        };
        return last?.Body ?? node;
    }

    /// <summary>A global may be a getter. A call of <c>require</c> must stay one, to be followed.</summary>
    private static bool IsRepeatable(Symbol variable, bool atOnce) =>
        variable.Kind == SymbolKind.Global ? variable.Name == Names.Require
        : atOnce ? !variable.Has(SymbolFlags.Pinned)
        : variable.IsStable;

    private Expr LowerApart(Expr node)
    {
        (Scope outerScope, List<Symbol>? outer) = (_function, _temporaries);
        (_function, _temporaries, _isApart) = (new Scope(null), null, false);
        node = Lower(node);
        if (_temporaries is not null)
            node = LoweredFile.Enclosed(_function, DeclareTemporaries([Make.Return(node)]));
        (_function, _temporaries, _isApart) = (outerScope, outer, true);
        return node;
    }

    private Stmt[] DeclareTemporaries(Stmt[] body) =>
        _temporaries is null
            ? body
            : LoweredFile.Prepend(
                body,
                new VariablesStmt(
                    Node.Nowhere,
                    VariableKind.Var,
                    [.. _temporaries.Select(each => new Declarator(Make.Declared(each), null))]
                )
            );
}
