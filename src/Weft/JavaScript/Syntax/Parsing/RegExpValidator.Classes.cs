using System.Text;
using Weft.Diagnostics;

namespace Weft.Syntax;

// Character classes, and the set notation of the v flag.
internal ref partial struct RegExpValidator
{
    /// <summary>In place of one character: a set that may hold longer strings, which cannot be negated.</summary>
    private const int Strings = -2;

    private int ReadClass()
    {
        bool isNegated = Eat("^"u8);
        if (++_depth > Limits.Nesting)
            Fail("its classes are nested too deeply");
        bool hasStrings = _hasSets && ReadSetExpression();
        if (!_hasSets)
            ReadRanges();
        _depth--;
        if (!Eat("]"u8))
            Fail("a class is never closed");
        if (isNegated && hasStrings)
            Fail("a negated class cannot hold strings");
        return hasStrings ? Strings : Set;
    }

    private void ReadRanges()
    {
        while (Peek() is not (-1 or ']'))
        {
            int first = Eat("\\"u8) ? ReadEscape(inClass: true) : ReadCharacter();
            if (Peek() != '-' || Peek(1) is -1 or ']')
                continue;
            _at++;
            int last = Eat("\\"u8) ? ReadEscape(inClass: true) : ReadCharacter();
            // With no flag, a character beyond U+FFFF is two, and only the inner ones make the range.
            if (!_isUnicode)
                (first, last) = (first > 0xFFFF ? 0xDC00 + (first & 0x3FF) : first, last > 0xFFFF ? 0xD7C0 + (last >> 10) : last);
            if (_isUnicode || (first >= 0 && last >= 0))
                CheckRange(first, last);
        }
    }

    private void CheckRange(int first, int last)
    {
        if (first < 0 || last < 0)
            Fail("a range must be between two characters");
        else if (first > last)
            Fail("a range is out of order");
    }

    /// <summary>Gives whether the set may hold strings.</summary>
    private bool ReadSetExpression()
    {
        bool hasStrings = false;
        for (int count = 0; Peek() is not (-1 or ']'); count++)
        {
            int operand = ReadSetOperand();
            hasStrings |= operand == Strings;
            if (count == 0 && Peek() is '&' or '-' && Peek(1) == Peek())
            {
                bool intersects = Peek() == '&';
                while (Eat(intersects ? "&&"u8 : "--"u8))
                {
                    if (intersects && Peek() == '&')
                        Fail("&& is followed by another &");
                    hasStrings &= ReadSetOperand() == Strings || !intersects;
                }
                if (Peek() != ']')
                    Fail("set operations cannot be mixed without brackets");
            }
            else if (Eat("-"u8))
            {
                CheckRange(operand, ReadSetOperand());
            }
        }
        return hasStrings;
    }

    private int ReadSetOperand()
    {
        if (Eat("["u8))
            return ReadClass();
        if (!Eat("\\q{"u8))
            return ReadSetCharacter();
        bool hasStrings = false;
        do
        {
            int length = 0;
            for (; Peek() is not (-1 or '|' or '}'); length++)
            {
                if (ReadSetCharacter() < 0)
                    Fail("\\q{} can only hold characters");
            }
            hasStrings |= length != 1;
        } while (Eat("|"u8));
        return !Eat("}"u8) ? Fail("a \\q{ is never closed")
            : hasStrings ? Strings
            : Set;
    }

    private int ReadSetCharacter()
    {
        if (Eat("\\"u8))
            return ReadEscape(inClass: true);
        int c = ReadCharacter();
        return c < 0x80 && ("()[]{}/-|"u8.Contains((byte)c) || (c == Peek() && "&!#$%*+,.:;<=>?@^`~"u8.Contains((byte)c)))
            ? Fail($"with the v flag, this \"{(char)c}\" must be escaped")
            : c;
    }

    private int ReadProperty(bool isNegated)
    {
        int length = Eat("{"u8) ? _text[_at..].IndexOf((byte)'}') : -1;
        if (length < 0)
            return Fail("\\p must name a property in braces");
        string property = Encoding.UTF8.GetString(_text.Slice(_at, length));
        _at += length + 1;
        return UnicodeProperties.IsOfCharacters(property) ? Set
            : _hasSets && !isNegated && UnicodeProperties.IsOfStrings(property) ? Strings
            : Fail($"there is no Unicode property {property}");
    }
}
