using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Minifying;

// Inlining variables, and dropping those that nothing uses.
internal sealed partial class Simplifier
{
    private enum Search
    {
        Replaced,
        Blocked,
        GoOn,
    }

    /// <summary>Where the innermost function declaration being visited starts; it may be called before the code above it has run.</summary>
    private int _hoistedAt = -1;

    private static void Forget(Expr dropped)
    {
        if (!dropped.IsConstant)
            UseForgetter.Instance.Visit(dropped);
    }

    private static void Forget(Stmt? dropped)
    {
        if (dropped is not null)
            UseForgetter.Instance.Visit(dropped);
    }

    private Expr SimplifyIdentifier(Identifier id)
    {
        Symbol symbol = id.Symbol;
        if (symbol.Kind == SymbolKind.Global)
        {
            return symbol.Has(SymbolFlags.Pinned) ? id
                : id.Name == Names.Undefined ? Make.Undefined(id.Position)
                : id.Name == Names.Infinity ? new NumberLiteral(id.Position, double.PositiveInfinity)
                : id;
        }
        // A function declaration can be called before a constant above it is set, unless no code runs ahead of that:
        //   f(); const n = 1; function f() { return n; }   (must still throw)
        if (!symbol.Has(SymbolFlags.Inlined) || (symbol.Position < _hoistedAt && !symbol.Has(SymbolFlags.ReadyAtOnce)))
            return id;
        Interlocked.Decrement(ref symbol.Uses);
        return Make.Copy(symbol.Value!, id.Position);
    }

    /// <summary>
    /// Marks the variables that hold a literal worth repeating. A list of statements runs in order, so later uses can have it.
    /// </summary>
    private static void NoteConstants(Stmt statement, BodyKind kind, ref bool hasRunCode)
    {
        if (statement is not VariablesStmt variables)
        {
            hasRunCode |= statement is not (FunctionStmt or DirectiveStmt or { Kind: NodeKind.Empty });
            return;
        }
        foreach ((Expr target, Expr? value) in variables.Declarators)
        {
            hasRunCode |= target is not Identifier || value is { IsConstant: false } and not FunctionExpr;
            if (
                target is not Identifier { Symbol: { IsStable: true } symbol }
                || value is not { IsConstant: true }
                || variables.VariableKind >= VariableKind.Using
            )
            {
                continue;
            }

            // A var in a block, or anything in a case, can be read where its declaration never ran: if (a) { var n = 1; } use(n);
            if (
                kind < (symbol.Kind == SymbolKind.Var ? BodyKind.Function : BodyKind.Block)
                || symbol.Has(SymbolFlags.Pinned | SymbolFlags.Redeclared)
            )
            {
                continue;
            }

            if (Constants.PrintedLength(value) > 3 && (symbol.Uses > 1 || symbol.Has(SymbolFlags.Exported)))
                continue;
            symbol.Value = value;
            symbol.Flags |= SymbolFlags.Inlined | (hasRunCode ? SymbolFlags.None : SymbolFlags.ReadyAtOnce);
        }
    }

    /// <summary>For functions that are visited after the whole list, and must not take a constant below them for set.</summary>
    private static void ForgetLateConstants(Stmt[] body)
    {
        foreach (Stmt statement in body)
        {
            foreach ((Expr target, _) in VariablesStmt.DeclaratorsOf(statement))
            {
                if (target is Identifier { Symbol: var symbol } && !symbol.Has(SymbolFlags.ReadyAtOnce))
                    symbol.Flags &= ~SymbolFlags.Inlined;
            }
        }
    }

    private static void SimplifyVariables(VariablesStmt variables)
    {
        bool isAssigned = false;
        foreach (ref Declarator declarator in variables.Declarators)
        {
            if (declarator.Target is not Identifier { Symbol: var symbol })
            {
                isAssigned |=
                    Declarations.FindNameIn(declarator.Target, static id =>
                        id.Symbol.Has(SymbolFlags.Reassigned | SymbolFlags.Pinned) || id.Symbol is ModuleSymbol
                    )
                        is not null;
                continue;
            }
            isAssigned |= symbol.Has(SymbolFlags.Reassigned | SymbolFlags.Pinned) || symbol is ModuleSymbol;
            if (declarator.Value?.Kind == NodeKind.Undefined && variables.VariableKind == VariableKind.Let)
                declarator.Value = null;
        }
        // let is shorter, and only differs if something assigns to it. At the top level the linker needs to know what is constant.
        if (variables.VariableKind == VariableKind.Const && !isAssigned)
            variables.VariableKind = VariableKind.Let;
    }

    private static bool IsUnused(Symbol symbol) =>
        symbol.Uses == 0 && symbol is not ModuleSymbol && !symbol.Has(SymbolFlags.Pinned | SymbolFlags.Redeclared);

