using Weft.Binding;
using Weft.Syntax;

namespace Weft.Hosting.Compiling;

/// <summary>
/// Adds the calls by which a module talks to its host, which <see cref="Loading.ModuleHooks"/> answers. None of them takes a microtask.
/// </summary>
internal sealed class HookInserter(ParsedModule module, bool recordsTimeline) : Rewriter
{
    private readonly BoundFile _file = module.File!;
    private Symbol? _hooks;
    private int _functionDepth;

    /// <summary>TypeScript that tsc would make CommonJS, or that has <c>import a = require()</c>, keeps CommonJS's variables.</summary>
    private bool BorrowsRequire =>
        module.IsEsm && module.Facts!.IsTypeScript && (!module.Facts.IsNodeModule || _file.Tree.Has(Features.ImportRequire));

    /// <summary>Gives the name that the module knows its hooks by, or null if it needs none.</summary>
    public string? Run()
    {
        SyntaxTree tree = _file.Tree;
        if (tree.Has(Features.TopLevelAwait | Features.DynamicImport) || BorrowsRequire)
            tree.Body = VisitBody(tree.Body);
        if (module.IsEsm && (recordsTimeline || tree.Has(Features.TopLevelAwait)))
        {
            tree.Body =
            [
                Make.Statement(Call("begin", Node.Nowhere, Make.Number(tree.AwaitPosition))),
                .. tree.Body,
                Make.Statement(Call("end", Node.Nowhere)),
            ];
        }
        // Lowering may have pruned the only await, and the module must still take its turn as one that awaits.
        if (tree.Has(Features.TopLevelAwait))
        {
            tree.Body =
            [
                .. tree.Body,
                new IfStmt(Node.Nowhere, Make.Boolean(false), Make.Statement(Make.Unary(Operator.Await, Make.Null())), null),
            ];
        }
        return _hooks?.Name.ToString();
    }

    public override Expr Visit(Expr node)
    {
        VisitChildren(node);
        switch (node)
        {
            case ModuleCall { Require: null, IsDeferred: false } import:
                return Call("import", import.Position, import.Options is null ? [import.Specifier] : [import.Specifier, import.Options]);
            case UnaryExpr { Operator: Operator.Await } wait when _functionDepth == 0:
                wait.Operand = Waiting(wait.Position, wait.Operand);
                return wait;
            case Identifier { IsBound: true, Symbol.Kind: SymbolKind.Global } id
                when BorrowsRequire && (id.Name == Names.Require || id.Name == Names.FilenameVariable || id.Name == Names.DirnameVariable):
                return Hook(id.Name.ToString(), id.Position);
            default:
                return node;
        }
    }

    public override Stmt Visit(Stmt node)
    {
        VisitChildren(node);
        if (node is ForEachStmt { LoopKind: LoopKind.AwaitOf } loop && _functionDepth == 0)
        {
            loop.Source = Waiting(loop.Position, loop.Source);
            loop.Body = new BlockStmt(Node.Nowhere, [loop.Body, Make.Statement(Waiting(loop.Position, Make.Null()))]);
        }
        return node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        _functionDepth++;
        base.VisitFunction(function);
        _functionDepth--;
    }

    private CallExpr Waiting(int position, Expr value) => Call("wait", Node.Nowhere, value, Make.Number(position));

    private CallExpr Call(string name, int position, params Expr[] arguments) => Make.Call(Hook(name, position), arguments);

    private MemberExpr Hook(string name, int position) =>
        Make.Member(Make.Reference(_hooks ??= _file.Global(_file.FreshName("$weft")), position), _file.Names.Intern(name), position);
}
