using Weft.Binding;
using Weft.Graph;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Puts an edited file in the place of the one that was linked, if linking again would find all the same. The new variables and parts take
/// the rows of the old, through which everything that was decided reaches the printer.
/// </summary>
internal static class SwapFile
{
    /// <summary>If it gives false, the link may be half changed and must not be used again.</summary>
    public static bool Try(Link link, Unit unit, BoundFile edited)
    {
        Minification minify = link.Settings.Minify;
        if (unit.File is not { } linked || !IsPlain(link, unit, linked) || !IsPlain(edited) || !HasSameTargets(unit))
            return false;
        if (!new FileOutlines(linked, edited, minify.HasFlag(Minification.Identifiers), minify.HasFlag(Minification.Syntax)).AreSame)
            return false;
        foreach ((ModuleSymbol before, ModuleSymbol after) in linked.Symbols.Zip(edited.Symbols))
            after.Row = before.Row;
        foreach ((Part before, Part after) in linked.Parts.Zip(edited.Parts))
            after.Row = before.Row;
        int size = MergeChunks.SizeOf(link, unit);
        unit.Replace(edited);
        return (!unit.IsWeighed || MergeChunks.SizeOf(link, unit) == size)
            && IsJudgedAlike(link, unit)
            && (unit.Chunk is null || ReplaceStatements(link, unit, linked));
    }

    /// <summary>Whether the linker made nothing from its code, and has seen only its outline.</summary>
    private static bool IsPlain(Link link, Unit unit, BoundFile file) =>
        unit is { Kind: UnitKind.Esm, Module.IsCode: true, IsReadInside: false, HasExtensions: false, Replacements: null, Meta: null }
        && link.Format != OutputFormat.System
        && unit.Parts.Count == file.Parts.Length
        && IsPlain(file)
        // A property that is no export gets a warning, unless the text around it shows that it is only tested.
        && !file.Symbols.Exists(symbol => symbol.Source?.Parent is not null && link[symbol].Constant is not null);

    private static bool IsPlain(BoundFile file) =>
        file.Summary is { LoadsOnDemand: false, HasLicences: false }
        && !file.Tree.Has(Features.DirectEval | Features.TopLevelAwait | Features.TopLevelUsing);

    private static bool HasSameTargets(Unit unit) =>
        unit
            .Targets.Select(static target => target?.Module)
            .SequenceEqual(unit.Module!.Edges.Select(static (Edge edge) => edge.IsNeeded ? edge.Target : null));

    private static bool IsJudgedAlike(Link link, Unit unit)
    {
        var purity = new LinkedPurity(link);
        return unit.Parts.TrueForAll(part =>
            purity.IsPure(unit, part) is var isPure && isPure == link[part].IsPure && (isPure || purity.FindExtended() is null)
        );
    }

    private static bool ReplaceStatements(Link link, Unit unit, BoundFile linked)
    {
        Dictionary<Stmt, Stmt> left = linked
            .Parts.Zip(unit.Parts)
            .Where(pair => link[pair.First].IsLive)
            .ToDictionary(pair => pair.First.Statement, pair => pair.Second.Statement);
        void Replace(Span<Stmt> statements)
        {
            foreach (ref Stmt statement in statements)
                statement = left.Remove(statement, out Stmt? edited) ? edited : statement;
        }
        Replace(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(unit.Body));
        Replace(unit.BodyFunction?.Body);
        return left.Count == 0;
    }
}
