using System.Collections.Concurrent;
using System.Reflection;
using Weft.Profiler;

// Turns the counts that the runtime writes as text into a profile for the Native AOT compiler. The SDK has no tool for that.
if (args is not [var programFolder, var countsFolder, var output])
{
    Console.Error.WriteLine("Usage: Weft.Profiler PROGRAM_FOLDER COUNTS_FOLDER OUTPUT.mibc");
    return 2;
}

var counts = new Counts();
foreach (string file in Directory.GetFiles(countsFolder).Order(StringComparer.Ordinal))
    counts.Add(File.ReadLines(file));

var finder = new MethodFinder([
    Assembly.LoadFrom(Path.Join(programFolder, "Weft.dll")),
    .. new[] { typeof(object), typeof(Enumerable), typeof(Stack<>), typeof(ConcurrentBag<>) }.Select(type => type.Assembly),
]);
List<(MethodInfo, OrderedDictionary<Edge, long>)> found = [];
foreach (
    (MethodKey key, OrderedDictionary<Edge, long> edges) in counts.Methods.OrderBy(entry => entry.Key.ToString(), StringComparer.Ordinal)
)
{
    if (IsTheSameEverywhere(key) && edges.Values.Any(count => count > 0) && finder.Find(key) is { } method)
        found.Add((method, edges));
}
MibcWriter.Write(output, found);
Console.WriteLine($"{output} has the counts of {found.Count} methods.");
return 0;

// The rest of the framework differs from one system and processor to the next, and one profile serves them all.
static bool IsTheSameEverywhere(MethodKey key) => key.Name.Split('.') is ["Weft", ..] or ["System", "Collections" or "Linq", ..];
