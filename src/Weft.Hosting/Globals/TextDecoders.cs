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
        label == "utf-8" ? (label, Encoding.UTF8)
        : EncodingLabels.Find(label) is (var name, > 0 and var codePage)
            ? (name, CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage))
        : null;
}
