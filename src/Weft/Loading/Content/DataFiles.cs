using System.Globalization;
using System.Text.Json;
using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Content;

/// <summary>Makes modules of files that are not code: each has its value as the default export.</summary>
internal static class DataFiles
{
    public static SyntaxTree? FromJson(FileContent content)
    {
        SyntaxTree? tree = FromJson(content.Text, content.Settings.Names, out Diagnostic? error);
        content.Failure = error;
        return tree;
    }

    public static SyntaxTree? FromJson(SourceText source, NameTable names, out Diagnostic? error)
    {
        if ((error = CheckEncoding(source)) is not null)
            return null;
        var reader = new Utf8JsonReader(source.Span, new JsonReaderOptions { MaxDepth = Limits.Nesting });
        try
        {
            reader.Read();
            Expr value = ReadValue(ref reader, source, names);
            reader.Read();
            return Exporting(source, value);
        }
        catch (JsonException fault)
        {
            int offset = 0;
            for (long line = 0; line < fault.LineNumber; line++)
                offset += source.Span[offset..].IndexOf((byte)'\n') + 1;
            offset += (int)(fault.BytePositionInLine ?? 0);
            error =
                reader.CurrentDepth >= Limits.Nesting - 1
                    ? Catalogue.LimitExceeded.At(source.Locate(offset), $"The JSON is nested more than {Limits.Nesting} levels deep")
                    : Catalogue.InvalidJson.At(
                        source.Locate(offset, offset + 1),
                        offset >= source.Length ? "The JSON ends too early" : "This is not valid JSON",
                        offset >= source.Length ? null : "JSON has no comments, no trailing commas, and only double quotes."
                    );
            return null;
        }
    }

    public static SyntaxTree? FromText(FileContent content)
    {
        SourceText source = content.Text;
        content.Failure = CheckEncoding(source);
        return content.Failure is null ? Exporting(source, new StringLiteral(0, source.Bytes, 0, source.Length)) : null;
    }

    /// <summary>Its value is Base64, until <see cref="DecodeAtRunTime"/> adds the call that decodes it.</summary>
    public static SyntaxTree FromBytes(FileContent content) =>
        Exporting(content.NoText(), new StringLiteral(Node.Nowhere, Convert.ToBase64String(content.ReadBytes())));

    public static SyntaxTree FromDataUrl(FileContent content) =>
        Exporting(content.NoText(), Make.String(ContentKinds.DataUrlOf(content.Path, content.ReadBytes())));

    /// <summary>A module whose value is the URL of its own file's copy.</summary>
    public static SyntaxTree FromUrl(FileContent content) =>
        Exporting(content.NoText(), HrefOf(content, Make.String(Uri.EscapeDataString(Path.GetFileName(content.Path)))));

    /// <summary><c>new URL(path, import.meta.url).href</c></summary>
    public static Expr HrefOf(FileContent content, Expr path)
    {
        Expr meta = Make.Member(new KeywordExpr(NodeKind.ImportMeta, Node.Nowhere), Names.Url);
        var url = new CallExpr(NodeKind.New, Node.Nowhere, new Identifier(Node.Nowhere, Names.UrlClass), [path, meta]);
        return Make.Member(Make.Pure(url), content.Settings.Names.Intern("href"));
    }

    public static void DecodeAtRunTime(BoundFile file)
    {
        var export = (ExportDefaultStmt)file.Tree.Body[0];
        export.Value = Make.Pure(Make.Call(file.Helper(RuntimeHelper.Bytes), export.Value));
    }

    public static void CompileAtRunTime(BoundFile file)
    {
        DecodeAtRunTime(file);
        var export = (ExportDefaultStmt)file.Tree.Body[0];
        Expr compiler = Make.Member(new Identifier(Node.Nowhere, file.Names.Intern("WebAssembly")), file.Names.Intern("Module"));
        export.Value = Make.Pure(new CallExpr(NodeKind.New, Node.Nowhere, compiler, [export.Value]));
    }

    public static SyntaxTree Exporting(SourceText source, Expr value) =>
        new(source, [new ExportDefaultStmt(Node.Nowhere, value)], isModule: true);

    private static Diagnostic? CheckEncoding(SourceText source)
    {
        if (source.IsValidUtf8)
            return null;
        System.Text.Unicode.Utf8.ToUtf16(source.Span, new char[source.Length], out int valid, out _, replaceInvalidSequences: false);
        return Catalogue.InvalidEncoding.At(
            source.Locate(valid, valid + 1),
            $"The byte 0x{source.Bytes[valid]:X2} is not valid UTF-8, so the file is in another encoding",
            "Save the file as UTF-8."
        );
    }

    private static Expr ReadValue(ref Utf8JsonReader reader, SourceText source, NameTable names)
    {
        int start = (int)reader.TokenStartIndex;
        switch (reader.TokenType)
        {
            case JsonTokenType.StartArray:
                List<Expr> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                    items.Add(ReadValue(ref reader, source, names));
                return new ArrayExpr(start, [.. items]);
            case JsonTokenType.StartObject:
                List<Property> properties = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = (StringLiteral)ReadValue(ref reader, source, names);
                    reader.Read();
                    var property = new Property(key.Position, PropertyKind.Value, key, ReadValue(ref reader, source, names));
                    // In a literal, only a computed __proto__ is an ordinary key.
                    if (property.IsNamed(Names.Proto))
                        property.Flags = NodeFlags.Computed;
                    properties.Add(property);
                }
                return new ObjectExpr(start, [.. properties]);
            case JsonTokenType.String or JsonTokenType.PropertyName:
                int length = reader.ValueSpan.Length;
                return reader.ValueIsEscaped
                    ? new StringLiteral(start, Escapes.Decode(source.Bytes, start + 1, start + 1 + length, out _, out _))
                    : new StringLiteral(start, source.Bytes, start + 1, length);
            case JsonTokenType.Number:
                return new NumberLiteral(start, double.Parse(reader.ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture));
            case JsonTokenType.Null:
                return new KeywordExpr(NodeKind.Null, start);
            default:
                return new BooleanLiteral(start, reader.TokenType == JsonTokenType.True);
        }
    }
}
