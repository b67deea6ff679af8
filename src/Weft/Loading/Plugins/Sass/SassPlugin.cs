using System.Runtime.InteropServices;
using Weft.Plugins;
using Weft.Resolution;

namespace Weft;

/// <summary>
/// Compiles <c>.scss</c> and <c>.sass</c> files with the native compiler of the project's own <c>sass-embedded</c> package. That is started
/// for the first file, and kept until the plugin is disposed.
/// </summary>
public sealed class SassPlugin : Plugin, IDisposable
{
    private const string Package = "sass-embedded";

    private readonly Dictionary<string, SassProcess> _compilers = [];

    /// <summary>Starts nothing yet.</summary>
    public SassPlugin()
        : base("sass")
    {
        Order = PluginOrder.Pre;
        Transform = new(new HookFilter { Extensions = [".scss", ".sass"] }, CompileAsync);
    }

    /// <summary>Stops the compiler.</summary>
    public void Dispose()
    {
        lock (_compilers)
        {
            foreach (SassProcess compiler in _compilers.Values)
                compiler.Dispose();
            _compilers.Clear();
        }
    }

    /// <summary>npm installs the packages for both C libraries where it cannot tell them apart.</summary>
    private static string PlatformPackage()
    {
        string system =
            OperatingSystem.IsWindows() ? "win32"
            : OperatingSystem.IsMacOS() ? "darwin"
            : RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal) || File.Exists("/etc/alpine-release")
                ? "linux-musl"
            : "linux";
        return $"{Package}-{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
    }

    private async ValueTask<ModuleSource?> CompileAsync(PluginContext given, TransformRequest request)
    {
        var context = (HookContext)given;
        string extension = Languages.ExtensionOf(context.ModulePath!, request.Id[ModuleIds.PathIn(request.Id).Length..]);
        // Another plugin, or a loader that the user chose, may have taken the file.
        if (request.Type is not null || !Languages.IsSass(extension) || context.Options.Loaders.ContainsKey(extension))
            return null;
        return CompilerFor(context) is { } compiler
            ? await new SassCompilation(context, request, extension).RunAsync(compiler).ConfigureAwait(false)
            : null;
    }

    private SassProcess? CompilerFor(HookContext context)
    {
        string? Find(string specifier, string from) => context.FindFile(specifier, from, ImportKind.Require, "node");
        string project = Path.Join(context.WorkingDirectory, "package.json");
        string? wrapper = Find(Package, project) ?? Find(Package, context.ModulePath!);
        if (Find($"{PlatformPackage()}/dart-sass/src/sass.snapshot", wrapper ?? project) is not { } snapshot)
        {
            string missing = wrapper is null ? Package : PlatformPackage();
            string instead = Find("sass", project) is null ? "" : ". The package sass is JavaScript, and needs Node";
            context.ReportMissing($"Sass needs the package {missing}, which is not installed{instead}", missing);
            return null;
        }
        string dart = Path.Join(Path.GetDirectoryName(snapshot), OperatingSystem.IsWindows() ? "dart.exe" : "dart");
        lock (_compilers)
        {
            return _compilers.GetValueOrDefault(dart) is { HasEnded: false } running
                ? running
                : _compilers[dart] = new SassProcess(dart, snapshot);
        }
    }
}
