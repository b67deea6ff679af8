using Weft.Targets;

namespace Weft.Css;

/// <summary>Writes newer colours and shorthands in older ways. A colour that sRGB cannot hold stays too, for the browsers that have it.</summary>
internal sealed class LowerValues(CssFile file, Target target)
{
    private readonly TokenList _tokens = file.Tokens;

    /// <summary>The first colour of the value at hand whose replacement is not the same.</summary>
    private int _inexact;

    public void Run() => Lower(file.Rules, isInStyleRule: false);

    private void Lower(List<CssNode> nodes, bool isInStyleRule)
    {
        List<CssNode> lowered = new(nodes.Count);
        List<(CssNode Original, string Test)> variables = [];
        foreach (CssNode node in nodes)
        {
            if (node.Children is not null)
                Lower(node.Children, node.Kind == CssKind.Style || (isInStyleRule && node.IsGroup));
            if (node.Kind != CssKind.Declaration)
                lowered.Add(node);
            else if (!ExpandInset(node, lowered))
                LowerColors(node, lowered, isInStyleRule ? variables : null);
        }
        // What comes later in the block may override a variable, and then its original must not come back.
        variables.RemoveAll(each =>
            nodes.FindLast(node => node.Kind == CssKind.Declaration && _tokens.AreEqual(node.Name, each.Original.Name)) != each.Original
        );
        foreach (var group in variables.GroupBy(each => each.Test, each => each.Original))
            lowered.Add(OnlyWith(group.Key, [.. group]));
        nodes.Clear();
        nodes.AddRange(lowered);
    }

    private void LowerColors(CssNode declaration, List<CssNode> into, List<(CssNode, string)>? variables)
    {
        _inexact = -1;
        bool isVariable = CssWords.IsCustom(_tokens.TextOf(declaration.Name));
        bool mayHaveDigits = isVariable || !_tokens.Is(declaration.Name, TokenKind.Ident, "filter"u8);
        TokenRange value = _tokens.Rewrite(declaration.Value, i => mayHaveDigits || _tokens[i].Opens ? LowerColor(i) : null);
        if (value == declaration.Value)
        {
            into.Add(declaration);
            return;
        }
        file.IsChanged = true;
        bool isLate = isVariable || _tokens.HasSubstitution(value);
        // An author's own fallback is better than a computed one.
        bool hasFallback = into is [.., { Kind: CssKind.Declaration } last] && _tokens.AreEqual(last.Name, declaration.Name);
        if (_inexact < 0 || isLate || !hasFallback)
            into.Add(declaration.With(value));
        if (_inexact < 0)
            return;
        // A value with var() is only judged once it has won the cascade, so it needs a test to keep it from older browsers.
        if (!isLate)
            into.Add(declaration);
        else if (isVariable)
            variables?.Add((declaration, TestFor(_inexact)));
        else if (variables is not null)
            into.Add(OnlyWith(TestFor(_inexact), [declaration]));
    }

    private (string Css, int Next)? LowerColor(int index)
    {
        ColorFunction function = ReadColor.FunctionAt(_tokens, index);
        if (!IsLacking(index, function))
            return null;
        if (ReadColor.At(_tokens, index) is not { } color)
            return function <= ColorFunction.Hsl ? AddCommas(index) : null;
        // A gradient between newer colours is also interpolated in another space.
        if (_inexact < 0 && function >= ColorFunction.Lab && (!color.IsInGamut || IsAmongStops(index)))
            _inexact = index;
        return (color.ToLegacy(), _tokens.After(index));
    }

    private bool IsAmongStops(int color) => _tokens.KindOf(color - 1) is TokenKind.Comma or TokenKind.Function;

