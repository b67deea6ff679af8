using System.Buffers;
using System.Text;
using Weft.Text;

namespace Weft.Html;

/// <summary>
/// Finds a page's tags as the standard's tokenizer does: https://html.spec.whatwg.org/multipage/parsing.html#tokenization
/// No text is an error. It builds no tree, and follows of tree construction only what decides how the next bytes are read.
/// </summary>
internal sealed class HtmlScanner
{
    private static readonly SearchValues<byte> EndsOfTagNames = SearchValues.Create("\t\n\f\r />"u8);
    private static readonly SearchValues<byte> EndsOfAttributeNames = SearchValues.Create("\t\n\f\r />="u8);
    private static readonly SearchValues<byte> EndsOfBareValues = SearchValues.Create("\t\n\f\r >"u8);

    private readonly SourceText _source;
    private readonly int _end;
    private readonly ForeignContent _foreign = new();
    private int _at;

    private HtmlScanner(SourceText source, int start, int end) => (_source, _at, _end) = (source, start, end);

    public static ReadOnlySpan<byte> Spaces => "\t\n\f\r "u8;

    /// <summary>In the page's order. The end tag of an element that holds only text is part of its start tag.</summary>
    public List<HtmlTag> Tags { get; } = [];

    /// <summary>Where each run of text starts that is more than white space, but for the text of scripts, titles and their kin.</summary>
    public List<int> Texts { get; } = [];

    /// <summary>Just after a doctype that comes before every tag and text, or else 0.</summary>
    public int DoctypeEnd { get; private set; }

    private bool IsInNoScript { get; init; }

    private ReadOnlySpan<byte> Rest => _source.Slice(_at, _end);

    public static HtmlScanner Scan(SourceText source) => new HtmlScanner(source, 0, source.Length).Run();

    private HtmlScanner Run()
    {
        while (_at < _end)
        {
            switch (Rest)
            {
                case [(byte)'<', var first, ..] when char.IsAsciiLetter((char)first):
                    ReadStartTag();
                    break;
                case [(byte)'<', (byte)'/', var first, ..] when char.IsAsciiLetter((char)first):
                    ReadEndTag();
                    break;
                case var rest when rest.StartsWith("<!--"u8):
                    SkipComment();
                    break;
                case var rest when _foreign.AllowsCData && rest.StartsWith("<![CDATA["u8):
                    SkipPast("]]>"u8);
                    break;
                case [(byte)'<', (byte)'!' or (byte)'?' or (byte)'/', ..]:
                    SkipDeclaration();
                    break;
                default:
                    SkipText();
                    break;
            }
        }
        return this;
    }

    private void SkipText()
    {
        int length = Rest[1..].IndexOf((byte)'<') is >= 0 and var next ? next + 1 : Rest.Length;
        if (Rest[..length].IndexOfAnyExcept(Spaces) is >= 0 and var visible)
            Texts.Add(_at + visible);
        _at += length;
    }

    private void SkipDeclaration()
    {
        bool isDoctype = Rest.Length > 9 && Ascii.EqualsIgnoreCase(Rest[..9], "<!doctype"u8) && Rest.Contains((byte)'>');
        // At the very end, these two bytes are text.
        if (Rest.SequenceEqual("</"u8))
            Texts.Add(_at);
        SkipPast(">"u8);
        if (isDoctype && Tags.Count + Texts.Count + DoctypeEnd == 0)
            DoctypeEnd = _at;
    }

    private void SkipPast(ReadOnlySpan<byte> text) => _at = Rest.IndexOf(text) is >= 0 and var found ? _at + found + text.Length : _end;

    private void SkipTo(SearchValues<byte> stops) => _at = Rest.IndexOfAny(stops) is >= 0 and var found ? _at + found : _end;

    private void SkipSpaces() => _at = _end - Rest.TrimStart(Spaces).Length;

    /// <summary><c>&lt;!--&gt;</c> and <c>&lt;!---&gt;</c> are whole comments, and <c>--!&gt;</c> ends one too.</summary>
    private void SkipComment()
    {
        int text = _at + "<!--".Length;
        for (_at = text; _at < _end; )
        {
            SkipPast(">"u8);
            ReadOnlySpan<byte> read = _source.Slice(text, _at);
            if (read is [(byte)'>'] or [(byte)'-', (byte)'>'] || read.EndsWith("-->"u8) || read.EndsWith("--!>"u8))
                return;
        }
    }

    private void ReadEndTag()
    {
        if (ReadTag(isEnd: true) is not { } tag)
            return;
        _foreign.Close(tag);
        Tags.Add(tag);
    }

