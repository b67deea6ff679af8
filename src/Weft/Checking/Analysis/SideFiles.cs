using Weft.Binding;
using Weft.Content;
using Weft.Graph;
using Weft.Resolution;
using Found = Weft.Resolution.Resolution;

namespace Weft.Analysis;

/// <summary>Reads the user's files that only types name. They stay out of the graph, so they never count as running.</summary>
internal sealed class SideFiles(ModuleGraph graph, Resolver resolver, ModuleReader reader)
{
    private Dictionary<string, Module> Modules =>
        field ??= graph.Modules.Where(module => module.IsCode).DistinctBy(module => module.Path).ToDictionary(module => module.Path);

    public Found Resolve(string specifier, Module importer) => resolver.Resolve(specifier, importer.Path, ImportKind.Static);

    public Found ResolveTypes(string specifier, Module importer) => resolver.ResolveTypes(specifier, importer.Path);

    /// <summary>Null for a package, for what is not code, and for a file that cannot be parsed.</summary>
    public (Module Module, BoundFile File)? Read(Found found)
    {
        if (found.Kind != ResolutionKind.File || !Compiling.FileFacts.IsCode(Path.GetExtension(found.Path)))
            return null;
        if (!Modules.TryGetValue(found.Path, out Module? module))
        {
            Modules[found.Path] = module = new Module(found.Path, "", ContentKind.Code, []) { Traits = resolver.TraitsOf(found.Path) };
            if (!module.Traits.IsInNodeModules)
                reader.Read(module);
        }
        return module is { Traits.IsInNodeModules: false, File: { HasErrors: false } file } ? (module, file) : null;
    }
}
