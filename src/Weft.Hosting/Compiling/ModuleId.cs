using Weft.Content;

namespace Weft.Hosting.Compiling;

/// <summary>A module, of which each host has one instance.</summary>
/// <param name="Kind">What it is. Those that the application supplies, and the built-ins, are external.</param>
/// <param name="Path">A real path, a <c>data:</c> URL, or the name of a module that is no file.</param>
/// <param name="Suffix">The <c>?query#hash</c> that makes another instance of the same file.</param>
internal sealed record ModuleId(ContentKind Kind, string Path, string Suffix = "")
{
    /// <summary>The name that the engine knows its code by.</summary>
    public string Location => Path + Suffix;

    /// <summary>Whether it is one of the application's modules in C#.</summary>
    public bool IsSupplied { get; init; }

    public bool IsExternal => Kind == ContentKind.External;

    /// <summary>Whether <c>require</c> gives it a <c>module</c> object and a place in its cache.</summary>
    public bool IsCodeOrJson => Kind == ContentKind.Code || Kind == ContentKind.Json;

    public bool IsFile => !IsExternal && !Path.StartsWith("data:", StringComparison.Ordinal);
}

/// <summary>A module as one importer sees it. All but ES modules are seen through a facade, which depends on these.</summary>
/// <param name="Target">The module.</param>
/// <param name="HonoursEsModule">Whether <c>__esModule</c> decides the default export of CommonJS, as compilers have it.</param>
/// <param name="ExtraNames">The names that the importer wants and that cannot be seen without running the module.</param>
/// <param name="Location">Where it is imported, if that may be needed for a message.</param>
internal sealed record ModuleLink(
    ModuleId Target,
    bool HonoursEsModule = false,
    IReadOnlyList<string>? ExtraNames = null,
    SourceLocation? Location = null
)
{
    /// <summary>
    /// Whether it is the engine, and not the host, that starts the module: <c>import defer</c>, or an <c>import()</c> that eval made.
    /// </summary>
    public bool IsStartedByEngine { get; init; }
}

/// <summary>Why a module cannot be loaded. Each host makes an error of its own from it.</summary>
internal sealed class LoadFailure(string type, string? code, Diagnostic diagnostic)
    : Exception(diagnostic.Fix is null ? diagnostic.Message : $"{diagnostic.Message.TrimEnd('.')}. {diagnostic.Fix}")
{
    /// <summary>The error's constructor.</summary>
    public string Type => type;

    public string? Code => code;

    public Diagnostic Diagnostic => diagnostic;

    /// <summary>The same failure, placed at the specifier that led to it.</summary>
    public LoadFailure At(SourceLocation location) =>
        diagnostic.Location is not null
            ? this
            : new(
                type,
                code,
                new Diagnostic(diagnostic.Code, diagnostic.Severity, diagnostic.Message, location, diagnostic.Fix, diagnostic.Notes)
            );
}
