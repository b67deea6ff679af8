using Acornima.Ast;
using Jint;
using Weft.Text;

namespace Weft.Hosting.Compiling;

/// <summary>A module that is ready for any engine to run.</summary>
internal sealed class CompiledModule(ModuleId id)
{
    public ModuleId Id => id;

    /// <summary>The code of an ES module.</summary>
    public Prepared<Module>? Esm { get; init; }

    /// <summary>For CommonJS, a script whose value takes the hooks and gives the module's function.</summary>
    public Prepared<Script>? CommonJs { get; init; }

    /// <summary>The content of a file that is not code.</summary>
    public byte[]? Content { get; init; }

    public SourceText? Source { get; init; }

    public OriginalPositions? Positions { get; init; }

    public bool Awaits { get; init; }

    /// <summary>Whether its <c>import()</c> sees CommonJS as compilers do.</summary>
    public bool HonoursEsModule { get; init; }

    public IReadOnlyCollection<string> DetectedNames { get; init; } = [];

    /// <summary>The static imports, by specifier and type attribute.</summary>
    public Dictionary<(string Specifier, string? Type), ModuleLink> Imports { get; init; } = [];
}
