using Weft.Css;

namespace Weft.Styles;

/// <summary>
/// Drops a rule that a later file has too, as happens when many components use one Sass partial. The later copy wins wherever the earlier
/// one would, if both are under the same conditions.
/// </summary>
internal static class RepeatedRules
{
    public static void DropFrom(List<StyleItem> items)
    {
        if (items.Count < 2)
            return;
        Dictionary<ulong, (byte[] Text, int Start)> later = new(items.Sum(item => (item as OwnRules)?.Css.Rules.Length ?? 0));
        List<PrintedRule> repeated = [];
        for (int i = items.Count - 1; i >= 0; i--)
        {
            if (items[i] is not OwnRules { HasNamespaces: false, Css: var css } own)
                continue;
            repeated.Clear();
            foreach (PrintedRule rule in css.Rules)
            {
                if (later.TryAdd(rule.Hash, (css.Text, rule.Start)))
                    continue;
                (byte[] text, int start) = later[rule.Hash];
                if (text.AsSpan(start).StartsWith(css.Text.AsSpan(rule.Start..rule.End)))
                    repeated.Add(rule);
            }
            if (repeated.Count > 0)
                items[i] = own with { Css = Without(css, repeated) };
        }
    }

    private static PrintedCss Without(PrintedCss css, List<PrintedRule> rules)
    {
        var text = new byte[css.Text.Length - rules.Sum(rule => rule.End - rule.Start)];
        List<CssMapping> mappings = new(css.Mappings.Length);
        int from = 0,
            to = 0,
            next = 0;
        foreach ((int start, int end, _) in rules.Append(new PrintedRule(css.Text.Length, css.Text.Length, 0)))
        {
            css.Text.AsSpan(from..start).CopyTo(text.AsSpan(to));
            for (; next < css.Mappings.Length && css.Mappings[next].Offset < end; next++)
            {
                if (css.Mappings[next].Offset < start)
                    mappings.Add(css.Mappings[next] with { Offset = css.Mappings[next].Offset - from + to });
            }
            (to, from) = (to + start - from, end);
        }
        return css with { Text = text, Mappings = [.. mappings], Rules = [] };
    }
}
