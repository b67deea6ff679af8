using System.Globalization;
using Weft.Text;

namespace Weft.Syntax;

/// <summary>ECMAScript's classes of characters.</summary>
internal static class Characters
{
    public static bool IsDigit(int c) => (uint)(c - '0') <= 9;

    public static bool IsAsciiIdentifierStart(int c) => (uint)((c | 0x20) - 'a') < 26 || c == '_' || c == '$';

    public static bool IsAsciiIdentifierPart(int c) => IsAsciiIdentifierStart(c) || IsDigit(c);

    /// <summary>The value of a hexadecimal digit, or 99 for anything else.</summary>
    public static int DigitValue(int c) =>
        IsDigit(c) ? c - '0'
        : (uint)((c | 0x20) - 'a') < 6 ? (c | 0x20) - 'a' + 10
        : 99;

    public static bool IsIdentifierStart(int c) =>
        c < 0x80
            ? IsAsciiIdentifierStart(c)
            : c <= 0x10FFFF
                && CharUnicodeInfo.GetUnicodeCategory(c) switch
                {
                    <= UnicodeCategory.OtherLetter or UnicodeCategory.LetterNumber => c != 0x2E2F,
                    _ => c is 0x1885 or 0x1886 or 0x2118 or 0x212E or 0x309B or 0x309C, // Other_ID_Start
                };

    public static bool IsIdentifierPart(int c) =>
        c < 0x80
            ? IsAsciiIdentifierPart(c)
            : c <= 0x10FFFF
                && CharUnicodeInfo.GetUnicodeCategory(c) switch
                {
                    UnicodeCategory.NonSpacingMark
                    or UnicodeCategory.SpacingCombiningMark
                    or UnicodeCategory.DecimalDigitNumber
                    or UnicodeCategory.ConnectorPunctuation => true,
                    _ => IsIdentifierStart(c)
                        || c is 0xB7 or 0x387 or (>= 0x1369 and <= 0x1371) or 0x19DA or 0x200C or 0x200D or 0x30FB or 0xFF65, // Other_ID_Continue
                };

    public static bool IsNonAsciiSpace(int c) => c is 0xA0 or 0x1680 or (>= 0x2000 and <= 0x200A) or 0x202F or 0x205F or 0x3000 or 0xFEFF;

    public static bool IsIdentifierName(ReadOnlySpan<byte> text)
    {
        if (text.IsEmpty || !IsIdentifierStart(Wtf8.Decode(text, out int at)))
            return false;
        for (int length = 1; at < text.Length; at += length, length = 1)
        {
            if (!IsAsciiIdentifierPart(text[at]) && !IsIdentifierPart(Wtf8.Decode(text[at..], out length)))
                return false;
        }
        return true;
    }
}
