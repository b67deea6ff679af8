using Weft.Diagnostics;
using Weft.Evaluation;
using Weft.Scripts;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Finds the globals that a list of scripts reads before the script that defines them has run. It follows what is sure to run at once:
/// the top level, and the functions that are called from there with no condition.
/// </summary>
internal sealed class EarlyGlobals(List<ClassicScript> scripts, Func<string, string> display) : Rewriter
{
    private readonly Dictionary<Name, (ClassicScript Script, FunctionExpr Value)> _functions = [];
    private readonly Dictionary<Symbol, (ClassicScript Script, FunctionExpr Value)> _arguments = [];
    private readonly HashSet<FunctionExpr> _called = [];
    private readonly HashSet<Name> _judged = [];
    private int _running;
    private ClassicScript _holder = scripts[0];

    /// <summary>Whether the function that is being followed may have returned.</summary>
    private bool _hasLeft;

    public List<Diagnostic> Findings { get; } = [];

    /// <summary>Each free name that is sure to be read while a script starts.</summary>
    public HashSet<Identifier> Reads { get; } = [];

    public EarlyGlobals Run()
    {
        for (_running = 0; _running < scripts.Count; _running++)
        {
            (_holder, _hasLeft) = (scripts[_running], false);
            _called.Clear();
            _judged.Clear();
            foreach (Name name in _holder.Writes.Likely.Keys.Concat(_holder.Variables.Keys))
                _functions.Remove(name);
            foreach ((Name name, Identifier id) in _holder.Variables.Concat(_holder.Lexical))
            {
                if (id.Symbol.Value is FunctionExpr function && !_holder.Writes.Likely.ContainsKey(name))
                    _functions[name] = (_holder, function);
            }
            VisitBody(_holder.File.Tree.Body);
        }
        return this;
    }

    public override Stmt Visit(Stmt node)
    {
        if (_hasLeft)
            return node;
        switch (node)
        {
            case ExpressionStmt or VariablesStmt or BlockStmt or ClassStmt:
                VisitChildren(node);
                break;
            case ExitStmt:
                VisitChildren(node);
                _hasLeft = true;
                break;
            case IfStmt branch when Decide(branch.Test) is { } holds:
                Visit((holds ? branch.Then : branch.Else) ?? KeywordStmt.Empty);
                break;
            case not FunctionStmt:
                if ((node as ForStmt)?.Start is { } start)
                    Visit(start);
                if (
                    ((node as IfStmt)?.Test ?? (node as ForStmt)?.Test ?? (node as ForEachStmt)?.Source ?? (node as SwitchStmt)?.Value) is
                    { } first
                )
                    Visit(first);
                _hasLeft |= Returns.AreIn(node);
                break;
        }
        return node;
    }

    public override Expr Visit(Expr node)
    {
        switch (node)
        {
            case Identifier id when _holder.IsFree(id):
                Reads.Add(id);
                Judge(id.Name, id.Position, "ReferenceError");
                break;
            case MemberExpr { Target: MemberExpr global } when GlobalWrites.IsGlobalObject(global.Target) && !node.Has(NodeFlags.Optional):
                Judge(global.Name, global.Position, "TypeError");
                break;
            case UnaryExpr { Operator: Operator.Typeof or Operator.Delete, Operand: Identifier }:
                break;
            case ConditionalExpr choice:
                Visit(Decide(choice.Test) is { } holds ? (holds ? choice.Then : choice.Else) : choice.Test);
                break;
            case BinaryExpr { Operator.IsLogical: true } either:
                Visit(either.Left);
                break;
            case AssignExpr { Operator: Operator.Assign, Target: Identifier target } assign:
                Visit(assign.Value);
                JudgeWrite(target);
                break;
            case AssignExpr:
            case var _ when node.Has(NodeFlags.Optional | NodeFlags.InChain):
                VisitFirstOnly(node);
                break;
            case CallExpr call:
                VisitChildren(call);
                Follow(call);
                break;
            default:
                VisitChildren(node);
                break;
        }
        return node;
    }

    /// <summary>What follows <c>?.</c> or <c>||=</c> may be skipped.</summary>
    private void VisitFirstOnly(Expr node)
    {
        if (node is not AssignExpr assign)
        {
            Visit(node.FirstChild ?? Make.Undefined());
            return;
        }
        if (assign.Target is not (ArrayExpr or ObjectExpr))
            Visit(assign.Target);
        if (assign.Operator == Operator.Assign)
            Visit(assign.Value);
    }

    protected override void VisitFunction(FunctionExpr function) { }

    protected override void VisitInitializer(ClassMember field)
    {
        if (field.Has(NodeFlags.Static))
            base.VisitInitializer(field);
    }

