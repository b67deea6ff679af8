using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>The arguments of one <c>import.meta.glob</c>: https://vite.dev/guide/features#glob-import</summary>
internal sealed class GlobCall
{
    private static readonly string[] OptionNames = ["eager", "import", "query", "base", "exhaustive", "caseSensitive", "as"];

    public List<string> Patterns { get; } = [];

    public bool IsEager { get; private set; }

    /// <summary>The export that is wanted; null for the namespace.</summary>
    public string? Import { get; private set; }

    /// <summary>Empty, or from its <c>?</c> on.</summary>
    public string Query { get; private set; } = "";

    public string? Base { get; private set; }

    public bool IsExhaustive { get; private set; }

    public bool IgnoresCase { get; private set; }

    /// <summary>The first argument or option that cannot be used, and why.</summary>
    public (int Position, string Message, string? Fix)? Fault { get; private set; }

    public static GlobCall Read(CallExpr call)
    {
        var glob = new GlobCall();
        if (call.Arguments is not ([_] or [_, ObjectExpr]))
        {
            glob.Refuse(call, "import.meta.glob takes patterns, and then an object literal of options");
            return glob;
        }
        foreach (Expr pattern in call.Arguments[0] is ArrayExpr list ? list.Items : [call.Arguments[0]])
            glob.Patterns.Add(glob.TextOf(pattern));
        foreach (Property option in call.Arguments is [_, ObjectExpr options] ? options.Properties : [])
            glob.ReadOption(option);
        return glob;
    }

    private static string? KeyOf(Property property) =>
        property.PropertyKind != PropertyKind.Value || property.Has(NodeFlags.Computed)
            ? null
            : (property.Key as PropertyName)?.Name.ToString() ?? (property.Key as StringLiteral)?.ToString();

    private void ReadOption(Property option)
    {
        switch (KeyOf(option))
        {
            case "eager":
                IsEager = TruthOf(option.Value!);
                break;
            case "exhaustive":
                IsExhaustive = TruthOf(option.Value!);
                break;
            case "caseSensitive":
                IgnoresCase = !TruthOf(option.Value!);
                break;
            case "import":
                Import = TextOf(option.Value!) is not "*" and var name ? name : null;
                break;
            case "base":
                Base = TextOf(option.Value!);
                break;
            case "query":
                string query = option.Value is ObjectExpr pairs ? string.Join('&', pairs.Properties.Select(PairOf)) : TextOf(option.Value!);
                Query = query is "" or ['?', ..] ? query : "?" + query;
                break;
            case "as":
                Query = "?" + TextOf(option.Value!);
                Import ??= Query is "?raw" or "?url" ? "default" : null;
                break;
            case var other:
                string? near = other is null ? null : Text.Suggestions.Closest(other, OptionNames);
                Refuse(
                    option,
                    other is null ? "The options of import.meta.glob must be written out" : $"import.meta.glob has no option \"{other}\"",
                    near is null ? $"It has {string.Join(", ", OptionNames)}." : $"Did you mean \"{near}\"?"
                );
                break;
        }
    }

    private string PairOf(Property pair)
    {
        if (KeyOf(pair) is not { } key)
            return TextOf(Make.Undefined(pair.Position));
        string value = pair.Value is BooleanLiteral or NumberLiteral ? Constants.ToText(pair.Value)!.ToString() : TextOf(pair.Value!);
        return Uri.EscapeDataString(key) + (value == "" ? "" : "=" + Uri.EscapeDataString(value));
    }

    private string TextOf(Expr node)
    {
        if (Constants.Evaluate(node, _ => null) is StringLiteral text)
            return text.ToString();
        Refuse(node, "This must be a string literal, since import.meta.glob is read before anything runs");
        return "";
    }

    private bool TruthOf(Expr node)
    {
        if (node is not BooleanLiteral)
            Refuse(node, "This must be true or false, since import.meta.glob is read before anything runs");
        return node is BooleanLiteral { Value: true };
    }

    private void Refuse(Node at, string message, string? fix = null) =>
        Fault ??= (at is Expr value ? value.Start : at.Position, message, fix);
}
