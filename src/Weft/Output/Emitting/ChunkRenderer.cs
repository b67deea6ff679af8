using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using Weft.Plugins;
using Weft.SourceMaps;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>Runs the hooks that change chunks, and keeps the chunks' maps and the hashes in their names true.</summary>
internal sealed partial class ChunkRenderer(
    PluginDriver driver,
    BuildOptions options,
    List<BundleFile> bundle,
    Effects effects,
    string folder
)
{
    private const string MapComment = "//# sourceMappingURL=",
        InlineMap = "data:application/json;base64,";

    private readonly Dictionary<string, BundleFile> _byName = bundle.DistinctBy(file => file.FileName).ToDictionary(file => file.FileName);

    /// <param name="chunks">The name of each, and the hash that it may have in that.</param>
    public void Run(IEnumerable<(string FileName, string? Hash)> chunks)
    {
        bool hasReferences = effects.Emitted.Exists(file => file.Reference is not null);
        if (!hasReferences && !Array.Exists(driver.Plugins, plugin => plugin.RenderChunk is not null))
            return;
        List<(BundleFile File, string? Hash)> files = [.. chunks.Select(chunk => (_byName[chunk.FileName], chunk.Hash))];
        Effects[] own = [.. files.Select(_ => new Effects())];
        bool hasChanged = false;
        driver.Workers.ForEach(files.Count, i =>
        {
            if (Render(files[i].File, own[i]))
                hasChanged = true;
        });
        foreach (Effects each in own)
            effects.Add(each);
        if (hasChanged)
            Rehash([
                .. files
                    .Where(chunk => chunk.Hash is not null && chunk.File.FileName.Contains(chunk.Hash, StringComparison.Ordinal))
                    .Select(chunk => (chunk.File, chunk.Hash!)),
            ]);
    }

    [GeneratedRegex(@"import\.meta\.ROLLUP_FILE_URL_(\w+)")]
    private static partial Regex FileReference();

    private bool Render(BundleFile chunk, Effects own)
    {
        string whole = chunk.Text;
        bool hasComment = options.SourceMap is SourceMapMode.Linked or SourceMapMode.Inline;
        int end = hasComment ? whole.LastIndexOf(MapComment, StringComparison.Ordinal) : whole.Length;
        chunk.Text = FileReference().Replace(whole[..end], found => UrlOf(found, chunk));
        if (
            effects.Emitted.Find(file =>
                file.Reference is not null && chunk.Content.Span.IndexOf(Encoding.UTF8.GetBytes($"ROLLUP_FILE_URL_{file.Reference}")) >= 0
            ) is
            { } lost
        )
            own.Diagnostics.Add(
                Diagnostics.Catalogue.UnsupportedHook.Anywhere(
                    $"[{lost.Plugin}] The URL of {lost.FileName} needs import.meta, which this format or target lacks"
                )
            );
        List<string> maps = [];
        foreach (Plugin plugin in driver.Plugins)
        {
            if (plugin.RenderChunk is not { } hook || !hook.Filter.MatchesId(chunk.FileName))
                continue;
            SourceText code = SourceText.Decode(Path.Join(folder, chunk.FileName), chunk.Content.Span);
            if (
                !hook.Filter.MatchesCode(code)
                || driver.Call(new HookContext(driver, plugin, own) { Code = code }, hook, chunk) is not { } result
            )
                continue;
            chunk.Text = result.Code;
            if (options.SourceMap != SourceMapMode.None && (result.Map ?? result.FetchMap?.Invoke()) is { } map)
                maps.Add(map);
        }
        string comment = maps.Count == 0 ? whole[end..] : Remap(chunk, whole[end..], maps);
        chunk.Text += (comment == "" || chunk.Content.Span is [] or [.., (byte)'\n'] ? "" : "\n") + comment;
        return chunk.Text != whole;
    }

    private string UrlOf(Match reference, BundleFile chunk)
    {
        if (effects.Emitted.Find(file => file.Reference == reference.Groups[1].Value) is not { } file)
            return reference.Value;
        string url = options.PublicPath is null
            ? Urls.EscapeAll(
                Path.GetRelativePath(Path.GetDirectoryName(Path.Join(folder, chunk.FileName))!, Path.Join(folder, file.FileName))
            )
            : driver.Settings.Site.BaseUrl + Urls.EscapeAll(file.FileName);
        return $"new URL(\"{System.Text.Json.JsonEncodedText.Encode(url)}\", import.meta.url).href";
    }

    /// <summary>Gives the comment that names the map.</summary>
    private string Remap(BundleFile chunk, string comment, List<string> maps)
    {
        BundleFile? file = _byName.GetValueOrDefault(chunk.FileName + ".map");
        string from = Path.GetDirectoryName(Path.Join(folder, chunk.FileName))!;
        ReadOnlySpan<byte> json = file is null
            ? Convert.FromBase64String(comment[(MapComment.Length + InlineMap.Length)..])
            : file.Content.Span;
        InputSourceMap? map = InputSourceMap.Parse(json, from, out _);
        foreach (string next in maps)
            map = map is null
                ? null
                : InputSourceMap.Parse(Encoding.UTF8.GetBytes(next), from, out _)?.Through(map, _ => true, map.Sources[0]);
        byte[] composed = (map ?? new InputSourceMap()).ToJson(from, Path.GetFileName(chunk.FileName));
        if (file is null)
            return $"{MapComment}{InlineMap}{Convert.ToBase64String(composed)}\n";
        file.Content = composed;
        return comment;
    }

    /// <summary>A new hash covers the chunk's text now, and that of all chunks that it leads to, whose names it holds.</summary>
    private void Rehash(List<(BundleFile File, string Hash)> hashed)
    {
        if (hashed.Count == 0)
            return;
        Dictionary<BundleFile, string> ofText = hashed.ToDictionary(chunk => chunk.File, chunk => ContentHash.Of(chunk.File.Content.Span));
        Dictionary<string, string> renamed = [];
        foreach ((BundleFile file, string hash) in hashed)
        {
            IEnumerable<string> parts = Reach(file).Select(each => ofText.GetValueOrDefault(each, "")).Order(StringComparer.Ordinal);
            renamed[hash] = ContentHash.Of(Encoding.ASCII.GetBytes(hash + string.Concat(parts)));
        }
        var old = SearchValues.Create([.. renamed.Keys], StringComparison.Ordinal);
        string Rename(string text)
        {
            char[] letters = text.ToCharArray();
            for (int at = 0; letters.AsSpan(at).IndexOfAny(old) is >= 0 and var found; at += found + ContentHash.Length)
                renamed[text.Substring(at + found, ContentHash.Length)].CopyTo(letters.AsSpan(at + found));
            return new string(letters);
        }
        foreach (BundleFile file in bundle.Where(file => file.Kind != OutputKind.Asset))
        {
            (file.FileName, file.Text) = (Rename(file.FileName), Rename(file.Text));
            (file.Imports, file.DynamicImports) = ([.. file.Imports.Select(Rename)], [.. file.DynamicImports.Select(Rename)]);
        }
    }

    private HashSet<BundleFile> Reach(BundleFile start)
    {
        HashSet<BundleFile> reached = [start];
        for (Stack<BundleFile> pending = new(reached); pending.TryPop(out BundleFile? file); )
        {
            foreach (string name in file.Imports.Concat(file.DynamicImports))
            {
                if (_byName.TryGetValue(name, out BundleFile? next) && reached.Add(next))
                    pending.Push(next);
            }
        }
        return reached;
    }
}
