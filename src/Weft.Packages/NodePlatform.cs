using System.Runtime.InteropServices;

namespace Weft.Packages;

/// <summary>This machine, in the words of Node's <c>process.platform</c> and <c>process.arch</c>.</summary>
internal static class NodePlatform
{
    public static string Os =>
        OperatingSystem.IsWindows() ? "win32"
        : OperatingSystem.IsMacOS() ? "darwin"
        : OperatingSystem.IsFreeBSD() ? "freebsd"
        : "linux";

    public static string Cpu =>
        RuntimeInformation.OSArchitecture switch
        {
            Architecture.X86 => "ia32",
            Architecture.Ppc64le => "ppc64",
            Architecture.LoongArch64 => "loong64",
            Architecture.Armv6 => "arm",
            var other => other.ToString().ToLowerInvariant(),
        };
}
