using Weft.Binding;
using Weft.Syntax;

namespace Weft.Hosting.Compiling;

/// <summary>
/// Jint resumes from <c>await</c> and <c>yield</c> by running the expression again, and in a few places repeats what came before:
/// <c>next().use(await a)</c> would call <c>next</c> twice, and <c>sum += await a</c> would read <c>sum</c> late. It does resume
/// rightly in a comma expression, so such values are put in variables first: <c>(t = next(), t.use(await a))</c>.
/// </summary>
internal sealed class SuspensionGuard(BoundFile file) : RewriterWithTemporaries(file)
{
    /// <summary>How many awaits and yields the current function has had so far.</summary>
    private int _suspensions;

    public void Run()
    {
        if (File.Source.Span.IndexOf("await"u8) >= 0 || File.Source.Span.IndexOf("yield"u8) >= 0)
            VisitFile();
    }

    public override Expr Visit(Expr node)
    {
        if (IsChainLink(node) && HasSuspendingCall(node))
            return Visit(WithoutFirstShortCut(node));
        switch (node)
        {
            case CallExpr call:
                Rewrite(ref call.Callee);
                return Suspends(() => Rewrite(call.Arguments)) ? GuardCall(call) : call;
            case AssignExpr assign:
                bool targetSuspends = Suspends(() => RewritePattern(ref assign.Target, declares: false)),
                    valueSuspends = Suspends(() => Rewrite(ref assign.Value));
                if (targetSuspends && assign.Target is ObjectExpr or ArrayExpr)
                    return Make.Sequence(Save(ref assign.Value), assign);
                return valueSuspends && assign.Operator > Operator.AndAssign ? GuardCompound(assign) : assign;
            default:
                if (node is YieldExpr or UnaryExpr { Operator: Operator.Await })
                    _suspensions++;
                return base.Visit(node);
        }
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is not VariablesStmt variables)
            return base.Visit(node);
        List<Declarator> guarded = [];
        foreach (Declarator declarator in variables.Declarators)
        {
            (Expr target, Expr? value) = declarator;
            RewriteOptional(ref value);
            // An empty pattern declares nothing, so nothing more is exported.
            if (target is not Identifier && Suspends(() => RewritePattern(ref target, declares: true)) && value is not null)
            {
                guarded.Add(new Declarator(Make.Object(), Make.Sequence(Save(ref value), Make.Number(0))));
            }
            guarded.Add(new Declarator(target, value));
        }
        variables.Declarators = [.. guarded];
        return variables;
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        List<Stmt> guarded = new(body.Length);
        foreach (Stmt statement in body)
        {
            int before = _suspensions;
            Stmt visited = Visit(statement);
            if (_suspensions > before && visited is ClassStmt { Class: var declared })
            {
                if (declared.Heritage is not null)
                    guarded.Add(Make.Statement(Save(ref declared.Heritage!)));
                guarded.AddRange(
                    declared.Members.Where(member => member.Has(NodeFlags.Computed)).Select(member => Make.Statement(Save(ref member.Key!)))
                );
            }
            guarded.Add(visited);
        }
        return [.. guarded];
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        int suspensions = _suspensions;
        base.VisitFunction(function);
        _suspensions = suspensions;
    }

    /// <summary>A global is left alone, since a call of <c>eval</c> must keep that name.</summary>
    private static bool StaysTheSame(Expr value) =>
        value.IsConstant
        || value.Kind is NodeKind.This or NodeKind.Super
        || value is Identifier { IsBound: true, Symbol: { Kind: SymbolKind.Global } or { IsStable: true, Kind: not SymbolKind.Import } };

    private static bool IsChainLink(Expr node) => node.Has(NodeFlags.Optional | NodeFlags.InChain);

    private static bool HasSuspendingCall(Expr chain)
    {
        var finder = new SuspensionFinder();
        for (; IsChainLink(chain); chain = chain.FirstChild!)
        {
            foreach (Expr argument in chain is CallExpr call ? call.Arguments : [])
                finder.Visit(argument);
        }
        return finder.HasFound;
    }

    /// <summary>An optional chain cannot be split, so <c>f()?.g(…)</c> becomes <c>(t = f(), t == null ? void 0 : t.g(…))</c>.</summary>
    private Expr WithoutFirstShortCut(Expr chain)
    {
        List<Expr> links = [];
        for (Expr link = chain; IsChainLink(link); link = link.FirstChild!)
            links.Add(link);
        links.Reverse();
        Expr first = links[0];
        Expr? saved = first switch
        {
            MemberExpr member => Save(ref member.Target),
            IndexExpr index => Save(ref index.Target),
            _ => first.FirstChild is MemberExpr or IndexExpr ? SaveParts(first.FirstChild) : Save(ref ((CallExpr)first).Callee),
        };
        first.Flags &= ~NodeFlags.Optional;
        foreach (Expr link in links.TakeWhile(link => !link.Has(NodeFlags.Optional)))
            link.Flags &= ~NodeFlags.InChain;
        Expr isMissing = Make.Binary(first.FirstChild!, Operator.LooseEqual, Make.Null());
        return Make.Sequence(saved, new ConditionalExpr(Node.Nowhere, isMissing, Make.Undefined(), chain));
    }

    private bool Suspends(Action visit)
    {
        int before = _suspensions;
        visit();
        return _suspensions > before;
    }

    private Expr GuardCall(CallExpr call)
    {
        if (IsChainLink(call.Callee) || StaysTheSame(call.Callee))
            return call;
        return Make.Sequence(
            call.Kind == NodeKind.Call && call.Callee is MemberExpr or IndexExpr ? SaveParts(call.Callee) : Save(ref call.Callee),
            call
        );
    }

    private Expr GuardCompound(AssignExpr assign)
    {
        Expr? saved = SaveParts(assign.Target);
        Operator operation = (Operator)(assign.Operator - Operator.CoalesceAssign + (int)Operator.Coalesce);
        return Make.Sequence(
            saved,
            new AssignExpr(
                assign.Position,
                Operator.Assign,
                assign.Target,
                new BinaryExpr(assign.Position, operation, assign.Target, assign.Value)
            )
        );
    }

    private Expr? SaveParts(Expr access)
    {
        if (access is MemberExpr member)
            return StaysTheSame(member.Target) ? null : Save(ref member.Target);
        if (access is not IndexExpr index)
            return null;
        Expr? owner = StaysTheSame(index.Target) ? null : Save(ref index.Target);
        return StaysTheSame(index.Index) ? owner : Make.Sequence(owner, Save(ref index.Index));
    }

    private sealed class SuspensionFinder : Rewriter
    {
        public bool HasFound { get; private set; }

        public override Expr Visit(Expr node)
        {
            HasFound |= node is YieldExpr or UnaryExpr { Operator: Operator.Await };
            return HasFound || node is FunctionExpr ? node : base.Visit(node);
        }
    }
}
