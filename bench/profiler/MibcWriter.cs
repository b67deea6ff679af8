using System.IO.Compression;
using System.Reflection;
using System.Reflection.Emit;

namespace Weft.Profiler;

/// <summary>
/// Writes the format that the Native AOT compiler reads: a zipped assembly whose IL is never run, but lists methods by their tokens and
/// their counts as constants.
/// </summary>
internal static class MibcWriter
{
    /// <summary>Says that a record gives all of its offset, kind, length and target.</summary>
    private const int AllFields = 0xF;

    public static void Write(string path, IEnumerable<(MethodInfo Method, OrderedDictionary<Edge, long> Edges)> methods)
    {
        string name = Path.GetFileName(path);
        var assembly = new PersistedAssemblyBuilder(new AssemblyName(name), typeof(object).Assembly);
        ModuleBuilder module = assembly.DefineDynamicModule(name);
        MethodBuilder Define(string method) =>
            module.DefineGlobalMethod(method, MethodAttributes.Public | MethodAttributes.Static, null, null);

        ILGenerator index = Define("AssemblyDictionary").GetILGenerator();
        foreach (var group in methods.GroupBy(entry => entry.Method.Module.Assembly.GetName().Name!))
        {
            MethodBuilder list = Define($"Assemblies_{group.Key}");
            foreach ((MethodInfo method, OrderedDictionary<Edge, long> edges) in group)
                WriteMethod(list.GetILGenerator(), method, edges);
            index.Emit(OpCodes.Ldstr, $"{group.Key};");
            index.Emit(OpCodes.Ldtoken, list);
            index.Emit(OpCodes.Pop);
        }
        module.CreateGlobalFunctions();

        using var image = new MemoryStream();
        assembly.Save(image);
        using var archive = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        using Stream entry = archive.CreateEntry($"{name}.dll", CompressionLevel.SmallestSize).Open();
        image.WriteTo(entry);
    }

    private static void WriteMethod(ILGenerator code, MethodInfo method, OrderedDictionary<Edge, long> edges)
    {
        code.Emit(OpCodes.Ldtoken, method);
        code.Emit(OpCodes.Ldstr, "InstrumentationDataStart");
        // Only the proportions within a method count, so they are scaled to fit.
        long divisor = 1 + (edges.Values.Max() / int.MaxValue);
        foreach ((Edge edge, long count) in edges)
        {
            foreach (int value in (int[])[AllFields, edge.From, Counts.EdgeKind, 1, edge.To, (int)((count + divisor - 1) / divisor)])
                code.Emit(OpCodes.Ldc_I4, value);
        }
        code.Emit(OpCodes.Ldstr, "InstrumentationDataEnd");
        code.Emit(OpCodes.Pop);
    }
}
