namespace Weft.Css;

/// <summary>A file's layers with no rules in them. Layers are ordered by where they first appear, so that much of each copy counts.</summary>
internal sealed class LayerOutline
{
    public LayerOutline(CssFile file) => Rules = file.HasLayers ? Outline(file.Rules) : [];

    public List<CssNode> Rules { get; }

    public bool HasAnonymous { get; private set; }

    private List<CssNode> Outline(List<CssNode> nodes)
    {
        List<CssNode> outline = [];
        foreach (CssNode node in nodes)
        {
            List<CssNode>? inner = node.Children is null ? null : Outline(node.Children);
            HasAnonymous |= node is { Kind: CssKind.Layer, Value.IsEmpty: true };
            if (node.Kind == CssKind.Layer || inner?.Count > 0)
                outline.Add(node.With(node.Value, inner));
        }
        return outline;
    }
}
