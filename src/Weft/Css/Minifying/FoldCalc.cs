namespace Weft.Css;

/// <summary>Works out a <c>calc()</c> whose terms are constants of one unit.</summary>
internal struct FoldCalc(TokenList tokens, TokenRange range)
{
    /// <summary>Each nested call is tried again if the one around it fails, which must not take quadratic time.</summary>
    private const int MostTokens = 64;

    private int _at = range.Start;

    public static (double Value, string Unit)? At(TokenList tokens, int opener)
    {
        bool isCalc = tokens.KindOf(opener) == TokenKind.OpenParen || tokens.Is(opener, TokenKind.Function, "calc"u8);
        TokenRange inside = tokens.Inside(opener);
        return isCalc && inside.Count <= MostTokens && !tokens.HasSubstitution(inside) ? new FoldCalc(tokens, inside).ReadSum() : null;
    }

    private (double Value, string Unit)? ReadSum()
    {
        (double Value, string Unit)? sum = ReadProduct();
        while (sum is var (value, unit) && _at < range.End)
        {
            int sign =
                tokens.IsDelim(_at, '+') ? 1
                : tokens.IsDelim(_at, '-') ? -1
                : 0;
            if (sign == 0 || !tokens[_at].FollowsSpace || !tokens[++_at].FollowsSpace)
                return null;
            sum = ReadProduct() is { } term && term.Unit == unit ? (value + (sign * term.Value), unit) : null;
        }
        return sum;
    }

    private (double Value, string Unit)? ReadProduct()
    {
        (double Value, string Unit)? product = ReadFactor();
        while (product is var (value, unit) && _at < range.End && (tokens.IsDelim(_at, '*') || tokens.IsDelim(_at, '/')))
        {
            bool divides = tokens.IsDelim(_at++, '/');
            product = ReadFactor() switch
            {
                (not 0 and var divisor, "") when divides => (value / divisor, unit),
                var (factor, other) when !divides && (unit == "" || other == "") => (value * factor, unit + other),
                _ => null,
            };
        }
        return product;
    }

    private (double Value, string Unit)? ReadFactor()
    {
        int at = _at;
        if (at >= range.End)
            return null;
        _at = tokens.After(at);
        if (tokens[at].Opens)
            return At(tokens, at);
        bool isKnown = tokens.KindOf(at) != TokenKind.Dimension || MinifyValues.IsLengthUnit(tokens.UnitOf(at));
        return tokens[at].IsNumeric && isKnown ? (tokens.NumberOf(at), CssWords.InLowerCase(tokens.UnitOf(at))) : null;
    }
}
