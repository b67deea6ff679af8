using Weft.Targets;

namespace Weft.Css;

/// <summary>Writes selectors shorter, and tells which of them every browser takes.</summary>
internal sealed class Selectors(TokenList tokens, Target target, bool hasNamespaces)
{
    private static readonly WordTable<Pseudo> Pseudos = new(
        (
            "hover active focus link visited target root empty checked disabled enabled required optional valid invalid indeterminate "
                + "first-child last-child only-child first-of-type last-of-type only-of-type",
            Pseudo.Class
        ),
        ("focus-visible focus-within placeholder-shown read-only read-write any-link host", Pseudo.RecentClass),
        ("before after first-line first-letter", Pseudo.OldElement),
        ("placeholder selection marker backdrop file-selector-button", Pseudo.RecentElement),
        ("nth-child nth-last-child nth-of-type nth-last-of-type", Pseudo.Nth),
        ("not is where", Pseudo.List)
    );

    /// <summary>Every browser with cascade layers has the recent ones too.</summary>
    private readonly bool _hasRecent = !target.Lacks(Feature.CssLayers);

    private enum Pseudo : byte
    {
        Unknown,
        Class,
        RecentClass,

        /// <summary>It may be written with one colon.</summary>
        OldElement,
        RecentElement,
        Nth,
        List,
    }

    /// <summary>Tokens are dropped in place, so the links of the brackets around them are made anew.</summary>
    public TokenRange Shorten(TokenRange selectors)
    {
        int next = selectors.Start;
        Shorten(selectors, ref next);
        return selectors with { End = next };
    }

    public void ShortenKeyframe(TokenRange offsets)
    {
        for (int i = offsets.Start; i < offsets.End; i++)
        {
            if (tokens.Is(i, TokenKind.Ident, "from"u8))
                tokens.Respell(ref tokens[i], TokenKind.Percentage, "0%"u8);
            else if (tokens.KindOf(i) == TokenKind.Percentage)
                CssNumbers.Trim(tokens, i, keepsFraction: false);
            bool standsAlone = i == offsets.Start || tokens.KindOf(i - 1) == TokenKind.Comma;
            if (standsAlone && tokens.Is(i, TokenKind.Percentage, "100%"u8))
                tokens.Respell(ref tokens[i], TokenKind.Ident, "to"u8);
        }
    }

    /// <summary>One selector that a browser refuses brings down its whole list, so only such as these may be joined to others.</summary>
    public bool AreSurelyValid(CssNode rule) => rule.Kind == CssKind.Keyframe ? AreOffsets(rule.Value) : IsList(rule.Value, isInner: false);

    private void Shorten(TokenRange range, ref int next)
    {
        TokenKind before = TokenKind.Comma;
        for (int i = range.Start; i < range.End; )
        {
            int after = tokens.After(i);
            CssToken token = tokens[i];
            bool startsCompound = before is TokenKind.Comma || (token.FollowsSpace && before != TokenKind.Colon);
            if (token.Opens)
                ShortenBlock(i, ref next);
            else if (after < range.End && IsNeedless(i, before, startsCompound))
                tokens[after].Marks |= token.Marks;
            else
                tokens[next++] = token;
            (i, before) = (after, token.Kind);
        }
    }

    /// <summary>The first colon of <c>::before</c>, and the star of <c>*.a</c>.</summary>
    private bool IsNeedless(int index, TokenKind before, bool startsCompound)
    {
        if (tokens[index + 1].FollowsSpace)
            return false;
        if (tokens.KindOf(index) == TokenKind.Colon)
        {
            return before != TokenKind.Colon
                && tokens.KindOf(index + 1) == TokenKind.Colon
                && tokens.KindOf(index + 2) == TokenKind.Ident
                && Pseudos[tokens.TextOf(index + 2)] == Pseudo.OldElement;
        }
        return startsCompound
            && !hasNamespaces
            && tokens.IsDelim(index, '*')
            && (
                tokens.KindOf(index + 1) is TokenKind.Hash or TokenKind.OpenBracket
                || tokens.IsDelim(index + 1, '.')
                || StartsKnownPseudo(index + 1)
            );
    }

    /// <summary><c>*:host</c> matches nothing, where <c>:host</c> does.</summary>
    private bool StartsKnownPseudo(int colon) =>
        tokens.KindOf(colon) == TokenKind.Colon
        && (tokens.KindOf(colon + 1) == TokenKind.Colon || Pseudos[tokens.TextOf(colon + 1)] is Pseudo.Class or Pseudo.OldElement);

    private void ShortenBlock(int opener, ref int next)
    {
        TokenRange inside = tokens.Inside(opener);
        Pseudo pseudo = tokens.KindOf(opener) == TokenKind.Function ? Pseudos[tokens.NameOf(opener)] : Pseudo.Unknown;
        if (tokens.KindOf(opener) == TokenKind.OpenBracket)
            UnquoteAttribute(inside);
        else if (pseudo == Pseudo.Nth && inside.Count == 1 && tokens.Is(inside.Start, TokenKind.Ident, "even"u8))
            tokens.Respell(ref tokens[inside.Start], TokenKind.Dimension, "2n"u8);
        int start = next++;
        tokens[start] = tokens[opener];
        if (pseudo == Pseudo.List)
            Shorten(inside, ref next);
        for (int i = inside.Start; pseudo != Pseudo.List && i < inside.End; i++)
            tokens[next++] = tokens[i];
        tokens[start].Link = next - start;
        tokens[next++] = tokens[inside.End];
    }

