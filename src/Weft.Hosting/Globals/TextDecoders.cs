using System.Text;
using Jint;
using Jint.Native;
using Jint.Runtime;
using Weft.Hosting.Running;

namespace Weft.Hosting.Globals;

/// <summary>The decoders behind <c>TextDecoder</c>, by the labels of https://encoding.spec.whatwg.org/#names-and-labels</summary>
internal static class TextDecoders
{
    /// <summary>Where .NET puts what its code page does not define. The last private character is left out: it is Apple's logo.</summary>
    private const char FirstPrivate = '\uE000',
        LastPrivate = '\uF8FE';

    /// <summary>Gives <c>undefined</c> for a label that is not known.</summary>
    public static JsValue Create(ScriptRealm realm, string label, bool isFatal)
    {
        if (Find(label) is not var (name, encoding))
            return JsValue.Undefined;
        Decoder decoder = encoding.GetDecoder();
        decoder.Fallback = isFatal ? DecoderFallback.ExceptionFallback : new DecoderReplacementFallback("\uFFFD");
        return realm.NewObject(("name", name), ("decode", realm.Function("decode", arguments =>
                {
                    byte[] bytes = arguments.At(0).AsUint8Array();
                    var text = new char[encoding.GetMaxCharCount(bytes.Length) + 2];
                    try
                    {
                        int length = decoder.GetChars(bytes, text, flush: !TypeConverter.ToBoolean(arguments.At(1)));
                        if (encoding.IsSingleByte)
                            CorrectSingleBytes(text.AsSpan(0, length), name, isFatal);
                        else if (name == "big5" && text.AsSpan(0, length).ContainsAnyInRange(FirstPrivate, LastPrivate))
                            throw realm.Errors.Throwable(
                                "RangeError",
                                "This host's big5 lacks the characters of Hong Kong's supplement",
                                "ERR_ENCODING_NOT_SUPPORTED"
                            );
                        return new string(text, 0, length);
                    }
                    catch (DecoderFallbackException)
                    {
                        decoder.Reset();
                        throw realm.Errors.Throwable("TypeError", $"The data is not valid {name}", "ERR_ENCODING_INVALID_ENCODED_DATA");
                    }
                })));
    }

    /// <summary>Some of .NET's code pages are older editions than the standard's.</summary>
    private static void CorrectSingleBytes(Span<char> text, string name, bool isFatal)
    {
        (string old, string current) = name switch
        {
            "iso-8859-7" => ("\u02BD\u02BC\uF7C2\uF7C3\uF7C4", "\u2018\u2019\u20AC\u20AF\u037A"),
            "iso-8859-8" or "iso-8859-8-i" => ("\u203E\uF7BF\uF7C0", "\u00AF\u200E\u200F"),
            "macintosh" => ("\u2126", "\u03A9"),
            "x-mac-cyrillic" => ("\u00A2\u2202\u00A4", "\u0490\u0491\u20AC"),
            _ => ("", ""),
        };
        foreach (ref char each in text)
        {
            if (old.IndexOf(each, StringComparison.Ordinal) is >= 0 and var place)
                each = current[place];
            else if (each is >= FirstPrivate and <= LastPrivate)
                each = isFatal ? throw new DecoderFallbackException() : '\uFFFD';
        }
    }

    private static (string Name, Encoding Encoding)? Find(string label) =>
        label == "utf-8" ? (label, Encoding.UTF8)
        : EncodingLabels.Find(label) is (var name, > 0 and var codePage)
            ? (name, CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage))
        : null;
}
