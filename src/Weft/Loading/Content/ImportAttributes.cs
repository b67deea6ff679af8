using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>What the <c>with { … }</c> of an import asks for, in a build and on the host alike.</summary>
internal static class ImportAttributes
{
    public static string? TypeOf(ImportAttribute[] attributes)
    {
        string? type = null;
        foreach (ImportAttribute attribute in attributes)
            type = attribute.Key == "type" ? attribute.Value : type;
        return type;
    }

    /// <summary>The first key that means nothing, if there is one.</summary>
    public static string? UnknownKeyOf(ImportAttribute[] attributes) =>
        Array.Find(attributes, static attribute => attribute.Key is not ("type" or "resolution-mode")).Key;

    /// <summary>Null if there is no such type, or the file cannot have it.</summary>
    public static ContentKind? KindOf(string path, string type) =>
        type switch
        {
            "json" => FileFacts.IsCode(FileNames.ExtensionOf(path)) ? null : ContentKind.Json,
            "text" => ContentKind.Text,
            "bytes" => ContentKind.Bytes,
            _ => type == ImportAttribute.SourcePhase.Value && path.EndsWith(".wasm", StringComparison.OrdinalIgnoreCase)
                ? ContentKind.WasmSource
                : null,
        };

    public static (DiagnosticKind Kind, string Message, string Fix) ExplainKey(string key) =>
        (Catalogue.InvalidImportAttribute, $"The import attribute \"{key}\" means nothing", "Only \"type\" does.");

    /// <summary>Why <see cref="KindOf"/> gave nothing.</summary>
    public static (DiagnosticKind Kind, string Message, string Fix) ExplainType(string shownPath, string type) =>
        type == "json"
            ? (Catalogue.InvalidImportAttribute, $"{shownPath} is code, so it cannot be imported as JSON", "Remove the attribute.")
        : type == ImportAttribute.SourcePhase.Value
            ? (
                Catalogue.InvalidImportAttribute,
                $"{shownPath} is not WebAssembly, so it has no source to import",
                "Import it without \"source\"."
            )
        : (Catalogue.InvalidImportAttribute, $"\"{type}\" is not a type of module", "Use \"json\", \"text\" or \"bytes\".");
}
