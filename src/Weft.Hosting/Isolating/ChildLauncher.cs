using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Weft.Hosting.Isolating;

/// <summary>
/// Says how to start a child. It is the application's own program, so that there is nothing more to deploy, and a start-up hook takes it
/// over before its <c>Main</c>. Where the runtime has no hooks, <c>Main</c> must hand over by itself.
/// </summary>
internal static class ChildLauncher
{
    private const string Variable = "WEFT_HANDLER_PROCESS",
        Hooks = "DOTNET_STARTUP_HOOKS";

    public static bool IsChild => Environment.GetEnvironmentVariable(Variable) == "1";

    /// <summary>Whether this program has shown that it calls <see cref="HandlerPool.RunIfChildProcess"/>.</summary>
    public static bool MainHandsOver { get; set; }

    private static bool HasHooks =>
        System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeCompiled
        && (!AppContext.TryGetSwitch("System.StartupHookProvider.IsSupported", out bool isSupported) || isSupported);

    /// <exception cref="InvalidOperationException">A child would run the application, and so start children of its own.</exception>
    public static ProcessStartInfo Describe(long? memoryLimit)
    {
        if (IsChild || !(HasHooks || MainHandsOver))
        {
            throw new InvalidOperationException(
                "A trimmed or Native AOT application must call HandlerPool.RunIfChildProcess() first in Main to keep handlers in child processes."
            );
        }
        ProcessStartInfo start = Command();
        (start.RedirectStandardInput, start.RedirectStandardOutput, start.RedirectStandardError, start.CreateNoWindow) = (
            true,
            true,
            true,
            true
        );
        start.Environment[Variable] = "1";
        start.Environment[Hooks] = MainHandsOver ? null : typeof(ChildLauncher).Assembly.GetName().Name;
        // A web application's collector takes a heap and a thread for each core, and a killed child would leave its diagnostic socket behind.
        start.Environment["DOTNET_gcServer"] = "0";
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        if (memoryLimit is { } bytes)
            start.Environment["DOTNET_GCHeapHardLimit"] = bytes.ToString("X", CultureInfo.InvariantCulture);
        return start;
    }

    /// <summary>Through <c>dotnet</c> if the application runs on a shared runtime, since its process may be IIS's or a test runner's.</summary>
    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An empty location is what tells of a single file.")]
    private static ProcessStartInfo Command()
    {
        string dotnet = Path.GetFullPath(
            Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet")
        );
        string? dependencies = (AppContext.GetData("APP_CONTEXT_DEPS_FILES") as string)?.Split(';')[0];
        string? settings = dependencies?.Replace(".deps.json", ".runtimeconfig.json", StringComparison.Ordinal);
        return Assembly.GetEntryAssembly()?.Location is { Length: > 0 } program && File.Exists(dotnet) && File.Exists(settings)
            ? new ProcessStartInfo(dotnet, ["exec", "--runtimeconfig", settings, "--depsfile", dependencies!, program])
            : new ProcessStartInfo(Environment.ProcessPath!, RunsOnDotnet(out string? assembly) ? [assembly] : []);
    }

    [UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "A single file never runs on dotnet.")]
    private static bool RunsOnDotnet([NotNullWhen(true)] out string? assembly) =>
        (assembly = Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet" ? Assembly.GetEntryAssembly()?.Location : null)
            is not null;
}
