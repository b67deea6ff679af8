using System.Globalization;
using System.Numerics;
using Weft.Text;

namespace Weft.Syntax;

internal sealed partial class Lexer
{
    public ReadOnlySpan<byte> Text => _text.AsSpan(Start, End - Start);

    /// <summary>The value of the string token.</summary>
    public StringLiteral ReadString()
    {
        if ((Flags & TokenFlags.Escaped) == 0)
            return new StringLiteral(Start, _text, Start + 1, End - Start - 2);
        byte[] value = Escapes.Decode(_text, Start + 1, End - 1, out int invalidAt, out bool hasOctal);
        if (hasOctal)
            Flags |= TokenFlags.LegacyOctal;
        if (invalidAt >= 0)
            Fail(invalidAt, invalidAt + 2, "This escape is not valid");
        return new StringLiteral(Start, value, 0, value.Length);
    }

    /// <summary>The text of the template token as it is written. Only a tagged template may hold escapes that mean nothing.</summary>
    public StringLiteral ReadTemplateText(bool isTagged)
    {
        // After a failure the token is no longer a template: a?.b``
        if (Failure is not null)
            return new StringLiteral(Start, "");
        int end = End - (Token == Token.TemplateEnd ? 1 : 2);
        if (!isTagged && (Flags & TokenFlags.Escaped) != 0)
        {
            Escapes.Decode(_text, Start + 1, end, out int invalidAt, out bool hasOctal);
            if (invalidAt >= 0)
                Fail(invalidAt, invalidAt + 2, "This escape is not valid");
            if (hasOctal)
                Fail(Start, End, "A template cannot hold an octal escape");
        }
        var text = new StringLiteral(Start, _text, Start + 1, end - Start - 1);
        return text.Value.Contains((byte)'\r') ? new StringLiteral(Start, text.ToString().Replace("\r\n", "\n").Replace('\r', '\n')) : text;
    }

