using System.Text.Json.Nodes;
using Weft.Resolution;

namespace Weft.Plugins;

/// <summary>Makes <see cref="Plugin"/>s that stand for the hooks of the JavaScript plugins in a session.</summary>
internal sealed class NodeHooks(NodeSession session, IReadOnlyList<string> configFiles)
{
    private const string Name = "node";

    public static JsonArray ListOf(IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];

    public static List<string> Strings(JsonNode? list) => [.. list?.AsArray().Select(item => (string)item!) ?? []];

    public static ModuleSource? SourceOf(JsonNode? result, NodeSession session) =>
        result is null
            ? null
            : new ModuleSource((string)result["code"]!)
            {
                Type = (string?)result["type"] is { } type ? Enum.Parse<ModuleType>(type, ignoreCase: true) : null,
                Map = (string?)result["map"],
                FetchMap = (string?)result["mapKey"] is { } key ? () => FetchMap(session, key) : null,
            };

    /// <summary>One for each hook that has a filter, and one for all the hooks that see the whole build.</summary>
    /// <param name="configured">What Child/main.cjs says of its plugins.</param>
    public List<Plugin> PluginsFor(JsonNode configured)
    {
        HashSet<string> used = [.. Strings(configured["used"])];
        bool Has(params string[] hooks) => used.Overlaps(hooks);
        bool seesOutput = Has("generateBundle", "transformIndexHtml", "renderStart", "outputOptions");
        var whole = new Plugin(Name)
        {
            Order = PluginOrder.Pre,
            BuildStart = StartAsync,
            BuildEnd = seesOutput || Has("buildEnd", "moduleParsed", "renderChunk", "writeBundle") ? EndAsync : null,
            GenerateBundle = seesOutput ? GenerateAsync : null,
            WriteBundle = Has("writeBundle", "closeBundle")
                ? (context, files) => Tell(context, "writeBundle", new() { ["files"] = Describe(Has("writeBundle") ? files : []) })
                : null,
            WatchChange = Has("watchChange")
                ? (context, path) =>
                    Tell(
                        context,
                        "watchChange",
                        new() { ["file"] = Specifiers.WithSlashes(path), ["event"] = File.Exists(path) ? "update" : "delete" }
                    )
                : null,
            TransformPage = Has("transformIndexHtml") ? new(new HookFilter(), TransformPageAsync) : null,
            HotUpdate = Has("handleHotUpdate", "hotUpdate", "configureServer") ? new(new HookFilter(), HotUpdateAsync) : null,
            Receive = (name, json) => _ = session.CallAsync(null, "receive", Name, new() { ["event"] = name, ["data"] = json }).AsTask(),
        };
        Plugin[] packages = PackageChoices.PluginsFor(Strings(configured["dedupe"]), Strings(configured["mainFields"]));
        return [whole, .. configured["hooks"]!.AsArray().Select(Filtered!), .. packages];
    }

    private static string? FetchMap(NodeSession session, string key)
    {
        try
        {
            return (string?)session.CallAsync(null, "map", Name, new() { ["key"] = key }).AsTask().GetAwaiter().GetResult();
        }
        catch (PluginException)
        {
            // That failure is reported by the call that met it.
            return null;
        }
    }

    private static JsonArray Describe(IEnumerable<BundleFile> files) =>
        [.. files.Select(file => (JsonNode)Describe(file, withContent: true))];

    private static JsonObject Describe(BundleFile file, bool withContent)
    {
        var described = new JsonObject
        {
            ["fileName"] = file.FileName,
            ["isChunk"] = file.Kind is OutputKind.Entry or OutputKind.Chunk,
            ["isPage"] = file.Kind == OutputKind.Page,
            ["name"] = file.Name,
            ["entryId"] = file.EntryId,
            ["isLazy"] = file.IsLazy,
            ["moduleIds"] = ListOf(file.ModuleIds),
            ["imports"] = ListOf(file.Imports),
            ["dynamicImports"] = ListOf(file.DynamicImports),
            ["exports"] = ListOf(file.Exports),
        };
        if (withContent && file.Kind == OutputKind.Asset)
            described["base64"] = Convert.ToBase64String(file.Content.Span);
        else if (withContent)
            described["text"] = file.Text;
        return described;
    }

