using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Weft.Developing;

namespace Weft.AspNetCore;

/// <summary>The middleware of <c>UseWeft</c>. A project has one session for each group of entries that are built together.</summary>
internal sealed partial class HotSite(DevProcess process, BuiltEntries built, RequestGuard guard)
{
    public static bool IsOwn(HttpContext context) => OwnPath().IsMatch(context.Request.Path.Value ?? "");

    public async Task AnswerAsync(HttpContext context)
    {
        if (!await guard.AdmitAsync(context))
            return;
        if (process.Pipe is not { } pipe)
        {
            await Replies.NotFoundAsync(context);
            return;
        }
        GroupCollection parts = OwnPath().Match(context.Request.Path.Value!).Groups;
        int session = int.TryParse(parts[1].ValueSpan, out int number) ? number : 0;
        await new DevEndpoints(pipe[session], pipe.Ended).AnswerAsync(context, parts[2].Value);
    }

    /// <summary>A page that names an entry's built files, as a static one must, is sent on to those in memory.</summary>
    public async Task InterceptAsync(HttpContext context, RequestDelegate next)
    {
        context.Features.Set(this);
        string path = context.Request.Path.Value?.TrimStart('/') ?? "";
        (string exact, string plain) = (path, Fingerprint().Replace(path, ""));
        EntryFiles? entry = built.All.Find(each => each.Script == exact || each.Stylesheet == exact)
            ?? built.All.Find(each => each.Script == plain || Path.ChangeExtension(each.Script ?? each.Stylesheet, ".css") == plain);
        if (entry is null || !Replies.IsRead(context.Request) || await FindAsync(entry.Source) is not { } found)
        {
            await next(context);
        }
        else if (Site.IsPage(entry.Source))
        {
            await Replies.FileAsync(context, found);
        }
        else
        {
            EntryFiles hot = FilesIn(found, entry);
            context.Response.Headers.CacheControl = "no-store";
            context.Response.Redirect(
                $"{context.Request.PathBase}/{(path.EndsWith(".css", StringComparison.Ordinal) ? hot.Stylesheet : hot.Script)}"
            );
        }
    }

    /// <summary>Null for an entry that cannot be updated in a page, such as a classic script.</summary>
    public async Task<EntryFiles?> FilesOfAsync(EntryFiles entry) =>
        await FindAsync(entry.Source) is { } found ? FilesIn(found, entry) : null;

    public Task<DevFile?> FindPageAsync(string path) =>
        built.All.Find(entry => entry.Script == path && Site.IsPage(entry.Source)) is { } page
            ? FindAsync(page.Source)
            : Task.FromResult<DevFile?>(null);

    private static EntryFiles FilesIn(DevFile found, EntryFiles entry) =>
        Encoding.UTF8.GetString(found.ToArray()).Split('\n') is var urls
            ? new EntryFiles(entry.Source, urls[0][1..], urls[1][1..], [])
            : entry;

    [GeneratedRegex(@"/@weft(?:-(\d+))?/(.*)")]
    private static partial Regex OwnPath();

    /// <summary>What MapStaticAssets puts into a name: app.js is also app.k2v9x0q7ab.js.</summary>
    [GeneratedRegex(@"\.[a-z0-9]{10}(?=(\.razor|\.cshtml)?\.\w+$)")]
    private static partial Regex Fingerprint();

    private async Task<DevFile?> FindAsync(string source)
    {
        for (int session = 0; session < built.All.Count && process.Pipe is { } pipe; session++)
        {
            if (await pipe[session].FindAsync("source", $"path={Uri.EscapeDataString(source)}", default) is { } found)
                return found;
        }
        return null;
    }
}
