using System.Text;
using Weft.Css;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Styles;

/// <summary>Joins stylesheets into one, with their imports inlined and their URLs pointing at copies.</summary>
internal sealed class StylesheetBundler(Resolver resolver, FileSystem files, bool minifies, DiagnosticLog log)
{
    private const int MostImports = 100_000;

    private readonly Dictionary<string, Stylesheet?> _sheets = [];

    public IEnumerable<string> Inputs => _sheets.Keys;

    /// <param name="paths">The stylesheets, in order.</param>
    /// <param name="urlOf">Gives the URL in the output of a file that a <c>url()</c> names.</param>
    /// <param name="shares">Gets the number of bytes that come from each file.</param>
    public byte[] Bundle(IEnumerable<string> paths, Func<string, string> urlOf, List<Share> shares)
    {
        var run = new Run(this, urlOf, shares);
        foreach (string path in paths.Reverse())
            run.Prepend(path, []);
        var text = new ByteBuffer();
        // These rules only count at the top of a stylesheet, in this order.
        foreach (byte[] piece in ((List<byte[]>[])[run.LayerOrders, run.ExternalImports, run.Namespaces]).SelectMany(Enumerable.Reverse))
            text.Append(piece);
        foreach (byte[] piece in Enumerable.Reverse(run.Pieces).SkipWhile(run.LayerOrders.Contains))
            text.Append(piece);
        if (text.Last is not ((byte)'\n' or 0))
            text.Append('\n');
        return Ascii.IsValid(text.Span) ? text.ToArray() : [.. "@charset \"UTF-8\";\n"u8, .. text.Span];
    }

