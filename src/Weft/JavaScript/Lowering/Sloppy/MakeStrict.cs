using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Rewrites sloppy code so that it means the same in strict output. docs/semantics.md lists what cannot be kept.</summary>
internal sealed class MakeStrict(BoundFile file) : Rewriter
{
    /// <summary>The function that <c>this</c> and <c>arguments</c> belong to, with what has been seen of it.</summary>
    private sealed class Owner(FunctionExpr function, bool isMethod)
    {
        public FunctionExpr Function => function;

        /// <summary>Whether it is stored as a property, and so is called on an object.</summary>
        public bool IsMethod => isMethod;

        public bool ReadsArguments { get; set; }

        public bool WritesArguments { get; set; }
    }

    private readonly LockedObjects _locked = LockedObjects.In(file);
    private Owner? _owner;
    private Expr? _method;
    private bool _isSloppy = !file.Tree.IsStrict;

    public void Run()
    {
        foreach (Symbol variable in (file.HoistedFunctions?.Values.Distinct() ?? []).OrderBy(symbol => symbol.Position))
            file.Rename(variable);
        file.Tree.Body = VisitBody(file.Tree.Body);
    }

    private void WarnOfEval(Identifier eval)
    {
        if (Suppressions.Covers(file.Source, eval.Position, Catalogue.DirectEval.Code))
            return;
        file.Report(
            Catalogue.DirectEval,
            eval.Position,
            eval.Position + eval.Name.Length,
            "In an ES module the code of this eval is strict, so it cannot declare variables around it",
            "Use another --format, such as cjs or iife, or write (0, eval)(…) if it needs no variable of this file."
        );
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        base.VisitBody(body);
        if (file.HoistedFunctions is not { } hoisted || !Array.Exists(body, statement => statement is FunctionStmt))
            return body;
        List<Stmt> lowered = [];
        foreach (Stmt statement in body)
        {
            // Strict code allows one function of a name in a block, and in sloppy code the last one wins.
            if (statement is not FunctionStmt { Function: var function })
            {
                lowered.Add(statement);
            }
            else if (
                function.Id!.Symbol.Kind != SymbolKind.LexicalFunction
                || Array.FindLast(body, other => (other as FunctionStmt)?.Function.Id!.Symbol == function.Id.Symbol) == statement
            )
            {
                lowered.Add(statement);
            }

            if (statement is FunctionStmt copied && hoisted.TryGetValue(copied, out Symbol? variable))
                lowered.Add(Make.Var(variable, Make.Reference(copied.Function.Id!.Symbol)));
        }
        return [.. lowered];
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is WithStmt)
        {
            file.Report(
                Catalogue.SloppyModeOnly,
                node.Position,
                node.Position + "with".Length,
                "A with statement cannot run in an ES module, which is always strict",
                "Use another --format, such as cjs or iife, or leave this package out with --external."
            );
        }
        VisitChildren(node);
        return node switch
        {
            LabeledStmt { Label.IsRestricted: true } labeled => new LabeledStmt(node.Position, Unreserved(labeled.Label), labeled.Body),
            JumpStmt { Label.IsRestricted: true } jump => new JumpStmt(node.Kind, node.Position, Unreserved(jump.Label)),
            _ => node,
        };
    }

    private Name Unreserved(Name label) => file.Names.Intern($"${label}$");

    public override Expr Visit(Expr node)
    {
        if (_isSloppy && node is CallExpr { Callee: Identifier callee } && callee.Name == Names.Eval)
            WarnOfEval(callee);
        switch (node)
        {
            case Identifier { Symbol: var symbol } id:
                if (symbol.Name == Names.Arguments && _owner is not null)
                    _owner.ReadsArguments = true;
                if (symbol.Kind != SymbolKind.Global)
                    RenameReserved(symbol);
                return symbol.Kind == SymbolKind.Global && IsReservedWord(symbol.Name) ? OnGlobalObject(id) : id;
            case { Kind: NodeKind.This } when _isSloppy && _owner is not null:
                return Make.Call(file.Helper(RuntimeHelper.SloppyThis), node);
            case MemberExpr or IndexExpr when node.FirstChild!.Kind == NodeKind.This && _owner is { IsMethod: true }:
                if (node is IndexExpr index)
                    Rewrite(ref index.Index);
                return node;
            case MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } id } member
                when id.Name == Names.Arguments && _isSloppy && _owner is not null:
                if (member.Name == Names.Callee && !_owner.Function.Is(FunctionFlags.Method))
                    return Make.Reference(SelfOf(_owner.Function), id.Position);
                _owner.ReadsArguments |= member.Name != Names.Length;
                return node;
            case UnaryExpr { Operator: Operator.Delete, Operand: Identifier id } delete:
                if (id.Symbol.Kind != SymbolKind.Global)
                    return new BooleanLiteral(node.Position, false);
                delete.Operand = OnGlobalObject(id);
                return node;
            // These read first, and so throw for a name that nothing declares.
            case AssignExpr { Operator: not Operator.Assign, Target: Identifier { Name.IsRestricted: false } } compound:
                Rewrite(ref compound.Value);
                return node;
            case UnaryExpr { Operator.IsUpdate: true, Operand: Identifier { Name.IsRestricted: false } }:
                return node;
            case UnaryExpr { Operator: Operator.Delete, Operand: var property }
                when _isSloppy && _locked.MayRefuse(property) && !property.Has(NodeFlags.Optional):
                Expr deleteProperty = Make.Member(
                    Make.Reference(file.Global(file.Names.Intern("Reflect"))),
                    file.Names.Intern("deleteProperty")
                );
                return Make.Call(
                    deleteProperty,
                    Visit(property.FirstChild!),
                    property is MemberExpr named ? Make.String(named.Name) : Visit(((IndexExpr)property).Index)
                );
            case AssignExpr { Target: MemberExpr or IndexExpr } assign:
                RewritePattern(ref assign.Target, declares: false);
                _method = assign.Value;
                Rewrite(ref assign.Value);
                return node;
            case ObjectExpr value:
                foreach (Property property in value.Properties)
                {
                    if (property.Has(NodeFlags.Computed))
                        RewriteOptional(ref property.Key);
                    _method = property.Value;
                    RewriteOptional(ref property.Value);
                }
                return node;
            default:
                return base.Visit(node);
        }
    }

    protected override void VisitDeclared(Identifier id) => RenameReserved(id.Symbol);

    protected override Expr VisitTarget(Expr target)
    {
        if (_isSloppy && _locked.MayRefuse(target))
            return Lenient(target);
        if (_isSloppy && target is Identifier { Symbol: var symbol } && IsReadOnly(symbol))
        {
            return new IndexExpr(target.Position, Make.Array(Visit(Make.Reference(symbol, target.Position))), Make.Number(0));
        }
        // Assigning to a name that nothing declares makes a global.
        if (_isSloppy && target is Identifier { Symbol.Kind: SymbolKind.Global } id && !IsCommonJsVariable(id.Name))
            return OnGlobalObject(id);
        if (_owner is not null && target is IndexExpr { Target: Identifier owner } && owner.Name == Names.Arguments)
            _owner.WritesArguments = true;
        if (target is CallExpr)
            file.Report(Catalogue.SloppyModeOnly, target.Start, target.Position, "Strict code cannot assign to a call");
        return Visit(target);
    }

    private Expr Lenient(Expr target)
    {
        Expr holder = Make.Call(file.Helper(RuntimeHelper.Lenient), Visit(target.FirstChild!));
        return target is MemberExpr member
            ? Make.Member(holder, member.Name, member.Position)
            : new IndexExpr(target.Position, holder, Visit(((IndexExpr)target).Index));
    }

    private static bool IsReadOnly(Symbol symbol) =>
        symbol.Kind == SymbolKind.OwnName
        || (
            symbol.Kind == SymbolKind.Global
            && (symbol.Name == Names.Undefined || symbol.Name == Names.NaN || symbol.Name == Names.Infinity)
        );

    protected override void VisitClass(ClassExpr value)
    {
        bool wasSloppy = _isSloppy;
        _isSloppy = false;
        if (value.Id is not null)
            RenameReserved(value.Id.Symbol);
        base.VisitClass(value);
        _isSloppy = wasSloppy;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        (Owner? outer, bool wasSloppy) = (_owner, _isSloppy);
        _isSloppy &= !function.Is(FunctionFlags.Strict);
        if (!function.Is(FunctionFlags.Arrow))
            _owner = new Owner(function, _method == function);
        if (function.Id is not null)
            RenameReserved(function.Id.Symbol);
        base.VisitFunction(function);
        if (_isSloppy && !function.Is(FunctionFlags.Arrow) && function.HasSimpleParameters)
            KeepParameters(function, _owner!);
        (_owner, _isSloppy) = (outer, wasSloppy);
    }

    /// <summary>Parts duplicate parameters, and ties those to <c>arguments</c> where either side is written.</summary>
    private void KeepParameters(FunctionExpr function, Owner owner)
    {
        List<Stmt> ties = [];
        for (int i = 0; i < function.Parameters.Length; i++)
        {
            Symbol parameter = ((Identifier)function.Parameters[i]).Symbol;
            if (
                parameter.Has(SymbolFlags.Redeclared)
                && Array.FindLastIndex(function.Parameters, other => ((Identifier)other).Symbol == parameter) != i
            )
            {
                function.Parameters[i] = new Identifier(
                    function.Parameters[i].Position,
                    file.Declare(function.Scope!, "unused", SymbolKind.Parameter)
                );
            }
            else if (owner.WritesArguments || (owner.ReadsArguments && parameter.Has(SymbolFlags.Reassigned)))
            {
                parameter.Flags |= SymbolFlags.Reassigned | SymbolFlags.Captured;
                var scope = new Scope(null);
                Symbol value = file.Declare(scope, "value", SymbolKind.Parameter);
                FunctionExpr write = Make.Arrow(
                        Make.Assign(Make.Reference(parameter), Make.Reference(value)),
                        new Identifier(Node.Nowhere, value)
                    ),
                    read = Make.Arrow(Make.Reference(parameter));
                (write.Scope, read.Scope) = (scope, new Scope(null));
                ties.Add(
                    Make.Statement(
                        Make.Call(
                            file.Helper(RuntimeHelper.MapArgument),
                            Make.Reference(file.Global(Names.Arguments)),
                            Make.Number(i),
                            read,
                            write
                        )
                    )
                );
            }
        }
        if (ties.Count > 0)
            function.Body = [.. ties, .. function.Body];
    }

    private Symbol SelfOf(FunctionExpr function)
    {
        Symbol self = (function.Id ??= new Identifier(Node.Nowhere, file.Declare(function.Scope!, "callee", SymbolKind.OwnName))).Symbol;
        self.Flags |= SymbolFlags.Captured;
        return self;
    }

    private MemberExpr OnGlobalObject(Identifier id) =>
        Make.Member(Make.Reference(file.Global(Names.GlobalThis), id.Position), id.Name, id.Position);

    private static bool IsCommonJsVariable(Name name) =>
        name == Names.Require || name == Names.DirnameVariable || name == Names.FilenameVariable;

    private static bool IsReservedWord(Name name) => name.IsRestricted && name != Names.Eval && name != Names.Arguments;

    private void RenameReserved(Symbol symbol)
    {
        if (symbol.Name.IsRestricted)
            file.Rename(symbol);
    }
}
