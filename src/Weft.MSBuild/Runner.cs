using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Weft.MSBuild;

/// <summary>
/// A process of Weft.MSBuild.Runner. The request goes to its standard input, where no shell reads it and no limit on length applies.
/// </summary>
internal sealed class Runner : IDisposable
{
    private static readonly string Folder = Path.Combine(Path.GetDirectoryName(typeof(Runner).Assembly.Location)!, "runner");

    private readonly Process _process;

    private Runner(Process process) => _process = process;

    public static string Identity =>
        string.Join(
            " ",
            new DirectoryInfo(Folder)
                .GetFiles("Weft*.dll")
                .OrderBy(file => file.Name, StringComparer.Ordinal)
                .Select(file => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}")
        );

    public bool IsRunning => !_process.HasExited;

    /// <summary>
    /// A runner that watches writes to this process's own terminal, and ends when its input is closed, as it is when this process ends.
    /// </summary>
    public static Runner Start(BundleRequest request, string dotnet, RunnerMode mode)
    {
        bool watches = mode == RunnerMode.Watch;
        var start = new ProcessStartInfo(
            dotnet.Length > 0 ? dotnet : "dotnet",
            $"exec \"{Path.Combine(Folder, "Weft.MSBuild.Runner.dll")}\" {mode}"
        )
        {
            WorkingDirectory = request.ProjectDirectory,
            UseShellExecute = false,
            CreateNoWindow = !watches,
            RedirectStandardInput = true,
            RedirectStandardOutput = !watches,
            RedirectStandardError = !watches,
            StandardOutputEncoding = watches ? null : Encoding.UTF8,
        };
        try
        {
            var runner = new Runner(Process.Start(start));
            runner.Send(request);
            return runner;
        }
        catch (Win32Exception error)
        {
            throw new IOException($"{start.FileName} cannot be started: {error.Message}", error);
        }
    }

    /// <summary>
    /// Passes on each line until the process ends. Gives null if it succeeded, and otherwise all that is known of the cause.
    /// </summary>
    public string? Finish(Action<string> onLine)
    {
        Task<string> errors = _process.StandardError.ReadToEndAsync();
        while (_process.StandardOutput.ReadLine() is { } line)
            onLine(line);
        _process.WaitForExit();
        return _process.ExitCode == 0
            ? null
            : $"Weft, which needs the .NET 10 runtime or a later one, ended with code {_process.ExitCode}. {errors.Result}".TrimEnd();
    }

    public void Stop()
    {
        try
        {
            _process.Kill();
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            // It has ended by itself.
        }
    }

    public void Dispose() => _process.Dispose();

    private void Send(BundleRequest request)
    {
        byte[] line = Encoding.UTF8.GetBytes(request + "\n");
        try
        {
            _process.StandardInput.BaseStream.Write(line, 0, line.Length);
            _process.StandardInput.BaseStream.Flush();
        }
        catch (IOException)
        {
            // It could not start, and its own output says why.
        }
    }
}
