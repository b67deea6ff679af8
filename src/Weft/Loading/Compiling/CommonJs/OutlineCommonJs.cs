using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Cuts a CommonJS file into clauses, and notes what each declares, exports, and uses of other modules' exports.</summary>
internal sealed class OutlineCommonJs(BoundFile file) : Rewriter
{
    private readonly CommonJsOutline _outline = new();
    private readonly ExportIdioms _idioms = new(file);
    private readonly HashSet<int> _held = [];
    private readonly HashSet<Name> _defined = [],
        _assigned = [];
    private readonly List<(StoredExport Export, Expr Value)> _stores = [];
    private bool _readsWrapperArguments;
    private int _index;

    private Clause Clause => _outline.Clauses[_index];

    /// <summary>Gives null for a file that must be kept whole, or that has nothing to gain.</summary>
    public CommonJsOutline? Run()
    {
        if (file.Tree.Has(Features.DirectEval | Features.With))
            return null;
        foreach (Stmt statement in file.Tree.Body)
            Cut(statement);
        if (!_outline.Clauses.Exists(clause => IsWorthShaking(clause.Statement)))
            return null;
        for (_index = 0; _index < _outline.Clauses.Count; _index++)
            Outline(Clause.Statement);
        (Symbol exports, Symbol module) = file.CommonJs!.Value;
        if (exports.Has(SymbolFlags.Reassigned | SymbolFlags.Redeclared) || module.Has(SymbolFlags.Reassigned | SymbolFlags.Redeclared))
            _outline.IsClosed = false;
        // A store to a defined property may throw.
        _outline.IsClosed &= !_defined.Overlaps(_assigned);
        foreach ((StoredExport export, Expr value) in _stores)
            NoteValue(export, value, hops: 0);
        new ClausePurity(_outline, _idioms).JudgeAll();
        return _readsWrapperArguments ? null : _outline;
    }

    public override Expr Visit(Expr node)
    {
        if (node.Kind <= NodeKind.RegExp)
            return node;
        if (_idioms.IsExports(node))
        {
            _outline.IsClosed = false;
        }
        else if (_idioms.StoresIn(node) is [.., { Store.Value: var value }] chain)
        {
            if (Clause.Statement is ExpressionStmt statement && statement.Value == node && value.IsUndefined)
                Clause.Blanks = chain;
            // Whether it succeeds depends on what is there already.
            else
                Clause.Uses.AddRange(chain.Select(link => new ExportUse(ExportUse.Own, link.Name)));
            foreach ((Name name, _) in chain)
            {
                if (!value.IsUndefined || _defined.Contains(name))
                    _assigned.Add(name);
                _stores.Add((Store(name), value));
            }
            Visit(value);
        }
        else if (!VisitExport(node, isCalled: false))
        {
            VisitOther(node);
        }
        return node;
    }

    protected override Expr VisitCallee(Expr callee) => VisitExport(callee, isCalled: true) ? callee : Visit(callee);

    protected override Expr VisitTarget(Expr target)
    {
        if (_idioms.ExportIn(target) is { Request: ExportUse.Own, Name: { } name } own)
        {
            Store(name).MayUseThis = true;
            _assigned.Add(name);
            Clause.Uses.Add(own);
        }
        else if (target is Identifier || _idioms.IsExports(target))
        {
            Visit(target);
        }
        else
        {
            VisitChildren(target);
        }
        return target;
    }

    protected override void VisitDeclared(Identifier id)
    {
        if (id.Symbol.Scope != file.Scope)
            return;
        if (!_outline.Declarations.TryAdd(id.Symbol, [_index]))
            _outline.Declarations[id.Symbol].Add(_index);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        bool outer = _idioms.IsThisExports;
        _idioms.IsThisExports &= function.Is(FunctionFlags.Arrow);
        base.VisitFunction(function);
        _idioms.IsThisExports = outer;
    }

    protected override void VisitInitializer(ClassMember field)
    {
        bool outer = _idioms.IsThisExports;
        _idioms.IsThisExports = false;
        base.VisitInitializer(field);
        _idioms.IsThisExports = outer;
    }

    private void Cut(Stmt statement)
    {
        if (statement is VariablesStmt variables)
        {
            foreach (Declarator declarator in variables.Declarators)
            {
                if (_idioms.Hold(declarator))
                    _held.Add(_outline.Clauses.Count);
                _outline.Clauses.Add(new Clause(new VariablesStmt(variables.Position, variables.VariableKind, [declarator]), statement));
            }
        }
        else if (statement is ExpressionStmt sequence)
        {
            CutOperands(sequence.Value, statement);
        }
        else
        {
            _outline.Clauses.Add(new Clause(statement, statement));
        }
    }

    private void CutOperands(Expr value, Stmt origin)
    {
        if (value is BinaryExpr { Operator: Operator.Comma } both)
        {
            CutOperands(both.Left, origin);
            CutOperands(both.Right, origin);
        }
        else
        {
            _outline.Clauses.Add(new Clause(new ExpressionStmt(origin.Position, value), origin));
        }
    }

