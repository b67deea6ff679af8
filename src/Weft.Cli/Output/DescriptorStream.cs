using System.Runtime.InteropServices;

namespace Weft.Cli.Output;

/// <summary>
/// Writes to a file descriptor through the C library. Console's streams set up the terminal and signal handlers first, and hide a closed
/// pipe.
/// </summary>
internal sealed unsafe class DescriptorStream(int descriptor, nint write) : WriteOnlyStream
{
    private const int Interrupted = 4;

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    public static DescriptorStream? TryOpen(int descriptor) =>
        !OperatingSystem.IsWindows() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "write", out nint write)
            ? new DescriptorStream(descriptor, write)
            : null;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            nint count;
            fixed (byte* bytes = buffer)
                count = ((delegate* unmanaged<int, byte*, nint, nint>)write)(descriptor, bytes, buffer.Length);
            int error = count < 0 ? Marshal.GetLastSystemError() : 0;
            if (count >= 0)
                buffer = buffer[(int)count..];
            else if (error == WouldBlock)
                Thread.Sleep(1);
            else if (error != Interrupted)
                throw new IOException(Marshal.GetPInvokeErrorMessage(error));
        }
    }
}
