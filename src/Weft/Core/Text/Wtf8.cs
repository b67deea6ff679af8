using System.Text;

namespace Weft.Text;

/// <summary>UTF-8 that can also hold lone surrogates, as JavaScript strings can.</summary>
internal static class Wtf8
{
    public static int Decode(ReadOnlySpan<byte> text, out int length)
    {
        int first = text[0];
        length =
            first < 0xC0 ? 1
            : first < 0xE0 ? 2
            : first < 0xF0 ? 3
            : 4;
        if (length == 1 || length > text.Length)
        {
            length = 1;
            return first < 0x80 ? first : 0xFFFD;
        }
        int codePoint = first & (0xFF >> (length + 1));
        for (int i = 1; i < length; i++)
            codePoint = (codePoint << 6) | (text[i] & 0x3F);
        return codePoint;
    }

    public static int Encode(int codePoint, Span<byte> into)
    {
        if (codePoint < 0x80)
        {
            into[0] = (byte)codePoint;
            return 1;
        }
        int length =
            codePoint < 0x800 ? 2
            : codePoint < 0x10000 ? 3
            : 4;
        for (int i = length - 1; i > 0; i--, codePoint >>= 6)
            into[i] = (byte)(0x80 | (codePoint & 0x3F));
        into[0] = (byte)((0xF00 >> length) | codePoint);
        return length;
    }

    public static bool HasLoneSurrogate(ReadOnlySpan<byte> text)
    {
        for (int at; (at = text.IndexOf((byte)0xED)) >= 0; text = text[(at + 1)..])
        {
            if (text[at..] is [_, >= 0xA0, ..])
                return true;
        }
        return false;
    }

    public static string ToString(ReadOnlySpan<byte> text)
    {
        if (!HasLoneSurrogate(text))
            return Encoding.UTF8.GetString(text);
        var result = new StringBuilder();
        for (int length; !text.IsEmpty; text = text[length..])
        {
            int codePoint = Decode(text, out length);
            if (codePoint < 0x10000)
                result.Append((char)codePoint);
            else
                result.Append(char.ConvertFromUtf32(codePoint));
        }
        return result.ToString();
    }

    public static byte[] FromString(string text)
    {
        if (!text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF'))
            return Encoding.UTF8.GetBytes(text);
        var result = new ByteBuffer();
        foreach (char unit in text)
            result.AppendCodePoint(unit);
        return result.ToArray();
    }
}