    /// <summary>A file that is one large call, as a UMD bundle is, is not worth a walk.</summary>
    private bool IsWorthShaking(Stmt statement) =>
        statement is not (ExpressionStmt or VariablesStmt)
            ? statement is FunctionStmt or ClassStmt
            : _held.Count > 0
                || (
                    statement is ExpressionStmt { Value: var value }
                    && (_idioms.StoresIn(value) is not null || _idioms.DefinitionIn(value) is not null)
                );

    private void Outline(Stmt statement)
    {
        if (_held.Contains(_index))
        {
            Declarator declarator = ((VariablesStmt)statement).Declarators[0];
            Expr target = declarator.Target;
            RewritePattern(ref target, declares: true);
            Clause.Requests.Add(((ModuleCall)declarator.Value!).Request);
            VisitChildren(declarator.Value);
        }
        else if (statement is ExpressionStmt { Value: var value })
        {
            OutlineExpression(value);
        }
        else
        {
            Visit(statement);
        }
    }

    private void OutlineExpression(Expr value)
    {
        if (_idioms.DefinitionIn(value) is var (name, given, _))
        {
            _outline.IsClosed &= _defined.Add(name);
            _stores.Add((Store(name), given));
            Clause.Uses.Add(new ExportUse(ExportUse.Own, name));
            Visit(given);
        }
        else if (_idioms.StarIn(value) is { } request)
        {
            _outline.Stars.Add((_index, request));
            VisitCallee(((CallExpr)value).Callee);
            VisitRequest((ModuleCall)((CallExpr)value).Arguments[0]);
        }
        else if (value is ModuleCall bare)
        {
            VisitRequest(bare);
        }
        else
        {
            Visit(value);
        }
    }

    private void VisitOther(Expr node)
    {
        switch (node)
        {
            case Identifier id:
                _readsWrapperArguments |= id.Name == Names.Arguments && _idioms.IsThisExports;
                _outline.IsClosed &= id.Symbol != file.CommonJs!.Value.Module;
                if (id.Symbol.Scope != file.Scope)
                    break;
                Reference(id.Symbol);
                if (_idioms.HeldBy(id) is { } held)
                    Clause.Uses.Add(held);
                break;
            case ModuleCall { Request: >= 0 } call:
                Clause.Uses.Add(new ExportUse(call.Request, null));
                VisitRequest(call);
                break;
            // this && this.__helper, as tsc starts each of its helpers
            case BinaryExpr { Operator: Operator.And } both when _idioms.IsExports(both.Left):
                Visit(both.Right);
                break;
            default:
                VisitChildren(node);
                break;
        }
    }

    private bool VisitExport(Expr node, bool isCalled)
    {
        if (_idioms.ExportIn(node) is not { } use)
            return false;
        Clause.Uses.Add(use with { IsCalled = isCalled });
        if (node.FirstChild is ModuleCall call)
            VisitRequest(call);
        else if (node.FirstChild is Identifier holder && use.Request != ExportUse.Own)
            Reference(holder.Symbol);
        return true;
    }

    private void VisitRequest(ModuleCall call)
    {
        if (call.Request >= 0)
            Clause.Requests.Add(call.Request);
        VisitChildren(call);
    }

    private void Reference(Symbol symbol)
    {
        if (Clause.References is not [.., var last] || last != symbol)
            Clause.References.Add(symbol);
    }

    private StoredExport Store(Name name)
    {
        if (!_outline.Exports.TryGetValue(name, out StoredExport? export))
            _outline.Exports[name] = export = new StoredExport();
        export.Clauses.Add(_index);
        return export;
    }

    /// <summary>Finds out whether a stored value may be a function that uses <c>this</c>.</summary>
    private void NoteValue(StoredExport export, Expr value, int hops)
    {
        if (value.IsConstant || value is ClassExpr || value.IsUndefined)
            return;
        if (value is FunctionExpr function)
        {
            export.MayUseThis |= function.Is(FunctionFlags.UsesThis);
        }
        else if ((_idioms.ExportIn(value) ?? _idioms.HeldBy(value)) is { Name: not null } alias && value.FirstChild?.Kind != NodeKind.This)
        {
            (export.Aliases ??= []).Add(alias);
        }
        else if (value is AssignExpr { Operator: Operator.Assign } store)
        {
            NoteValue(export, store.Value, hops);
        }
        else if (hops < 8 && value is Identifier { Symbol: { IsStable: true } symbol } && DeclaredValueOf(symbol) is { } declared)
        {
            NoteValue(export, declared, hops + 1);
        }
        else
        {
            export.MayUseThis = true;
        }
    }

    private Expr? DeclaredValueOf(Symbol symbol) =>
        _outline.Declarations.GetValueOrDefault(symbol) is not [var only] || symbol.Has(SymbolFlags.Redeclared | SymbolFlags.AlsoVar)
            ? null
            : _outline.Clauses[only].Statement switch
            {
                FunctionStmt declaration => declaration.Function,
                ClassStmt declaration => declaration.Class,
                VariablesStmt { Declarators: [{ Target: Identifier } declarator] } => declarator.Value,
                _ => null,
            };
}
