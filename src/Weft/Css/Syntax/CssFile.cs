using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Css;

/// <summary>A stylesheet while it is compiled. Its tokens are the thread's, so it does not outlast that.</summary>
internal sealed class CssFile(SourceText source, TokenList tokens)
{
    /// <summary>A file that is no CSS at all would have one for each line.</summary>
    private const int MostWarnings = 20;

    public SourceText Source => source;

    public TokenList Tokens => tokens;

    public List<CssNode> Rules { get; set; } = [];

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>Whether the source's own text no longer stands for the rules.</summary>
    public bool IsChanged { get; set; }

    public bool HasLayers { get; set; }

    public bool HasNestedRules { get; set; }

    /// <summary>The comment that names its source map.</summary>
    public (int Start, int End)? MapComment { get; set; }

    public void Warn(int token, string message, string? fix = null) => Warn(RangeOf(token), message, fix);

    public void Warn((int Start, int End) range, string message, string? fix = null)
    {
        if (Diagnostics.Count < MostWarnings)
            Diagnostics.Add(Catalogue.InvalidCss.AsWarning.At(source.Locate(range.Start, range.End), message, fix));
    }

    public void Fail(int token, string message, string? fix = null) =>
        Diagnostics.Add(Catalogue.InvalidCss.At(source.Locate(RangeOf(token).Start, RangeOf(token).End), message, fix));

    /// <summary>Where a token stood in the source.</summary>
    public (int Start, int End) RangeOf(int token) => (tokens[token].Position, tokens[token].Position + tokens.TextOf(token).Length);

    /// <summary>Visits each node, and then its children.</summary>
    public void ForEachNode(Action<CssNode> visit) => ForEachNode(Rules, visit);

    public static void ForEachNode(List<CssNode> nodes, Action<CssNode> visit)
    {
        foreach (CssNode node in nodes)
        {
            visit(node);
            if (node.Children is not null)
                ForEachNode(node.Children, visit);
        }
    }
}
