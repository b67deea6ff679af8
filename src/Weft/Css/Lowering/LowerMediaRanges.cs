using Weft.Targets;

namespace Weft.Css;

/// <summary>Writes <c>(width &gt;= 40em)</c> as <c>(min-width: 40em)</c>.</summary>
internal sealed class LowerMediaRanges(TokenList tokens)
{
    private static readonly WordTable<bool> Features = new(
        ("width height aspect-ratio resolution color color-index monochrome device-width device-height device-aspect-ratio", true)
    );

    public static void Run(CssFile file, Target target)
    {
        if (!target.Lacks(Feature.CssMediaRanges))
            return;
        var lower = new LowerMediaRanges(file.Tokens);
        var logic = new LowerMediaLogic(file.Tokens);
        file.ForEachNode(node =>
        {
            if (node.Kind != CssKind.Media)
                return;
            TokenRange lowered = logic.Lower(file.Tokens.Rewrite(node.Value, i => lower.At(i, node.Value)));
            (file.IsChanged, node.Value) = (file.IsChanged || lowered != node.Value, lowered);
        });
    }

    private (string Css, int Next)? At(int opener, TokenRange query)
    {
        if (tokens.KindOf(opener) != TokenKind.OpenParen)
            return null;
        (List<TokenRange> terms, List<string> signs) = Split(tokens.Inside(opener));
        string? css = signs switch
        {
            [var sign] when IsFeature(terms[0]) => Bound(terms[0], sign, terms[1]),
            [var sign] when IsFeature(terms[1]) => Bound(terms[1], Mirror(sign), terms[0]),
            [var low, var high] when IsFeature(terms[1]) && low[0] == high[0] && low != "=" => Bound(terms[1], Mirror(low), terms[0])
                is { } first
            && Bound(terms[1], high, terms[2]) is { } second
                ? $"{first} and {second}"
                : null,
            _ => null,
        };
        int next = tokens.After(opener);
        // Two bounds where there was one must not mix with the "or" or "not" beside them.
        bool needsBrackets = signs.Count == 2 && (IsLooser(opener - 1) || (next < query.End && IsLooser(next)));
        return css is null ? null : (needsBrackets ? $"({css})" : css, next);
    }

    private bool IsLooser(int token) => tokens.Is(token, TokenKind.Ident, "or"u8) || tokens.Is(token, TokenKind.Ident, "not"u8);

    private bool IsFeature(TokenRange term) => term.Count == 1 && Features[tokens.TextOf(term.Start)];

    private static string Mirror(string sign) => sign[0] == '<' ? sign.Replace('<', '>') : sign.Replace('>', '<');

    private (List<TokenRange> Terms, List<string> Signs) Split(TokenRange inside)
    {
        (List<TokenRange> terms, List<string> signs) = ([], []);
        int start = inside.Start;
        for (int i = start; i < inside.End; i = tokens.After(i))
        {
            if (!tokens.IsDelim(i, '<') && !tokens.IsDelim(i, '>') && !tokens.IsDelim(i, '='))
                continue;
            terms.Add(new TokenRange(start, i));
            bool isInclusive = !tokens.IsDelim(i, '=') && tokens.IsDelim(i + 1, '=') && !tokens[i + 1].FollowsSpace;
            signs.Add(tokens.ValueOf(i) + (isInclusive ? "=" : ""));
            start = (isInclusive ? ++i : i) + 1;
        }
        terms.Add(inside with { Start = start });
        return (terms, signs);
    }

    /// <summary>A bound that leaves its value out is moved by a little.</summary>
    private string? Bound(TokenRange feature, string sign, TokenRange value)
    {
        string name = CssWords.InLowerCase(tokens.TextOf(feature.Start)),
            prefix = sign[0] switch
            {
                '<' => "max-",
                '>' => "min-",
                _ => "",
            };
        if (sign is not ("<" or ">"))
            return value.IsEmpty ? null : $"({prefix}{name}: {tokens.Spell(value)})";
        int direction = sign == ">" ? 1 : -1;
        if (name.EndsWith("ratio", StringComparison.Ordinal))
        {
            bool isRatio =
                value.Count == 3 && tokens.KindOf(value.Start) == TokenKind.Number && tokens.KindOf(value.Start + 2) == TokenKind.Number;
            return isRatio && tokens.IsDelim(value.Start + 1, '/')
                ? $"({prefix}{name}: {CssNumbers.Rounded((tokens.NumberOf(value.Start) * 10000) + direction)}/{CssNumbers.Rounded(tokens.NumberOf(value.Start + 2) * 10000)})"
                : null;
        }
        if (value.Count != 1 || !tokens[value.Start].IsNumeric)
            return null;
        string unit = CssWords.InLowerCase(tokens.UnitOf(value.Start));
        bool isCount = name is "color" or "color-index" or "monochrome";
        if (unit == "" && !isCount)
            unit = "px";
        // Browsers round widths to a sixty-fourth of a pixel before they compare them.
        double step =
            isCount ? 1
            : unit == "px" ? 0.02
            : 0.00125;
        return $"({prefix}{name}: {CssNumbers.Rounded(tokens.NumberOf(value.Start) + (direction * step))}{unit})";
    }
}
