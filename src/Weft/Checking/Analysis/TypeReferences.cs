using Weft.Binding;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Analysis;

/// <summary>Checks that the user's modules have the names that types ask of them. The declarations of packages are left to tsc.</summary>
internal sealed class TypeReferences(SideFiles files, ModuleGraph graph)
{
    private readonly Dictionary<Module, HashSet<string>> _typeNames = [];
    private List<SourceText>? _augmenting;

    public IEnumerable<Diagnostic> Check(Module module)
    {
        BoundFile file = module.File!;
        // tsc reads no types from the comments of TypeScript.
        IEnumerable<TypeReference> references = module.Facts!.IsTypeScript ? file.Tree.TypeReferences ?? [] : JsDoc.ReferencesIn(file);
        foreach (IGrouping<ModuleSpecifier, TypeReference> group in references.GroupBy(reference => reference.From))
        {
            ModuleSpecifier from = group.Key;
            Resolution.Resolution found = files.ResolveTypes(from.Text, module);
            // A package's name may be an ambient module.
            if (!found.IsResolved && Specifiers.IsRelative(from.Text))
            {
                yield return Catalogue.UnresolvedImport.At(
                    file.Source.Locate(from.Start, from.End),
                    $"\"{from.Text}\" cannot be resolved. {found.Problem}",
                    found.Fix ?? "Correct the specifier."
                );
            }
            if (files.Read(found) is not var (target, _))
                continue;
            foreach ((_, Name? name, int position) in group.Where(reference => reference.Name is not null))
            {
                List<Module> searched = [];
                if (MayExport(target, name!, searched, []) || MayBeAddedElsewhere(name!))
                    continue;
                string? near = Suggestions.Closest(
                    name!.ToString(),
                    searched.SelectMany(each => each.File!.Exports.Keys.Select(key => key.ToString()).Concat(TypeNamesOf(each)))
                );
                yield return Catalogue.MissingExport.At(
                    file.Source.Locate(position, position + name.Length),
                    $"{graph.Settings.Display(target.Path)} exports no type or value \"{name}\"",
                    near is null
                        ? $"Export it from {graph.Settings.Display(target.Path)}, or name the module that does."
                        : $"Did you mean \"{near}\"?"
                );
            }
        }
    }

    /// <summary><c>declare module "./a" { … }</c> gives another file more exports.</summary>
    private bool MayBeAddedElsewhere(Name name)
    {
        _augmenting ??=
        [
            .. graph
                .Modules.Where(module => module.Facts?.IsTypeScript == true)
                .Select(module => module.File?.Source)
                .OfType<SourceText>()
                .Where(source => source.Span.IndexOf("declare module"u8) >= 0),
        ];
        return _augmenting.Exists(source => source.Span[source.Span.IndexOf("declare module"u8)..].IndexOf(name.Bytes) >= 0);
    }

    private bool MayExport(Module module, Name name, List<Module> searched, HashSet<Module> seen)
    {
        if (!seen.Add(module))
            return false;
        searched.Add(module);
        BoundFile file = module.File!;
        SyntaxTree tree = file.Tree;
        if (!tree.IsModule || !tree.Has(Features.ModuleDeclarations) && module.Facts!.IsTypeScript || tree.Has(Features.ExportAssignment))
            return true;
        if (
            file.Exports.ContainsKey(name)
            || tree.TypeExports?.Contains(name) == true
            || tree.AmbientNames?.Contains(name) == true
            || TypeNamesOf(module).Contains(name.ToString())
        )
        {
            return true;
        }
        // In a declaration file, even what has no "export" may be exported.
        if (module.Facts!.IsDeclarationFile && file.Source.Span.IndexOf(name.Bytes) >= 0)
            return true;
        return name != Names.Default
            && file.Requests.Where(request => request.IsExportAll)
                .Select(request => request.Specifier)
                .Concat(tree.TypeStars ?? [])
                .Any(star =>
                    files.Read(files.ResolveTypes(star.Text, module)) is not var (further, _) || MayExport(further, name, searched, seen)
                );
    }

    private HashSet<string> TypeNamesOf(Module module) =>
        _typeNames.TryGetValue(module, out HashSet<string>? known)
            ? known
            : _typeNames[module] = [
                .. module.Facts!.IsTypeScript
                    ? module.File!.Tree.TypeExports?.Select(name => name.ToString()) ?? []
                    : JsDoc.TypesDeclaredIn(module.File!),
            ];
}
