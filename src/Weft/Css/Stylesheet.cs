using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Css;

/// <summary>An <c>@import</c> or a <c>url()</c>, with its escapes decoded.</summary>
internal readonly record struct StyleRequest(string Url, int Start, int End, bool IsImport);

/// <summary>A run of a stylesheet.</summary>
internal abstract record CssItem;

internal sealed record CssText(byte[] Text) : CssItem;

internal sealed record CssUrl(string Url, int Start, int End, bool IsBareString) : CssItem;

/// <summary>
/// An <c>@import</c>. Its conditions are kept as they are written, and as the rules that stand for them, outermost first.
/// </summary>
internal sealed record CssImport(string Url, int Start, int End, string Conditions, string[] Wrappers) : CssItem;

/// <summary>An <c>@layer a, b;</c> before any block.</summary>
internal sealed record CssLayerOrder(string Rule) : CssItem;

/// <summary>An <c>@namespace</c> with a prefix.</summary>
internal sealed record CssNamespace(string Rule) : CssItem;

/// <summary>
/// A CSS file as the text between its imports and URLs. Nothing else in it is interpreted, so syntax that is newer than Weft passes
/// through.
/// </summary>
internal sealed class Stylesheet
{
    private static readonly SearchValues<byte> EndsOfNames = SearchValues.Create(";{}()/\\\"'"u8);

    private readonly SourceText _source;
    private readonly CssScanner _scanner;
    private readonly bool _minifies;
    private readonly ByteBuffer _text = new();

    /// <summary>The brackets that are open, each with its place and whether strings in it are URLs.</summary>
    private readonly Stack<(byte Bracket, int Position, bool HoldsUrls)> _open = new();
    private byte _last = (byte)'}';
    private bool _owesSpace,
        _passedComment,
        _followsImageSet,
        _hasBlock,
        _isInCondition;

    private Stylesheet(SourceText source, bool minifies) => (_source, _scanner, _minifies) = (source, new CssScanner(source), minifies);

    public SourceText Source => _source;

    public List<CssItem> Items { get; } = [];

    /// <summary>Layers are ordered by where they first appear, so such a file counts at each place where it is imported.</summary>
    public bool HasLayers { get; private set; }

    /// <summary>Its imports and URLs, in order.</summary>
    public List<StyleRequest> Requests { get; } = [];

    public static Stylesheet? Parse(SourceText source, bool minifies, out Diagnostic? error)
    {
        var sheet = new Stylesheet(source, minifies);
        error = sheet.Read();
        foreach (CssItem item in sheet.Items)
        {
            if (item is CssImport import)
                sheet.Requests.Add(new StyleRequest(import.Url, import.Start, import.End, IsImport: true));
            else if (item is CssUrl url)
                sheet.Requests.Add(new StyleRequest(url.Url, url.Start, url.End, IsImport: false));
        }
        return error is null ? sheet : null;
    }

    private Diagnostic? Read()
    {
        while (_scanner.Next() != CssToken.End)
        {
            if (!_source.IsValidUtf8 && _scanner.Token != CssToken.Comment && !Utf8.IsValid(_scanner.Text))
            {
                return Catalogue.InvalidEncoding.At(
                    _source.Locate(_scanner.Start, _scanner.End),
                    "This is not valid UTF-8, so the file is in another encoding",
                    "Save the file as UTF-8."
                );
            }
            bool startsRule = _open.Count == 0 && _last is (byte)'}' or (byte)';';
            if (startsRule && _scanner.Is("@import"u8))
                ReadImport();
            else if (startsRule && _scanner.Is("@charset"u8))
                ReadToSemicolon();
            else if (startsRule && _scanner.Is("@namespace"u8))
                ReadNamespace();
            else if (startsRule && !_hasBlock && _scanner.Is("@layer"u8) && IsStatement())
                ReadLayerOrder();
            else
                ReadToken();
        }
        // What one file leaves open would swallow the next.
        if (_scanner.Fault is not null)
            return Catalogue.InvalidCss.At(_source.Locate(_scanner.Start, _scanner.Start + 1), _scanner.Fault);
        if (_open.TryPeek(out var open))
        {
            return Catalogue.InvalidCss.At(
                _source.Locate(open.Position, open.Position + 1),
                $"This \"{(char)open.Bracket}\" is never closed"
            );
        }

        if (_last is not ((byte)'}' or (byte)';'))
            return Catalogue.InvalidCss.At(_source.Locate(_source.Span.TrimEnd(" \t\r\n"u8).Length), "The file ends inside a rule");
        Flush();
        return null;
    }

