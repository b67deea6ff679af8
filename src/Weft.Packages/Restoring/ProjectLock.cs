using System.Runtime.InteropServices;

namespace Weft.Packages.Restoring;

/// <summary>Lets one install at a time work on a project. The system lets go of it when the process ends, however it ends.</summary>
internal sealed partial class ProjectLock : IDisposable
{
    private const int ExclusiveWithoutWaiting = 2 | 4,
        Unlock = 8;

    private FileStream? _file;
    private nint _folder;

    public static async Task<ProjectLock> Take(string root, Action onWait, CancellationToken cancellation)
    {
        var held = new ProjectLock();
        for (int tries = 0; !(OperatingSystem.IsWindows() ? held.TryFile(root, tries) : held.TryFolder(root)); tries++)
        {
            if (tries == 0)
                onWait();
            await Task.Delay(50, cancellation);
        }
        return held;
    }

    public void Dispose()
    {
        _file?.Dispose();
        if (_folder == 0)
            return;
        // A child that is just being started shares the descriptor for a moment, so closing alone might not let go.
        _ = flock(dirfd(_folder), Unlock);
        _ = closedir(_folder);
        _folder = 0;
    }

    private bool TryFile(string root, int tries)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        try
        {
            _file = new FileStream(
                Path.Join(root, ".weft-install.tmp"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                1,
                FileOptions.DeleteOnClose
            );
            return true;
        }
        // While the last holder's file is being deleted, access is denied.
        catch (Exception error) when (error.HResult == SharingViolation || (error is UnauthorizedAccessException && tries % 20 != 19))
        {
            return false;
        }
    }

    /// <summary>The folder itself is locked, which leaves no file behind. FileShare would not do: the command line turns it off for speed.</summary>
    private bool TryFolder(string root)
    {
        _folder = opendir(root);
        // On a disk that has no locks, the install goes on without one.
        if (
            _folder == 0
            || flock(dirfd(_folder), ExclusiveWithoutWaiting) == 0
            || Marshal.GetLastPInvokeError() != (OperatingSystem.IsLinux() ? 11 : 35)
        )
            return true;
        Dispose();
        return false;
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint opendir(string path);

    [LibraryImport("libc")]
    private static partial int dirfd(nint folder);

    [LibraryImport("libc")]
    private static partial int closedir(nint folder);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int flock(int descriptor, int operation);
}
