using System.Collections.Concurrent;
using Weft.Files;

namespace Weft.Resolution;

/// <summary>Resolves package names and <c>#imports</c>: Node's PACKAGE_RESOLVE and LOAD_NODE_MODULES.</summary>
internal sealed class PackageLookup
{
    private readonly record struct Question(string Specifier, Folder From, ImportKind Kind, bool IsFromTypeScript);

    private sealed record Answer(TsConfig? Project, Resolution Resolution);

    private readonly ConcurrentDictionary<Question, Answer> _found = new();
    private readonly Packages _packages;
    private readonly FileLookup _files;
    private readonly string[] _importConditions,
        _requireConditions,
        _styleConditions;

    public PackageLookup(GraphOptions options, Packages packages, FileLookup files)
    {
        (_packages, _files) = (packages, files);
        string[] ofPlatform = options.Platform switch
        {
            Platform.Browser => ["browser", "module"],
            Platform.Node => ["node"],
            _ => ["module"],
        };
        _importConditions = ["import", "module-sync", .. ofPlatform, .. options.Conditions];
        _requireConditions = ["require", "module-sync", .. ofPlatform, .. options.Conditions];
        _styleConditions = ["style", .. options.Conditions];
    }

    public string[] ConditionsOf(in Request request) =>
        request.MoreConditions is { } more ? [.. UsualConditionsOf(request), .. more] : UsualConditionsOf(request);

    private string[] UsualConditionsOf(in Request request) =>
        request.PrefersTypes ? ["types", .. _importConditions]
        : request.IsRequire ? _requireConditions
        : request.Kind == ImportKind.Style ? _styleConditions
        : _importConditions;

    /// <summary>The files of a folder mostly import the same few packages.</summary>
    public Resolution Resolve(string specifier, in Request request)
    {
        if (request is not { WantsDeclarations: false, PrefersTypes: false, MoreConditions: null })
            return Search(specifier, request);
        var question = new Question(specifier, request.From, request.Kind, request.IsFromTypeScript);
        if (_found.TryGetValue(question, out Answer? known) && ReferenceEquals(known.Project, request.Project))
            return known.Resolution;
        Resolution result = Search(specifier, request);
        // The words of a failure depend on who asks.
        if (result.IsResolved)
            _found[question] = new Answer(request.Project, result);
        return result;
    }

    private Resolution Search(string specifier, in Request request)
    {
        int nameLength = Specifiers.PackageNameLength(specifier);
        if (nameLength == 0)
            return Failures.InvalidSpecifier($"\"{specifier}\" is neither a path nor a valid package name.");
        ReadOnlySpan<char> name = specifier.AsSpan(0, nameLength),
            subpath = specifier.AsSpan(nameLength);
        if (SelfReference(name, request.From) is { } self)
            return ResolveExport(self, specifier, subpath, request);

        Folder? nearest = null;
        foreach (Folder modules in Packages.SearchPath(request.From))
        {
            Folder? root = modules.Walk(name);
            PackageJson? package = root is null ? null : _packages.In(root);
            if (package?.Exports is not null)
                return ResolveExport(package, specifier, subpath, request);

            FolderEntry? file =
                root is not null && subpath.IsEmpty && !request.IsRequire
                    ? _files.FindInFolder(root, request)
                    : _files.FindSpecified(modules, specifier, request);
            if (file is not null)
                return Resolution.File(file.Path);

            // Only require looks further up when the nearest package of that name lacks the file.
            nearest ??= root;
            if (root is not null && (!request.IsRequire || (subpath.IsEmpty && package?.Text("main") is not null)))
                break;
        }

        if (nearest is null)
            return Failures.NotInstalled(specifier, nameLength, request, _files);
        return subpath.IsEmpty
            ? Failures.NoEntryPoint(nearest, _packages.In(nearest), request)
            : Failures.NoFile(nearest, specifier[(nameLength + 1)..], request);
    }

    /// <summary>The importer's own package, if it can be imported by this name.</summary>
    public PackageJson? SelfReference(ReadOnlySpan<char> name, Folder from) =>
        _packages.Around(from) is { Exports: not null } own && name.SequenceEqual(own.Name) ? own : null;

    /// <summary>Turns what a map gave for a key into a file, or into the reason why there is none.</summary>
    public Resolution Finish(PackageJson package, PackageMap map, string specifier, string key, MapResult result, in Request request)
    {
        if (result.Outcome != MapOutcome.Path)
            return PackageMapFailures.Explain(package, map, specifier, key, result, ConditionsOf(request));
        int end = Specifiers.SuffixStart(result.Text);
        string? path =
            end == result.Text.Length && !result.Text.AsSpan().ContainsAny('%', '\\')
                ? result.Text
                : Specifiers.Unescape(result.Text[..end]);
        if (path is null)
            return Failures.EscapedSeparator(result.Text);
        if ((OutputSources.Find(package, path, request) ?? FileLookup.FindExactly(package.Folder, path, request)) is { } file)
            return Resolution.File(file.Path).WithSuffix(result.Text[end..]);
        return FileLookup.FindExactly(package.Folder, result.Text, request) is { } literal
            ? Resolution.File(literal.Path)
            : PackageMapFailures.MissingTarget(package, map, specifier, path, request, _files);
    }

    private Resolution ResolveExport(PackageJson package, string specifier, ReadOnlySpan<char> subpath, in Request request)
    {
        string key = subpath.IsEmpty ? "." : string.Concat(".", subpath);
        return Finish(
            package,
            package.Exports!,
            specifier,
            key,
            package.Exports!.Resolve(key, ConditionsOf(request), request.WantsDeclarations),
            request
        );
    }
}
