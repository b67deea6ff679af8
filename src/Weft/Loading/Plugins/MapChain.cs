using System.Text;
using Weft.SourceMaps;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>The maps of the hooks that made a text. They are only read if an output's map or a diagnostic needs them.</summary>
internal sealed class MapChain
{
    private readonly Lazy<(InputSourceMap? Map, bool IsLost)> _composed;

    /// <param name="before">The chain of the text that the hook was given.</param>
    /// <param name="input">That text, or null if the hook loaded the module.</param>
    /// <param name="result">What the hook gave.</param>
    /// <param name="path">The module's file.</param>
    /// <param name="files">Where other sources are looked for.</param>
    public MapChain(MapChain? before, SourceText? input, ModuleSource result, string path, FileSystem files)
    {
        (string? given, Func<string?>? fetch) = (result.Map, result.FetchMap);
        _composed = new(() =>
        {
            (InputSourceMap? earlier, bool isLost) = before?._composed.Value ?? default;
            if (isLost || (given ?? fetch?.Invoke()) is not { } json)
                return (earlier, isLost);
            if (InputSourceMap.Parse(Encoding.UTF8.GetBytes(json), Path.GetDirectoryName(path)!, out _) is not { IsEmpty: false } own)
                return (null, input is not null);
            // A transform's only source is its input, whatever it is called, unless it names another file as Sass may.
            bool IsInput(InputSource source) =>
                ModuleIds.PathIn(source.Path) == path
                || (own.Sources.Count == 1 && (source.IsUrl || files.KindOf(source.Path) != FileKind.File));
            return (input is null ? own : own.Through(earlier, IsInput, new InputSource(path, IsUrl: false, input.Span.ToArray())), false);
        });
    }

    /// <summary>Null if there is none, or a hook moved code and said that it has no map.</summary>
    public InputSourceMap? Map => _composed.Value.Map;

    /// <summary>Where a place in the text was written.</summary>
    public (SourceText Text, int Offset)? FindOriginal(int line, int column, FileSystem files)
    {
        if (Map is not { } map || !map.TryFind(line, column, out OriginalPosition found))
            return null;
        InputSource source = map.Sources[found.Source];
        SourceText? text =
            source.Content is not null ? SourceText.Decode(source.Path, source.Content)
            : source.IsUrl ? null
            : files.ReadText(source.Path);
        return text is not null && found.Line < text.LineStarts.Length ? (text, text.OffsetOf(found.Line, found.Column)) : null;
    }
}
