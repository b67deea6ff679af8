using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using static Weft.Syntax.PackedBodies;

namespace Weft.Syntax;

/// <summary>Writes the <see cref="PackedBodies"/> of one file. <see cref="BodyUnpacker"/> reads each node in the same order.</summary>
internal sealed class BodyPacker
{
    [ThreadStatic]
    private static BodyPacker? _idle;

    private readonly List<int> _starts = [];
    private readonly List<Scope> _scopes = [];
    private byte[] _bytes = new byte[1 << 11];
    private Cell<object?>[] _table = new Cell<object?>[1 << 6];
    private int _length;
    private int _entries;
    private bool _isWhole;

    /// <summary>Not 0 once a number has had more bits than its place.</summary>
    private int _overflow;

    /// <summary>Gives false, and changes nothing, if a body holds something that has no packed form.</summary>
    public static bool TryPack(ReadOnlySpan<FunctionExpr> functions, NameTable names) =>
        functions.IsEmpty || (_idle ??= new()).Pack(functions, names);

    private bool Pack(ReadOnlySpan<FunctionExpr> functions, NameTable names)
    {
        // The first entry stands for null.
        (_length, _entries, _isWhole, _overflow) = (0, 1, true, 0);
        _starts.Clear();
        foreach (FunctionExpr function in functions)
        {
            _starts.Add(_length);
            if (function.Scope is not null)
                _scopes.Add(function.Scope);
            Write(function.Body);
        }
        // The reader loads four words at a time too.
        WriteWords(0, 4);
        _isWhole &= _overflow == 0;
        if (_isWhole)
            Replace(functions, new PackedBodies(_bytes[.._length], _table[.._entries], names));
        _table.AsSpan(0, _entries).Clear();
        _scopes.Clear();
        return _isWhole;
    }

    private void Replace(ReadOnlySpan<FunctionExpr> functions, PackedBodies packed)
    {
        foreach (Scope scope in _scopes)
        {
            foreach (Symbol symbol in scope.Symbols)
                symbol.Value = null;
        }
        for (int i = 0; i < functions.Length; i++)
        {
            if (functions[i].Body.Length > 0)
                functions[i].Pack(packed, _starts[i]);
        }
    }

    private void WriteOptional(Expr? node)
    {
        if (node is null)
            WriteMark(Absent);
        else
            Write(node);
    }

    /// <summary>A third of all nodes are identifiers, which are not worth a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(Expr node)
    {
        if (node is Identifier id)
            WriteHeadAndNumber(id, id.Meaning is Name unbound ? Enter(unbound) : PlaceOf(Unsafe.As<Symbol>(id.Meaning)));
        else
            WriteOther(node);
    }

