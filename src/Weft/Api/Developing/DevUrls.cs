using System.Text;
using Weft.Emitting;
using Weft.Text;

namespace Weft.Developing;

/// <summary>The URLs of what the development server makes. All are in one folder, whose name no project is likely to have.</summary>
internal sealed class DevUrls(string root, int session = 0)
{
    public const string Folder = "@weft/";

    /// <summary>The path of the site, from one slash to another.</summary>
    public string Root => root;

    /// <summary>Of a public path only the path counts, since everything comes from this server.</summary>
    public static string RootOf(string? publicPath) =>
        Uri.TryCreate(new Uri("http://localhost/"), publicPath, out Uri? url) ? url.AbsolutePath.TrimEnd('/') + "/" : "/";

    public string Of(string name) => root + (session == 0 ? Folder : $"@weft-{session}/") + name;

    /// <summary>With no id it is the client alone.</summary>
    public string OfEntry(string? id) => Of(id is null ? "entry.js" : $"entry.js?{QueryOf(id)}");

    public string OfFirstPaint(string id) => Of($"first.css?{QueryOf(id)}");

    public string OfFile(string name) => Of(Urls.EscapeAll(name));

    /// <summary>It stays the same when the rules change, so that the page that links it does too.</summary>
    public static string NameOfStylesheet(string id) =>
        $"styles/{ContentHash.Of(Encoding.UTF8.GetBytes(id))}/{Path.GetFileNameWithoutExtension(Urls.WithoutSuffix(id))}.css";

    private static string QueryOf(string id) => $"id={Uri.EscapeDataString(id).Replace("%2F", "/")}";
}