    /// <summary>The value of the number token.</summary>
    public double ReadNumber()
    {
        ReadOnlySpan<byte> text = Text;
        if (text.Length <= 15 && (text[0] != '0' || text.Length == 1))
        {
            long whole = 0;
            int at = 0;
            for (; at < text.Length && Characters.IsDigit(text[at]); at++)
                whole = (whole * 10) + (text[at] - '0');
            if (at == text.Length)
                return whole;
        }
        if (text.Contains((byte)'_'))
            text = text.ToArray().Where(c => c != '_').ToArray();
        int radix = text.Length > 1 && text[0] == '0' ? RadixOf(text[1]) : 10;
        if (radix != 10)
            return ReadInteger(text[2..], radix);
        bool isOctal = (Flags & TokenFlags.LegacyOctal) != 0 && !text.ContainsAnyExceptInRange((byte)'0', (byte)'7');
        return isOctal ? ReadInteger(text, 8) : double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    /// <summary>Scans template text from the backtick or closing brace that the token starts with.</summary>
    public void ScanTemplate()
    {
        for (int at = Start + 1; ; )
        {
            at = Find(at, '`', '$', '\\', '`');
            if (at >= _length)
            {
                Fail(Start, Start + 1, "This template is never closed");
                return;
            }
            byte c = _text[at++];
            if (c == '\\')
            {
                Flags |= TokenFlags.Escaped;
                at++;
            }
            else if (c == '`' || _text[at] == '{')
            {
                (Token, End) = c == '`' ? (Token.TemplateEnd, at) : (Token.TemplatePart, at + 1);
                CheckEncoding(Start, End);
                return;
            }
        }
    }

    /// <summary>Scans again from the slash that the token starts with, and gives the offset of the flags.</summary>
    public int ScanRegExp()
    {
        int at = Start + 1;
        for (bool inClass = false, escaped = false; escaped || inClass || _text[at] != '/'; at++)
        {
            byte c = _text[at];
            if (at >= _length || c is (byte)'\n' or (byte)'\r' || (c == SeparatorLead && Lines.StartsWithSeparator(_text.AsSpan(at))))
            {
                Fail(Start, at, "This regular expression is never closed");
                return End;
            }
            if (!escaped)
                inClass = c == '[' || (inClass && c != ']');
            escaped = !escaped && c == '\\';
        }
        int flags = ++at;
        while (Characters.IsIdentifierPart(Wtf8.Decode(_text.AsSpan(at), out int length)))
            at += length;
        End = at;
        CheckEncoding(Start, End);
        return flags;
    }

    private void ScanString(int start)
    {
        char quote = (char)_text[start];
        for (int at = start + 1; ; )
        {
            at = Find(at, quote, '\\', '\n', '\r');
            if (_text[at] == quote)
            {
                (Token, End) = (Token.String, at + 1);
                CheckEncoding(start, at);
                return;
            }
            if (_text[at] != '\\')
            {
                Fail(start, at, "This string is never closed");
                return;
            }
            Flags |= TokenFlags.Escaped;
            at += _text[at + 1] == '\r' && _text[at + 2] == '\n' ? 3 : 2;
        }
    }

    private void ScanNumber(int start)
    {
        int radix = _text[start] == '0' ? RadixOf(_text[start + 1]) : 10;
        bool hasLeadingZero = _text[start] == '0' && (Characters.IsDigit(_text[start + 1]) || _text[start + 1] == '_');
        int at =
            radix != 10 ? SkipDigits(start + 2, radix)
            : _text[start] == '.' ? start
            : SkipDigits(start, 10);
        int wholeEnd = at;
        ReadOnlySpan<byte> whole = _text.AsSpan(start, at - start);
        if (hasLeadingZero)
            Flags |= TokenFlags.LegacyOctal;
        if (hasLeadingZero && whole.Contains((byte)'_'))
            Fail(start, at, "A number that starts with 0 cannot have separators");
        if (radix == 10 && !(hasLeadingZero && !whole.ContainsAny((byte)'8', (byte)'9')))
        {
            if (_text[at] == '.' && Characters.IsDigit(_text[++at]))
                at = SkipDigits(at, 10);
            if ((_text[at] | 0x20) == 'e')
                at = SkipDigits(at + (_text[at + 1] is (byte)'+' or (byte)'-' ? 2 : 1), 10);
        }
        bool isBigInt = _text[at] == 'n' && at == wholeEnd && !hasLeadingZero;
        End = isBigInt ? at + 1 : at;
        if (Failure is null)
            Token = isBigInt ? Token.BigInt : Token.Number;
        int after = _text[End] < 0x80 ? _text[End] : Wtf8.Decode(_text.AsSpan(End), out _);
        if (Characters.IsDigit(after) || after == '\\' || Characters.IsIdentifierStart(after))
            Fail(End, End + 1, "A number cannot be followed at once by a name or a digit");
    }

    private int SkipDigits(int at, int radix)
    {
        while (true)
        {
            int first = at;
            while (Characters.DigitValue(_text[at]) < radix)
                at++;
            if (at == first)
                Fail(at, at + 1, "Expected a digit");
            if (at == first || _text[at] != '_')
                return at;
            at++;
        }
    }

    private static int RadixOf(byte prefix) =>
        (prefix | 0x20) switch
        {
            'x' => 16,
            'o' => 8,
            'b' => 2,
            _ => 10,
        };

    private static double ReadInteger(ReadOnlySpan<byte> digits, int radix)
    {
        digits = digits.TrimStart((byte)'0');
        if (digits.Length > 1024)
            return double.PositiveInfinity;
        if (digits.Length <= 13)
        {
            long small = 0;
            foreach (byte digit in digits)
                small = (small * radix) + Characters.DigitValue(digit);
            return small;
        }
        // Through decimal text, because that conversion rounds to the nearest double and BigInteger's own does not.
        BigInteger value = 0;
        foreach (byte digit in digits)
            value = (value * radix) + Characters.DigitValue(digit);
        return double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
