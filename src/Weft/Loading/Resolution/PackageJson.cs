using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>The fields of a package.json that bear on resolution. As in Node, a field of the wrong type counts as absent.</summary>
internal sealed class PackageJson
{
    public static readonly string[] Keys =
    [
        "name",
        "type",
        "main",
        "module",
        "browser",
        "exports",
        "imports",
        "sideEffects",
        "types",
        "typings",
        "tsconfig",
        "style",
        "version",
    ];

    private readonly JsonItem? _root;

    /// <summary>The files that have side effects; null if all may.</summary>
    private readonly List<Glob>? _sideEffects;

    public PackageJson(Folder folder, string path, JsonItem? root)
    {
        (Folder, Path, _root) = (folder, path, root);
        Name = Text("name");
        Type = Text("type") switch
        {
            "module" => PackageType.Module,
            "commonjs" => PackageType.CommonJs,
            _ => PackageType.None,
        };
        Exports =
            root?["exports"] is { } exports && (exports.AsObject is not null || exports.AsArray is not null || exports.AsString is not null)
                ? PackageMap.OfExports(exports)
                : null;
        Imports = root?["imports"]?.AsObject is { } imports ? PackageMap.OfImports(imports) : null;
        BrowserMap = root?["browser"]?.AsObject is { Count: > 0 } browser ? browser : null;
        _sideEffects = ReadSideEffects(root?["sideEffects"]);
    }

    public Folder Folder { get; }

    public string Path { get; }

    public string? Name { get; }

    public PackageType Type { get; }

    public PackageMap? Exports { get; }

    public PackageMap? Imports { get; }

    /// <summary>The <c>browser</c> field in its object form.</summary>
    public OrderedDictionary<string, JsonItem>? BrowserMap { get; }

    /// <summary>A field that is a string with something in it.</summary>
    public string? Text(string field) => _root?[field]?.AsString is { Length: > 0 } text ? text : null;

    public bool OnlySetsType => Type != PackageType.None && _root?.AsObject is { Count: 1 };

    public bool HasSideEffects(string file)
    {
        if (_sideEffects is not { Count: > 0 })
            return _sideEffects is null;
        ReadOnlySpan<char> relative = Specifiers.WithSlashes(file).AsSpan(Folder.Path.Length).TrimStart('/');
        foreach (Glob glob in _sideEffects)
        {
            if (glob.Matches(relative))
                return true;
        }
        return false;
    }

    private static List<Glob>? ReadSideEffects(JsonItem? field)
    {
        if (field is null)
            return null;
        if (field.AsBoolean == false)
            return [];
        List<Glob> globs = [];
        foreach (JsonItem item in field.AsArray ?? [field])
        {
            // Extended patterns such as "!x" and "+(a|b)" mean different things to different tools, so nothing is dropped on their word.
            if (item.AsString is not { } pattern || pattern.StartsWith('!') || pattern.Contains('|'))
                return null;
            if (!pattern.Contains('/'))
                pattern = "**/" + pattern;
            // Case is ignored on every disk: the author's may have ignored it, and matching too much only keeps code.
            globs.Add(
                new Glob(
                    pattern.StartsWith("./", StringComparison.Ordinal) ? pattern[2..] : pattern.TrimStart('/'),
                    hasGroups: true,
                    ignoresCase: true
                )
            );
        }
        return globs;
    }
}
