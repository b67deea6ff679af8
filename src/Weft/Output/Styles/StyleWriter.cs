using System.Text;
using Weft.Compiling;
using Weft.Css;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Graph;
using Weft.Printing;
using Weft.Text;

namespace Weft.Styles;

/// <summary>
/// Writes the text of one stylesheet. An <c>@import</c> only counts before all other rules, so the rules that must come before an
/// external one become a part of their own, which is imported ahead of it.
/// </summary>
internal sealed class StyleWriter(CompileSettings settings, StyleUrls urls, DiagnosticLog log)
{
    private readonly bool _minifies = settings.Minify.HasFlag(Minification.Whitespace);
    private readonly List<ReadOnlyMemory<byte>> _slices = [];
    private readonly List<MappedRun> _runs = [];
    private readonly OrderedDictionary<Module, int> _shares = [];
    private int _length;
    private bool _hasImport;

    public JoinedCss Write(List<StyleItem> items)
    {
        // Rules with namespaces may end a stylesheet in which all before them is imported.
        int imported = items is [.., OwnRules { HasNamespaces: true }] ? items.Count - 1 : items.FindLastIndex(MustBeImported) + 1;
        List<StyleItem> run = [],
            postponed = [];
        foreach (StyleItem item in items.Take(imported))
        {
            if (!MustBeImported(item))
            {
                run.Add(item);
                continue;
            }
            WriteBeforeImport(run, postponed);
            Import(item);
            run = [];
        }
        WriteBeforeImport(run, postponed);
        foreach (StyleItem item in postponed.Concat(items.Skip(imported)))
            Inline(item);
        return Finish();
    }

    private static bool MustBeImported(StyleItem item) =>
        item is ExternalImport or OwnRules { HasNamespaces: true }
        || (item is ConditionalRules group && group.Items.Exists(MustBeImported));

    private static bool HasUrls(StyleItem item) =>
        item is ConditionalRules group ? group.Items.Exists(HasUrls) : item is OwnRules own && own.Css.Text.Contains(TokenWriter.HoleMark);

    private void WriteBeforeImport(List<StyleItem> run, List<StyleItem> postponed)
    {
        if (run.TrueForAll(item => item is OwnRules { Css: var css } && (css.IsInert || (css.IsPreamble && !_hasImport))))
        {
            run.ForEach(Inline);
        }
        else if (urls.OfPart is not null || !run.Exists(HasUrls))
        {
            ImportPart(run, "");
        }
        else
        {
            // In a data: URL, their own URLs would lead nowhere.
            postponed.AddRange(run);
            string message = $"The rules of {settings.Display(run[^1].Sheet.Path)} now follow an external @import that they came before";
            log.Add(Catalogue.InvalidCss.AsWarning.Anywhere(message, "Import what is external first."));
        }
    }

    private void Import(StyleItem item)
    {
        if (item is ExternalImport external)
            WriteImport(urls.OfOther(external.Url), external.Conditions);
        else if (item is ConditionalRules { Items: [ExternalImport { Conditions: "" } only] } around)
            WriteImport(urls.OfOther(only.Url), around.Import.Conditions);
        else if (item is ConditionalRules group)
            ImportPart(group.Items, group.Import.Conditions);
        else
            ImportPart([item], "");
    }

    private void ImportPart(List<StyleItem> items, string conditions)
    {
        JoinedCss part = new StyleWriter(settings, urls, log).Write(items);
        string name = Path.GetFileNameWithoutExtension(items[^1].Sheet.Path);
        WriteImport(urls.OfPart?.Invoke(part, name) ?? $"data:text/css;base64,{Convert.ToBase64String(part.Text)}", conditions);
    }

    private void WriteImport(string url, string conditions)
    {
        _hasImport = true;
        Append(
            _minifies
                ? $"@import{CssEscapes.AsString(url)}{conditions};"
                : $"@import {CssEscapes.AsString(url)}{(conditions == "" ? "" : " ")}{conditions};\n"
        );
    }

