using System.Runtime.InteropServices;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Minifying;

// Lists of statements: joining neighbours, and dropping what is never reached.
internal sealed partial class Simplifier
{
    private enum BodyKind
    {
        Case,
        Block,
        Loop,
        Function,
        File,
    }

    /// <summary>A run of guards becomes nested conditions, and an engine's parser overflows its stack at some thousand levels.</summary>
    private const int DeepestJoin = 200;

    /// <summary>The lists being built, one above the other.</summary>
    private readonly List<Stmt> _built = _idleBuilt ??= [];

    // A batch on the same thread only builds above the lists of the simplifier that waits for it.
    [ThreadStatic]
    private static List<Stmt>? _idleBuilt;

    private Stmt[] SimplifyTopLevel(Stmt[] body)
    {
        // In a cycle, another module may call a function of this one before it starts.
        SimplifyEach(body, BodyKind.File, hasRunCode: file.Requests.Count > 0);
        return Array.Exists(body, static statement => statement.Kind == NodeKind.Empty)
            ? Array.FindAll(body, static statement => statement.Kind != NodeKind.Empty)
            : body;
    }

    private Stmt[] SimplifyBody(Stmt[] body, BodyKind kind) => Take(Build(body, kind), body);

    /// <summary>Leaves the simplified list in <see cref="_built"/>, and gives where it starts.</summary>
    private int Build(Stmt[] body, BodyKind kind)
    {
        SimplifyEach(body, kind, hasRunCode: false);
        // Backwards, since dropping a declaration may leave an earlier one unused.
        for (int i = body.Length - 1; i >= 0 && kind != BodyKind.Case; i--)
        {
            if (body[i].Kind is NodeKind.Variables or NodeKind.FunctionDeclaration or NodeKind.ClassDeclaration)
                body[i] = DropUnused(body[i]);
        }
        if (kind >= BodyKind.Function && !keepsNames)
            MoveStoredFunctions(body);
        int floor = _built.Count;
        bool isReached = true;
        foreach (Stmt statement in body)
            Append(statement, floor, ref isReached);
        if (kind is BodyKind.Function or BodyKind.Loop)
            DropFinalJumps(floor, kind);
        JoinDeclarations(floor);
        return floor;
    }

    private void SimplifyEach(Stmt[] body, BodyKind kind, bool hasRunCode)
    {
        FunctionBatches? batches = FunctionBatches.Of(body);
        foreach (ref Stmt statement in body.AsSpan())
        {
            if (batches is null || !FunctionBatches.Takes(statement))
                Rewrite(ref statement);
            NoteConstants(statement, kind, ref hasRunCode);
        }
        if (batches is null)
            return;
        ForgetLateConstants(body);
        batches.Visit(() => new Simplifier(file, keepsNames, engines) { _isInDerivedConstructor = _isInDerivedConstructor });
    }

    private Stmt[] Take(int floor, Stmt[] reusable)
    {
        Stmt[] result = reusable.Length == _built.Count - floor ? reusable : _nodes.Statements(_built.Count - floor);
        _built.CopyTo(floor, result, 0, result.Length);
        _built.RemoveRange(floor, result.Length);
        return result;
    }

    /// <summary>Most lists end as one statement, and need no block.</summary>
    private Stmt TakeAsOne(int floor, int position, BlockStmt? reusable)
    {
        if (_built.Count == floor)
            return KeywordStmt.Empty;
        if (_built.Count == floor + 1 && _built[floor] is var only && !Declarations.IsLexical(only))
        {
            _built.RemoveAt(floor);
            return only;
        }
        BlockStmt block = reusable ?? new BlockStmt(position, []);
        block.Body = Take(floor, block.Body);
        return block;
    }

    /// <summary>A whole run at a time, since joining them one by one would copy each many times.</summary>
    private void JoinDeclarations(int floor)
    {
        Span<Stmt> list = CollectionsMarshal.AsSpan(_built);
        int kept = floor;
        for (int at = floor, end; at < list.Length; at = end)
        {
            end = at + 1;
            if (list[at] is VariablesStmt first)
            {
                int count = first.Declarators.Length;
                for (; end < list.Length && list[end] is VariablesStmt next && next.VariableKind == first.VariableKind; end++)
                    count += next.Declarators.Length;
                if (end > at + 1)
                    first.Adopt(DeclaratorsOf(list[at..end], count));
            }
            if (kept++ != at)
                list[kept - 1] = list[at];
        }
        CollectionsMarshal.SetCount(_built, kept);
    }

