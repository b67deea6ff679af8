using System.Text;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Weft.Text;

namespace Weft.AspNetCore;

/// <summary>Writes the tags that load an entry: from memory where <c>UseWeft</c> is at work, and otherwise from the build.</summary>
internal static class EntryTags
{
    public static async Task<string> ForAsync(HttpContext context, string source, string? nonce)
    {
        EntryFiles built = BuiltEntries.Of(context.RequestServices.GetRequiredService<IWebHostEnvironment>()).Named(source);
        EntryFiles? hot = context.Features.Get<HotSite>() is { } site ? await site.FilesOfAsync(built) : null;
        // The names with fingerprints, which the page's import map gives to the chunks too.
        ResourceAssetCollection assets = context.GetEndpoint()?.Metadata.GetMetadata<ResourceAssetCollection>()
            ?? ResourceAssetCollection.Empty;
        string root = context.Request.PathBase.ToUriComponent() + "/",
            more = nonce is null ? "" : $" nonce=\"{HtmlEncoder.Default.Encode(nonce)}\"";
        string UrlOf(string path) => HtmlEncoder.Default.Encode(root + (hot is null ? Urls.EscapeAll(assets[path]) : path));

        EntryFiles files = hot ?? built;
        var tags = new StringBuilder();
        // The client gives it to the style elements that it adds.
        if (hot is not null && nonce is not null)
            tags.Append("<meta property=\"csp-nonce\"").Append(more).Append('>');
        if (files.Stylesheet is { } stylesheet)
            tags.Append("<link rel=\"stylesheet\" href=\"").Append(UrlOf(stylesheet)).Append('"').Append(more).Append('>');
        foreach (string chunk in files.IsModule ? files.Preloads : [])
            tags.Append("<link rel=\"modulepreload\" href=\"").Append(UrlOf(chunk)).Append('"').Append(more).Append('>');
        if (files.Script is { } script)
            tags.Append(files.IsModule ? "<script type=\"module\"" : "<script defer")
                .Append(" src=\"")
                .Append(UrlOf(script))
                .Append('"')
                .Append(more)
                .Append("></script>");
        return tags.ToString();
    }
}
