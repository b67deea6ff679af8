using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>Says why <c>exports</c> or <c>imports</c> gave no file, with the code that Node gives.</summary>
internal static class PackageMapFailures
{
    private const string NotDefined = "ERR_PACKAGE_IMPORT_NOT_DEFINED",
        NotExported = "ERR_PACKAGE_PATH_NOT_EXPORTED";

    public static Resolution NoImports(string specifier, PackageJson? package, in Request request) =>
        Resolution.Unresolved(
            request.IsRequire ? Failures.NotFoundCode(request) : NotDefined,
            package is null
                ? $"\"{specifier}\" needs an \"imports\" field, and the importer has no package.json."
                : $"\"{specifier}\" needs an \"imports\" field, and \"{Failures.Show(package.Path, package.Folder)}\" has none."
        );

    public static Resolution Explain(
        PackageJson package,
        PackageMap map,
        string specifier,
        string key,
        MapResult result,
        string[] conditions
    )
    {
        string field = Describe(package, map),
            absent = map.IsImports ? NotDefined : NotExported;
        return result.Outcome switch
        {
            MapOutcome.InvalidConfig => Resolution.Unresolved("ERR_INVALID_PACKAGE_CONFIG", $"{field} {result.Text}."),
            MapOutcome.InvalidSpecifier => Failures.InvalidSpecifier(
                $"{field} cannot match \"{key}\", which has a \".\", \"..\" or \"node_modules\" segment."
            ),
            MapOutcome.InvalidTarget => Resolution.Unresolved(
                "ERR_INVALID_PACKAGE_TARGET",
                $"{field} maps \"{key}\" to {(result.Text == "" ? "an invalid target" : $"the invalid target \"{result.Text}\"")}: "
                    + $"a target must {(map.IsImports ? "name a package, or " : "")}start with \"./\" and stay inside the package."
            ),
            MapOutcome.Hidden => Resolution.Unresolved(absent, $"{field} hides \"{key}\" by mapping it to null."),
            MapOutcome.NoCondition => Resolution.Unresolved(
                absent,
                $"{field} has \"{key}\", but not for the conditions in force ({string.Join(", ", conditions)}).",
                () => SuggestCondition(map, key, conditions)
            ),
            _ => Resolution.Unresolved(
                absent,
                !map.IsImports && package.Folder.FileAt(key) is not null
                    ? $"{field} hides \"{key}\": the file is there, but is not listed."
                    : $"{field} does not list \"{key}\".",
                () =>
                    SuggestKey(map, key, conditions) is { } meant
                        ? NearMisses.Ask(map.IsImports ? meant : specifier[..^(key.Length - 1)] + meant[1..])
                        : null
            ),
        };
    }

    public static Resolution MissingTarget(
        PackageJson package,
        PackageMap map,
        string specifier,
        string path,
        Request request,
        FileLookup files
    )
    {
        bool isFolder = package.Folder.Walk(path) is not null;
        return Resolution.Unresolved(
            isFolder && !request.IsRequire ? "ERR_UNSUPPORTED_DIR_IMPORT" : Failures.NotFoundCode(request),
            $"{Describe(package, map)} maps \"{specifier}\" to \"{path}\", {(isFolder ? "which is a folder" : "and there is no such file")}.",
            () =>
                files.Find(package.Folder, path, request) is FolderEntry meant
                    ? $"No extension or index is added to a target. The file is \"{Failures.Show(meant.Path, package.Folder)}\"."
                    : NearMisses.ForPath(package.Folder, path, specifier)
        );
    }

    private static string Describe(PackageJson package, PackageMap map) =>
        $"The \"{(map.IsImports ? "imports" : "exports")}\" field of \"{Failures.Show(package.Path, package.Folder)}\"";

    /// <summary>The key that exports the very file that was asked for, or else one that is spelled much the same.</summary>
    private static string? SuggestKey(PackageMap map, string key, string[] conditions)
    {
        List<string> usable = [];
        foreach ((string listed, JsonItem target) in map.Entries)
        {
            if (map.ResolveTarget(target, null, conditions) is not { Outcome: MapOutcome.Path or MapOutcome.Package, Text: var path })
                continue;
            if (!listed.Contains('*'))
            {
                if (path == key || path == key + ".js" || listed == key + ".js" || listed + ".js" == key)
                    return listed;
                usable.Add(listed);
            }
            else if (
                path.Contains('*')
                && (
                    Wildcards.TryCapture(path, key, out ReadOnlySpan<char> captured)
                    || Wildcards.TryCapture(path, key + ".js", out captured)
                )
            )
            {
                string meant = listed.Replace("*", captured.ToString());
                if (map.Resolve(meant, conditions).Outcome == MapOutcome.Path)
                    return meant;
            }
        }
        return Suggestions.Closest(key, usable);
    }

    private static string? SuggestCondition(PackageMap map, string key, string[] conditions)
    {
        List<string> known = [];
        foreach (JsonItem target in map.Entries.Values)
            CollectConditions(target, known);
        return known.Find(extra =>
            extra != "types" && map.Resolve(key, [.. conditions, extra]).Outcome is MapOutcome.Path or MapOutcome.Package
        ) switch
        {
            null => null,
            "import" => "It can be loaded with import, but not with require.",
            "require" => "It can be loaded with require, but not with import.",
            ("node" or "browser") and var platform => $"It is there with \"--platform {platform}\".",
            var condition => $"It is there with \"--conditions {condition}\".",
        };
    }

    private static void CollectConditions(JsonItem target, List<string> known)
    {
        foreach (JsonItem fallback in target.AsArray ?? [])
            CollectConditions(fallback, known);
        foreach ((string condition, JsonItem branch) in target.AsObject ?? [])
        {
            if (!known.Contains(condition))
                known.Add(condition);
            CollectConditions(branch, known);
        }
    }
}
