using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Turns the declarations of a TypeScript file that has to be CommonJS inside a bundle, or that has <c>export =</c>, into what tsc emits:
/// <c>require()</c> calls, reads of their properties, and getters on <c>exports</c>.
/// </summary>
internal sealed class ImportsToRequire(BoundFile file) : Rewriter
{
    private readonly Dictionary<Symbol, (Symbol Holder, Name? Property)> _imports = [];
    private readonly List<Stmt> _getters = [];

    public void Run()
    {
        List<Stmt> body = [];
        foreach (Stmt statement in file.Tree.Body) Lower(statement, body);
        if (!file.Tree.Has(Features.ExportAssignment)) _getters.Insert(0, Define(Names.EsModule, Make.Property(Names.Value, Make.Boolean(true))));
        file.Tree.Body = VisitBody([.. _getters, .. body]);
    }

    public override Expr Visit(Expr node)
    {
        if (node is not Identifier id || !_imports.TryGetValue(id.Symbol, out (Symbol Holder, Name? Property) import)) return base.Visit(node);
        Identifier holder = Make.Reference(import.Holder, id.Position);
        return import.Property is null ? holder : Make.Member(holder, import.Property, id.Position);
    }

    protected override Expr VisitCallee(Expr callee) => Visit(callee) is var result && result != callee ? PruneBranches.AsValue(result) : callee;

    private void Lower(Stmt statement, List<Stmt> into)
    {
        switch (statement)
        {
            case ImportStmt import:
                Symbol holder = Require(import.From, converts: Array.Exists(import.Items, item => item.Imported is null || item.Imported == Names.Default), into);
                foreach (ImportItem item in import.Items) _imports[item.Local.Symbol] = (holder, item.Imported);
                break;
            case ExportNamesStmt names:
                Symbol? source = names.From is null ? null : Require(names.From, converts: Array.Exists(names.Items, item => item.Local.Name == Names.Default), into);
                foreach (ExportItem item in names.Items) Export(item.Exported, source is null ? Make.Reference(item.Local.Symbol) : Make.Member(Make.Reference(source), item.Local.Name));
                break;
            case ExportAllStmt { Alias: { } alias } all: Export(alias, Make.Reference(Require(all.From, converts: true, into))); break;
            case ExportAllStmt all: into.Add(Make.Statement(Make.Call(file.Helper(RuntimeHelper.ExportStar), RequireCall(all.From), Exports()))); break;
            case ExportDefaultStmt export:
                into.Add(new ExpressionStmt(export.Position, Make.Assign(Make.Member(Exports(), Names.Default), export.Value)));
                break;
            default:
                List<Identifier> declared = [];
                if (statement.Has(NodeFlags.Exported)) Declarations.AddNamesOf(statement, declared);
                foreach (Identifier id in declared)
                {
                    if (id.Name == Names.Default) file.Rename(id.Symbol);
                    Export(statement.Has(NodeFlags.DefaultExport) ? Names.Default : id.Name, Make.Reference(id.Symbol));
                }
                statement.Flags &= ~(NodeFlags.Exported | NodeFlags.DefaultExport);
                into.Add(statement);
                break;
        }
    }

    private Identifier Exports() => Make.Reference(file.CommonJs!.Value.Exports);

    private CallExpr RequireCall(ModuleSpecifier from) => Make.Call(Make.Reference(file.Global(Names.Require), from.Start), new StringLiteral(from.Start, from.Text));

    private Symbol Require(ModuleSpecifier from, bool converts, List<Stmt> into)
    {
        Symbol holder = file.Declare(file.Scope, "imported", SymbolKind.Var);
        holder.Flags |= SymbolFlags.UsedBeforeDeclaration;
        into.Add(Make.Var(holder, converts ? Make.Call(file.Helper(RuntimeHelper.ToEsm), RequireCall(from)) : RequireCall(from)));
        return holder;
    }

    private void Export(Name name, Expr value)
    {
        if (value is Identifier id) id.Symbol.Flags |= SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Captured;
        FunctionExpr getter = Make.Function(FunctionFlags.Method | FunctionFlags.Strict, [Make.Return(value)]);
        getter.Scope = new Scope(null);
        _getters.Add(Define(name, Make.Property(Names.Enumerable, Make.Boolean(true)), Make.Property(Names.Get, getter, PropertyKind.Method)));
    }

    private ExpressionStmt Define(Name name, params Property[] descriptor) =>
        Make.Statement(Make.Call(Make.Member(Make.Reference(file.Global(Names.Object)), Names.DefineProperty), Exports(), Make.String(name), Make.Object(descriptor)));
}