    private void Inline(StyleItem item)
    {
        if (item is OwnRules own)
        {
            WriteRules(own.Sheet, own.Css);
            return;
        }
        var group = (ConditionalRules)item;
        foreach (string wrapper in group.Import.Wrappers)
            Append(wrapper + (_minifies ? "{" : " {\n"));
        group.Items.ForEach(Inline);
        foreach (string _ in group.Import.Wrappers)
            Append(_minifies ? "}" : "}\n");
    }

    /// <summary>Fills in the holes, and moves the mappings by what that adds.</summary>
    private void WriteRules(Module sheet, PrintedCss css)
    {
        int start = _length,
            at = 0,
            moved = 0;
        CssMapping[] mappings = css.Mappings;
        for (int hole; (hole = css.Text.AsSpan(at).IndexOf(TokenWriter.HoleMark)) >= 0; )
        {
            mappings = at == 0 ? [.. mappings] : mappings;
            Move(upTo: at + hole + 1);
            Append(css.Text.AsMemory(at, hole));
            Append(UrlFor(sheet, TokenWriter.ReadHole(css.Text.AsSpan(at + hole), out int length)));
            at += hole + length;
        }
        if (at > 0)
            Move(upTo: int.MaxValue);
        Append(css.Text.AsMemory(at));
        _shares[sheet] = _shares.GetValueOrDefault(sheet) + _length - start;
        if (mappings.Length > 0)
            _runs.Add(new MappedRun(start.._length, new MappedSource(sheet.Styles!.Source, sheet.InputMap, settings.Names), mappings));

        void Move(int upTo)
        {
            for (; moved < mappings.Length && mappings[moved].Offset < upTo; moved++)
                mappings[moved] = mappings[moved] with { Offset = mappings[moved].Offset - at + _length - start };
        }
    }

    private string UrlFor(Module sheet, int index)
    {
        StyleRequest request = sheet.Styles!.Requests[index];
        string url = sheet.StyleEdge(index).Resource is { } file ? WithSuffix(urls.OfFile(file), request.Url) : urls.OfOther(request.Url);
        if (request.Kind == StyleRequestKind.UrlString)
            return CssEscapes.AsString(url);
        return _minifies && url != "" && !CssEscapes.NeedsQuotesInUrl(url) ? $"url({url})" : $"url({CssEscapes.AsString(url)})";
    }

    /// <summary>In a <c>data:</c> URL a query would be part of the data.</summary>
    private static string WithSuffix(string url, string written)
    {
        string suffix = written[Urls.WithoutSuffix(written).Length..];
        return url + (url.StartsWith("data:", StringComparison.Ordinal) ? string.Concat(suffix.SkipWhile(c => c != '#')) : suffix);
    }

    private void Append(string text) => Append(Encoding.UTF8.GetBytes(text));

    private void Append(ReadOnlyMemory<byte> slice)
    {
        _slices.Add(slice);
        _length += slice.Length;
    }

    private JoinedCss Finish()
    {
        if (_minifies && _length > 0)
            Append("\n");
        ReadOnlySpan<byte> charset = _slices.TrueForAll(slice => Ascii.IsValid(slice.Span)) ? [] : "@charset \"UTF-8\";\n"u8;
        byte[] text = GC.AllocateUninitializedArray<byte>(charset.Length + _length);
        charset.CopyTo(text);
        int start = charset.Length,
            at = start;
        foreach (ReadOnlyMemory<byte> slice in _slices)
        {
            slice.CopyTo(text.AsMemory(at));
            at += slice.Length;
        }
        return new JoinedCss
        {
            Text = text,
            Shares = [.. _shares.Select(share => new Share(share.Key.Path, share.Key.Styles!.Source.Length, share.Value))],
            Runs = _runs.ConvertAll(run => run with { Range = (run.Range.Start.Value + start)..(run.Range.End.Value + start) }),
        };
    }
}
