using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Weft.Diagnostics;

namespace Weft.Typing;

/// <summary>The tsc of a project: from version 7 a native program in a package of its own, and before that a script for Node.</summary>
internal sealed class TypeScriptProgram(string manifest, string program, string[] firstArguments)
{
    /// <summary>The package.json of TypeScript.</summary>
    public string Manifest => manifest;

    private static string Extension => OperatingSystem.IsWindows() ? ".exe" : "";

    private static string NativePackage =>
        "@typescript/typescript-"
        + (
            OperatingSystem.IsWindows() ? "win32"
            : OperatingSystem.IsMacOS() ? "darwin"
            : OperatingSystem.IsFreeBSD() ? "freebsd"
            : "linux"
        )
        + $"-{RuntimeInformation.OSArchitecture.ToString().ToLowerInvariant()}";

    public static string? FindAbove(string folder, string relativePath) =>
        Resolution.Specifiers.Absolute(relativePath, folder) is var path && File.Exists(path) ? path
        : Path.GetDirectoryName(folder) is { } parent ? FindAbove(parent, relativePath)
        : null;

    /// <summary>Gives null, having said why, if there is none that can run here.</summary>
    public static TypeScriptProgram? Find(string folder, List<Diagnostic> findings)
    {
        TypeScriptProgram? Lacks(string cause, string fix)
        {
            findings.Add(Catalogue.NoTypeChecker.Anywhere($"Types cannot be checked: {cause}", fix));
            return null;
        }
        if (FindAbove(folder, "node_modules/typescript/package.json") is not { } manifest)
            return Lacks(
                "the project has no TypeScript",
                "Run \"weft install typescript --dev\", or add it to package.json and set WeftRestore in MSBuild."
            );
        // With pnpm the package is a link, and its own dependencies are beside where that leads.
        string package = Path.GetDirectoryName(manifest)!;
        package = Directory.ResolveLinkTarget(package, returnFinalTarget: true)?.FullName ?? package;
        if (!File.Exists(Path.Join(package, "lib", "typescript.js")))
        {
            return FindAbove(package, $"node_modules/{NativePackage}/lib/tsc{Extension}") is { } native
                ? new TypeScriptProgram(manifest, native, [])
                : Lacks(
                    $"TypeScript's program for this machine, {NativePackage}, is not installed",
                    "Run \"weft install\" on this machine."
                );
        }
        string? node = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathRooted)
            .Select(directory => Path.Join(directory, "node" + Extension))
            .FirstOrDefault(File.Exists);
        return node is not null
            ? new TypeScriptProgram(manifest, node, [Path.Join(package, "lib", "tsc.js")])
            : Lacks(
                "TypeScript before version 7 runs on Node, and there is none on the PATH",
                "Run \"weft install typescript@7 --dev\", which needs no Node."
            );
    }

    public (int Status, string Output) Run(string[] arguments, string folder, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(program, [.. firstArguments, .. arguments])
        {
            WorkingDirectory = Directory.Exists(folder) ? folder : null,
            CreateNoWindow = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        try
        {
            using Process process = Process.Start(start)!;
            using CancellationTokenRegistration stopping = cancellation.Register(process.Kill);
            Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            return (process.ExitCode, output + errors.Result);
        }
        catch (Win32Exception error)
        {
            return (-1, $"It cannot be started: {error.Message}");
        }
    }
}
