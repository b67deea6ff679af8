using System.Globalization;

namespace Weft.Targets;

/// <summary>Versions such as <c>15.4</c> as numbers that sort.</summary>
internal static class EngineVersion
{
    public const long Never = long.MaxValue;

    private const int Base = 1000;

    /// <summary>Of a range such as <c>15.2-15.3</c>, its start. Gives null for what is no version.</summary>
    public static long? Parse(string text)
    {
        if (text == "-")
            return Never;
        string[] parts = text.Split('-')[0].Split('.');
        long version = 0;
        for (int i = 0; i < 3; i++)
        {
            int part = 0;
            if (i < parts.Length && (!int.TryParse(parts[i], NumberStyles.None, CultureInfo.InvariantCulture, out part) || part >= Base))
                return null;
            version = (version * Base) + part;
        }
        return parts.Length <= 3 ? version : null;
    }

    public static long MajorOf(long version) => version / (Base * Base);

    public static string Show(long version) =>
        version % Base != 0 ? $"{MajorOf(version)}.{version / Base % Base}.{version % Base}"
        : version / Base % Base != 0 ? $"{MajorOf(version)}.{version / Base % Base}"
        : $"{MajorOf(version)}";
}
