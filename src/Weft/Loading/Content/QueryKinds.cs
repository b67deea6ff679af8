using Weft.Compiling;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Content;

/// <summary>The kinds that a specifier's query asks for, as in <c>./notes.md?raw</c>. They are Vite's.</summary>
internal static class QueryKinds
{
    /// <summary>A file in the public folder. Its value is its URL there.</summary>
    public static readonly ContentKind Public = new("public", ContentRole.Data, content =>
        DataFiles.Exporting(content.NoText(), Make.String(content.Settings.Site.UrlOf(SiteFiles.PublicPathIn(content.Query)!)))
    );

    private static readonly ContentKind Worker = Generated("worker", url => StartingWorker("Worker", url));

    private static readonly ContentKind SharedWorker = Generated("sharedworker", url => StartingWorker("SharedWorker", url));

    /// <summary>The function is never called. It only says that the URL is a worker's, and so that of a bundle.</summary>
    private static readonly ContentKind WorkerUrl = Generated("worker-url", url =>
        $"const url = /* @__PURE__ */ {url};\nexport default url.href;\nfunction start() {{ new Worker(url, {{ type: 'module' }}); }}"
    );

    private static readonly ContentKind WasmStarter = Generated("wasm-init", url =>
        $"export default async imports => (await WebAssembly.instantiate(await (await fetch({url})).arrayBuffer(), imports)).instance;"
    );

    /// <summary>Gives <paramref name="byName"/>, the kind of the file itself, for a query that asks for none.</summary>
    public static ContentKind? Of(string path, string suffix, ContentKind? byName)
    {
        if (suffix is not ['?', ..])
            return byName;
        if (SiteFiles.PublicPathIn(suffix) is not null)
            return byName is null || byName == ContentKind.Url ? Public : byName;
        string[] words = suffix[1..].Split('#')[0].Split('&');
        if (words.Contains("worker") || words.Contains("sharedworker"))
        {
            return words.Contains("url") ? WorkerUrl
                : words.Contains("worker") ? Worker
                : SharedWorker;
        }
        return words.Contains("raw") ? ContentKind.Text
            : words.Contains("inline") && byName?.Role == ContentRole.Styles ? StyleValues.AsText
            : words.Contains("inline") && byName?.Role != ContentRole.Code ? ContentKind.DataUrl
            : words.Contains("url") && byName?.Role == ContentRole.Styles ? StyleValues.AsUrl
            : words.Contains("url") || words.Contains("no-inline") ? ContentKind.Url
            : words.Contains("init") && path.EndsWith(".wasm", StringComparison.Ordinal) ? WasmStarter
            : byName;
    }

    private static string StartingWorker(string constructor, string url) =>
        $"export default function Start{constructor}(options) {{ return new {constructor}({url}, {{ type: 'module', name: options?.name }}); }}";

    /// <summary>A kind whose module is written around the expression for its file's URL.</summary>
    private static ContentKind Generated(string name, Func<string, string> write) => new(name, ContentRole.Code, content =>
        {
            string url = $"new URL(\"./{Uri.EscapeDataString(Path.GetFileName(content.Path))}\", import.meta.url)";
            return Parser.Parse(SourceText.FromString(content.Path, write(url)), content.Settings.Names, new(IsModule: true), out _);
        });
}
