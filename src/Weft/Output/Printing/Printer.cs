using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Printing;

/// <summary>What is the same for all the pieces of one output.</summary>
internal sealed record PrintContext(Minification Minify, bool KeepsNames)
{
    /// <summary>Null for a file that is printed whole, with its own import and export declarations.</summary>
    public Link? Link { get; init; }

    /// <summary>Null if every variable is printed as it is.</summary>
    public LinkResults? Results { get; init; }

    public ref readonly SymbolLink Linked(ModuleSymbol symbol) => ref Results is null ? ref LinkResults.Unlinked : ref Results[symbol];

    public Chunk? Chunk { get; init; }

    public Name[] SlotNames { get; init; } = [];

    /// <summary>The quoted path of another chunk, with its hash left blank.</summary>
    public Func<Chunk, byte[]>? PathOf { get; init; }

    public Func<Resource, string>? UrlOf { get; init; }
}

/// <summary>
/// Prints syntax trees, split by grammar topic. It changes nothing: what the linker decided, from a variable's name to what a
/// <c>require()</c> becomes, it looks up as it goes. This part has the expressions.
/// </summary>
internal sealed partial class Printer(Writer writer, PrintContext context, BoundFile? file, Unit? unit)
{
    /// <summary>What an expression may not hold unless it is in parentheses.</summary>
    [Flags]
    private enum Forbid : byte
    {
        Nothing = 0,
        In = 1,
        Call = 2,
    }

    private readonly Writer _out = writer;
    private readonly bool _shortens = context.Minify.HasFlag(Minification.Syntax);

    // Where an expression would be misread if it started with a brace, "function", "class" or "let".
    private int _statementStart = -1;
    private int _arrowBodyStart = -1;
    private int _defaultExportStart = -1;

    /// <summary>Where the paths of other chunks were written, to be filled in once their hashes are known.</summary>
    public List<(int Offset, Chunk Chunk)>? Paths { get; private set; }

    public void Print(Expr node) => Print(node, Precedence.Comma);

