using Weft.Linking;
using Weft.Syntax;

namespace Weft.Printing;

/// <summary>
/// A run of one list's statements. The text before the list belongs to the run that starts it, and the text after to the one that ends it.
/// </summary>
internal sealed record Slice(Stmt[] List, bool IsOfTopLevel, int Start, int End, int SourceLength);

// Statements other than declarations.
internal sealed partial class Printer
{
    /// <summary>The labels around the statement being printed, outermost first.</summary>
    private List<Name>? _labels;

    /// <summary>The share of a large module that this printer is for; null for all of it.</summary>
    public Slice? Slice { get; init; }

    /// <summary>
    /// When minifying, neighbouring declarations are joined. <paramref name="continuesVar"/> and <paramref name="leavesVarOpen"/> carry
    /// that across pieces.
    /// </summary>
    public void PrintStatements(Stmt[] statements, bool continuesVar = false, bool leavesVarOpen = false)
    {
        if (statements != Slice?.List)
        {
            PrintRun(statements, continuesVar, leavesVarOpen);
            return;
        }
        if (Slice.Start > 0)
            _out.Restart();
        PrintRun(
            statements.AsSpan(Slice.Start..Slice.End),
            continuesVar && Slice.Start == 0,
            leavesVarOpen && Slice.End == statements.Length
        );
        if (Slice.End < statements.Length)
            _out.Stop();
    }

    public void PrintRun(ReadOnlySpan<Stmt> statements, bool continuesVar, bool leavesVarOpen)
    {
        for (int i = 0; i < statements.Length; i++)
        {
            if (Slice is not null)
                FunctionBatches.FetchAfter(statements, i);
            Stmt statement = statements[i];
            if (statement.Kind == NodeKind.Empty)
                continue;
            if (!_shortens || !_out.Minifies || JoinableKeywordOf(statement, context) is not { } keyword)
            {
                Print(statement);
                continue;
            }
            _out.BeginLine();
            if (!continuesVar)
                _out.Word(keyword, statement.Position);
            PrintDeclarators(DeclaratorsOf(statement), Forbid.Nothing);
            continuesVar = i + 1 < statements.Length ? JoinableKeywordOf(statements[i + 1], context) == keyword : leavesVarOpen;
            if (continuesVar)
                _out.Write(',');
            else
                _out.EndStatement();
        }
    }

    public void PrintDirective(ReadOnlySpan<byte> quoted)
    {
        _out.BeginLine();
        _out.WriteText(quoted);
        _out.EndStatement();
    }

    public void Print(Stmt node)
    {
        _out.BeginLine();
        switch (node.Kind)
        {
            case NodeKind.Expression:
                Expr value = ((ExpressionStmt)node).Value;
                // A string alone could be taken for a directive.
                bool wraps = Open(value is StringLiteral);
                _statementStart = _out.Length;
                Print(value);
                Close(wraps);
                _out.EndStatement();
                break;
            case NodeKind.Return or NodeKind.Throw:
                _out.Word(node.Kind == NodeKind.Return ? Names.Return : Names.Throw, node.Position);
                if (((ExitStmt)node).Value is { } result)
                {
                    _out.Space();
                    Print(result);
                }
                _out.EndStatement();
                break;
            case NodeKind.If:
                PrintIf((IfStmt)node);
                break;
            case NodeKind.Block:
                PrintBlock((BlockStmt)node);
                _out.Newline();
                break;
            case NodeKind.For:
                PrintFor((ForStmt)node);
                break;
            case NodeKind.Variables
            or NodeKind.FunctionDeclaration
            or NodeKind.ClassDeclaration
            or (>= NodeKind.Import and <= NodeKind.ExportDefault):
                PrintDeclaration(node);
                break;
            default:
                PrintRare(node);
                break;
        }
    }

    private void PrintRare(Stmt node)
    {
        switch (node)
        {
            case ForEachStmt loop:
                PrintForEach(loop);
                break;
            case SwitchStmt choice:
                PrintSwitch(choice);
                break;
            case TryStmt attempt:
                PrintTry(attempt);
                break;
            case DoWhileStmt loop:
                _out.Word(Names.Do, node.Position);
                PrintBodyBefore(loop.Body);
                PrintHead(Names.While, Node.Nowhere, loop.Test);
                _out.EndStatement();
                break;
            case JumpStmt jump:
                _out.Word(node.Kind == NodeKind.Break ? Names.Break : Names.Continue, node.Position);
                if (jump.Label is not null)
                    PrintLabel(jump.Label, Node.Nowhere);
                _out.EndStatement();
                break;
            case LabeledStmt labeled:
                (_labels ??= []).Add(labeled.Label);
                PrintLabel(labeled.Label, node.Position);
                _out.Write(':');
                PrintBody(labeled.Body);
                _labels.RemoveAt(_labels.Count - 1);
                break;
            case WithStmt with:
                PrintHead(Names.With, node.Position, with.Value);
                PrintBody(with.Body);
                break;
            case GuardedStmt guarded:
                _guardsReads = true;
                Print(guarded.Inner);
                _guardsReads = false;
                break;
            case DirectiveStmt directive:
                PrintDirective(directive.Text);
                break;
            case { Kind: NodeKind.Debugger }:
                _out.Word(Names.Debugger, node.Position);
                _out.EndStatement();
                break;
            default:
                _out.Write(';');
                _out.Newline();
                break;
        }
    }

