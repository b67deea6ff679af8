using System.Text.RegularExpressions;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>Says what kind of content a module is that plugins take part in.</summary>
internal static partial class Languages
{
    /// <summary>A file that only a plugin can make a module of. It is only parsed if none has.</summary>
    public static readonly ContentKind Unknown = new("unknown", ContentRole.Code, content =>
    {
        string extension = ExtensionOf(content.Path, content.Query);
        content.Failure = Catalogue.UnknownFileType.Anywhere(
            $"Weft does not know how to load {content.Settings.Display(content.Path)}{content.Query}, and no plugin has converted it",
            IsSass(extension)
                ? "Add a SassPlugin to the options."
                : $"Add a plugin for {extension}, or say how with --loader {extension}=file (or js, text, json, dataurl, binary, empty)."
        );
        return null;
    }) { IsText = true };

    public static bool IsStyle(ContentKind kind) => kind.Role == ContentRole.Styles;

    public static bool IsSass(ReadOnlySpan<char> extension) => extension is ".scss" or ".sass";

    /// <summary>By Vite's custom, a part of a file ends its query with its language: <c>App.vue?type=style&amp;lang.module.scss</c>.</summary>
    public static string? InQuery(string suffix) =>
        suffix.Length > 0
        && Math.Max(suffix.LastIndexOf("&lang.", StringComparison.Ordinal), suffix.StartsWith("?lang.", StringComparison.Ordinal) ? 0 : -1)
            is >= 0
                and var at
            ? suffix[(at + 1)..].Split('&')[0]
            : null;

    public static string ExtensionOf(string path, string suffix) => Path.GetExtension(InQuery(suffix) ?? path);

    public static ModuleType? TypeOf(string extension) =>
        extension switch
        {
            ".js" or ".mjs" or ".cjs" => ModuleType.Js,
            ".jsx" => ModuleType.Jsx,
            ".ts" or ".mts" or ".cts" => ModuleType.Ts,
            ".tsx" => ModuleType.Tsx,
            ".json" => ModuleType.Json,
            ".css" => ModuleType.Css,
            _ => null,
        };

    /// <summary>The kind of what plugins made of a module, which was <paramref name="byName"/> before it was read.</summary>
    public static ContentKind KindOf(ContentKind byName, bool isStyle, ModuleType? type, SourceText text) =>
        type switch
        {
            ModuleType.Css => isStyle ? byName : ContentKind.Css,
            ModuleType.Json => ContentKind.Json,
            ModuleType.Text => ContentKind.Text,
            null when byName.Role != ContentRole.Code && byName.IsText && !LooksLikeModule(text) => byName,
            _ => ContentKind.Code,
        };

    /// <summary>Rollup's plugins never say that they have turned JSON or CSS into JavaScript.</summary>
    private static bool LooksLikeModule(SourceText text) =>
        text.Span.TrimStart(" \t\r\n"u8) is not [(byte)'{' or (byte)'[' or (byte)'"', ..] && Export().IsMatch(text.ToString());

    [GeneratedRegex(
        @"(?:^|;)[ \t]*(?:export\s*(?:default\b|const\s|var\s|let\s|\{[\w\s,$]*\})|module\.exports\s*=)",
        RegexOptions.Multiline
    )]
    private static partial Regex Export();
}
