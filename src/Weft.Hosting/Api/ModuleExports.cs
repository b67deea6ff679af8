using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Jint.Native.Object;
using Weft.Hosting.Running;

namespace Weft.Hosting;

/// <summary>
/// The exports of a module that has run. Values cross as <c>JSON.stringify</c> would write them, and <c>undefined</c> is null.
/// </summary>
public sealed class ModuleExports
{
    private readonly Supervisor _supervisor;
    private readonly ObjectInstance _namespace;
    private readonly string _specifier;

    internal ModuleExports(Supervisor supervisor, ObjectInstance exports, string specifier, IReadOnlyList<string> names) =>
        (_supervisor, _namespace, _specifier, Names) = (supervisor, exports, specifier, names);

    /// <summary>The names of the exports, in order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Reads an export as it is now. If it is a promise, gives what it settles with.</summary>
    /// <exception cref="ModuleHostException">There is no such export, or JSON cannot hold it.</exception>
    public async Task<JsonNode?> GetAsync(string name, CancellationToken cancellation = default) =>
        JsonValues.ToNode(await UseAsync(name, null, cancellation).ConfigureAwait(false));

    /// <summary>Reads an export as a type of the application's own.</summary>
    public async Task<T?> GetAsync<T>(string name, JsonTypeInfo<T> type, CancellationToken cancellation = default) =>
        await UseAsync(name, null, cancellation).ConfigureAwait(false) is { } json ? JsonSerializer.Deserialize(json, type) : default;

    /// <summary>Calls an exported function, and awaits its result.</summary>
    /// <exception cref="ModuleHostException">It threw, went over a limit, or can never finish.</exception>
    public Task<JsonNode?> CallAsync(string name, params JsonNode?[]? arguments) =>
        CallAsync(name, arguments ?? [null], CancellationToken.None);

    /// <summary>Calls an exported function, and awaits its result.</summary>
    /// <param name="name">The export.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="cancellation">Ends the wait. If the script is computing and does not yield, the host stops.</param>
    /// <exception cref="ModuleHostException">It threw, went over a limit, or can never finish.</exception>
    public async Task<JsonNode?> CallAsync(string name, IReadOnlyList<JsonNode?> arguments, CancellationToken cancellation) =>
        JsonValues.ToNode(await UseAsync(name, [.. arguments.Select(JsonValues.ToText)], cancellation).ConfigureAwait(false));

    /// <summary>Calls an exported function of one argument, with types of the application's own.</summary>
    public async Task<TResult?> CallAsync<TArgument, TResult>(
        string name,
        TArgument argument,
        JsonTypeInfo<TArgument> argumentType,
        JsonTypeInfo<TResult> resultType,
        CancellationToken cancellation = default
    ) =>
        await UseAsync(name, [JsonSerializer.Serialize(argument, argumentType)], cancellation).ConfigureAwait(false) is { } json
            ? JsonSerializer.Deserialize(json, resultType)
            : default;

    /// <summary>Calls the export with arguments in JSON, or with none reads it, and gives JSON.</summary>
    internal Task<string?> UseAsync(string name, string[]? arguments, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(name);
        var operation = new Operation<string?>(OperationKind.Call, $"the export \"{name}\" of {_specifier}", _supervisor.Options.TimeLimit);
        return _supervisor.Start(operation, realm => realm.Requests.Use(_namespace, name, arguments, operation), cancellation);
    }

    internal Task<bool> IsFunctionAsync(string name)
    {
        var operation = new Operation<bool>(OperationKind.Call, name, null);
        return _supervisor.Start(
            operation,
            _ => operation.Complete(Jint.JsValueExtensions.IsCallable(_namespace.Get(name))),
            CancellationToken.None
        );
    }
}