    private void WriteOther(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Member:
                WriteHeadAndNumber(node, ((MemberExpr)node).Name.Id);
                Write(((MemberExpr)node).Target);
                break;
            case NodeKind.This:
                WriteHead(node);
                break;
            case NodeKind.Number:
                WriteNumber((NumberLiteral)node);
                break;
            case NodeKind.Call or NodeKind.New:
                var call = (CallExpr)node;
                WriteHead(node, call.Arguments.Length);
                Write(call.Callee);
                WriteItems(call.Arguments);
                break;
            case NodeKind.Binary:
                var binary = (BinaryExpr)node;
                WriteHead(node, (int)binary.Operator);
                Write(binary.Left);
                Write(binary.Right);
                break;
            case NodeKind.Assign:
                var assign = (AssignExpr)node;
                WriteHead(node, (int)assign.Operator);
                Write(assign.Target);
                Write(assign.Value);
                break;
            case NodeKind.Unary:
                var unary = (UnaryExpr)node;
                _isWhole &= !unary.IsWrittenAsYield;
                WriteHead(node, (int)unary.Operator);
                Write(unary.Operand);
                break;
            case NodeKind.Index:
                WriteHead(node);
                Write(((IndexExpr)node).Target);
                Write(((IndexExpr)node).Index);
                break;
            case NodeKind.Conditional:
                var choice = (ConditionalExpr)node;
                WriteHead(node);
                Write(choice.Test);
                Write(choice.Then);
                Write(choice.Else);
                break;
            case <= NodeKind.RegExp or (>= NodeKind.PropertyName and <= NodeKind.Hole):
                WriteLeaf(node);
                break;
            default:
                WriteRare(node);
                break;
        }
    }

    private void WriteRare(Expr node)
    {
        switch (node)
        {
            case ImportedMember member:
                WriteHead(node);
                WriteNumber(PlaceOf(member.Symbol));
                Write(member.Access);
                break;
            case FunctionExpr function:
                WriteHead(node, function.Parameters.Length);
                WriteNumber((int)function.Traits);
                WriteScope(function.Scope);
                WriteOptional(function.Id);
                WriteItems(function.Parameters);
                Write(function.Body);
                break;
            case ObjectExpr value:
                WriteHead(node, value.Properties.Length);
                foreach (Property property in value.Properties)
                    WriteProperty(property);
                break;
            case ArrayExpr array:
                WriteHead(node, array.Items.Length);
                WriteItems(array.Items);
                break;
            case SpreadExpr spread:
                WriteHead(node);
                Write(spread.Operand);
                break;
            case TemplateExpr template:
                WriteHead(node, template.Values.Length);
                WriteEntry(template.Texts);
                WriteOptional(template.Tag);
                WriteItems(template.Values);
                break;
            case YieldExpr yield:
                WriteHead(node, yield.Delegates ? 1 : 0);
                WriteOptional(yield.Operand);
                break;
            case ClassExpr { Decorators: [] } value:
                WriteHead(node, value.Members.Length);
                WriteScope(value.Scope);
                WriteOptional(value.Id);
                WriteOptional(value.Heritage);
                foreach (ClassMember member in value.Members)
                {
                    _isWhole &= member is { Decorators: [], Metadata: [], Parameters: null, RunsAtDefinition: false };
                    WriteProperty(member);
                }
                break;
            default:
                _isWhole = false;
                break;
        }
    }

    private void Write(Stmt? node)
    {
        switch (node?.Kind)
        {
            case null:
                WriteMark(Absent);
                break;
            case NodeKind.Expression:
                WriteHead(node);
                Write(((ExpressionStmt)node).Value);
                break;
            case NodeKind.Return or NodeKind.Throw:
                WriteHead(node);
                WriteOptional(((ExitStmt)node).Value);
                break;
            case NodeKind.Variables:
                var variables = (VariablesStmt)node;
                WriteHead(node, (int)variables.VariableKind);
                WriteNumber(variables.Declarators.Length);
                foreach ((Expr target, Expr? value) in variables.Declarators)
                {
                    Write(target);
                    WriteOptional(value);
                }
                break;
            case NodeKind.If:
                var branch = (IfStmt)node;
                WriteHead(node);
                Write(branch.Test);
                Write(branch.Then);
                Write(branch.Else);
                break;
            case NodeKind.Block:
                WriteHead(node);
                WriteScope(((BlockStmt)node).Scope);
                Write(((BlockStmt)node).Body);
                break;
            case NodeKind.Empty or NodeKind.Debugger or NodeKind.Directive or NodeKind.Break or NodeKind.Continue:
                WriteLeaf(node);
                break;
            default:
                WriteRare(node);
                break;
        }
    }

    private void WriteRare(Stmt node)
    {
        switch (node)
        {
            case ForStmt loop:
                WriteHead(node);
                WriteScope(loop.Scope);
                Write(loop.Start);
                WriteOptional(loop.Test);
                WriteOptional(loop.Update);
                Write(loop.Body);
                break;
            case FunctionStmt { Function: var function }:
                WriteHead(node, function.Id is { IsBound: true } id && id.Symbol.Value == function ? 1 : 0);
                Write(function);
                break;
            case ForEachStmt loop:
                WriteHead(node, (int)loop.LoopKind);
                WriteScope(loop.Scope);
                Write(loop.Head);
                Write(loop.Source);
                Write(loop.Body);
                break;
            case SwitchStmt choice:
                WriteHead(node, choice.Cases.Length);
                WriteScope(choice.Scope);
                Write(choice.Value);
                foreach ((int position, Expr? test, Stmt[] body) in choice.Cases)
                {
                    WriteNumber(position + 1);
                    WriteOptional(test);
                    Write(body);
                }
                break;
            case TryStmt attempt:
                WriteHead(node);
                Write(attempt.Body);
                WriteOptional(attempt.Caught);
                Write(attempt.Catch);
                Write(attempt.Finally);
                break;
            case DoWhileStmt loop:
                WriteHead(node);
                Write(loop.Body);
                Write(loop.Test);
                break;
            case LabeledStmt labeled:
                WriteHead(node);
                WriteNumber(labeled.Label.Id);
                Write(labeled.Body);
                break;
            case ClassStmt declaration:
                WriteHead(node);
                Write(declaration.Class);
                break;
            default:
                _isWhole = false;
                break;
        }
    }

    private void Write(Stmt[] statements)
    {
        WriteNumber(statements.Length);
        foreach (Stmt statement in statements)
            Write(statement);
    }

    private void WriteItems(ReadOnlySpan<Expr> items)
    {
        foreach (Expr item in items)
            Write(item);
    }

    private void WriteProperty(Property property)
    {
        WriteHead(property, (int)property.PropertyKind);
        WriteOptional(property.Key);
        WriteOptional(property.Value);
    }

    /// <summary>The detail is one more than a small whole number, or 0 before the four words of any other.</summary>
    private void WriteNumber(NumberLiteral number)
    {
        long bits = BitConverter.DoubleToInt64Bits(number.Value);
        int whole = (ushort)number.Value;
        bool isSmall = BitConverter.DoubleToInt64Bits(whole) == bits;
        WriteHead(number, isSmall ? whole + 1 : 0);
        if (!isSmall)
            WriteWords((ulong)bits, 4);
    }

    private void WriteLeaf(Node node)
    {
        WriteMark(InTable);
        WriteEntry(node);
    }

    /// <summary>A symbol's mark is its place in the table, if that place holds it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(Symbol symbol)
    {
        (Cell<object?>[] table, int mark) = (_table, symbol.Mark);
        return (uint)mark < (uint)table.Length && table[mark].Item == symbol ? mark : symbol.Mark = Enter(symbol);
    }

    private void WriteScope(Scope? scope)
    {
        if (scope is not null)
            _scopes.Add(scope);
        WriteNumber(scope is null ? 0 : Enter(scope));
    }

    private void WriteEntry(object item) => WriteNumber(Enter(item));

    private int Enter(object item)
    {
        if (_entries == _table.Length)
            Array.Resize(ref _table, _entries * 2);
        _table[_entries].Item = item;
        return _entries++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteHead(Node node, int detail = 0)
    {
        WriteWords(HeadOf(node, Math.Min(detail, LargeDetail)) | ((ulong)node.Flags << 32), 2 + FlagWordsOf(node));
        if (detail >= LargeDetail)
            WriteNumber(detail);
    }

    /// <summary>The detail holds the upper bits of the number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteHeadAndNumber(Node node, int number)
    {
        _overflow |= number >>> NumberBits;
        WriteWords(HeadOf(node, number >>> 16) | ((ulong)(ushort)number << 32) | ((ulong)node.Flags << 48), 3 + FlagWordsOf(node));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint HeadOf(Node node, int detail)
    {
        int place = node.Position + 1;
        _overflow |= place >>> PositionBits;
        return (uint)((int)node.Kind | (FlagWordsOf(node) * HasFlags) | (detail << DetailShift) | (place << PositionShift));
    }

    private static int FlagWordsOf(Node node) => node.Flags == NodeFlags.None ? 0 : 1;

    private void WriteMark(NodeKind kind) => WriteWords((ulong)kind, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteNumber(int number)
    {
        _overflow |= number >>> 31;
        if (number < LargeNumber)
            WriteWords((uint)number, 1);
        else
            WriteWords((uint)(LargeNumber | (number >> 16) | (number << 16)), 2);
    }

    /// <summary>It always stores four, which spares a branch on how many count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteWords(ulong words, int count)
    {
        if (_bytes.Length - _length < sizeof(ulong))
            Array.Resize(ref _bytes, _bytes.Length * 2);
        BinaryPrimitives.WriteUInt64LittleEndian(_bytes.AsSpan(_length, sizeof(ulong)), words);
        _length += count * sizeof(ushort);
    }
}
