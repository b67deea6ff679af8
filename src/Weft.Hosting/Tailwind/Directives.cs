using System.Text.RegularExpressions;
using Weft.Plugins;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Hosting.Tailwind;

/// <summary>Says whether a stylesheet is Tailwind's business, without starting Tailwind.</summary>
internal static partial class Directives
{
    private const string Comment = @"/\*.*?\*/|""(?:\\.|[^""\\\n])*""|'(?:\\.|[^'\\\n])*'";

    /// <summary>A first look, for every stylesheet of every build.</summary>
    public static bool MayHaveAny(SourceText css)
    {
        for (ReadOnlySpan<byte> rest = css.Span; rest.IndexOf((byte)'@') is >= 0 and var at; )
        {
            rest = rest[(at + 1)..];
            int length = rest.IndexOfAnyExceptInRange((byte)'a', (byte)'z');
            if (
                System.Text.Encoding.ASCII.GetString(rest[..Math.Clamp(length, 0, 10)])
                is "import"
                    or "tailwind"
                    or "apply"
                    or "reference"
                    or "variant"
                    or "plugin"
                    or "config"
            )
                return true;
        }
        return css.Span.IndexOf("theme("u8) >= 0;
    }

    /// <summary>Whether it cannot mean anything else. <c>@apply</c> was once proposed for CSS itself.</summary>
    public static bool NeedsTailwind(string css) =>
        (css.Contains("tailwind", StringComparison.Ordinal) || css.Contains("@reference", StringComparison.Ordinal))
        && Directive()
            .Matches(css)
            .Any(found =>
                found.Groups["own"].Value is "@tailwind" or "@reference" || found.Groups["import"].Value.Split('/')[0] == "tailwindcss"
            );

    /// <summary>Whether it, or anything that it imports, has a directive. Tailwind then takes all of them as one.</summary>
    public static bool AreReachedFrom(string css, HookContext context)
    {
        HashSet<string> seen = [];
        for (Stack<(string Path, string Css)> pending = new([(context.ModulePath!, css)]); pending.TryPop(out var sheet); )
        {
            foreach (Match found in Directive().Matches(sheet.Css))
            {
                if (found.Groups["own"].Success)
                    return true;
                if (
                    found.Groups["import"].Success
                    && FindImport(context, found.Groups["import"].Value, sheet.Path) is { } path
                    && seen.Add(path)
                )
                    pending.Push((path, context.ReadFile(path) ?? ""));
            }
        }
        return false;
    }

    public static string? FindImport(HookContext context, string url, string importer)
    {
        if (Urls.IsAbsolute(url) && url is not ['/' or '#', not '/', ..])
            return null;
        string[] names = Specifiers.IsPath(url) ? [url, url + ".css"] : ["./" + url, $"./{url}.css", url, url + ".css"];
        return names
            .Select(name => context.FindFile(name, importer, ImportKind.Style, "style"))
            .FirstOrDefault(path => Path.GetExtension(path) is ".css" or ".pcss" or ".postcss");
    }

    [GeneratedRegex(
        """(?<own>@(?:tailwind|apply|reference|variant|plugin|config)(?=[\s"'])|(?<![\w-])(?:--)?theme(?=\())|@import\s*["'](?<import>[^"'\n]+)["']|"""
            + Comment,
        RegexOptions.Singleline
    )]
    private static partial Regex Directive();
}
