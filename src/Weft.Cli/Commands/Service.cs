using System.CommandLine;
using System.IO.Pipes;
using System.Text;
using System.Text.Json.Nodes;
using Weft.Cli.Output;

namespace Weft.Cli.Commands;

/// <summary>
/// Builds for the npm package's API, and is no command for users. Each line of input is a request in JSON, the first with the options,
/// and each line of output a result. It ends with its input.
/// </summary>
internal static class Service
{
    public const string Name = "--service";

    public static ExitCode Run()
    {
        using var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8);
        JsonNode first = JsonNode.Parse(input.ReadLine() ?? throw new UsageException($"{Name} is for the npm package."))!;
        (bool writes, bool isReused) = ((bool)first["write"]!, (bool)first["isReused"]!);
        BuildOptions options;
        try
        {
            options = OptionsOf(first, isReused ? PluginUse.Watch : PluginUse.Build);
        }
        catch (PluginException error)
        {
            Send(new JsonObject { ["diagnostics"] = new JsonArray(Describe(error.Diagnostic)) });
            return ExitCode.Fault;
        }
        var context = new BuildContext(options);
        Send(new JsonObject { ["diagnostics"] = new JsonArray() });
        while (input.ReadLine() is { } request)
        {
            if (request == "watch")
                _ = context.WatchAsync(result => Finish(result, writes, isAsked: false));
            else
                Finish(isReused ? context.Build() : Bundler.Build(options), writes, isAsked: true);
        }
        return ExitCode.Success;
    }

    private static BuildOptions OptionsOf(JsonNode request, PluginUse use)
    {
        var verb = new BuildVerb();
        ParseResult parsed = verb.Command.Parse((string?)request["config"] is { } file ? ["--config", file] : []);
        NodePlugins? plugins = null;
        if ((string?)request["pipe"] is { } name)
        {
            var pipe = new NamedPipeClientStream(".", name, PipeDirection.InOut, PipeOptions.Asynchronous);
            pipe.Connect();
            plugins = NodePlugins.InParent(pipe, use);
        }
        var flags = new Flags(parsed, verb, request["options"]!.ToJsonString(), plugins);
        return flags.WithPlugins(verb.OptionsOf(flags), use);
    }

    private static void Finish(BuildResult result, bool writes, bool isAsked)
    {
        List<Diagnostic> diagnostics = [.. result.Diagnostics, .. writes ? result.Write() : []];
        IEnumerable<JsonNode> outputs = result.Outputs.Select(output => new JsonObject
        {
            ["path"] = output.Path,
            ["kind"] = System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(output.Kind.ToString()),
            ["size"] = output.Length,
            ["base64"] = writes && output.Path is not null ? null : Convert.ToBase64String(output.ToArray()),
        });
        Send(
            new JsonObject
            {
                ["isWatched"] = !isAsked,
                ["diagnostics"] = new JsonArray([.. diagnostics.Select(Describe)]),
                ["outputs"] = new JsonArray([.. outputs]),
            }
        );
        // The collector is set to wait for gigabytes.
        GC.Collect(1);
    }

    private static JsonNode Describe(Diagnostic diagnostic) =>
        new JsonObject
        {
            ["code"] = diagnostic.Code,
            ["severity"] = diagnostic.Severity.ToString().ToLowerInvariant(),
            ["message"] = diagnostic.Message,
            ["fix"] = diagnostic.Fix,
            ["location"] = diagnostic.Location is { } at
                ? new JsonObject
                {
                    ["file"] = at.File,
                    ["line"] = at.Line,
                    ["column"] = at.Column,
                    ["lineText"] = at.LineText,
                }
                : null,
        };

    private static void Send(JsonObject message)
    {
        lock (Sending)
            Terminal.WriteOut(message.ToJsonString() + "\n");
    }

    private static readonly Lock Sending = new();
}
