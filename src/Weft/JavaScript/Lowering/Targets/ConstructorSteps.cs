using Weft.Syntax;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>Makes a constructor set up its fields: first of all, or in a class that extends another as soon as <c>super()</c> returns.</summary>
/// <param name="value">The class.</param>
/// <param name="members">Its members, to which a constructor may be added.</param>
/// <param name="file">Its file.</param>
/// <param name="asMethod">Makes a method of steps, which returns <c>this</c>, and gives what reads that method.</param>
internal sealed class ConstructorSteps(ClassExpr value, List<ClassMember> members, LoweredFile file, Func<List<Stmt>, Func<Expr>> asMethod)
    : Rewriter
{
    private readonly List<CallExpr> _superCalls = [];
    private Func<Expr>? _method;
    private bool _seesConstructor;

    public void Insert(List<Stmt> steps)
    {
        var constructor = (FunctionExpr)
            (members.Find(static member => member.PropertyKind == PropertyKind.Constructor) ?? AddConstructor()).Value!;
        constructor.Traits |= FunctionFlags.UsesThis;
        steps.ForEach(step => Visit(step));
        bool fits = !_seesConstructor && !IsShadowed(steps, constructor);
        if (value.Heritage is null)
        {
            // A default may read a field: constructor(a = this.b) {}
            Stmt[] binding = constructor.Parameters.TrueForAll(Parameters.IsHarmless) ? [] : [Parameters.MoveIntoBody(constructor, file)];
            List<Stmt> first = fits ? steps : [Make.Statement(Make.Call(Make.Member(asMethod(steps)(), Names.Call), Make.This()))];
            constructor.Body = LoweredFile.Prepend(constructor.Body, [.. first, .. binding]);
            return;
        }
        base.VisitFunction(constructor);
        if (fits && _superCalls is [var only] && InsertAfter(only, constructor, steps))
            return;
        _method = asMethod(steps);
        base.VisitFunction(constructor);
    }

    public override Expr Visit(Expr node)
    {
        VisitChildren(node);
        _seesConstructor |= node.Kind == NodeKind.NewTarget || (node as Identifier)?.Name == Names.Eval;
        if (node is not CallExpr { Callee.Kind: NodeKind.Super } call)
            return node;
        _superCalls.Add(call);
        return _method is null ? call : Make.Call(Make.Member(_method(), Names.Call), call);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (function.Is(FunctionFlags.Arrow))
            base.VisitFunction(function);
    }

    /// <summary><c>a = x; constructor(x) {}</c></summary>
    private static bool IsShadowed(List<Stmt> steps, FunctionExpr constructor)
    {
        if (constructor.Scope is not { Symbols.IsEmpty: false } scope)
            return false;
        HashSet<Name> own = [.. scope.Symbols.ToArray().Select(symbol => symbol.Name)];
        return Surroundings.Of(steps.Select(step => ((ExpressionStmt)step).Value)).Variables.Exists(id => own.Contains(id.Name));
    }

    /// <summary>The minifier may have joined the call to what follows it: <c>super(), this.a = 1</c>.</summary>
    private static bool InsertAfter(CallExpr call, FunctionExpr constructor, List<Stmt> steps)
    {
        Stmt[] body = constructor.Body;
        for (int i = 0; i < body.Length; i++)
        {
            List<Expr> operands = [];
            Expr? rest = (body[i] as ExpressionStmt)?.Value;
            for (; rest is BinaryExpr { Operator: Operator.Comma } both; rest = both.Left)
                operands.Insert(0, both.Right);
            if (rest != call)
                continue;
            Stmt[] after = operands.Count == 0 ? [] : [Make.Statement(operands.Aggregate(Make.Sequence))];
            constructor.Body = [.. body[..i], new ExpressionStmt(body[i].Position, call), .. steps, .. after, .. body[(i + 1)..]];
            return true;
        }
        return false;
    }

    private ClassMember AddConstructor()
    {
        Expr all = new SpreadExpr(Node.Nowhere, Make.Reference(file.Bound.Global(Names.Arguments)));
        Stmt[] body = value.Heritage is null ? [] : [Make.Statement(Make.Call(new KeywordExpr(NodeKind.Super, Node.Nowhere), all))];
        members.Insert(0, new ClassMember(Node.Nowhere, PropertyKind.Constructor, Make.Key(Names.Constructor), ClassParts.Method(body)));
        return members[0];
    }
}
