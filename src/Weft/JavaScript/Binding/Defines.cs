using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Binding;

/// <summary>The replacements of <c>--define</c>.</summary>
internal sealed class Defines
{
    public static readonly Defines None = new();

    // Looked up by the last name of the key, since that is what a walk from the outside meets first.
    private readonly Dictionary<Name, List<(Expr Key, Expr Value)>> _byLastName = [];

    private readonly Dictionary<Expr, DefinedObject> _objects = [];

    public IEnumerable<DefinedObject> Objects => _objects.Values;

    public static Defines Parse(IEnumerable<KeyValuePair<string, string>> definitions, NameTable names, DiagnosticLog log)
    {
        var defines = new Defines();
        foreach ((string keyText, string valueText) in definitions)
        {
            Expr? key = ParseExpression(keyText, names),
                value = ParseExpression(valueText, names);
            if (key is null || !IsKey(key))
            {
                log.Add(Catalogue.InvalidOption.Anywhere($"\"{keyText}\" cannot be defined", "Give a name, or names joined by dots."));
            }
            else if (value is null || Copy(value, 0) is null)
            {
                log.Add(
                    Catalogue.InvalidOption.Anywhere(
                        $"The value of {keyText} is not a literal, JSON or a name: {valueText}",
                        $"A string needs quotes that the shell leaves in: --define '{keyText}=\"text\"'"
                    )
                );
            }
            else
            {
                Name last = key is MemberExpr member ? member.Name : ((Identifier)key).Name;
                if (!defines._byLastName.TryGetValue(last, out var entries))
                    defines._byLastName[last] = entries = [];
                entries.Insert(0, (key, value));
                if (value is ObjectExpr or ArrayExpr && DefinedObject.HoldsOnlyData(value))
                    defines._objects[value] = new DefinedObject(valueText, value, defines._objects.Count);
            }
        }
        return defines;
    }

    public bool IsEmpty => _byLastName.Count == 0;

    /// <summary>A new, unbound copy of what replaces the expression, or null.</summary>
    public Expr? Replace(Expr node, Name lastName, Func<Name, bool> isGlobal) =>
        ValueOf(node, lastName, isGlobal) is { } value ? Copy(value, node.Start) : null;

    public DefinedObject? ObjectFor(Expr node, Name lastName, Func<Name, bool> isGlobal) =>
        _objects.Count > 0 && ValueOf(node, lastName, isGlobal) is { } value ? _objects.GetValueOrDefault(value) : null;

    /// <summary>The constant that a property of a defined object holds, as in <c>import.meta.env.DEV</c>, or null.</summary>
    public (Expr Value, DefinedObject Owner)? Fold(MemberExpr member, Func<Name, bool> isGlobal) =>
        _objects.Count > 0 && PropertyOf(member, isGlobal, depth: 0) is ({ } value and not (ObjectExpr or ArrayExpr), { Folds: true } owner)
            ? (Copy(value, member.Start)!, owner)
            : null;

    private (Expr? Value, DefinedObject? Owner) PropertyOf(MemberExpr member, Func<Name, bool> isGlobal, int depth)
    {
        Name? last = (member.Target as MemberExpr)?.Name ?? (member.Target as Identifier)?.Name;
        if (last is null || depth > 8 || member.Has(NodeFlags.Private))
            return default;
        (Expr? value, DefinedObject? owner) =
            ObjectFor(member.Target, last, isGlobal) is { } whole ? (whole.Value, whole)
            : member.Target is MemberExpr inner ? PropertyOf(inner, isGlobal, depth + 1)
            : default;
        return (DefinedObject.PropertyOf(value, member.Name), owner);
    }

    private Expr? ValueOf(Expr node, Name lastName, Func<Name, bool> isGlobal)
    {
        if (!_byLastName.TryGetValue(lastName, out var entries))
            return null;
        foreach ((Expr key, Expr value) in entries)
        {
            if (Matches(node, key, isGlobal))
                return value;
        }
        return null;
    }

    private static Expr? ParseExpression(string text, NameTable names) =>
        Parser.Parse(SourceText.FromString("<define>", $"({text}\n)"), names, new ParseOptions(IsModule: true), out _)?.Body
            is [ExpressionStmt only]
            ? only.Value
            : null;

    private static bool IsKey(Expr key) =>
        key is Identifier or MemberExpr { Target.Kind: NodeKind.ImportMeta } || (key is MemberExpr member && IsKey(member.Target));

    private static bool Matches(Expr node, Expr key, Func<Name, bool> isGlobal) =>
        (node, key) switch
        {
            (Identifier id, Identifier wanted) => id.Name == wanted.Name && isGlobal(id.Name),
            (MemberExpr member, MemberExpr wanted) => member.Name == wanted.Name
                && !member.Has(NodeFlags.Private)
                && Matches(member.Target, wanted.Target, isGlobal),
            (IndexExpr { Index: StringLiteral name } index, MemberExpr wanted) => name.Value.SequenceEqual(wanted.Name.Bytes)
                && Matches(index.Target, wanted.Target, isGlobal),
            _ => node.Kind == NodeKind.ImportMeta && key.Kind == NodeKind.ImportMeta,
        };

    /// <summary>Gives null for what a definition may not hold.</summary>
    private static Expr? Copy(Expr value, int position)
    {
        switch (value)
        {
            case { IsConstant: true } or { Kind: NodeKind.ImportMeta or NodeKind.This or NodeKind.RegExp }:
                return Make.Copy(value, position);
            case Identifier id:
                return new Identifier(position, id.Name);
            case PropertyName key:
                return new PropertyName(key.Kind, position, key.Name);
            case MemberExpr member:
                return Copy(member.Target, position) is { } target
                    ? new MemberExpr(position, target, member.Name) { Flags = member.Flags }
                    : null;
            case UnaryExpr { Operator: Operator.Negate or Operator.Not or Operator.Void, Operand.IsConstant: true } unary:
                return new UnaryExpr(position, unary.Operator, Make.Copy(unary.Operand, position));
            case ArrayExpr array:
                Expr[] items = [.. array.Items.Select(item => Copy(item, position)).OfType<Expr>()];
                return items.Length == array.Items.Length ? new ArrayExpr(position, items) : null;
            case ObjectExpr { Properties: var properties }
                when Array.TrueForAll(properties, property =>
                    property.PropertyKind == PropertyKind.Value && !property.Has(NodeFlags.Computed)
                ):
                Property[] copies =
                [
                    .. properties.Select(property => new Property(
                        position,
                        PropertyKind.Value,
                        Copy(property.Key!, position),
                        Copy(property.Value!, position)
                    )),
                ];
                return Array.TrueForAll(copies, copy => copy.Value is not null) ? new ObjectExpr(position, copies) : null;
            default:
                return null;
        }
    }
}
