using Weft.Binding;
using Weft.Diagnostics;
using Weft.Emitting;

namespace Weft.Developing;

/// <summary>The files that modules name by URL, in memory: images, fonts and the like as they are, and workers as a build makes them.</summary>
internal sealed class DevAssets(BuildOptions options, BuildState state)
{
    private readonly Dictionary<string, byte[]> _contents = [];
    private readonly Dictionary<string, List<string>> _names = [];

    public FileSystem Files => state.Files;

    public byte[]? Find(string name) => _contents.GetValueOrDefault(name);

    /// <summary>Gives the name that a file is served by, which changes with its content; or null after it has logged why not.</summary>
    public string? Add(string path, RequestKind kind, DiagnosticLog log, List<string> filesRead)
    {
        bool isWorker = kind is RequestKind.ModuleWorker or RequestKind.ClassicWorker;
        List<(string Name, byte[] Content)> files = isWorker ? Bundle(path, kind, log, filesRead) : Read(path, log, filesRead);
        return files.Count == 0 ? null : Add($"{path} {kind}", files);
    }

    /// <summary>Puts files in place of those that were last added with the same key, and gives the name of the first.</summary>
    public string Add(string key, List<(string Name, byte[] Content)> files)
    {
        // Two files with one name and one content must not share a place, or a change to one would take away the other.
        string folder = $"files/{ContentHash.Of(System.Text.Encoding.UTF8.GetBytes($"{key} {ContentHash.Of(files[0].Content)}"))}/";
        _names.GetValueOrDefault(key)?.ForEach(name => _contents.Remove(name));
        _names[key] = files.ConvertAll(file => folder + file.Name);
        files.ForEach(file => _contents[folder + file.Name] = file.Content);
        return _names[key][0];
    }

    private List<(string, byte[])> Read(string path, DiagnosticLog log, List<string> filesRead)
    {
        filesRead.Add(path);
        try
        {
            return [(Path.GetFileName(path), state.Files.ReadFile(path) ?? throw new FileNotFoundException("it is no longer there"))];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Add(Catalogue.UnreadableFile.Anywhere($"{state.Settings!.Display(path)} cannot be read: {error.Message}"));
            return [];
        }
    }

    private List<(string, byte[])> Bundle(string path, RequestKind kind, DiagnosticLog log, List<string> filesRead)
    {
        string folder = Path.Join(state.Settings!.WorkingDirectory, DevUrls.Folder);
        BuildOptions own = options with
        {
            Entries = [path],
            Format = kind == RequestKind.ModuleWorker ? OutputFormat.Esm : OutputFormat.Iife,
            OutFile = Path.Join(folder, Path.GetFileNameWithoutExtension(path) + ".js"),
            OutDirectory = null,
            PublicPath = null,
            PublicDirectory = null,
            Chunks = new Dictionary<string, string>(),
            Manifest = null,
            Clean = false,
            Site = state.Settings.Site,
        };
        BuildResult result = BuildRun.Start(own, state.OfWorker(path, own.Format), CancellationToken.None);
        log.AddRange(result.Diagnostics);
        filesRead.AddRange(result.Inputs);
        return [.. result.Outputs.Select(output => (Path.GetRelativePath(folder, output.Path!).Replace('\\', '/'), output.ToArray()))];
    }
}
