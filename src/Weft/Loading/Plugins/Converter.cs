using System.Collections.Concurrent;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Plugins;

/// <summary>What the hooks made of one module. It has no text if they left it as it was.</summary>
internal sealed class Conversion
{
    public Effects Effects { get; } = new();

    /// <summary>The file's own text, unless a plugin made the module up.</summary>
    public SourceText? Input { get; set; }

    public SourceText? Text { get; set; }

    public ModuleType? Type { get; set; }

    public MapChain? Maps { get; set; }

    /// <summary>For a part of a file, the conversion of the whole, from which a plugin has taken it.</summary>
    public Conversion? Whole { get; init; }

    /// <summary>The build in which it was last found to be current.</summary>
    public int Build { get; set; }

    public bool IsLoaded { get; set; }
}

/// <summary>Runs the load and transform hooks for a module, unless an earlier result still holds.</summary>
internal sealed class Converter(PluginDriver driver)
{
    private readonly Plugin[] _loaders = Array.FindAll(driver.Plugins, plugin => plugin.Load is not null);
    private readonly (Plugin, Hook<TransformRequest, ModuleSource>)[] _transforms = Hooks(driver, plugin => plugin.Transform);
    private readonly (Plugin, Hook<TransformRequest, ModuleSource>)[] _pageTransforms = Hooks(driver, plugin => plugin.TransformPage);
    private readonly ConcurrentDictionary<string, Slot> _slots = new();

    /// <summary>How many builds have started.</summary>
    public int Build { get; private set; }

    public void StartBuild() => Build++;

    /// <summary>Has a module converted anew, whatever has or has not changed.</summary>
    public void Forget(string id) => _slots.TryRemove(id, out _);

    /// <summary>A module's text after all hooks, for a plugin that asks before the graph has come to it.</summary>
    /// <exception cref="IOException">Its file cannot be read, or a hook fails.</exception>
    public string TextOf(string id)
    {
        (FileContent content, Conversion? conversion) = Convert(id);
        return conversion?.Effects.FirstError is { } error
            ? throw new IOException(error.Message)
            : (conversion?.Text ?? content.Text).ToString();
    }

    /// <summary>The kind of a module before it is read. <paramref name="byName"/> is what its path alone says.</summary>
    public ContentKind? KindOf(string path, string suffix, ContentKind? byName)
    {
        if (Languages.InQuery(suffix) is { } language)
            byName = ContentKinds.Of(language, driver.Options.Loaders);
        return byName ?? (IsWanted(driver.Ids.Of(path, suffix)) || driver.Ids.IsVirtual(path) ? Languages.Unknown : null);
    }

    /// <summary>Gives null if no hook wants the module.</summary>
    /// <exception cref="IOException">Its file cannot be read.</exception>
    public Conversion? Convert(FileContent content, ContentKind kind)
    {
        // A server compiles all the modules of an edited file at once, and a plugin takes the parts from what it made of the whole.
        if (
            content.Query.Length > 0
            && driver is { IsServing: true, Leader: null }
            && driver.Ids.Of(content.Path, "") is var whole
            && _slots.ContainsKey(whole)
        )
            Convert(whole);
        return ConvertAlone(content, kind);
    }

    private (FileContent, Conversion?) Convert(string id)
    {
        var found = driver.Ids.ToResolution(new ResolvedId(id));
        var facts = Compiling.FileFacts.Of(found.Path, default, driver.Settings);
        var content = new FileContent(found.Path, found.Suffix, facts, driver.Settings, driver.Files);
        ContentKind? byName = KindOf(found.Path, found.Suffix, ContentKinds.Of(found.Path, driver.Options.Loaders));
        return (content, ConvertAlone(content, QueryKinds.Of(found.Path, found.Suffix, byName) ?? Languages.Unknown));
    }

    private Conversion? ConvertAlone(FileContent content, ContentKind kind)
    {
        string id = driver.Ids.Of(content.Path, content.Query);
        bool isPage = kind.Role == ContentRole.Page;
        // These only stand for a stylesheet, which is a module of its own.
        if (kind == StyleValues.AsText || kind == StyleValues.AsUrl)
            return null;
        if (isPage ? _pageTransforms.Length == 0 : !IsWanted(id) && !driver.Ids.IsVirtual(content.Path))
            return null;
        // The same file may be imported as a module and as text.
        string key = kind.Attribute is null ? id : $"{id}\0{kind.Name}";
        if (driver.Leader is { } leader)
            return leader.Converter._slots.GetValueOrDefault(key)?.Latest;
        Slot slot = _slots.GetOrAdd(key, static _ => new Slot());
        lock (slot.Gate)
        {
            Conversion? whole = content.Query.Length == 0 ? null : _slots.GetValueOrDefault(driver.Ids.Of(content.Path, ""))?.Latest;
            if (slot.Latest is not { } known || !IsCurrent(known, content.Path, whole))
                slot.Latest = Run(new Conversion { Whole = whole }, id, content, kind, slot.Latest);
            slot.Latest!.Build = Build;
            return slot.Latest;
        }
    }