    /// <summary>What is left of a compiler's temporary: <c>(_a = b.c)?.d</c> is <c>b.c?.d</c>.</summary>
    private static Expr WithoutUnreadStore(Expr node)
    {
        const SymbolFlags SeenElsewhere = SymbolFlags.Captured | SymbolFlags.Pinned | SymbolFlags.Redeclared | SymbolFlags.Aliased;
        if (
            node is not AssignExpr { Operator: Operator.Assign, Target: Identifier { Symbol: { Kind: SymbolKind.Var } symbol } } store
            || symbol is ModuleSymbol or { Uses: not 1 }
            || symbol.Has(SeenElsewhere)
            || store.Value.IsAnonymousFunction
        )
        {
            return node;
        }
        symbol.Uses = 0;
        return store.Value;
    }

    private Stmt DropUnused(Stmt declaration)
    {
        if (declaration is not VariablesStmt variables)
        {
            Symbol symbol = (declaration is FunctionStmt function ? function.Function.Id : ((ClassStmt)declaration).Class.Id)!.Symbol;
            if (!IsUnused(symbol) || !Purity.IsPure(declaration))
                return declaration;
            Forget(declaration);
            return KeywordStmt.Empty;
        }
        if (variables.VariableKind >= VariableKind.Using)
            return variables;
        int kept = 0;
        foreach (Declarator declarator in variables.Declarators)
        {
            if (declarator.Target is not Identifier id || !IsUnused(id.Symbol) || !Purity.IsPure(declarator.Value))
                variables.Declarators[kept++] = declarator;
            else if (declarator.Value is not null)
                Forget(declarator.Value);
        }
        if (kept < variables.Declarators.Length)
            variables.Declarators = variables.Declarators[..kept];
        return variables.Declarators switch
        {
            [] => KeywordStmt.Empty,
            [{ Target: Identifier only, Value: { } value }] when IsUnused(only.Symbol) && !value.IsAnonymousFunction => SimplifyVisited(
                new ExpressionStmt(variables.Position, value)
            ),
            _ => variables,
        };
    }

    /// <summary>
    /// <c>let a = f(); return a</c> is <c>return f()</c>. Gives what is left of the declaration, or null if nothing moved.
    /// </summary>
    private Stmt? InlineInto(Stmt statement, Stmt previous)
    {
        if (
            previous
                is not VariablesStmt
                {
                    VariableKind: < VariableKind.Using,
                    Declarators: [.., { Target: Identifier { Symbol: var symbol }, Value: { } value }]
                } variables
            || !IsUsedOnce(symbol)
            || (keepsNames && value.IsAnonymousFunction)
        )
        {
            return null;
        }

        Search result = Search.Blocked;
        switch (statement)
        {
            case ExpressionStmt next:
                result = Substitute(ref next.Value, symbol, value, 0);
                break;
            case ExitStmt { Value: not null } exit:
                result = Substitute(ref exit.Value, symbol, value, 0);
                break;
            case IfStmt branch:
                result = Substitute(ref branch.Test, symbol, value, 0);
                break;
            case SwitchStmt choice:
                result = Substitute(ref choice.Value, symbol, value, 0);
                break;
            case VariablesStmt { Declarators: [{ Value: { } first }, ..] } next:
                result = Substitute(ref first, symbol, value, 0);
                next.Declarators[0].Value = first;
                break;
        }
        if (result != Search.Replaced)
            return null;
        symbol.Uses = 0;
        variables.Declarators = variables.Declarators[..^1];
        return variables.Declarators.Length == 0 ? KeywordStmt.Empty : variables;
    }

    private static bool IsUsedOnce(Symbol symbol) =>
        symbol is { Uses: 1, IsStable: true } and not ModuleSymbol && !symbol.Has(SymbolFlags.Pinned | SymbolFlags.Redeclared);

    /// <summary><c>exports.a = f; function f() {}</c> is <c>exports.a = function () {}</c>, since each statement of a list runs once.</summary>
    private static void MoveStoredFunctions(Stmt[] body)
    {
        Dictionary<Symbol, AssignExpr>? stores = null;
        foreach (Stmt statement in body)
        {
            if (
                statement
                    is ExpressionStmt { Value: AssignExpr { Value: Identifier { Symbol: { Kind: SymbolKind.Function } stored } } store }
                && IsUsedOnce(stored)
            )
            {
                (stores ??= [])[stored] = store;
            }
        }
        for (int i = 0; stores is not null && i < body.Length; i++)
        {
            if (body[i] is FunctionStmt { Function: { Id.Symbol: var symbol } function } && stores.Remove(symbol, out AssignExpr? store))
                (symbol.Uses, function.Id, store.Value, body[i]) = (0, null, function, KeywordStmt.Empty);
        }
    }

