using System.Globalization;
using System.Text;

namespace Weft.Hosting.Loading;

internal static class FileUrls
{
    /// <summary>The URL of an absolute path, escaped as Node's <c>pathToFileURL</c> does.</summary>
    public static string Of(string path)
    {
        path = path.Replace(Path.DirectorySeparatorChar, '/');
        var url = new StringBuilder(
            path.StartsWith("//", StringComparison.Ordinal) ? "file:"
            : path.StartsWith('/') ? "file://"
            : "file:///"
        );
        foreach (byte next in Encoding.UTF8.GetBytes(path))
        {
            if (next is <= 32 or >= 127 || "\"#%<>?[\\]^`{|}~"u8.Contains(next))
                url.Append(CultureInfo.InvariantCulture, $"%{next:X2}");
            else
                url.Append((char)next);
        }
        return url.ToString();
    }
}