    private static (Plugin, Hook<TransformRequest, ModuleSource>)[] Hooks(
        PluginDriver driver,
        Func<Plugin, Hook<TransformRequest, ModuleSource>?> hookOf
    ) => [.. driver.Plugins.Where(plugin => hookOf(plugin) is not null).Select(plugin => (plugin, hookOf(plugin)!))];

    /// <summary>Whether a file's own text is what its module is made from. An image is left alone, unless it is text itself.</summary>
    private static bool IsSource(FileContent content, ContentKind kind) =>
        kind == ContentKind.Text || kind == ContentKind.Url
            ? content.Query.Length == 0 && Path.GetExtension(content.Path.AsSpan()) is ".svg" or ".txt"
            : kind.IsText && (kind.Role == ContentRole.Page || !Site.IsPage(content.Path) || kind == Languages.Unknown);

    private bool IsWanted(string id)
    {
        foreach ((_, Hook<TransformRequest, ModuleSource> hook) in _transforms)
        {
            if (hook.Filter.MatchesId(id))
                return true;
        }
        foreach (Plugin plugin in _loaders)
        {
            if (plugin.Load!.Filter.MatchesId(id))
                return true;
        }
        return false;
    }

    /// <summary>A failure may have had a cause that nothing watches, and so may a made-up module that names no file.</summary>
    private bool IsCurrent(Conversion known, string path, Conversion? whole)
    {
        bool isFromNowhere = !driver.IsServing && known is { IsLoaded: true, Input: null, Effects: { Files: [], Folders: [] } };
        if (known.Build != Build && (isFromNowhere || known.Effects.FirstError is not null))
            return false;
        return !driver.IsReused
            || (
                known.Whole == whole
                && (known.Input is null || driver.Files.ReadText(path) == known.Input)
                && known.Effects.IsCurrent(driver.Files)
            );
    }

    private Conversion Run(Conversion conversion, string id, FileContent content, ContentKind kind, Conversion? previous)
    {
        if (kind.Role != ContentRole.Page)
            Load(conversion, id, content.Path);
        // A server only reads again what an edited file went into, and all that went into the whole may be in the part.
        if (conversion is { IsLoaded: true, Whole: { } whole })
            conversion.Effects.Files.AddRange(whole.Effects.Files);
        if (conversion.Effects.FirstError is null && (conversion.IsLoaded || IsSource(content, kind)))
        {
            conversion.Input ??= conversion.IsLoaded ? null : content.Text;
            Transform(conversion, id, content, kind);
        }
        // Later stages know a text that has not changed by its being the same object.
        if (conversion.Text is { } text && previous?.Text is { } old && old.Span.SequenceEqual(text.Span))
            (old.FindOriginal, conversion.Text) = (text.FindOriginal, old);
        return conversion;
    }

    private void Load(Conversion conversion, string id, string path)
    {
        foreach (Plugin plugin in _loaders)
        {
            if (!plugin.Load!.Filter.MatchesId(id))
                continue;
            var context = new HookContext(driver, plugin, conversion.Effects) { Id = id, ModulePath = path };
            if (driver.Call(context, plugin.Load, id) is not { } loaded)
                continue;
            (conversion.IsLoaded, conversion.Input) = (true, driver.IsReused ? driver.Files.ReadText(path) : null);
            Accept(conversion, null, loaded, path);
            return;
        }
        if (driver.Ids.IsVirtual(path) && conversion.Effects.FirstError is null)
        {
            conversion.Effects.Diagnostics.Add(
                Catalogue.PluginError.Anywhere($"A plugin resolved an import to \"{id.Replace("\0", "\\0")}\", and none loads it")
            );
        }
    }

    private void Transform(Conversion conversion, string id, FileContent content, ContentKind kind)
    {
        foreach (
            (Plugin plugin, Hook<TransformRequest, ModuleSource> hook) in kind.Role == ContentRole.Page ? _pageTransforms : _transforms
        )
        {
            SourceText code = conversion.Text ?? conversion.Input!;
            if (!hook.Filter.MatchesId(id) || !hook.Filter.MatchesCode(code))
                continue;
            var context = new HookContext(driver, plugin, conversion.Effects)
            {
                Id = id,
                ModulePath = content.Path,
                Code = code,
            };
            var request = new TransformRequest(id, code.ToString())
            {
                Type = conversion.Type ?? Languages.TypeOf(Languages.ExtensionOf(content.Path, content.Query)),
            };
            ModuleSource? result = driver.Call(context, hook, request);
            if (conversion.Effects.FirstError is not null)
                return;
            if (result is not null && (result.Code != request.Code || result.Type is not null))
                Accept(conversion, code, result, content.Path);
        }
    }

    private void Accept(Conversion conversion, SourceText? input, ModuleSource result, string path)
    {
        var maps = new MapChain(conversion.Maps, input, result, path, driver.Files);
        (conversion.Text, conversion.Maps, conversion.Type) = (
            SourceText.FromString(path, result.Code),
            maps,
            result.Type ?? conversion.Type
        );
        conversion.Text.FindOriginal = (line, column) => maps.FindOriginal(line, column, driver.Files);
    }

    private sealed class Slot
    {
        public Lock Gate { get; } = new();

        public Conversion? Latest { get; set; }
    }
}