    private void ReadToken()
    {
        ReadOnlySpan<byte> text = _scanner.Text;
        if (_scanner.Token is CssToken.Space or CssToken.Comment)
        {
            bool isDropped = (_minifies && !text.StartsWith("/*!"u8)) || text.StartsWith("/*# sourceMappingURL"u8);
            if (!isDropped)
                _text.Append(Encoding.UTF8.GetString(text).Replace("\r\n", "\n"));
            else if (_scanner.Token == CssToken.Space)
                _owesSpace = true;
            else
                _passedComment = true;
            return;
        }
        Separate(text[0]);
        if (_minifies && _last == ';' && _scanner.Is(';') && _open.Count > 0)
            return;
        if (_scanner.Token == CssToken.Url || (_scanner.Token == CssToken.String && _open.TryPeek(out var around) && around.HoldsUrls))
        {
            if (_isInCondition || (Urls.IsAbsolute(_scanner.Value) && _scanner.Value is not ['/', not '/', ..]))
                _text.Append(text);
            else
                Add(new CssUrl(_scanner.Value, _scanner.Start, _scanner.End, _scanner.Token == CssToken.String));
        }
        else
        {
            if (_scanner.Token == CssToken.Delimiter)
                Nest(text[0]);
            _text.Append(text);
        }
        HasLayers |= _scanner.Is("@layer"u8);
        // @supports (background: url(a)) only asks about syntax, and loads nothing.
        _isInCondition = _scanner.Is("@supports"u8) || (_isInCondition && !_scanner.Is('{') && !_scanner.Is(';'));
        _followsImageSet = _scanner.Is("image-set"u8) || _scanner.Is("-webkit-image-set"u8);
        _last = _scanner.Token == CssToken.Delimiter ? text[0] : (byte)'a';
    }

    private void Nest(byte c)
    {
        _hasBlock |= c == '{';
        if (c is (byte)'{' or (byte)'(' or (byte)'[')
        {
            _open.Push((c, _scanner.Start, _followsImageSet));
        }
        else if (c is not ((byte)'}' or (byte)')' or (byte)']'))
        {
            return;
        }
        else if (
            _open.TryPeek(out var open) && (open.Bracket, c) is ((byte)'{', (byte)'}') or ((byte)'(', (byte)')') or ((byte)'[', (byte)']')
        )
        {
            _open.Pop();
        }
        else
        {
            _scanner.Fail($"This \"{(char)c}\" closes nothing that is open");
        }

        if (c == '}' && _minifies && _last == ';' && _text.Last == ';')
            _text.Length--;
    }

    /// <summary>
    /// Writes what must stand for dropped white space or a dropped comment: <c>a :hover</c>, <c>1px + 2px</c> and <c>--a: ;</c> need
    /// theirs.
    /// </summary>
    private void Separate(byte next)
    {
        bool isInParentheses = _open.TryPeek(out var open) && open.Bracket == '(';
        bool Needless(byte c) => c is (byte)'{' or (byte)'}' or (byte)';' or (byte)',' || (!isInParentheses && c is (byte)'>' or (byte)'~');
        bool isEmptyValue = _last == ':' && next is (byte)';' or (byte)'}';
        bool isApart =
            !isEmptyValue
            && (
                Needless(_last)
                || _last is (byte)':' or (byte)'('
                || (_scanner.Token == CssToken.Delimiter && (Needless(next) || next is (byte)')' or (byte)'!'))
            );
        if (_owesSpace && !isApart)
            _text.Append(' ');
        else if (_passedComment && !isApart && !isEmptyValue)
            _text.Append("/**/"u8);
        _owesSpace = _passedComment = false;
    }

