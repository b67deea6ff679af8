using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Weft.Packages.Manifests;
using Weft.Packages.Trees;

namespace Weft.Packages.Restoring;

/// <summary>The links in a node_modules: to the user's folders, and in .bin to the packages' commands.</summary>
internal static partial class Links
{
    private const string CommandsFolder = ".bin";

    public static bool LeadsTo(string link, string target) =>
        new FileInfo(link).LinkTarget is { } written
        && Path.TrimEndingDirectorySeparator(Path.GetFullPath(written, Path.GetDirectoryName(link)!)) == target;

    /// <summary>Makes a link at <paramref name="path"/> that will be right once it is moved to the node's own place.</summary>
    public static void Make(string path, PackageNode node)
    {
        if (OperatingSystem.IsWindows())
            MakeJunction(path, node.Target!.Path);
        else
            Directory.CreateSymbolicLink(path, Path.GetRelativePath(Path.GetDirectoryName(node.Path)!, node.Target!.Path));
    }

    /// <summary>Brings .bin in line with the packages beside it. Where two have the same command, the first by name has it.</summary>
    public static void SetCommands(string modules, IEnumerable<PackageNode> packages)
    {
        string folder = Path.Join(modules, CommandsFolder);
        Dictionary<string, string> commands = [];
        foreach (PackageNode package in packages.OrderBy(package => package.Name, Names.Order))
        {
            foreach ((string name, string file) in Manifest.ProgramsOf((package.Target ?? package).Entry))
            {
                if (Path.GetFullPath(file, package.Path) is var path && File.Exists(path))
                    commands.TryAdd(name, path);
            }
        }
        foreach (string old in Directory.Exists(folder) ? Directory.GetFileSystemEntries(folder) : [])
        {
            if (
                !commands.ContainsKey(Path.GetFileName(old))
                && !(OperatingSystem.IsWindows() && commands.ContainsKey(Path.GetFileNameWithoutExtension(old)))
            )
                Disk.Delete(old);
        }
        foreach ((string name, string program) in commands)
            SetCommand(Path.Join(Directory.CreateDirectory(folder).FullName, name), program);
    }

    private static void SetCommand(string path, string program)
    {
        string relative = Path.GetRelativePath(Path.GetDirectoryName(path)!, program);
        if (OperatingSystem.IsWindows())
        {
            string runner =
                File.ReadLines(program).FirstOrDefault() is ['#', '!', .. var line] && line.Contains("node", StringComparison.Ordinal)
                    ? "node "
                    : "";
            File.WriteAllText(path + ".cmd", $"@{runner}\"%~dp0{relative.Replace("%", "%%")}\" %*\r\n");
            return;
        }
        // Whoever may read it may run it.
        UnixFileMode mode = File.GetUnixFileMode(program),
            runnable = mode | (UnixFileMode)(((int)mode & 0b100_100_100) >> 2);
        if (mode != runnable)
            File.SetUnixFileMode(program, runnable);
        if (LeadsTo(path, program))
            return;
        Disk.Delete(path);
        File.CreateSymbolicLink(path, relative);
    }

    /// <summary>A symbolic link takes a privilege that most users of Windows lack. A junction takes none, and .NET cannot make one.</summary>
    private static void MakeJunction(string path, string target)
    {
        const uint Write = 0x40000000,
            OpenExisting = 3,
            FolderItself = 0x02200000,
            SetReparsePoint = 0x000900A4,
            MountPoint = 0xA0000003;
        byte[] substitute = Encoding.Unicode.GetBytes($@"\??\{target}"),
            printed = Encoding.Unicode.GetBytes(target);
        byte[] data = [.. new byte[16], .. substitute, 0, 0, .. printed, 0, 0];
        BinaryPrimitives.WriteUInt32LittleEndian(data, MountPoint);
        ReadOnlySpan<int> fields = [data.Length - 8, 0, 0, substitute.Length, substitute.Length + 2, printed.Length];
        for (int i = 0; i < fields.Length; i++)
            BinaryPrimitives.WriteUInt16LittleEndian(data.AsSpan(4 + (2 * i)), (ushort)fields[i]);

        Directory.CreateDirectory(path);
        using SafeFileHandle folder = CreateFileW(path, Write, 0, 0, OpenExisting, FolderItself, 0);
        if (folder.IsInvalid || !DeviceIoControl(folder, SetReparsePoint, data, data.Length, 0, 0, out _, 0))
            throw new IOException($"A link to {target} cannot be made: {Marshal.GetLastPInvokeErrorMessage()}");
    }

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    private static partial SafeFileHandle CreateFileW(
        string path,
        uint access,
        uint share,
        nint security,
        uint creation,
        uint flags,
        nint template
    );

    [LibraryImport("kernel32", SetLastError = true)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool DeviceIoControl(
        SafeFileHandle file,
        uint code,
        byte[] input,
        int inputLength,
        nint output,
        int outputLength,
        out int returned,
        nint overlapped
    );
}