    private void UnquoteAttribute(TokenRange inside)
    {
        int value = inside.End - 1;
        if (
            inside.Count > 2
            && tokens.KindOf(value) == TokenKind.String
            && tokens.IsDelim(value - 1, '=')
            && CssEscapes.IsPlainName(tokens.NameOf(value))
        )
            tokens.Respell(ref tokens[value], TokenKind.Ident, tokens.NameOf(value));
    }

    private bool AreOffsets(TokenRange offsets)
    {
        for (int i = offsets.Start; i < offsets.End; i++)
        {
            bool fits =
                (i - offsets.Start) % 2 == 1
                    ? tokens.KindOf(i) == TokenKind.Comma
                    : tokens.Is(i, TokenKind.Ident, "to"u8)
                        || (tokens.KindOf(i) == TokenKind.Percentage && tokens.NumberOf(i) is >= 0 and <= 100);
            if (!fits)
                return false;
        }
        return offsets.Count % 2 == 1;
    }

    private bool IsList(TokenRange range, bool isInner)
    {
        bool needsCompound = true,
            hasElement = false;
        for (int i = range.Start; i < range.End; )
        {
            bool isComma = tokens.KindOf(i) == TokenKind.Comma;
            if (hasElement && !isComma)
                return false;
            if (isComma || DropSpaces.IsCombinator(tokens, i))
            {
                if (needsCompound)
                    return false;
                (needsCompound, hasElement, i) = (true, false, i + 1);
                continue;
            }
            bool isType = tokens.KindOf(i) == TokenKind.Ident || tokens.IsDelim(i, '*');
            i = isType ? (needsCompound || tokens[i].FollowsSpace ? i + 1 : -1) : SkipSimple(i, ref hasElement);
            if (i < 0 || i > range.End || (hasElement && isInner))
                return false;
            needsCompound = false;
        }
        return !needsCompound;
    }

    /// <summary>Gives the index after a class, an ID, an attribute or a pseudo, or -1 if there is none that is surely valid.</summary>
    private int SkipSimple(int at, ref bool isElement)
    {
        switch (tokens.KindOf(at))
        {
            case TokenKind.Hash:
                return CssEscapes.IsPlainName(tokens.NameOf(at)) ? at + 1 : -1;
            case TokenKind.OpenBracket:
                return IsAttribute(tokens.Inside(at)) ? tokens.After(at) : -1;
            case TokenKind.Delim when tokens.IsDelim(at, '.'):
                return tokens.KindOf(at + 1) == TokenKind.Ident && !tokens[at + 1].FollowsSpace ? at + 2 : -1;
            case TokenKind.Colon when !tokens[at + 1].FollowsSpace:
                bool hasTwoColons = tokens.KindOf(at + 1) == TokenKind.Colon;
                int name = at + (hasTwoColons ? 2 : 1);
                return !tokens[name].FollowsSpace && IsPseudo(name, hasTwoColons, ref isElement) ? tokens.After(name) : -1;
            default:
                return -1;
        }
    }

    private bool IsPseudo(int name, bool hasTwoColons, ref bool isElement)
    {
        Pseudo pseudo = tokens.KindOf(name) is TokenKind.Ident or TokenKind.Function ? Pseudos[tokens.NameOf(name)] : Pseudo.Unknown;
        if ((tokens.KindOf(name) == TokenKind.Function) != pseudo >= Pseudo.Nth)
            return false;
        isElement = pseudo is Pseudo.OldElement or Pseudo.RecentElement;
        return pseudo switch
        {
            Pseudo.Class => !hasTwoColons,
            Pseudo.RecentClass => !hasTwoColons && _hasRecent,
            Pseudo.OldElement => true,
            Pseudo.RecentElement => hasTwoColons && _hasRecent,
            Pseudo.Nth => !hasTwoColons && IsNth(tokens.Inside(name)),
            Pseudo.List => !hasTwoColons && _hasRecent && IsList(tokens.Inside(name), isInner: true),
            _ => false,
        };
    }

    private bool IsNth(TokenRange inside) =>
        inside.Count == 1
        && (
            tokens.Is(inside.Start, TokenKind.Ident, "odd"u8)
            || (tokens[inside.Start].IsNumeric && tokens.TextOf(inside.Start).TrimStart("0123456789"u8) is [] or [(byte)'n'])
        );

    private bool IsAttribute(TokenRange inside)
    {
        (int start, int end) = inside;
        if (inside.IsEmpty || tokens.KindOf(start) != TokenKind.Ident)
            return false;
        bool hasMatcher =
            inside.Count == 3
            || (inside.Count == 4 && tokens.TextOf(start + 1) is [var sign] && "~|^$*"u8.Contains(sign) && !tokens[start + 2].FollowsSpace);
        return inside.Count == 1
            || (hasMatcher && tokens.IsDelim(end - 2, '=') && tokens.KindOf(end - 1) is TokenKind.Ident or TokenKind.String);
    }
}
