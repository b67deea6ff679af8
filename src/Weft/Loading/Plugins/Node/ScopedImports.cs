using System.Text;
using System.Text.RegularExpressions;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>
/// Puts into Vue's <c>&lt;style scoped&gt;</c> the stylesheets that it imports, as Vite does. Vue's plugin scopes only the text that it is
/// given, so as modules of their own they would apply to the whole page.
/// </summary>
internal sealed partial class ScopedImports(HookContext context)
{
    /// <summary>The imports that are left as they are, which must stand before all rules.</summary>
    private readonly StringBuilder _kept = new();
    private readonly HashSet<string> _open = [];

    public static Plugin Step() =>
        new("scoped-style") { Order = PluginOrder.Pre, Transform = new(new HookFilter { TestId = IsScoped, Code = ["@import"] }, Run) };

    private static bool IsScoped(string id) =>
        id.Contains("vue&type=style", StringComparison.Ordinal) && id.Contains("&scoped=", StringComparison.Ordinal);

    private static ModuleSource? Run(PluginContext given, TransformRequest style)
    {
        var context = (HookContext)given;
        if (style.Type is not (null or ModuleType.Css) || Import().Matches(style.Code).FirstOrDefault(IsImport) is not { } first)
            return null;
        var imports = new ScopedImports(context);
        string css = imports.Expand(style.Code, context.ModulePath!);
        return new ModuleSource(css.Insert(first.Index, imports._kept.ToString()));
    }

    private static bool IsImport(Match found) => found.Groups["url"].Success;

    private static string Wrap(string css, string rule, Group condition) => condition.Success ? $"{rule} {condition.Value}{{{css}}}" : css;

    /// <summary>Comments and strings are matched only to pass over them.</summary>
    [GeneratedRegex(
        """
            /\*.*?\*/ | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*'
            | @import \s* (?:url\(\s*)? (?:"(?<url>[^"\n]*)" | '(?<url>[^'\n]*)' | (?<=url\(\s*)(?<url>[^\s"'()]+)) \s* \)? \s*
              (?:layer\((?<layer>[^()]*)\) | layer\b(?<layer>))? \s*
              (?:supports(?<supports>\((?>[^()]|(?<open>\()|(?<-open>\)))*?\)(?(open)(?!))))? \s*
              (?<media>[^;{}\s][^;{}]*)? (?:;|\z)
            """,
        RegexOptions.Singleline | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Import();

    [GeneratedRegex("""@(?:apply|reference|theme|tailwind)\b|["']tailwindcss""")]
    private static partial Regex Tailwind();

    [GeneratedRegex("""^@charset "[^"]*";|\\\r?\n""")]
    private static partial Regex CharsetOrContinuation();

    private string Expand(string css, string path) => Import().Replace(css, found => IsImport(found) ? Replace(found, path) : found.Value);

    private string Replace(Match import, string importer)
    {
        string url = import.Groups["url"].Value;
        string? Find(string specifier) => context.FindFile(specifier, importer, ImportKind.Style, "style");
        string? path = Urls.IsAbsolute(url) ? null : Find($"./{url}") ?? Find(url);
        string? css = path?.EndsWith(".css", StringComparison.Ordinal) == true ? context.ReadFile(path) : null;
        if (path is null || css is null || Tailwind().IsMatch(css))
        {
            if (path is not null)
                context.ReportWarning($"The rules of {url} are not scoped, since it is not plain CSS. Load it with <style scoped src>.");
            string fromStyle = path is null ? url : "./" + Specifiers.WithSlashes(Path.GetRelativePath(Folder(context.ModulePath!), path));
            int at = import.Groups["url"].Index - import.Index;
            _kept.Append(import.Value.Remove(at, url.Length).Insert(at, fromStyle).TrimEnd(';')).Append(';');
            return "";
        }
        // A browser passes over an import that closes a cycle.
        if (!_open.Add(path))
            return "";
        css = CssUrls.Rebase(Expand(CharsetOrContinuation().Replace(css, ""), path), Folder(importer), (_, _) => Folder(path));
        _open.Remove(path);
        // On one line, it leaves the component's own rules on the lines where they were written.
        css = Wrap(css.Replace('\r', ' ').Replace('\n', ' '), "@layer", import.Groups["layer"]);
        return Wrap(Wrap(css, "@supports", import.Groups["supports"]), "@media", import.Groups["media"]);
    }

    private static string Folder(string path) => Path.GetDirectoryName(path)!;
}
