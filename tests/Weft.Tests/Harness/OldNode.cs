using System.Runtime.InteropServices;

namespace Weft.Tests.Harness;

/// <summary>Real old releases of Node, which tools/package.json has for Linux on x64.</summary>
public static class OldNode
{
    public static string PathOf(int version) => Tools.Package($"old-node-{version}/bin/node");
}

public sealed class OldNodeTheoryAttribute : TheoryAttribute
{
    public OldNodeTheoryAttribute() =>
        Skip =
            OperatingSystem.IsLinux() && RuntimeInformation.OSArchitecture == Architecture.X64
                ? null
                : "The old releases of Node are for Linux on x64.";
}
