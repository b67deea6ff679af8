using System.Collections.Concurrent;
using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>One entry of a <c>browser</c> map. A null target switches the module off.</summary>
internal sealed record Replacement(PackageJson Package, string Key, string? Target);

/// <summary>The object form of package.json's <c>browser</c> field: https://github.com/defunctzombie/package-browser-field-spec</summary>
internal sealed class BrowserField(Packages packages, FileLookup files)
{
    private readonly ConcurrentDictionary<PackageJson, Dictionary<string, Replacement>> _replacedFiles = new();

    /// <summary>What replaces a package for the files of a folder.</summary>
    public Replacement? ForPackage(string specifier, Folder from) =>
        Governing(from) is { } package && package.BrowserMap!.TryGetValue(specifier, out JsonItem? value)
            ? Read(package, specifier, value)
            : null;

    /// <summary>What replaces the file at an absolute path, which need not exist.</summary>
    public Replacement? ForFile(string path, Folder near) =>
        Governing(near) is { } package
            ? _replacedFiles.GetOrAdd(package, static (package, self) => self.FindReplacedFiles(package), this).GetValueOrDefault(path)
            : null;

    private static Replacement? Read(PackageJson package, string key, JsonItem value) =>
        value.AsBoolean == false || (value.AsString is { } target && target != key) ? new(package, key, value.AsString) : null;

    // A package.json that only sets "type" for a dist folder must not hide the package's map.
    private PackageJson? Governing(Folder folder)
    {
        PackageJson? package = packages.Around(folder);
        while (package is { BrowserMap: null, Name: null })
            package = packages.Around(package.Folder.Parent);
        return package?.BrowserMap is null ? null : package;
    }

    private Dictionary<string, Replacement> FindReplacedFiles(PackageJson package)
    {
        Dictionary<string, Replacement> replaced = [];
        foreach ((string key, JsonItem value) in package.BrowserMap!)
        {
            // "lib/node.js" is a file even with no "./", but "crypto" is not crypto.js.
            if (!key.AsSpan().ContainsAny('.', '/') || Read(package, key, value) is not { } replacement)
                continue;
            string path = Specifiers.Absolute(key, package.Folder.Path);
            if (files.Find(package.Folder, key, new Request(key, package.Path, package.Folder, ImportKind.Require)) is { } file)
                replaced.TryAdd(file.Path, replacement);
            else if (Path.GetExtension(path) == ".js")
                replaced.TryAdd(path[..^".js".Length], replacement);
            replaced[path] = replacement;
        }
        return replaced;
    }
}