    private Plugin Filtered(JsonNode hook, int index)
    {
        (string name, string kind) = ((string)hook["plugin"]!, (string)hook["hook"]!);
        HookFilter filter = ScriptPattern.FilterOf(hook["filter"]!);
        ValueTask<JsonNode?> Call(PluginContext context, string method, string id, JsonObject message)
        {
            (message["hook"], message["id"]) = (index, id);
            return session.CallAsync((HookContext)context, method, name, message);
        }
        async ValueTask<ResolvedId?> Resolve(PluginContext context, ResolveRequest request)
        {
            string how =
                request.IsRequire ? "require-call"
                : request.IsDynamic ? "dynamic-import"
                : "import-statement";
            JsonObject message = new() { ["importer"] = request.Importer, ["kind"] = how };
            return
                (kind == "resolveId" || request.IsDynamic)
                && await Call(context, "resolveId", request.Specifier, message).ConfigureAwait(false) is { } found
                ? new ResolvedId((string)found["id"]!, (bool)found["external"]!)
                : null;
        }
        async ValueTask<ModuleSource?> Make(PluginContext context, string method, string id, JsonObject message) =>
            SourceOf(await Call(context, method, id, message).ConfigureAwait(false), session);
        return new Plugin(name)
        {
            Order = (PluginOrder)(int)hook["order"]!,
            ResolveId = kind is "resolveId" or "resolveDynamicImport" ? new(filter, Resolve) : null,
            Load = kind == "load" ? new(filter, (context, id) => Make(context, "convert", id, [])) : null,
            Transform =
                kind == "transform"
                    ? new(filter, (context, file) =>
                        Make(
                            context,
                            "convert",
                            file.Id,
                            new() { ["code"] = file.Code, ["type"] = file.Type?.ToString().ToLowerInvariant() }
                        )
                    )
                    : null,
            RenderChunk =
                kind == "renderChunk"
                    ? new(filter, (context, chunk) =>
                        Make(
                            context,
                            "renderChunk",
                            chunk.FileName,
                            new() { ["code"] = chunk.Text, ["file"] = Describe(chunk, withContent: false) }
                        )
                    )
                    : null,
        };
    }

    private ValueTask<JsonNode?> Call(PluginContext context, string method, JsonObject message) =>
        session.CallAsync((HookContext)context, method, Name, message);

    private async ValueTask Tell(PluginContext context, string method, JsonObject message) =>
        await Call(context, method, message).ConfigureAwait(false);

    private async ValueTask StartAsync(PluginContext given)
    {
        var context = (HookContext)given;
        session.Warnings.ForEach(context.Report);
        foreach (string file in configFiles)
            context.AddWatchFile(file);
        JsonObject message = new()
        {
            ["assetNames"] = (context.Options as BuildOptions ?? new BuildOptions()).AssetNames,
            ["isRebuild"] = context.Driver.Converter.Build > 1,
        };
        session.Remember("buildStart", Name, message);
        Strings(await Call(context, "buildStart", message).ConfigureAwait(false)).ForEach(context.Driver.Converter.Forget);
    }

    private ValueTask EndAsync(PluginContext context)
    {
        PluginDriver driver = ((HookContext)context).Driver;
        IEnumerable<JsonNode> graph = driver
            .Modules()
            .Select(module => new JsonObject
            {
                ["id"] = module.Id,
                ["isEntry"] = module.IsEntry,
                ["isExternal"] = module.IsExternal,
                ["imports"] = ListOf(module.Imports),
                ["lazy"] = ListOf(module.DynamicImports),
            });
        return Tell(context, "buildEnd", new() { ["graph"] = new JsonArray([.. graph]), ["hasFailed"] = driver.HasFailed });
    }

    private async ValueTask GenerateAsync(PluginContext context, IList<BundleFile> bundle)
    {
        if (await Call(context, "generateBundle", new() { ["files"] = Describe(bundle) }).ConfigureAwait(false) is not JsonArray files)
            return;
        BundleFile[] given = [.. bundle];
        bundle.Clear();
        foreach (JsonNode? each in files)
        {
            BundleFile file = (int?)each!["index"] is { } index ? given[index] : new BundleFile("", default);
            file.FileName = (string)each["fileName"]!;
            file.Content = (string?)each["base64"] is { } content ? Convert.FromBase64String(content) : file.Content;
            bundle.Add(file);
        }
    }

    private async ValueTask<ModuleSource?> TransformPageAsync(PluginContext context, TransformRequest page)
    {
        string path = "/" + Specifiers.WithSlashes(Path.GetRelativePath(((HookContext)context).Driver.Settings.Site.Root, page.Id));
        return SourceOf(
            await Call(context, "transformPage", new() { ["code"] = page.Code, ["path"] = path }).ConfigureAwait(false),
            session
        );
    }

    private async ValueTask<List<string>?> HotUpdateAsync(PluginContext context, (string Path, List<string> Readers) change)
    {
        JsonObject message = new() { ["file"] = Specifiers.WithSlashes(change.Path), ["readers"] = ListOf(change.Readers) };
        if (await Call(context, "hotUpdate", message).ConfigureAwait(false) is not { } result)
            return null;
        Strings(result["stale"]).ForEach(((HookContext)context).Driver.Converter.Forget);
        return Strings(result["chosen"]);
    }
}
