namespace Weft.Binding;

/// <summary>What a file tells the rest of the program through AMD.</summary>
internal sealed class AmdOutline
{
    /// <summary>The modules that it defines by name.</summary>
    public List<string> Names { get; } = [];

    /// <summary>The modules that it asks for and that other files define by name.</summary>
    public List<string> NamesUsed { get; } = [];

    /// <summary>The ids that it asks for, as they are written.</summary>
    public List<string> Ids { get; } = [];

    /// <summary>Its calls of <c>require.config</c>.</summary>
    public List<AmdConfig> Configs { get; } = [];

    /// <summary>Whether it is written as a <c>data-main</c> script is: no CommonJS, and a call of the global <c>require([…])</c>.</summary>
    public bool Starts { get; set; }
}

/// <summary>What a script that calls no <c>define</c> needs, and the global that is its value.</summary>
internal sealed record AmdShim(string Id, string[] Needs, string? Exports);

/// <summary>The parts of a <c>require.config</c> that say where modules are.</summary>
internal sealed class AmdConfig
{
    public string? BaseUrl { get; set; }

    /// <summary>Each prefix of ids, with the places to try for it.</summary>
    public Dictionary<string, string[]> Paths { get; } = [];

    public Dictionary<(string Referrer, string Id), string> Map { get; } = [];

    /// <summary>The name of each of <c>packages</c>, and the id of its main module.</summary>
    public Dictionary<string, string> Mains { get; } = [];

    public Dictionary<string, AmdShim> Shims { get; } = [];

    /// <summary>Each module of <c>bundles</c>, and the id of the file that defines it.</summary>
    public Dictionary<string, string> Bundles { get; } = [];

    /// <summary>Text that is the same for configurations that are.</summary>
    public string Fingerprint =>
        string.Join(
            '\0',
            [
                .. Paths.Select(path => $"path {path.Key} {string.Join('\n', path.Value)}"),
                .. Map.Select(each => $"map {each}"),
                .. Mains.Select(each => $"main {each}"),
                .. Shims.Values.Select(shim => $"shim {shim.Id} {shim.Exports} {string.Join('\n', shim.Needs)}"),
                .. Bundles.Select(each => $"bundle {each}"),
            ]
        );

    public void Add(AmdConfig later)
    {
        BaseUrl = later.BaseUrl ?? BaseUrl;
        Copy(later.Paths, Paths);
        Copy(later.Map, Map);
        Copy(later.Mains, Mains);
        Copy(later.Shims, Shims);
        Copy(later.Bundles, Bundles);
    }

    private static void Copy<TKey, TValue>(Dictionary<TKey, TValue> from, Dictionary<TKey, TValue> into)
        where TKey : notnull
    {
        foreach ((TKey key, TValue value) in from)
            into[key] = value;
    }
}
