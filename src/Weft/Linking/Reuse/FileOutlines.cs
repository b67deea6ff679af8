using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Compares two versions of an ES module in all that the linker reads of every file. Whoever makes it read more adds that here, or sets
/// <see cref="Unit.IsReadInside"/>.
/// </summary>
internal sealed class FileOutlines(BoundFile before, BoundFile after, bool minifiesNames, bool minifiesSyntax)
{
    private readonly Dictionary<Symbol, ModuleSymbol> _successors = before
        .Symbols.Zip(after.Symbols)
        .ToDictionary(pair => (Symbol)pair.First, pair => pair.Second);

    public bool AreSame =>
        AreSameAsWholes
        && Pairwise(before.Requests, after.Requests, AreSameRequests)
        && Pairwise(before.Symbols, after.Symbols, AreSameSymbols)
        && Pairwise(before.Parts, after.Parts, AreSameParts)
        && Pairwise([.. before.Exports], [.. after.Exports], (a, b) => a.Key == b.Key && Succeeds(a.Value, b.Value))
        && AreSameInnerNames
        && AreSameTypes(before.Tree, after.Tree);

    private bool AreSameAsWholes =>
        (before.Tree.Features, before.Tree.IsModule, before.Tree.IsStrict, before.MetaUse)
            == (after.Tree.Features, after.Tree.IsModule, after.Tree.IsStrict, after.MetaUse)
        && after.CommonJs is null
        && before.Summary.GlobalNames.ToHashSet().SetEquals(after.Summary.GlobalNames)
        && before.PinnedNames.ToHashSet().SetEquals(after.PinnedNames);

    /// <summary>Top-level variables must keep clear of the inner ones: of their slots, or else of their names.</summary>
    private bool AreSameInnerNames =>
        before.SlotCount == after.SlotCount
        && before.Summary.SuffixedNames.ToHashSet().SetEquals(after.Summary.SuffixedNames)
        && (minifiesNames || before.InnerNames.ToHashSet().SetEquals(after.InnerNames));

    private static bool AreSameTypes(SyntaxTree a, SyntaxTree b) =>
        (a.TypeExports ?? []).SetEquals(b.TypeExports ?? [])
        && (a.AmbientNames ?? []).SetEquals(b.AmbientNames ?? [])
        && (a.TypeStars is null) == (b.TypeStars is null);

    private static bool Pairwise<T>(IReadOnlyList<T> a, IReadOnlyList<T> b, Func<T, T, bool> areSame) =>
        a.Count == b.Count && a.Zip(b, areSame).All(static isSame => isSame);

    private bool Succeeds(Symbol? a, Symbol? b) => a is null ? b is null : _successors.GetValueOrDefault(a) is { } next && next == b;

    private bool AreSameRequests(ModuleRequest a, ModuleRequest b) =>
        (a.Kind, a.Specifier.Text, a.IsDeferred, a.IsExportAll, a.IsElidable)
            == (b.Kind, b.Specifier.Text, b.IsDeferred, b.IsExportAll, b.IsElidable)
        && a.Specifier.Attributes.SequenceEqual(b.Specifier.Attributes)
        && Pairwise(a.Bindings, b.Bindings, Succeeds);

    private bool AreSameSymbols(ModuleSymbol a, ModuleSymbol b)
    {
        // How often a variable is used decides the length of its name, and whether a literal stands in for it.
        bool areUsedAlike = minifiesNames || minifiesSyntax ? a.Uses == b.Uses : (a.Uses > 0) == (b.Uses > 0);
        return areUsedAlike
            && (a.Name, a.Kind, a.Flags, a.LowestSlot, a.IsReshaped) == (b.Name, b.Kind, b.Flags, b.LowestSlot, b.IsReshaped)
            && (a.Enum ?? b.Enum) is null
            && Succeeds(a.Copies, b.Copies)
            && AreSameSources(a.Source, b.Source)
            && AreSameValues(a.Value, b.Value);
    }

    private bool AreSameSources(ImportSource? a, ImportSource? b) =>
        (a?.Request, a?.Name, a?.Helper, a?.IsCalled, a?.Escapes) == (b?.Request, b?.Name, b?.Helper, b?.IsCalled, b?.Escapes)
        && Succeeds(a?.Parent, b?.Parent);

    private bool AreSameValues(Expr? a, Expr? b) =>
        a?.Kind == b?.Kind
        && (a, b) switch
        {
            (Identifier { Symbol: ModuleSymbol alias }, Identifier other) => Succeeds(alias, other.Symbol),
            (Identifier, Identifier other) => other.Symbol is not ModuleSymbol,
            ({ IsConstant: true }, _) => Minifying.Shapes.AreSame(a, b),
            _ => true,
        };

    private bool AreSameParts(Part a, Part b) =>
        (a.Statement.Kind, a.RunsCode, a.Awaits) == (b.Statement.Kind, b.RunsCode, b.Awaits)
        && (a.Statement as VariablesStmt)?.VariableKind == (b.Statement as VariablesStmt)?.VariableKind
        && Pairwise(a.Declares, b.Declares, Succeeds)
        && Pairwise(a.References, b.References, Succeeds)
        && Pairwise(a.ReadsAtOnce, b.ReadsAtOnce, Succeeds);
}
