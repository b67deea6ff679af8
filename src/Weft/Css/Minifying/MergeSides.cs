using System.Text;
using Weft.Targets;

namespace Weft.Css;

/// <summary>Makes one shorthand of the declarations that set all four sides of a box.</summary>
internal sealed class MergeSides(TokenList tokens, Target target)
{
    /// <summary>Each has its shorthand, and then its sides in the shorthand's order.</summary>
    private static readonly string[][] Families =
    [
        ["margin", "margin-top", "margin-right", "margin-bottom", "margin-left"],
        ["padding", "padding-top", "padding-right", "padding-bottom", "padding-left"],
        ["border-radius", "border-top-left-radius", "border-top-right-radius", "border-bottom-right-radius", "border-bottom-left-radius"],
        ["inset", "top", "right", "bottom", "left"],
    ];

    private static readonly WordTable<(string[]? Family, int Place)> Members = new([
        .. Families.SelectMany(family => family.Select((name, place) => (name, ((string[]?)family, place)))),
    ]);

    private readonly List<int> _run = [];

    /// <summary>For each side, the token that the declarations of the run leave it with, or -1.</summary>
    private readonly int[] _sides = new int[4];

    public void Run(List<CssNode> block)
    {
        Span<int> counts = stackalloc int[Families.Length];
        foreach (CssNode node in block)
        {
            if (node.Kind == CssKind.Declaration && Members[tokens.TextOf(node.Name)].Family is { } family)
                counts[Array.IndexOf(Families, family)]++;
        }
        for (int i = 0; i < Families.Length; i++)
        {
            if (counts[i] > 1 && !(Families[i][0] == "inset" && target.Lacks(Feature.CssInset)))
                Merge(block, Families[i]);
        }
    }

    private void Merge(List<CssNode> block, string[] family)
    {
        HashSet<CssNode> merged = [];
        byte[] stem = Encoding.ASCII.GetBytes(family[0].Split('-')[^1]);
        Finish(block, family, merged);
        for (int i = 0; i < block.Count; i++)
        {
            CssNode node = block[i];
            (string[]? own, int place) = node.Kind == CssKind.Declaration ? Members[tokens.TextOf(node.Name)] : default;
            if (own != family && !MayOverlap(node, stem))
                continue;
            bool joins = own == family && IsPlain(node.Value, place, family[0]);
            if (!joins || (_run.Count > 0 && block[_run[0]].IsImportant != node.IsImportant))
                Finish(block, family, merged);
            if (!joins)
                continue;
            _run.Add(i);
            for (int side = 0; side < 4; side++)
            {
                if (place == 0 || place == side + 1)
                    _sides[side] = node.Value.Start + SourceOf(side, node.Value.Count);
            }
        }
        Finish(block, family, merged);
        block.RemoveAll(merged.Contains);
    }

    /// <summary>Which of a shorthand's values a side takes.</summary>
    public static int SourceOf(int side, int count) =>
        side < count ? side
        : side == 3 && count > 1 ? 1
        : 0;

    /// <summary>Such as <c>margin-inline</c>, which cannot be moved past.</summary>
    private bool MayOverlap(CssNode node, ReadOnlySpan<byte> stem)
    {
        if (node.Kind != CssKind.Declaration)
            return node.Kind != CssKind.Comment;
        ReadOnlySpan<byte> name = tokens.TextOf(node.Name);
        bool isHardToRead = tokens[node.Name].IsEscaped || name.ContainsAnyInRange((byte)'A', (byte)'Z');
        return !CssWords.IsCustom(name) && (isHardToRead || name.SequenceEqual("all"u8) || name.IndexOf(stem) >= 0);
    }

    /// <summary>Whether every browser takes it, so that it cannot bring down the other sides.</summary>
    private bool IsPlain(TokenRange value, int place, string shorthand)
    {
        bool isOffset = shorthand is "margin" or "inset";
        for (int i = value.Start; i < value.End; i++)
        {
            bool isValid = tokens.KindOf(i) switch
            {
                TokenKind.Number => tokens.NumberOf(i) == 0,
                TokenKind.Percentage => true,
                TokenKind.Dimension => MinifyValues.IsLengthUnit(tokens.UnitOf(i)),
                _ => isOffset && tokens.Is(i, TokenKind.Ident, "auto"u8),
            };
            if (!isValid || (!isOffset && tokens.TextOf(i)[0] == '-'))
                return false;
        }
        return value.Count == 1 || (place == 0 && value.Count is >= 2 and <= 4);
    }

    private void Finish(List<CssNode> block, string[] family, HashSet<CssNode> merged)
    {
        if (_run.Count > 1 && !_sides.Contains(-1))
        {
            CssNode last = block[_run[^1]];
            tokens.Respell(last.Name, TokenKind.Ident, family[0]);
            int start = tokens.Count;
            foreach (int side in _sides)
                tokens.Add(tokens[side] with { Marks = TokenMarks.SpaceBefore });
            last.Value = Shorthands.DropRepeatedSides(tokens, new TokenRange(start, tokens.Count));
            merged.UnionWith(_run.SkipLast(1).Select(index => block[index]));
        }
        _run.Clear();
        _sides.AsSpan().Fill(-1);
    }
}
