using System.Text;

namespace Weft.Css;

/// <summary>Makes a hole of each URL that may name a file, and a request for it.</summary>
internal sealed class FindUrls(CssFile file)
{
    private readonly TokenList _tokens = file.Tokens;
    private readonly Dictionary<(string Url, StyleRequestKind Kind), int> _known = [];

    public List<StyleRequest> Requests { get; } = [];

    /// <summary>Drops what a browser drops before it reads a URL.</summary>
    public static string Clean(string url) =>
        (url.AsSpan().ContainsAny("\t\r\n") ? string.Concat(url.Where(c => c is not ('\t' or '\r' or '\n'))) : url).Trim(' ');

    public void Run() => file.ForEachNode(Visit);

    /// <summary>A URL in a prelude is a name or a test, and is never fetched.</summary>
    private void Visit(CssNode node)
    {
        bool isUnknownBlock = node.Kind == CssKind.UnknownRule && _tokens.KindOf(node.Value.End - 1) == TokenKind.CloseBrace;
        int start = node.Value.Start;
        while (isUnknownBlock && _tokens.KindOf(start) != TokenKind.OpenBrace)
            start = _tokens.After(start);
        if (node.Kind != CssKind.Declaration && !isUnknownBlock && !ModuleValues.IsRule(_tokens, node))
            return;
        for (int i = start; i < node.Value.End; i++)
        {
            if (_tokens.KindOf(i) == TokenKind.Url)
                Follow(i, _tokens.InsideUrl(i), IsVariable(node) ? StyleRequestKind.UrlInVariable : StyleRequestKind.Url);
            else if (_tokens.KindOf(i) == TokenKind.Function && TakesUrlStrings(_tokens.NameOf(i)))
                FollowStrings(_tokens.Inside(i));
        }
    }

    private bool IsVariable(CssNode node) =>
        CssWords.IsCustom(_tokens.TextOf(node.Name)) || _tokens.Is(node.Name, TokenKind.Ident, "initial-value"u8);

    private static bool TakesUrlStrings(ReadOnlySpan<byte> function) =>
        Ascii.EqualsIgnoreCase(function, "url"u8) || Ascii.EqualsIgnoreCase(CssWords.WithoutVendor(function), "image-set"u8);

    private void FollowStrings(TokenRange arguments)
    {
        for (int i = arguments.Start; i < arguments.End; i = _tokens.After(i))
        {
            if (_tokens.KindOf(i) == TokenKind.String)
                Follow(i, _tokens.NameOf(i), StyleRequestKind.UrlString);
        }
    }

    private void Follow(int token, ReadOnlySpan<byte> written, StyleRequestKind kind)
    {
        if (written is [] or [(byte)'#', ..] || written.StartsWith("data:"u8))
            return;
        string url = Clean(_tokens.ValueOf(token));
        if (!_known.TryGetValue((url, kind), out int request))
        {
            _known[(url, kind)] = request = Requests.Count;
            Requests.Add(new StyleRequest(url, file.RangeOf(token).Start, file.RangeOf(token).End, kind));
        }
        (_tokens[token].Kind, _tokens[token].Link) = (TokenKind.Hole, request);
    }
}
