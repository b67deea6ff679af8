using Microsoft.Win32.SafeHandles;
using Weft.Diagnostics;

namespace Weft.Files;

/// <summary>
/// Writes every output beside its place first, and only then renames them, so that a failure leaves earlier output as it was.
/// </summary>
internal sealed class OutputWriter
{
    /// <summary>Below this many bytes in the second largest file, another thread costs more than it saves.</summary>
    private const int SmallestSharedWrite = 1 << 20;
    private const int SmallestRange = 4 << 20;

    /// <summary>With their growing pauses, these take about five seconds.</summary>
    private const int AttemptsOnWindows = 12;

    private static int _temporaries;

    private readonly OutputFile _output;
    private string _path;
    private string? _temporary;
    private Exception? _failure;

    /// <summary>On Windows, where the earlier file waits until all outputs are in place.</summary>
    private string? _setAside;
    private bool _isInPlace;

    private OutputWriter(OutputFile output) => (_output, _path) = (output, output.Path!);

    /// <summary>Such a file's space is reserved first. Otherwise ext4 finds its blocks during the rename.</summary>
    private bool IsLarge => _output.Length > SmallestSharedWrite;

    public static IReadOnlyList<Diagnostic> Write(IReadOnlyList<OutputFile> outputs)
    {
        // Entries and then pages are renamed last, so that one never names a chunk that is not there yet.
        List<OutputWriter> writers =
        [
            .. outputs
                .Where(output => output.Path is not null)
                .OrderBy(output =>
                    output.Kind is OutputKind.Page or OutputKind.Manifest ? 2
                    : output.Kind == OutputKind.Entry ? 1
                    : 0
                )
                .Select(output => new OutputWriter(output)),
        ];
        int next = -1;
        void WriteRest()
        {
            for (int index; (index = Interlocked.Increment(ref next)) < writers.Count; )
                writers[index].Try(static writer => writer.WriteTemporary());
        }
        Thread? second =
            writers.Count > 64 || writers.FindAll(writer => writer._output.Length > SmallestSharedWrite).Count > 1
                ? new Thread(WriteRest)
                : null;
        second?.Start();
        WriteRest();
        second?.Join();

        OutputWriter? failed = writers.Find(writer => writer._failure is not null)
            ?? writers.Find(writer => !writer.Try(static writer => writer.Rename()));
        if (OperatingSystem.IsWindows())
            writers.ForEach(writer =>
                writer.Try(failed is null ? static writer => writer.DropEarlier() : static writer => writer.PutEarlierBack())
            );
        if (failed is null)
            return [];
        string cause = Explain(failed._failure!);
        foreach (OutputWriter writer in writers.Where(writer => writer._temporary is not null))
            writer.Try(static writer => File.Delete(writer._temporary!));
        return [Catalogue.WriteFailed.Anywhere($"{failed._output.Path} cannot be written: {cause}")];
    }

    public static bool IsTemporary(string path) => Path.GetFileName(path.AsSpan()).StartsWith(".weft-");

    private static string Explain(Exception error) =>
        IsInUse(error) ? "another program has it open"
        : error is UnauthorizedAccessException ? "permission is denied"
        : error is ArgumentOutOfRangeException ? "it is larger than a file may be here"
        : error.Message.Split(" : '")[0].TrimEnd('.');

    private bool Try(Action<OutputWriter> step)
    {
        try
        {
            step(this);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException or ArgumentException)
        {
            _failure ??= error;
            return false;
        }
    }

    private string NewTemporaryName() =>
        Path.Join(Path.GetDirectoryName(_path), $".weft-{Environment.ProcessId}-{Interlocked.Increment(ref _temporaries)}.tmp");

