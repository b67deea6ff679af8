using Weft.Css;
using Weft.Diagnostics;
using Weft.Graph;

namespace Weft.Styles;

/// <summary>A run of a joined stylesheet, and the module that it comes from.</summary>
internal abstract record StyleItem(Module Sheet);

internal sealed record OwnRules(Module Sheet, PrintedCss Css, bool HasNamespaces = false) : StyleItem(Sheet);

/// <summary>An import that is left to the browser.</summary>
internal sealed record ExternalImport(Module Sheet, string Url, string Conditions) : StyleItem(Sheet);

/// <summary>What an import with conditions brings in.</summary>
internal sealed record ConditionalRules(Module Sheet, StyleImport Import, List<StyleItem> Items) : StyleItem(Sheet);

/// <summary>
/// Lists the rules of stylesheets as a browser orders them. It works from the end: of a file that comes twice, the later copy wins, and
/// the earlier one only gives its layers their places.
/// </summary>
internal sealed class CascadeOrder(DiagnosticLog log)
{
    private const int MostImports = 100_000;

    /// <summary>A number for each row of conditions that a file may be under. None at all is 0.</summary>
    private readonly Dictionary<(int Outer, string Conditions), int> _contexts = [];
    private readonly HashSet<(Module, int Context)> _seen = [];
    private readonly HashSet<Module> _open = [];
    private readonly Dictionary<Module, bool> _leadsToLayers = [];
    private int _contextCount,
        _importCount;
    private bool _hasLayers;

    public List<StyleItem> Of(IEnumerable<Module> sheets)
    {
        List<StyleItem> items = [];
        foreach (Module sheet in sheets.Reverse())
            Prepend(sheet, context: 0, items);
        return Finish(items);
    }

    private void Prepend(Module module, int context, List<StyleItem> items)
    {
        if (module.Styles is null || _open.Contains(module))
            return;
        bool isOverridden = !_seen.Add((module, context));
        if ((isOverridden && !LeadsToLayers(module)) || !CountImport(module))
            return;
        Stylesheet sheet = ImportedValues.Apply(module);
        _hasLayers |= DeclaresLayers(sheet);
        _open.Add(module);
        if (!isOverridden || sheet.HasAnonymousLayers)
            items.Add(new OwnRules(module, sheet.Body, sheet.HasNamespaces));
        else if (sheet.LayerOrder is { } layers)
            items.Add(new OwnRules(module, layers));
        for (int i = sheet.Head.Count - 1; i >= 0; i--)
        {
            if (sheet.Head[i] is StyleImport import)
                PrependImport(module, import, context, items);
            else if (sheet.Head[i] is PrintedCss rules && !(isOverridden && rules.IsInert))
                items.Add(new OwnRules(module, rules));
        }
        _open.Remove(module);
    }

    private void PrependImport(Module module, StyleImport import, int context, List<StyleItem> items)
    {
        if (module.StyleEdge(import.Request).Target is not { } target)
        {
            // A URL that is only a fragment names the importer itself.
            if (module.Styles!.Requests[import.Request].Url is not ("" or ['#', ..]) and var url)
                items.Add(new ExternalImport(module, url, import.Conditions));
            return;
        }
        if (import.Wrappers.Length == 0)
        {
            Prepend(target, context, items);
            return;
        }
        if (import.IsAnonymousLayer || !_contexts.TryGetValue((context, import.Conditions), out int inner))
            _contexts[(context, import.Conditions)] = inner = ++_contextCount;
        List<StyleItem> imported = [];
        Prepend(target, inner, imported);
        if (Finish(imported).Count > 0 || import.HasLayer)
            items.Add(new ConditionalRules(module, import, imported));
    }

    private bool CountImport(Module module)
    {
        if (++_importCount == MostImports + 1)
            log.Add(
                Catalogue.LimitExceeded.At(
                    module.Styles!.Source.Locate(0),
                    $"A stylesheet would hold more than {MostImports} imported files"
                )
            );
        return _importCount <= MostImports;
    }

    /// <summary>Turns a list around. Of the copies of an external import the last is kept, and the first too if it may order layers.</summary>
    private List<StyleItem> Finish(List<StyleItem> items)
    {
        items.Reverse();
        RepeatedRules.DropFrom(items);
        items.RemoveAll(item => item is OwnRules { Css.Text.Length: 0 });
        if (!items.Exists(item => item is ExternalImport))
            return items;
        HashSet<StyleItem> needless = new(
            items
                .OfType<ExternalImport>()
                .Where(import => !import.Conditions.StartsWith("layer", StringComparison.OrdinalIgnoreCase))
                .GroupBy(import => (import.Url, import.Conditions))
                .SelectMany(copies => copies.SkipLast(1).Skip(_hasLayers ? 1 : 0)),
            ReferenceEqualityComparer.Instance
        );
        items.RemoveAll(needless.Contains);
        return items;
    }

    private static bool DeclaresLayers(Stylesheet sheet) =>
        sheet.LayerOrder is not null || sheet.Head.Exists(part => part is StyleImport { HasLayer: true } or PrintedCss { IsInert: false });

    private bool LeadsToLayers(Module module)
    {
        if (_leadsToLayers.TryGetValue(module, out bool known))
            return known;
        HashSet<Module> reached = [module];
        for (Stack<Module> pending = new(reached); pending.TryPop(out Module? next); )
        {
            if (next.Styles is not { } sheet || (_leadsToLayers.TryGetValue(next, out known) && !known))
                continue;
            if (DeclaresLayers(sheet))
                return _leadsToLayers[module] = true;
            foreach (StyleImport import in sheet.Head.OfType<StyleImport>())
            {
                if (next.StyleEdge(import.Request).Target is { } target && reached.Add(target))
                    pending.Push(target);
            }
        }
        return _leadsToLayers[module] = false;
    }
}
