using Weft.Binding;

namespace Weft.Linking;

/// <summary>Lists the stylesheets that modules import, in the order of evaluation.</summary>
internal static class Stylesheets
{
    /// <summary>An entry's. In an output that is not split, those of its lazy modules follow.</summary>
    public static List<Unit> Of(Link link, Unit entry) => Under(link, entry, includesLazy: !link.Splits || link.Format == OutputFormat.Cjs);

    /// <summary>
    /// A lazy module's, but for those that the entry has loaded, in one list for each file. What lazy modules share is a file of its own:
    /// a second copy of it would override the rules that the first module put after it.
    /// </summary>
    public static List<List<Unit>> LazyUnder(Link link, Unit root)
    {
        List<List<Unit>> files = [];
        foreach (Unit sheet in Under(link, root, includesLazy: false).Where(sheet => sheet.Chunk!.IsLazy))
        {
            if (files is [.., var last] && last[0].Chunk == sheet.Chunk)
                last.Add(sheet);
            else
                files.Add([sheet]);
        }
        return files;
    }

    private static List<Unit> Under(Link link, Unit root, bool includesLazy)
    {
        List<Unit> sheets = [];
        if (!link.HasStylesheets)
            return sheets;
        HashSet<Unit> seen = [];
        Queue<Unit> roots = new([root]);
        void Visit(Unit unit)
        {
            if (unit.Chunk is null || !seen.Add(unit))
                return;
            unit.Dependencies.ForEach(Visit);
            // What it requires runs while it does.
            foreach (ModuleSymbol symbol in unit.UsesIn(link))
            {
                if (symbol == link.OwnerOf(symbol).Require || symbol == link.OwnerOf(symbol).DeferredNamespace)
                    Visit(link.OwnerOf(symbol));
            }
            if (unit.Module?.IsStylesheet == true)
                sheets.Add(unit);
            if (includesLazy)
                unit.LazyTargets?.ForEach(roots.Enqueue);
        }
        while (roots.TryDequeue(out Unit? next))
            Visit(next);
        return sheets;
    }
}
