using System.Text;

namespace Weft.Css;

/// <summary>
/// Makes rules and declarations of tokens, and recovers from faults as a browser does: https://drafts.csswg.org/css-syntax/#parsing.
/// It knows no properties or selectors, so syntax that is newer than Weft passes through.
/// </summary>
internal sealed class CssParser(CssFile file, List<(int Start, int End)> comments, bool keepsComments, bool hasBadTokens)
{
    private static readonly WordTable<CssKind> AtRules = new(
        ("charset", CssKind.Charset),
        ("import", CssKind.Import),
        ("namespace", CssKind.Namespace),
        ("layer", CssKind.Layer),
        ("media", CssKind.Media),
        ("supports", CssKind.Supports),
        ("container", CssKind.Container),
        ("scope", CssKind.Scope),
        ("starting-style -moz-document", CssKind.Group),
        ("keyframes -webkit-keyframes -moz-keyframes -o-keyframes", CssKind.Keyframes),
        ("font-face page counter-style property font-palette-values view-transition position-try", CssKind.Descriptors)
    );

    private readonly TokenList _tokens = file.Tokens;

    /// <summary>The children of all the blocks that are open, so that each block's list is made once, at its size.</summary>
    private readonly List<CssNode> _pending = [];
    private int _nextComment;

    private enum Place
    {
        Top,

        /// <summary>A group rule in no style rule.</summary>
        Rules,
        Keyframes,

        /// <summary>Declarations, and rules among them.</summary>
        Block,
    }

    public List<CssNode> Parse(TokenRange tokens) => ParseList(tokens, Place.Top);

    private List<CssNode> ParseList(TokenRange range, Place place)
    {
        int first = _pending.Count;
        for (int i = range.Start; i < range.End; )
        {
            TakeCommentsBefore(i);
            i = _tokens.KindOf(i) switch
            {
                TokenKind.AtKeyword => ParseAtRule(i, range.End, place),
                TokenKind.Semicolon when place == Place.Block => i + 1,
                TokenKind.HtmlComment when place == Place.Top => Drop(i + 1),
                _ when place == Place.Block => ParseInBlock(i, range.End),
                _ => ParseQualifiedRule(i, range.End, place),
            };
        }
        TakeCommentsBefore(range.End);
        List<CssNode> nodes = _pending.GetRange(first, _pending.Count - first);
        _pending.RemoveRange(first, nodes.Count);
        return nodes;
    }

    private void TakeCommentsBefore(int token)
    {
        for (; _nextComment < comments.Count && comments[_nextComment].Start < _tokens[token].Position; _nextComment++)
        {
            (int start, int end) = comments[_nextComment];
            ReadOnlySpan<byte> text = file.Source.Slice(start, end);
            bool isBetweenNodes = token == 0 || start > _tokens[token - 1].Position;
            if (text.StartsWith("/*# sourceMappingURL="u8))
                (file.IsChanged, file.MapComment) = (file.IsChanged || file.MapComment is not null, (start, end));
            else if (isBetweenNodes && (keepsComments || IsLegal(text)))
                _pending.Add(new CssNode(CssKind.Comment, start, CssNode.NoName, new TokenRange(start, end)));
        }
    }

    private static bool IsLegal(ReadOnlySpan<byte> comment) =>
        comment[2] == '!' || comment.IndexOf("@license"u8) >= 0 || comment.IndexOf("@preserve"u8) >= 0;

    private int ParseAtRule(int start, int limit, Place place)
    {
        int end = FindBlockOrSemicolon(start + 1, limit);
        bool hasBlock = end < limit && _tokens.KindOf(end) == TokenKind.OpenBrace;
        int next = end < limit ? _tokens.After(end) : limit;
        var prelude = new TokenRange(start + 1, end);
        if (place == Place.Top && hasBadTokens)
            DisarmBraces(prelude);
        // With no semicolon, it would run on into the next file.
        file.IsChanged |= place == Place.Top && end == limit;

        CssKind kind = AtRules[_tokens.NameOf(start)];
        if (kind != CssKind.Layer && hasBlock != kind > CssKind.Layer)
            kind = CssKind.UnknownRule;
        file.HasLayers |= kind == CssKind.Layer;
        file.HasNestedRules |= place == Place.Block;
        CssNode rule = Add(kind, start, start, kind == CssKind.UnknownRule && hasBlock ? prelude with { End = next } : prelude);
        if (!hasBlock || kind == CssKind.UnknownRule)
            return next;
        Place inside = kind switch
        {
            CssKind.Keyframes => Place.Keyframes,
            CssKind.Descriptors or CssKind.Scope => Place.Block,
            _ => place == Place.Block ? Place.Block : Place.Rules,
        };
        rule.Children = ParseList(_tokens.Inside(end), inside);
        return next;
    }