    /// <summary>
    /// Whether it reads the same before and after any other code. While a function is suspended, the code around it may give a variable
    /// its first value, and <c>super()</c> gives <c>this</c> its.
    /// </summary>
    private bool IsFixed(Expr node) =>
        node.IsConstant
        || (node.Kind == NodeKind.This && !_isInDerivedConstructor)
        || (
            node is Identifier { Symbol: { IsStable: true, Kind: not SymbolKind.Import } symbol }
            && (
                _function?.Is(FunctionFlags.Async | FunctionFlags.Generator) != true
                || symbol.Scope?.Function == _function.Scope
                || symbol.Kind is SymbolKind.Parameter or SymbolKind.Function or SymbolKind.LexicalFunction
            )
        );

    /// <summary>Looks for the use in evaluation order, and gives up at anything that the value could affect or be affected by.</summary>
    /// <example><code>
    /// let a = f(); return [1, a];    (moves: nothing comes before it that f could change)
    /// let a = f(); return [g(), a];  (stays: f would run after g)
    /// </code></example>
    private Search Substitute(ref Expr node, Symbol symbol, Expr value, int depth)
    {
        if (node is Identifier id && id.Symbol == symbol)
        {
            node = value;
            return Search.Replaced;
        }
        if (IsFixed(node) || node is FunctionExpr)
            return Search.GoOn;
        if (++depth > 24)
            return Search.Blocked;
        Search First(ref Expr child) => Substitute(ref child, symbol, value, depth);
        static Search Stop(Search result) => result == Search.Replaced ? result : Search.Blocked;
        switch (node)
        {
            case MemberExpr member:
                return Stop(First(ref member.Target));
            case IndexExpr index:
                return Stop(
                    First(ref index.Target) is not Search.GoOn and var result ? result
                    : MaySkip(index) ? Search.Blocked
                    : First(ref index.Index)
                );
            case UnaryExpr { Operator: not Operator.Delete, Operator.IsUpdate: false } unary
                when unary.Operator != Operator.Typeof || value is not Identifier:
                return Stop(First(ref unary.Operand));
            case BinaryExpr binary:
                return Stop(
                    First(ref binary.Left) is not Search.GoOn and var left ? left
                    : binary.Operator.IsLogical ? Search.Blocked
                    : First(ref binary.Right)
                );
            case ConditionalExpr choice:
                return Stop(First(ref choice.Test));
            case SpreadExpr spread:
                return Stop(First(ref spread.Operand));
            case YieldExpr { Operand: not null } yield:
                return Stop(First(ref yield.Operand));
            case TemplateExpr { Tag: null, Values.Length: > 0 } template:
                return Stop(First(ref template.Values[0]));
            case AssignExpr { Operator: Operator.Assign } assign
                when Shapes.IsVariable(assign.Target) || (assign.Target is MemberExpr target && IsFixed(target.Target)):
                return Stop(First(ref assign.Value));
            case ArrayExpr array:
                return SubstituteInList(array.Items, symbol, value, depth);
            case ObjectExpr literal:
                foreach (Property property in literal.Properties)
                {
                    if (property.Has(NodeFlags.Computed) || property.IsNamed(Names.Proto))
                        return Search.Blocked;
                    Search found = First(ref property.Value!);
                    if (found != Search.GoOn || property.PropertyKind == PropertyKind.Spread)
                        return Stop(found);
                }
                return Search.GoOn;
            case CallExpr call:
                // As a callee, a member would bring its this along, and eval would become direct.
                if (call.Callee is Identifier callee && callee.Symbol == symbol && value is MemberExpr or IndexExpr or Identifier)
                    return Search.Blocked;
                // The callee of a pure call is dropped with it.
                if (
                    call.Has(NodeFlags.Pure)
                    && call.Callee is not FunctionExpr
                    && !(IsFixed(call.Callee) && (call.Callee as Identifier)?.Symbol != symbol)
                )
                {
                    return Search.Blocked;
                }

                Search inCallee =
                    call.Callee is Identifier { Symbol.Kind: SymbolKind.Global } global && BuiltIns.IsConstructor(global.Name)
                        ? Search.GoOn
                        : First(ref call.Callee);
                return Stop(
                    inCallee != Search.GoOn ? inCallee
                    : MaySkip(call) ? Search.Blocked
                    : SubstituteInList(call.Arguments, symbol, value, depth)
                );
            default:
                return Search.Blocked;
        }
    }

    private static bool MaySkip(Expr link) => link.Has(NodeFlags.Optional | NodeFlags.InChain);

    private Search SubstituteInList(Span<Expr> items, Symbol symbol, Expr value, int depth)
    {
        foreach (ref Expr item in items)
        {
            if (Substitute(ref item, symbol, value, depth) is not Search.GoOn and var result)
                return result;
        }
        return Search.GoOn;
    }

    /// <summary>Takes the uses in dropped code off their variables' counts.</summary>
    private sealed class UseForgetter : Rewriter
    {
        public static readonly UseForgetter Instance = new();

        public override Expr Visit(Expr node)
        {
            if (node is Identifier id)
                Interlocked.Decrement(ref id.Symbol.Uses);
            else
                VisitChildren(node);
            return node;
        }
    }
}