    /// <summary>So that a loop can take them into its head in one step.</summary>
    private void JoinLastDeclarations(int floor)
    {
        int start = _built.Count;
        while (start > floor && _built[start - 1] is VariablesStmt { VariableKind: VariableKind.Var })
            start--;
        JoinDeclarations(start);
    }

    private Declarator[] DeclaratorsOf(ReadOnlySpan<Stmt> declarations, int count)
    {
        Declarator[] all = _nodes.Declarators(count);
        int at = 0;
        foreach (Stmt declaration in declarations)
        {
            foreach (Declarator declarator in ((VariablesStmt)declaration).Declarators)
                all[at++] = declarator;
        }
        return all;
    }

    private void Append(Stmt statement, int floor, ref bool isReached)
    {
        // Dead code still declares things: return f(); var a = 1; function f() { return a; }
        if (!isReached && !Declarations.IsLexical(statement))
        {
            Stmt remains = Declarations.RemainsOf(statement);
            Forget(statement);
            statement = remains;
        }
        if (statement.Kind == NodeKind.Empty)
            return;
        if (statement is BlockStmt block && !Array.Exists(block.Body, Declarations.IsLexical))
        {
            foreach (Stmt inner in block.Body)
                Append(inner, floor, ref isReached);
            return;
        }
        // After a branch that jumps away, "else" says nothing.
        Stmt? rest = null;
        if (statement is IfStmt { Else: not null } branch && Jumps(branch.Then))
            (rest, branch.Else) = (branch.Else, null);

        while (_built.Count > floor && InlineInto(statement, _built[^1]) is { } left)
        {
            if (left.Kind == NodeKind.Empty)
                _built.RemoveAt(_built.Count - 1);
        }
        if (statement is ForStmt)
            JoinLastDeclarations(floor);
        for (int depth = 0; depth < DeepestJoin && _built.Count > floor && Join(_built[^1], statement) is { } joined; depth++)
        {
            _built.RemoveAt(_built.Count - 1);
            statement = joined;
        }
        _built.Add(statement);
        isReached &= statement is not (ExitStmt or JumpStmt);
        if (rest is not null)
            Append(rest, floor, ref isReached);
    }

    /// <summary>One statement that does what two neighbours do, or null.</summary>
    private Stmt? Join(Stmt first, Stmt second)
    {
        switch (first, second)
        {
            // a(); return b;  is  return a(), b;
            case (ExpressionStmt { Value: var before }, _):
                return Prepend(before, first.Position, second);

            // var a = 0; for (var i = 0; ; )  is  for (var a = 0, i = 0; ; ). A let there would be new for each turn.
            case (
                VariablesStmt { VariableKind: VariableKind.Var } a,
                ForStmt { Start: null or VariablesStmt { VariableKind: VariableKind.Var } } loop
            ):
                a.Declarators = [.. a.Declarators, .. VariablesStmt.DeclaratorsOf(loop.Start)];
                loop.Start = a;
                return loop;
            // var a; a = f();  is  var a = f();. With let, f could tell: it would now find a in its dead zone.
            case (
                VariablesStmt { Declarators: [.., { Target: Identifier declared, Value: null }] } a,
                ExpressionStmt { Value: AssignExpr { Operator: Operator.Assign, Target: Identifier assigned } assign }
            ) when declared.Symbol == assigned.Symbol && a.VariableKind == VariableKind.Var && !declared.Symbol.Has(SymbolFlags.Pinned):
                a.Declarators[^1].Value = assign.Value;
                return a;
            // if (a) return; if (b) return;  is  if (a || b) return;
            case (IfStmt { Else: null } a, IfStmt { Else: null } b) when AreSameJump(a.Then, b.Then):
                a.Test = Shapes.Logical(a.Test, Operator.Or, b.Test);
                return a;
            // if (a) return b; return c;  is  return a ? b : c;
            case (IfStmt { Else: null } branch, ExitStmt exit):
                return JoinExits(branch.Test, branch.Then, exit);
            default:
                return null;
        }
    }

