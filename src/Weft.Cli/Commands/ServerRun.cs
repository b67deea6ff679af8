using System.ComponentModel;
using System.Diagnostics;
using Weft.AspNetCore;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

/// <summary>Runs a server until Ctrl+C.</summary>
internal static class ServerRun
{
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
        await Garbage.CollectUntilAsync(stopped);
    }

    private static void Say(string line) => Terminal.WriteError(DiagnosticText.Harmless(line) + "\n");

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
