using System.Text.Json.Nodes;
using Weft.Diagnostics;

namespace Weft.Plugins;

/// <summary>
/// A project's Node, from the first call that needs it. If it fails, the next build gets a new one, which is brought to the same state by
/// the same first calls.
/// </summary>
internal sealed class NodeSession(string folder, TextWriter? output, Stream? parent) : IDisposable
{
    private readonly Lock _gate = new();
    private readonly OrderedDictionary<string, (string Who, JsonObject Message)> _setUp = [];
    private NodePipe? _pipe;
    private Task _ready = Task.CompletedTask;
    private (PluginDriver?, int) _lastBuild;
    private PluginDriver? _served;

    /// <summary>The warnings from setting up, which each build repeats.</summary>
    public List<Diagnostic> Warnings { get; } = [];

    public void Dispose()
    {
        lock (_gate)
            _pipe?.Dispose();
    }

    /// <summary>Starts Node, so that it gets ready while Weft does something else.</summary>
    /// <exception cref="PluginException">There is none.</exception>
    public NodePipe Start(string who)
    {
        lock (_gate)
        {
            try
            {
                return _pipe ??= new NodePipe(parent, folder, output ?? Console.Error) { Answer = AnswerAsync, Hear = Hear };
            }
            catch (System.ComponentModel.Win32Exception error)
            {
                throw new PluginException(
                    Catalogue.PluginError.Anywhere(
                        $"{who} needs Node, and {error.Message}",
                        "Install Node 20.19 or later, or use weft.json, which needs none."
                    )
                );
            }
        }
    }

    /// <summary>A call before any build.</summary>
    /// <exception cref="PluginException">It failed.</exception>
    public JsonNode? SetUp(string method, string who, JsonObject message)
    {
        Remember(method, who, message);
        JsonNode answer = Start(who).AskAsync(method, who, message, null).GetAwaiter().GetResult();
        List<Diagnostic> logs = [.. answer["logs"]!.AsArray().Select(log => ToDiagnostic(log!, null))];
        Warnings.AddRange(logs);
        return logs.Find(log => log.Severity == Severity.Error) is { } error ? throw new PluginException(error) : answer["result"];
    }

    /// <summary>Has a call repeated for each new Node.</summary>
    public void Remember(string method, string who, JsonObject message)
    {
        lock (_gate)
            _setUp[method] = (who, message.DeepClone().AsObject());
    }

    /// <summary>A call for a hook. What the plugin does beside answering goes to the context.</summary>
    public async ValueTask<JsonNode?> CallAsync(HookContext? context, string method, string who, JsonObject message)
    {
        (NodePipe pipe, Task ready) = PipeFor(context?.Driver, who, method);
        await ready.ConfigureAwait(false);
        JsonNode answer = await pipe.AskAsync(method, who, message, context).ConfigureAwait(false);
        if (context is null)
            return answer["result"];
        foreach (JsonNode? log in answer["logs"]!.AsArray())
            context.Report(ToDiagnostic(log!, context));
        foreach (JsonNode? path in answer["watched"]!.AsArray())
            context.AddWatchFile((string)path!);
        foreach (JsonNode? file in answer["emitted"]!.AsArray())
        {
            context.Emit(
                new EmittedFile(
                    (string)file!["plugin"]!,
                    (string)file["fileName"]!,
                    file["base64"]!.GetValue<System.Text.Json.JsonElement>().GetBytesFromBase64()
                )
                {
                    Reference = (string?)file["reference"],
                }
            );
        }
        return answer["result"];
    }

    private static Diagnostic ToDiagnostic(JsonNode log, HookContext? context)
    {
        DiagnosticKind kind = (bool?)log["isUnsupported"] == true ? Catalogue.UnsupportedHook : Catalogue.PluginError;
        if ((string?)log["level"] == "warning")
            kind = kind == Catalogue.PluginError ? Catalogue.PluginWarning : kind.AsWarning;
        PluginPlace? place = (int?)log["line"] is { } line ? new(line, (int?)log["column"] ?? 1, (string?)log["file"]) : null;
        (string plugin, string message) = ((string?)log["plugin"] ?? "node", (string)log["message"]!);
        return ((bool?)log["isGeneral"] == true ? null : context)?.Describe(kind, plugin, message, place)
            ?? HookContext.InLines(kind, HookContext.Locate(place, FileSystem.Physical, null), $"[{plugin}] {message}");
    }

    private static async Task<JsonNode?> AnswerAsync(JsonNode question, HookContext context)
    {
        if ((string?)question["method"] == "load")
        {
            // It waits for hooks, which may ask again, so it must not hold one of the pool's few threads.
            return await Task
                .Factory.StartNew(
                    () => context.Driver.Converter.TextOf((string)question["id"]!),
                    default,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
                .ConfigureAwait(false);
        }
        var request = new ResolveRequest((string)question["specifier"]!, (string?)question["importer"]);
        return await context.ResolveAsync(request, (bool?)question["skipSelf"] != false).ConfigureAwait(false) is { } found
            ? new JsonObject { ["id"] = found.Id, ["external"] = found.IsExternal }
            : null;
    }

    private (NodePipe, Task) PipeFor(PluginDriver? driver, string who, string method)
    {
        lock (_gate)
        {
            // A worker's build is part of the one that has just failed.
            bool isNewBuild = driver is { IsNested: false } && (driver, driver.Converter.Build) != _lastBuild;
            if (isNewBuild)
                (_lastBuild, _served) = ((driver, driver!.Converter.Build), driver.IsServing ? driver : _served);
            if (isNewBuild && parent is null && _pipe is { HasFailed: true })
            {
                _pipe = null;
                _ready = Replay(Start(who), [.. _setUp.Where(call => call.Key != method)]);
            }
            return (Start(who), _ready);
        }
    }

    private static async Task Replay(NodePipe pipe, List<KeyValuePair<string, (string Who, JsonObject Message)>> calls)
    {
        foreach ((string method, (string who, JsonObject message)) in calls)
        {
            JsonNode answer = await pipe.AskAsync(method, who, message.DeepClone().AsObject(), null).ConfigureAwait(false);
            if (answer["logs"]!.AsArray().FirstOrDefault(log => (string?)log!["level"] == "error") is not { } error)
                continue;
            pipe.Dispose();
            throw new PluginException(ToDiagnostic(error, null));
        }
    }

    private void Hear(JsonNode message)
    {
        if ((string?)message["reload"] is { } reason)
            _served?.Pages?.Reload(reason);
        else
            _served?.Pages?.Send((string)message["event"]!, (string)message["data"]!);
    }
}
