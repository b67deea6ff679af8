using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>
/// Turns the declarations of a TypeScript file that is CommonJS into what tsc emits: <c>require()</c> calls in their places, reads of
/// their properties, and properties of <c>exports</c>. An exported variable lives there, so that importers can write to it.
/// </summary>
internal sealed class ImportsToRequire(BoundFile file) : Rewriter
{
    private readonly Dictionary<Symbol, (Symbol Holder, Name? Property)> _imports = [];
    private readonly List<Stmt> _getters = [];

    /// <summary>The names that each unchanging variable is exported by.</summary>
    private readonly Dictionary<Symbol, List<Name>> _stored = [];

    private readonly HashSet<Symbol> _assigned = [];

    /// <summary>The variables that are exported through a getter.</summary>
    private readonly HashSet<Symbol> _gotten = [];

    /// <summary>The reads that copy a variable to <c>exports</c>, where every other read goes.</summary>
    private readonly HashSet<Expr> _ownReads = [];

    public void Run()
    {
        new AssignedNames(_assigned).VisitBody(file.Tree.Body);
        List<Stmt> body = [];
        foreach (Stmt statement in file.Tree.Body)
            Lower(statement, body);
        body = [.. body.SelectMany(WithStores)];
        if (!file.Tree.Has(Features.ExportAssignment))
            _getters.Insert(0, Define(Names.EsModule, Make.Property(Names.Value, Make.Boolean(true))));
        file.Tree.Body = VisitBody([.. _getters, .. body]);
    }

    public override Expr Visit(Expr node)
    {
        if (
            node is not Identifier id
            || !_imports.TryGetValue(id.Symbol, out (Symbol Holder, Name? Property) import)
            || _ownReads.Contains(id)
        )
            return base.Visit(node);
        Identifier holder = Make.Reference(import.Holder, id.Position);
        return import.Property is null ? holder : Make.Member(holder, import.Property, id.Position);
    }

    protected override Expr VisitCallee(Expr callee) =>
        Visit(callee) is var result && result != callee ? PruneBranches.AsValue(result) : callee;

    private void Lower(Stmt statement, List<Stmt> into)
    {
        switch (statement)
        {
            case ImportStmt import:
                Symbol holder = Require(
                    import.From,
                    converts: Array.Exists(import.Items, item => item.Imported is null || item.Imported == Names.Default),
                    into
                );
                if (Array.Exists(import.Items, item => item.Imported is null))
                    file.NamedImports!.Remove(import.From.Start);
                foreach (ImportItem item in import.Items)
                    _imports[item.Local.Symbol] = (holder, item.Imported);
                break;
            case ExportNamesStmt names:
                Symbol? source = names.From is null
                    ? null
                    : Require(names.From, converts: Array.Exists(names.Items, item => item.Local.Name == Names.Default), into);
                foreach (ExportItem item in names.Items)
                {
                    Export(
                        item.Exported,
                        source is null ? Make.Reference(item.Local.Symbol) : Make.Member(Make.Reference(source), item.Local.Name)
                    );
                }

                break;
            case ExportAllStmt { Alias: { } alias } all:
                Export(alias, Make.Reference(Require(all.From, converts: true, into)));
                break;
            case ExportAllStmt all:
                into.Add(Make.Statement(Make.Call(file.Helper(RuntimeHelper.ExportStar), RequireCall(all.From), Exports())));
                break;
            case ExportDefaultStmt export:
                into.Add(new ExpressionStmt(export.Position, Make.Assign(Make.Member(Exports(), Names.Default), export.Value)));
                break;
            case VariablesStmt variables when variables.Has(NodeFlags.Exported) && variables.Declarators.TrueForAll(CanLiveInExports):
                MoveToExports(variables, into);
                break;
            default:
                List<Identifier> declared = [];
                if (statement.Has(NodeFlags.Exported))
                    Declarations.AddNamesOf(statement, declared);
                foreach (Identifier id in declared)
                    Export(statement.Has(NodeFlags.DefaultExport) ? Names.Default : id.Name, Make.Reference(id.Symbol));
                statement.Flags &= ~(NodeFlags.Exported | NodeFlags.DefaultExport);
                into.Add(statement);
                break;
        }
    }

    private Identifier Exports() => Make.Reference(file.CommonJs!.Value.Exports);

    private CallExpr RequireCall(ModuleSpecifier from)
    {
        (file.NamedImports ??= []).Add(from.Start);
        return Make.Call(Make.Reference(file.Global(Names.Require), from.Start), new StringLiteral(from.Start, from.Text));
    }

    private static bool CanLiveInExports(Declarator declarator) =>
        declarator.Target is Identifier { Symbol: var symbol }
        && !symbol.Has(SymbolFlags.Redeclared | SymbolFlags.Pinned | SymbolFlags.Exported)
        && symbol.Name != Names.Proto;

