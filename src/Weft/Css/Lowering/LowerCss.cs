using Weft.Diagnostics;
using Weft.Targets;

namespace Weft.Css;

/// <summary>Rewrites a stylesheet for the browsers of a target. Nesting goes last, since the other passes may add nested rules.</summary>
internal static class LowerCss
{
    public static void Run(CssFile file, Target target)
    {
        if (target.IsNewest)
            return;
        WarnOfLayers(file, target);
        LowerMediaRanges.Run(file, target);
        new LowerValues(file, target).Run();
        if (target.NeedsPrefixes)
            new AddPrefixes(file, target).Run();
        if (file.HasNestedRules && target.Lacks(Feature.CssNesting))
            new LowerNesting(file, target).Run();
    }

    /// <summary>Other new syntax is often used for the browsers that have it, but a layer takes all its rules with it.</summary>
    private static void WarnOfLayers(CssFile file, Target target)
    {
        if (!target.Lacks(Feature.CssLayers) || file.Rules.Find(rule => rule is { Kind: CssKind.Layer, IsGroup: true }) is not { } layer)
            return;
        file.Diagnostics.Add(
            Catalogue.InvalidCss.AsWarning.At(
                file.Source.Locate(layer.Position, layer.Position + "@layer".Length),
                $"Some browsers of the target {target.Text} have no cascade layers, and ignore all that is in one",
                "Raise the target, or do without layers."
            )
        );
    }
}
