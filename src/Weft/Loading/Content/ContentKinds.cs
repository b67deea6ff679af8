using Weft.Compiling;
using Weft.Files;

namespace Weft.Content;

/// <summary>What a file is, by its extension.</summary>
internal static class ContentKinds
{
    public static ContentKind? Of(string path, IReadOnlyDictionary<string, LoaderKind> loaders)
    {
        // The longest extension wins, so that .module.css can differ from .css.
        for (
            int dot = loaders.Count == 0 ? -1 : path.IndexOf('.', path.Length - Path.GetFileName(path.AsSpan()).Length);
            dot >= 0;
            dot = path.IndexOf('.', dot + 1)
        )
        {
            if (loaders.TryGetValue(path[dot..], out LoaderKind loader) || loaders.TryGetValue(path[dot..].ToLowerInvariant(), out loader))
                return Of(loader);
        }
        ReadOnlySpan<char> extension = FileNames.ExtensionOf(path);
        if (FileFacts.IsCode(extension) || extension.IsEmpty)
            return ContentKind.Code;
        return extension switch
        {
            ".json" => ContentKind.Json,
            ".css" or ".pcss" or ".postcss" or ".scss" or ".sass" => path.AsSpan(..^extension.Length)
                .EndsWith(".module", StringComparison.OrdinalIgnoreCase)
                ? ContentKind.CssModule
                : ContentKind.Css,
            ".txt" => ContentKind.Text,
            _ => MediaTypeOf(path) is null ? null : ContentKind.Url,
        };
    }

    public static string DataUrlOf(string path, byte[] content) =>
        $"data:{MediaTypeOf(path) ?? TextTypeOf(path)};base64,{Convert.ToBase64String(content)}";

    private static ContentKind Of(LoaderKind loader) =>
        loader switch
        {
            LoaderKind.File => ContentKind.Url,
            LoaderKind.Text => ContentKind.Text,
            LoaderKind.Json => ContentKind.Json,
            LoaderKind.DataUrl => ContentKind.DataUrl,
            LoaderKind.Binary => ContentKind.Bytes,
            LoaderKind.Empty => ContentKind.Empty,
            LoaderKind.Css => ContentKind.Css,
            _ => ContentKind.Code,
        };

    /// <summary>The images, fonts and media, which are copied unless a loader says otherwise.</summary>
    private static string? MediaTypeOf(string path) =>
        Path.GetExtension(path).TrimStart('.').ToLowerInvariant() switch
        {
            ("png" or "gif" or "webp" or "avif" or "bmp" or "jpeg" or "apng" or "jxl") and var image => $"image/{image}",
            "jpg" or "jfif" or "pjpeg" or "pjp" => "image/jpeg",
            "svg" => "image/svg+xml",
            "ico" or "cur" => "image/x-icon",
            ("woff" or "woff2" or "ttf" or "otf") and var font => $"font/{font}",
            "eot" => "application/vnd.ms-fontobject",
            ("mp4" or "webm") and var video => $"video/{video}",
            ("wav" or "ogg" or "flac" or "aac" or "opus") and var audio => $"audio/{audio}",
            "mp3" => "audio/mpeg",
            "m4a" => "audio/mp4",
            "mov" => "video/quicktime",
            "vtt" => "text/vtt",
            "webmanifest" => "application/manifest+json",
            "pdf" => "application/pdf",
            _ => null,
        };

    private static string TextTypeOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".txt" => "text/plain;charset=utf-8",
            ".html" => "text/html;charset=utf-8",
            ".css" => "text/css;charset=utf-8",
            ".js" or ".mjs" => "text/javascript;charset=utf-8",
            ".json" => "application/json",
            ".wasm" => "application/wasm",
            _ => "application/octet-stream",
        };
}