    private void WriteTemporary()
    {
        // A device cannot be replaced, and has no earlier content to keep.
        if (_path.StartsWith("/dev/", StringComparison.Ordinal) && !_path.StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            using var device = new FileStream(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            _output.CopyTo(device);
            return;
        }
        var existing = new FileInfo(_path);
        if ((int)existing.Attributes == -1)
            Directory.CreateDirectory(existing.DirectoryName!);
        else if (existing.Attributes.HasFlag(FileAttributes.Directory))
            throw new IOException("it is a folder");
        else if (existing.Attributes.HasFlag(FileAttributes.ReparsePoint))
            _path = existing.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? _path;

        string temporary = NewTemporaryName();
        using SafeFileHandle file = File.OpenHandle(
            temporary,
            FileMode.Create,
            FileAccess.Write,
            preallocationSize: IsLarge ? _output.Length : 0
        );
        _temporary = temporary;
        WritePieces(file);
        if (
            !OperatingSystem.IsWindows() && (_output.IsExecutable || (_output.Pieces is [var first, ..] && first.Source.StartsWith("#!"u8)))
        )
        {
            // Whoever may read it may run it.
            UnixFileMode mode = File.GetUnixFileMode(file);
            File.SetUnixFileMode(file, mode | (UnixFileMode)(((int)mode & 0b100_100_100) >> 2));
        }
    }

    /// <summary>Most of the time for a large map goes to escaping its sources, which several threads can do for a range each.</summary>
    private void WritePieces(SafeFileHandle file)
    {
        IReadOnlyList<OutputPiece> pieces = _output.Pieces;
        long share = Math.Max(SmallestRange, _output.Length / Math.Min(Environment.ProcessorCount, 4)) + 1;
        List<Task> others = [];
        (int start, long offset, long length) = (0, 0, 0);
        for (int i = 0; _output.Length > share && i < pieces.Count - 1; i++)
        {
            if ((length += pieces[i].Length) < share)
                continue;
            others.Add(StartRange(file, start, i + 1, offset));
            (start, offset, length) = (i + 1, offset + length, 0);
        }
        try
        {
            WriteRange(file, start, pieces.Count, offset);
        }
        finally
        {
            Task.WhenAll(others).GetAwaiter().GetResult();
        }
    }

    private Task StartRange(SafeFileHandle file, int start, int end, long offset) =>
        Task.Factory.StartNew(() => WriteRange(file, start, end, offset), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void WriteRange(SafeFileHandle file, int start, int end, long offset)
    {
        foreach (ReadOnlyMemory<byte> block in OutputPiece.BlocksOf(_output.Pieces, start, end))
        {
            RandomAccess.Write(file, block.Span, offset);
            offset += block.Length;
        }
    }

    /// <summary>
    /// Windows refuses to replace a file that a server or a virus scanner has open, but often lets it be renamed. That also keeps it, in
    /// case a later output fails.
    /// </summary>
    private void RenameOnWindows()
    {
        if (File.Exists(_path) && NewTemporaryName() is var aside)
        {
            MovePatiently(_path, aside);
            _setAside = aside;
        }
        MovePatiently(_temporary!, _path);
        (_temporary, _isInPlace) = (null, true);
    }

    private void DropEarlier()
    {
        if (_setAside is null)
            return;
        File.SetAttributes(_setAside, FileAttributes.Normal);
        File.Delete(_setAside);
    }

    private void PutEarlierBack()
    {
        if (_isInPlace)
            MovePatiently(_path, _temporary = NewTemporaryName());
        if (_setAside is not null)
            MovePatiently(_setAside, _path);
    }

    private static void MovePatiently(string from, string to)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                File.Move(from, to, overwrite: true);
                return;
            }
            catch (Exception error) when (attempt < AttemptsOnWindows && (IsInUse(error) || error is UnauthorizedAccessException))
            {
                Thread.Sleep(10 * attempt * attempt);
            }
        }
    }

    /// <summary>Windows's errors for a file that is shared or locked.</summary>
    private static bool IsInUse(Exception error) => (uint)error.HResult is 0x80070020 or 0x80070021;

    private void Rename()
    {
        if (OperatingSystem.IsWindows() && _temporary is not null)
        {
            RenameOnWindows();
            return;
        }
        // Freeing a large file takes as long as writing one, and Linux does it when the last handle closes, which need not be waited for.
        SafeFileHandle? earlier = IsLarge && OperatingSystem.IsLinux() ? TryOpen(_path) : null;
        try
        {
            if (_temporary is not null)
                File.Move(_temporary, _path, overwrite: true);
            _temporary = null;
        }
        finally
        {
            if (earlier is not null)
                new Thread(earlier.Dispose) { IsBackground = true }.Start();
        }
    }

    private static SafeFileHandle? TryOpen(string path)
    {
        try
        {
            return new FileInfo(path) is { Exists: true, Length: > 0 }
                ? File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete)
                : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
