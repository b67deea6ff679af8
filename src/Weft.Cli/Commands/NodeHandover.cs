using System.ComponentModel;
using System.Diagnostics;
using Weft.Cli.Output;
using Weft.Hosting.Compiling;

namespace Weft.Cli.Commands;

/// <summary><c>weft run --engine node</c>: builds the program, and lets Node run it with this process's streams and signals.</summary>
internal static class NodeHandover
{
    public static ExitCode Run(BuildOptions options, string[] arguments)
    {
        string node = FindNode() ?? throw new IOException("--engine node needs Node, and there is none on the PATH.");
        string name = $".weft-run-{Guid.NewGuid():N}";
        // Beside the entry, import.meta.dirname and what is left to run time lead where they do from the sources.
        string folder = File.Exists(options.Entries[0])
            ? Path.GetDirectoryName(Path.GetFullPath(options.Entries[0]))!
            : Environment.CurrentDirectory;
        using var signals = new SignalRelay();
        string rest = TryCreate(Path.Join(folder, name)) ?? Directory.CreateDirectory(Path.Join(Path.GetTempPath(), name)).FullName;
        IReadOnlyList<OutputFile> outputs = [];
        int status;
        try
        {
            BuildResult result = NodeBundle.Build(
                options with
                {
                    OutFile = $"{rest}.mjs",
                    SourceMap = SourceMapMode.Inline,
                    AssetNames = $"{name}/[name]-[hash]",
                }
            );
            outputs = result.Outputs;
            List<Diagnostic> errors =
            [
                .. result.Diagnostics.Concat(result.Write()).Where(diagnostic => diagnostic.Severity == Severity.Error),
            ];
            Terminal.WriteError(DiagnosticText.Render(errors, Terminal.Colors));
            status =
                errors.Count > 0
                    ? (int)ExitCode.Fault
                    : signals.Run(new ProcessStartInfo(node, ["--enable-source-maps", $"{rest}.mjs", .. arguments]));
        }
        catch (Win32Exception error)
        {
            throw new IOException($"{node} cannot be started: {error.Message}", error);
        }
        finally
        {
            Remove(outputs, rest);
        }
        signals.EndLikeChild(status);
        return (ExitCode)status;
    }

    private static string? FindNode() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.GetFullPath(Path.Join(folder, OperatingSystem.IsWindows() ? "node.exe" : "node")))
            .FirstOrDefault(path =>
                File.Exists(path)
                && (
                    OperatingSystem.IsWindows()
                    || (File.GetUnixFileMode(path) & (UnixFileMode.UserExecute | UnixFileMode.OtherExecute)) != 0
                )
            );

    private static string? TryCreate(string folder)
    {
        try
        {
            return Directory.CreateDirectory(folder).FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static void Remove(IReadOnlyList<OutputFile> outputs, string assets)
    {
        try
        {
            foreach (OutputFile output in outputs.Where(output => File.Exists(output.Path)))
                File.Delete(output.Path!);
            Directory.Delete(assets, recursive: true);
        }
        catch (DirectoryNotFoundException)
        {
            // The program has removed them itself.
        }
    }
}
