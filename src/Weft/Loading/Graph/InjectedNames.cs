using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>Finds what the files of <c>--inject</c> export, which must be known before any other file is bound.</summary>
internal static class InjectedNames
{
    public static Dictionary<Name, string>? Find(
        IReadOnlyList<string> injected,
        CompileSettings settings,
        Resolver resolver,
        FileSystem files,
        DiagnosticLog log
    )
    {
        if (injected.Count == 0)
            return null;
        Dictionary<Name, string> names = [];
        var edges = new EdgeResolver(resolver, settings);
        var reader = new ModuleReader(settings, files, readsSourceMaps: false);
        void Add(Module module, string path, HashSet<Module> seen)
        {
            if (module.IsExternal || !seen.Add(module))
                return;
            reader.Read(module);
            log.AddRange(module.Failure is { } failure ? [failure] : module.File!.Diagnostics);
            if (module.File is not { HasErrors: false } file)
                return;
            foreach (
                Name name in file
                    .Exports.Keys.Concat(
                        file.Shape?.Exports is { } found ? found.Names.Concat(found.FurtherNames).Select(file.Names.Intern) : []
                    )
                    .Where(name => name.CanBeBinding && name != Names.Require && name != Names.EsModule)
            )
            {
                names[name] = path;
            }

            foreach ((ModuleRequest request, Edge edge) in file.Requests.Zip(edges.EdgesOf(module, file)))
            {
                if (request.IsExportAll && edge.Target is { } star)
                    Add(star, path, seen);
            }
        }
        foreach (string entry in injected)
        {
            if (edges.ResolveEntry(entry, log) is { } module)
                Add(module, module.Path, []);
        }
        return names;
    }
}
