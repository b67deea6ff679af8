using System.Text;
using Weft.Targets;

namespace Weft.Css;

/// <summary>
/// Writes values shorter, in place. A value that a browser refuses must stay refused, since the declaration before it may be its fallback.
/// </summary>
internal sealed class MinifyValues(TokenList tokens, Target target)
{
    private static readonly WordTable<Call> Calls = new(
        ("calc min max clamp", Call.Math),
        ("rgb rgba hsl hsla hwb", Call.Color),
        ("linear-gradient radial-gradient conic-gradient repeating-linear-gradient repeating-radial-gradient drop-shadow", Call.Paint),
        ("translate translatex translatey translatez translate3d", Call.Translation),
        ("cubic-bezier scale scalex scaley scale3d matrix matrix3d oklch oklab lab lch", Call.Numbers)
    );

    private static readonly WordTable<bool> LengthUnits = new(("px em rem ex ch vw vh vmin vmax cm mm in pt pc", true));

    private readonly bool _hasHexAlpha = !target.Lacks(Feature.CssHexAlpha);
    private ValueTraits _traits;

    /// <summary>Where the next token that is kept goes. It is never ahead of the one that is read.</summary>
    private int _next;

    private enum Call : byte
    {
        Other,

        /// <summary>In no function at all.</summary>
        None,
        Math,
        Color,
        Paint,
        Translation,
        Numbers,
    }

    public static bool IsLengthUnit(ReadOnlySpan<byte> unit) => LengthUnits[unit];

    public void InDeclaration(CssNode declaration)
    {
        ValueTraits traits = Properties.TraitsOf(tokens.TextOf(declaration.Name));
        if ((traits & ValueTraits.Verbatim) == 0)
            declaration.Value = Shorthands.Shorten(tokens, Run(declaration.Value, traits), traits);
    }

    /// <summary>A style query compares text, so it must change just as custom properties do.</summary>
    public void InCondition(CssNode rule) => rule.Value = Run(rule.Value, ValueTraits.Variable | ValueTraits.Integers);

    private TokenRange Run(TokenRange value, ValueTraits traits)
    {
        (_traits, _next) = (traits, value.Start);
        Shorten(value, Call.None);
        return value with { End = _next };
    }

    private bool Has(ValueTraits traits) => (_traits & traits) != 0;

    private void Shorten(TokenRange range, Call call)
    {
        for (int i = range.Start; i < range.End; )
        {
            int after = tokens.After(i);
            if (tokens[i].Opens)
            {
                ShortenCall(i, call);
            }
            else
            {
                ShortenToken(i, call);
                tokens[_next++] = tokens[i];
            }
            i = after;
        }
    }

    private void ShortenToken(int index, Call call)
    {
        switch (tokens.KindOf(index))
        {
            case TokenKind.Number or TokenKind.Percentage or TokenKind.Dimension:
                ShortenNumeric(index, call);
                break;
            case TokenKind.Hash or TokenKind.Ident when call == Call.None ? Has(ValueTraits.Colors) : call == Call.Paint:
                if (!Has(ValueTraits.Variable) && ReadColor.At(tokens, index) is { } color)
                    ShortenColor(index, color, tokens.TextOf(index).Length);
                break;
            case TokenKind.Url
                when !tokens[index].IsEscaped && tokens.InsideUrl(index).Length + "url()".Length < tokens.TextOf(index).Length:
                if (tokens.ValueOf(index) is var url && !CssEscapes.NeedsQuotesInUrl(url))
                    tokens.Respell(index, TokenKind.Url, $"url({url})");
                break;
        }
    }

    private void ShortenCall(int opener, Call outer)
    {
        TokenRange inside = tokens.Inside(opener);
        Call call =
            tokens.KindOf(opener) == TokenKind.Function ? Calls[CssWords.WithoutVendor(tokens.NameOf(opener))]
            : tokens.KindOf(opener) == TokenKind.OpenParen && outer == Call.Math ? Call.Math
            : Call.Other;
        if (!Has(ValueTraits.Variable) && Collapse(opener, call, outer))
        {
            tokens[_next++] = tokens[opener];
            return;
        }
        if (outer == Call.Math && !Has(ValueTraits.Variable) && tokens.Is(opener, TokenKind.Function, "calc"u8))
            tokens.Respell(ref tokens[opener], TokenKind.OpenParen, "("u8);
        int start = _next++;
        tokens[start] = tokens[opener];
        Shorten(inside, call);
        tokens[start].Link = _next - start;
        tokens[_next++] = tokens[inside.End];
    }

    /// <summary>Makes one token of a whole call, if it can. A colour that another is computed from keeps its precision.</summary>
    private bool Collapse(int opener, Call call, Call outer)
    {
        if (call == Call.Color && outer is Call.None or Call.Paint)
            return ReadColor.At(tokens, opener) is { HasClearBytes: true } color && ShortenColor(opener, color, int.MaxValue);
        if (call != Call.Math || FoldCalc.At(tokens, opener) is not var (value, unit))
            return false;
        // Out of range, a calc() is clamped where a plain value is refused.
        bool isLength = unit == "%" || IsLengthUnit(Encoding.UTF8.GetBytes(unit));
        bool mayStandAlone =
            outer == Call.Math
            || (isLength && outer == Call.Translation)
            || (isLength && outer == Call.None && Has(value < 0 ? ValueTraits.Signed : ValueTraits.Lengths));
        if (!mayStandAlone || CssNumbers.Exactly(value) is not { } number)
            return false;
        tokens.Respell(opener, CssNumbers.KindOf(unit), number + unit);
        ShortenNumeric(opener, outer);
        return true;
    }

    private bool ShortenColor(int index, CssColor color, int length)
    {
        Span<byte> text = stackalloc byte[CssColor.LongestText];
        text = text[..color.Spell(text, _hasHexAlpha)];
        if (text.IsEmpty || text.Length > length || (text.Length == length && text[0] != '#'))
            return false;
        if (!text.SequenceEqual(tokens.TextOf(index)))
            tokens.Respell(ref tokens[index], text[0] == '#' ? TokenKind.Hash : TokenKind.Ident, text);
        return true;
    }

    private void ShortenNumeric(int index, Call call)
    {
        ref CssToken token = ref tokens[index];
        bool mayBeInteger = token.Kind == TokenKind.Number && (call == Call.Other || (call == Call.None && Has(ValueTraits.Integers)));
        CssNumbers.Trim(tokens, index, keepsFraction: mayBeInteger);
        if (token.Kind != TokenKind.Dimension || Has(ValueTraits.Variable))
            return;
        ReadOnlySpan<byte> unit = tokens.UnitOf(index);
        if (tokens.TextOf(index)[..token.Link] is [(byte)'0'] && IsLengthUnit(unit))
        {
            if (call == Call.None ? Has(ValueTraits.Lengths) : call == Call.Translation)
                (token.Kind, token.End) = (TokenKind.Number, token.Start + 1);
        }
        else if (unit is [(byte)'m', (byte)'s'] && CssNumbers.Exactly(tokens.NumberOf(index) / 1000) is { } seconds)
        {
            if (seconds.Length <= token.Link)
                tokens.Respell(index, TokenKind.Dimension, seconds + "s");
        }
    }
}
