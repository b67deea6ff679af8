using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Turns <c>for await</c> into the plain loop that <c>__forAwait</c> in Output/Runtime/async.js shows.</summary>
internal sealed class LowerForAwait(LoweredFile file) : TargetPass(file)
{
    public override Stmt Visit(Stmt node)
    {
        if (
            node is not (LabeledStmt or ForEachStmt)
            || Unlabeled(node, out Func<Stmt, Stmt> relabel) is not ForEachStmt { LoopKind: LoopKind.AwaitOf } loop
        )
            return base.Visit(node);
        VisitChildren(loop);
        Symbol state = Temporary("loop");
        Expr Value() => Make.Member(Make.Reference(state), Names.Value);
        Expr Step(string method, Expr awaited) => File.CallMethod(state, method, new UnaryExpr(loop.Position, Operator.Await, awaited));

        var plain = new ForStmt(
            loop.Position,
            null,
            Step("take", File.CallMethod(state, "next")),
            null,
            Statements.Block(Statements.Bind(loop.Head, Value()), loop.Body)
        );
        Expr close = Make.Binary(File.CallMethod(state, "close"), Operator.And, Step("check", Value()));
        TryStmt attempt = Statements.TryFor(state, [relabel(plain)], File, FunctionScope);
        attempt.Finally = Statements.Block(
            new TryStmt(Node.Nowhere, Statements.Block(Make.Statement(close)))
            {
                Finally = Statements.Block(Make.Statement(File.CallMethod(state, "end"))),
            }
        );
        BlockStmt whole = Statements.Block(
            Make.Statement(Store(state, File.Call(RuntimeHelper.ForAwait, loop.Source.Start, loop.Source))),
            attempt
        );
        whole.Scope = loop.Scope;
        return whole;
    }
}
