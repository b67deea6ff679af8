using Weft.Binding;
using Weft.Graph;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Carrying;

/// <summary>
/// What a request that cannot be followed may be given. A name that is loaded at run time is nearly always written somewhere, in the
/// package that loads it or in the project: <c>loadDriver("pg")</c>, <c>app.set("view engine", "ejs")</c>.
/// </summary>
internal sealed class WrittenNames(ModuleGraph graph, InstalledPackages packages, string project)
{
    private const int LongestName = 214;

    private readonly Dictionary<Module, HashSet<string>> _strings = [];
    private readonly ILookup<string?, Module> _byPackage = graph.Modules.ToLookup(module => InstalledPackages.Around(module.Path)?.Folder);

    /// <summary>The relative paths that the file itself holds.</summary>
    public IEnumerable<string> PathsIn(Module module) =>
        StringsIn(module).Where(text => Specifiers.IsRelative(text) && text.Trim('.', '/').Length > 0).Order(StringComparer.Ordinal);

    /// <summary>The short strings of a file, but for the specifiers that were followed.</summary>
    public HashSet<string> StringsIn(Module module)
    {
        if (_strings.TryGetValue(module, out HashSet<string>? known))
            return known;
        var walk = new Strings();
        foreach (Part part in module.File?.Parts ?? [])
            walk.Visit(part.Statement);
        return _strings[module] = walk.Found;
    }

    /// <summary>The specifiers of installed packages that a file may be asked to load.</summary>
    public IEnumerable<(string Specifier, InstalledPackage Package)> PackagesFor(Module module)
    {
        // Any other word may be the name of a package by chance, as "debug" and "etag" are.
        Manifest? own = packages.ManifestIn(project);
        List<(string, InstalledPackage)> found = Named(null, project, name =>
            own is null || own.AtRunTime.Concat(own.ForDevelopment).Contains(name)
        );
        if (InstalledPackages.Around(module.Path) is { } package && packages.ManifestIn(package.Folder) is { } manifest)
        {
            HashSet<string> imported =
            [
                .. _byPackage[package.Folder]
                    .SelectMany(file => file.File?.Requests ?? [])
                    .Select(request => NameIn(request.Specifier.Text)),
            ];
            bool MayLoad(string name) => manifest.Peers.Contains(name) || (manifest.AtRunTime.Contains(name) && !imported.Contains(name));
            found.AddRange(Named(package.Folder, package.Folder, MayLoad));
        }
        return found.Distinct();
    }

    private static string NameIn(string specifier) => specifier[..Specifiers.PackageNameLength(specifier)];

    private List<(string, InstalledPackage)> Named(string? owner, string folder, Func<string, bool> mayBeMeant) =>
        [
            .. from text in _byPackage[owner].SelectMany(StringsIn).Distinct().Order(StringComparer.Ordinal)
            where !text.Contains(' ', StringComparison.Ordinal) && !NodeBuiltins.Contains(text) && mayBeMeant(NameIn(text))
            let package = packages.Find(NameIn(text), folder)
            where package is not null
            select (text, package),
        ];

    private sealed class Strings : Rewriter
    {
        public HashSet<string> Found { get; } = [];

        public override Expr Visit(Expr node)
        {
            if (node is StringLiteral { Value.Length: > 0 and <= LongestName } text)
                Found.Add(text.ToString());
            else if (node is TemplateExpr { Tag: null, Texts: [{ Value.Length: > 0 and <= LongestName } start, ..] })
                Found.Add(start.ToString());
            // `node ${__dirname}/job.js`
            foreach (StringLiteral rest in (node as TemplateExpr)?.Texts ?? [])
            {
                if (rest.Value is [(byte)'/', ..] and { Length: <= LongestName })
                    Found.Add(rest.ToString());
            }
            return node is ModuleCall { Specifier: StringLiteral } ? node : base.Visit(node);
        }
    }
}
