using System.Runtime.CompilerServices;

namespace Weft.Hosting.Locales;

/// <summary>
/// Jint lists the system's time zones when it is first used. .NET sorts that list by display name, and asking ICU for all those names
/// takes many times as long as the rest of a host's start. No script ever sees one.
/// </summary>
internal static class TimeZoneNames
{
    /// <summary>Names each zone by its id. Only for a process that is Weft's own, since an application would see the change.</summary>
    public static void UseIds()
    {
        try
        {
            foreach (TimeZoneInfo zone in TimeZoneInfo.GetSystemTimeZones(skipSorting: true))
                DisplayNameOf(zone) ??= zone.Id;
        }
        catch (MissingFieldException)
        {
            // Another version of .NET only starts more slowly.
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_displayName")]
    private static extern ref string? DisplayNameOf(TimeZoneInfo zone);
}
