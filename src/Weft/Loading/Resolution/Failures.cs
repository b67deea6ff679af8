using Weft.Files;

namespace Weft.Resolution;

/// <summary>Says why a path or a package was not found, with the code that Node gives.</summary>
internal static class Failures
{
    public const int LongestPath = 4096;

    public static string NotFoundCode(in Request request) => request.IsRequire ? "MODULE_NOT_FOUND" : "ERR_MODULE_NOT_FOUND";

    /// <summary>A path as messages show it: from the working directory if it lies inside.</summary>
    public static string Show(string path, Folder anyFolder)
    {
        string relative = Path.GetRelativePath(anyFolder.Cache.WorkingFolder.Path, path);
        return Specifiers.WithSlashes(Specifiers.IsRelative(relative) ? path : relative);
    }

    public static Resolution InvalidSpecifier(string problem) => Resolution.Unresolved("ERR_INVALID_MODULE_SPECIFIER", problem);

    public static Resolution EscapedSeparator(string path) =>
        InvalidSpecifier($"\"{path}\" has an escaped \"/\" or \"\\\", which a module's URL must not have.");

    public static Resolution NoFile(Folder from, string path, Request request)
    {
        if (!request.IsRequire && Specifiers.HasEscapedSeparator(path))
            return EscapedSeparator(path);
        if (BrokenLink(from, path) is { } problem)
            return Resolution.Unresolved(NotFoundCode(request), problem);
        if (from.Walk(path) is { } folder)
        {
            string code = request.IsRequire ? NotFoundCode(request) : "ERR_UNSUPPORTED_DIR_IMPORT";
            return Resolution.Unresolved(code, $"\"{Show(folder.Path, from)}\" is a folder with no index file.");
        }
        return Resolution.Unresolved(
            NotFoundCode(request),
            $"There is no file \"{Show(Specifiers.Absolute(path, from.Path), from)}\".",
            () => NearMisses.ForRooted(path, request) ?? NearMisses.ForPath(from, path, request.Written) ?? NearMisses.ForServerUrl(request)
        );
    }

    public static Resolution NotInstalled(string specifier, int nameLength, Request request, FileLookup files)
    {
        string name = specifier[..nameLength];
        foreach (Folder modules in Packages.SearchPath(request.From))
        {
            if (BrokenLink(modules, name) is { } problem)
                return Resolution.Unresolved(NotFoundCode(request), problem, () => "Install the packages again.");
        }
        if (NearMisses.AliasIn(specifier) is { } alias)
        {
            return Resolution.Unresolved(
                NotFoundCode(request),
                $"No package can be named \"{alias}\", and no alias or \"paths\" entry has that name.",
                () => NearMisses.ForAlias(specifier, request, files) ?? NearMisses.HowToAlias(alias, "./FOLDER"),
                cause: alias
            );
        }
        return Resolution.Unresolved(
            NotFoundCode(request),
            $"The package \"{name}\" is not installed.",
            () => NearMisses.ForPackage(specifier, name, request, files),
            cause: name
        );
    }

    public static Resolution NoEntryPoint(Folder root, PackageJson? package, in Request request) =>
        Resolution.Unresolved(
            NotFoundCode(request),
            (package?.Text("main") ?? package?.Text("module")) is { } main
                ? $"\"{Show(package!.Path, root)}\" names \"{main}\" as the package's entry point, and there is no such file."
                : $"The package in \"{Show(root.Path, root)}\" has no \"exports\", no \"main\" and no index file."
        );

    public static Resolution BuiltinOutsideNode(string specifier, Platform platform, in Request request) =>
        Resolution.Unresolved(
            NotFoundCode(request),
            $"\"{specifier}\" is built into Node, and this build is for {(platform == Platform.Browser ? "browsers" : "any platform")}.",
            () => $"Pass \"--platform node\" if the output runs in Node, or replace the module with \"--alias {specifier}=...\"."
        );

    public static Resolution UnknownBuiltin(string specifier) =>
        Resolution.Unresolved("ERR_UNKNOWN_BUILTIN_MODULE", $"Node 24 has no built-in module \"{specifier}\".", () =>
            $"If a later Node has it, pass \"--external {specifier}\"."
        );

    /// <summary>Adds the rule that led to a failure, because the source shows only the specifier that it replaced.</summary>
    public static Resolution After(string rule, Resolution result) =>
        result.IsResolved ? result : Resolution.Unresolved(result.ErrorCode!, $"{rule} {result.Problem}", () => result.Fix, result.Cause);

    private static string? BrokenLink(Folder from, string path)
    {
        for (
            ReadOnlySpan<char> rest = path.AsSpan(0, Math.Min(path.Length, LongestPath));
            !rest.IsEmpty;
            rest = rest[..Math.Max(rest.LastIndexOf('/'), 0)]
        )
        {
            if (from.WalkToName(rest, out ReadOnlySpan<char> name) is not { } folder)
                continue;
            return folder.Peek(name) switch
            {
                { IsLoopingLink: true } link =>
                    $"\"{Show(link.Path, from)}\" is a symbolic link that loops, or leads through more than {FolderEntry.MostLinks} links.",
                { IsDanglingLink: true } link => $"\"{Show(link.Path, from)}\" is a symbolic link to something that does not exist.",
                _ => null,
            };
        }
        return null;
    }
}
