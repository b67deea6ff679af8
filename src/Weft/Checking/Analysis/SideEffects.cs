using Weft.Binding;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Finds a statement that is plainly there for its effect. Tree shaking asks the opposite question, whether there may be one, and would
/// count every <c>const schema = object({})</c>.
/// </summary>
internal static class SideEffects
{
    /// <param name="file">The file.</param>
    /// <param name="countsCalls">Whether a call whose result is dropped counts, or only a store into something that is not the file's
    /// own.</param>
    public static Stmt? FirstIn(BoundFile file, bool countsCalls) =>
        Array.Find(file.Tree.Body, statement => HasEffect(statement, countsCalls))
        ?? Array.Find(file.Parts, part => countsCalls && Array.Exists(part.References, IsDecorating))?.Statement;

    private static bool IsDecorating(ModuleSymbol symbol) =>
        symbol.Source?.Helper is { } helper && (helper == RuntimeHelper.Decorate || helper == RuntimeHelper.DecorateClass);

    private static bool HasEffect(Stmt? statement, bool countsCalls) =>
        statement switch
        {
            ExpressionStmt { Value: var value } => HasEffect(value, countsCalls),
            BlockStmt block => Array.Exists(block.Body, inner => HasEffect(inner, countsCalls)),
            IfStmt branch => HasEffect(branch.Then, countsCalls) || HasEffect(branch.Else, countsCalls),
            TryStmt attempt => HasEffect(attempt.Body, countsCalls),
            ForStmt loop => HasEffect(loop.Body, countsCalls),
            ForEachStmt loop => HasEffect(loop.Body, countsCalls),
            ClassStmt { Class: var type } => Array.Exists(type.Members, member =>
                member.PropertyKind == PropertyKind.StaticBlock && HasEffect(member.Value!, countsCalls, isCalled: true)
            ),
            _ => false,
        };

    private static bool HasEffect(Expr value, bool countsCalls, bool isCalled = false) =>
        value switch
        {
            FunctionExpr function => isCalled && Array.Exists(function.Body, statement => HasEffect(statement, countsCalls)),
            AssignExpr assign => IsForeign(assign.Target),
            UnaryExpr unary => unary.Operator.IsUpdate || unary.Operator == Operator.Delete
                ? IsForeign(unary.Operand)
                : HasEffect(unary.Operand, countsCalls),
            BinaryExpr binary => HasEffect(binary.Right, countsCalls)
                || (binary.Operator == Operator.Comma && HasEffect(binary.Left, countsCalls)),
            CallExpr when value.Has(NodeFlags.Pure) => false,
            CallExpr { Callee: FunctionExpr wrapper } => HasEffect(wrapper, countsCalls, isCalled: true),
            // Object.freeze(own), Object.defineProperty(own, …)
            CallExpr { Callee: MemberExpr { Target: Identifier owner }, Arguments: [var subject, ..] } when owner.Name == Names.Object =>
                IsForeign(subject),
            CallExpr call => countsCalls && (call.Callee is Identifier || IsForeign(call.Callee)),
            ModuleCall => countsCalls,
            _ => false,
        };

    private static bool IsForeign(Expr place)
    {
        while (place.FirstChild is { } owner)
            place = owner;
        return place is Identifier { Symbol.Kind: SymbolKind.Global or SymbolKind.Import };
    }
}
