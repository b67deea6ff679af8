using System.IO.Enumeration;
using Microsoft.Win32.SafeHandles;
using Weft.Text;

namespace Weft.Files;

/// <summary>The disk. A folder that cannot be listed gives null, as a missing one does; its files may still be readable.</summary>
internal sealed class PhysicalFileSystem(bool useSystemLibrary) : FileSystem
{
    public const int LargestFile = 1 << 30;

    public static readonly PhysicalFileSystem Instance = new(LinuxFiles.IsAvailable);

    /// <summary>Is shown each file as it is read, from any thread.</summary>
    public Action<string, ReadOnlySpan<byte>>? OnRead { get; init; }

    public override byte[]? ReadFile(string path) =>
        Read(path, 0, out int length) is not { } bytes ? null
        : length == bytes.Length ? bytes
        : bytes[..length];

    public override IReadOnlyList<FileEntry>? ListDirectory(string path)
    {
        if (useSystemLibrary && LinuxFiles.List(path) is { } listed)
            return listed;
        if (!Directory.Exists(path))
            return null;
        try
        {
            // Outside Windows, asking an entry whether it is a link costs a system call, but leaving links out costs none.
            List<FileEntry> entries = [.. Enumerate(path, FileAttributes.None)];
            HashSet<string> plain = [];
            foreach (FileEntry entry in Enumerate(path, FileAttributes.ReparsePoint))
                plain.Add(entry.Name);
            for (int i = 0; i < entries.Count; i++)
            {
                string name = entries[i].Name;
                if (!plain.Contains(name) && ReadLink(Path.Join(path, name)) is not null)
                    entries[i] = new(name, FileKind.Link);
            }
            return entries;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public override string? ReadLink(string path)
    {
        try
        {
            return TargetOf(new FileInfo(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    internal static IOException NotAnOrdinaryFile() => new("It is a pipe or a device, not a file.");

    internal override FileKind? KindOf(string path)
    {
        try
        {
            var info = new FileInfo(path);
            FileAttributes attributes = info.Attributes;
            if ((int)attributes == -1)
                return null;
            // Windows has reparse points that are no links, such as files kept in the cloud.
            if ((attributes & FileAttributes.ReparsePoint) != 0 && TargetOf(info) is not null)
                return FileKind.Link;
            return (attributes & FileAttributes.Directory) != 0 ? FileKind.Directory : FileKind.File;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    internal override SourceText? ReadText(string path) =>
        Read(path, SourceText.Padding, out int length) is { } bytes ? SourceText.Adopt(path, bytes, length) : null;

    private static string? TargetOf(FileInfo entry) =>
        entry.LinkTarget is { } target && !(OperatingSystem.IsWindows() && WindowsPaths.IsVolume(target)) ? target : null;

    private static FileSystemEnumerable<FileEntry> Enumerate(string path, FileAttributes skipped) =>
        new(
            path,
            static (ref entry) => new FileEntry(entry.FileName.ToString(), entry.IsDirectory ? FileKind.Directory : FileKind.File),
            new EnumerationOptions { AttributesToSkip = skipped, IgnoreInaccessible = false }
        );

    private byte[]? Read(string path, int padding, out int length)
    {
        byte[]? bytes = ReadPadded(path, padding, out length);
        if (bytes is not null)
            OnRead?.Invoke(path, bytes.AsSpan(0, length));
        return bytes;
    }

    private byte[]? ReadPadded(string path, int padding, out int length)
    {
        if (useSystemLibrary && LinuxFiles.Read(path, padding, out length) is { } bytes)
            return bytes;
        length = 0;
        if (!File.Exists(path))
            return null;
        try
        {
            using SafeFileHandle file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            long size = RandomAccess.GetLength(file);
            if (size > LargestFile)
                throw new IOException("The file is larger than the limit of 1 GiB.");
            byte[] buffer = GC.AllocateUninitializedArray<byte>((int)size + padding);
            for (int count; length < size && (count = RandomAccess.Read(file, buffer.AsSpan(length, (int)size - length), length)) > 0; )
                length += count;
            buffer.AsSpan(length).Clear();
            return buffer;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException("Permission to read it is denied.", error);
        }
        catch (NotSupportedException)
        {
            throw NotAnOrdinaryFile();
        }
    }
}
