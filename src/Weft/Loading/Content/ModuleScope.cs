using Weft.Css;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Content;

/// <summary>
/// Compiles a CSS module with the names of the files that it imports, which are its own too, as in Vite:
///   @import "./plain.css";
///   .a { composes: fromPlain; animation: alsoFromPlain 1s }
/// </summary>
internal sealed class ModuleScope(FileContent content, StyleSettings settings)
{
    private const int DeepestImport = 64;

    /// <summary>Null for a file that is still being read, so that a cycle ends.</summary>
    private readonly Dictionary<string, ModuleInterface?> _read = new() { [content.Path] = null };

    public Stylesheet Compile() => Compile(content.Path, content.Text, depth: 0);

    private Stylesheet Compile(string path, SourceText text, int depth)
    {
        Stylesheet alone = StyleCompiler.Compile(text, settings);
        List<ModuleInterface> imported = [];
        foreach (StyleImport import in depth < DeepestImport ? alone.Head.OfType<StyleImport>() : [])
        {
            if (NamesOf(alone.Requests[import.Request].Url, path, depth) is { Exports.Count: > 0 } names)
                imported.Add(names);
        }
        return imported.Count == 0 ? alone : StyleCompiler.Compile(text, settings with { ImportedFiles = imported });
    }

    private ModuleInterface? NamesOf(string url, string importer, int depth)
    {
        if (
            content.Resolver is null
            || StyleLookup.Find(content.Resolver, url, importer, wantsStyles: true, out _) is not { Suffix: "" } found
        )
            return null;
        if (_read.TryAdd(found.Path, null) && content.ReadOther(found.Path) is { } text)
            _read[found.Path] = Compile(found.Path, text, depth + 1).Interface;
        return _read[found.Path];
    }
}
