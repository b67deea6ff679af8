using System.Globalization;
using System.Runtime.InteropServices;

namespace Weft.Cli;

/// <summary>The program starts in .NET's invariant mode, so that a build loads no ICU and needs none. Only scripts have a use for it.</summary>
internal static class Icu
{
    /// <summary>The versions that .NET looks for.</summary>
    private const int Oldest = 60,
        Newest = 90;

    /// <summary>Call it before any culture is used, which settles the mode. .NET would end the process if it then found no ICU.</summary>
    public static void UseIfInstalled()
    {
        if (OperatingSystem.IsLinux() && !IsInstalled())
            return;
        AppContext.SetSwitch("System.Globalization.Invariant", false);
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
    }

    private static bool IsInstalled()
    {
        for (int version = Newest; version >= Oldest; version--)
        {
            if (NativeLibrary.TryLoad($"libicui18n.so.{version}", out _))
                return true;
        }
        return false;
    }
}
