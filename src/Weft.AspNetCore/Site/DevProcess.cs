using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weft.Developing;

namespace Weft.AspNetCore;

/// <summary>
/// The program that Weft.MSBuild bundles with, as a child of the site. So the site gets the options, the plugins and the speed of its own
/// build, and carries no compiler of Sass or Tailwind into production. The child ends when its input is closed, as it is when the site ends.
/// </summary>
internal sealed partial class DevProcess(string[] description, ILogger logger, CancellationToken stopping)
{
    /// <summary>Weft.MSBuild sets it, in all but a release, to a file that says what to start.</summary>
    private const string Setting = "Weft.Development";

    private static readonly TimeSpan ShortestLife = TimeSpan.FromSeconds(5);

    private readonly Lock _gate = new();
    private PipeClient? _pipe;
    private long _startedAt;

    /// <summary>Starts the child if it is not running. Null if it cannot be.</summary>
    public PipeClient? Pipe
    {
        get
        {
            lock (_gate)
            {
                bool mayStart = _startedAt == 0 || Stopwatch.GetElapsedTime(_startedAt) > ShortestLife;
                if (_pipe?.Ended.IsCancellationRequested != false && mayStart && !stopping.IsCancellationRequested)
                {
                    _pipe?.Dispose();
                    (_pipe, _startedAt) = (Start(), Stopwatch.GetTimestamp());
                }
                return _pipe;
            }
        }
    }

    /// <summary>Gives null after it has said why there can be no hot updates.</summary>
    public static DevProcess? Find(ILogger logger, IHostApplicationLifetime lifetime)
    {
        if (AppContext.GetData(Setting) is not string file || !File.Exists(file))
        {
            Say(
                logger,
                LogLevel.Information,
                "Hot updates are off. They need Weft.MSBuild, a WeftEntry, and a Debug build on this machine."
            );
            return null;
        }
        var process = new DevProcess(File.ReadAllLines(file), logger, lifetime.ApplicationStopping);
        lifetime.ApplicationStarted.Register(() => _ = process.Pipe);
        lifetime.ApplicationStopping.Register(() => process._pipe?.Dispose());
        return process;
    }

    [LoggerMessage(Message = "{Line}")]
    private static partial void Say(ILogger logger, LogLevel level, string line);

    /// <summary>The description's lines are the folder, the request, and the programs to try with their arguments.</summary>
    private PipeClient? Start()
    {
        foreach (string[] program in description.Skip(2).Select(line => line.Split('\t', 2)))
        {
            var start = new ProcessStartInfo(program[0], program[1])
            {
                WorkingDirectory = description[0],
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            };
            // They would load dotnet watch's hot reload into the child, which would take the site's place there.
            start.Environment.Remove("DOTNET_STARTUP_HOOKS");
            start.Environment.Remove("DOTNET_MODIFIABLE_ASSEMBLIES");
            try
            {
                Process child = Process.Start(start)!;
                child.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(description[1] + "\n"));
                return new PipeClient(child.StandardOutput.BaseStream, child.StandardInput.BaseStream, Log);
            }
            catch (Exception error) when (error is Win32Exception or IOException)
            {
                Log(Severity.Warning, $"{program[0]} cannot be started: {error.Message}");
            }
        }
        return null;
    }

    private void Log(Severity severity, string line)
    {
        LogLevel level = severity switch
        {
            Severity.Error => LogLevel.Error,
            Severity.Warning => LogLevel.Warning,
            _ => LogLevel.Information,
        };
        Say(logger, level, line);
    }
}
