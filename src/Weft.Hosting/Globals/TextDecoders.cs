using System.Text;
using Jint;
using Jint.Native;
using Jint.Runtime;
using Weft.Hosting.Running;

namespace Weft.Hosting.Globals;

/// <summary>The decoders behind <c>TextDecoder</c>, by the labels of https://encoding.spec.whatwg.org/#names-and-labels</summary>
internal static class TextDecoders
{
    /// <summary>Gives <c>undefined</c> for a label that is not known.</summary>
    public static JsValue Create(ScriptRealm realm, string label, bool isFatal)
    {
        if (Find(label.Trim().ToLowerInvariant()) is not var (name, encoding))
            return JsValue.Undefined;
        Decoder decoder = encoding.GetDecoder();
        decoder.Fallback = isFatal ? DecoderFallback.ExceptionFallback : new DecoderReplacementFallback("\uFFFD");
        return realm.NewObject(("name", name), ("decode", realm.Function("decode", arguments =>
                {
                    byte[] bytes = arguments.At(0).AsUint8Array();
                    var text = new char[encoding.GetMaxCharCount(bytes.Length) + 2];
                    try
                    {
                        return new string(text, 0, decoder.GetChars(bytes, text, flush: !TypeConverter.ToBoolean(arguments.At(1))));
                    }
                    catch (DecoderFallbackException)
                    {
                        decoder.Reset();
                        throw realm.Errors.Throwable("TypeError", $"The data is not valid {name}", "ERR_ENCODING_INVALID_ENCODED_DATA");
                    }
                })));
    }

    private static (string Name, Encoding Encoding)? Find(string label) =>
        label switch
        {
            "utf-8" or "utf8" or "unicode-1-1-utf-8" => ("utf-8", Encoding.UTF8),
            "utf-16" or "utf-16le" or "ucs-2" or "unicode" => ("utf-16le", Encoding.Unicode),
            "utf-16be" => ("utf-16be", Encoding.BigEndianUnicode),
            "latin1" or "l1" or "ascii" or "us-ascii" or "iso-8859-1" or "iso8859-1" or "cp1252" => Find("windows-1252"),
            _ => CodePagesEncodingProvider.Instance.GetEncoding(label) is { } other ? (other.WebName, other) : null,
        };
}
