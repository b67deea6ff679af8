namespace Weft.Diagnostics;

/// <summary>
/// Every kind of diagnostic. The codes are a promise to users: add to them, never rename them. docs/diagnostics.md explains each.
/// </summary>
internal static class Catalogue
{
    private static readonly List<string> Listed = [];

    // Options and files
    public static readonly DiagnosticKind InvalidOption = Error("invalid-option");
    public static readonly DiagnosticKind UnreadableFile = Error("unreadable-file");
    public static readonly DiagnosticKind InvalidEncoding = Error("invalid-encoding");
    public static readonly DiagnosticKind UnknownFileType = Error("unknown-file-type");
    public static readonly DiagnosticKind LimitExceeded = Error("limit-exceeded");
    public static readonly DiagnosticKind OutputConflict = Error("output-conflict");
    public static readonly DiagnosticKind NoOutputPath = Error("no-output-path");
    public static readonly DiagnosticKind WriteFailed = Error("write-failed");

    // Syntax
    public static readonly DiagnosticKind SyntaxError = Error("syntax-error");
    public static readonly DiagnosticKind InvalidCss = Error("invalid-css");
    public static readonly DiagnosticKind InvalidJson = Error("invalid-json");
    public static readonly DiagnosticKind AwaitOutsideModule = Error("await-outside-module");
    public static readonly DiagnosticKind ImportOutsideModule = Error("import-outside-module");
    public static readonly DiagnosticKind DecoratorMetadata = Warning("decorator-metadata");
    public static readonly DiagnosticKind TargetLacks = Error("target-lacks");
    public static readonly DiagnosticKind InvalidSourceMap = Warning("invalid-source-map");
    public static readonly DiagnosticKind UnsetVariable = Warning("unset-variable");
    public static readonly DiagnosticKind MissingJsxFactory = Warning("missing-jsx-factory");

    // Resolution
    public static readonly DiagnosticKind UnresolvedEntry = Error("unresolved-entry");
    public static readonly DiagnosticKind UnresolvedImport = Error("unresolved-import");
    public static readonly DiagnosticKind InvalidPackageJson = Error("invalid-package-json");
    public static readonly DiagnosticKind InvalidTsconfig = Error("invalid-tsconfig");
    public static readonly DiagnosticKind InvalidImportMap = Error("invalid-import-map");
    public static readonly DiagnosticKind InvalidImportAttribute = Error("invalid-import-attribute");
    public static readonly DiagnosticKind UnknownScheme = Warning("unknown-scheme");
    public static readonly DiagnosticKind InvalidGlob = Error("invalid-glob");
    public static readonly DiagnosticKind AmdPlugin = Error("amd-plugin");
    public static readonly DiagnosticKind AmdAtRunTime = Warning("amd-at-run-time");
    public static readonly DiagnosticKind UnknownSpecifier = Warning("unknown-specifier");

    // Plugins
    public static readonly DiagnosticKind MissingPackage = Error("missing-package");
    public static readonly DiagnosticKind SassError = Error("sass-error");
    public static readonly DiagnosticKind SassWarning = Warning("sass-warning");
    public static readonly DiagnosticKind TailwindError = Error("tailwind-error");
    public static readonly DiagnosticKind PluginError = Error("plugin-error");
    public static readonly DiagnosticKind PluginWarning = Warning("plugin-warning");
    public static readonly DiagnosticKind UnsupportedHook = Error("unsupported-hook");

    // Linking
    public static readonly DiagnosticKind MissingExport = Error("missing-export");
    public static readonly DiagnosticKind AmbiguousExport = Error("ambiguous-export");
    public static readonly DiagnosticKind RequireOfAsyncModule = Error("require-of-async-module");
    public static readonly DiagnosticKind AwaitInCommonJs = Error("await-in-commonjs");
    public static readonly DiagnosticKind ScriptConflict = Error("script-conflict");
    public static readonly DiagnosticKind SloppyModeOnly = Error("sloppy-mode-only");
    public static readonly DiagnosticKind AssignmentToConstant = Warning("assignment-to-constant");
    public static readonly DiagnosticKind DirectEval = Warning("direct-eval");
    public static readonly DiagnosticKind NotCarried = Warning("not-carried");
    public static readonly DiagnosticKind RequireCache = Warning("require-cache");
    public static readonly DiagnosticKind ProjectCarried = Warning("project-carried");
    public static readonly DiagnosticKind MissingGlobalName = Warning("missing-global-name");

    // Analyses
    public static readonly DiagnosticKind AwaitDeadlock = Error("await-deadlock");
    public static readonly DiagnosticKind EarlyRead = Error("early-read");
    public static readonly DiagnosticKind EarlyGlobal = Error("early-global");
    public static readonly DiagnosticKind NodeGlobal = Warning("node-global");
    public static readonly DiagnosticKind LateExport = Warning("late-export");
    public static readonly DiagnosticKind ElidedSideEffects = Warning("elided-side-effects");
    public static readonly DiagnosticKind AwaitWaterfall = Warning("await-waterfall");
    public static readonly DiagnosticKind BlockingAwait = Warning("blocking-await");
    public static readonly DiagnosticKind StaleTypes = Error("stale-types");
    public static readonly DiagnosticKind TypeError = Error("type-error");
    public static readonly DiagnosticKind NoTypeChecker = Error("no-type-checker");

    // Developing
    public static readonly DiagnosticKind NoFastRefresh = List("no-fast-refresh", Severity.Info);

    // Running
    public static readonly DiagnosticKind MissingBuiltin = Error("missing-builtin");
    public static readonly DiagnosticKind UnsettledAwait = Error("unsettled-await");
    public static readonly DiagnosticKind OutsideRoots = Error("outside-roots");

    // What --verbose tells
    public static readonly DiagnosticKind KindOfFile = List("file-kind", Severity.Info);
    public static readonly DiagnosticKind ElidedImport = List("elided-import", Severity.Info);

    public static IReadOnlyList<string> Codes => Listed;

    private static DiagnosticKind Error(string code) => List(code, Severity.Error);

    private static DiagnosticKind Warning(string code) => List(code, Severity.Warning);

    private static DiagnosticKind List(string code, Severity severity)
    {
        Listed.Add(code);
        return new DiagnosticKind(code, severity);
    }
}