    private static bool AreSameJump(Stmt a, Stmt b) =>
        a.Kind == b.Kind
        && (
            (a is ExitStmt exit && Shapes.AreSame(exit.Value, ((ExitStmt)b).Value))
            || (a is JumpStmt jump && jump.Label == ((JumpStmt)b).Label)
        );

    /// <summary>Moves an expression to the front of the first one that a statement evaluates.</summary>
    private Stmt? Prepend(Expr before, int position, Stmt statement)
    {
        switch (statement)
        {
            case ExpressionStmt next:
                (next.Value, next.Position) = (Precede(before, next.Value), position);
                break;
            case ExitStmt { Value: not null } exit:
                exit.Value = Precede(before, exit.Value);
                break;
            case IfStmt branch:
                branch.Test = Precede(before, branch.Test);
                break;
            case SwitchStmt choice:
                choice.Value = Precede(before, choice.Value);
                break;
            case ForStmt { Start: null } loop:
                loop.Start = new ExpressionStmt(position, before);
                break;
            case ForStmt { Start: ExpressionStmt start }:
                start.Value = Precede(before, start.Value);
                break;
            default:
                return null;
        }
        return statement;
    }

    /// <summary>As <see cref="Make.Sequence"/>, but it changes a sequence in place.</summary>
    private Expr Precede(Expr before, Expr value)
    {
        if (value is not BinaryExpr { Operator: Operator.Comma } first)
            return _nodes.Binary(Node.Nowhere, Operator.Comma, before, value);
        while (first.Left is BinaryExpr { Operator: Operator.Comma } earlier)
            first = earlier;
        first.Left = _nodes.Binary(Node.Nowhere, Operator.Comma, before, first.Left);
        return value;
    }

    /// <summary>The end of a function returns, and the end of a loop continues: <c>if (a) return; b()</c> is <c>a || b()</c>.</summary>
    private void DropFinalJumps(int floor, BodyKind kind)
    {
        bool IsImplied(Stmt statement) =>
            kind == BodyKind.Function
                ? statement is ExitStmt { Kind: NodeKind.Return, Value: null }
                : statement is JumpStmt { Kind: NodeKind.Continue, Label: null };

        if (_built.Count > floor && IsImplied(_built[^1]))
            _built.RemoveAt(_built.Count - 1);
        for (int i = _built.Count - 1, depth = 0; i >= floor && depth < DeepestJoin && CanMoveIntoBlock(_built[i], kind); i--)
        {
            if (_built[i] is not IfStmt { Else: null } branch)
                continue;
            Stmt[] taken = branch.Then is BlockStmt block ? block.Body : [branch.Then];
            if (!IsImplied(taken[^1]))
                continue;
            depth++;
            JoinDeclarations(i + 1);
            Stmt rest = TakeAsOne(i + 1, Node.Nowhere, reusable: null);
            if (branch.Then is BlockStmt shortened)
                (shortened.Body, branch.Then) = (taken[..^1], shortened);
            branch.Then = branch.Then is BlockStmt remaining ? Unwrap(remaining) : KeywordStmt.Empty;
            branch.Else = rest;
            _built.RemoveAt(i);
            bool isReached = true;
            Append(SimplifyIf(branch), floor, ref isReached);
            i = Math.Min(i, _built.Count);
        }
    }

    /// <summary>A declaration can only move if nothing before it uses it, and if its scope is the function's, which stays.</summary>
    /// <example><code>
    /// const read = () => a; if (done) return; const a = 1;   (in a block, read would no longer see a)
    /// </code></example>
    private static bool CanMoveIntoBlock(Stmt statement, BodyKind kind)
    {
        if (!Declarations.IsLexical(statement))
            return true;
        if (kind != BodyKind.Function || statement is not VariablesStmt variables)
            return false;
        return variables.Declarators.TrueForAll(static declarator =>
            Declarations.FindNameIn(declarator.Target, static id => id.Symbol.Has(SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Pinned))
                is null
        );
    }
}
