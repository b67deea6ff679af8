using System.Text;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Css;

/// <summary>From a file's bytes to the text that is tokenized: https://drafts.csswg.org/css-syntax/#input-byte-stream</summary>
internal static class CssEncoding
{
    /// <summary>What Windows-1252, which browsers take for Latin-1 too, has from 0x80 on.</summary>
    private const string Windows1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

    private static readonly WordTable<bool> Western = new(("iso-8859-1 iso8859-1 latin1 windows-1252 cp1252 us-ascii ascii", true));

    /// <summary>Gives valid UTF-8 with no zero bytes and no carriage returns, which is the same object for nearly every file.</summary>
    public static SourceText Decode(SourceText source, out bool isLossy)
    {
        isLossy = !source.IsValidUtf8 && !IsWestern(source.Span);
        if (source.IsValidUtf8 && !source.Span.ContainsAny((byte)0, (byte)'\r'))
            return source;
        string text =
            source.IsValidUtf8 || isLossy
                ? source.ToString()
                : string.Concat(
                    Encoding.Latin1.GetString(source.Span).Select(c => c is >= '\x80' and < '\xA0' ? Windows1252[c - 0x80] : c)
                );
        return SourceText.FromString(source.Path, text.Replace('\0', '\uFFFD').Replace("\r\n", "\n").Replace('\r', '\n'));
    }

    /// <summary>A byte that was lost matters unless it was in a comment.</summary>
    public static void ReportLoss(CssFile file, TokenRange range)
    {
        for (int i = range.Start; i < range.End; i++)
        {
            if (file.Tokens.TextOf(i).IndexOf("\uFFFD"u8) < 0)
                continue;
            file.Diagnostics.Add(
                Catalogue.InvalidEncoding.At(
                    file.Source.Locate(file.RangeOf(i).Start, file.RangeOf(i).End),
                    "This is not valid UTF-8, so the file is in another encoding",
                    "Save the file as UTF-8."
                )
            );
            return;
        }
    }

    private static bool IsWestern(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> start = "@charset \""u8;
        return text.StartsWith(start)
            && text[start.Length..].IndexOf((byte)'"') is > 0 and var length
            && Western[text.Slice(start.Length, length)];
    }
}
