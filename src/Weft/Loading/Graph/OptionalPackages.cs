using Weft.Binding;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Resolution;

namespace Weft.Graph;

/// <summary>
/// A package that is not installed only matters if the module that names it runs. Where every way to that module may be left untaken,
/// it is a warning, and fails at run time as it does in the sources:
/// <code>
/// index.js: module.exports = name => name === "pg" ? require("./pg.js") : memory;
/// pg.js:    module.exports = require("pg");
/// </code>
/// </summary>
internal static class OptionalPackages
{
    /// <summary>Gives the modules that now stand for the packages that an import declaration names.</summary>
    public static List<Module> Excuse(List<Module> entries, List<Module> modules)
    {
        List<Module> standIns = [];
        List<Module> lacking = modules.FindAll(static module => module.HasProblems && Array.Exists(module.Edges, IsUnresolved));
        HashSet<Module> sure = lacking.Count == 0 ? [] : SureToRun(entries);
        foreach (Module module in lacking.Where(module => !sure.Contains(module)))
        {
            // The edges as they were resolved are kept for later builds, in which the module may be sure to run.
            module.Edges = [.. module.Edges];
            for (int i = 0; i < module.Edges.Length; i++)
            {
                ModuleRequest request = module.File!.Requests[i];
                if (!IsUnresolved(module.Edges[i]) || Specifiers.IsPath(request.Specifier.Text))
                    continue;
                Diagnostic error = module.Edges[i].Problem!;
                module.Edges[i].Problem = Catalogue.UnresolvedImport.AsWarning.At(error.Location, error.Message, error.Fix);
                if (request.Kind == RequestKind.Static)
                    standIns.Add(module.Edges[i].Target = StandInFor(request.Specifier.Text));
            }
        }
        return standIns;
    }

    private static bool IsUnresolved(Edge edge) =>
        edge is { IsNeeded: true, Problem: { Severity: Severity.Error } problem } && problem.Code == Catalogue.UnresolvedImport.Code;

    private static Module StandInFor(string specifier) =>
        new($"missing:{specifier}", "", StandIns.Missing(specifier), []) { Traits = new FileTraits { HasSideEffects = true } };

    private static HashSet<Module> SureToRun(List<Module> entries)
    {
        HashSet<Module> sure = [.. entries];
        for (Stack<Module> pending = new(entries); pending.TryPop(out Module? module); )
        {
            for (int i = 0; i < module.Edges.Length; i++)
            {
                foreach (Module target in MayBeSkipped(module, module.File!.Requests[i]) ? [] : module.TargetsOf(i).Where(sure.Add))
                    pending.Push(target);
            }
        }
        return sure;
    }

    /// <summary>An <c>import()</c> in the project's own code is a page or a command that is meant to work.</summary>
    private static bool MayBeSkipped(Module module, ModuleRequest request) =>
        request.Kind switch
        {
            RequestKind.Require => request.IsOptional || request.IsInFunction || request.IsConditional || request.Pattern is not null,
            RequestKind.Dynamic => request.IsOptional || module.Traits.IsInNodeModules,
            _ => false,
        };
}
