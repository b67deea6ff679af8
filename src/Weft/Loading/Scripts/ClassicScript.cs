using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;

namespace Weft.Scripts;

/// <summary>One script of a list that shares globals, with the names that it declares for the others.</summary>
internal sealed class ClassicScript
{
    public ClassicScript(BoundFile file, FileFacts facts)
    {
        (File, Facts) = (file, facts);
        List<Identifier> variables = [],
            lexical = [];
        List<FunctionStmt> inBlocks = [];
        foreach (Stmt statement in file.Tree.Body)
        {
            if (statement is FunctionStmt)
                Declarations.AddNamesOf(statement, variables);
            else if (Declarations.IsLexical(statement))
                Declarations.AddNamesOf(statement, lexical);
            else
                Declarations.AddHoisted(statement, variables, file.Tree.IsStrict ? null : inBlocks);
        }
        variables.ForEach(id => Variables.TryAdd(id.Name, id));
        lexical.ForEach(id => Lexical.TryAdd(id.Name, id));
        inBlocks.ForEach(function => BlockFunctions.TryAdd(function.Function.Id!.Name, function.Function.Id));
    }

    public BoundFile File { get; }

    public FileFacts Facts { get; }

    /// <summary>Its <c>var</c>s and functions, which are properties of the global object.</summary>
    public Dictionary<Name, Identifier> Variables { get; } = [];

    /// <summary>Its <c>let</c>s, <c>const</c>s and classes.</summary>
    public Dictionary<Name, Identifier> Lexical { get; } = [];

    /// <summary>The functions in its blocks, which sloppy code makes globals too.</summary>
    public Dictionary<Name, Identifier> BlockFunctions { get; } = [];

    public GlobalWrites Writes => field ??= GlobalWrites.Of(File);

    /// <summary>The names that it uses and does not declare.</summary>
    public IEnumerable<Name> FreeNames =>
        File
            .Globals.Concat([File.CommonJs!.Value.Exports, File.CommonJs.Value.Module])
            .Where(symbol => symbol.Uses > 0 && DeclarationOf(symbol.Name) is null)
            .Select(symbol => symbol.Name);

    public Identifier? DeclarationOf(Name name) =>
        Variables.GetValueOrDefault(name) ?? Lexical.GetValueOrDefault(name) ?? BlockFunctions.GetValueOrDefault(name);

    /// <summary>The binder gives every script a <c>module</c> and an <c>exports</c>, which here are globals like any other.</summary>
    public bool IsFree(Identifier id) =>
        id.Symbol.Kind == SymbolKind.Global
        || (id.Symbol.Scope == File.Scope && id.Symbol.Kind == SymbolKind.Parameter && DeclarationOf(id.Name) is null);
}
