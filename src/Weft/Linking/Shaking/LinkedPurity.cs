using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Judges top-level statements with imports followed, so that it knows what they call and which variables are ready.</summary>
internal sealed class LinkedPurity(Link link) : Purity
{
    private Unit _unit = null!;
    private Part _part = null!;

    /// <summary>The functions whose prototype has come from elsewhere, where later stores to it would be seen.</summary>
    private HashSet<ModuleSymbol>? _borrowers;

    protected override bool FollowsCalls => true;

    protected override bool TrustsParents => true;

    protected override bool CanReadThis => HasSelf;

    public bool IsPure(Unit unit, Part part)
    {
        (_unit, _part) = (unit, part);
        return !part.Awaits && IsPure(part.Statement);
    }

    /// <summary>
    /// The variables of its own module that the part just judged does nothing but fill in, as <c>Shape.prototype.area = …</c> does; or
    /// null.
    /// </summary>
    public List<ModuleSymbol>? FindExtended() =>
        _part.Statement switch
        {
            ExpressionStmt { Value: AssignExpr assign } when !_part.Awaits => OwnersOfStores(assign),
            // (function (E) { E[E.A = 0] = "A"; })(E || (E = {})), as tsc writes an enum
            ExpressionStmt { Value: CallExpr { Callee: FunctionExpr { Parameters: [Identifier self] } fill, Arguments: [var argument] } }
                when Own(HolderIn(argument)) is { Value: null } holder
                    && Array.TrueForAll(fill.Body, statement =>
                        statement is ExpressionStmt { Value: var value } && OnlyFills(value, self.Symbol)
                    ) => [holder],
            _ => null,
        };

    private List<ModuleSymbol>? OwnersOfStores(Expr value)
    {
        List<ModuleSymbol> owners = [];
        for (; value is AssignExpr { Operator: Operator.Assign } assign; value = assign.Value)
        {
            if (OwnerOfStore(assign.Target, assign.Value) is not { } owner)
                return null;
            owners.Add(owner);
        }
        return IsPure(value) ? owners : null;
    }

    protected override bool CanRead(Symbol symbol)
    {
        if (symbol is not ModuleSymbol reference)
            return !symbol.HasDeadZone || !symbol.Has(SymbolFlags.UsedBeforeDeclaration);
        return link.VariableOf(reference) is not { HasDeadZone: true } variable || variable == ClassBeingDefined || IsReady(variable);
    }

    protected override bool CanRead(ImportedMember member) =>
        member.Symbol is ModuleSymbol symbol && link[symbol].IsBound && CanRead(member.Symbol);

    protected override Expr? ValueOf(Expr reference)
    {
        if (
            reference switch
            {
                Identifier id => id.Symbol,
                ImportedMember member => member.Symbol,
                _ => null,
            }
            is not { } named
        )
        {
            return null;
        }
        // A function's own inner functions exist from its start.
        if (named is not ModuleSymbol symbol)
            return named is { IsStable: true, Kind: SymbolKind.Function, Value: FunctionExpr inner } ? inner : null;
        ModuleSymbol variable = link.TargetOf(symbol);
        if (link.OwnerOf(variable) is var owner && owner != _unit)
            owner.IsReadInside = true;
        return link[symbol].Constant
            ?? (
                variable is { IsStable: true, IsReshaped: false, MoreParts: null, Value: { } value }
                && (variable.Kind == SymbolKind.LexicalFunction || IsReady(variable))
                    ? value
                    : null
            );
    }

    // Reading a variable before its declaration has run throws, and that is an effect to keep:
    //   const unused = later; const later = 1;
    private bool IsReady(ModuleSymbol variable)
    {
        Unit owner = link.OwnerOf(variable);
        if (owner == _unit)
            return variable.Part is not null && link[variable.Part].Index < link[_part].Index;
        if (!_unit.IsCyclic || owner.Kind == UnitKind.Runtime)
            return true;
        // A function of another member of the cycle may use what only that member imports.
        return _unit.HasFixedOrder ? owner.Order < _unit.Order : owner.Component != _unit.Component && !IsInCall;
    }

    private ModuleSymbol? Own(Expr? node) =>
        node is Identifier { Symbol: ModuleSymbol { Source: null, Part: not null } symbol }
        && !symbol.Has(SymbolFlags.Pinned)
        && CanRead(symbol)
            ? symbol
            : null;

    private ModuleSymbol? OwnerOfStore(Expr target, Expr value)
    {
        if (target is Identifier)
            return Own(target) is { Kind: not SymbolKind.Const } variable ? variable : null;
        Name? name = target switch
        {
            MemberExpr member => member.Name,
            IndexExpr index when IsPure(index.Index) && TypeOf(index.Index) == JsType.Symbol => Names.Empty,
            _ => null,
        };
        if (name is null)
            return null;
        Expr holder = target.FirstChild!;
        bool onPrototype = holder is MemberExpr prototype && prototype.Name == Names.Prototype;
        if (onPrototype)
            holder = holder.FirstChild!;
        if (Own(holder) is not { } owner || (onPrototype && _borrowers?.Contains(owner) == true))
            return null;
        if (
            name == Names.Prototype
            && !(value is ObjectExpr literal && HasOnlyData(literal))
            && value is not CallExpr { Callee: MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } }, Arguments.Length: 1 }
        )
        {
            (_borrowers ??= []).Add(owner);
        }

        return ValueOf(holder) is { } known && StoresPlainly(known, name, onPrototype) ? owner : null;
    }

    private static Expr? HolderIn(Expr argument) =>
        argument switch
        {
            AssignExpr { Operator: Operator.OrAssign, Value: ObjectExpr { Properties: [] } } assign => assign.Target,
            BinaryExpr
            {
                Operator: Operator.Or,
                Left: Identifier read,
                Right: AssignExpr { Operator: Operator.Assign, Target: Identifier written, Value: ObjectExpr { Properties: [] } }
            } when read.Symbol == written.Symbol => written,
            _ => null,
        };

    private static bool OnlyFills(Expr value, Symbol self) =>
        value switch
        {
            BinaryExpr { Operator: Operator.Comma } both => OnlyFills(both.Right, self) && OnlyFills(both.Left, self),
            AssignExpr { Operator: Operator.Assign, Target: MemberExpr or IndexExpr } store => (
                store.Target.FirstChild as Identifier
            )?.Symbol == self
                && OnlyFills(store.Value, self)
                && (store.Target is not IndexExpr index || OnlyFills(index.Index, self)),
            _ => Constants.Evaluate(value, static _ => null) is not null,
        };
}
