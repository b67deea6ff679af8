using System.Text;

namespace Weft.Css;

/// <summary>
/// The rules that only count at the top of a stylesheet: https://drafts.csswg.org/css-cascade-5/#at-import. One that a browser would
/// ignore is dropped, since joining could put it where it counts.
/// </summary>
internal sealed class StyleHead(CssFile file, List<StyleRequest> requests)
{
    private readonly TokenList _tokens = file.Tokens;
    private readonly List<(CssNode Node, int Request)> _rules = [];

    /// <summary>Where the rest of the source starts.</summary>
    public int End { get; private set; }

    public bool HasNamespaces { get; private set; }

    /// <summary>Takes the imports, and the comments and layers before them, out of the file's rules.</summary>
    public void Separate()
    {
        List<CssNode> rules = file.Rules;
        int count = 0;
        bool hasImports = false;
        for (int i = 0; i < rules.Count && MayPrecedeImport(rules[i], hasImports); i++)
        {
            hasImports |= rules[i].Kind == CssKind.Import && IsUrl(rules[i].Value);
            count = rules[i].Kind is CssKind.Import or CssKind.Charset ? i + 1 : count;
        }
        List<CssNode> rest = [];
        foreach (CssNode rule in rules.Take(count))
            Take(rule, rest);
        End =
            count == 0 ? 0
            : count < rules.Count ? rules[count].Position
            : file.Source.Length;
        file.IsChanged |= rest.Count > 0;
        rules.RemoveRange(0, count);
        DropMisplaced(rules, isTop: true);
        rules.InsertRange(0, rest);
    }

    public List<StylePart> Print(CssPrinter printer, bool dropsSpace)
    {
        List<StylePart> parts = [];
        foreach ((CssNode rule, int request) in _rules)
        {
            if (dropsSpace)
                DropSpaces.In(_tokens, rule);
            parts.Add(rule.Kind == CssKind.Import ? ReadConditions(rule, request) : Describe(printer.Print([rule]), [rule]));
        }
        return parts;
    }

    public PrintedCss Describe(PrintedCss printed, List<CssNode> rules) =>
        printed with
        {
            IsPreamble = !HasNamespaces && rules.TrueForAll(rule => rule is { Kind: CssKind.Comment or CssKind.Layer, Children: null }),
            IsInert = rules.TrueForAll(rule => rule.Kind == CssKind.Comment),
        };

    /// <summary>What a browser does not know, it skips, so that does not end the imports.</summary>
    private static bool MayPrecedeImport(CssNode rule, bool hasImports) =>
        rule.Kind is CssKind.Comment or CssKind.Charset or CssKind.Import or CssKind.UnknownRule
        || (rule is { Kind: CssKind.Layer, Children: null } && !hasImports);

    private bool IsUrl(TokenRange prelude) => !prelude.IsEmpty && _tokens.KindOf(prelude.Start) is TokenKind.String or TokenKind.Url;

    private void Take(CssNode rule, List<CssNode> rest)
    {
        if (rule.Kind is CssKind.Comment or CssKind.Layer)
        {
            _rules.Add((rule, -1));
        }
        else if (rule.Kind == CssKind.UnknownRule)
        {
            rest.Add(rule);
        }
        else if (rule.Kind == CssKind.Import && IsUrl(rule.Value))
        {
            (int start, int end) = file.RangeOf(rule.Value.Start);
            _rules.Add((rule, requests.Count));
            requests.Add(new StyleRequest(FindUrls.Clean(_tokens.ValueOf(rule.Value.Start)), start, end, StyleRequestKind.Import));
        }
        else if (rule.Kind == CssKind.Import)
        {
            file.Warn(rule.Name, "This @import does not start with a URL, so it is ignored");
        }
    }

    private void DropMisplaced(List<CssNode> rules, bool isTop)
    {
        bool takesNamespaces = isTop;
        int kept = 0;
        for (int i = 0; i < rules.Count; i++)
        {
            CssNode rule = rules[i];
            if (rule.Kind is CssKind.Charset or CssKind.Import || (rule.Kind == CssKind.Namespace && !takesNamespaces))
            {
                string name = Encoding.UTF8.GetString(_tokens.TextOf(rule.Name));
                if (rule.Kind != CssKind.Charset)
                    file.Warn(rule.Name, $"This {name} comes after other rules, so it is ignored", "Move it to the top of the file.");
                file.IsChanged = true;
                continue;
            }
            HasNamespaces |= rule.Kind == CssKind.Namespace;
            takesNamespaces &= rule.Kind == CssKind.Namespace || MayPrecedeImport(rule, hasImports: HasNamespaces || requests.Count > 0);
            if (rule.IsGroup || (file.HasNestedRules && rule.Kind == CssKind.Style))
                DropMisplaced(rule.Children!, isTop: false);
            rules[kept++] = rule;
        }
        rules.RemoveRange(kept, rules.Count - kept);
    }

    /// <summary>Whatever is not a layer or a <c>supports()</c> in its place is a media query, valid or not, as it is to a browser.</summary>
    private StyleImport ReadConditions(CssNode rule, int request)
    {
        int at = rule.Value.Start + 1;
        var conditions = rule.Value with { Start = at };
        List<string> wrappers = [];
        bool isAnonymous = _tokens.Is(at, TokenKind.Ident, "layer"u8),
            hasLayer = isAnonymous || (_tokens.Is(at, TokenKind.Function, "layer"u8) && IsLayerName(_tokens.Inside(at)));
        if (hasLayer)
        {
            wrappers.Add(isAnonymous ? "@layer" : $"@layer {_tokens.Spell(_tokens.Inside(at))}");
            at = _tokens.After(at);
        }
        if (_tokens.Is(at, TokenKind.Function, "supports"u8))
        {
            wrappers.Insert(0, $"@supports ({_tokens.Spell(_tokens.Inside(at))})");
            at = _tokens.After(at);
        }
        if (at < conditions.End)
            wrappers.Insert(0, $"@media {_tokens.Spell(conditions with { Start = at })}");
        return new StyleImport(request, _tokens.Spell(conditions), [.. wrappers]) { HasLayer = hasLayer, IsAnonymousLayer = isAnonymous };
    }

    private bool IsLayerName(TokenRange name)
    {
        for (int i = name.Start; i < name.End; i++)
        {
            bool fits = (i - name.Start) % 2 == 0 ? _tokens.KindOf(i) == TokenKind.Ident : _tokens.IsDelim(i, '.');
            if (!fits || (i > name.Start && _tokens[i].FollowsSpace))
                return false;
        }
        return name.Count % 2 == 1;
    }
}
