using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Plugins;
using Weft.Resolution;

namespace Weft.Graph;

/// <summary>Brings what plugins made of a file to its module, and tells them of the graph.</summary>
internal static class ConvertedModules
{
    /// <summary>Sets the content's text and the module's kind. Gives false after it has set the module's failure.</summary>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static bool Convert(PluginDriver? plugins, Module module, FileContent content, bool readsSourceMaps)
    {
        Conversion? conversion = module.Conversion = plugins?.Converter.Convert(content, module.KindByName);
        module.Content = module.KindByName;
        if (conversion?.Effects.FirstError is { } error)
        {
            (module.File, module.Failure, module.OtherFiles) = (null, error, conversion.Effects.Files);
            return false;
        }
        string extension = Languages.ExtensionOf(module.Path, module.Suffix);
        bool isStyle = Languages.IsStyle(module.KindByName);
        if (
            isStyle
            && conversion?.Type is null
            && Languages.IsSass(extension)
            && !((GraphOptions)content.Settings.Options).Loaders.ContainsKey(extension)
        )
            module.Content = Languages.Unknown;
        else if (conversion?.Text is not null)
            SetText(plugins!, module, content, extension, readsSourceMaps);
        else if (conversion?.Input is { } input)
            content.Text = input;
        return true;
    }

    public static void End(PluginDriver plugins, ModuleGraph graph, DiagnosticLog log)
    {
        string IdOf(Module module) => module.IsExternal ? module.Path : plugins.Ids.Of(module.Path, module.Suffix);
        List<string> Imports(Module module, bool areLazy) =>
            [
                .. Enumerable
                    .Range(0, module.Edges.Length)
                    .Where(i => module.Edges[i].IsLazy == areLazy)
                    .SelectMany(module.TargetsOf)
                    .Select(IdOf)
                    .Distinct(),
            ];
        plugins.End(
            graph.Modules.Select(module => module.Conversion).OfType<Conversion>(),
            () =>
                graph.Modules.Select(module => new ModuleInfo(
                    IdOf(module),
                    module.Importer is null,
                    module.IsExternal,
                    Imports(module, false),
                    Imports(module, true)
                )),
            log
        );
    }

    private static void SetText(PluginDriver plugins, Module module, FileContent content, string extension, bool readsSourceMaps)
    {
        Conversion conversion = module.Conversion!;
        (content.Text, content.Map) = (conversion.Text!, readsSourceMaps ? conversion.Maps?.Map : null);
        ContentKind kind = module.KindByName;
        module.Content = module.IsPage ? kind : Languages.KindOf(kind, Languages.IsStyle(kind), conversion.Type, content.Text);
        // What has become JavaScript is read by its syntax, and not by what its package says of .js files.
        string language = conversion.Type switch
        {
            ModuleType.Js when extension is ".mjs" or ".cjs" => extension,
            { } type and <= ModuleType.Tsx => "." + type.ToString().ToLowerInvariant(),
            _ => FileFacts.IsCode(extension) ? extension : ".js",
        };
        if (!module.Path.EndsWith(language, StringComparison.Ordinal) || plugins.Ids.IsVirtual(module.Path))
            content.Facts = module.Facts = FileFacts.Of(
                "converted" + language,
                module.Traits with
                {
                    Type = PackageType.None,
                },
                content.Settings
            );
    }
}
