using Weft.Files;

namespace Weft.Resolution;

/// <summary>The extensions that resolution adds, swaps and recognises.</summary>
internal static class FileExtensions
{
    public const int Longest = 6;

    private static readonly string[] InProject = [".tsx", ".ts", ".jsx", ".js", ".mjs", ".cjs", ".json"];
    private static readonly string[] InPackages = [".js", ".jsx", ".mjs", ".cjs", ".json", ".tsx", ".ts"];

    // Node's own two come first, so that code which runs unbundled gets the same file.
    private static readonly string[] Required = [".js", ".json", ".jsx", ".cjs", ".mjs", ".tsx", ".ts"];

    private static readonly string[] Ts = [".ts", ".tsx"],
        Tsx = [".tsx", ".ts"],
        Mts = [".mts"],
        Cts = [".cts"];
    private static readonly string[] Dts = [".d.ts"],
        Dmts = [".d.mts"],
        Dcts = [".d.cts"];

    /// <summary>What is tried after a name, in order.</summary>
    public static string[] Implicit(bool isInNodeModules, in Request request) =>
        request.WantsDeclarations ? Dts
        : request.IsRequire && (isInNodeModules || !request.IsFromTypeScript) ? Required
        : isInNodeModules ? InPackages
        : InProject;

    /// <summary>The extensions of the TypeScript files that an output's extension stands for.</summary>
    public static string[] SourcesOf(ReadOnlySpan<char> extension, bool declarations) =>
        extension switch
        {
            ".js" => declarations ? Dts : Ts,
            ".jsx" => declarations ? Dts : Tsx,
            ".mjs" => declarations ? Dmts : Mts,
            ".cjs" => declarations ? Dcts : Cts,
            _ => [],
        };

    /// <summary>The extensions by which a TypeScript file can be imported in place of its own.</summary>
    public static string[] OutputsOf(ReadOnlySpan<char> extension) =>
        extension switch
        {
            ".ts" => [".js"],
            ".tsx" => [".js", ".jsx"],
            ".mts" => [".mjs"],
            ".cts" => [".cjs"],
            _ => [],
        };

    public static bool IsTypeScript(ReadOnlySpan<char> path) => FileNames.ExtensionOf(path) is ".ts" or ".tsx" or ".mts" or ".cts";

    public static bool IsCodeOrJson(ReadOnlySpan<char> path) =>
        IsTypeScript(path) || FileNames.ExtensionOf(path) is ".js" or ".jsx" or ".mjs" or ".cjs" or ".json";

    public static bool IsDeclaration(ReadOnlySpan<char> path) =>
        IsTypeScript(path) && Path.GetFileNameWithoutExtension(path).EndsWith(".d");
}
