using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>
/// Finds the constant enums that TypeScript imports from JavaScript, where only the declaration file beside it has them. Declarations
/// are only read for a name that the JavaScript does not even mention, so other builds pay nothing.
/// </summary>
internal sealed class DeclaredEnums(Resolver resolver, ModuleReader reader)
{
    private readonly Dictionary<string, Module> _declarations = [];

    /// <summary>The declaration files that were read.</summary>
    public IEnumerable<string> Paths => _declarations.Keys;

    /// <summary>The values of the members, under names such as <c>Colour.Red</c>; null if there are none.</summary>
    public Dictionary<Name, Expr>? Find(Module module)
    {
        if (module is not { ReadsMembers: true, File: { Summary.HasElidableImports: true } file })
            return null;
        Dictionary<Name, Expr>? values = null;
        for (int i = 0; i < module.Edges.Length; i++)
        {
            if (module.Edges[i].Target is not { IsCode: true, Facts.IsTypeScript: false } target)
                continue;
            foreach (ModuleSymbol import in file.Requests[i].Bindings)
            {
                if (
                    import.Source is not { Escapes: false, Members: not null, Name: { } name }
                    || name == Names.Default
                    || Mentions(target, name, [])
                )
                {
                    continue;
                }

                if (Search(file.Requests[i].Specifier.Text, module.Path, name, []) is not { IsConst: true } table)
                    continue;
                foreach ((Name member, Expr value) in table.Constants)
                    (values ??= [])[file.Names.Intern($"{import.Name}.{member}")] = value;
            }
        }
        return values;
    }

    private static bool Mentions(Module module, Name name, HashSet<Module> seen) =>
        seen.Add(module)
        && module.File is { } file
        && (
            file.Exports.ContainsKey(name)
            || (file.CommonJs is not null && file.Source.Span.IndexOf(name.Bytes) >= 0)
            || file.Requests.Index()
                .Any(request =>
                    (request.Item.IsExportAll || CommonJsExports.ReexportsOf(file).Contains(request.Index))
                    && module.Edges[request.Index].Target is { } further
                    && Mentions(further, name, seen)
                )
        );

    private EnumTable? Search(string specifier, string importer, Name name, HashSet<(string, Name)> seen)
    {
        if (
            resolver.ResolveTypes(specifier, importer) is not { Kind: ResolutionKind.File, Path: var path }
            || !FileExtensions.IsDeclaration(path)
            || !seen.Add((path, name))
        )
        {
            return null;
        }

        if (!_declarations.TryGetValue(path, out Module? module))
            reader.Read(_declarations[path] = module = new Module(path, "", ContentKind.Code, []) { Traits = resolver.TraitsOf(path) });
        if (module.File is not { HasErrors: false } file)
            return null;
        if (!file.Exports.TryGetValue(name, out ModuleSymbol? export))
        {
            return file
                .Requests.Where(request => request.IsExportAll)
                .Select(star => Search(star.Specifier.Text, path, name, seen))
                .FirstOrDefault(table => table is not null);
        }
        return export.Source is { Name: { } original } source
            ? Search(file.Requests[source.Request].Specifier.Text, path, original, seen)
            : export.Enum;
    }
}
