namespace Weft;

/// <summary>Where the output will run.</summary>
public enum Platform
{
    /// <summary>Browsers: the <c>browser</c> condition and field apply.</summary>
    Browser,

    /// <summary>Node: the <c>node</c> condition applies and built-in modules stay external.</summary>
    Node,

    /// <summary>Anywhere: no platform's conditions apply.</summary>
    Neutral,
}

/// <summary>The module format of the output.</summary>
public enum OutputFormat
{
    /// <summary>An ECMAScript module.</summary>
    Esm,

    /// <summary>A CommonJS module.</summary>
    Cjs,

    /// <summary>A classic script that runs at once.</summary>
    Iife,

    /// <summary>A script that works as CommonJS, as AMD and with globals.</summary>
    Umd,

    /// <summary>An AMD module, for RequireJS.</summary>
    Amd,

    /// <summary>A <c>System.register</c> module, for SystemJS.</summary>
    System,

    /// <summary>A classic script for a script manager, with its metadata block first.</summary>
    Userscript,

    /// <summary>The entries are classic scripts that share globals, and are joined in their order into one. Only for a build.</summary>
    Script,
}

/// <summary>Whether a source map is made, and where it goes.</summary>
public enum SourceMapMode
{
    /// <summary>No map.</summary>
    None,

    /// <summary>A <c>.map</c> file that a comment in the output names.</summary>
    Linked,

    /// <summary>A data URL in a comment in the output.</summary>
    Inline,

    /// <summary>A <c>.map</c> file, and no comment.</summary>
    External,
}

/// <summary>The ways in which output is made smaller.</summary>
[Flags]
public enum Minification
{
    /// <summary>Readable output.</summary>
    None = 0,

    /// <summary>No needless white space.</summary>
    Whitespace = 1,

    /// <summary>Short names.</summary>
    Identifiers = 2,

    /// <summary>Shorter code with the same meaning.</summary>
    Syntax = 4,

    /// <summary>All of them.</summary>
    All = Whitespace | Identifiers | Syntax,
}

/// <summary>What importing a file gives.</summary>
public enum LoaderKind
{
    /// <summary>The URL of a copy beside the output.</summary>
    File,

    /// <summary>Its text.</summary>
    Text,

    /// <summary>Its value as JSON.</summary>
    Json,

    /// <summary>A <c>data:</c> URL.</summary>
    DataUrl,

    /// <summary>A <c>Uint8Array</c>.</summary>
    Binary,

    /// <summary>Nothing: the file is left out.</summary>
    Empty,

    /// <summary>Nothing, but the file goes into the stylesheet.</summary>
    Css,

    /// <summary>Its exports as JavaScript.</summary>
    Js,
}

/// <summary>What becomes of JSX.</summary>
public enum JsxMode
{
    /// <summary>Calls of a factory, <c>React.createElement</c> by default.</summary>
    Classic,

    /// <summary>Calls of functions imported from the import source's <c>jsx-runtime</c>.</summary>
    Automatic,

    /// <summary>Calls of <c>jsxDEV</c>, with source positions, from the import source's <c>jsx-dev-runtime</c>.</summary>
    AutomaticDev,

    /// <summary>JSX stays as it is.</summary>
    Preserve,
}

/// <summary>What is taken out of the code.</summary>
[Flags]
public enum Dropped
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Calls of the methods of <c>console</c>, with their arguments.</summary>
    Console = 1,

    /// <summary><c>debugger</c> statements.</summary>
    Debugger = 2,
}

/// <summary>Where the comments go that start with <c>/*!</c>, or hold <c>@license</c> or <c>@preserve</c>.</summary>
public enum LegalComments
{
    /// <summary>Before the code of their files.</summary>
    Inline,

    /// <summary>At the end of each output.</summary>
    Eof,

    /// <summary>In a <c>.LEGAL.txt</c> beside each output, which a comment names.</summary>
    Linked,

    /// <summary>In a <c>.LEGAL.txt</c> beside each output.</summary>
    External,

    /// <summary>Nowhere.</summary>
    None,
}
