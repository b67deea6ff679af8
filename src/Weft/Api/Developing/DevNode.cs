using Weft.Development;
using Weft.Graph;

namespace Weft.Developing;

/// <summary>A module of a program under development, with what is needed to change it alone.</summary>
internal sealed class DevNode(Module module, string id)
{
    public Module Module => module;

    /// <summary>Its name in the page and in messages. It lasts when the graph is read anew.</summary>
    public string Id => id;

    /// <summary>Null for an external, a page, and a file that has errors.</summary>
    public ModuleCode? Code { get; set; }

    public HashSet<DevNode> Uses { get; set; } = [];

    public HashSet<DevNode> Users { get; } = [];

    /// <summary>The files that it was made from, and those whose URLs it holds.</summary>
    public List<string> Files { get; set; } = [];

    /// <summary>Whether the stylesheets that it uses become part of it: by <c>@import</c>, a page's style element, or <c>?inline</c>.</summary>
    public bool HoldsRules =>
        module.IsStylesheet || module.IsPage || module.Content == Content.StyleValues.AsText || module.Content == Content.StyleValues.AsUrl;

    /// <summary>What is wrong with its file and its requests.</summary>
    public IEnumerable<Diagnostic> Problems =>
        [
            .. module.Failure is { } failure ? [failure] : (Diagnostic[])[],
            .. module.Faults,
            .. module.File?.Diagnostics ?? [],
            .. module.Conversion?.Effects.Diagnostics ?? [],
            // A build never reads what nobody uses of such a package. Where it is used, the check says so.
            .. module.Traits is { IsInPurePackage: true, IsInNodeModules: true }
                ? []
                : module.Edges.Select(edge => edge.Problem).OfType<Diagnostic>(),
        ];
}
