using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>Lowers <c>?.</c>, <c>??</c>, <c>**</c> and their assignments.</summary>
internal sealed class LowerOperators(LoweredFile file) : TargetPass(file)
{
    private const NodeFlags Chained = NodeFlags.Optional | NodeFlags.InChain;

    public static bool Lacks(Operator op, LoweredFile file) =>
        op switch
        {
            Operator.Coalesce => file.Lacks(Feature.Coalescing),
            Operator.Power or Operator.PowerAssign => file.Lacks(Feature.Exponent),
            Operator.CoalesceAssign or Operator.OrAssign or Operator.AndAssign => file.Lacks(Feature.LogicalAssignment),
            _ => false,
        };

    protected override Expr Lower(Expr node)
    {
        if (IsLoweredChain(node))
            return LowerChain(node, Make.Undefined(), static whole => whole);
        switch (node)
        {
            case UnaryExpr { Operator: Operator.Delete } deletion when IsLoweredChain(deletion.Operand):
                return LowerChain(deletion.Operand, Make.Boolean(true), whole => new UnaryExpr(deletion.Position, Operator.Delete, whole));
            // (a?.b)() still calls b on a.
            case CallExpr { Kind: NodeKind.Call, Callee: MemberExpr or IndexExpr } call when !IsChain(call) && IsLoweredChain(call.Callee):
                (Expr method, Expr? receiver) = LowerCallee(call.Callee);
                Rewrite(call.Arguments);
                call.PassReceiver(method, receiver!);
                return call;
            case TemplateExpr { Tag: MemberExpr or IndexExpr } template when IsLoweredChain(template.Tag):
                (Expr tag, Expr? owner) = LowerCallee(template.Tag);
                Rewrite(template.Values);
                template.Tag = Make.Call(Make.Member(tag, File.Intern("bind")), owner!);
                return template;
        }
        VisitChildren(node);
        return node switch
        {
            BinaryExpr binary when Lacks(binary.Operator, File) => Combine(binary.Left, binary.Operator, binary.Right, binary.Position),
            AssignExpr assign when Lacks(assign.Operator, File) => LowerAssignment(assign),
            _ => node,
        };
    }

    private Expr Combine(Expr left, Operator op, Expr right, int position)
    {
        if (!Lacks(op, File))
            return new BinaryExpr(position, op, left, right);
        if (op == Operator.Power)
        {
            if (left is not NumberLiteral || right is not NumberLiteral)
                return File.Call(RuntimeHelper.Power, position, left, right);
            return Constants.Fold(op, left, right) ?? Make.Pure(File.Call(RuntimeHelper.Power, position, left, right));
        }
        (Expr first, Func<Expr> again) = Reuse(left, atOnce: true);
        return new ConditionalExpr(position, Make.Binary(first, Operator.LooseNotEqual, Make.Null()), again(), right);
    }

    /// <summary><c>a.b ||= c</c> is <c>a.b || (a.b = c)</c>, with <c>a</c> evaluated once.</summary>
    private Expr LowerAssignment(AssignExpr assign)
    {
        (Expr read, Expr written) = SplitTarget(assign.Target);
        Operator op = assign.Operator - Operator.CoalesceAssign + Operator.Coalesce;
        if (op != Operator.Power)
            return Combine(read, op, new AssignExpr(assign.Position, Operator.Assign, written, assign.Value), assign.Position);
        // Here the target comes first, so it is the one that stores.
        if (read is Identifier)
            (read, written) = (written, read);
        return new AssignExpr(assign.Position, Operator.Assign, read, Combine(written, op, assign.Value, assign.Position));
    }

