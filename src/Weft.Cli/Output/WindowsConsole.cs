using System.Runtime.InteropServices;
using System.Text;

namespace Weft.Cli.Output;

/// <summary>
/// A console of Windows, which reads bytes in its own code page. It is given UTF-16 instead, since changing the code page would outlast
/// this process. Pipes and files still get UTF-8.
/// </summary>
internal sealed partial class WindowsConsole(nint handle) : WriteOnlyStream
{
    private const uint UnderstandsEscapes = 1 | 4;

    /// <summary>A character may be split between two writes.</summary>
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();

    public static WindowsConsole? TryOpen(int descriptor) =>
        OperatingSystem.IsWindows() && HandleOf(descriptor) is var handle && GetConsoleMode(handle, out _) ? new(handle) : null;

    /// <summary>False for a console that would print the escapes as text.</summary>
    public static bool TryEnableColors(int descriptor) =>
        !OperatingSystem.IsWindows()
        || !GetConsoleMode(HandleOf(descriptor), out uint mode)
        || SetConsoleMode(HandleOf(descriptor), mode | UnderstandsEscapes);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        Span<char> text = stackalloc char[4096];
        while (!buffer.IsEmpty)
        {
            _decoder.Convert(buffer, text, flush: false, out int used, out int length, out _);
            buffer = buffer[used..];
            for (int done = 0, written; done < length; done += written)
            {
                if (!WriteConsoleW(handle, text[done..length], length - done, out written, 0))
                    throw new IOException(Marshal.GetLastPInvokeErrorMessage());
            }
        }
    }

    private static nint HandleOf(int descriptor) => GetStdHandle(-10 - descriptor);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool GetConsoleMode(nint console, out uint mode);

    [LibraryImport("kernel32")]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetConsoleMode(nint console, uint mode);

    [LibraryImport("kernel32", SetLastError = true, StringMarshalling = StringMarshalling.Utf16)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool WriteConsoleW(nint console, ReadOnlySpan<char> text, int length, out int written, nint reserved);
}
