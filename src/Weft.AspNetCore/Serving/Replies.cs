using System.Buffers;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Net.Http.Headers;
using Weft.Developing;

namespace Weft.AspNetCore;

/// <summary>Writes answers. A browser may keep none without asking again.</summary>
internal static class Replies
{
    private const int FlushEvery = 1 << 18;

    private static readonly FileExtensionContentTypeProvider Types = new();

    public static bool IsRead(HttpRequest request) => HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    /// <summary>A missing script or image must fail as such, and not get a page.</summary>
    public static bool WantsPage(HttpRequest request) =>
        request.Headers.Accept.ToString() is var accepted
        && (
            accepted.Contains("text/html", StringComparison.Ordinal) || (accepted is "" or "*/*" && !Path.HasExtension(request.Path.Value))
        );

    public static Task TextAsync(HttpContext context, int status, string text)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
        context.Response.Headers.XContentTypeOptions = "nosniff";
        return context.Response.WriteAsync(text + "\n");
    }

    public static Task NotFoundAsync(HttpContext context) => TextAsync(context, StatusCodes.Status404NotFound, "Not found.");

    public static async Task FileAsync(HttpContext context, DevFile file)
    {
        HttpResponse response = context.Response;
        response.Headers.CacheControl = "no-cache";
        EntityTagHeaderValue? tag = file.Tag is null ? null : new($"\"{file.Tag}\"");
        if (file.Pieces is [var whole])
        {
            await TypedResults.Bytes(whole, TypeOf(file.Name), enableRangeProcessing: true, entityTag: tag).ExecuteAsync(context);
            return;
        }
        response.Headers.ETag = tag?.ToString();
        if (tag is not null && context.Request.Headers.IfNoneMatch == response.Headers.ETag)
        {
            response.StatusCode = StatusCodes.Status304NotModified;
            return;
        }
        (response.ContentType, response.ContentLength) = (TypeOf(file.Name), file.Pieces.Sum(piece => (long)piece.Length));
        await response.StartAsync();
        int unflushed = 0;
        foreach (ReadOnlyMemory<byte> piece in HttpMethods.IsHead(context.Request.Method) ? [] : file.Pieces)
        {
            response.BodyWriter.Write(piece.Span);
            if ((unflushed += piece.Length) < FlushEvery)
                continue;
            await response.BodyWriter.FlushAsync();
            unflushed = 0;
        }
        await response.BodyWriter.FlushAsync();
    }

    /// <summary>The file of a folder that a decoded path names, or null. No spelling leads out of the folder.</summary>
    public static string? FileIn(string? folder, string path)
    {
        // Windows drops a name's last dots and spaces, and reads a colon as a drive or a stream.
        bool isPlain = path.Split('/').All(name => name is not ("" or [.., '.' or ' ']) && !name.AsSpan().ContainsAny('\\', ':', '\0'));
        return folder is not null && isPlain && Path.GetFullPath(Path.Join(folder, path)) is var file && File.Exists(file) ? file : null;
    }

    public static async Task DiskFileAsync(HttpContext context, string file)
    {
        try
        {
            // A stream has the length of what a link leads to.
            await using var content = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            var tag = new EntityTagHeaderValue($"\"{File.GetLastWriteTimeUtc(content.SafeFileHandle).Ticks:x}-{content.Length:x}\"");
            context.Response.Headers.CacheControl = "no-cache";
            await TypedResults.Stream(content, TypeOf(file), entityTag: tag, enableRangeProcessing: true).ExecuteAsync(context);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException && !context.Response.HasStarted)
        {
            await NotFoundAsync(context);
        }
    }

    /// <summary>A page says its own encoding.</summary>
    private static string TypeOf(string name) =>
        Path.GetExtension(name) switch
        {
            ".map" => "application/json",
            ".avif" => "image/avif",
            ".js" or ".mjs" or ".cjs" => "text/javascript; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            _ => Types.TryGetContentType(name, out string? type) ? type : "application/octet-stream",
        };
}
