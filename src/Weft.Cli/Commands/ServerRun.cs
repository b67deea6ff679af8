using System.ComponentModel;
using System.Diagnostics;
using Weft.AspNetCore;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

/// <summary>Runs a server until Ctrl+C.</summary>
internal static class ServerRun
{
    private const long GarbageWorthCollecting = 24 << 20;

    public static ExitCode Run(ServerFlags server, Flags flags, Func<ServerOptions, Task<LocalServer>> start)
    {
        var options = new ServerOptions
        {
            Port = server.Port(flags),
            Host = server.Host(flags),
            AllowedHosts = server.AllowedHosts(flags),
            Proxies = server.Proxies(flags),
            Say = Say,
        };
        ServeAsync(start(options), server.Opens(flags)).GetAwaiter().GetResult();
        return ExitCode.Success;
    }

    private static async Task ServeAsync(Task<LocalServer> starting, bool opens)
    {
        await using LocalServer server = await starting;
        Task stopped = server.WaitForStopAsync();
        if (await Task.WhenAny(stopped, server.Ready) == stopped)
            return;
        Say($"Serving {server.Origin}{server.Root}");
        if (opens)
            Open(server.Origin + server.Root);
        await CollectUntilAsync(stopped);
    }

    private static void Say(string line) => Terminal.WriteError(DiagnosticText.Harmless(line) + "\n");

    /// <summary>The collector is set to wait for gigabytes, which suits a build and not a process that runs all day.</summary>
    private static async Task CollectUntilAsync(Task stopped)
    {
        (long collectedAt, long whole) = (0, 0);
        while (await Task.WhenAny(stopped, Task.Delay(TimeSpan.FromSeconds(1))) != stopped)
        {
            if (GC.GetTotalAllocatedBytes() - collectedAt < GarbageWorthCollecting)
                continue;
            GC.Collect(1, GCCollectionMode.Forced, blocking: true);
            // A full collection costs as much as the project is large, so it waits until the old garbage is a good part of that.
            if (whole > 0 && GC.GetTotalMemory(false) > (whole * 3 / 2) + GarbageWorthCollecting)
            {
                GC.Collect(2, GCCollectionMode.Forced, blocking: true, compacting: true);
                whole = 0;
            }
            (collectedAt, whole) = (GC.GetTotalAllocatedBytes(), whole > 0 ? whole : GC.GetTotalMemory(false));
        }
    }

    private static void Open(string url)
    {
        try
        {
            string? browser = Environment.GetEnvironmentVariable("BROWSER");
            using Process? started = Process.Start(
                string.IsNullOrEmpty(browser) ? new ProcessStartInfo(url) { UseShellExecute = true } : new ProcessStartInfo(browser, [url])
            );
        }
        catch (Win32Exception)
        {
            Say("No browser could be started. Name one in BROWSER.");
        }
    }
}
