using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Rewrites sloppy code so that it means the same in strict output. docs/semantics.md lists what cannot be kept.</summary>
internal sealed class MakeStrict(BoundFile file) : Rewriter
{
    /// <summary>The function that <c>this</c> and <c>arguments</c> belong to, with what has been seen of it.</summary>
    private sealed class Owner(FunctionExpr function)
    {
        public FunctionExpr Function => function;

        public bool ReadsArguments { get; set; }

        public bool WritesArguments { get; set; }

        /// <summary>Whether its body has been reached. The defaults of its parameters cannot see a variable of that.</summary>
        public bool IsInBody { get; set; }

        /// <summary>The variable that holds what <c>this</c> is in sloppy code.</summary>
        public Symbol? This { get; set; }

        /// <summary>Whether <c>this</c> is used other than to get at a property, where a primitive differs from its object.</summary>
        public bool PassesThis { get; set; }

        /// <summary>Each use of the name <c>arguments</c>, if the function does not declare it.</summary>
        public List<Identifier> Arguments { get; } = [];
    }

    private readonly LockedObjects _locked = LockedObjects.In(file);
    private readonly bool _usesReservedWords =
        file.InnerNames.Exists(static name => name.IsRestricted)
        || file.Globals.Exists(static global => IsReservedWord(global.Name))
        || file.Tree.Has(Features.AwaitLabel);

