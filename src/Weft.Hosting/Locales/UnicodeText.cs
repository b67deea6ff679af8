using System.Globalization;
using System.Text;
using Jint.Native.Intl;

namespace Weft.Hosting.Locales;

/// <summary>Compares and normalises text by ICU. Without ICU it answers where it can be sure, and gives null elsewhere.</summary>
internal static class UnicodeText
{
    /// <summary>ASCII in the order of Unicode's root collation, where a capital only differs from its letter if nothing else does.</summary>
    private const string AsciiOrder = "\t\n\v\f\r _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz";

    public static int? Compare(JsCollator collator, string left, string right)
    {
        if (!LocaleData.HasIcu)
            return collator.IgnorePunctuation
                ? null
                : CompareAscii(left, right, collator.Numeric, collator.Sensitivity is "case" or "variant");
        // The engine's own numeric order lets the case of the first letter outweigh the rest.
        CompareOptions options = collator.CompareOptions | (collator.Numeric ? CompareOptions.NumericOrdering : CompareOptions.None);
        return collator.Numeric || !IsWellFormed(left) || !IsWellFormed(right)
            ? Math.Sign(collator.CompareInfo.Compare(left, right, options))
            : collator.Compare(left, right);
    }

    public static string? Normalize(string text, NormalizationForm form)
    {
        char firstToChange = form switch
        {
            NormalizationForm.FormC => '\u0300',
            NormalizationForm.FormD => '\u00C0',
            _ => '\u00A0',
        };
        if (!text.AsSpan().ContainsAnyInRange(firstToChange, char.MaxValue))
            return text;
        if (!LocaleData.HasIcu)
            return null;
        // .NET refuses half of a surrogate pair and U+FFFE, which combine with nothing and so stay as they are.
        var result = new StringBuilder();
        for (ReadOnlySpan<char> rest = text; ; )
        {
            int length = LengthOfWellFormed(rest);
            result.Append(rest[..length].ToString().Normalize(form));
            if (length == rest.Length)
                return result.ToString();
            result.Append(rest[length]);
            rest = rest[(length + 1)..];
        }
    }

    private static bool IsWellFormed(string text) => LengthOfWellFormed(text) == text.Length;

    private static int LengthOfWellFormed(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (
            Rune.DecodeFromUtf16(text[length..], out Rune next, out int size) == System.Buffers.OperationStatus.Done && next.Value != 0xFFFE
        )
            length += size;
        return length;
    }

    private static int? CompareAscii(ReadOnlySpan<char> left, ReadOnlySpan<char> right, bool isNumeric, bool heedsCase)
    {
        int byCase = 0;
        while (!left.IsEmpty && !right.IsEmpty)
        {
            if (isNumeric && char.IsAsciiDigit(left[0]) && char.IsAsciiDigit(right[0]))
            {
                ReadOnlySpan<char> first = TakeNumber(ref left),
                    second = TakeNumber(ref right);
                if ((first.Length != second.Length ? first.Length - second.Length : first.SequenceCompareTo(second)) is not 0 and var order)
                    return Math.Sign(order);
                continue;
            }
            if (left[0] != right[0])
            {
                (int first, int second) = (RankOf(left[0]), RankOf(right[0]));
                if (first < 0 || second < 0)
                    return null;
                if (first != second)
                    return Math.Sign(first - second);
                if (byCase == 0 && heedsCase)
                    byCase = char.IsAsciiLetterLower(left[0]) ? -1 : 1;
            }
            left = left[1..];
            right = right[1..];
        }
        ReadOnlySpan<char> rest = left.IsEmpty ? right : left;
        return rest.IsEmpty ? byCase
            : RankOf(rest[0]) < 0 ? null
            : Math.Sign(left.Length - right.Length);
    }

    private static int RankOf(char character) =>
        char.IsAscii(character) ? AsciiOrder.IndexOf(char.ToLowerInvariant(character), StringComparison.Ordinal) : -1;

    private static ReadOnlySpan<char> TakeNumber(scoped ref ReadOnlySpan<char> text)
    {
        int length = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? end : text.Length;
        ReadOnlySpan<char> digits = text[..length];
        text = text[length..];
        return digits.TrimStart('0');
    }
}
