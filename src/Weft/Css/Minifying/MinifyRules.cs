using System.Numerics;
using Weft.Targets;

namespace Weft.Css;

/// <summary>Shortens each rule, drops those that change nothing, and joins neighbours. No rule ever moves past another.</summary>
internal sealed class MinifyRules : IEqualityComparer<CssNode>
{
    /// <summary>Chromium ignores what comes after 8192 simple selectors in a list.</summary>
    private const int LongestJoinedList = 4000;

    private const int LongestSearchedList = 24;

    private readonly CssFile _file;
    private readonly TokenList _tokens;
    private readonly MinifyValues _values;
    private readonly Selectors _selectors;
    private readonly MergeSides _sides;

    public MinifyRules(CssFile file, Target target, bool hasNamespaces)
    {
        (_file, _tokens) = (file, file.Tokens);
        _values = new MinifyValues(_tokens, target);
        _selectors = new Selectors(_tokens, target, hasNamespaces);
        _sides = new MergeSides(_tokens, target);
    }

    public void Run()
    {
        _file.IsChanged = true;
        _file.ForEachNode(Shorten);
        Tidy(_file.Rules);
    }

    public bool Equals(CssNode? x, CssNode? y) =>
        x!.Hash == y!.Hash && x.IsImportant == y.IsImportant && HaveSameHead(x, y) && HaveSameChildren(x, y);

    public int GetHashCode(CssNode obj) => obj.Hash;

    private void Shorten(CssNode node)
    {
        if (node.Kind == CssKind.Declaration)
            _values.InDeclaration(node);
        else if (node.Kind == CssKind.Style)
            node.Value = _selectors.Shorten(node.Value);
        else if (node.Kind == CssKind.Keyframe)
            _selectors.ShortenKeyframe(node.Value);
        else if (node.Kind is CssKind.Media or CssKind.Container)
            _values.InCondition(node);
    }

    private void Tidy(List<CssNode> nodes)
    {
        JoinSameHeads(nodes);
        bool hasRules = false;
        foreach (CssNode node in nodes)
        {
            if (node.Children is null)
                continue;
            hasRules = true;
            Tidy(node.Children);
        }
        if (hasRules)
            nodes.RemoveAll(IsEmpty);
        if (nodes.Count > 1)
            _sides.Run(nodes);
        foreach (CssNode node in nodes)
            node.Hash = HashOf(node);
        DropEarlierCopies(nodes);
        if (hasRules)
            JoinSameBodies(nodes);
    }

    /// <summary>An empty layer still takes its place in the order, and empty keyframes still make an animation run.</summary>
    private static bool IsEmpty(CssNode node) =>
        node is { Children.Count: 0, Kind: not (CssKind.Layer or CssKind.Keyframes or CssKind.Descriptors or CssKind.Keyframe) };

    /// <summary><c>a { b } a { c }</c> is <c>a { b; c }</c>, and likewise for <c>@media</c> and its kin.</summary>
    private void JoinSameHeads(List<CssNode> nodes)
    {
        int kept = 0;
        bool isOpen = false;
        for (int i = 0; i < nodes.Count; i++)
        {
            CssNode node = nodes[i];
            bool joins = isOpen && node.Children is not null && HaveSameHead(nodes[kept - 1], node);
            // Early browsers with nesting move a declaration ahead of the rules before it.
            isOpen = node.Kind == CssKind.Style ? !node.HasNestedRules : IsJoinableGroup(node);
            if (joins)
                nodes[kept - 1].Children!.AddRange(node.Children!);
            else
                nodes[kept++] = node;
        }
        nodes.RemoveRange(kept, nodes.Count - kept);
    }

    private static bool IsJoinableGroup(CssNode node) => node is { IsGroup: true, Value.IsEmpty: false, Kind: not CssKind.Scope };

