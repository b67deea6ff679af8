using System.IO.Compression;
using System.Text.Json.Nodes;
using Weft.Packages.Manifests;

namespace Weft.Packages.Registry;

/// <summary>A package's .tgz file. As in npm, only its plain files count: with no links, nothing in it can lead out of its folder.</summary>
internal static class Archive
{
    private const UnixFileMode ReadWrite = (UnixFileMode)0b110_110_110,
        Execute = (UnixFileMode)0b001_001_001;

    public static void Unpack(Stream archive, string folder, string subject, CancellationToken cancellation)
    {
        HashSet<string> folders = [Directory.CreateDirectory(folder).FullName],
            ignoreFiles = [];
        ForEachFile(archive, subject, (name, entry) =>
        {
            cancellation.ThrowIfCancellationRequested();
            string path = Path.Join(folder, OperatingSystem.IsWindows() ? ForWindows(name) : name);
            // npm gives a .gitignore this name, unless it is taken.
            if (Path.GetFileName(path) == ".npmignore")
                ignoreFiles.Add(path);
            else if (Path.GetFileName(path) == ".gitignore" && ignoreFiles.Contains(path = path[..^"gitignore".Length] + "npmignore"))
                return;
            if (Path.GetDirectoryName(path) is { } parent && folders.Add(parent))
                Directory.CreateDirectory(parent);
            var options = new FileStreamOptions
            {
                Mode = FileMode.Create,
                Access = FileAccess.Write,
                BufferSize = 0,
            };
            if (!OperatingSystem.IsWindows())
                options.UnixCreateMode = ReadWrite | (entry.Mode & Execute);
            using var file = new FileStream(path, options);
            entry.CopyTo(file);
        });
    }

    /// <summary>Every package.json in it, by its folder.</summary>
    public static Dictionary<string, JsonObject> ManifestsIn(Stream archive, string subject)
    {
        Dictionary<string, JsonObject> manifests = [];
        ForEachFile(archive, subject, (name, entry) =>
        {
            if (name.Split('/')[^1] != Manifest.FileName)
                return;
            var content = new MemoryStream();
            entry.CopyTo(content);
            if (Json.TryParseObject(content.ToArray()) is { } manifest)
                manifests[name[..^Manifest.FileName.Length].TrimEnd('/')] = manifest;
        });
        return manifests;
    }

    private static void ForEachFile(Stream archive, string subject, Action<string, TarFiles> visit)
    {
        archive.Position = 0;
        bool isCompressed = archive.ReadByte() == 0x1F && archive.ReadByte() == 0x8B;
        archive.Position = 0;
        try
        {
            using Stream? inflated = isCompressed
                ? new BufferedStream(new GZipStream(archive, CompressionMode.Decompress, leaveOpen: true), 1 << 16)
                : null;
            var entry = new TarFiles(inflated ?? archive);
            while (entry.MoveNext())
            {
                string[] parts = entry.Name.Split('/', '\\');
                if (entry.Name is ['/' or '\\', ..] or [_, ':', ..] || parts.Contains("..") || entry.Name.Contains('\0'))
                    throw new InstallException(
                        InstallCodes.InvalidArchive,
                        $"The archive of {subject} holds \"{entry.Name}\", which is outside its folder, so it was not installed."
                    );
                // The first folder is "package", or any other name.
                string name = string.Join('/', parts.Skip(1).Where(part => part is not ("" or ".")));
                if (name.Length > 0 && entry.IsFile)
                    visit(name, entry);
            }
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InstallException(InstallCodes.InvalidArchive, $"The archive of {subject} is not a whole .tgz file.");
        }
    }

    /// <summary>
    /// The characters that Windows forbids move to the private use area, as in npm. So does a last dot or space, which Windows would drop,
    /// making ".. " the folder above.
    /// </summary>
    private static string ForWindows(string name) =>
        string.Concat(
            name.Select(
                (c, i) =>
                    c == '/' ? '\\'
                    : c < ' ' || "<>:\"|?*".Contains(c) || (c is '.' or ' ' && (i + 1 == name.Length || name[i + 1] == '/'))
                        ? (char)(0xF000 + c)
                    : c
            )
        );
}
