namespace Weft;

/// <summary>A specifier to resolve.</summary>
/// <param name="Specifier">It, as it is written.</param>
/// <param name="Importer">The id of the module that has it, or null for an entry.</param>
public sealed record ResolveRequest(string Specifier, string? Importer)
{
    internal bool IsRequire { get; init; }

    internal bool IsDynamic { get; init; }
}

/// <summary>What a specifier stands for.</summary>
/// <param name="Id">
/// An absolute path, with or without a <c>?query</c>. Any other id is a virtual module, which a plugin must load; by custom it starts
/// with <c>\0</c>.
/// </param>
/// <param name="IsExternal">Whether it is left to run time, under that id.</param>
public sealed record ResolvedId(string Id, bool IsExternal = false);

/// <summary>A module to transform.</summary>
/// <param name="Id">Its path and query, or its virtual id.</param>
/// <param name="Code">Its text so far. Types and JSX are still in it.</param>
public sealed record TransformRequest(string Id, string Code)
{
    internal ModuleType? Type { get; init; }
}

/// <summary>The language of a module's text.</summary>
public enum ModuleType
{
    /// <summary>JavaScript.</summary>
    Js,

    /// <summary>JavaScript with JSX.</summary>
    Jsx,

    /// <summary>TypeScript.</summary>
    Ts,

    /// <summary>TypeScript with JSX.</summary>
    Tsx,

    /// <summary>A value, which becomes the default export.</summary>
    Json,

    /// <summary>A stylesheet.</summary>
    Css,

    /// <summary>A string, which becomes the default export.</summary>
    Text,
}

/// <summary>Text that a hook has made.</summary>
/// <param name="Code">The text.</param>
public sealed record ModuleSource(string Code)
{
    /// <summary>A source map, as JSON, from this text to what the hook was given. Null says that nothing has moved.</summary>
    public string? Map { get; init; }

    /// <summary>Its language. By default that of the id's extension, and JavaScript if Weft knows none.</summary>
    public ModuleType? Type { get; init; }

    /// <summary>In place of <see cref="Map"/>, for a map that is costly to get and may never be needed.</summary>
    internal Func<string?>? FetchMap { get; init; }
}

/// <summary>A place that a plugin reports on.</summary>
/// <param name="Line">The line, from 1.</param>
/// <param name="Column">The column, from 1.</param>
/// <param name="File">An absolute path. By default the place is in the code that the hook was given, and is traced to its source.</param>
public sealed record PluginPlace(int Line, int Column = 1, string? File = null);
