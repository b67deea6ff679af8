using System.Diagnostics;
using System.Globalization;
using Weft.Cli;
using Weft.Developing;

namespace Weft.MSBuild;

/// <summary>Holds the sessions of a site that has called <c>UseWeft</c>: one for each group of entries that a page loads as modules.</summary>
internal static class ProjectDeveloper
{
    /// <summary>Returns when the site has closed the input.</summary>
    public static bool Serve(Stream input)
    {
        var request = BundleRequest.Parse(FirstLineOf(input));
        using var pipe = new PipeServer(Console.OpenStandardOutput());
        List<BuildOptions> Read() => GroupOptions.ReadAll(request).FindAll(IsHot);
        GroupOptions.Use = PluginUse.Serve;
        List<BuildOptions> groups;
        try
        {
            groups = Read();
        }
        catch (Exception error) when (error is UsageException or IOException or UnauthorizedAccessException)
        {
            pipe.Log(Severity.Error, error.Message);
            return false;
        }
        File.WriteAllText(MarkOf(request), Environment.ProcessId.ToString(CultureInfo.InvariantCulture));
        DevSession Start(BuildOptions? first, int index) =>
            new(
                new DevSettings(() => Interlocked.Exchange(ref first, null) ?? Read()[index])
                {
                    ConfigFiles = GroupOptions.ConfigsOf(request),
                    Number = index,
                    Report = found => found.ToList().ForEach(each => pipe.Log(each.Severity, DevListeners.TextOf(each, null))),
                    Say = line => pipe.Log(Severity.Info, line),
                }
            );
        List<DevSession> sessions = [.. groups.Select(Start)];
        _ = Garbage.CollectUntilAsync(Task.Delay(Timeout.Infinite));
        pipe.Serve(input, sessions);
        File.Delete(MarkOf(request));
        return true;
    }

    /// <summary>A changed file in wwwroot makes dotnet watch reload the page, so what a site serves from memory is not written meanwhile.</summary>
    public static void WaitWhileServing(BundleRequest request, BuildOptions group, CancellationToken cancellation)
    {
        while (IsHot(group) && IsServing(request))
        {
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>It takes no byte of what follows.</summary>
    private static string FirstLineOf(Stream input)
    {
        List<byte> line = [];
        while (input.ReadByte() is >= 0 and not '\n' and var next)
            line.Add((byte)next);
        return System.Text.Encoding.UTF8.GetString([.. line]);
    }

    private static bool IsHot(BuildOptions group) => group is { Format: OutputFormat.Esm, Platform: Platform.Browser };

    private static string MarkOf(BundleRequest request) => Path.ChangeExtension(request.RecordFile, ".pid");

    /// <summary>A process that is killed leaves its mark behind.</summary>
    private static bool IsServing(BundleRequest request)
    {
        try
        {
            using var process = Process.GetProcessById(int.Parse(File.ReadAllText(MarkOf(request)), CultureInfo.InvariantCulture));
            return process.StartTime.ToUniversalTime() < File.GetLastWriteTimeUtc(MarkOf(request)).AddSeconds(2);
        }
        catch (Exception error)
            when (error
                    is IOException
                        or ArgumentException
                        or FormatException
                        or InvalidOperationException
                        or System.ComponentModel.Win32Exception
            )
        {
            return false;
        }
    }
}
