using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Text;

namespace Weft.Watching;

/// <summary>
/// Listens to single folders on Linux. FileSystemWatcher takes one of a user's 128 instances for each folder, or else watches every folder
/// below it, all of node_modules included.
/// </summary>
internal sealed unsafe class Inotify : IDisposable
{
    private const int CloseOnExec = 0x80000,
        HeaderLength = 16;
    private const short Readable = 1;
    private const uint Attributes = 0x4,
        ClosedAfterWrite = 0x8,
        Moved = 0xC0,
        Created = 0x100,
        Deleted = 0x200,
        Overflow = 0x4000,
        Removed = 0x8000,
        OfFolder = 0x40000000;

    private readonly ConcurrentDictionary<int, string> _folders = new();
    private readonly ConcurrentDictionary<string, bool> _watched = new();
    private readonly Action<string?> _notice;
    private readonly Thread _reader;
    private readonly int _descriptor;
    private volatile bool _isOver;

    private Inotify(int descriptor, Action<string?> notice)
    {
        (_descriptor, _notice, _reader) = (descriptor, notice, new Thread(Read) { IsBackground = true });
        _reader.Start();
    }

    /// <summary><paramref name="notice"/> gets a changed path, or null if that is not enough to go by.</summary>
    public static Inotify? TryStart(Action<string?> notice) =>
        OperatingSystem.IsLinux()
        && Function("inotify_init1") is not 0 and var start
        && ((delegate* unmanaged<int, int>)start)(CloseOnExec) is >= 0 and var descriptor
            ? new Inotify(descriptor, notice)
            : null;

    /// <summary>Gives true if the folder was not listened to, and now is.</summary>
    public bool Add(string folder)
    {
        if (_watched.ContainsKey(folder))
            return false;
        fixed (byte* path = Encoding.UTF8.GetBytes(folder + "\0"))
        {
            int watch = ((delegate* unmanaged<int, byte*, uint, int>)Function("inotify_add_watch"))(
                _descriptor,
                path,
                Attributes | ClosedAfterWrite | Moved | Created | Deleted
            );
            if (watch >= 0)
                (_folders[watch], _watched[folder]) = (folder, true);
            return watch >= 0;
        }
    }

    public void Dispose()
    {
        _isOver = true;
        _reader.Join();
        _ = ((delegate* unmanaged<int, int>)Function("close"))(_descriptor);
    }

    private static nint Function(string name) =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), name, out nint address) ? address : 0;

    private void Read()
    {
        const int Capacity = 1 << 16,
            CheckEveryMilliseconds = 100;
        byte* buffer = stackalloc byte[Capacity];
        var poll = (delegate* unmanaged<int*, nuint, int, int>)Function("poll");
        var read = (delegate* unmanaged<int, byte*, nint, nint>)Function("read");
        // struct pollfd: the descriptor, and two shorts.
        int* wanted = stackalloc int[] { _descriptor, 0 };
        *(short*)(wanted + 1) = Readable;
        while (!_isOver)
        {
            nint length = poll(wanted, 1, CheckEveryMilliseconds) > 0 ? read(_descriptor, buffer, Capacity) : 0;
            for (byte* entry = buffer; entry < buffer + length; entry += HeaderLength + ((uint*)entry)[3])
                Handle(*(int*)entry, ((uint*)entry)[1], new ReadOnlySpan<byte>(entry + HeaderLength, ((int*)entry)[3]));
        }
    }

    private void Handle(int watch, uint mask, ReadOnlySpan<byte> paddedName)
    {
        if (!_folders.TryGetValue(watch, out string? folder) || (mask & (Overflow | Removed | OfFolder)) != 0)
        {
            // A folder that was moved or replaced takes its files with it, and must be listened to anew.
            _watched.Clear();
            _notice(null);
            return;
        }
        _notice(Path.Join(folder, Encoding.UTF8.GetString(paddedName.TrimEnd((byte)0))));
    }
}
