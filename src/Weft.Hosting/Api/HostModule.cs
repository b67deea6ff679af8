using System.Text.Json.Nodes;

namespace Weft.Hosting;

/// <summary>
/// A module written in C#. Its default export holds all of its exports, unless it has one named <c>default</c>. An exception from one of
/// its functions reaches the script as an <c>Error</c> with the same message. Hosts that share it call it from several threads at once.
/// </summary>
public sealed class HostModule
{
    internal Dictionary<string, object> Exports { get; } = [];

    /// <summary>Exports a value. Each host gets a copy of it as it is now.</summary>
    public HostModule Value(string name, JsonNode? value) => Add(name, Running.JsonValues.ToText(value));

    /// <summary>Exports a function that answers at once. It runs on the script's thread, so it should not block.</summary>
    public HostModule Function(string name, Func<IReadOnlyList<JsonNode?>, JsonNode?> function) => Add(name, function);

    /// <summary>Exports a function that returns a promise. Its token is cancelled when the host stops.</summary>
    public HostModule AsyncFunction(string name, Func<IReadOnlyList<JsonNode?>, CancellationToken, Task<JsonNode?>> function) =>
        Add(name, function);

    private HostModule Add(string name, object export)
    {
        ArgumentNullException.ThrowIfNull(export);
        Exports.Add(name, export);
        return this;
    }
}