    private Stylesheet? Read(string path)
    {
        if (_sheets.TryGetValue(path, out Stylesheet? known))
            return known;
        try
        {
            return _sheets[path] = Stylesheet.Parse(
                files.ReadText(path) ?? throw new FileNotFoundException("it is no longer there"),
                minifies,
                log
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Add(Catalogue.UnreadableFile.Anywhere($"{path} cannot be read: {error.Message}"));
            return _sheets[path] = null;
        }
    }

    /// <summary>
    /// The file that a URL names, or null if it is left as it is. A URL with no <c>./</c> is relative too, and failing that a package's.
    /// </summary>
    private string? Resolve(Stylesheet sheet, string url, int start, int end, bool isImport)
    {
        if (Urls.IsAbsolute(url))
            return null;
        string path = Urls.WithoutSuffix(url),
            relative = path[0] == '.' ? path : "./" + path;
        string[] candidates = [relative, path.TrimStart('~')];
        foreach (
            string candidate in isImport && !Path.HasExtension(path)
                ? [.. candidates.Select(name => name + ".css"), .. candidates]
                : candidates
        )
        {
            foreach (ImportKind kind in isImport ? (ImportKind[])[ImportKind.Style, ImportKind.Static] : [ImportKind.Static])
            {
                var found = resolver.Resolve(candidate, sheet.Source.Path, kind);
                if (found.IsResolved && found.Kind != ResolutionKind.File)
                    return null;
                if (found.IsResolved && !(isImport && Compiling.FileFacts.IsCode(Path.GetExtension(found.Path))))
                    return found.Path;
            }
        }
        log.Add(
            Catalogue.UnresolvedImport.At(
                sheet.Source.Locate(start, end),
                $"\"{url}\" names no {(isImport ? "stylesheet" : "file")}",
                resolver.Resolve(relative, sheet.Source.Path, ImportKind.Static).Fix
                    ?? "If it is only there on the server, start it with / or leave it out with --external."
            )
        );
        return null;
    }

    private static string Quote(string url) =>
        $"\"{string.Concat(url.Select(c => c is '"' or '\\' or '<' or < ' ' ? $"\\{(int)c:x} " : c.ToString()))}\"";

    /// <summary>One output, built from its end: of a file that is imported twice, it is the later copy that wins the cascade.</summary>
    private sealed class Run(StylesheetBundler owner, Func<string, string> urlOf, List<Share> shares)
    {
        private readonly HashSet<string> _added = [];
        private readonly HashSet<string> _open = [];
        private int _count;

        public List<byte[]> Pieces { get; } = [];

        public List<byte[]> ExternalImports { get; } = [];

        /// <summary>
        /// Copies of the <c>@layer</c> statements that stood before an external import, which would otherwise get ahead of them.
        /// </summary>
        public List<byte[]> LayerOrders { get; } = [];

        public List<byte[]> Namespaces { get; } = [];

        public void Prepend(string path, CssImport[] around)
        {
            if (owner.Read(path) is not { } sheet || _open.Contains(path))
                return;
            if (
                !_added.Add(
                    string.Join('\0', [path, .. around.Select(import => import.Conditions).Where(conditions => conditions.Length > 0)])
                ) && !sheet.HasLayers
            )
            {
                return;
            }

            if (++_count > MostImports)
            {
                if (_count == MostImports + 1)
                {
                    owner.Log(
                        Catalogue.LimitExceeded.At(
                            sheet.Source.Locate(0),
                            $"A stylesheet would hold more than {MostImports} imported files"
                        )
                    );
                }

                return;
            }
            _open.Add(path);
            shares.Add(
                new Share(
                    path,
                    sheet.Source.Length,
                    sheet.Items.Sum(item =>
                        item switch
                        {
                            CssText text => text.Text.Length,
                            CssUrl url => url.End - url.Start,
                            _ => 0,
                        }
                    )
                )
            );
            for (int i = sheet.Items.Count - 1; i >= 0; i--)
            {
                switch (sheet.Items[i])
                {
                    case CssImport import:
                        PrependImport(sheet, import, around);
                        break;
                    case CssUrl url:
                        Pieces.Add(Encoding.UTF8.GetBytes(Rewrite(sheet, url)));
                        break;
                    case CssText text:
                        Pieces.Add(text.Text);
                        break;
                    case CssNamespace { Rule: var rule } when _added.Add(rule):
                        Namespaces.Add(Encoding.UTF8.GetBytes(rule + owner.LineEnd));
                        break;
                    case CssLayerOrder { Rule: var rule }:
                        byte[] statement = Encoding.UTF8.GetBytes(rule);
                        Pieces.Add(statement);
                        if (ExternalImports.Count > 0 && around.Length == 0)
                            LayerOrders.Add(statement);
                        break;
                }
            }
            _open.Remove(path);
        }

        private void PrependImport(Stylesheet sheet, CssImport import, CssImport[] around)
        {
            string end = owner.LineEnd;
            if (owner.Resolve(sheet, import.Url, import.Start, import.End, isImport: true) is not { } target)
            {
                // At the top of the output it is no longer inside its importers' conditions, so each of those becomes an import of its own.
                string rule = $"@import {Quote(import.Url)} {import.Conditions}".TrimEnd() + ";";
                foreach (CssImport outer in around.Reverse().Where(outer => outer.Conditions.Length > 0))
                    rule = $"@import {Quote("data:text/css," + Uri.EscapeDataString(rule))} {outer.Conditions};";
                if (_added.Add(rule))
                    ExternalImports.Add(Encoding.UTF8.GetBytes(rule + end));
                return;
            }
            Pieces.Add(Encoding.UTF8.GetBytes(string.Concat(import.Wrappers.Select(_ => "}" + end))));
            Prepend(target, import.Conditions.Length == 0 ? around : [.. around, import]);
            Pieces.Add(Encoding.UTF8.GetBytes(string.Concat(import.Wrappers.Select(wrapper => wrapper + "{" + end))));
        }

        private string Rewrite(Stylesheet sheet, CssUrl url)
        {
            string? rewritten = owner.Resolve(sheet, url.Url, url.Start, url.End, isImport: false) is { } file ? urlOf(file) : null;
            string suffix = url.Url[Urls.WithoutSuffix(url.Url).Length..];
            if (rewritten?.StartsWith("data:", StringComparison.Ordinal) == true)
                suffix = suffix.Contains('#', StringComparison.Ordinal) ? suffix[suffix.IndexOf('#', StringComparison.Ordinal)..] : "";
            string quoted = Quote(rewritten is null ? url.Url : rewritten + suffix);
            return url.IsBareString ? quoted : $"url({quoted})";
        }
    }

    private string LineEnd => minifies ? "" : "\n";

    private void Log(Diagnostic diagnostic) => log.Add(diagnostic);
}