    private void Print(Expr node, Precedence floor, Forbid forbid = Forbid.Nothing)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                PrintIdentifier((Identifier)node, floor);
                break;
            case NodeKind.Member:
                PrintMember((MemberExpr)node, forbid);
                break;
            case NodeKind.Call:
                PrintCall((CallExpr)node, forbid);
                break;
            case NodeKind.Binary:
                PrintBinary((BinaryExpr)node, floor, forbid);
                break;
            case NodeKind.Assign:
                PrintAssignment((AssignExpr)node, floor, forbid);
                break;
            case NodeKind.This:
                _out.Word(Names.This, node.Position);
                break;
            case <= NodeKind.String:
                PrintConstant(node, node.Position, floor);
                break;
            case NodeKind.Unary:
                PrintUnary((UnaryExpr)node, floor, forbid);
                break;
            case NodeKind.Index:
                PrintIndex((IndexExpr)node, forbid);
                break;
            case NodeKind.Conditional:
                PrintConditional((ConditionalExpr)node, floor, forbid);
                break;
            case NodeKind.Function:
                PrintFunctionExpression((FunctionExpr)node, floor, forbid);
                break;
            case NodeKind.Object:
                PrintObject((ObjectExpr)node);
                break;
            case NodeKind.Array:
                PrintArray((ArrayExpr)node);
                break;
            case NodeKind.New:
                PrintNew((CallExpr)node, floor);
                break;
            case NodeKind.ImportedMember:
                PrintImportedMember((ImportedMember)node, floor, forbid);
                break;
            default:
                PrintRare(node, floor, forbid);
                break;
        }
    }

    private void PrintRare(Expr node, Precedence floor, Forbid forbid)
    {
        switch (node)
        {
            case TemplateExpr template:
                PrintTemplate(template, forbid);
                break;
            case ClassExpr value:
                bool wraps = Open(AtDeclarationStart);
                PrintClass(value);
                Close(wraps);
                break;
            case SpreadExpr spread:
                _out.Map(node.Position);
                _out.Write("..."u8);
                Print(spread.Operand, Precedence.Assignment);
                break;
            case YieldExpr yield:
                PrintYield(yield, floor, forbid);
                break;
            case ModuleCall call:
                PrintModuleCall(call, floor, forbid);
                break;
            case JsxElement element:
                PrintJsx(element);
                break;
            case ResourceUrl url:
                _out.WriteString(Text.Wtf8.FromString(url.Resource.Text ?? context.UrlOf!(url.Resource) + url.Suffix));
                break;
            case Getters getters:
                PrintGetters(getters);
                break;
            case ChunkText text:
                PrintChunkText(text);
                break;
            case VerbatimLiteral regExp:
                _out.RegExp(regExp.Text, node.Position);
                break;
            case PropertyName name:
                PrintPropertyName(name.Name, name.Kind == NodeKind.PrivateName, name.Position);
                break;
            case { Kind: NodeKind.Super }:
                _out.Word(Names.Super, node.Position);
                break;
            case { Kind: NodeKind.ImportMeta } when unit?.Meta is { } meta && !node.Has(NodeFlags.Final):
                PrintVariable(meta, node.Position);
                break;
            case { Kind: NodeKind.ImportMeta or NodeKind.NewTarget }:
                _out.Word(node.Kind == NodeKind.NewTarget ? Names.New : Names.Import, node.Position);
                _out.Write(node.Kind == NodeKind.NewTarget ? ".target"u8 : ".meta"u8);
                break;
        }
    }

    /// <summary>For what the linker adds. A file's own syntax is lowered before it gets here.</summary>
    private bool Lacks(Feature feature) => context.Link?.Settings.Target.Lacks(feature) == true;

    private bool AtDeclarationStart => _out.Length == _statementStart || _out.Length == _defaultExportStart;

    private bool Open(bool wraps)
    {
        if (wraps)
            _out.Write('(');
        return wraps;
    }

    private void Close(bool wraps)
    {
        if (wraps)
            _out.Write(')');
    }

    private void PrintConstant(Expr constant, int position, Precedence floor)
    {
        if (constant is StringLiteral text)
        {
            _out.Map(position);
            _out.WriteString(text.Value, mayBeTemplate: _shortens);
            return;
        }
        double number = (constant as NumberLiteral)?.Value ?? 0;
        bool isOperation =
            constant.Kind == NodeKind.Undefined || (constant.Kind == NodeKind.Boolean && _shortens) || double.IsNegative(number);
        bool wraps = Open(
            floor
                > (
                    !double.IsFinite(number) ? Precedence.Multiplicative
                    : isOperation ? Precedence.Unary
                    : Precedence.Member
                )
        );
        if (number < 0 || (number == 0 && double.IsNegative(number)))
            _out.Operator(Operator.Negate, position);
        if (constant.Kind != NodeKind.Boolean || !_shortens)
            _out.BeginWord();
        _out.Map(position);
        switch (constant)
        {
            case NumberLiteral when double.IsFinite(number):
                _out.WriteNumber(Math.Abs(number));
                break;
            // The names Infinity and NaN can be hidden by variables.
            case NumberLiteral:
                _out.Write(
                    _out.Minifies ? (double.IsNaN(number) ? "0/0"u8 : "1/0"u8)
                    : double.IsNaN(number) ? "0 / 0"u8
                    : "1 / 0"u8
                );
                break;
            case BooleanLiteral { Value: var value }:
                _out.Write(
                    _shortens ? (value ? "!0"u8 : "!1"u8)
                    : value ? "true"u8
                    : "false"u8
                );
                break;
            case VerbatimLiteral bigInt:
                _out.Write(bigInt.Text);
                break;
            default:
                _out.Write(constant.Kind == NodeKind.Null ? "null"u8 : "void 0"u8);
                break;
        }
        Close(wraps);
    }

    private void PrintBinary(BinaryExpr binary, Precedence floor, Forbid forbid)
    {
        Operator op = binary.Operator;
        Precedence own = op.Precedence;
        bool wraps = Open(own < floor || (op == Operator.In && (forbid & Forbid.In) != 0));
        forbid = wraps ? Forbid.Nothing : forbid & Forbid.In;
        // ** groups to the right and refuses a unary operand on its left; ?? does not mix with || or &&.
        (Precedence left, Precedence right) =
            op == Operator.Power ? (Precedence.Update, own)
            : op == Operator.Coalesce ? (Precedence.BitOr, Precedence.BitOr)
            : (own, own + 1);
        Print(binary.Left, op == Operator.Coalesce && binary.Left is BinaryExpr { Operator: Operator.Coalesce } ? own : left, forbid);
        if (op != Operator.Comma)
            _out.Space();
        _out.Operator(op, op > Operator.And ? binary.Position : Node.Nowhere);
        _out.Space();
        Print(binary.Right, right, forbid);
        Close(wraps);
    }

    private void PrintAssignment(AssignExpr assign, Precedence floor, Forbid forbid)
    {
        bool wraps = Open(
            floor > Precedence.Assignment
                || (assign.Target is ObjectExpr && (_out.Length == _statementStart || _out.Length == _arrowBodyStart))
        );
        Print(assign.Target, Precedence.Call);
        _out.Space();
        _out.Operator(assign.Operator, assign.Position);
        _out.Space();
        forbid = wraps ? Forbid.Nothing : forbid & Forbid.In;
        if (assign.Operator.NamesFunctions)
            PrintValueOf(assign.Target, assign.Value, forbid);
        else
            Print(assign.Value, Precedence.Assignment, forbid);
        Close(wraps);
    }

    private void PrintUnary(UnaryExpr unary, Precedence floor, Forbid forbid)
    {
        Operator op = unary.Operator;
        if (op == Operator.Await && (unary.IsWrittenAsYield || Lacks(Feature.AsyncFunctions)))
        {
            PrintYield(new YieldExpr(unary.Position, unary.Operand, delegates: false), floor, forbid);
            return;
        }
        bool wraps = Open(op.Precedence < floor);
        if (op >= Operator.PostIncrement)
        {
            Print(unary.Operand, Precedence.Call);
            _out.Operator(op, unary.Position);
        }
        else
        {
            _out.Operator(op, unary.Position);
            if (op.IsWord)
                _out.Space();
            Print(unary.Operand, Precedence.Unary, wraps ? Forbid.Nothing : forbid & Forbid.In);
        }
        Close(wraps);
    }

    private void PrintConditional(ConditionalExpr choice, Precedence floor, Forbid forbid)
    {
        bool wraps = Open(floor > Precedence.Conditional);
        forbid = wraps ? Forbid.Nothing : forbid & Forbid.In;
        Print(choice.Test, Precedence.Coalesce, forbid);
        _out.Spaced("?"u8);
        Print(choice.Then, Precedence.Assignment);
        _out.Spaced(":"u8);
        Print(choice.Else, Precedence.Assignment, forbid);
        Close(wraps);
    }

    private void PrintYield(YieldExpr yield, Precedence floor, Forbid forbid)
    {
        bool wraps = Open(floor > Precedence.Assignment);
        _out.Word(Names.Yield, yield.Position);
        if (yield.Delegates)
            _out.Write('*');
        if (yield.Operand is not null)
        {
            _out.Space();
            Print(yield.Operand, Precedence.Assignment, wraps ? Forbid.Nothing : forbid & Forbid.In);
        }
        Close(wraps);
    }

    private static bool IsChain(Expr node) =>
        (node is ImportedMember member ? member.Access : node).Has(NodeFlags.Optional | NodeFlags.InChain);

    /// <summary>Prints what a link of a chain applies to. In <c>(a?.b).c</c> the parentheses end what is skipped.</summary>
    private void PrintChainTarget(Expr link, Expr target, Forbid forbid)
    {
        bool wraps = Open(!link.Has(NodeFlags.Optional | NodeFlags.InChain) && IsChain(target));
        Print(target, Precedence.Member, wraps ? Forbid.Nothing : forbid & Forbid.Call);
        Close(wraps);
        if (link.Has(NodeFlags.Optional))
            _out.Write("?."u8);
    }

    private void PrintMember(MemberExpr member, Forbid forbid)
    {
        int start = _out.Length;
        PrintChainTarget(member, member.Target, forbid);
        if (!member.Name.IsIdentifierName)
        {
            _out.Map(member.Position);
            _out.Write('[');
            _out.WriteString(member.Name.Bytes);
            _out.Write(']');
            return;
        }
        if (!member.Has(NodeFlags.Optional))
        {
            if (member.Target.Kind is NodeKind.Number or NodeKind.Identifier or NodeKind.ImportedMember && _out.IsIntegerSince(start))
                _out.Write('.');
            // In an optional chain, V8 reports a read at its dot.
            if (member.Has(NodeFlags.InChain) && member.Position > 0)
                _out.Map(member.Position - 1);
            _out.Write('.');
        }
        _out.Map(member.Position);
        if (member.Has(NodeFlags.Private))
            PrintPropertyName(member.Name, isPrivate: true, Node.Nowhere);
        else
            _out.Write(member.Name);
    }

    private void PrintIndex(IndexExpr index, Forbid forbid)
    {
        PrintChainTarget(index, index.Target, forbid);
        _out.Map(index.Position);
        _out.Write('[');
        Print(index.Index);
        _out.Write(']');
    }

    private void PrintCall(CallExpr call, Forbid forbid)
    {
        bool isAnnotated = call.Has(NodeFlags.Pure) && !_out.Minifies;
        bool wraps = Open((forbid & Forbid.Call) != 0);
        if (isAnnotated)
            PrintPureComment();
        // An engine reports a call at the name that is called, and where there is none at the parenthesis.
        int position =
            PrintCallee(call, call.Callee) && !call.Has(NodeFlags.Optional) ? call.Callee.Position
            : call.Callee.Kind is NodeKind.Identifier or NodeKind.Member or NodeKind.ImportedMember && !call.Has(NodeFlags.Optional)
                ? Node.Nowhere
            : call.Position;
        _out.Map(position);
        PrintArguments(call.Arguments);
        Close(wraps);
    }

    /// <summary>Gives true if it had to write <c>(0, a.b)</c>, so that what was a plain name is not called as a method.</summary>
    private bool PrintCallee(Expr link, Expr callee)
    {
        if (!IsPrintedAsProperty(callee))
        {
            // The parentheses tell engines to compile the function at once.
            bool wraps = Open(
                callee is FunctionExpr function
                    && callee.Has(NodeFlags.Parenthesized)
                    && !link.Has(NodeFlags.Optional)
                    && !function.Is(FunctionFlags.Arrow)
            );
            PrintChainTarget(link, callee, Forbid.Nothing);
            Close(wraps);
            return false;
        }
        _out.Write("(0"u8);
        _out.Separator(',');
        Print(callee, Precedence.Assignment);
        _out.Write(link.Has(NodeFlags.Optional) ? ")?."u8 : ")"u8);
        return true;
    }

    private void PrintPureComment()
    {
        (bool atStatement, bool atArrowBody, bool atExport) = (
            _out.Length == _statementStart,
            _out.Length == _arrowBodyStart,
            _out.Length == _defaultExportStart
        );
        _out.Write("/* @__PURE__ */ "u8);
        if (atStatement)
            _statementStart = _out.Length;
        if (atArrowBody)
            _arrowBodyStart = _out.Length;
        if (atExport)
            _defaultExportStart = _out.Length;
    }

    private void PrintNew(CallExpr construction, Precedence floor)
    {
        if (construction.Has(NodeFlags.Pure) && !_out.Minifies)
            PrintPureComment();
        _out.Word(Names.New, construction.Position);
        _out.Space();
        PrintChainTarget(construction, construction.Callee, Forbid.Call);
        if (construction.Arguments.Length > 0 || !_out.Minifies || floor >= Precedence.Call)
            PrintArguments(construction.Arguments);
    }

    private void PrintArguments(ReadOnlySpan<Expr> arguments)
    {
        _out.Write('(');
        PrintList(arguments);
        _out.Write(')');
    }

    private void PrintList(ReadOnlySpan<Expr> items)
    {
        for (int i = 0; i < items.Length; i++)
        {
            if (i > 0)
                _out.Separator(',');
            Print(items[i], Precedence.Assignment);
        }
    }

    private void PrintArray(ArrayExpr array)
    {
        _out.Map(array.Position);
        _out.Write('[');
        PrintList(array.Items);
        if (array.Items is [.., { Kind: NodeKind.Hole }])
            _out.Write(',');
        _out.Write(']');
    }

    private void PrintTemplate(TemplateExpr template, Forbid forbid)
    {
        if (template.Tag is not null && (forbid & Forbid.Call) != 0 && !IsPrintedAsProperty(template.Tag))
            PrintChainTarget(template, template.Tag, forbid);
        else if (template.Tag is not null)
            PrintCallee(template, template.Tag);
        _out.Map(template.Position);
        _out.Write('`');
        for (int i = 0; i < template.Texts.Length; i++)
        {
            if (template.Tag is null)
                _out.WriteGuarded(template.Texts[i].Value);
            else
                _out.WriteText(template.Texts[i].Value);
            if (i == template.Values.Length)
                break;
            _out.Write("${"u8);
            Print(template.Values[i]);
            _out.Write('}');
        }
        _out.Write('`');
    }

    private void PrintModuleCall(ModuleCall call, Precedence floor, Forbid forbid)
    {
        if (call.Request >= 0 && unit?.Replacements?[call.Request] is { } replacement)
        {
            Print(replacement, floor, forbid);
            return;
        }
        bool wraps = Open((forbid & Forbid.Call) != 0);
        _out.Word(Names.Import, call.Position);
        if (call.IsDeferred)
            _out.Write(".defer"u8);
        if (call.IsSource)
            _out.Write(".source"u8);
        PrintArguments(call.Options is null ? [call.Specifier] : [call.Specifier, call.Options]);
        Close(wraps);
    }

    public void PrintChunkText(ChunkText text)
    {
        if (text.Export is not null)
        {
            _out.WriteString(NameVariables.ExportNameOf(context.Link!, text.Export).Bytes);
            return;
        }
        (Paths ??= []).Add((_out.Length, text.Chunk));
        _out.WriteText(context.PathOf!(text.Chunk));
    }
}
