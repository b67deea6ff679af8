using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Weft.Cli.Commands;

/// <summary>Passes this process's signals to a child, so that whoever started Weft seems to talk to the child itself.</summary>
internal sealed unsafe class SignalRelay : IDisposable
{
    private const int Hangup = 1,
        Interrupt = 2,
        Quit = 3,
        Terminate = 15,
        DiedOfSignal = 128;

    private readonly Lock _lock = new();
    private readonly List<PosixSignalRegistration> _registrations = [];
    private Process? _child;
    private int _lastSignal;

    public SignalRelay()
    {
        Relay(PosixSignal.SIGINT, Interrupt);
        Relay(PosixSignal.SIGQUIT, Quit);
        if (OperatingSystem.IsWindows())
            return;
        Relay(PosixSignal.SIGHUP, Hangup);
        Relay(PosixSignal.SIGTERM, Terminate);
        // SIGUSR1 and SIGUSR2
        foreach (int signal in OperatingSystem.IsLinux() ? [10, 12] : (int[])[30, 31])
            Relay((PosixSignal)signal, signal);
    }

    /// <summary>Gives the child's exit status. After a signal that came too early for it, the child is not started.</summary>
    public int Run(ProcessStartInfo start)
    {
        lock (_lock)
        {
            if (_lastSignal != 0)
                return DiedOfSignal + _lastSignal;
            _child = Process.Start(start)!;
        }
        _child.WaitForExit();
        return _child.ExitCode;
    }

    /// <summary>If the child died of a signal that was passed on, dies of it too, which a shell tells apart from an exit code.</summary>
    public void EndLikeChild(int status)
    {
        if (OperatingSystem.IsWindows() || _lastSignal == 0 || status != DiedOfSignal + _lastSignal)
            return;
        _ = ((delegate* unmanaged<int, nint, nint>)Find("signal"))(_lastSignal, 0);
        _ = ((delegate* unmanaged<int, int>)Find("raise"))(_lastSignal);
    }

    public void Dispose()
    {
        _registrations.ForEach(registration => registration.Dispose());
        lock (_lock)
        {
            _child?.Dispose();
            _child = null;
        }
    }

    private static nint Find(string function) => NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), function);

    /// <summary>A terminal sends Ctrl+C to the child as well, and it must not hear it twice.</summary>
    private static bool IsInForeground()
    {
        int group = ((delegate* unmanaged<int>)Find("getpgrp"))();
        return Enumerable.Range(0, 3).Any(descriptor => ((delegate* unmanaged<int, int>)Find("tcgetpgrp"))(descriptor) == group);
    }

    private void Relay(PosixSignal signal, int number) => _registrations.Add(PosixSignalRegistration.Create(signal, context =>
            {
                context.Cancel = true;
                lock (_lock)
                {
                    _lastSignal = number;
                    if (
                        _child is not { HasExited: false }
                        || OperatingSystem.IsWindows()
                        || (number is Interrupt or Quit && IsInForeground())
                    )
                    {
                        return;
                    }

                    _ = ((delegate* unmanaged<int, int, int>)Find("kill"))(_child.Id, number);
                }
            }));
}
