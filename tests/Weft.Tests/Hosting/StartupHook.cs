using Weft.Tests.Hosting;

/// <summary>Lets a test start this assembly as a child process. The runtime wants this name, in no namespace.</summary>
internal static class StartupHook
{
    public static void Initialize() => Environment.Exit(Sweep.Run(Environment.GetEnvironmentVariable(Sweep.Variable)!));
}
