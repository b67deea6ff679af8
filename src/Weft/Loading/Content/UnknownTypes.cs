using Weft.Files;

namespace Weft.Content;

/// <summary>Says what would load a file that Weft cannot. Copying a component or a stylesheet as a file would build a blank page.</summary>
internal static class UnknownTypes
{
    public static string MessageFor(string shownPath) =>
        CompilerOf(shownPath) is var (language, _)
            ? $"{shownPath} is {language}, which needs its own compiler first"
            : $"Weft does not know how to load {shownPath}";

    public static string FixFor(string path)
    {
        string extension = FileNames.ExtensionOf(path).ToString();
        if (CompilerOf(path) is var (_, plugin))
            return $"Add {plugin} to the plugins in weft.config.mjs, or compile the {extension} files before the build and import the result.";
        return extension switch
        {
            ".yaml" or ".yml" or ".toml" or ".json5" or ".jsonc" or ".csv" or ".graphql" or ".gql" =>
                $"For its text, give --loader {extension}=text. For its parsed value, add a plugin for {extension} files to weft.config.mjs.",
            ".md" or ".html" or ".htm" or ".xml" or ".sql" or ".glsl" or ".vert" or ".frag" or ".wgsl" or ".hbs" or ".ejs" =>
                $"For its text, give --loader {extension}=text. For the URL of a copy, give --loader {extension}=file.",
            ".es6" or ".es" or ".jsm" => $"Give --loader {extension}=js.",
            _ =>
                $"For the URL of a copy, give --loader {extension}=file. The other loaders are js, css, json, text, dataurl, binary and empty.",
        };
    }

    private static (string Language, string Plugin)? CompilerOf(string path) =>
        FileNames.ExtensionOf(path) switch
        {
            ".vue" => ("a Vue component", "@vitejs/plugin-vue"),
            ".svelte" => ("a Svelte component", "rollup-plugin-svelte"),
            ".mdx" => ("MDX", "@mdx-js/rollup"),
            ".scss" or ".sass" => ("Sass", "a plugin for Sass"),
            ".less" => ("Less", "a plugin for Less"),
            ".styl" or ".stylus" => ("Stylus", "a plugin for Stylus"),
            ".coffee" => ("CoffeeScript", "a plugin for CoffeeScript"),
            ".elm" => ("Elm", "a plugin for Elm"),
            ".astro" => ("an Astro component", "a plugin for Astro"),
            _ => null,
        };
}
