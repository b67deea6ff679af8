using Weft.Text;

namespace Weft.Syntax;

/// <summary>The comments of a file that mean something to Weft.</summary>
internal sealed class Comments
{
    private List<TextRange>? _licences,
        _pragmas;

    public TextRange? Hashbang { get; set; }

    /// <summary>Comments that start with <c>!</c> or hold <c>@license</c> or <c>@preserve</c>.</summary>
    public IReadOnlyList<TextRange> Licences => _licences ?? (IReadOnlyList<TextRange>)[];

    /// <summary>Comments with a pragma such as <c>@jsx</c>, and triple-slash directives.</summary>
    public IReadOnlyList<TextRange> Pragmas => _pragmas ?? (IReadOnlyList<TextRange>)[];

    /// <summary>Block comments in which a JSDoc tag may name a module.</summary>
    public List<TextRange>? Documentation { get; set; }

    /// <summary>The URL of the last <c>sourceMappingURL</c> comment.</summary>
    public TextRange? SourceMapUrl { get; set; }

    public bool IsEmpty => _licences is null && _pragmas is null && SourceMapUrl is null && Documentation is null or [];

    public void AddLicence(int start, int end) => Add(_licences ??= [], start, end);

    public void AddPragma(int start, int end) => Add(_pragmas ??= [], start, end);

    public void Clear()
    {
        (_licences, _pragmas, SourceMapUrl) = (null, null, null);
        Documentation?.Clear();
    }

    // Looking ahead reads some comments twice.
    public static void Add(List<TextRange> list, int start, int end)
    {
        if (list.Count == 0 || list[^1].Start < start)
            list.Add(new TextRange(start, end));
    }
}

internal sealed partial class Lexer
{
    // The first byte of U+2028 and U+2029.
    private const char SeparatorLead = '\xE2';

    public Comments Comments { get; } = new();

    private int SkipHashbang()
    {
        int end = FindLineEnd(0);
        Comments.Hashbang = new TextRange(0, end);
        return end;
    }

    private int FindLineEnd(int at)
    {
        while (true)
        {
            at = Find(at, '\n', '\r', SeparatorLead, '\n');
            if (_text[at] != SeparatorLead || Lines.StartsWithSeparator(_text.AsSpan(at)))
                return at;
            at++;
        }
    }

    private int SkipLineComment(int start)
    {
        int end = FindLineEnd(start + 2);
        ReadOnlySpan<byte> comment = _text.AsSpan(start, end - start);
        if (comment[0] != '/')
            return end;
        if (comment.StartsWith("///"u8) && comment.IndexOf("<amd-"u8) > 0)
            Comments.AddPragma(start, end);
        if (comment.ContainsAny((byte)'@', (byte)'#', (byte)'!'))
            ReadAnnotations(start, end, end);
        return end;
    }

    private int SkipBlockComment(int start)
    {
        int length = _text.AsSpan(start + 2, _length - start - 2).IndexOf("*/"u8);
        if (length < 0)
        {
            Fail(start, start + 2, "This comment is never closed");
            return -1;
        }
        int end = start + length + 4;
        ReadOnlySpan<byte> body = _text.AsSpan(start + 2, length);
        if (!NewlineBefore && (body.ContainsAny((byte)'\n', (byte)'\r') || (!source.IsAscii && Lines.HasSeparator(body))))
            Flags |= TokenFlags.NewlineBefore;
        if (Comments.Documentation is { } documentation && body.StartsWith((byte)'*') && body.IndexOf("import"u8) >= 0)
            Comments.Add(documentation, start, end);
        ReadAnnotations(start, end - 2, end);
        return end;
    }

    private void ReadAnnotations(int start, int bodyEnd, int end)
    {
        if (_text[start + 2] == '!')
            Comments.AddLicence(start, end);
        ReadOnlySpan<byte> rest = _text.AsSpan(start + 2, bodyEnd - start - 2);
        for (int at; (at = rest.IndexOfAny((byte)'@', (byte)'#')) >= 0; )
        {
            bool isTag = rest[at] == '@';
            rest = rest[(at + 1)..];
            if (rest.StartsWith("__PURE__"u8))
            {
                Flags |= TokenFlags.PureBefore;
            }
            else if (rest.StartsWith("__NO_SIDE_EFFECTS__"u8))
            {
                Flags |= TokenFlags.NoSideEffectsBefore;
            }
            else if (isTag && (rest.StartsWith("license"u8) || rest.StartsWith("preserve"u8)))
            {
                Comments.AddLicence(start, end);
            }
            else if (isTag && rest.StartsWith("jsx"u8))
            {
                Comments.AddPragma(start, end);
            }
            else if (bodyEnd - rest.Length == start + 3 && rest.TrimStart(" \t"u8) is var link && link.StartsWith("sourceMappingURL="u8))
            {
                Comments.SourceMapUrl = new TextRange(bodyEnd - link.Length + "sourceMappingURL=".Length, bodyEnd);
                return;
            }
        }
    }
}