    private Owner? _owner;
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
            "Use --format cjs or --format iife, or write (0, eval)(…) if it needs no variable of this file."
        );
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (_owner?.Function.Body == body)
            _owner.IsInBody = true;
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
                "Use --format cjs or --format iife, or leave this package out with --external."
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
                NoteArguments(id);
                if (symbol.Kind != SymbolKind.Global)
                    RenameReserved(symbol);
                return symbol.Kind == SymbolKind.Global && IsReservedWord(symbol.Name) ? OnGlobalObject(id) : id;
            case { Kind: NodeKind.This } when _isSloppy && _owner is not null:
                _owner.PassesThis = true;
                return SloppyThis(node.Position);
            case MemberExpr { Target.Kind: NodeKind.This } member when _isSloppy && _owner is not null:
                member.Target = SloppyThis(member.Target.Position);
                return node;
            case MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } id } member
                when id.Name == Names.Arguments && _isSloppy && _owner is not null:
                if (member.Name == Names.Callee && !_owner.Function.Is(FunctionFlags.Method))
                    return Make.Reference(SelfOf(_owner.Function), id.Position);
                _owner.ReadsArguments |= member.Name != Names.Length;
                NoteArguments(id);
                return node;
            case UnaryExpr { Operator: Operator.Delete, Operand: Identifier id }:
                if (id.Symbol.Kind != SymbolKind.Global)
                    return new BooleanLiteral(node.Position, false);
                return Delete(GlobalObject(id.Position), Make.String(id.Name));
            // These read first, and so throw for a name that nothing declares.
            case AssignExpr { Operator: not Operator.Assign, Target: Identifier { Name.IsRestricted: false } } compound:
                Rewrite(ref compound.Value);
                return node;
            case UnaryExpr { Operator.IsUpdate: true, Operand: Identifier { Name.IsRestricted: false } }:
                return node;
            case UnaryExpr { Operator: Operator.Delete, Operand: var property }
                when _isSloppy && _locked.MayRefuse(property) && !property.Has(NodeFlags.Optional):
                return Delete(
                    Visit(property.FirstChild!),
                    property is MemberExpr named ? Make.String(named.Name) : Visit(((IndexExpr)property).Index)
                );
            default:
                return base.Visit(node);
        }
    }

    private CallExpr Delete(Expr owner, Expr key) =>
        Make.Call(Make.Member(Make.Reference(file.Global(file.Names.Intern("Reflect"))), file.Names.Intern("deleteProperty")), owner, key);

    private void NoteArguments(Identifier id)
    {
        if (id is { Symbol.Kind: SymbolKind.Global } && id.Name == Names.Arguments)
            _owner?.Arguments.Add(id);
    }

    private Expr SloppyThis(int position)
    {
        if (!_owner!.IsInBody)
            return ThisOrGlobal(boxes: true);
        Symbol self = _owner.This ??= file.Declare(_owner.Function.Scope!, "self", SymbolKind.Var);
        self.Flags |= SymbolFlags.Captured;
        return Make.Reference(self, position);
    }

    /// <summary>It calls no helper, so that the function's text still works where it is sent: <c>page.evaluate(function () { … })</c>.</summary>
    private Expr ThisOrGlobal(bool boxes)
    {
        Expr test = Make.Binary(Make.This(), Operator.LooseEqual, Make.Null());
        var either = new ConditionalExpr(Node.Nowhere, test, GlobalObject(Node.Nowhere), Make.This());
        return boxes ? Make.Call(file.Global(Names.Object), either) : either;
    }

    /// <summary>Strict code can neither declare <c>arguments</c> nor assign to it, so a variable that starts with its value takes over.</summary>
    private IEnumerable<Stmt> Prologue(Owner owner, Symbol? declaredArguments)
    {
        if (owner.This is not null)
            yield return Make.Var(owner.This, ThisOrGlobal(boxes: owner.PassesThis));
        if (declaredArguments is null && owner.Arguments.Exists(static id => id.Has(NodeFlags.Written)))
        {
            declaredArguments = file.Declare(owner.Function.Scope!, "arguments", SymbolKind.Var);
            declaredArguments.Flags |= SymbolFlags.Captured;
            declaredArguments.Uses = owner.Arguments.Count;
            owner.Arguments.ForEach(id => id.Symbol = declaredArguments);
        }
        if (declaredArguments is not null)
            yield return Make.Var(declaredArguments, Make.Reference(file.Global(Names.Arguments)));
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
        if (
            _isSloppy
            && target is Identifier { Symbol.Kind: SymbolKind.Global } id
            && !IsCommonJsVariable(id.Name)
            && !(id.Name == Names.Arguments && _owner is not null)
        )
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
        bool seesSloppyOwner = function.Is(FunctionFlags.Arrow) && _owner is not null;
        if (function.Is(FunctionFlags.Strict) && !seesSloppyOwner && !_usesReservedWords)
            return;
        (Owner? outer, bool wasSloppy) = (_owner, _isSloppy);
        _isSloppy &= !function.Is(FunctionFlags.Strict);
        if (!function.Is(FunctionFlags.Arrow))
            _owner = new Owner(function);
        if (function.Id is not null)
            RenameReserved(function.Id.Symbol);
        Symbol? declaredArguments = null;
        foreach (Symbol symbol in _isSloppy && function.Scope is { } scope ? scope.Symbols : [])
            declaredArguments = symbol.Kind == SymbolKind.Var && symbol.Name == Names.Arguments ? symbol : declaredArguments;
        base.VisitFunction(function);
        if (_isSloppy && !function.Is(FunctionFlags.Arrow) && Prologue(_owner!, declaredArguments).ToList() is [_, ..] prologue)
        {
            int directives = function.Body.TakeWhile(static statement => statement is DirectiveStmt).Count();
            function.Body = [.. function.Body[..directives], .. prologue, .. function.Body[directives..]];
        }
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
                && Array.FindLastIndex(function.Parameters.ToArray(), other => ((Identifier)other).Symbol == parameter) != i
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
                Expr Arguments() => Make.Reference(file.Global(Names.Arguments));
                Expr tie = Make.Call(
                    Make.Member(Make.Reference(file.Global(Names.Object)), Names.DefineProperty),
                    Arguments(),
                    Make.Number(i),
                    Make.Object(Make.Property(Names.Get, read), Make.Property(Names.Set, write))
                );
                ties.Add(
                    Make.Statement(
                        Make.Binary(
                            Make.Binary(Make.Member(Arguments(), Names.Length), Operator.Greater, Make.Number(i)),
                            Operator.And,
                            tie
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

    private Identifier GlobalObject(int position) => Make.Reference(file.Global(Names.GlobalThis), position);

    private MemberExpr OnGlobalObject(Identifier id) => Make.Member(GlobalObject(id.Position), id.Name, id.Position);

    private static bool IsCommonJsVariable(Name name) =>
        name == Names.Require || name == Names.DirnameVariable || name == Names.FilenameVariable;

    private static bool IsReservedWord(Name name) => name.IsRestricted && name != Names.Eval && name != Names.Arguments;

    private void RenameReserved(Symbol symbol)
    {
        if (symbol.Name.IsRestricted)
            file.Rename(symbol);
    }
}