    private void ReadImport()
    {
        while (_scanner.Next() is CssToken.Space or CssToken.Comment) { }
        (string url, int start, int end) = (_scanner.Value, _scanner.Start, _scanner.End);
        if (_scanner.Token is not (CssToken.String or CssToken.Url))
            _scanner.Fail("Expected a string or url() after @import");
        Queue<string> parts = ReadPartsToSemicolon();
        string conditions = string.Concat(parts).Trim();
        string? layer = TakeFunction(parts, "layer"),
            supports = TakeFunction(parts, "supports");
        string rest = string.Concat(parts).Trim();
        string?[] wrappers =
        [
            rest.Length > 0 ? $"@media {rest}" : null,
            supports is null ? null : $"@supports ({supports})",
            layer is null ? null : $"@layer {layer}".TrimEnd(),
        ];
        HasLayers |= layer is not null;
        Add(new CssImport(url, start, end, conditions, [.. wrappers.OfType<string>()]));
    }

    /// <summary>
    /// Its URL is only a name. One with no prefix stays where it is, since at the top it would narrow every other file's selectors.
    /// </summary>
    private void ReadNamespace()
    {
        string rest = ReadToSemicolon(),
            rule = $"@namespace {rest};";
        Add(
            rest is ['"' or '\'', ..] || rest.StartsWith("url(", StringComparison.OrdinalIgnoreCase)
                ? new CssText(Encoding.UTF8.GetBytes(rule))
                : new CssNamespace(rule)
        );
    }

    /// <summary>Whether only names stand between here and a semicolon.</summary>
    private bool IsStatement() =>
        _source.Span[_scanner.End..] is var rest && rest.IndexOfAny(EndsOfNames) is >= 0 and var end && rest[end] == ';';

    private void ReadLayerOrder()
    {
        string names = ReadToSemicolon();
        HasLayers = true;
        Add(new CssLayerOrder($"@layer {(_minifies ? string.Join(',', names.Split(',', StringSplitOptions.TrimEntries)) : names)};"));
    }

    /// <summary>Takes <c>name(…)</c> or a bare <c>name</c> off the front, and gives what was in the parentheses.</summary>
    private static string? TakeFunction(Queue<string> parts, string name)
    {
        while (parts.TryPeek(out string? space) && space == " ")
            parts.Dequeue();
        if (!parts.TryPeek(out string? part) || !part.Split('(')[0].Equals(name, StringComparison.OrdinalIgnoreCase))
            return null;
        parts.Dequeue();
        return part.Length > name.Length ? part[(name.Length + 1)..^1] : "";
    }

    private string ReadToSemicolon() => string.Concat(ReadPartsToSemicolon()).Trim();

    /// <summary>Reads the rest of a rule, cut at white space and after closing brackets, but never inside brackets or strings.</summary>
    private Queue<string> ReadPartsToSemicolon()
    {
        Queue<string> parts = [];
        var part = new ByteBuffer();
        void Cut()
        {
            if (part.Length > 0)
                parts.Enqueue(part.ToString());
            part.Length = 0;
        }

        while (_scanner.Next() != CssToken.End && !_scanner.Is(';'))
        {
            if (_scanner.Is('{') || _scanner.Is('}'))
                _scanner.Fail("Expected \";\" to end the rule before this");
            else if (_scanner.Token == CssToken.Delimiter)
                Nest(_scanner.Text[0]);
            bool isSpace = _scanner.Token is CssToken.Space or CssToken.Comment;
            if (isSpace && _open.Count == 0)
                Cut();
            part.Append(isSpace ? " "u8 : _scanner.Text);
            if (_open.Count == 0 && (isSpace || _scanner.Is(')')))
                Cut();
        }
        if (_open.TryPeek(out var open))
            _scanner.Fail($"A \"{(char)open.Bracket}\" before this is never closed");
        else
            Cut();
        return parts;
    }

    private void Add(CssItem item)
    {
        Flush();
        Items.Add(item);
    }

    private void Flush()
    {
        if (_text.Length > 0)
            Items.Add(new CssText(_text.ToArray()));
        _text.Length = 0;
    }
}
