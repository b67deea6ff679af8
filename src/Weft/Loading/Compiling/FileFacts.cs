using Weft.Files;
using Weft.Lowering;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Compiling;

internal enum ModuleSystem : byte
{
    /// <summary>The file's syntax decides.</summary>
    Unknown,
    Esm,
    CommonJs,
}

/// <summary>How near a build comes to tsc's CommonJS for one file.</summary>
internal enum TscForm : byte
{
    /// <summary>An ES module, unless the file's own text needs more.</summary>
    AsWritten,

    /// <summary>An ES module whose exports are <c>undefined</c> until they are set.</summary>
    Variables,
    CommonJs,
}

/// <summary>What a file's name and surroundings say of it, before it is read.</summary>
internal sealed record FileFacts(LanguageSettings Language)
{
    public bool IsTypeScript { get; init; }

    public bool IsDeclarationFile { get; init; }

    public bool HasJsx { get; init; }

    public ModuleSystem System { get; init; }

    /// <summary>Why <see cref="System"/> is what it is, as a clause.</summary>
    public string Reason { get; init; } = "its syntax says so";

    /// <summary>
    /// Whether Node would run it as an ES module, given that it has module syntax. That decides what a default import of CommonJS is.
    /// </summary>
    public bool IsNodeModule { get; init; }

    public bool IsInNodeModules { get; init; }

    /// <summary>
    /// Whether it is the user's own code for Node, where a file that contradicts its package's <c>type</c> would not run.
    /// </summary>
    public bool FollowsNodeExactly { get; init; }

    /// <summary>Whether it is TypeScript that tsc would compile to CommonJS.</summary>
    public bool IsCommonJsToTsc { get; init; }

    /// <summary>What the rest of the program needs it to be.</summary>
    public TscForm Form { get; init; }

    public bool IsRuntime { get; init; }

    /// <summary>A file that awaits or reads <c>import.meta</c> is meant for a bundler, whatever its tsconfig says.</summary>
    public bool BecomesCommonJs(SyntaxTree tree) => IsCommonJsToTsc && !tree.Has(Features.TopLevelAwait | Features.ImportMeta);

    /// <summary>Where tsc turns an import into <c>require()</c>, Node resolves it as one.</summary>
    public ImportKind KindOfImport(SyntaxTree tree, bool isDynamic) =>
        BecomesCommonJs(tree) && FollowsNodeExactly && (!isDynamic || Language.TargetsCommonJs) ? ImportKind.Converted
        : isDynamic ? ImportKind.Dynamic
        : ImportKind.Static;

    public static bool IsCode(ReadOnlySpan<char> extension) =>
        extension is ".js" or ".mjs" or ".cjs" or ".jsx" or ".ts" or ".mts" or ".cts" or ".tsx";

    public static bool IsDeclaration(ReadOnlySpan<char> path) =>
        path.EndsWith("ts")
        && (
            Path.GetExtension(Path.GetFileNameWithoutExtension(path)) is ".d"
            || (path.EndsWith(".ts") && Path.GetFileName(path).Contains(".d.", StringComparison.Ordinal))
        );

    public static FileFacts Of(string path, FileTraits traits, CompileSettings settings)
    {
        ReadOnlySpan<char> extension = FileNames.ExtensionOf(path);
        bool isTypeScript = extension is ".ts" or ".mts" or ".cts" or ".tsx";
        (ModuleSystem system, string reason) = extension switch
        {
            ".mjs" or ".mts" => (ModuleSystem.Esm, "its extension says so"),
            ".cjs" or ".cts" => (ModuleSystem.CommonJs, "its extension says so"),
            // require() tries such a file as CommonJS, whatever its package says.
            "" => (ModuleSystem.Unknown, "its syntax says so"),
            _ when traits.Type == PackageType.Module => (ModuleSystem.Esm, "the nearest package.json says \"type\": \"module\""),
            _ when traits.Type == PackageType.CommonJs => (ModuleSystem.CommonJs, "the nearest package.json says \"type\": \"commonjs\""),
            _ => (ModuleSystem.Unknown, "its syntax says so"),
        };
        LanguageSettings language = settings.LanguageOf(traits.TsConfig);
        return new FileFacts(language)
        {
            IsCommonJsToTsc =
                isTypeScript && (extension is ".cts" || (system != ModuleSystem.Esm && (language.FollowsNode || language.TargetsCommonJs))),
            IsTypeScript = isTypeScript,
            IsDeclarationFile = IsDeclaration(path),
            HasJsx = extension is ".jsx" or ".tsx" || (!isTypeScript && !traits.IsInNodeModules),
            System = system,
            Reason = reason,
            IsNodeModule =
                system == ModuleSystem.Esm || (system == ModuleSystem.Unknown && extension is ".js" && settings.Platform == Platform.Node),
            FollowsNodeExactly = settings.Platform == Platform.Node && !traits.IsInNodeModules,
            IsInNodeModules = traits.IsInNodeModules,
        };
    }
}
