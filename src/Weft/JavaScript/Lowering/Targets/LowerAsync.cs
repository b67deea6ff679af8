using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>
/// Moves the body of an async function or async generator into a generator, which a helper drives:
/// <c>function f(a) { return __async(this, null, function* () { … }); }</c>. The linker does so for a module that awaits.
/// </summary>
internal sealed class LowerAsync(LoweredFile file) : Rewriter
{
    private const int Yields = 1,
        Delegates = 2;

    private FunctionExpr? _lowered;

    /// <summary>The constructor of the innermost class, if that extends another.</summary>
    private Expr? _derivedConstructor;
    private bool _mayLackThis;

    private bool IsInGenerator => _lowered?.Is(FunctionFlags.Generator) == true;

    public static bool IsNeeded(FunctionExpr function, LoweredFile file) =>
        function.Is(FunctionFlags.Async)
        && file.Lacks(function.Is(FunctionFlags.Generator) ? Feature.AsyncGenerators : Feature.AsyncFunctions);

    public void Run() => file.Bound.Tree.Body = VisitBody(file.Bound.Tree.Body);

    public override Stmt[] VisitBody(Stmt[] body) =>
        base.VisitBody(Statements.KeptInBlock(body, file, function => IsNeeded(function, file)));

    public override Expr Visit(Expr node)
    {
        VisitChildren(node);
        switch (node)
        {
            case UnaryExpr { Operator: Operator.Await } wait when IsInGenerator:
                return Signal(node.Position, wait.Operand);
            case UnaryExpr { Operator: Operator.Await } wait when _lowered is not null:
                wait.IsWrittenAsYield = true;
                return wait;
            case YieldExpr yield when IsInGenerator:
                return Signal(node.Position, yield.Operand ?? Make.Undefined(), Make.Number(yield.Delegates ? Delegates : Yields));
            default:
                return node;
        }
    }

    public override Stmt Visit(Stmt node)
    {
        VisitChildren(node);
        if (IsInGenerator && node is ExitStmt { Kind: NodeKind.Return, Value: { } result } exit)
            exit.Value = Signal(Node.Nowhere, result);
        return node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        (FunctionExpr? outer, bool outerMayLackThis) = (_lowered, _mayLackThis);
        _lowered = IsNeeded(function, file) ? function : null;
        _mayLackThis = function.Is(FunctionFlags.Arrow) ? _mayLackThis : function == _derivedConstructor;
        base.VisitFunction(function);
        if (_lowered is not null)
            Wrap(function);
        (_lowered, _mayLackThis) = (outer, outerMayLackThis);
    }

    protected override void VisitClass(ClassExpr value)
    {
        Expr? outer = _derivedConstructor;
        _derivedConstructor = value.Heritage is null
            ? null
            : Array.Find(value.Members, static each => each.PropertyKind == PropertyKind.Constructor)?.Value;
        base.VisitClass(value);
        _derivedConstructor = outer;
    }

    /// <summary>What <c>__asyncGenerator</c> takes from its body.</summary>
    private static YieldExpr Signal(int position, params Expr[] parts) => new(position, Make.Array(parts), delegates: false);

    private void Wrap(FunctionExpr function)
    {
        Scope scope = function.Scope ??= new Scope(null);
        FunctionExpr inner = Make.Function(FunctionFlags.Generator | (function.Traits & FunctionFlags.Strict), function.Body);
        Expr arguments = MustMoveParameters(function) ? MoveParameters(function, inner) : Make.Null();
        var receivers = new Receivers(file, scope) { MovesArguments = function.Is(FunctionFlags.Arrow), MovesThis = _mayLackThis };
        receivers.RewriteInside(inner);
        CallExpr run = file.Call(
            function.Is(FunctionFlags.Generator) ? RuntimeHelper.AsyncGenerator : RuntimeHelper.Async,
            function.Position,
            receivers.UsesThis ? Make.This() : Make.Null(),
            arguments,
            inner
        );
        function.Body = [.. receivers.Declarations, Make.Return(run)];
        function.Traits = (function.Traits & ~(FunctionFlags.Async | FunctionFlags.Generator)) | FunctionFlags.Concise;
    }

    /// <summary>An error in a parameter must reject the promise, and a <c>var</c> of a parameter's name must find its value.</summary>
    private static bool MustMoveParameters(FunctionExpr function) =>
        function.Is(FunctionFlags.UsesArguments)
        || !function.Parameters.TrueForAll(Parameters.IsHarmless)
        || function.Parameters.ToArray().SelectMany(Declarations.NamesIn).Any(static id => id.Symbol.Has(SymbolFlags.Redeclared));

    /// <summary>Gives what passes the arguments on.</summary>
    private Expr MoveParameters(FunctionExpr function, FunctionExpr inner)
    {
        Identifier[] standIns = Parameters.StandIns(function, file);
        inner.Parameters = function.Parameters;
        function.Parameters = [.. standIns];
        if (!function.Is(FunctionFlags.Arrow))
            return Make.Reference(file.Bound.Global(Names.Arguments));
        List<Expr> passed = [.. standIns.Select(id => Make.Reference(id.Symbol))];
        if (standIns.Length < inner.Parameters.Length)
        {
            Symbol rest = file.Declare(function.Scope!, "args", SymbolKind.Parameter);
            function.Parameters = [.. standIns, new SpreadExpr(Node.Nowhere, Make.Declared(rest))];
            passed.Add(new SpreadExpr(Node.Nowhere, Make.Reference(rest)));
        }
        return Make.Array([.. passed]);
    }
}
