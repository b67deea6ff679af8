using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Resolution;

namespace Weft.Typing;

/// <summary>Turns a glob, a file, a folder or a package into the specifiers by which one file would import them.</summary>
internal sealed class ModuleKeys(string importer, string workingDirectory, FileSystem files, Resolver resolver, DiagnosticLog log)
{
    private readonly bool _keepsExtensions = resolver.TraitsOf(importer).TsConfig?.RewriteRelativeImportExtensions == true;

    public IEnumerable<string> Find(string operand)
    {
        string pattern = Specifiers.WithSlashes(operand),
            path = Specifiers.Absolute(operand, workingDirectory);
        bool isFolder = files.ListDirectory(path) is not null;
        // A name such as [id].ts is first taken as it is.
        if (!isFolder && files.KindOf(path) is not null)
            return path == importer ? [] : [KeyOf(path)];
        int magic = pattern.AsSpan().IndexOfAny("*?[{");
        Resolution.Resolution package =
            magic >= 0 || Specifiers.IsPath(operand) ? default : resolver.Resolve(operand, importer, ImportKind.Static);
        if (package.Path is not null && (package.IsResolved || NodeBuiltins.Contains(operand)))
            return [operand];

        int split = magic < 0 || isFolder ? pattern.Length : pattern.LastIndexOf('/', magic) + 1;
        string root = Specifiers.Absolute(pattern[..split] is "" ? "." : pattern[..split], workingDirectory),
            rest = split == pattern.Length ? "**" : pattern[split..];
        var glob = new Glob(rest, hasGroups: true, files.IgnoresCaseAt(Path.TrimEndingDirectorySeparator(root)));
        List<string> keys =
        [
            .. Walk(root, rest.Contains("**", StringComparison.Ordinal) ? int.MaxValue : rest.Count('/'))
                .Where(file => file != importer && glob.Matches(Specifiers.WithSlashes(Path.GetRelativePath(root, file))))
                .Select(KeyOf),
        ];
        if (keys.Count == 0)
        {
            log.Add(
                Catalogue.UnresolvedEntry.Anywhere(
                    $"\"{operand}\" matches no module{(package.Path is null ? "" : ", and is no installed package")}",
                    package.Fix
                )
            );
        }

        return keys;
    }

    public bool IsModulePackage(string key) =>
        !Specifiers.IsPath(key)
        && resolver.Resolve(key, importer, ImportKind.Static) is { Kind: ResolutionKind.File, Path: var path }
        && (Path.GetExtension(path) == ".mjs" || (Path.GetExtension(path) == ".js" && resolver.TraitsOf(path).Type == PackageType.Module));

    /// <summary>Linked folders are not entered, since they may lead in a circle.</summary>
    private IEnumerable<string> Walk(string folder, int depth) =>
        (files.ListDirectory(folder) ?? [])
            .Where(entry => entry.Name is not ("node_modules" or ['.', ..]))
            .SelectMany(entry =>
                entry.Kind == FileKind.Directory ? (depth > 0 ? Walk(Path.Join(folder, entry.Name), depth - 1) : [])
                : FileExtensions.IsCodeOrJson(entry.Name) && !FileFacts.IsDeclaration(entry.Name) ? [Path.Join(folder, entry.Name)]
                : []
            );

    private string KeyOf(string path)
    {
        string relative = Specifiers.WithSlashes(Path.GetRelativePath(Path.GetDirectoryName(importer)!, path));
        if (!_keepsExtensions && FileExtensions.OutputsOf(Path.GetExtension(relative)) is [var emitted, ..])
            relative = Path.ChangeExtension(relative, emitted);
        return Specifiers.IsRelative(relative) ? relative : $"./{relative}";
    }
}
