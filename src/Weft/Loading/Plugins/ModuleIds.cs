using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Text;
using Weft.Resolution;
using Found = Weft.Resolution.Resolution;

namespace Weft.Plugins;

/// <summary>
/// Translates between plugins' ids and Weft's paths. A virtual module gets the path of a file that is not there, in the working folder, so
/// that no later stage need know of it and its imports resolve from the project.
/// </summary>
internal sealed class ModuleIds(FileSystem files, string workingDirectory)
{
    private const int LongestName = 40;

    private readonly ConcurrentDictionary<string, string> _virtual = new();

    public static string PathIn(string id) => id.IndexOf('?', StringComparison.Ordinal) is >= 0 and var query ? id[..query] : id;

    public bool IsVirtual(string path) => !_virtual.IsEmpty && _virtual.ContainsKey(path);

    public string Of(string path, string suffix) => _virtual.TryGetValue(path, out string? id) ? id : Specifiers.WithSlashes(path) + suffix;

    public Found ToResolution(ResolvedId resolved)
    {
        if (resolved.IsExternal)
            return Found.External(resolved.Id);
        string path = PathIn(resolved.Id);
        if (IsOnDisk(path))
            return Found.File(Path.GetFullPath(path)).WithSuffix(resolved.Id[path.Length..]);
        string made = Path.Join(workingDirectory, NameFor(resolved.Id));
        _virtual[made] = resolved.Id;
        return Found.File(made);
    }

    public ResolvedId? ToId(Found found) =>
        found.Kind switch
        {
            ResolutionKind.File => new ResolvedId(Of(found.Path, found.Suffix)),
            ResolutionKind.External => new ResolvedId(found.Path, IsExternal: true),
            _ => null,
        };

    /// <summary><c>/@refresh</c> is no file, but <c>/project/App.vue.css</c> may stand beside one and import its neighbours.</summary>
    private bool IsOnDisk(string path) =>
        Path.IsPathFullyQualified(path)
        && !path.Contains('\0', StringComparison.Ordinal)
        && (
            files.KindOf(Path.GetFullPath(path)) is not null
            || (Path.GetDirectoryName(path) is { } folder && Path.GetDirectoryName(folder) is not null && files.KindOf(folder) is not null)
        );

    /// <summary>It is the same wherever the project lies, since it reaches the output.</summary>
    private string NameFor(string id)
    {
        string portable = id.Replace(Specifiers.WithSlashes(workingDirectory), "", StringComparison.Ordinal);
        string stem = string.Concat(Path.GetFileNameWithoutExtension(PathIn(portable)).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
        string extension = Path.GetExtension(portable) is ['.', .. var letters] && letters.All(char.IsAsciiLetter) ? "." + letters : "";
        if (portable.EndsWith(".module" + extension, StringComparison.Ordinal))
            extension = ".module" + extension;
        uint hash = (uint)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(portable));
        return $"{stem[..Math.Min(stem.Length, LongestName)].Trim('-')}~{hash:x8}{extension}";
    }
}
