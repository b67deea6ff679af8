using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Syntax;

/// <summary>
/// Finds the early errors of a regular expression: https://tc39.es/ecma262/#sec-patterns, and Annex B where it has no <c>u</c> or <c>v</c>
/// flag. As in the lexer, a failure moves to the end, so that everything unwinds. This part has all but character classes.
/// </summary>
internal ref partial struct RegExpValidator
{
    /// <summary>What an escape such as <c>\d</c> gives in place of one character.</summary>
    private const int Set = -1;

    private readonly ReadOnlySpan<byte> _text;
    private readonly bool _isUnicode;
    private readonly bool _hasSets;
    private int _at;
    private int _depth;
    private int _groups;
    private int _highestReference;
    private readonly bool _hasNames;
    private string? _error;

    /// <summary>The names of groups that can take part in a match together with the place being read.</summary>
    private List<string>? _namesInReach;
    private HashSet<string>? _names;
    private List<string>? _references;

    private RegExpValidator(ReadOnlySpan<byte> text, bool isUnicode, bool hasSets, bool hasNames)
        : this()
    {
        _text = text;
        (_isUnicode, _hasSets, _hasNames) = (isUnicode, hasSets, hasNames);
    }

    /// <summary>Gives the first fault as a phrase, or null if the expression is valid.</summary>
    public static string? FindError(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> flags)
    {
        for (int i = 0; i < flags.Length; i++)
        {
            if (!"dgimsuvy"u8.Contains(flags[i]) || flags[..i].Contains(flags[i]))
                return "a flag is unknown or repeated";
        }
        bool hasSets = flags.Contains((byte)'v'),
            isUnicode = hasSets || flags.Contains((byte)'u');
        if (hasSets && flags.Contains((byte)'u'))
            return "the flags u and v exclude each other";
        var validator = new RegExpValidator(pattern, isUnicode, hasSets, hasNames: isUnicode);
        validator.ReadPattern();
        // \k is only special in a pattern that has a named group, which may come after it.
        if (validator is not { _error: null, _names: not null, _hasNames: false })
            return validator._error;
        validator = new RegExpValidator(pattern, false, false, hasNames: true);
        validator.ReadPattern();
        return validator._error;
    }

    private readonly int Peek(int ahead = 0) => _at + ahead < _text.Length ? _text[_at + ahead] : -1;

    private bool Eat(ReadOnlySpan<byte> text)
    {
        bool isThere = _text[_at..].StartsWith(text);
        if (isThere)
            _at += text.Length;
        return isThere;
    }

    private int ReadCharacter()
    {
        if (_at >= _text.Length)
            return Fail("it ends too early");
        int c = Wtf8.Decode(_text[_at..], out int length);
        _at += length;
        return c;
    }

    private int Fail(string error)
    {
        (_error, _at) = (_error ?? error, _text.Length);
        return 0;
    }

    private void ReadPattern()
    {
        ReadDisjunction();
        if (_at < _text.Length)
            Fail("a \")\" closes no group");
        if (_isUnicode && _highestReference > _groups)
            Fail("it refers to a group that it does not have");
        foreach (string name in _references ?? [])
        {
            if (_names?.Contains(name) != true)
                Fail($"no group is named {name}");
        }
    }

    private void ReadDisjunction()
    {
        if (++_depth > Limits.Nesting)
            Fail("its groups are nested too deeply");
        int outer = _namesInReach?.Count ?? 0;
        List<string>? others = null;
        while (true)
        {
            while (Peek() is not (-1 or '|' or ')'))
                ReadTerm();
            if (!Eat("|"u8))
                break;
            // Another alternative may use the same names.
            if (_namesInReach is null)
                continue;
            (others ??= []).AddRange(_namesInReach[outer..]);
            _namesInReach.RemoveRange(outer, _namesInReach.Count - outer);
        }
        if (others is not null)
            _namesInReach!.AddRange(others);
        _depth--;
    }

    private void ReadTerm()
    {
        bool canRepeat = true;
        if (Eat("^"u8) || Eat("$"u8) || Eat("\\b"u8) || Eat("\\B"u8))
            canRepeat = false;
        else if (Eat("("u8))
            canRepeat = ReadGroup();
        else if (Eat("["u8))
            ReadClass();
        else if (Eat("\\"u8))
            ReadAtomEscape();
        else if (ReadQuantifier())
            Fail("there is nothing to repeat");
        else if (ReadCharacter() is '{' or '}' or ']' && _isUnicode)
            Fail("a lone bracket must be escaped");
        if (ReadQuantifier() && !canRepeat)
            Fail("an assertion cannot be repeated");
    }

    private bool ReadQuantifier()
    {
        int start = _at;
        if (Peek() is '*' or '+' or '?')
        {
            _at++;
        }
        else
        {
            double least = Eat("{"u8) ? ReadNumber() : -1,
                most = least >= 0 && Eat(","u8) ? ReadNumber() : -1;
            if (least < 0 || !Eat("}"u8))
            {
                _at = start;
                return false;
            }
            if (most >= 0 && most < least)
                Fail("the numbers of a {} are out of order");
        }
        Eat("?"u8);
        return true;
    }

    /// <summary>Gives -1 if no digit is there.</summary>
    private double ReadNumber()
    {
        double value = Characters.IsDigit(Peek()) ? 0 : -1;
        while (Characters.IsDigit(Peek()))
            value = (value * 10) + (_text[_at++] - '0');
        return value;
    }

    /// <summary>Gives whether the group can be repeated.</summary>
    private bool ReadGroup()
    {
        bool canRepeat = true;
        if (Eat("?="u8) || Eat("?!"u8))
            canRepeat = !_isUnicode;
        else if (Eat("?<="u8) || Eat("?<!"u8))
            canRepeat = false;
        else if (Eat("?<"u8))
            DeclareGroup(ReadGroupName());
        else if (Eat("?"u8))
            ReadModifiers();
        else
            _groups++;
        ReadDisjunction();
        if (!Eat(")"u8))
            Fail("a group is never closed");
        return canRepeat;
    }

    private void DeclareGroup(string name)
    {
        _groups++;
        if (!(_names ??= []).Add(name) && _namesInReach!.Contains(name))
            Fail($"two groups are named {name}");
        (_namesInReach ??= []).Add(name);
    }

    private void ReadModifiers()
    {
        int start = _at;
        for (; Peek() is 'i' or 'm' or 's' or '-'; _at++)
        {
            if (_text[start.._at].Contains(_text[_at]))
                break;
        }
        if (_text[start.._at] is [(byte)'-'] || !Eat(":"u8))
            Fail("this is no kind of group");
    }

    private string ReadGroupName()
    {
        var name = new ByteBuffer(16);
        while (_error is null && !Eat(">"u8))
            name.AppendCodePoint(Eat("\\u"u8) ? Math.Max(0, ReadUnicodeEscape(isUnicode: true)) : ReadCharacter());
        if (!Characters.IsIdentifierName(name.Span))
            Fail("a group's name is not an identifier");
        return name.ToString();
    }

    private void ReadAtomEscape()
    {
        if (Peek() is >= '1' and <= '9')
            _highestReference = (int)Math.Min(int.MaxValue, Math.Max(_highestReference, ReadNumber()));
        else if (!_hasNames || !Eat("k"u8))
            ReadEscape(inClass: false);
        else if (Eat("<"u8))
            (_references ??= []).Add(ReadGroupName());
        else
            Fail("\\k must name a group");
    }

    /// <summary>Reads what follows a backslash, and gives its character or <see cref="Set"/>.</summary>
    private int ReadEscape(bool inClass)
    {
        int c = ReadCharacter(),
            start = _at;
        switch (c)
        {
            case 'd' or 'D' or 's' or 'S' or 'w' or 'W':
                return Set;
            case 'p' or 'P' when _isUnicode:
                return ReadProperty(isNegated: c == 'P');
            case 't' or 'n' or 'v' or 'f' or 'r':
                return '\t' + "tnvfr"u8.IndexOf((byte)c);
            case 'b' when inClass:
                return '\b';
            case 'c' when char.IsAsciiLetter((char)Peek()) || (inClass && !_isUnicode && (Characters.IsDigit(Peek()) || Peek() == '_')):
                return _text[_at++] % 32;
            case 'c' when !_isUnicode:
                _at--;
                return '\\';
            case '0' when !Characters.IsDigit(Peek()):
                return 0;
            case >= '0' and <= '7' when !_isUnicode:
                for (c -= '0'; _at < start + 2 && c < 32 && Characters.DigitValue(Peek()) < 8; )
                    c = (c * 8) + _text[_at++] - '0';
                return c;
            case 'x' or 'u' when (c == 'x' ? ReadHex(2) : ReadUnicodeEscape(_isUnicode)) is >= 0 and var value:
                return value;
        }
        _at = _error is null ? start : _at;
        bool standsForItself = !_isUnicode
            ? c != 'k' || !_hasNames
            : c < 0x80
                && (
                    "^$\\.*+?()[]{}|/"u8.Contains((byte)c)
                    || (inClass && c == '-')
                    || (inClass && _hasSets && "&!#%,:;<=>@`~"u8.Contains((byte)c))
                );
        return standsForItself ? c : Fail("an escape means nothing");
    }

    private int ReadUnicodeEscape(bool isUnicode)
    {
        if (isUnicode && Eat("{"u8))
        {
            int value = Characters.DigitValue(Peek()) < 16 ? 0 : -1;
            while (value is >= 0 and <= 0x10FFFF && Characters.DigitValue(Peek()) < 16)
                value = (value * 16) + Characters.DigitValue(_text[_at++]);
            return value <= 0x10FFFF && Eat("}"u8) ? value : -1;
        }
        int first = ReadHex(4),
            after = _at;
        if (isUnicode && first is >= 0xD800 and <= 0xDBFF && Eat("\\u"u8) && ReadHex(4) is >= 0xDC00 and <= 0xDFFF and var second)
            return char.ConvertToUtf32((char)first, (char)second);
        _at = after;
        return first;
    }

    private int ReadHex(int count)
    {
        int value = 0;
        for (int i = 0; i < count; i++)
        {
            if (Characters.DigitValue(Peek(i)) >= 16)
                return -1;
            value = (value * 16) + Characters.DigitValue(Peek(i));
        }
        _at += count;
        return value;
    }
}