    /// <summary>Gives the target as it is first evaluated, and as it is named again.</summary>
    private (Expr First, Expr Again) SplitTarget(Expr target)
    {
        if (target is Identifier id)
            return (Make.Reference(id.Symbol, id.Position), id);
        // Sloppy code may assign to a call, which throws once the call has run.
        if (target is CallExpr)
            return (target, Make.Member(Make.Undefined(), Names.Value));
        Expr owner = target.FirstChild!;
        (Expr first, Func<Expr> again) = owner.Kind == NodeKind.Super ? (owner, () => Make.Copy(owner, owner.Position)) : Reuse(owner);
        if (target is MemberExpr member)
        {
            member.Target = first;
            return (member, new MemberExpr(member.Position, again(), member.Name) { Flags = member.Flags & NodeFlags.Private });
        }
        var index = (IndexExpr)target;
        (Expr key, Func<Expr> sameKey) = Reuse(index.Index);
        (index.Target, index.Index) = (first, key);
        return (index, new IndexExpr(index.Position, again(), sameKey()));
    }

    /// <summary>An earlier pass may have replaced the link that had the <c>?.</c>, as in <c>require?.("a").b</c>.</summary>
    private static bool IsChain(Expr? node)
    {
        while (node is not null && (node.Flags & Chained) == NodeFlags.InChain)
            node = node.FirstChild;
        return node?.Has(NodeFlags.Optional) == true;
    }

    private bool IsLoweredChain(Expr node)
    {
        if (!IsChain(node))
            return false;
        if (File.Lacks(Feature.OptionalChains))
            return true;
        for (Expr? link = node; link is not null && File.LowersPrivateNames; link = link.Has(Chained) ? link.FirstChild : null)
        {
            if (link.Has(NodeFlags.Private))
                return true;
        }
        return false;
    }

    /// <summary>
    /// Lowers the last <c>?.</c> of a chain, and with it those before. <paramref name="finish"/> gets the part that is not skipped, with its
    /// children visited.
    /// </summary>
    private Expr LowerChain(Expr chain, Expr skipped, Func<Expr, Expr> finish)
    {
        Expr link = chain;
        for (; !link.Has(NodeFlags.Optional); link = link.FirstChild!)
            link.Flags &= ~Chained;
        link.Flags &= ~Chained;
        Expr start = link.FirstChild!;
        // It is always there, and its properties are only recognised in their plain form.
        if (start.Kind == NodeKind.ImportMeta)
            return finish(Lower(chain));

        (start, Expr? receiver) = link is CallExpr ? LowerCallee(start) : (Visit(start), null);
        bool isEval = link is CallExpr && (start as Identifier)?.Name == Names.Eval;
        (Expr first, Func<Expr> again) = Reuse(isEval ? Make.Sequence(Make.Number(0), start) : start, atOnce: link is not IndexExpr);
        if (link is CallExpr call && receiver is not null)
            call.PassReceiver(again(), receiver);
        else
            SetFirstChild(link, again());
        VisitChildren(chain);
        return new ConditionalExpr(Node.Nowhere, Make.Binary(first, Operator.LooseEqual, Make.Null()), skipped, finish(chain));
    }

    /// <summary>Gives what is called, and if it is a method what reads the object that it is called on.</summary>
    private (Expr Callee, Expr? Receiver) LowerCallee(Expr callee)
    {
        if (callee is not (MemberExpr or IndexExpr))
            return (Visit(callee), null);
        Expr? receiver = null;
        Expr HoldOwner(Expr access)
        {
            Expr owner = access.FirstChild!;
            (Expr first, Func<Expr> again) = owner.Kind == NodeKind.Super ? (owner, () => Make.This()) : Reuse(owner);
            SetFirstChild(access, first);
            receiver = again();
            return access;
        }
        // A chain that stays is lowered here all the same, since storing its owner would cut it in two.
        if (IsChain(callee))
            return (LowerChain(callee, Make.Undefined(), HoldOwner), receiver);
        VisitChildren(callee);
        return (HoldOwner(callee), receiver);
    }

    private static void SetFirstChild(Expr link, Expr child)
    {
        if (link is MemberExpr member)
            member.Target = child;
        else if (link is IndexExpr index)
            index.Target = child;
        else
            ((CallExpr)link).Callee = child;
    }
}
