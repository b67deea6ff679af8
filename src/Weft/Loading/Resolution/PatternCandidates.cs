using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>
/// Lists specifiers that might fit a pattern, by running each of the resolver's rules backwards from the files that exist.
/// It may list too many, since each is then resolved in earnest.
/// </summary>
internal sealed class PatternCandidates(SpecifierPattern pattern, Packages packages, PackageLookup lookup, Request request)
{
    private const int MostEntries = 500_000;

    private int _entriesSeen;

    /// <summary>Whether the prefix led to a place to search, even an empty one.</summary>
    public bool HasFoundStart { get; private set; }

    public bool HasGivenUp => _entriesSeen > MostEntries;

    public IEnumerable<string> Find(ImportMap? importMap, SpecifierRules rules, TsConfig? config)
    {
        string prefix = pattern.Prefix;
        Folder working = request.From.Cache.WorkingFolder;
        List<IEnumerable<string>> sources = [Unaliased(prefix, request.From, config)];
        foreach ((string name, string target) in rules.Aliases)
        {
            sources.Add([name]);
            sources.Add(Through(name.TrimEnd('/') + "/*", target.TrimEnd('/') + "/*", prefix, start => Unaliased(start, working, config)));
        }
        foreach ((string key, string? address) in importMap?.InForce(request.Importer).SelectMany(table => table) ?? [])
        {
            if (!key.EndsWith('/'))
                sources.Add([key]);
            else if (Specifiers.IsFileUrl(address) && Specifiers.PathOfFileUrl(address!) is { } path)
                sources.Add(Through(key + "*", path + "*", prefix, start => Files(start, working)));
        }
        return sources.SelectMany(source => source);
    }

    private IEnumerable<string> Unaliased(string prefix, Folder from, TsConfig? config)
    {
        if (Specifiers.IsPath(prefix))
        {
            HasFoundStart |= Specifiers.IsRelative(prefix);
            return Files(prefix, from);
        }
        IEnumerable<string> found = prefix.StartsWith('#')
            ? packages.Around(from) is { Imports: { } imports } own
                ? InMap(own, imports, "", prefix)
                : []
            : InPackage(prefix, from);
        foreach ((string key, string[] targets) in config?.Paths ?? [])
        {
            foreach (string target in targets)
                found = found.Concat(Through(key, Specifiers.WithSlashes(target), prefix, start => Files(start, from)));
        }
        return config?.BaseUrl is { } baseUrl && from.Walk(baseUrl) is { } baseFolder && !Specifiers.IsUrl(prefix)
            ? found.Concat(Files(prefix, baseFolder))
            : found;
    }

    private IEnumerable<string> InPackage(string prefix, Folder from)
    {
        int length = Specifiers.PackageNameLength(prefix);
        if (length == 0 || length == prefix.Length)
            return [];
        string name = prefix[..length];
        if (lookup.SelfReference(name, from) is { } self)
            return InMap(self, self.Exports!, name, prefix);
        foreach (Folder modules in Packages.SearchPath(from))
        {
            if (modules.Walk(name) is not { } root)
                continue;
            HasFoundStart = true;
            return packages.In(root) is { Exports: { } exports } package ? InMap(package, exports, name, prefix) : Files(prefix, modules);
        }
        return [];
    }

    private IEnumerable<string> InMap(PackageJson package, PackageMap map, string name, string prefix)
    {
        HasFoundStart = true;
        foreach ((string key, JsonItem value) in map.Entries)
        {
            if (key == "")
                continue;
            (MapOutcome outcome, string target) = map.ResolveTarget(value, null, lookup.ConditionsOf(request));
            if (outcome is not (MapOutcome.Path or MapOutcome.Package))
                continue;
            Func<string, IEnumerable<string>> list = start =>
                outcome == MapOutcome.Path ? Files(start, package.Folder) : InPackage(start, package.Folder);
            foreach (string specifier in Through(map.IsImports ? key : name + key[1..], target, prefix, list))
                yield return specifier;
        }
    }

    /// <summary>Runs the rule "key becomes target" backwards, over the targets that <paramref name="list"/> gives for a prefix.</summary>
    private static IEnumerable<string> Through(string key, string target, string prefix, Func<string, IEnumerable<string>> list)
    {
        int keyStar = key.IndexOf('*'),
            targetStar = target.IndexOf('*');
        if (keyStar < 0)
            yield return key;
        if (keyStar < 0 || targetStar < 0)
            yield break;
        string keyStart = key[..keyStar],
            targetStart = target[..targetStar];
        bool isInside = prefix.StartsWith(keyStart, StringComparison.Ordinal);
        if (!isInside && !keyStart.StartsWith(prefix, StringComparison.Ordinal))
            yield break;

        int stars = target.AsSpan().Count('*');
        foreach (string found in list(isInside ? targetStart + prefix[keyStar..] : targetStart))
        {
            int length = (found.Length - (target.Length - stars)) / stars;
            if (length <= 0)
                continue;
            string captured = found.Substring(targetStar, length);
            if (target.Replace("*", captured) == found)
                yield return key.Replace("*", captured);
        }
    }

    /// <summary>Every spelling of the files and folders whose path starts with the prefix.</summary>
    private List<string> Files(string prefix, Folder from)
    {
        List<string> found = [];
        int nameStart = prefix.LastIndexOf('/') + 1;
        if (from.Walk(prefix.AsSpan(0, nameStart)) is not { } folder)
            return found;
        HasFoundStart |= nameStart > 0;
        // One level more than the pattern has, for a rule such as "./*": "./*/index.js".
        AddFiles(
            folder,
            prefix[..nameStart],
            prefix[nameStart..],
            pattern.Depth == int.MaxValue ? int.MaxValue : pattern.Depth + 1,
            [],
            found
        );
        return found;
    }

    private void AddFiles(Folder folder, string spelled, string nameStart, int depth, HashSet<Folder> above, List<string> found)
    {
        // A link may lead back to a folder that is being searched.
        if (!above.Add(folder))
            return;
        foreach (FolderEntry entry in folder.Entries())
        {
            if (++_entriesSeen > MostEntries)
                break;
            string name = entry.Name,
                extension = Path.GetExtension(name),
                stem = name[..^extension.Length];
            if (!name.StartsWith(nameStart, StringComparison.Ordinal) && !nameStart.StartsWith(stem + ".", StringComparison.Ordinal))
                continue;
            if (entry.AsFolder is { } inner)
            {
                if (name is "node_modules" or ['.', ..])
                    continue;
                found.Add(spelled + name);
                if (depth > 0)
                    AddFiles(inner, $"{spelled}{name}/", "", depth - 1, above, found);
            }
            else if (!FileExtensions.IsDeclaration(name))
            {
                found.Add(spelled + name);
                if (stem != "" && FileExtensions.IsCodeOrJson(name))
                    found.Add(spelled + stem);
                foreach (string output in FileExtensions.OutputsOf(extension))
                    found.Add(spelled + stem + output);
            }
        }
        above.Remove(folder);
    }
}
