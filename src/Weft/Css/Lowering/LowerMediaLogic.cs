namespace Weft.Css;

/// <summary>
/// Browsers with no range queries drop a query with <c>or</c>, or with <c>not</c> and no media type. So <c>not (a)</c> becomes
/// <c>not all and (a)</c>, and <c>(a) or (b)</c> becomes <c>(a), (b)</c>.
/// </summary>
internal sealed class LowerMediaLogic(TokenList tokens)
{
    public TokenRange Lower(TokenRange list) => tokens.Rewrite(list, i => At(i, list));

    private (string Css, int Next)? At(int start, TokenRange list)
    {
        int end = list.Start;
        while (end < start)
            end = tokens.After(end);
        bool startsQuery = end == start && (start == list.Start || tokens.KindOf(start - 1) == TokenKind.Comma);
        if (!startsQuery)
            return null;
        while (end < list.End && tokens.KindOf(end) != TokenKind.Comma)
            end = tokens.After(end);
        if (tokens.Is(start, TokenKind.Ident, "not"u8))
            return Operands(new TokenRange(start + 1, end), "and"u8) is [var only] ? ($"not all and {only}", end) : null;
        return Operands(new TokenRange(start, end), "or"u8) is { Count: > 1 } choices ? (string.Join(", ", choices), end) : null;
    }

    /// <summary>The conditions that a word joins, each as features joined by <c>and</c>. Gives null if one has no such form.</summary>
    private List<string>? Operands(TokenRange condition, ReadOnlySpan<byte> word)
    {
        List<string> operands = [];
        for (int i = condition.Start; i < condition.End; i++)
        {
            if (tokens.KindOf(i) != TokenKind.OpenParen || Flatten(i) is not { } operand)
                return null;
            operands.Add(operand);
            i = tokens.After(i);
            if (i >= condition.End)
                return operands;
            if (!tokens.Is(i, TokenKind.Ident, word))
                return null;
        }
        return null;
    }

    private string? Flatten(int opener)
    {
        TokenRange inside = tokens.Inside(opener);
        if (inside.IsEmpty || tokens.Is(inside.Start, TokenKind.Ident, "not"u8))
            return null;
        if (tokens.KindOf(inside.Start) != TokenKind.OpenParen)
            return $"({tokens.Spell(inside)})";
        return Operands(inside, "and"u8) is { } features ? string.Join(" and ", features) : null;
    }
}
