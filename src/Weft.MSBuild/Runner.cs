using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace Weft.MSBuild;

/// <summary>The programs that can do a project's work: the native one if the package has one for this machine, and the portable one.</summary>
internal sealed class RunnerPrograms(string dotnet, string platform)
{
    private const string Name = "Weft.MSBuild.Runner";

    private static readonly string Folder = Path.GetDirectoryName(typeof(Runner).Assembly.Location)!;

    /// <summary>Both are of one build, and give the same output.</summary>
    public static string Identity =>
        string.Join(
            " ",
            new DirectoryInfo(Path.Combine(Folder, "runner"))
                .GetFiles("Weft*.dll")
                .OrderBy(file => file.Name, StringComparer.Ordinal)
                .Select(file => $"{file.FullName} {file.Length} {file.LastWriteTimeUtc.Ticks}")
        );

    public ProcessStartInfo? Native(RunnerMode mode) =>
        Path.Combine(Folder, "native", platform, Name + (Path.DirectorySeparatorChar == '\\' ? ".exe" : "")) is var path
        && platform.Length > 0
        && File.Exists(path)
            ? new(path, mode.ToString())
            : null;

    public ProcessStartInfo Portable(RunnerMode mode) =>
        new(dotnet.Length > 0 ? dotnet : "dotnet", $"exec \"{Path.Combine(Folder, "runner", Name + ".dll")}\" {mode}");
}

/// <summary>
/// A process of Weft.MSBuild.Runner. The request goes to its standard input, where no shell reads it and no limit on length applies.
/// </summary>
internal sealed class Runner : IDisposable
{
    private readonly Process _process;

    private Runner(Process process) => _process = process;

    public bool IsRunning => !_process.HasExited;

    /// <summary>
    /// A runner that watches writes to this process's own terminal, and ends when its input is closed, as it is when this process ends.
    /// </summary>
    public static Runner Start(ProcessStartInfo start, BundleRequest request, bool watches)
    {
        start.WorkingDirectory = request.ProjectDirectory;
        start.UseShellExecute = false;
        start.RedirectStandardInput = true;
        start.CreateNoWindow = start.RedirectStandardOutput = start.RedirectStandardError = !watches;
        start.StandardOutputEncoding = watches ? null : Encoding.UTF8;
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
    /// Passes on each line until the process ends. Gives null if it did its work, even if that was to report errors, and otherwise all that
    /// is known of the cause.
    /// </summary>
    public string? Finish(Action<string> onLine)
    {
        // Reading asynchronously would start the machinery for sockets, which takes longer than a small bundle.
        Task<string> errors = Task.Run(_process.StandardError.ReadToEnd);
        while (_process.StandardOutput.ReadLine() is { } line)
            onLine(line);
        _process.WaitForExit();
        return _process.ExitCode is 0 or RunnerExit.Reported ? null : $"ended with code {_process.ExitCode}. {errors.Result}".TrimEnd();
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