    private void ReadStartTag()
    {
        if (ReadTag(isEnd: false) is not { } tag)
            return;
        Tags.Add(tag);
        tag.IsForeign = _foreign.Open(tag);
        if (tag.IsForeign || EndOfText(tag.Name) is not { } textEnd)
            return;
        tag.TextEnd = _at = textEnd;
        tag.IsUnfinished = _at == _end || ReadTag(isEnd: true) is null;
        tag.ElementEnd = _at;
        // Where scripts are off, its text is markup.
        if (tag.Name == "noscript")
            Tags.AddRange(
                new HtmlScanner(_source, tag.End, textEnd) { IsInNoScript = true }
                    .Run()
                    .Tags
            );
    }

    /// <summary>Gives null if the page ends inside it, which drops it.</summary>
    private HtmlTag? ReadTag(bool isEnd)
    {
        int start = _at;
        _at += isEnd ? 2 : 1;
        var tag = new HtmlTag(ReadName(EndsOfTagNames), start, isEnd) { IsInNoScript = IsInNoScript };
        for (SkipSpaces(); _at < _end; SkipSpaces())
        {
            if (Rest[0] == '>')
            {
                tag.ElementEnd = tag.End = ++_at;
                return tag;
            }
            tag.ClosesItself = Rest.StartsWith("/>"u8);
            if (Rest[0] == '/')
                _at++;
            else
                tag.Attributes.Add(ReadAttribute());
        }
        return null;
    }

    /// <summary>The first byte always belongs to it, even an <c>=</c>.</summary>
    private string ReadName(SearchValues<byte> ends)
    {
        int start = _at++;
        SkipTo(ends);
        byte[] name = _source.Slice(start, _at).ToArray();
        foreach (ref byte letter in name.AsSpan())
            letter |= (byte)(char.IsAsciiLetterUpper((char)letter) ? 0x20 : 0);
        return Encoding.UTF8.GetString(name);
    }

    private HtmlAttribute ReadAttribute()
    {
        int start = _at;
        string name = ReadName(EndsOfAttributeNames);
        int nameEnd = _at;
        SkipSpaces();
        if (Rest is not [(byte)'=', ..])
            return new HtmlAttribute(name, start, nameEnd, nameEnd, nameEnd) { Value = "" };
        _at++;
        SkipSpaces();
        int valueStart = _at,
            valueEnd;
        if (Rest is [((byte)'"' or (byte)'\'') and var quote, ..])
        {
            valueStart = ++_at;
            SkipPast([quote]);
            valueEnd = Math.Max(valueStart, _at - 1);
        }
        else
        {
            SkipTo(EndsOfBareValues);
            valueEnd = _at;
        }
        return new HtmlAttribute(name, start, _at, valueStart, valueEnd)
        {
            Value = CharacterReferences.DecodeAttribute(Encoding.UTF8.GetString(_source.Slice(valueStart, valueEnd))),
        };
    }

    /// <summary>Null for an element that holds markup.</summary>
    private int? EndOfText(string element) =>
        element switch
        {
            "script" => EndOfScript(),
            "style" or "title" or "textarea" or "xmp" or "iframe" or "noembed" or "noframes" => FindEndTag(element),
            "noscript" when !IsInNoScript => FindEndTag(element),
            "plaintext" => _end,
            _ => null,
        };

    private int FindEndTag(string element)
    {
        for (int at = _at; _source.Slice(at, _end).IndexOf("</"u8) is >= 0 and var found; at += found + 2)
        {
            if (HasNameAt(at + found + 2, element))
                return at + found;
        }
        return _end;
    }

    /// <summary>After <c>&lt;!--</c> and then <c>&lt;script&gt;</c>, the next end tag belongs to the script's text.</summary>
    private int EndOfScript()
    {
        bool isEscaped = false,
            isNested = false;
        for (int at = _at; _source.Slice(at, _end).IndexOfAny((byte)'<', (byte)'>') is >= 0 and var found; at++)
        {
            at += found;
            ReadOnlySpan<byte> rest = _source.Slice(at, _end);
            if (rest[0] == '>')
            {
                if (_source.Slice(_at, at).EndsWith("--"u8))
                    isEscaped = isNested = false;
            }
            else if (rest.StartsWith("</"u8) && HasNameAt(at + 2, "script"))
            {
                if (!isNested)
                    return at;
                isNested = false;
            }
            else
            {
                isNested |= isEscaped && HasNameAt(at + 1, "script");
                isEscaped |= rest.StartsWith("<!--"u8);
            }
        }
        return _end;
    }

    private bool HasNameAt(int at, string name) =>
        at + name.Length < _end
        && Ascii.EqualsIgnoreCase(_source.Slice(at, at + name.Length), name)
        && EndsOfTagNames.Contains(_source.Bytes[at + name.Length]);
}
