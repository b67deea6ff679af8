using System.Runtime.CompilerServices;
using System.Text;

namespace Weft.Text;

/// <summary>A growing run of UTF-8.</summary>
internal sealed class ByteBuffer(int capacity = 256)
{
    private byte[] _bytes = GC.AllocateUninitializedArray<byte>(capacity);

    public int Length { get; set; }

    public Span<byte> Span => _bytes.AsSpan(0, Length);

    public Memory<byte> Memory => _bytes.AsMemory(0, Length);

    /// <summary>The last byte, or 0 if there is none.</summary>
    public byte Last => Length > 0 ? _bytes[Length - 1] : (byte)0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(char ascii)
    {
        if (Length == _bytes.Length)
            Grow(1);
        _bytes[Length++] = (byte)ascii;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> text)
    {
        text.CopyTo(Reserve(text.Length));
        Length += text.Length;
    }

    public void Append(string text) => Length += Encoding.UTF8.GetBytes(text, Reserve(text.Length * 3));

    /// <summary>Appends a code point. Surrogates are kept (WTF-8), and two that make a pair are joined.</summary>
    public void AppendCodePoint(int codePoint)
    {
        if (codePoint is >= 0xDC00 and <= 0xDFFF && Span is [.., 0xED, >= 0xA0 and <= 0xAF, _])
        {
            Length -= 3;
            codePoint = char.ConvertToUtf32((char)Wtf8.Decode(_bytes.AsSpan(Length), out _), (char)codePoint);
        }
        Length += Wtf8.Encode(codePoint, Reserve(4));
    }

    /// <summary>Room for at least so many bytes after the end. The caller adds what it uses to <see cref="Length"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Reserve(int count)
    {
        if (_bytes.Length - Length < count)
            Grow(count);
        return _bytes.AsSpan(Length);
    }

    public byte[] ToArray()
    {
        byte[] copy = GC.AllocateUninitializedArray<byte>(Length);
        Span.CopyTo(copy);
        return copy;
    }

    public override string ToString() => Encoding.UTF8.GetString(Span);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int count)
    {
        byte[] larger = GC.AllocateUninitializedArray<byte>(
            (int)Math.Min(Array.MaxLength, Math.Max(_bytes.Length * 2L, (long)Length + count))
        );
        Span.CopyTo(larger);
        _bytes = larger;
    }
}
