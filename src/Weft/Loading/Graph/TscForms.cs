using Weft.Binding;
using Weft.Compiling;

namespace Weft.Graph;

/// <summary>
/// A file that tsc compiles to CommonJS stays an ES module in a build, so that it can be shaken. This finds the few where the program
/// could tell, and which are therefore compiled again in another <see cref="TscForm"/>.
/// </summary>
internal static class TscForms
{
    /// <summary>Sets the form of each module that needs one, and gives those.</summary>
    public static List<Module> Choose(List<Module> modules, Platform platform)
    {
        List<Module> candidates = modules.FindAll(IsCandidate);
        if (candidates.Count == 0)
            return candidates;
        ChooseExposed(modules, platform);
        var components = new Components(modules.Count, candidates.Select(module => module.Index), i => EagerTargets(modules[i]), false);
        foreach (int[] members in components.Members.Where(members => components.IsCyclic[members[0]]))
        {
            // require() refuses an ES module that is still running, so one member that is CommonJS decides for all.
            bool isRequired =
                Array.Exists(members, i => modules[i].IsCommonJs || modules[i].Form == TscForm.CommonJs)
                || Array.Exists(members, i => RequiresMember(modules[i], components));
            foreach (Module module in members.Select(i => modules[i]).Where(IsCandidate))
                module.Form = isRequired ? TscForm.CommonJs : TscForm.Variables;
        }
        return candidates.FindAll(module => module.Form != TscForm.AsWritten);
    }

    private static bool IsCandidate(Module module) =>
        module is { Facts: { IsCommonJsToTsc: true, IsDeclarationFile: false }, IsCode: true, IsCommonJs: false, File.Tree: { } tree }
        && module.Facts.BecomesCommonJs(tree)
        && tree.IsModule;

    /// <summary>Whoever holds the object of exports can write to it, as a test's stub does, and sees its keys in their written order.</summary>
    private static void ChooseExposed(List<Module> modules, Platform platform)
    {
        HashSet<Module> exposed = [],
            seenByNode = [];
        foreach (Module importer in modules)
        {
            for (int i = 0; i < importer.Edges.Length; i++)
            {
                if (importer.Edges[i] is not { IsNeeded: true, Target: { } target } || !IsCandidate(target))
                    continue;
                ModuleRequest request = importer.File!.Requests[i];
                if (request.Kind == RequestKind.Require)
                {
                    if (importer.File.NamedImports?.Contains(request.Specifier.Start) != true)
                        exposed.Add(target);
                }
                else if (importer.Facts!.IsNodeModule)
                {
                    // Its default import would become the whole object.
                    seenByNode.Add(target);
                }
                else if (platform == Platform.Node && Array.Exists(request.Bindings, name => name.Source is { Name: null, Escapes: true }))
                {
                    exposed.Add(target);
                }
            }
        }
        foreach (Module module in exposed.Except(seenByNode))
            module.Form = TscForm.CommonJs;
    }

    private static IEnumerable<int> EagerTargets(Module module) =>
        Enumerable
            .Range(0, module.Edges.Length)
            .Where(i => !module.Edges[i].IsLazy)
            .SelectMany(module.TargetsOf)
            .Select(target => target.Index);

    private static bool RequiresMember(Module module, Components components) =>
        Enumerable
            .Range(0, module.Edges.Length)
            .Where(i => module.File!.Requests[i].Kind == RequestKind.Require)
            .SelectMany(module.TargetsOf)
            .Any(target => components.Of[target.Index] == components.Of[module.Index]);
}
