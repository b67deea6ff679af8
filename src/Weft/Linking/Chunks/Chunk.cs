using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Statements that are printed together, on one thread and with one source.</summary>
internal sealed record Piece(Unit Unit, List<Stmt> Statements)
{
    /// <summary>Whether the module's path and licence comments go before it.</summary>
    public bool IsMain { get; init; }
}

/// <summary>One output file of JavaScript.</summary>
internal sealed class Chunk(string name)
{
    public string Name { get; set; } = name;

    /// <summary>The module that it runs and exports, if it is an entry. No chunk imports an entry, so none can wait for one.</summary>
    public Unit? Entry { get; init; }

    /// <summary>The entries that load it at once.</summary>
    public EntrySet EagerFor { get; init; } = new();

    /// <summary>Whether an <c>import()</c> may be what loads it.</summary>
    public bool IsLazy { get; init; }

    public Unit Glue { get; set; } = null!;

    public List<Unit> Units { get; set; } = [];

    /// <summary>The inline modules in the order that they run, with the wrapped ones to start between them.</summary>
    public List<Unit> Sequence { get; } = [];

    /// <summary>Whether its top level awaits.</summary>
    public bool IsAsync { get; set; }

    /// <summary>Whether its CommonJS stands outside the strict part, as sloppy code must.</summary>
    public bool IsSloppy { get; set; }

    /// <summary>The chunks that it imports, in order.</summary>
    public List<ChunkImport> Imports { get; } = [];

    public List<ExternalImport> Externals { get; } = [];

    /// <summary>The chunks that it names for <c>import()</c>.</summary>
    public List<Chunk> LazyImports { get; } = [];

    /// <summary>The variables that other chunks use.</summary>
    public HashSet<ModuleSymbol> Shared { get; } = [];

    /// <summary>An entry's exports, in the order of their names.</summary>
    public List<(Name Name, ModuleSymbol Symbol)> Exports { get; } = [];

    /// <summary>The externals whose names an entry passes on.</summary>
    public List<Unit> ExportedStars { get; } = [];

    /// <summary>What an entry gives in place of exports: the <c>module.exports</c> of CommonJS, or the value of JSON.</summary>
    public ModuleSymbol? Value { get; set; }

    /// <summary>AMD's local <c>require</c>, or the context of SystemJS.</summary>
    public ModuleSymbol? Host { get; set; }

    /// <summary>The function through which SystemJS learns of exports.</summary>
    public ModuleSymbol? Announce { get; set; }

    /// <summary>How variables of other chunks and of externals are written here. Null if the build has only this chunk.</summary>
    public Dictionary<ModuleSymbol, (Name Variable, Name? Property)>? Foreign { get; set; }

    public Name[] SlotNames { get; set; } = [];

    /// <summary>Runtime helpers, data and CommonJS: definitions that need nothing of the rest.</summary>
    public List<Piece> Outer { get; } = [];

    /// <summary>Namespaces, and the modules that do not run where they stand.</summary>
    public List<Piece> Declared { get; } = [];

    public List<Piece> Running { get; } = [];

    /// <summary>Itself and all that it imports, directly or not, but for those that were seen before.</summary>
    public List<Chunk> WithImports(HashSet<Chunk> seen)
    {
        List<Chunk> all = seen.Add(this) ? [this] : [];
        for (int i = 0; i < all.Count; i++)
            all.AddRange(all[i].Imports.Select(import => import.From).Where(seen.Add));
        return all;
    }
}

/// <summary><paramref name="Holder"/> has the other chunk's exports, in a format with no import declarations.</summary>
internal sealed record ChunkImport(Chunk From, ModuleSymbol? Holder)
{
    public List<ModuleSymbol> Symbols { get; } = [];
}

internal sealed record ExternalImport(Unit From)
{
    public List<ModuleSymbol> Symbols { get; } = [];
}

/// <summary>The path of a chunk from the one being printed, or with a symbol the name under which that chunk exports it.</summary>
internal sealed class ChunkText(Chunk chunk, ModuleSymbol? export = null) : Expr(NodeKind.ChunkText, Nowhere)
{
    public Chunk Chunk => chunk;

    public ModuleSymbol? Export => export;
}

/// <summary>
/// A file other than a chunk that the output names: a copy, a worker's bundle, or the stylesheet of a lazily loaded module.
/// </summary>
internal sealed class Resource(RequestKind kind, string path)
{
    /// <summary><see cref="RequestKind.Dynamic"/> for a stylesheet.</summary>
    public RequestKind Kind => kind;

    public string SourcePath => path;

    public List<Unit> Stylesheets { get; init; } = [];

    /// <summary>Whether it is only to be bundled if it is a module that needs other files, and otherwise to be copied.</summary>
    public bool MayBeScript { get; init; }

    /// <summary>Whether Node finds it on disk, where the public path means nothing.</summary>
    public bool IsOnDisk => kind >= RequestKind.Place;

    public string? OutputPath { get; set; }

    /// <summary>Whether the code gets its <see cref="Text"/> in place of a URL, so that it is no file.</summary>
    public bool WantsText { get; init; }

    public string? Text { get; set; }
}

/// <summary>The URL of a resource from the chunk being printed.</summary>
internal sealed class ResourceUrl(Resource resource, string suffix = "") : Expr(NodeKind.ChunkText, Nowhere)
{
    public Resource Resource => resource;

    public string Suffix => suffix;
}

/// <summary>Marks a statement that may run early, so that its reads of lifted variables are checked.</summary>
internal sealed class GuardedStmt(Stmt inner) : Stmt(NodeKind.Guarded, inner.Position)
{
    public Stmt Inner => inner;
}
