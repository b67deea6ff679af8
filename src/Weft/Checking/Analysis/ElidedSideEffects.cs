using Weft.Binding;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Finds the TypeScript imports that are dropped because only their types are used, and that were all that would have run some effect.
/// </summary>
internal sealed class ElidedSideEffects(Link link, SideFiles files)
{
    /// <summary>For each file that never runs, the notes that lead from it to an effect; null if there is none.</summary>
    private readonly Dictionary<string, List<DiagnosticNote>?> _effects = [];

    private HashSet<string> Running =>
        field ??= [.. link.Units.Where(unit => unit.IsReached && unit.Module is not null).Select(unit => unit.Module!.Path)];

    public IEnumerable<Diagnostic> Find(Unit unit)
    {
        BoundFile file = unit.File!;
        foreach (
            ModuleSpecifier specifier in file.ElidedImports.Concat(
                unit.Elided?.Order().Select(request => file.Requests[request].Specifier) ?? []
            )
        )
        {
            if (EffectOf(specifier, unit.Module!) is not { } notes)
                continue;
            yield return Catalogue.ElidedSideEffects.At(
                file.Source.Locate(specifier.Start, specifier.End),
                $"No value of this import is used, so it is dropped, and the side effects of \"{specifier.Text}\" never happen",
                $"Add import \"{specifier.Text}\" to run it, or write import type to say that it need not run.",
                notes
            );
        }
    }

    private List<DiagnosticNote>? EffectOf(ModuleSpecifier specifier, Module importer)
    {
        Resolution.Resolution found = files.Resolve(specifier.Text, importer);
        if (found.Kind != ResolutionKind.File || Running.Contains(found.Path))
            return null;
        if (!_effects.TryAdd(found.Path, null))
            return _effects[found.Path];
        if (files.Read(found) is not var (module, file) || !module.Traits.HasSideEffects || module.Facts!.IsDeclarationFile)
            return null;
        if (SideEffects.FirstIn(file, countsCalls: true) is { } effect)
            return _effects[found.Path] = [new DiagnosticNote("This never runs", file.Source.Locate(effect.Position))];
        foreach (ModuleRequest request in file.Requests.Where(request => request.Kind == RequestKind.Static))
        {
            var import = new DiagnosticNote("This import never runs", file.Source.Locate(request.Specifier.Start, request.Specifier.End));
            if (EffectOf(request.Specifier, module) is { } further)
                return _effects[found.Path] = [import, .. further.TakeLast(8)];
            // A stylesheet or a package that is imported for no name is imported for its effect.
            if (
                request is { Bindings: [], IsExportAll: false }
                && files.Resolve(request.Specifier.Text, module) is { Kind: ResolutionKind.File } bare
                && !Running.Contains(bare.Path)
                && files.Read(bare) is null
            )
            {
                return _effects[found.Path] = [import];
            }
        }
        return null;
    }
}
