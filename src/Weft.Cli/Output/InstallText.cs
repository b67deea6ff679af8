using System.Diagnostics;
using Weft.Packages;

namespace Weft.Cli.Output;

/// <summary>What an install has to say.</summary>
internal static class InstallText
{
    public static string Of(InstallException error, Palette colors) =>
        (
            error.File is null
                ? ""
                : colors.Bold($"{DiagnosticText.Harmless(Terminal.Shorten(error.File))}:{error.Line}:{error.Column}") + ": "
        ) + $"{colors.Red($"error {error.Code}")}: {DiagnosticText.Harmless(error.Message)}\n";

    public static string Of(InstallResult result, Palette colors) =>
        string.Concat(result.Warnings.Select(warning => $"{colors.Yellow("warning")}: {DiagnosticText.Harmless(warning)}\n"))
        + string.Concat(Outcome(result).Select(line => DiagnosticText.Harmless(line) + "\n"));

    public static string Of(InstallProgress progress) =>
        progress.Stage switch
        {
            InstallStage.Waiting => "Waiting for another install in this project",
            InstallStage.Resolving => $"Resolving: {progress.Done} packages",
            _ => $"Fetching: {progress.Done} of {progress.Total} packages",
        };

    public static IEnumerable<string> Outcome(InstallResult result)
    {
        string total = result.Total == 1 ? "1 package" : $"{result.Total} packages";
        yield return result.Added + result.Removed == 0
            ? $"{total}, up to date"
            : $"{total}: {result.Added} installed{(result.Removed > 0 ? $", {result.Removed} removed" : "")}";
        if (result.WrittenLock is { } path)
            yield return $"Wrote {Terminal.Shorten(path)}";
        if (result.WithScripts.Count > 0)
            yield return $"Install scripts were not run for {string.Join(", ", result.WithScripts)}";
    }
}

/// <summary>One line that is rewritten on a terminal. In a log it is a new line every few seconds.</summary>
internal sealed class InstallProgressLine : IDisposable
{
    private readonly bool _rewrites = !Console.IsErrorRedirected;
    private readonly Lock _turn = new();
    private readonly Stopwatch _sinceShown = Stopwatch.StartNew();
    private int _width;

    public void Show(InstallProgress progress)
    {
        lock (_turn)
        {
            if (progress.Stage != InstallStage.Waiting && _sinceShown.ElapsedMilliseconds < (_rewrites ? 80 : 5000))
                return;
            _sinceShown.Restart();
            string text = InstallText.Of(progress);
            Terminal.WriteError(_rewrites ? "\r" + text.PadRight(_width) : text + "\n");
            _width = _rewrites ? text.Length : 0;
        }
    }

    public void Dispose()
    {
        if (_width > 0)
            Terminal.WriteError($"\r{new string(' ', _width)}\r");
        _width = 0;
    }
}