    /// <summary><c>export let n = 1; n++</c> becomes <c>exports.n = 1; exports.n++</c>.</summary>
    private void MoveToExports(VariablesStmt variables, List<Stmt> into)
    {
        Symbol exports = file.CommonJs!.Value.Exports;
        exports.Flags |= SymbolFlags.Captured;
        foreach ((Expr target, Expr? value) in variables.Declarators)
        {
            var id = (Identifier)target;
            _imports[id.Symbol] = (exports, id.Name);
            _getters.Add(Store(id.Name, Make.Undefined()));
            if (value is null)
                continue;
            Expr stored = value;
            // Only a variable gives a function its name.
            if (value.IsAnonymousFunction)
            {
                into.Add(Make.Variable(variables.VariableKind, id, value, variables.Position));
                stored = Make.Reference(id.Symbol);
                _ownReads.Add(stored);
            }
            into.Add(new ExpressionStmt(variables.Position, Make.Assign(Make.Member(Exports(), id.Name, id.Position), stored)));
        }
    }

    private Symbol Require(ModuleSpecifier from, bool converts, List<Stmt> into)
    {
        Symbol holder = file.Declare(file.Scope, "imported", SymbolKind.Var);
        holder.Flags |= SymbolFlags.UsedBeforeDeclaration;
        into.Add(Make.Var(holder, converts ? Make.Call(file.Helper(RuntimeHelper.ToEsm), RequireCall(from)) : RequireCall(from)));
        return holder;
    }

    /// <summary>A function is exported before anything runs, and anything else once it is declared.</summary>
    private IEnumerable<Stmt> WithStores(Stmt statement)
    {
        List<Identifier> declared = [];
        Declarations.AddNamesOf(statement, declared);
        List<Stmt> stores =
        [
            .. declared.SelectMany(id =>
                _stored.GetValueOrDefault(id.Symbol)?.Select(name => Store(name, Make.Reference(id.Symbol))) ?? []
            ),
        ];
        // An importer in a cycle may call a getter early, and must then find undefined.
        if (statement is VariablesStmt { VariableKind: VariableKind.Let } changing && declared.Exists(id => _gotten.Contains(id.Symbol)))
        {
            changing.VariableKind = VariableKind.Var;
            declared.ForEach(id => id.Symbol.Kind = SymbolKind.Var);
        }
        if (statement is not FunctionStmt)
            return [statement, .. stores];
        _getters.AddRange(stores);
        return [statement];
    }

    /// <summary>A script's function counts as reassigned by its own declaration.</summary>
    private bool IsNeverAssigned(Symbol variable) =>
        variable.IsStable || (variable.Kind == SymbolKind.Function && !_assigned.Contains(variable));

    private ExpressionStmt Store(Name name, Expr value) => Make.Statement(Make.Assign(Make.Member(Exports(), name), value));

    /// <summary>
    /// Each name is first a plain property, which <c>export *</c> then leaves alone. A getter that replaces it stays enumerable without
    /// saying so, and Node does not detect one that says so as <c>!0</c>.
    /// </summary>
    private void Export(Name name, Expr value)
    {
        if (value is Identifier { Symbol: var unnamed } && unnamed.Name == Names.Default)
            file.Rename(unnamed);
        _getters.Add(
            name == Names.Proto
                ? Define(
                    name,
                    Make.Property(Names.Enumerable, Make.Boolean(true)),
                    Make.Property(file.Names.Intern("configurable"), Make.Boolean(true))
                )
                : Store(name, Make.Undefined())
        );
        if (
            value is Identifier { Symbol: { Kind: not (SymbolKind.Import or SymbolKind.Var) } variable }
            && IsNeverAssigned(variable)
            && name != Names.Proto
        )
        {
            if (!_stored.TryAdd(variable, [name]))
                _stored[variable].Add(name);
            return;
        }
        if (value is Identifier id && _gotten.Add(id.Symbol))
            id.Symbol.Flags |= SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Captured;
        FunctionExpr getter = Make.Function(FunctionFlags.Method | FunctionFlags.Strict, [Make.Return(value)]);
        getter.Scope = new Scope(null);
        _getters.Add(Define(name, Make.Property(Names.Get, getter, PropertyKind.Method)));
    }

    private ExpressionStmt Define(Name name, params Property[] descriptor) =>
        Make.Statement(
            Make.Call(
                Make.Member(Make.Reference(file.Global(Names.Object)), Names.DefineProperty),
                Exports(),
                Make.String(name),
                Make.Object(descriptor)
            )
        );

    private sealed class AssignedNames(HashSet<Symbol> into) : Rewriter
    {
        protected override Expr VisitTarget(Expr target)
        {
            if (target is Identifier id)
                into.Add(id.Symbol);
            return Visit(target);
        }
    }
}
