namespace Weft.Graph;

/// <summary>The strongly connected components of a graph of numbered nodes, by Tarjan's algorithm.</summary>
internal sealed class Components
{
    private readonly Func<int, IEnumerable<int>> _successors;
    private readonly int[] _low;
    private readonly List<int> _stack = [];
    private int _finished;

    /// <summary>Visits the roots in order, and then, if it <paramref name="coversAll"/>, whatever they do not reach.</summary>
    public Components(int count, IEnumerable<int> roots, Func<int, IEnumerable<int>> successors, bool coversAll = true)
    {
        (_successors, _low, Of, PostOrder, IsCyclic) = (successors, new int[count], new int[count], new int[count], new bool[count]);
        foreach (int node in roots)
            Visit(node);
        for (int node = 0; node < count && coversAll; node++)
            Visit(node);
    }

    /// <summary>Each component's nodes. A component comes after all that it reaches.</summary>
    public List<int[]> Members { get; } = [];

    /// <summary>Each node's index in <see cref="Members"/>.</summary>
    public int[] Of { get; }

    /// <summary>Each node's turn in a depth-first walk that takes a node after its successors.</summary>
    public int[] PostOrder { get; }

    public bool[] IsCyclic { get; }

    private void Visit(int node)
    {
        if (_low[node] != 0)
            return;
        _stack.Add(node);
        int place = _low[node] = _stack.Count;
        IEnumerable<int> successors = _successors(node);
        foreach (int next in successors as int[] ?? [.. successors])
        {
            Visit(next);
            _low[node] = Math.Min(_low[node], _low[next]);
            IsCyclic[node] |= next == node;
        }
        PostOrder[node] = _finished++;
        if (_low[node] != place)
            return;
        int[] members = [.. System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_stack)[(place - 1)..]];
        _stack.RemoveRange(place - 1, members.Length);
        foreach (int member in members)
            (Of[member], _low[member], IsCyclic[member]) = (Members.Count, int.MaxValue, IsCyclic[member] || members.Length > 1);
        Members.Add(members);
    }
}