    private void PrintLabel(Name label, int position)
    {
        int depth = _labels!.LastIndexOf(label);
        _out.BeginWord();
        _out.Map(position);
        if (!context.Minify.HasFlag(Minification.Identifiers))
        {
            _out.Write(label);
            return;
        }
        _out.Write((char)('a' + (depth % 26)));
        if (depth >= 26)
            _out.WriteInteger(depth);
    }

    private void PrintHead(Name keyword, int position, Expr value)
    {
        _out.Word(keyword, position);
        _out.Space();
        _out.Write('(');
        Print(value);
        _out.Write(')');
    }

    private void PrintBlock(BlockStmt block)
    {
        if (block.Body.Length == 0)
        {
            _out.Write("{}"u8);
            return;
        }
        _out.OpenBrace();
        PrintStatements(block.Body);
        _out.CloseBrace();
    }

    private void PrintBody(Stmt body)
    {
        if (body.Kind != NodeKind.Empty)
            _out.Space();
        Print(body);
    }

    /// <summary>Prints a body that a keyword follows.</summary>
    private void PrintBodyBefore(Stmt body)
    {
        if (body is BlockStmt block)
        {
            _out.Space();
            PrintBlock(block);
            _out.Space();
            return;
        }
        PrintBody(body);
        _out.BeginLine();
    }

    private void PrintIf(IfStmt branch)
    {
        PrintHead(Names.If, branch.Position, branch.Test);
        if (branch.Else is null)
        {
            PrintBody(branch.Then);
            return;
        }
        PrintBodyBefore(WouldTakeElse(branch.Then) ? new BlockStmt(Node.Nowhere, [branch.Then]) : branch.Then);
        _out.Word(Names.Else);
        PrintBody(branch.Else);
    }

    private static bool WouldTakeElse(Stmt statement) =>
        statement switch
        {
            IfStmt inner => inner.Else is null || WouldTakeElse(inner.Else),
            ForStmt loop => WouldTakeElse(loop.Body),
            ForEachStmt loop => WouldTakeElse(loop.Body),
            LabeledStmt labeled => WouldTakeElse(labeled.Body),
            WithStmt with => WouldTakeElse(with.Body),
            _ => false,
        };

    private void PrintFor(ForStmt loop)
    {
        if (loop is { Start: null, Update: null, Test: { } test } && !_shortens)
        {
            PrintHead(Names.While, loop.Position, test);
            PrintBody(loop.Body);
            return;
        }
        _out.Word(Names.For, loop.Position);
        _out.Space();
        _out.Write('(');
        if (loop.Start is VariablesStmt variables)
            PrintVariables(variables, Forbid.In);
        else if (loop.Start is ExpressionStmt start)
            PrintLoopTarget(start.Value);
        foreach (Expr? clause in (ReadOnlySpan<Expr?>)[loop.Test, loop.Update])
        {
            _out.Write(';');
            if (clause is null)
                continue;
            _out.Space();
            Print(clause);
        }
        _out.Write(')');
        PrintBody(loop.Body);
    }

    /// <summary>In a loop's head, <c>let</c> would start a declaration and <c>async of</c> an arrow.</summary>
    private void PrintLoopTarget(Expr target)
    {
        Expr first = target;
        while (first.FirstChild is { } child)
            first = child;
        bool wraps = Open(first is Identifier id && (id.Name == Names.Let || (id == target && id.Name == Names.Async)));
        Print(target, Precedence.Comma, Forbid.In);
        Close(wraps);
    }

    private void PrintForEach(ForEachStmt loop)
    {
        _out.Word(Names.For, loop.Position);
        if (loop.LoopKind == LoopKind.AwaitOf)
            _out.Word(Names.Await);
        _out.Space();
        _out.Write('(');
        if (loop.Head is not VariablesStmt variables)
            PrintLoopTarget(((ExpressionStmt)loop.Head).Value);
        else if (IsLifted(variables, context))
            Print(variables.Declarators[0].Target);
        else
            PrintVariables(variables, Forbid.In);
        _out.Space();
        _out.Word(loop.LoopKind == LoopKind.In ? Names.In : Names.Of);
        _out.Space();
        Print(loop.Source, loop.LoopKind == LoopKind.In ? Precedence.Comma : Precedence.Assignment);
        _out.Write(')');
        PrintBody(loop.Body);
    }

    private void PrintSwitch(SwitchStmt choice)
    {
        PrintHead(Names.Switch, choice.Position, choice.Value);
        _out.Space();
        _out.OpenBrace();
        foreach ((int position, Expr? test, Stmt[] body) in choice.Cases)
        {
            _out.BeginLine();
            _out.Word(test is null ? Names.Default : Names.Case, position);
            if (test is not null)
            {
                _out.Space();
                Print(test);
            }
            _out.Write(':');
            if (body is [BlockStmt block])
            {
                PrintBody(block);
                continue;
            }
            _out.Newline();
            _out.Indent++;
            PrintStatements(body);
            _out.Indent--;
        }
        _out.CloseBrace();
        _out.Newline();
    }

    private void PrintTry(TryStmt attempt)
    {
        _out.Word(Names.Try, attempt.Position);
        _out.Space();
        PrintBlock(attempt.Body);
        if (attempt.Catch is not null)
        {
            _out.Space();
            if (attempt.Caught is null)
                _out.Word(Names.Catch);
            else
                PrintHead(Names.Catch, Node.Nowhere, attempt.Caught);
            _out.Space();
            PrintBlock(attempt.Catch);
        }
        if (attempt.Finally is not null)
        {
            _out.Spaced("finally"u8);
            PrintBlock(attempt.Finally);
        }
        _out.Newline();
    }
}
