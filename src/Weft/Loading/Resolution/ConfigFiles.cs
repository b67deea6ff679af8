using System.Collections.Concurrent;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>A configuration file that holds a JSON object.</summary>
internal sealed record ConfigFile(SourceText Source, JsonItem Root)
{
    public string Folder => Path.GetDirectoryName(Source.Path)!;

    public SourceLocation Locate(JsonItem item) => Source.Locate(item.Start, item.End);
}

/// <summary>Reads configuration files, reports the broken ones, and remembers which were read.</summary>
internal sealed class ConfigFiles(FileSystem files, DiagnosticLog log)
{
    private readonly ConcurrentDictionary<string, string> _paths = new(StringComparer.Ordinal);

    public List<string> Paths()
    {
        List<string> paths = [.. _paths.Keys];
        paths.Sort(StringComparer.Ordinal);
        return paths;
    }

    public ConfigFile? Read(string path, DiagnosticKind kind, bool hasComments = false, string[]? wantedKeys = null)
    {
        _paths.TryAdd(path, path);
        SourceText? source;
        try
        {
            source = files.ReadText(path);
        }
        catch (IOException error)
        {
            log.Add(kind.Anywhere($"Cannot read \"{path}\". {error.Message}"));
            return null;
        }
        if (source is null)
        {
            log.Add(kind.Anywhere($"Cannot read \"{path}\". There is no such file."));
            return null;
        }

        JsonItem? root = hasComments
            ? JsonText.ParseWithComments(source, out JsonFault fault)
            : JsonText.Parse(source, out fault, wantedKeys);
        if (root?.AsObject is not null)
            return new ConfigFile(source, root);
        string name = Path.GetFileName(path);
        log.Add(
            root is null
                ? kind.At(source.Locate(fault.Offset), $"{name} is not valid JSON: {fault.Message}.")
                : kind.At(source.Locate(root.Start, root.End), $"{name} must hold an object.")
        );
        return null;
    }
}
