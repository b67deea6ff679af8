using System.Text;
using Weft.Css;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Graph;
using Weft.Text;

namespace Weft.Styles;

/// <summary>Joins stylesheets into one, with their imports inlined and their URLs pointing at copies.</summary>
internal sealed class StylesheetBundler(bool minifies, DiagnosticLog log)
{
    private const int MostImports = 100_000;

    public byte[] Bundle(IEnumerable<Module> sheets, StyleUrls urlOf, List<Share> shares)
    {
        var run = new Run(this, urlOf, shares);
        foreach (Module sheet in sheets.Reverse())
            run.Prepend(sheet, []);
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

    private static string Quote(string url) =>
        $"\"{string.Concat(url.Select(c => c is '"' or '\\' or '<' or < ' ' ? $"\\{(int)c:x} " : c.ToString()))}\"";

    /// <summary>One output, built from its end: of a file that is imported twice, it is the later copy that wins the cascade.</summary>
    private sealed class Run(StylesheetBundler owner, StyleUrls urlOf, List<Share> shares)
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

        public void Prepend(Module module, CssImport[] around)
        {
            (Stylesheet sheet, string path) = (module.Styles!, module.Path + module.Suffix);
            int request = sheet.Requests.Count;
            if (_open.Contains(path))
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
                    module.Path,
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
                        PrependImport(module.StyleEdge(--request), import, around);
                        break;
                    case CssUrl url:
                        Pieces.Add(Encoding.UTF8.GetBytes(Rewrite(module.StyleEdge(--request), url)));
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

        private void PrependImport(Edge edge, CssImport import, CssImport[] around)
        {
            string end = owner.LineEnd;
            if (edge.Target is not { } target)
            {
                // At the top of the output it is no longer inside its importers' conditions, so each of those becomes an import of its own.
                string rule = $"@import {Quote(urlOf.OfOther(import.Url))} {import.Conditions}".TrimEnd() + ";";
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

        private string Rewrite(Edge edge, CssUrl url)
        {
            string? rewritten = edge.Resource is { } file ? urlOf.OfFile(file) : null;
            string suffix = url.Url[Urls.WithoutSuffix(url.Url).Length..];
            if (rewritten?.StartsWith("data:", StringComparison.Ordinal) == true)
                suffix = suffix.Contains('#', StringComparison.Ordinal) ? suffix[suffix.IndexOf('#', StringComparison.Ordinal)..] : "";
            string quoted = Quote(rewritten is null ? urlOf.OfOther(url.Url) : rewritten + suffix);
            return url.IsBareString ? quoted : $"url({quoted})";
        }
    }

    private string LineEnd => minifies ? "" : "\n";

    private void Log(Diagnostic diagnostic) => log.Add(diagnostic);
}
