namespace Weft;

/// <summary>What a hook can ask of the build. It is good until the hook has finished.</summary>
public abstract class PluginContext
{
    private protected PluginContext() { }

    /// <summary>The build's options. They are <see cref="BuildOptions"/> unless the program is only checked or drawn.</summary>
    public abstract GraphOptions Options { get; }

    /// <summary>Is cancelled when the build is.</summary>
    public abstract CancellationToken Cancellation { get; }

    /// <summary>Resolves through the other plugins and then through Weft. Gives null if nothing has that name.</summary>
    public abstract ValueTask<ResolvedId?> ResolveAsync(string specifier, string? importer = null);

    /// <summary>Gives a file's text, or null if there is none, and watches the file.</summary>
    public abstract string? ReadFile(string path);

    /// <summary>Makes a change to a file, or to the names in a folder, run this hook again.</summary>
    public abstract void AddWatchFile(string path);

    /// <summary>Adds an output, at a path inside the output folder.</summary>
    public abstract void EmitFile(string fileName, ReadOnlyMemory<byte> content);

    /// <summary>Reports a warning, with the plugin's name.</summary>
    public abstract void ReportWarning(string message, PluginPlace? place = null);

    /// <summary>Reports an error, with the plugin's name. The build then makes no output.</summary>
    public abstract void ReportError(string message, PluginPlace? place = null);
}
