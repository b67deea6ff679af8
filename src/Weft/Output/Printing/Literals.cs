using System.Buffers;
using System.Text;
using Weft.Evaluation;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Printing;

/// <summary>
/// Writes strings, numbers and comments. No text of the user's can end the literal, or the script element around the output.
/// </summary>
internal static class Literals
{
    private static readonly SearchValues<byte> Plain = SearchValues.Create(
        " !#$%&'()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_`abcdefghijklmnopqrstuvwxyz{|}~"u8
    );

    /// <summary>Whatever the quotes are.</summary>
    private static readonly SearchValues<byte> NeverEscaped = SearchValues.Create(
        "\t !#%&()*+,-./0123456789:;=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_abcdefghijklmnopqrstuvwxyz{|}~"u8
    );

    [ThreadStatic]
    private static ByteBuffer? _scratch;

    public static void WriteString(this Writer writer, ReadOnlySpan<byte> value, bool mayBeTemplate = false)
    {
        if (!value.ContainsAnyExcept(Plain))
        {
            writer.Write('"');
            writer.Write(value);
            writer.Write('"');
            return;
        }
        ByteBuffer text = _scratch ??= new ByteBuffer();
        text.Length = 0;
        writer.WriteText(Quote(value, mayBeTemplate, text).Span);
    }

    public static ByteBuffer Quote(ReadOnlySpan<byte> value, bool mayBeTemplate = false, ByteBuffer? text = null)
    {
        int doubles = value.Count((byte)'"'),
            singles = value.Count((byte)'\'');
        char quote = singles < doubles ? '\'' : '"';
        if (mayBeTemplate && value.Count((byte)'`') + value.Count("${"u8) - value.Count((byte)'\n') < Math.Min(singles, doubles))
            quote = '`';
        text ??= new ByteBuffer(value.Length + 16);
        text.Append(quote);
        for (int length; !value.IsEmpty; value = value[length..])
        {
            if ((length = value.IndexOfAnyExcept(NeverEscaped) is >= 0 and var next ? next : value.Length) > 0)
            {
                text.Append(value[..length]);
                continue;
            }
            int c = Wtf8.Decode(value, out length);
            if (c == quote || c == '\\' || (c == '$' && quote == '`' && value.StartsWith("${"u8)))
                text.Append('\\');
            if (c is (< ' ' and not '\t') or 0x2028 or 0x2029 or 0xFEFF or (>= 0xD800 and <= 0xDFFF) && !(c == '\n' && quote == '`'))
                text.Append(Escape(c, value));
            else if (c == '<' && value.StartsWith("<!--"u8))
                text.Append("\\x3C"u8);
            else
                text.Append(value[..length]);
            if (c == '<' && ClosesScript(value))
                text.Append('\\');
        }
        text.Append(quote);
        return text;
    }

    /// <summary>Writes a comment or the text of an untagged template, where an added backslash changes nothing.</summary>
    public static void WriteGuarded(this Writer writer, ReadOnlySpan<byte> text)
    {
        for (int at; (at = text.IndexOf("</"u8)) >= 0; text = text[(at + 1)..])
        {
            writer.WriteText(text[..(at + 1)]);
            if (ClosesScript(text[at..]))
                writer.Write('\\');
        }
        writer.WriteText(text);
    }

    /// <summary>Writes a finite number that is not negative.</summary>
    public static void WriteNumber(this Writer writer, double value)
    {
        int whole = value < int.MaxValue ? (int)value : -1;
        if (whole == value && (!writer.Minifies || JsNumber.IsShortestInDigits(whole)))
            writer.WriteInteger(whole);
        else
            writer.Write(Encoding.ASCII.GetBytes(writer.Minifies ? JsNumber.ToShortest(value) : JsNumber.ToString(value)));
    }

    /// <summary>Writes the name of a property or an export, in quotes if it needs them.</summary>
    public static void WriteKey(this Writer writer, Name name)
    {
        if (name.IsIdentifierName)
            writer.Word(name);
        else
            writer.WriteString(name.Bytes);
    }

    public static void WriteLineComment(this Writer writer, string text)
    {
        writer.Write("// "u8);
        writer.WriteGuarded(
            Encoding.UTF8.GetBytes(
                text.AsSpan().ContainsAnyExceptInRange(' ', '~')
                    ? string.Concat(text.Select(c => c is < ' ' or '\u2028' or '\u2029' ? '?' : c))
                    : text
            )
        );
        writer.ForceNewline();
    }

    private static bool ClosesScript(ReadOnlySpan<byte> text) => text.Length >= 8 && Ascii.EqualsIgnoreCase(text[..8], "</script"u8);

    private static string Escape(int c, ReadOnlySpan<byte> rest) =>
        c switch
        {
            '\n' => "\\n",
            '\r' => "\\r",
            '\b' => "\\b",
            '\f' => "\\f",
            '\v' => "\\v",
            0 when rest.Length == 1 || !Characters.IsDigit(rest[1]) => "\\0",
            < ' ' => $"\\x{c:X2}",
            _ => $"\\u{c:X4}",
        };
}
