using System.Text;

namespace Weft.Css;

/// <summary>Marks the spaces that mean nothing. The writer still keeps one where two tokens would run together.</summary>
internal static class DropSpaces
{
    public static void Run(CssFile file)
    {
        file.IsChanged = true;
        TokenList tokens = file.Tokens;
        file.ForEachNode(node => In(tokens, node));
    }

    public static void In(TokenList tokens, CssNode node)
    {
        if (node.Kind == CssKind.Comment || node.Value.Count < 2)
            return;
        if (node.Kind == CssKind.Declaration)
            InValue(tokens, node.Value, CssWords.IsCustom(tokens.TextOf(node.Name)));
        else if (node.Kind is CssKind.Style or CssKind.Scope)
            InSelectors(tokens, node.Value);
        else if (node.Kind is CssKind.Media or CssKind.Supports or CssKind.Container or CssKind.Import)
            InCondition(tokens, node.Value);
        else
            InUnknown(tokens, node.Value);
    }

    private static bool IsAtPunctuation(in CssToken previous, in CssToken next) =>
        previous.Opens || next.Closes || previous.Kind == TokenKind.Comma || next.Kind == TokenKind.Comma;

    private static void InValue(TokenList tokens, TokenRange value, bool isCustom)
    {
        // What a var() stands for is kept apart from its neighbours, which some browsers forget.
        int endOfFunction = -1;
        for (int i = value.Start + 1, outer = value.Start; i < value.End; i++)
        {
            if (i - 1 == outer)
            {
                bool isPlainCall = tokens.KindOf(outer) == TokenKind.Function && !CssWords.IsSubstitution(tokens.NameOf(outer));
                endOfFunction = isPlainCall || tokens.KindOf(outer) is TokenKind.Url or TokenKind.Hole ? tokens.After(outer) : -1;
                outer = tokens.After(outer);
            }
            if (!tokens[i].FollowsSpace)
                continue;
            bool isTight =
                IsAtPunctuation(tokens[i - 1], tokens[i])
                || IsFactorSign(tokens, i)
                || IsFactorSign(tokens, i - 1)
                || (i == endOfFunction && !isCustom && tokens.KindOf(i) != TokenKind.Delim);
            if (isTight)
                tokens[i].Marks |= TokenMarks.Tight;
        }
    }

    private static bool IsFactorSign(TokenList tokens, int index) => tokens.IsDelim(index, '/') || tokens.IsDelim(index, '*');

    private static void InSelectors(TokenList tokens, TokenRange selectors)
    {
        for (int i = selectors.Start + 1, endOfAttribute = -1; i < selectors.End; i++)
        {
            if (tokens.KindOf(i - 1) == TokenKind.OpenBracket)
                endOfAttribute = tokens.After(i - 1);
            if (!tokens[i].FollowsSpace)
                continue;
            bool isAtSign =
                i < endOfAttribute
                    ? tokens.IsDelim(i - 1, '=') || tokens.KindOf(i - 1) == TokenKind.String || StartsMatcher(tokens, i)
                    : IsCombinator(tokens, i - 1) || IsCombinator(tokens, i);
            if (isAtSign || IsAtPunctuation(tokens[i - 1], tokens[i]))
                tokens[i].Marks |= TokenMarks.Tight;
        }
    }

    private static bool StartsMatcher(TokenList tokens, int index) =>
        tokens.KindOf(index - 1) == TokenKind.Ident && (tokens.IsDelim(index, '=') || tokens.IsDelim(index + 1, '='));

    public static bool IsCombinator(TokenList tokens, int index) =>
        tokens.KindOf(index) == TokenKind.Delim && tokens.TextOf(index)[0] is (byte)'>' or (byte)'+' or (byte)'~';

    private static void InCondition(TokenList tokens, TokenRange condition)
    {
        for (int i = condition.Start + 1; i < condition.End; i++)
        {
            bool isTight =
                IsAtPunctuation(tokens[i - 1], tokens[i])
                || tokens.KindOf(i - 1) == TokenKind.Colon
                || (tokens.KindOf(i - 1) == TokenKind.CloseParen && IsConjunction(tokens, i))
                || IsComparison(tokens, i - 1)
                || IsComparison(tokens, i)
                || IsFactorSign(tokens, i - 1)
                || IsFactorSign(tokens, i);
            if (isTight)
                tokens[i].Marks |= TokenMarks.Tight;
            if (tokens.KindOf(i - 1) == TokenKind.Function && Ascii.EqualsIgnoreCase(tokens.NameOf(i - 1), "selector"u8))
            {
                InSelectors(tokens, tokens.Inside(i - 1));
                i = tokens.After(i - 1) - 1;
            }
        }
    }

    /// <summary>Inside a declaration that is tested, nothing is a conjunction, and there the space means nothing either.</summary>
    private static bool IsConjunction(TokenList tokens, int index) =>
        tokens.Is(index, TokenKind.Ident, "and"u8) || tokens.Is(index, TokenKind.Ident, "or"u8);

    private static bool IsComparison(TokenList tokens, int index) =>
        tokens.KindOf(index) == TokenKind.Delim && tokens.TextOf(index)[0] is (byte)'<' or (byte)'>' or (byte)'=';

    private static void InUnknown(TokenList tokens, TokenRange range)
    {
        static bool EndsStatement(TokenKind kind) => kind is TokenKind.Semicolon or TokenKind.CloseBrace;
        for (int i = range.Start + 1; i < range.End; i++)
        {
            if (IsAtPunctuation(tokens[i - 1], tokens[i]) || EndsStatement(tokens.KindOf(i - 1)) || tokens.KindOf(i) == TokenKind.OpenBrace)
                tokens[i].Marks |= TokenMarks.Tight;
        }
    }
}
