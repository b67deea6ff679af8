using Weft.Diagnostics;
using Weft.Targets;

namespace Weft.Css;

/// <summary>Puts the vendors' spellings that a target needs before the standard one, unless the author has.</summary>
internal sealed class AddPrefixes(CssFile file, Target target)
{
    private readonly TokenList _tokens = file.Tokens;

    /// <summary>Rules with vendors' selectors inside each other multiply.</summary>
    private readonly long _mostTokens = (file.Tokens.Count * 16L) + 100_000;
    private bool _isTooLong;

    public void Run() => Visit(file.Rules);

    private void Visit(List<CssNode> nodes)
    {
        List<CssNode>? result = null;
        HashSet<string>? written = null;
        for (int i = 0; i < nodes.Count; i++)
        {
            CssNode node = nodes[i];
            if (node.Children is not null && node.Kind != CssKind.Descriptors)
                Visit(node.Children);
            if (IsTooLong(node))
                return;
            foreach (CssNode variant in VariantsOf(node))
            {
                if ((written ??= [.. nodes.Select(KeyOf)]).Contains(KeyOf(variant)) || IsSetByAuthor(variant, node, nodes))
                    continue;
                (result ??= nodes[..i]).Add(_tokens.Duplicate(variant));
            }
            result?.Add(node);
        }
        if (result is null)
            return;
        file.IsChanged = true;
        nodes.Clear();
        nodes.AddRange(result);
    }

    private bool IsTooLong(CssNode node)
    {
        if (!_isTooLong && _tokens.Count > _mostTokens)
        {
            _isTooLong = true;
            file.Diagnostics.Add(
                Catalogue.LimitExceeded.At(file.Source.Locate(node.Position), "With prefixes, this rule would be too long")
            );
        }
        return _isTooLong;
    }

    private string KeyOf(CssNode node) =>
        node.Kind switch
        {
            CssKind.Declaration => $"{_tokens.ValueOf(node.Name)}:{_tokens.Spell(node.Value)}",
            CssKind.Style => $"{_tokens.Spell(node.Value)}{{{string.Join(';', node.Children!.Select(KeyOf))}}}",
            _ => "",
        };

    /// <summary>A vendor's property that the author has given another value keeps that.</summary>
    private bool IsSetByAuthor(CssNode variant, CssNode original, List<CssNode> block) =>
        variant.Name != original.Name
        && block.Exists(node => node.Kind == CssKind.Declaration && _tokens.AreEqual(node.Name, variant.Name));

    private IEnumerable<CssNode> VariantsOf(CssNode node)
    {
        if (node.Kind == CssKind.Supports)
            WidenTests(node);
        return node.Kind switch
        {
            CssKind.Declaration when !CssWords.IsCustom(_tokens.TextOf(node.Name)) => VariantsOfDeclaration(node),
            CssKind.Style => VariantsOfRule(node),
            _ => [],
        };
    }

    private IEnumerable<string> SpellingsOf(string property, TokenRange value) =>
        property == "background-clip" && target.Lacks(Feature.CssBackgroundClipText) && _tokens.Is(value.Start, TokenKind.Ident, "text"u8)
            ? ["-webkit-background-clip"]
            : target.PropertySpellings(property);

    private IEnumerable<CssNode> VariantsOfDeclaration(CssNode declaration)
    {
        string property = CssWords.InLowerCase(_tokens.TextOf(declaration.Name));
        TokenRange value = declaration.Value;
        foreach (string spelling in SpellingsOf(property, value))
        {
            CssNode variant = declaration.With(value);
            variant.Name = _tokens.Add(spelling).Start;
            yield return variant;
        }
        bool isKeyword = value.Count == 1 && _tokens.KindOf(value.Start) == TokenKind.Ident;
        foreach (string spelling in isKeyword ? target.ValueSpellings(property, CssWords.InLowerCase(_tokens.TextOf(value.Start))) : [])
            yield return declaration.With(_tokens.Add(spelling));
        foreach (TokenRange spelled in Respell(value, i => _tokens.KindOf(i) == TokenKind.Function, target.FunctionSpellings))
            yield return declaration.With(spelled);
    }

    /// <summary>A browser drops a whole list for one selector that it does not know, so each spelling gets a rule of its own.</summary>
    private IEnumerable<CssNode> VariantsOfRule(CssNode rule) =>
        Respell(rule.Value, i => i > rule.Value.Start && _tokens.KindOf(i - 1) == TokenKind.Colon, target.SelectorSpellings)
            .Select(selectors => rule.With(selectors, rule.Children));

    /// <summary>Gives a copy of a range for each spelling of each name in it that has any.</summary>
    private List<TokenRange> Respell(TokenRange range, Func<int, bool> isCandidate, Func<string, IReadOnlyList<string>> spellingsOf)
    {
        List<TokenRange> variants = [];
        HashSet<string>? seen = null;
        string? NameAt(int i) =>
            _tokens.KindOf(i) is TokenKind.Ident or TokenKind.Function && isCandidate(i) ? CssWords.InLowerCase(_tokens.NameOf(i)) : null;
        for (int i = range.Start; i < range.End; i++)
        {
            if (NameAt(i) is not { } name || spellingsOf(name) is not { Count: > 0 } spellings || !(seen ??= []).Add(name))
                continue;
            foreach (string spelling in spellings)
                variants.Add(_tokens.Rewrite(range, at => NameAt(at) == name ? (spelling + (_tokens[at].Opens ? "(" : ""), at + 1) : null));
        }
        return variants;
    }

    /// <summary>A rule for the browsers that have <c>backdrop-filter</c> is also for those that have it by another name.</summary>
    private void WidenTests(CssNode rule)
    {
        string condition = _tokens.Spell(rule.Value);
        TokenRange widened = _tokens.Rewrite(rule.Value, i =>
        {
            if (_tokens.KindOf(i) != TokenKind.OpenParen || _tokens.Inside(i).Count < 3 || _tokens.KindOf(i + 2) != TokenKind.Colon)
                return null;
            string property = CssWords.InLowerCase(_tokens.TextOf(i + 1));
            TokenRange value = _tokens.Inside(i) with { Start = i + 3 };
            List<string> names = [.. SpellingsOf(property, value).Where(name => !condition.Contains(name, StringComparison.Ordinal))];
            IEnumerable<string> tests = names.Append(property).Select(name => $"({name}: {_tokens.Spell(value)})");
            return names.Count == 0 ? null : ($"({string.Join(" or ", tests)})", _tokens.After(i));
        });
        (file.IsChanged, rule.Value) = (file.IsChanged || widened != rule.Value, widened);
    }
}
