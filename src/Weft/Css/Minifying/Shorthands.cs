using System.Text;

namespace Weft.Css;

/// <summary>Leaves out the parts of a value that go without saying. It only ever moves tokens towards the value's start.</summary>
internal static class Shorthands
{
    private static readonly WordTable<bool> WideKeywords = new(("inherit initial unset revert revert-layer revert-rule default", true));

    private static readonly WordTable<bool> FontKeywords = new(
        (
            "serif sans-serif monospace cursive fantasy system-ui emoji math fangsong ui-serif ui-sans-serif ui-monospace ui-rounded "
                + "none normal auto caption icon menu message-box small-caption status-bar blinkmacsystemfont",
            true
        )
    );

    public static TokenRange Shorten(TokenList tokens, TokenRange value, ValueTraits traits)
    {
        const ValueTraits handled =
            ValueTraits.Sides
            | ValueTraits.FontFamily
            | ValueTraits.FontWeight
            | ValueTraits.Transform
            | ValueTraits.Flex
            | ValueTraits.Transition;
        if ((traits & handled) == 0 || value.IsEmpty || tokens.HasSubstitution(value))
            return value;
        return (traits & handled) switch
        {
            ValueTraits.Sides => DropRepeatedSides(tokens, value),
            ValueTraits.FontFamily => UnquoteFamilies(tokens, value),
            ValueTraits.FontWeight => NumberWeight(tokens, value),
            ValueTraits.Transform => ShortenTransforms(tokens, value),
            ValueTraits.Flex => NameFlex(tokens, value),
            _ => DropDefaultEasing(tokens, value),
        };
    }

    /// <summary><c>1px 2px 1px 2px</c> is <c>1px 2px</c>.</summary>
    public static TokenRange DropRepeatedSides(TokenList tokens, TokenRange value)
    {
        (int first, int count) = (value.Start, value.Count);
        for (int i = first; i < value.End; i++)
        {
            bool isSide = tokens[i].IsNumeric || tokens.KindOf(i) is TokenKind.Hash or TokenKind.Ident;
            if (count > 4 || !isSide || WideKeywords[tokens.TextOf(i)])
                return value;
        }
        while (count > 1 && tokens.AreEqual(first + count - 1, first + Math.Max(count - 3, 0)))
            count--;
        return new TokenRange(first, first + count);
    }

    /// <summary>A family needs no quotes if each of its words is a name, and none a keyword. The words become one token.</summary>
    private static TokenRange UnquoteFamilies(TokenList tokens, TokenRange value)
    {
        for (int i = value.Start; i < value.End; i = tokens.After(i))
        {
            bool standsAlone =
                (
                    i == value.Start
                        ? tokens.KindOf(i) == TokenKind.String && IsFamilyList(tokens, i)
                        : tokens.KindOf(i - 1) == TokenKind.Comma
                ) && (i + 1 == value.End || tokens.KindOf(i + 1) == TokenKind.Comma);
            if (standsAlone && tokens.KindOf(i) == TokenKind.String && IsPlainFamily(tokens.NameOf(i)))
                tokens.Respell(ref tokens[i], TokenKind.Ident, tokens.NameOf(i));
        }
        return value;
    }

    /// <summary>In <c>font</c>, which has the same traits, the first word would be taken for a size or a style.</summary>
    private static bool IsFamilyList(TokenList tokens, int first) =>
        first >= 2 && tokens.KindOf(first - 1) == TokenKind.Colon && tokens.Is(first - 2, TokenKind.Ident, "font-family"u8);

    private static bool IsPlainFamily(ReadOnlySpan<byte> family)
    {
        foreach (Range range in family.Split((byte)' '))
        {
            ReadOnlySpan<byte> word = family[range];
            if (!CssEscapes.IsPlainName(word) || word[0] == '-' || WideKeywords[word] || (range.Start.Value == 0 && FontKeywords[word]))
                return false;
        }
        return true;
    }

    private static TokenRange NumberWeight(TokenList tokens, TokenRange value)
    {
        if (value.Count == 1 && tokens.Is(value.Start, TokenKind.Ident, "normal"u8))
            tokens.Respell(ref tokens[value.Start], TokenKind.Number, "400"u8);
        else if (value.Count == 1 && tokens.Is(value.Start, TokenKind.Ident, "bold"u8))
            tokens.Respell(ref tokens[value.Start], TokenKind.Number, "700"u8);
        return value;
    }

