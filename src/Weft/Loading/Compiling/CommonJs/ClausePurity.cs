using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Judges the clauses of a CommonJS file. What depends on another module becomes a condition for the linker to test.</summary>
internal sealed class ClausePurity(CommonJsOutline outline, ExportIdioms idioms) : Purity
{
    private List<(int Request, Quiet Needs)> _conditions = [];
    private int _index;

    protected override bool TrustsParents => true;

    public void JudgeAll()
    {
        for (_index = 0; _index < outline.Clauses.Count; _index++)
        {
            Clause clause = outline.Clauses[_index];
            _conditions = [];
            if (CanDrop(clause.Statement))
                clause.Conditions = _conditions;
        }
    }

    protected override bool CanRead(Symbol symbol) => !symbol.HasDeadZone || symbol == ClassBeingDefined || IsReady(symbol);

    protected override bool Judge(Expr node)
    {
        if (idioms.RequestOf(node) is { } request)
            return Provided(request, Quiet.Loads);
        // In a class's static members, this is the class.
        idioms.IsThisExports = !HasSelf;
        if (idioms.IsExports(node))
            return outline.IsClosed;
        if (idioms.StoresIn(node) is [.., var last])
            return outline.IsClosed && IsPure(last.Store.Value);
        ExportUse? named = idioms.ExportIn(node);
        outline.ReadsState |=
            named?.Request != ExportUse.Own
            && node
                is CallExpr
                    or MemberExpr
                    or IndexExpr
                    or TemplateExpr { Tag: not null }
                    or Identifier { Symbol.Kind: SymbolKind.Global };
        if (named is not { } export)
            return base.Judge(node);
        return export.Request == ExportUse.Own
            ? outline.IsClosed
            : (node.FirstChild is not Identifier holder || IsReady(holder.Symbol)) && Provided(export.Request, Quiet.Loads | Quiet.Reads);
    }

    private bool CanDrop(Stmt statement)
    {
        idioms.IsThisExports = true;
        switch (statement)
        {
            // It is there for its effect, whatever the package says.
            case ExpressionStmt bare when idioms.RequestOf(bare.Value) is { } request:
                return Provided(request, Quiet.LoadsProvably);
            case ExpressionStmt star when idioms.StarIn(star.Value) is { } request:
                return outline.IsClosed && Provided(request, Quiet.Loads);
            case ExpressionStmt call when idioms.DefinitionIn(call.Value) is var (_, value, isGetter):
                return outline.IsClosed && (isGetter || IsPure(value));
            case VariablesStmt { VariableKind: < VariableKind.Using, Declarators: [{ Target: ObjectExpr { Properties: [var first, ..] } }] }
                when idioms.HeldBy(first.Value!) is { } held:
                return Provided(held.Request, Quiet.Loads | Quiet.Reads);
            // A block may declare a variable that is used outside it.
            default:
                return statement is FunctionStmt or ClassStmt or VariablesStmt or ExpressionStmt && IsPure(statement);
        }
    }

    private bool IsReady(Symbol symbol) => outline.Declarations.TryGetValue(symbol, out List<int>? clauses) && clauses[0] < _index;

    private bool Provided(int request, Quiet needs)
    {
        _conditions.Add((request, needs));
        outline.ReadsState |= needs.HasFlag(Quiet.Reads);
        return true;
    }
}