    private int ParseQualifiedRule(int start, int limit, Place place)
    {
        int block = start,
            fault = -1;
        for (; block < limit && _tokens.KindOf(block) != TokenKind.OpenBrace; block = _tokens.After(block))
        {
            if (fault < 0 && (_tokens[block].IsBad || _tokens.KindOf(block) == TokenKind.Semicolon))
                fault = block;
        }
        if (block == limit)
        {
            WarnOfText(start, fault, "This has no { … } after it, so it is ignored");
            return Drop(limit);
        }
        int next = _tokens.After(block);
        if (fault < 0 && !StartsLineComment(start))
        {
            CssNode rule = Add(place == Place.Keyframes ? CssKind.Keyframe : CssKind.Style, start, CssNode.NoName, new(start, block));
            rule.Children = ParseList(_tokens.Inside(block), Place.Block);
            return next;
        }
        WarnOfText(start, fault, null);
        // Inside a group, browsers differ on where they take up again after a semicolon.
        if (place == Place.Top || FindBad(new TokenRange(start, next)) >= 0)
            return Drop(next);
        Add(CssKind.Opaque, start, CssNode.NoName, new TokenRange(start, next));
        return next;
    }

    private void WarnOfText(int start, int fault, string? otherwise)
    {
        string loss = otherwise is null ? ", so the rule after it is ignored" : "";
        if (StartsLineComment(start))
            file.Warn(start, $"// starts no comment in CSS{loss}", "Use /* … */.");
        else if (fault >= 0 && (fault == start || otherwise is null))
            file.Warn(fault, Describe(fault) + loss);
        else
            file.Warn(start, otherwise!);
    }

    private bool StartsLineComment(int start) => _tokens.IsDelim(start, '/') && _tokens.IsDelim(start + 1, '/');

    /// <summary>It is a declaration if it can be one: <c>a:hover { … }</c> cannot, because of the block.</summary>
    private int ParseInBlock(int start, int limit)
    {
        bool hasName = _tokens.KindOf(start) == TokenKind.Ident && _tokens.KindOf(start + 1) == TokenKind.Colon;
        int end = FindBlockOrSemicolon(start, limit);
        while (hasName && end < limit && _tokens.KindOf(end) == TokenKind.OpenBrace && CssWords.IsCustom(_tokens.TextOf(start)))
            end = FindBlockOrSemicolon(_tokens.After(end), limit);
        if (end < limit && _tokens.KindOf(end) == TokenKind.OpenBrace)
        {
            file.HasNestedRules = true;
            return ParseQualifiedRule(start, limit, Place.Block);
        }
        if (FindBad(new TokenRange(start, end)) is >= 0 and var bad)
        {
            file.Warn(bad, $"{Describe(bad)}, so the declaration is ignored");
            return Drop(end);
        }
        if (!hasName)
        {
            // *zoom: 1 is meant to be ignored by all but an old Internet Explorer.
            if (!_tokens.IsDelim(start, '*'))
                WarnOfText(start, -1, "This is neither a declaration nor a rule, so it is ignored");
            Add(CssKind.Opaque, start, CssNode.NoName, new TokenRange(start, end));
            return end;
        }
        bool isImportant = end - start >= 4 && _tokens.IsDelim(end - 2, '!') && _tokens.Is(end - 1, TokenKind.Ident, "important"u8);
        Add(CssKind.Declaration, start, start, new TokenRange(start + 2, isImportant ? end - 2 : end)).IsImportant = isImportant;
        return end;
    }

    private CssNode Add(CssKind kind, int start, int name, TokenRange value)
    {
        var node = new CssNode(kind, _tokens[start].Position, name, value);
        _pending.Add(node);
        return node;
    }

    private int FindBlockOrSemicolon(int at, int limit)
    {
        while (at < limit && _tokens.KindOf(at) is not (TokenKind.Semicolon or TokenKind.OpenBrace))
            at = _tokens.After(at);
        return at;
    }

    /// <summary>Joining may put the rule into a block, which a stray brace would end. Another stray bracket means the same.</summary>
    private void DisarmBraces(TokenRange prelude)
    {
        for (int i = prelude.Start; i < prelude.End; i = _tokens.After(i))
        {
            if (!_tokens.Is(i, TokenKind.Stray, "}"u8))
                continue;
            file.Warn(i, Describe(i));
            _tokens.Respell(i, TokenKind.Stray, ")");
            file.IsChanged = true;
        }
    }

    private int FindBad(TokenRange range)
    {
        for (int i = range.Start; hasBadTokens && i < range.End; i++)
        {
            if (_tokens[i].IsBad)
                return i;
        }
        return -1;
    }

    private int Drop(int next)
    {
        file.IsChanged = true;
        return next;
    }

    private string Describe(int fault) =>
        _tokens.KindOf(fault) switch
        {
            TokenKind.BadString => "This string does not end on its line",
            TokenKind.BadUrl => "This URL needs quotes",
            TokenKind.Semicolon => "A semicolon cannot stand between rules",
            _ => $"This {Encoding.UTF8.GetString(_tokens.TextOf(fault))} closes nothing",
        };
}
