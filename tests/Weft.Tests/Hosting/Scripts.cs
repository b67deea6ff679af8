using System.Text.Json.Nodes;
using Weft.Hosting;
using Weft.Tests.Harness;

namespace Weft.Tests.Hosting;

/// <summary>A project, and a host that is rooted in it.</summary>
public sealed class Scripts : IDisposable
{
    private readonly StringWriter _output = new();

    public Scripts(string files, Func<ModuleHostOptions, ModuleHostOptions>? adjust = null)
    {
        Project = new Project(files);
        Options = new ModuleHostOptions
        {
            WorkingDirectory = Project.Folder,
            Output = _output,
            ErrorOutput = _output,
            TimeLimit = TimeSpan.FromMinutes(5),
        };
        Options = adjust?.Invoke(Options) ?? Options;
    }

    public Project Project { get; }

    public ModuleHostOptions Options { get; }

    public ModuleHost Host => field ??= new ModuleHost(Options);

    public string Output => _output.ToString();

    public Task<ModuleExports> ImportAsync() => Host.ImportAsync($"./{Project.Entry}");

    /// <summary>The entry's default export, as JSON.</summary>
    public async Task<string> DefaultAsync() => (await (await ImportAsync()).GetAsync("default"))?.ToJsonString() ?? "null";

    public async Task<JsonNode?> CallAsync(string name, params JsonNode?[] arguments) =>
        await (await ImportAsync()).CallAsync(name, arguments);

    public void Dispose()
    {
        Host.Dispose();
        Project.Dispose();
        _output.Dispose();
    }
}
