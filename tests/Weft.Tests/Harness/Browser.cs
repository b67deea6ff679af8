using System.Text.Json;

namespace Weft.Tests.Harness;

/// <summary>Real Chromium, from CHROME_PATH or the PATH, driven by Playwright.</summary>
public static class Browser
{
    public static string? Chromium { get; } =
        Environment.GetEnvironmentVariable("CHROME_PATH") is { Length: > 0 } chosen
            ? chosen
            : (
                from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
                from name in (string[])["chromium", "chromium-browser", "google-chrome", "chrome.exe"]
                select Path.Join(folder, name)
            ).FirstOrDefault(File.Exists);

    /// <summary>Why browser tests are skipped, or null. In CI they fail instead.</summary>
    public static string? SkipReason =>
        Chromium is null && Environment.GetEnvironmentVariable("CI") != "true"
            ? "Chromium is not installed; put it on the PATH or in CHROME_PATH."
            : null;

    /// <summary>
    /// Serves a folder, and gives the JSON of what <paramref name="script"/> returns. That is the body of an async function with
    /// Playwright's <c>page</c>, the server's <c>origin</c>, the paths in <c>requests</c>, the page's uncaught <c>errors</c>, and
    /// <c>holdUntil(count)</c>.
    /// </summary>
    public static string Run(string folder, string script)
    {
        Assert.True(Chromium is not null, "Chromium is not installed; put it on the PATH or in CHROME_PATH.");
        string job = JsonSerializer.Serialize(
            new
            {
                playwright = Tools.Package("playwright-core"),
                chromium = Chromium,
                folder,
                script,
            }
        );
        return Processes
            .Run(Tools.Node, [Path.Join(Tools.Repository, "tests", "Weft.Tests", "Harness", "browser.cjs")], folder, job)
            .Succeeded()
            .TrimEnd();
    }
}

public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Browser.SkipReason;
}
