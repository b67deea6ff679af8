using Weft.Syntax;

namespace Weft.Evaluation;

/// <summary>
/// Decides whether code can be dropped when its value is unused: it changes nothing, calls nothing unknown, and cannot throw.
/// This class knows only what one file shows; the linker's subclass follows imports and knows the order of evaluation.
/// </summary>
internal partial class Purity
{
    /// <summary>Globals that a <c>typeof</c> test has shown to exist here.</summary>
    private List<Symbol>? _guarded;
    private int _depth;

    public bool IsPure(Expr? node)
    {
        if (node is null || node.Kind <= NodeKind.RegExp)
            return true;
        // Callers ask at each link of a chain, so following all of it each time would be quadratic.
        if (_depth > 100 || !Spend())
            return false;
        _depth++;
        bool isPure = Judge(node);
        _depth--;
        return isPure;
    }

    public bool IsPure(Stmt? node) =>
        node switch
        {
            null or FunctionStmt or DirectiveStmt or { Kind: NodeKind.Empty } => true,
            ExpressionStmt statement => IsPure(statement.Value),
            ExportDefaultStmt export => IsPure(export.Value),
            ClassStmt declaration => IsPure(declaration.Class),
            VariablesStmt variables => variables.VariableKind < VariableKind.Using && ArePure(variables.Declarators),
            ExitStmt { Kind: NodeKind.Return } exit => _calls > 0 && IsPure(exit.Value),
            BlockStmt block => Array.TrueForAll(block.Body, IsPure),
            IfStmt branch => IsPure(branch.Test) && IsPure(branch.Then) && IsPure(branch.Else),
            // Whatever a pure body might throw, it does not.
            TryStmt attempt => IsPure(attempt.Body) && IsPure(attempt.Finally),
            _ => false,
        };

    public JsType TypeOf(Expr node) => JsTypes.Of(node, this);

    public JsType TypeOfLeaf(Expr node, int depth) =>
        node is CallExpr call ? (BuiltIns.PathOf(call.Callee) is { } callee ? BuiltIns.OfCall(callee)?.Result : null) ?? JsType.Unknown
        : BuiltIns.PathOf(node) is { } path ? BuiltIns.TypeOfValue(path)
        : ValueOf(node) is { } value ? JsTypes.Of(value, this, depth + 4)
        : JsType.Unknown;

    /// <summary>Whether reading the variable here cannot throw.</summary>
    protected virtual bool CanRead(Symbol symbol) =>
        symbol.Kind != SymbolKind.Import
        && (!symbol.HasDeadZone || !symbol.Has(SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Captured | SymbolFlags.Exported));

    protected virtual bool CanRead(ImportedMember member) => false;

    /// <summary>The expression whose value a name is sure to hold here, or null.</summary>
    protected virtual Expr? ValueOf(Expr reference) =>
        reference is Identifier { Symbol: { IsStable: true, Value: FunctionExpr function } symbol }
        && function.Is(FunctionFlags.NoSideEffects)
        && CanRead(symbol)
            ? function
            : null;

    /// <summary>Follows names that only stand for others.</summary>
    protected Expr Resolve(Expr node)
    {
        for (int hops = 0; hops < 8 && ValueOf(node) is { } value; hops++)
            node = value;
        return node;
    }

    private bool ArePure(ReadOnlySpan<Declarator> declarators)
    {
        foreach ((Expr target, Expr? value) in declarators)
        {
            if (!IsPure(value) || (target is Identifier id ? id.Symbol.Has(SymbolFlags.Pinned) : !CanTakeApart(target, value)))
                return false;
        }
        return true;
    }

    /// <summary><c>const { floor } = Math</c></summary>
    private bool CanTakeApart(Expr target, Expr? value) =>
        target is ObjectExpr pattern
        && value is not null
        && Array.TrueForAll(pattern.Properties, property =>
            property is { Key: PropertyName key, Value: Identifier } && CanReadProperty(value, key.Name)
        );

    protected virtual bool Judge(Expr node) =>
        node switch
        {
            // function (width = height, height = 2) {}
            Identifier { Symbol: { Kind: SymbolKind.Parameter } parameter }
                when parameter.Has(SymbolFlags.UsedBeforeDeclaration) && parameter.Position >= 0 => false,
            Identifier { Symbol: var symbol } => symbol.Kind == SymbolKind.Global
                ? !symbol.Has(SymbolFlags.Pinned)
                    && (BuiltIns.IsDefined(symbol.Name) || symbol.Name == Names.Arguments || _guarded?.Contains(symbol) == true)
                : !symbol.Has(SymbolFlags.Pinned) && CanRead(symbol),
            FunctionExpr => true,
            // Before super() has run, this throws; the caller knows whether that can be.
            KeywordExpr => node.Kind != NodeKind.This || CanReadThis,
            ImportedMember member => CanRead(member) || IsPure(member.Access),
            MemberExpr member => !member.Has(NodeFlags.Private) && IsPure(member.Target) && CanReadProperty(member.Target, member.Name),
            ArrayExpr array => Array.TrueForAll(array.Items, IsPure),
            SpreadExpr spread => IsPure(spread.Operand) && Resolve(spread.Operand) is ArrayExpr or StringLiteral,
            ObjectExpr value => Array.TrueForAll(value.Properties, IsPure),
            ClassExpr value => IsPure(value),
            TemplateExpr template => template.Tag is null
                ? ArePlain(template.Values)
                : template.Has(NodeFlags.Pure) && Array.TrueForAll(template.Values, IsPure),
            UnaryExpr unary => IsPure(unary),
            BinaryExpr binary => IsPure(binary),
            ConditionalExpr choice => IsPure(choice.Test)
                && IsPureIf(choice.Test, true, choice.Then)
                && IsPureIf(choice.Test, false, choice.Else),
            AssignExpr { Operator: Operator.Assign } assign => IsUnobservable(assign.Target) && IsPure(assign.Value),
            CallExpr call => IsPure(call),
            _ => false,
        };