    private (ClassicScript Script, FunctionExpr Value)? FunctionOf(Expr node) =>
        node switch
        {
            FunctionExpr function => (_holder, function),
            Identifier id when id.Symbol.Kind == SymbolKind.Global || id.Symbol.Scope == _holder.File.Scope => _functions.TryGetValue(
                id.Name,
                out var global
            )
                ? global
                : null,
            Identifier { Symbol.Value: FunctionExpr function } => (_holder, function),
            Identifier { Symbol.IsStable: true } id when _arguments.TryGetValue(id.Symbol, out var given) => given,
            _ => null,
        };

    private void Follow(CallExpr call)
    {
        bool isByCall = call.Callee is MemberExpr method && method.Name == Names.Call;
        if (FunctionOf(isByCall ? call.Callee.FirstChild! : call.Callee) is not var (script, function))
            return;
        if (function.Is(FunctionFlags.Async | FunctionFlags.Generator) || !_called.Add(function))
            return;
        foreach ((Expr parameter, Expr argument) in function.Parameters.ToArray().Zip(call.Arguments.ToArray().Skip(isByCall ? 1 : 0)))
        {
            if (parameter is Identifier id && FunctionOf(argument) is { } given)
                _arguments[id.Symbol] = given;
        }
        (ClassicScript outer, _holder) = (_holder, script);
        VisitBody(function.Body);
        (_holder, _hasLeft) = (outer, false);
    }

    /// <summary>A UMD header finds no loader, unless a script of the list is one.</summary>
    private bool? Decide(Expr test)
    {
        if (test is BinaryExpr { Operator: Operator.And or Operator.Or } both)
            return Decide(both.Left) is not { } left ? null
                : left == (both.Operator == Operator.Or) ? left
                : Decide(both.Right);
        if (test is not BinaryExpr { Operator.IsEquality: true } comparison)
            return null;
        (Expr asked, Expr answer) =
            comparison.Left is StringLiteral ? (comparison.Right, comparison.Left) : (comparison.Left, comparison.Right);
        return asked is UnaryExpr { Operator: Operator.Typeof, Operand: Identifier id } && answer is StringLiteral && IsAbsentLoader(id)
            ? Constants.Fold(comparison.Operator, Make.String("undefined"), answer) is BooleanLiteral { Value: true }
            : null;
    }

    private bool IsAbsentLoader(Identifier id) =>
        Names.IsLoaderVariable(id.Name)
        && _holder.IsFree(id)
        && !scripts.Take(_running + 1).Any(script => script.DeclarationOf(id.Name) is not null);

    private void Judge(Name name, int position, string thrown)
    {
        if (
            !_judged.Add(name)
            || scripts.Take(_running + 1).Any(script => script.DeclarationOf(name) is not null || script.Writes.Possible.Contains(name))
        )
            return;
        ClassicScript? later = scripts
            .Skip(_running + 1)
            .FirstOrDefault(script => script.DeclarationOf(name) is not null || script.Writes.Likely.ContainsKey(name));
        if (later is null || HostGlobals.Has(name))
            return;
        string running = display(scripts[_running].File.Source.Path),
            defining = display(later.File.Source.Path);
        Add(
            Catalogue.EarlyGlobal,
            name,
            position,
            later,
            $"\"{name}\" is read while {running} runs, and {defining} only defines it later, so this throws a {thrown}",
            $"List {defining} before {running}."
        );
    }

    private void JudgeWrite(Identifier target)
    {
        if (
            _holder.IsFree(target)
            && scripts.Skip(_running + 1).FirstOrDefault(script => script.Lexical.ContainsKey(target.Name)) is { } later
        )
        {
            Add(
                Catalogue.ScriptConflict,
                target.Name,
                target.Position,
                later,
                $"A later script declares \"{target.Name}\" with let, const or class, so in one file this assignment would throw",
                $"Write window.{target.Name} here, or declare it with var there."
            );
        }
    }

    private void Add(DiagnosticKind kind, Name name, int position, ClassicScript later, string message, string fix)
    {
        if (Suppressions.Covers(_holder.File.Source, position, kind.Code))
            return;
        int defined = later.DeclarationOf(name)?.Position ?? later.Writes.Likely[name];
        DiagnosticNote note = new("It is defined here", later.File.Source.Locate(defined, defined + name.Length));
        Findings.Add(kind.At(_holder.File.Source.Locate(position, position + name.Length), message, fix, [note]));
    }

    private sealed class Returns : Rewriter
    {
        private bool _found;

        public static bool AreIn(Stmt statement)
        {
            var search = new Returns();
            search.Visit(statement);
            return search._found;
        }

        public override Expr Visit(Expr node) => node;

        public override Stmt Visit(Stmt node)
        {
            _found |= node.Kind == NodeKind.Return;
            return node is FunctionStmt or ClassStmt ? node : base.Visit(node);
        }
    }
}
