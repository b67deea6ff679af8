namespace Weft.Syntax;

/// <summary>
/// The outermost functions of a file that is being compiled, whose bodies are made of a pool's nodes. No pass may put such a node, or a
/// list of them, anywhere but in one of these bodies, unless it calls <see cref="Keep"/>.
/// </summary>
internal sealed class LentBodies
{
    private const int ShortestFile = 1 << 11;

    private readonly ScratchList<FunctionExpr> _functions = ScratchList<FunctionExpr>.Rent();

    public NodePool Nodes { get; } = NodePool.Rent();

    /// <summary>A short file has too little to gain. A very long one is shared between threads, and would leave the pool large.</summary>
    public static bool Suit(int sourceLength) => sourceLength is >= ShortestFile and < FunctionBatches.SmallestShared;

    /// <summary>Where a pass can get nodes for the body of a function, given where it gets them around it.</summary>
    public NodePool NodesInside(FunctionExpr function, NodePool around) => function.Is(FunctionFlags.LentBody) ? Nodes : around;

    public void Add(FunctionExpr function)
    {
        function.Traits |= FunctionFlags.LentBody;
        _functions.Add(function);
    }

    /// <summary>Packs the bodies if it can, and frees their nodes for the next file.</summary>
    public static void Pack(SyntaxTree tree, NameTable names) =>
        tree.Lent?.End(tree, isPacked: BodyPacker.TryPack(tree.Lent._functions.PopFrom(0), names));

    /// <summary>Leaves the bodies as trees, whose nodes are then the file's own.</summary>
    public static void Keep(SyntaxTree tree) => tree.Lent?.End(tree, isPacked: false);

    private void End(SyntaxTree tree, bool isPacked)
    {
        tree.Lent = null;
        Nodes.Return(givesAway: !isPacked);
        _functions.Return();
    }
}
