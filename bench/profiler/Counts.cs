using System.Globalization;

namespace Weft.Profiler;

/// <summary>A method as the runtime names it. Overloads differ in their signatures, and instantiations in their names.</summary>
internal readonly record struct MethodKey(string Name, string Signature, int CodeSize);

/// <summary>A jump from one block of a method to another, by their offsets in its IL.</summary>
internal readonly record struct Edge(int From, int To);

/// <summary>How often each edge was taken, summed over the files that the runtime writes under <c>DOTNET_WritePGOData</c>.</summary>
internal sealed class Counts
{
    /// <summary>The JIT's number for a record that counts an edge in 32 bits.</summary>
    public const int EdgeKind = 385;

    public Dictionary<MethodKey, OrderedDictionary<Edge, long>> Methods { get; } = [];

    public void Add(IEnumerable<string> lines)
    {
        using IEnumerator<string> reader = lines.GetEnumerator();
        string Next() => reader.MoveNext() ? reader.Current : throw new InvalidDataException("The counts end in the middle of a record.");

        OrderedDictionary<Edge, long> edges = [];
        while (reader.MoveNext())
        {
            switch (reader.Current.Split(' '))
            {
                case ["@@@", .., "ilSize", var size, "records", _]:
                    var method = new MethodKey(Next()["MethodName: ".Length..], Next()["Signature: ".Length..], Convert.ToInt32(size, 16));
                    edges = Methods.TryGetValue(method, out OrderedDictionary<Edge, long>? known) ? known : Methods[method] = [];
                    break;
                case ["Schema", _, var kind, "ILOffset", var from, "Count", "1", "Other", var to] when Number(kind) == EdgeKind:
                    var edge = new Edge((int)Number(from), (int)Number(to));
                    edges[edge] = edges.GetValueOrDefault(edge) + Number(Next());
                    break;
            }
        }
    }

    private static uint Number(string text) => uint.Parse(text, CultureInfo.InvariantCulture);
}