    private static TokenRange NameFlex(TokenList tokens, TokenRange value)
    {
        int first = value.Start;
        if (value.Count != 3 || !tokens.AreEqual(first, first + 1) || !tokens.Is(first + 2, TokenKind.Ident, "auto"u8))
            return value;
        if (tokens.TextOf(first) is not [(byte)'0' or (byte)'1'])
            return value;
        tokens.Respell(ref tokens[first], TokenKind.Ident, tokens.TextOf(first)[0] == '0' ? "none"u8 : "auto"u8);
        return value with { End = first + 1 };
    }

    /// <summary>Only in <c>PROPERTY TIME ease</c>, where nothing else can be an easing.</summary>
    private static TokenRange DropDefaultEasing(TokenList tokens, TokenRange value)
    {
        int next = value.Start;
        for (int i = value.Start, itemStart = i; i < value.End; i++)
        {
            bool isLast = i + 1 == value.End || tokens.KindOf(i + 1) == TokenKind.Comma;
            bool followsTime = i == itemStart + 2 && tokens.KindOf(next - 1) == TokenKind.Dimension && IsProperty(tokens, next - 2);
            if (tokens.KindOf(i) == TokenKind.Comma)
                itemStart = i + 1;
            if (!(isLast && followsTime && tokens.Is(i, TokenKind.Ident, "ease"u8)))
                tokens[next++] = tokens[i];
        }
        return value with { End = next };
    }

    private static bool IsProperty(TokenList tokens, int index) =>
        tokens.KindOf(index) == TokenKind.Ident
        && !tokens.Is(index, TokenKind.Ident, "linear"u8)
        && !tokens.TextOf(index).StartsWith("ease"u8);

    /// <summary>Each function stays in its family, so that animations between two lists still go function by function.</summary>
    private static TokenRange ShortenTransforms(TokenList tokens, TokenRange value)
    {
        int next = value.Start;
        for (int i = value.Start; i < value.End; )
        {
            int after = tokens.After(i);
            if (tokens.KindOf(i) == TokenKind.Function && FindOnlyArgument(tokens, i, out ReadOnlySpan<byte> name) is >= 0 and var argument)
            {
                tokens.Respell(ref tokens[i], TokenKind.Function, name);
                tokens[i].Link = 2;
                (tokens[next], tokens[next + 1], tokens[next + 2]) = (tokens[i], tokens[argument], tokens[after - 1]);
                tokens[next + 1].Marks |= TokenMarks.Tight;
                (next, i) = (next + 3, after);
            }
            while (i < after)
                tokens[next++] = tokens[i++];
        }
        return value with { End = next };
    }

    /// <summary>Gives the one argument of a shorter function that does the same, or -1.</summary>
    private static int FindOnlyArgument(TokenList tokens, int function, out ReadOnlySpan<byte> shorter)
    {
        TokenRange inside = tokens.Inside(function);
        shorter = "translate("u8;
        for (int i = inside.Start; i < inside.End; i++)
        {
            if (inside.Count % 2 == 0 || !((i - inside.Start) % 2 == 0 ? tokens[i].IsNumeric : tokens.KindOf(i) == TokenKind.Comma))
                return -1;
        }
        bool IsZero(int place) => tokens.TextOf(inside.Start + (place * 2)) is [(byte)'0'];
        ReadOnlySpan<byte> name = tokens.NameOf(function);
        bool isTranslate = inside.Count == 3 && Ascii.EqualsIgnoreCase(name, "translate"u8);
        if ((inside.Count == 1 && Ascii.EqualsIgnoreCase(name, "translatex"u8)) || (isTranslate && IsZero(1)))
            return inside.Start;
        shorter = "translateY("u8;
        if (isTranslate && IsZero(0))
            return inside.Start + 2;
        shorter = "translateZ("u8;
        if (inside.Count == 5 && Ascii.EqualsIgnoreCase(name, "translate3d"u8) && IsZero(0) && IsZero(1))
            return inside.Start + 4;
        shorter = "scale("u8;
        return inside.Count == 3 && Ascii.EqualsIgnoreCase(name, "scale"u8) && tokens.AreEqual(inside.Start, inside.Start + 2)
            ? inside.Start
            : -1;
    }
}
