using Weft.Binding;
using Weft.Lowering;
using Weft.Scripts;
using Weft.Syntax;

namespace Weft.Joining;

/// <summary>
/// Rewrites a script so that, in one file with others, its functions exist no sooner than its turn comes, and its strictness is its own.
/// Its top-level names stay global:
///   "use strict"; var a = g(); function f() {} let b = g();
///   var a, f; (function () { "use strict"; f = function () {}; a = g(); })(); let b = (function () { "use strict"; return g(); })();
/// </summary>
/// <param name="script">The script.</param>
/// <param name="late">The variables that no <c>var</c> may declare, because an earlier script could see that they exist.</param>
/// <param name="wraps">Whether it is strict in a file that is not.</param>
internal sealed class OwnTurn(ClassicScript script, HashSet<Name> late, bool wraps)
{
    private readonly BoundFile _file = script.File;
    private readonly List<Stmt> _done = [],
        _strict = [];

    public Stmt[] Rewrite()
    {
        bool movesVariables = wraps || script.Variables.Keys.Any(late.Contains);
        if (movesVariables)
            DeclareVariables();
        List<Stmt> body = [.. _file.Tree.Body.OfType<FunctionStmt>().Select(function => Define(function, declares: !movesVariables))];
        HashSet<Symbol> symbols = [.. script.Variables.Values.Select(id => id.Symbol)];
        var assignments = new VariablesAsAssignments(symbols.Contains);
        body.AddRange(
            _file
                .Tree.Body.Where(statement => statement is not FunctionStmt)
                .Select(statement => movesVariables ? assignments.Visit(statement) : statement)
        );
        if (!wraps)
            return [.. _done, .. body];
        foreach (Stmt statement in body.Where(statement => statement.Kind != NodeKind.Empty))
        {
            if (!Declarations.IsLexical(statement))
            {
                _strict.Add(statement);
                continue;
            }
            EndStrictRun();
            // All of a class is strict wherever it stands.
            if (statement is VariablesStmt variables)
                variables.Declarators = Array.ConvertAll(variables.Declarators.ToArray(), each => new Declarator(
                    StrictPattern(each.Target),
                    each.Value is null ? null : Strict(each.Value, (each.Target as Identifier)?.Name)
                ));
            _done.Add(statement);
        }
        EndStrictRun();
        return [.. _done];
    }

    private void DeclareVariables()
    {
        Declarator[] hoisted =
        [
            .. script.Variables.Values.Where(id => !late.Contains(id.Name)).Select(id => new Declarator(Make.Declared(id.Symbol), null)),
        ];
        if (hoisted.Length > 0)
            _done.Add(new VariablesStmt(Node.Nowhere, VariableKind.Var, hoisted));
        // "a" in this || (this.a = void 0)
        foreach (Name name in script.Variables.Keys.Where(late.Contains))
        {
            Expr exists = Make.Binary(Make.String(name), Operator.In, Make.This());
            _done.Add(Make.Statement(Make.Binary(exists, Operator.Or, Make.Assign(Make.Member(Make.This(), name), Make.Undefined()))));
        }
    }

    private Stmt Define(FunctionStmt declaration, bool declares)
    {
        (Identifier id, FunctionExpr function) = VariablesAsAssignments.Split(declaration);
        if (!HostGlobals.IsAccessor(id.Name))
            return declares
                ? Make.Variable(VariableKind.Var, id, function, declaration.Position)
                : Make.Statement(Make.Assign(VariablesAsAssignments.Written(id), function));
        // A declaration replaces window.name or window.onload, where an assignment would call its setter.
        ObjectExpr descriptor = Make.Object(
            Make.Property(Names.Value, Named(function, id.Name)),
            Make.Property(_file.Names.Intern("writable"), Make.Boolean(true)),
            Make.Property(Names.Enumerable, Make.Boolean(true))
        );
        _file.UsesWrapperThis = true;
        return Make.Statement(
            Make.Call(
                Make.Member(Make.Reference(_file.Global(Names.Object)), Names.DefineProperty),
                Make.This(),
                Make.String(id.Name),
                descriptor
            )
        );
    }

    private static MemberExpr Named(Expr function, Name name) => Make.Member(Make.Object(Make.Property(name, function)), name);

    private void EndStrictRun()
    {
        if (_strict.Count > 0)
            _done.Add(Make.Statement(CallStrictly([.. _strict])));
        _strict.Clear();
    }

    private CallExpr CallStrictly(Stmt[] body)
    {
        FunctionExpr function = Make.Function(FunctionFlags.Strict | FunctionFlags.HasUseStrict, body);
        function.Scope = new Scope(null);
        return _file.UsesWrapperThis ? Make.Call(Make.Member(function, Names.Call), Make.This()) : Make.Call(function);
    }

    /// <summary>An expression that means in sloppy code what this one means in strict code.</summary>
    private Expr Strict(Expr value, Name? name = null)
    {
        switch (value)
        {
            case { Kind: <= NodeKind.RegExp } or Identifier or ClassExpr:
                return value;
            case FunctionExpr { HasSimpleParameters: true } function:
                function.Traits = (function.Traits & ~FunctionFlags.Concise) | FunctionFlags.HasUseStrict;
                return function;
            default:
                return CallStrictly([Make.Return(name is not null && value.IsAnonymousFunction ? Named(value, name) : value)]);
        }
    }

    private Expr StrictPattern(Expr pattern)
    {
        switch (pattern)
        {
            case AssignExpr withDefault:
                (withDefault.Value, withDefault.Target) = (
                    Strict(withDefault.Value, (withDefault.Target as Identifier)?.Name),
                    StrictPattern(withDefault.Target)
                );
                break;
            case SpreadExpr rest:
                StrictPattern(rest.Operand);
                break;
            case ArrayExpr array:
                Array.ForEach(array.Items, item => StrictPattern(item));
                break;
            case ObjectExpr value:
                foreach (Property property in value.Properties)
                {
                    property.Key = property.Has(NodeFlags.Computed) ? Strict(property.Key!) : property.Key;
                    StrictPattern(property.Value!);
                }
                break;
        }
        return pattern;
    }
}
