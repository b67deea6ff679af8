using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using Weft.Text;

namespace Weft.Css;

/// <summary>
/// The tokens of one stylesheet, and their text: the source, and after it whatever the passes write. A thread uses one list for all its files.
/// </summary>
internal sealed class TokenList
{
    /// <summary>Zero bytes after each text, for the tokenizer to look ahead into. They also keep two texts from seeming adjacent.</summary>
    private const int Padding = 4;

    [ThreadStatic]
    private static TokenList? _idle;

    private CssToken[] _items = [];
    private int _length;

    public byte[] Bytes { get; private set; } = [];

    public int Count { get; private set; }

    public ref CssToken this[int index] => ref _items[index];

    /// <summary>Gives this thread's list, which holds the source's text and no tokens yet.</summary>
    public static TokenList For(ReadOnlySpan<byte> source)
    {
        TokenList list = _idle ??= new TokenList();
        (list.Count, list._length) = (0, 0);
        if (list._items.Length < source.Length / 4)
            list._items = new CssToken[source.Length / 3];
        list.Store(source);
        return list;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(CssToken token)
    {
        // Passes look a token or two past a range.
        if (Count + 4 >= _items.Length)
            Array.Resize(ref _items, (Count * 2) + 64);
        _items[Count++] = token;
    }

    /// <summary>Adds the tokens of some CSS.</summary>
    public TokenRange Add(string css)
    {
        byte[] text = Encoding.UTF8.GetBytes(css);
        int start = Store(text);
        return new Tokenizer(this, start, start + text.Length).Run();
    }

    /// <summary>The minifier works in place, so two nodes never share their tokens.</summary>
    public TokenRange Duplicate(TokenRange range)
    {
        int start = Count;
        for (int i = range.Start; i < range.End; i++)
            Add(_items[i]);
        return new TokenRange(start, Count);
    }

    public CssNode Duplicate(CssNode node)
    {
        CssNode copy = node.With(node.Kind == CssKind.Comment ? node.Value : Duplicate(node.Value), node.Children?.ConvertAll(Duplicate));
        if (node.Name != CssNode.NoName)
            copy.Name = Duplicate(new TokenRange(node.Name, node.Name + 1)).Start;
        return copy;
    }

    /// <summary>Gives a token other text.</summary>
    public void Respell(ref CssToken token, TokenKind kind, ReadOnlySpan<byte> text)
    {
        token.Start = Store(text);
        (token.Kind, token.End) = (kind, token.Start + text.Length);
        token.Marks = text.Contains((byte)'\\') ? token.Marks | TokenMarks.Escaped : token.Marks & ~TokenMarks.Escaped;
        if (token.IsNumeric)
            token.Link = Tokenizer.EndOfNumber(Bytes, token.Start) - token.Start;
    }

    public void Respell(int index, TokenKind kind, string text) => Respell(ref _items[index], kind, Encoding.UTF8.GetBytes(text));

    public TokenKind KindOf(int index) => _items[index].Kind;

    public ReadOnlySpan<byte> TextOf(int index) => TextOf(_items[index]);

    public ReadOnlySpan<byte> TextOf(in CssToken token) => Bytes.AsSpan(token.Start, token.End - token.Start);

    /// <summary>A word's text without its <c>@</c>, <c>#</c> or <c>(</c>, or a string's without its quotes.</summary>
    public ReadOnlySpan<byte> NameOf(int index) =>
        KindOf(index) switch
        {
            TokenKind.AtKeyword or TokenKind.Hash => TextOf(index)[1..],
            TokenKind.Function => TextOf(index)[..^1],
            TokenKind.String => TextOf(index)[1..^1],
            _ => TextOf(index),
        };

    /// <summary>What a word, a string or a URL stands for.</summary>
    public string ValueOf(int index) => CssEscapes.Decode(KindOf(index) == TokenKind.Url ? InsideUrl(index) : NameOf(index));

    /// <summary>What stands in a <c>url()</c>, without quotes.</summary>
    public ReadOnlySpan<byte> InsideUrl(int index)
    {
        ReadOnlySpan<byte> text = TextOf(index);
        text = text[(text.IndexOf((byte)'(') + 1)..^1].Trim(" \t\r\n\f"u8);
        return text is [(byte)'"' or (byte)'\'', .., _] ? text[1..^1] : text;
    }

    public ReadOnlySpan<byte> UnitOf(int index) => TextOf(index)[_items[index].Link..];

    public double NumberOf(int index) =>
        Utf8Parser.TryParse(TextOf(index)[.._items[index].Link], out double value, out _) ? value : double.NaN;

    /// <summary>Whether it is of a kind and has a name, in any case.</summary>
    public bool Is(int index, TokenKind kind, ReadOnlySpan<byte> name) =>
        KindOf(index) == kind && Ascii.EqualsIgnoreCase(NameOf(index), name);

    public bool IsDelim(int index, char delim) => KindOf(index) == TokenKind.Delim && Bytes[_items[index].Start] == delim;

    /// <summary>The index after a token, or after the whole block that it opens.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int After(int index) => _items[index].Opens ? index + _items[index].Link + 1 : index + 1;

    public TokenRange Inside(int opener) => new(opener + 1, opener + _items[opener].Link);

    /// <summary>The parts between the commas that are in no bracket.</summary>
    public List<TokenRange> SplitAtCommas(TokenRange range)
    {
        List<TokenRange> parts = [];
        int start = range.Start;
        for (int i = start; i < range.End; i = After(i))
        {
            if (KindOf(i) != TokenKind.Comma)
                continue;
            parts.Add(new TokenRange(start, i));
            start = i + 1;
        }
        parts.Add(range with { Start = start });
        return parts;
    }

    /// <summary>Whether it holds a function that is replaced by any number of tokens, so that its grammar cannot be told.</summary>
    public bool HasSubstitution(TokenRange range)
    {
        for (int i = range.Start; i < range.End; i++)
        {
            if (KindOf(i) == TokenKind.Function && CssWords.IsSubstitution(NameOf(i)))
                return true;
        }
        return false;
    }

    public bool AreEqual(int a, int b) =>
        KindOf(a) == KindOf(b) && (KindOf(a) == TokenKind.Hole ? _items[a].Link == _items[b].Link : TextOf(a).SequenceEqual(TextOf(b)));

    public bool AreEqual(TokenRange a, TokenRange b)
    {
        if (a.Count != b.Count)
            return false;
        for (int i = 0; i < a.Count; i++)
        {
            if (!AreEqual(a.Start + i, b.Start + i) || (i > 0 && _items[a.Start + i].KeepsSpace != _items[b.Start + i].KeepsSpace))
                return false;
        }
        return true;
    }

    /// <summary>Text that <see cref="Add(string)"/> reads back as the same tokens.</summary>
    public string Spell(TokenRange range)
    {
        var text = new ByteBuffer(64);
        TokenWriter.Write(this, range, text);
        return text.ToString();
    }

    /// <summary>Gives a range with some of its tokens replaced. <paramref name="replace"/> gives null to keep one, and may take more than one.</summary>
    public TokenRange Rewrite(TokenRange range, Func<int, (string Css, int Next)?> replace)
    {
        StringBuilder? text = null;
        int kept = range.Start;
        for (int i = range.Start; i < range.End; i++)
        {
            if (replace(i) is not var (css, next))
                continue;
            (text ??= new StringBuilder())
                .Append(Spell(new TokenRange(kept, i)))
                .Append(_items[i].FollowsSpace ? "/**/ " : "/**/")
                .Append(css);
            text.Append(next < range.End && _items[next].FollowsSpace ? "/**/ " : "/**/");
            (kept, i) = (next, next - 1);
        }
        return text is null ? range : Add(text.Append(Spell(range with { Start = kept })).ToString());
    }

    private int Store(ReadOnlySpan<byte> text)
    {
        int start = _length;
        _length += text.Length + Padding;
        if (_length > Bytes.Length)
        {
            byte[] larger = GC.AllocateUninitializedArray<byte>((int)Math.Min(Array.MaxLength, _length + (_length / 2L) + 1024));
            Bytes.AsSpan(0, start).CopyTo(larger);
            Bytes = larger;
        }
        text.CopyTo(Bytes.AsSpan(start));
        Bytes.AsSpan(_length - Padding, Padding).Clear();
        return start;
    }
}
