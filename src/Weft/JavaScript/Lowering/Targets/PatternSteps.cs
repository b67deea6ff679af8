using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>
/// Cuts a pattern that a target lacks into patterns that it has: <c>{ a, ...b } = c</c> into <c>{ a } = c</c> and
/// <c>b = __rest(c, ["a"])</c>.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="pass">The pass, which declares temporaries.</param>
/// <param name="declare">For a declaration, what makes one more of its variables; null for an assignment.</param>
internal sealed class PatternSteps(LoweredFile file, TargetPass pass, Func<Symbol>? declare)
{
    public List<Declarator> Steps { get; } = [];

    /// <summary>ES2015 can assign to <c>[...[a]]</c>, but not declare it.</summary>
    public static bool IsNeeded(Expr pattern, bool declares, LoweredFile file)
    {
        switch (pattern)
        {
            case AssignExpr withDefault:
                return IsNeeded(withDefault.Target, declares, file);
            case SpreadExpr { Operand: ArrayExpr or ObjectExpr } rest:
                return (declares && file.Lacks(Feature.NestedRest)) || IsNeeded(rest.Operand, declares, file);
            case ArrayExpr array:
                foreach (Expr item in array.Items)
                {
                    if (IsNeeded(item, declares, file))
                        return true;
                }
                return false;
            case ObjectExpr value:
                foreach (Property property in value.Properties)
                {
                    if (
                        property.PropertyKind == PropertyKind.Spread
                            ? file.Lacks(Feature.ObjectRestSpread)
                            : IsNeeded(property.Value!, declares, file)
                    )
                        return true;
                }
                return LowerLiterals.HasNewerKey(value.Properties, file);
            default:
                return false;
        }
    }

    /// <summary>The target may have a default, as a parameter does.</summary>
    public void Add(Expr target, Expr? value)
    {
        if (target is AssignExpr)
            Add(Make.Object(Make.Property(Names.Value, target)), Make.Object(Make.Property(Names.Value, value!)));
        else if (!IsNeeded(target))
            Steps.Add(new Declarator(target, value));
        else if (target is ArrayExpr array)
            AddArray(array, value!);
        else
            AddObject((ObjectExpr)target, value!);
    }

    /// <summary>Gives what reads the value, however often.</summary>
    public Func<Expr> Hold(Expr value)
    {
        // The variable may be one that the pattern itself assigns, unless it is ours.
        if (value is Identifier { Symbol: var held } && (held.Kind == SymbolKind.Const || IsOurs(held)))
            return () => Make.Reference(held, value.Position);
        Identifier holder = NewTarget();
        Steps.Add(new Declarator(holder, value.IsAnonymousFunction ? Make.Sequence(Make.Number(0), value) : value));
        return () => Make.Reference(holder.Symbol);
    }

    private static bool IsOurs(Symbol symbol) => symbol.Has(SymbolFlags.Generated) && symbol.Kind != SymbolKind.Import;

    private bool IsNeeded(Expr pattern) => IsNeeded(pattern, declare is not null, file);

    private Identifier NewTarget()
    {
        Identifier target = declare is null ? Make.Reference(pass.Temporary()) : Make.Declared(declare());
        target.Flags |= declare is null ? NodeFlags.Written : NodeFlags.None;
        return target;
    }

    /// <summary>Puts a temporary in place of a part of a pattern, and gives the step that then takes that apart.</summary>
    private Declarator Postpone(ref Expr part)
    {
        Identifier holder = NewTarget();
        (Expr postponed, part) = (part, holder);
        return new Declarator(postponed, Make.Reference(holder.Symbol));
    }

    /// <summary>The items that follow wait too, since their defaults may read what it binds.</summary>
    private void AddArray(ArrayExpr array, Expr value)
    {
        List<Declarator> later = [];
        for (int i = Array.FindIndex(array.Items, IsNeeded); i < array.Items.Length; i++)
        {
            if (array.Items[i] is SpreadExpr rest)
                later.Add(Postpone(ref rest.Operand));
            else if (array.Items[i].Kind != NodeKind.Hole)
                later.Add(Postpone(ref array.Items[i]));
        }
        Steps.Add(new Declarator(array, value));
        later.ForEach(step => Add(step.Target, step.Value));
    }

    private void AddObject(ObjectExpr pattern, Expr value)
    {
        Func<Expr> source = Hold(value);
        bool hasRest = pattern.Properties[^1].PropertyKind == PropertyKind.Spread;
        List<Property> run = [];
        List<Expr> taken = [];
        void EndRun()
        {
            if (run.Count > 0)
                Steps.Add(new Declarator(new ObjectExpr(pattern.Position, [.. run]), source()));
            run.Clear();
        }
        foreach (Property property in hasRest ? pattern.Properties[..^1] : pattern.Properties)
        {
            if (property.Key!.Kind == NodeKind.BigInt)
                property.Key = LoweredFile.KeyOf(property.Key);
            if (hasRest)
                taken.Add(HoldKey(property));
            run.Add(property);
            if (!IsNeeded(property.Value!))
                continue;
            Declarator inner = property.Value is AssignExpr withDefault ? Postpone(ref withDefault.Target) : Postpone(ref property.Value!);
            EndRun();
            Add(inner.Target, inner.Value);
        }
        EndRun();
        if (hasRest && pattern.Properties[^1] is var rest)
            Steps.Add(new Declarator(rest.Value!, file.Call(RuntimeHelper.Rest, rest.Position, source(), Make.Array([.. taken]))));
    }

    private Expr HoldKey(Property property)
    {
        if (!property.Has(NodeFlags.Computed) || property.Key is StringLiteral)
            return LoweredFile.KeyOf(property.Key!) is var key && key is StringLiteral
                ? key
                : file.Call(RuntimeHelper.Key, Node.Nowhere, key);
        Symbol held = pass.Temporary("key");
        property.Key = TargetPass.Store(held, file.Call(RuntimeHelper.Key, Node.Nowhere, property.Key!));
        return Make.Reference(held);
    }
}
