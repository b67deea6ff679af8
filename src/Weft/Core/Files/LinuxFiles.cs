using System.Runtime.InteropServices;
using System.Text;

namespace Weft.Files;

/// <summary>
/// Reads files and folders through the C library on 64-bit Linux. .NET spends more system calls on a file, and tells a link
/// from a file only with one more for each entry. On a failure these methods give null, and the portable code finds the cause.
/// </summary>
internal static unsafe class LinuxFiles
{
    // The values and the layout of struct dirent are the same on x64 and Arm64, in glibc and in musl.
    private const int ReadOnlyNonBlockingCloseOnExec = 0x800 | 0x80000;
    private const int SeekEnd = 2;
    private const int EntryTypeOffset = 18,
        EntryNameOffset = 19;
    private const byte TypeUnknown = 0,
        TypeDirectory = 4,
        TypeLink = 10;
    private const int LongestPath = 4096;

    private static readonly delegate* unmanaged<byte*, int, int> Open = (delegate* unmanaged<byte*, int, int>)Find("open");
    private static readonly delegate* unmanaged<int, long, int, long> Seek = (delegate* unmanaged<int, long, int, long>)Find("lseek");
    private static readonly delegate* unmanaged<int, byte*, long, long, long> ReadAt = (delegate* unmanaged<
        int,
        byte*,
        long,
        long,
        long>)Find("pread");
    private static readonly delegate* unmanaged<int, int> Close = (delegate* unmanaged<int, int>)Find("close");
    private static readonly delegate* unmanaged<byte*, nint> OpenDirectory = (delegate* unmanaged<byte*, nint>)Find("opendir");
    private static readonly delegate* unmanaged<nint, byte*> ReadDirectory = (delegate* unmanaged<nint, byte*>)Find("readdir");
    private static readonly delegate* unmanaged<nint, int> CloseDirectory = (delegate* unmanaged<nint, int>)Find("closedir");

    public static bool IsAvailable =>
        Open != null
        && Seek != null
        && ReadAt != null
        && Close != null
        && OpenDirectory != null
        && ReadDirectory != null
        && CloseDirectory != null;

    /// <summary>Gives a file's bytes followed by at least <paramref name="padding"/> zeros.</summary>
    public static byte[]? Read(string path, int padding, out int length)
    {
        length = 0;
        byte* name = stackalloc byte[LongestPath];
        int file = Encode(path, name) ? Open(name, ReadOnlyNonBlockingCloseOnExec) : -1;
        if (file < 0)
            return null;
        try
        {
            long size = Seek(file, 0, SeekEnd);
            if (size < 0 && !Directory.Exists(path))
                throw PhysicalFileSystem.NotAnOrdinaryFile();
            if (size is < 0 or > PhysicalFileSystem.LargestFile)
                return null;

            byte[] buffer = GC.AllocateUninitializedArray<byte>((int)size + padding);
            fixed (byte* start = buffer)
            {
                long count;
                do
                {
                    count = ReadAt(file, start + length, size - length, length);
                    if (count < 0)
                        return null;
                    length += (int)count;
                } while (count > 0 && length < size);
            }
            buffer.AsSpan(length).Clear();
            return buffer;
        }
        finally
        {
            _ = Close(file);
        }
    }

    public static List<FileEntry>? List(string path)
    {
        byte* encoded = stackalloc byte[LongestPath];
        nint directory = Encode(path, encoded) ? OpenDirectory(encoded) : 0;
        if (directory == 0)
            return null;
        try
        {
            List<FileEntry> entries = [];
            for (byte* entry; (entry = ReadDirectory(directory)) != null; )
            {
                ReadOnlySpan<byte> name = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + EntryNameOffset);
                if (name.SequenceEqual("."u8) || name.SequenceEqual(".."u8))
                    continue;
                byte type = entry[EntryTypeOffset];
                if (type == TypeUnknown)
                    return null;
                entries.Add(
                    new(
                        Encoding.UTF8.GetString(name),
                        type == TypeDirectory ? FileKind.Directory
                            : type == TypeLink ? FileKind.Link
                            : FileKind.File
                    )
                );
            }
            return entries;
        }
        finally
        {
            _ = CloseDirectory(directory);
        }
    }

    private static bool Encode(string path, byte* buffer)
    {
        if (path.Contains('\0') || !Encoding.UTF8.TryGetBytes(path, new Span<byte>(buffer, LongestPath - 1), out int length))
            return false;
        buffer[length] = 0;
        return true;
    }

    // The C library is loaded already; asking for it by name would search the disk.
    private static nint Find(string function) =>
        OperatingSystem.IsLinux()
        && RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64
        && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), function, out nint address)
            ? address
            : 0;
}
