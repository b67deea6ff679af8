/// <summary>What the runtime calls in a child process, before the application's <c>Main</c>. It wants this name, in no namespace.</summary>
internal static class StartupHook
{
    public static void Initialize() => Weft.Hosting.HandlerPool.RunIfChildProcess();
}
