using Weft.Diagnostics;
using Weft.Targets;

namespace Weft.Css;

/// <summary>Takes rules out of style rules, keeping their order and their specificity: https://drafts.csswg.org/css-nesting/</summary>
internal sealed class LowerNesting(CssFile file, Target target)
{
    /// <summary>In tokens. Each level can multiply the selectors of the one around it.</summary>
    private const int LongestList = 100_000;

    private readonly TokenList _tokens = file.Tokens;
    private readonly bool _hasIs = !target.Lacks(Feature.CssIs);
    private bool _isTooLong;

    public void Run()
    {
        file.IsChanged = true;
        file.Rules = Flatten(file.Rules, parent: null);
    }

    private List<CssNode> Flatten(List<CssNode> nodes, CssNode? parent)
    {
        List<CssNode> flat = [];
        CssNode? declarations = null;
        foreach (CssNode node in nodes)
        {
            if (parent is not null && node.Children is null && node.Kind != CssKind.Layer)
            {
                if (declarations is null)
                    flat.Add(declarations = parent.With(_tokens.Duplicate(parent.Value), []));
                declarations.Children!.Add(node);
                continue;
            }
            declarations = null;
            if (node.Kind == CssKind.Style && (parent is not null || node.HasNestedRules))
                flat.AddRange(Flatten(node.Children!, parent is null ? node : node.With(Resolve(node, node.Value, parent.Value))));
            else if (node.Kind == CssKind.Scope)
                flat.Add(node.With(parent is null ? node.Value : ResolveRoot(node, parent), Flatten(node.Children!, parent: null)));
            else if (node.IsGroup)
                flat.Add(node.With(node.Value, Flatten(node.Children!, parent)));
            // In a style rule, a browser ignores @font-face, @keyframes and their like.
            else if (parent is null || node.Kind == CssKind.Layer)
                flat.Add(node);
        }
        return flat;
    }

    private TokenRange ResolveRoot(CssNode scope, CssNode parent)
    {
        int first = scope.Value.Start;
        if (scope.Value.IsEmpty || _tokens.KindOf(first) != TokenKind.OpenParen)
            return scope.Value;
        string root = _tokens.Spell(Resolve(scope, _tokens.Inside(first), parent.Value));
        return _tokens.Rewrite(scope.Value, i => i == first ? ($"({root})", _tokens.After(i)) : null);
    }

    private TokenRange Resolve(CssNode rule, TokenRange selectors, TokenRange parentList)
    {
        List<TokenRange> parents = _tokens.SplitAtCommas(parentList);
        // With :is(), the list stays one selector, whose specificity is its highest, as that of & is.
        if (parents.Count > 1 && _hasIs && !parents.Exists(HasPseudoElement))
            parents = [_tokens.Add($":is({_tokens.Spell(parentList)})")];
        List<TokenRange> resolved = [];
        long length = 0;
        foreach (TokenRange selector in _tokens.SplitAtCommas(selectors))
        {
            bool isRelative = !selector.IsEmpty && (CountParents(selector) == 0 || DropSpaces.IsCombinator(_tokens, selector.Start));
            TokenRange whole = isRelative ? _tokens.Add($"& {_tokens.Spell(selector)}") : selector;
            int count = CountParents(whole);
            double choices = Math.Pow(parents.Count, count);
            length += (long)Math.Min(LongestList + 1, choices * (whole.Count + (count * parents.Max(parent => (double)parent.Count))));
            if (length > LongestList)
                return Refuse(rule, selectors);
            for (int choice = 0; choice < choices; choice++)
                resolved.Add(Substitute(whole, parents, choice, parentList));
        }
        return _tokens.Add(string.Join(", ", resolved.Select(_tokens.Spell)));
    }

    private TokenRange Refuse(CssNode rule, TokenRange selectors)
    {
        if (!_isTooLong)
            file.Diagnostics.Add(
                Catalogue.LimitExceeded.At(file.Source.Locate(rule.Position), "With no nesting, this selector would be too long")
            );
        _isTooLong = true;
        return selectors;
    }

    private bool HasPseudoElement(TokenRange selector) =>
        Enumerable
            .Range(selector.Start, Math.Max(selector.Count - 1, 0))
            .Any(i => _tokens.KindOf(i) == TokenKind.Colon && IsElement(i + 1));

    private bool IsElement(int name) =>
        _tokens.KindOf(name) == TokenKind.Colon
        || _tokens.Is(name, TokenKind.Ident, "before"u8)
        || _tokens.Is(name, TokenKind.Ident, "after"u8);

    private int CountParents(TokenRange selector) => Enumerable.Range(selector.Start, selector.Count).Count(i => _tokens.IsDelim(i, '&'));

    /// <summary>The digits of <paramref name="choice"/> say which of the parents each <c>&amp;</c> stands for.</summary>
    private TokenRange Substitute(TokenRange selector, List<TokenRange> parents, int choice, TokenRange parentList) =>
        _tokens.Rewrite(selector, i =>
        {
            if (!_tokens.IsDelim(i, '&'))
                return null;
            TokenRange parent = parents[choice % parents.Count];
            choice /= parents.Count;
            // :not(&) is to leave out all of the parents, and not each in turn.
            if (i > selector.Start && _tokens.Is(i - 1, TokenKind.Function, "not"u8) && _tokens.KindOf(i + 1) == TokenKind.CloseParen)
                return (_tokens.Spell(parentList), i + 1);
            return (FitsAt(i, selector, parent) ? _tokens.Spell(parent) : $":is({_tokens.Spell(parent)})", i + 1);
        });

    /// <summary>In <c>.c &amp;</c>, the parent <c>.a .b</c> does not: <c>.c</c> may lie between the two. In <c>.c&amp;</c>, <c>div</c> does not.</summary>
    private bool FitsAt(int place, TokenRange selector, TokenRange parent)
    {
        if (place == selector.Start || parent.IsEmpty)
            return true;
        bool startsCompound = _tokens[place].FollowsSpace || _tokens[place - 1].Opens || DropSpaces.IsCombinator(_tokens, place - 1);
        if (!startsCompound && (_tokens.KindOf(parent.Start) == TokenKind.Ident || _tokens.IsDelim(parent.Start, '*')))
            return false;
        for (int i = _tokens.After(parent.Start); i < parent.End && _hasIs; i = _tokens.After(i))
        {
            if (_tokens[i].FollowsSpace || DropSpaces.IsCombinator(_tokens, i))
                return false;
        }
        return true;
    }
}
