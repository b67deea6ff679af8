using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Pages;

/// <summary>Copies the public folder into the output folder, as it is.</summary>
internal sealed class PublicFiles(BuildOptions options, CompileSettings settings, FileSystem files, DiagnosticLog log)
{
    private readonly DirectoryCache _folders = new(files, settings.WorkingDirectory);
    private readonly HashSet<Folder> _open = [];
    private readonly List<OutputFile> _copies = [];

    public List<string> Inputs { get; } = [];

    public IEnumerable<string> InputFolders => _folders.ListedFolders();

    /// <summary>Gives the copies, but for those whose place one of the build's own outputs has taken.</summary>
    public List<OutputFile> Copy(string outFolder, List<OutputFile> built)
    {
        if (_folders.WorkingFolder.Walk(settings.Site.PublicFolder) is not { } folder)
        {
            if (options.PublicDirectory is not null)
                log.Add(Catalogue.InvalidOption.Anywhere($"The public folder {options.PublicDirectory} does not exist"));
            return [];
        }
        // The outputs are served from that very folder, and would be copied into themselves.
        if (Site.Holds(settings.Site.PublicFolder!, outFolder) || Site.Holds(folder.Path, outFolder))
            return [];
        Add(folder, outFolder);
        HashSet<string?> taken = new(built.Select(output => output.Path), StringComparer.OrdinalIgnoreCase);
        foreach (OutputFile hidden in _copies.Where(copy => taken.Contains(copy.Path)))
        {
            log.Add(
                Catalogue.OutputConflict.AsWarning.Anywhere(
                    $"{settings.Display(hidden.Shares[0].Path)} is not copied, since the build makes {settings.Display(hidden.Path!)} itself",
                    "Rename or remove it."
                )
            );
        }
        return _copies.FindAll(copy => !taken.Contains(copy.Path));
    }

    private void Add(Folder folder, string target)
    {
        // A link may lead back to a folder that holds it.
        if (!_open.Add(folder))
            return;
        foreach (FolderEntry entry in folder.Entries())
        {
            if (entry.AsFolder is { } inner)
                Add(inner, Path.Join(target, entry.Name));
            else if (entry.AsFile is { } file)
                Add(file.Path, Path.Join(target, entry.Name));
        }
        _open.Remove(folder);
    }

    private void Add(string source, string target)
    {
        Inputs.Add(source);
        try
        {
            if (files.ReadFile(source) is { } bytes)
                _copies.Add(new OutputFile(target, OutputKind.Asset, [bytes]) { Shares = [new Share(source, bytes.Length, bytes.Length)] });
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Add(Catalogue.UnreadableFile.Anywhere($"{settings.Display(source)} cannot be read: {error.Message}"));
        }
    }
}
