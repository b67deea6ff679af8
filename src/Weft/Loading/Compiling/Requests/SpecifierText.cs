using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Works out what text a specifier can have, and with which attributes.</summary>
internal static class SpecifierText
{
    /// <summary>The known pieces of its text, with something unknown between each two.</summary>
    public static List<string> PiecesOf(Expr node)
    {
        List<string> pieces = [""];
        AddPieces(node, pieces, depth: 0);
        return pieces;
    }

    public static Expr? ConstantOf(Expr node, int depth) =>
        depth > 16 ? null : Constants.Evaluate(node, leaf => HeldBy(leaf) is { } value ? ConstantOf(value, depth + 1) : null);

    /// <summary>The value of a variable that is given one where it is declared, and keeps it.</summary>
    public static Expr? HeldBy(Expr node) => node is Identifier { Symbol: { Kind: SymbolKind.Const, Value: { } value } } ? value : null;

    /// <summary>Adds the known text to the last piece, and starts a new piece after anything unknown.</summary>
    private static void AddPieces(Expr node, List<string> pieces, int depth)
    {
        if (ConstantOf(node, 0) is { } constant && (depth > 0 || constant is StringLiteral) && Constants.ToText(constant) is { } text)
        {
            pieces[^1] += text.ToString();
        }
        else if (
            depth < 32
            && node is BinaryExpr { Operator: Operator.Add } sum
            && JsTypes.Of(sum) is JsType.String or JsType.Unknown or JsType.Plain
            && (pieces is [""] || JsTypes.Of(sum) == JsType.String)
        )
        {
            AddPieces(sum.Left, pieces, depth + 1);
            AddPieces(sum.Right, pieces, depth + 1);
        }
        else if (depth < 32 && node is TemplateExpr { Tag: null } template)
        {
            for (int i = 0; i < template.Texts.Length; i++)
            {
                pieces[^1] += template.Texts[i].Cooked().ToString();
                if (i < template.Values.Length)
                    AddPieces(template.Values[i], pieces, depth + 1);
            }
        }
        else if (depth < 32 && HeldBy(node) is { } value)
        {
            AddPieces(value, pieces, depth + 1);
        }
        else if (pieces.Count == 1 || pieces[^1].Length > 0)
        {
            pieces.Add("");
        }
    }

    /// <summary>Every string that it can be: <c>const where = a ? "./b.js" : "./c.js"</c>.</summary>
    public static List<string>? ChoicesOf(Expr node, int depth) =>
        depth > 16 ? null
        : ConstantOf(node, 0) is StringLiteral text ? [text.ToString()]
        : node is ConditionalExpr choice
            ? (
                ChoicesOf(choice.Then, depth + 1) is { } first && ChoicesOf(choice.Else, depth + 1) is { } second
                    ? [.. first.Union(second)]
                    : null
            )
        : HeldBy(node) is { } value ? ChoicesOf(value, depth + 1)
        : null;

    public static ImportAttribute[]? AttributesOf(Expr options)
    {
        options = HeldBy(options) ?? options;
        if (options is ObjectExpr { Properties: [] } or { IsUndefined: true })
            return [];
        if (
            options is not ObjectExpr { Properties: [{ PropertyKind: PropertyKind.Value, Value: ObjectExpr attributes } only] }
            || !only.IsNamed(Names.With)
        )
        {
            return null;
        }

        return Array.TrueForAll(attributes.Properties, static property =>
            property is { PropertyKind: PropertyKind.Value, Value: StringLiteral } && property.IsNamed(Names.Type)
        )
            ? [.. attributes.Properties.TakeLast(1).Select(static property => new ImportAttribute("type", property.Value!.ToString()!))]
            : null;
    }
}