    protected virtual bool CanReadThis => false;

    private bool IsPure(Property property) =>
        property.PropertyKind == PropertyKind.Spread
            ? IsPure(property.Value) && HasOnlyData(property.Value!)
            : IsPureKey(property) && IsPure(property.Value);

    private bool IsPureKey(Property property) =>
        !property.Has(NodeFlags.Computed) || (IsPure(property.Key) && TypeOf(property.Key!) >= JsType.Symbol);

    protected bool HasOnlyData(Expr value) =>
        Resolve(value) is ObjectExpr known
        && !Array.Exists(known.Properties, static property =>
            property.PropertyKind is PropertyKind.Getter or PropertyKind.Setter || property.IsNamed(Names.Proto)
        );

    private bool ArePlain(Expr[] values) => Array.TrueForAll(values, value => TypeOf(value).IsPlain() && IsPure(value));

    private bool CanReadProperty(Expr owner, Name name)
    {
        owner = Resolve(owner);
        if (BuiltIns.PathOf(owner) is { } path)
            return BuiltIns.CanRead(path, name);
        return owner switch
        {
            FunctionExpr or ClassExpr => name == Names.Prototype,
            MemberExpr prototype when prototype.Name == Names.Prototype && Resolve(prototype.Target) is ClassExpr value => StoresPlainly(
                value,
                name,
                onPrototype: true
            ),
            VerbatimLiteral { Kind: NodeKind.RegExp } => name == Names.Source,
            ObjectExpr value => HasOnlyData(value) && Array.Exists(value.Properties, property => property.IsNamed(name)),
            ArrayExpr or StringLiteral => name == Names.Length,
            _ => false,
        };
    }

    private bool IsPure(UnaryExpr unary) =>
        unary.Operator switch
        {
            Operator.Typeof when unary.Operand is Identifier { Symbol.Kind: SymbolKind.Global } => true,
            Operator.Typeof or Operator.Not or Operator.Void => IsPure(unary.Operand),
            Operator.Plus or Operator.Negate or Operator.BitNot => (unary is { Operator: not Operator.Plus, Operand.Kind: NodeKind.BigInt })
                || ArePlain([unary.Operand]),
            _ => false,
        };

    private bool IsPure(BinaryExpr binary) =>
        binary.Operator switch
        {
            Operator.And or Operator.Or => IsPure(binary.Left) && IsPureIf(binary.Left, binary.Operator == Operator.And, binary.Right),
            Operator.Comma or Operator.Coalesce or Operator.StrictEqual or Operator.StrictNotEqual => IsPure(binary.Right)
                && IsPure(binary.Left),
            Operator.LooseEqual or Operator.LooseNotEqual when binary.Right.Kind <= NodeKind.Null => IsPure(binary.Left),
            Operator.In => ArePlain([binary.Left])
                && BuiltIns.PathOf(binary.Right) is { } path
                && (path == "globalThis" || (binary.Right is Identifier global && BuiltIns.IsConstructor(global.Name))),
            Operator.Instanceof => false,
            _ => ArePlain([binary.Right, binary.Left]),
        };

    /// <summary>Judges code that only runs when a test had this outcome: <c>typeof self !== "undefined" &amp;&amp; self</c>.</summary>
    private bool IsPureIf(Expr test, bool outcome, Expr then)
    {
        while (test is BinaryExpr { Operator: Operator.And } both && outcome)
            test = both.Left;
        if (
            test
            is not BinaryExpr
            {
                Left: UnaryExpr { Operator: Operator.Typeof, Operand: Identifier id },
                Right: StringLiteral type
            } comparison
        )
        {
            return IsPure(then);
        }

        bool exists = comparison.Operator switch
        {
            Operator.LooseEqual or Operator.StrictEqual => outcome != type.Value.SequenceEqual("undefined"u8),
            Operator.LooseNotEqual or Operator.StrictNotEqual => outcome == type.Value.SequenceEqual("undefined"u8),
            Operator.Less or Operator.Greater => type.Value.SequenceEqual("u"u8) && outcome == (comparison.Operator == Operator.Less),
            _ => false,
        };
        if (!exists)
            return IsPure(then);
        (_guarded ??= []).Add(id.Symbol);
        bool isPure = IsPure(then);
        _guarded.RemoveAt(_guarded.Count - 1);
        return isPure;
    }
}
