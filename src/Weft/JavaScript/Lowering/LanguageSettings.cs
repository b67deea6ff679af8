namespace Weft.Lowering;

internal enum ImportElision
{
    /// <summary>Unused names go, and so does a declaration that is left with none.</summary>
    Unused,

    /// <summary><c>importsNotUsedAsValues</c>: unused names go, but the module still runs.</summary>
    KeepModules,

    /// <summary><c>preserveValueImports</c>: only names marked <c>type</c> go, and a declaration that has no others.</summary>
    KeepValues,

    /// <summary><c>verbatimModuleSyntax</c>: only what is marked <c>type</c> goes.</summary>
    Verbatim,
}

/// <summary>How one file's TypeScript and JSX are compiled, from its tsconfig and the flags.</summary>
internal sealed record LanguageSettings
{
    public static readonly LanguageSettings Default = new();

    public ImportElision Elision { get; init; }

    /// <summary>Whether <c>verbatimModuleSyntax</c> itself is on, and not only the older options that elide as it does.</summary>
    public bool IsVerbatim { get; init; }

    /// <summary>Whether <c>module</c> is one of Node's, under which package.json says what a file is.</summary>
    public bool FollowsNode { get; init; }

    /// <summary>Whether tsc would compile the file with no knowledge of others.</summary>
    public bool IsIsolated { get; init; }

    public bool PreservesConstEnums { get; init; }

    public bool DefinesClassFields { get; init; } = true;

    /// <summary>Whether tsc's <c>target</c> has class fields, so that it leaves them where they are.</summary>
    public bool HasNativeFields { get; init; } = true;

    public bool HasLegacyDecorators { get; init; }

    public bool WantsDecoratorMetadata { get; init; }

    /// <summary><c>strictNullChecks</c>, under which <c>string | null</c> is recorded as <c>Object</c>.</summary>
    public bool HasStrictNulls { get; init; }

    /// <summary>Whether <c>module</c> is <c>commonjs</c>, as written or by tsc's default.</summary>
    public bool TargetsCommonJs { get; init; }

    /// <summary>Whether tsc would make <c>import * as</c> a plain <c>require</c>, for lack of <c>esModuleInterop</c>.</summary>
    public bool HasPlainNamespaces { get; init; }

    public JsxMode Jsx { get; init; }

    /// <summary>Whether some setting asks for <see cref="Jsx"/>, and it is not only the default.</summary>
    public bool IsJsxChosen { get; init; }

    public string JsxFactory { get; init; } = "React.createElement";

    public string JsxFragment { get; init; } = "React.Fragment";

    public string JsxImportSource { get; init; } = "react";
}