    /// <summary><c>a { c } b { c }</c> is <c>a, b { c }</c>. With rules inside it is not: <c>&amp;</c> takes the list's highest specificity.</summary>
    private void JoinSameBodies(List<CssNode> nodes)
    {
        int kept = 0;
        for (int i = 0, end; i < nodes.Count; i = end)
        {
            CssNode first = nodes[i];
            int length = first.Value.Count;
            for (end = i + 1; end < nodes.Count && length < LongestJoinedList && MayShareBody(first, nodes[end], end == i + 1); end++)
                length += nodes[end].Value.Count + 1;
            if (end > i + 1)
            {
                first.Value = JoinSelectors(nodes[i..end]);
                first.Hash = HashOf(first);
            }
            nodes[kept++] = first;
        }
        nodes.RemoveRange(kept, nodes.Count - kept);
    }

    private bool MayShareBody(CssNode first, CssNode next, bool isFirstPair) =>
        first.Kind is CssKind.Style or CssKind.Keyframe
        && next.Kind == first.Kind
        && HaveSameChildren(first, next)
        && next.Value.Count < LongestJoinedList
        && (!isFirstPair || (!first.HasNestedRules && _selectors.AreSurelyValid(first)))
        && _selectors.AreSurelyValid(next);

    private TokenRange JoinSelectors(List<CssNode> rules)
    {
        var comma = default(CssToken);
        _tokens.Respell(ref comma, TokenKind.Comma, ","u8);
        int start = _tokens.Count;
        foreach (CssNode rule in rules)
        {
            if (_tokens.Count > start)
                _tokens.Add(comma);
            _tokens[rule.Value.Start].Marks |= TokenMarks.Tight;
            _tokens.Duplicate(rule.Value);
        }
        return new TokenRange(start, _tokens.Count);
    }

    /// <summary>Of two equal rules or declarations in one list, the later one wins wherever the earlier one would.</summary>
    private void DropEarlierCopies(List<CssNode> nodes)
    {
        HashSet<CssNode>? seen = nodes.Count > LongestSearchedList ? new(nodes.Count, this) : null;
        int first = nodes.Count;
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            CssNode node = nodes[i];
            if (node.Hash == 0 || (seen?.Add(node) ?? !HasCopy(nodes, first, node)))
                nodes[--first] = node;
        }
        nodes.RemoveRange(0, first);
    }

    private bool HasCopy(List<CssNode> nodes, int start, CssNode node)
    {
        for (int i = start; i < nodes.Count; i++)
        {
            if (nodes[i].Hash == node.Hash && Equals(nodes[i], node))
                return true;
        }
        return false;
    }

    private bool HaveSameHead(CssNode a, CssNode b) =>
        a.Kind == b.Kind && (a.Name == CssNode.NoName || _tokens.AreEqual(a.Name, b.Name)) && _tokens.AreEqual(a.Value, b.Value);

    private bool HaveSameChildren(CssNode a, CssNode b)
    {
        if (a.Children?.Count != b.Children?.Count)
            return false;
        for (int i = 0; i < a.Children?.Count; i++)
        {
            if (a.Children[i].Hash == 0 || !Equals(a.Children[i], b.Children![i]))
                return false;
        }
        return true;
    }

    /// <summary>Zero for what counts where it first appears, as a layer does, or may.</summary>
    private int HashOf(CssNode node)
    {
        if (node.Kind is CssKind.Layer or CssKind.Namespace or CssKind.UnknownRule or CssKind.Opaque or CssKind.Comment)
            return 0;
        uint hash = node.Name == CssNode.NoName ? 0 : Mix(0, node.Name);
        for (int i = node.Value.Start; i < node.Value.End; i++)
            hash = Mix(hash, i);
        for (int i = 0; i < node.Children?.Count; i++)
        {
            if (node.Children[i].Hash == 0)
                return 0;
            hash = BitOperations.Crc32C(hash, (uint)node.Children[i].Hash);
        }
        return (int)hash | 1;
    }

    private uint Mix(uint hash, int token)
    {
        if (_tokens.KindOf(token) == TokenKind.Hole)
            return BitOperations.Crc32C(hash, (uint)_tokens[token].Link);
        ReadOnlySpan<byte> text = _tokens.TextOf(token);
        for (; text.Length >= sizeof(uint); text = text[sizeof(uint)..])
            hash = BitOperations.Crc32C(hash, BitConverter.ToUInt32(text));
        foreach (byte c in text)
            hash = BitOperations.Crc32C(hash, c);
        return hash;
    }
}
