using System.Text.Json.Nodes;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>Passes stylesheets through the PostCSS configuration in the working folder. It is only looked for when there is a stylesheet.</summary>
/// <param name="session">The project's Node.</param>
/// <param name="compile">Makes JavaScript of a configuration in TypeScript.</param>
internal sealed class PostCss(NodeSession session, Func<string, string?> compile)
{
    private const string Name = "postcss";

    private static readonly string[] Extensions = [".js", ".mjs", ".cjs", ".ts", ".mts", ".cts", ".json"];

    private readonly Lock _gate = new();
    private (PluginDriver Driver, int Build, SourceText? Config, string? Compiled)? _found;

    /// <summary>Where PostCSS runs Tailwind, it goes before the built-in one, which then finds nothing to do. Otherwise it sees that one's output.</summary>
    public Plugin Step(bool runsTailwind) =>
        new(Name)
        {
            Order = PluginOrder.Pre,
            Transform = new(new HookFilter { Extensions = [".css", ".scss", ".sass", ".pcss", ".postcss"] }, (context, file) =>
                file.Type is null or ModuleType.Css ? RunAsync((HookContext)context, file, runsTailwind) : default
            ),
        };

    private static SourceText? FindConfig(HookContext context)
    {
        HashSet<string> names = [.. context.List(context.WorkingDirectory)?.Select(entry => entry.Name) ?? []];
        IEnumerable<string> candidates =
        [
            ".postcssrc",
            .. Extensions.SelectMany(each => (string[])[$"postcss.config{each}", $".postcssrc{each}"]),
        ];
        if (candidates.Concat([".postcssrc.yaml", ".postcssrc.yml"]).FirstOrDefault(names.Contains) is { } name)
            return context.Read(name);
        return
            names.Contains("package.json")
            && context.Read("package.json") is { } manifest
            && JsonText.Parse(manifest, out _)?[Name]?.AsObject is not null
            ? manifest
            : null;
    }

    private async ValueTask<ModuleSource?> RunAsync(HookContext context, TransformRequest file, bool runsTailwind)
    {
        (SourceText? config, string? compiled) = Config(context);
        if (config is null || config.Span.IndexOf("tailwindcss"u8) >= 0 != runsTailwind)
            return null;
        context.Read(config.Path);
        if (
            (
                config.Path.EndsWith("ml", StringComparison.Ordinal) ? "Weft does not read YAML"
                : NodePipe.Find() is null ? "there is no Node on the PATH"
                : null
            ) is
            { } reason
        )
        {
            context.Report(
                Catalogue.PluginWarning.Anywhere($"[{Name}] {context.Driver.Settings.Display(config.Path)} is not applied, since {reason}")
            );
            return null;
        }
        JsonObject message = new()
        {
            ["id"] = file.Id,
            ["code"] = file.Code,
            ["path"] = context.ModulePath,
            ["config"] = config.Path,
            ["version"] = config.ToString(),
            ["compiled"] = compiled,
            ["isProduction"] = context.Options.IsProduction(context.Driver.Settings.Minify),
        };
        return NodeHooks.SourceOf(await session.CallAsync(context, Name, Name, message).ConfigureAwait(false), session);
    }

    private (SourceText?, string?) Config(HookContext context)
    {
        PluginDriver driver = context.Driver;
        lock (_gate)
        {
            if (_found is not { } found || (found.Driver, found.Build) != (driver, driver.Converter.Build))
            {
                // What this reads belongs to the build, and not to whichever stylesheet happens to come first.
                HookContext apart = context.Apart();
                SourceText? config = FindConfig(apart);
                driver.Effects.Add(apart.Effects);
                _found = found = (
                    driver,
                    driver.Converter.Build,
                    config,
                    config?.Path.EndsWith("ts", StringComparison.Ordinal) == true ? compile(config.Path) : null
                );
            }
            return (found.Config, found.Compiled);
        }
    }
}