    private bool IsLacking(int index, ColorFunction function) =>
        function switch
        {
            ColorFunction.None => _tokens.KindOf(index) == TokenKind.Hash
                && _tokens.NameOf(index).Length is 4 or 8
                && target.Lacks(Feature.CssHexAlpha),
            ColorFunction.Rgb or ColorFunction.Hsl => _tokens.KindOf(_tokens.After(index + 1)) == TokenKind.Comma
                ? target.Lacks(Feature.CssSpacedColors) && (_tokens.Inside(index).Count == 7) != (_tokens.NameOf(index).Length == 4)
                : target.Lacks(Feature.CssSpacedColors) || (target.Lacks(Feature.CssMixedColorParameters) && MixesKinds(index, function)),
            ColorFunction.Hwb => target.Lacks(Feature.CssHwb),
            ColorFunction.Lab or ColorFunction.Lch => target.Lacks(Feature.CssLab),
            ColorFunction.Oklab or ColorFunction.Oklch => target.Lacks(Feature.CssOklab),
            ColorFunction.Color => target.Lacks(Feature.CssColorFunction),
            _ => target.Lacks(Feature.CssColorMix),
        };

    private bool MixesKinds(int function, ColorFunction kind)
    {
        TokenKind wanted = kind == ColorFunction.Hsl ? TokenKind.Percentage : _tokens.KindOf(function + 1);
        return _tokens.Inside(function).Count >= 3 && (_tokens.KindOf(function + 2) != wanted || _tokens.KindOf(function + 3) != wanted);
    }

    /// <summary>For <c>rgb(0 0 0 / var(--a))</c>, whose alpha is not known yet.</summary>
    private (string Css, int Next)? AddCommas(int function)
    {
        TokenRange inside = _tokens.Inside(function);
        if (_tokens.KindOf(function) != TokenKind.Function || inside.Count < 5 || !_tokens.IsDelim(inside.Start + 3, '/'))
            return null;
        IEnumerable<int> channels = Enumerable.Range(inside.Start, 3);
        if (!channels.All(i => _tokens[i].IsNumeric) || MixesKinds(function, ReadColor.FunctionAt(_tokens, function)))
            return null;
        string name = CssWords.InLowerCase(_tokens.NameOf(function))[..3],
            alpha = _tokens.Spell(inside with { Start = inside.Start + 4 });
        return ($"{name}a({string.Join(", ", channels.Select(_tokens.ValueOf))}, {alpha})", inside.End + 1);
    }

    private string TestFor(int color) =>
        ReadColor.FunctionAt(_tokens, color) switch
        {
            ColorFunction.Mix => "color-mix(in lab, red, red)",
            ColorFunction.Color => "color(display-p3 0 0 0)",
            ColorFunction.Lab or ColorFunction.Lch => "lab(0% 0 0)",
            _ => "oklab(0% 0 0)",
        };

    private CssNode OnlyWith(string color, List<CssNode> declarations)
    {
        file.HasNestedRules = true;
        TokenRange rule = _tokens.Add($"@supports (color: {color})");
        return new CssNode(CssKind.Supports, declarations[0].Position, rule.Start, rule with { Start = rule.Start + 1 })
        {
            Children = declarations,
        };
    }

    private bool ExpandInset(CssNode declaration, List<CssNode> into)
    {
        if (!target.Lacks(Feature.CssInset) || !_tokens.Is(declaration.Name, TokenKind.Ident, "inset"u8))
            return false;
        List<TokenRange> sides = [];
        for (int i = declaration.Value.Start; i < declaration.Value.End; i = _tokens.After(i))
            sides.Add(new TokenRange(i, _tokens.After(i)));
        if (sides.Count is 0 or > 4 || sides.Exists(side => _tokens.HasSubstitution(side with { End = side.Start + 1 })))
            return false;
        file.IsChanged = true;
        int names = _tokens.Add("top right bottom left").Start;
        for (int side = 0; side < 4; side++)
        {
            into.Add(declaration.With(_tokens.Duplicate(sides[MergeSides.SourceOf(side, sides.Count)])));
            into[^1].Name = names + side;
        }
        return true;
    }
}
