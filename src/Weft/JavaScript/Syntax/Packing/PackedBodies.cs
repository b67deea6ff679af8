namespace Weft.Syntax;

/// <summary>
/// The bodies of a file's outermost functions, in about a seventh of the room of their trees. It holds 16-bit words, in which each node
/// is a head and then its children:
/// <code>
/// kind: 6 bits, has flags: 1, detail: 6, position + 1: 19    [number]    [flags]    [detail, if it is large]
/// </code>
/// The detail is an operator, a length or the like. An identifier or a member has a number in its place.
/// Symbols, scopes and the rarer leaves stay as they are, in a table.
/// </summary>
internal sealed class PackedBodies(byte[] bytes, Cell<object?>[] table, NameTable names)
{
    public const int KindMask = 63,
        HasFlags = 1 << 6,
        DetailShift = 7,
        LargeDetail = 63,
        PositionShift = 13,
        PositionBits = 19,
        NumberBits = 22;

    /// <summary>A number from here on takes two words.</summary>
    public const int LargeNumber = 1 << 15;

    /// <summary>In place of a kind: no node, or one that is in the table.</summary>
    public const NodeKind Absent = (NodeKind)63,
        InTable = (NodeKind)62;

    /// <summary>Gives the body that starts at an offset. With <see cref="NodePool.None"/> it is the function's own again, to keep.</summary>
    public Stmt[] Unpack(int start, NodePool nodes) => new BodyUnpacker(bytes, start, table, names, nodes).ReadStatements();
}
