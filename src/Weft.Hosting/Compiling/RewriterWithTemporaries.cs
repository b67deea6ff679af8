using Weft.Binding;
using Weft.Syntax;

namespace Weft.Hosting.Compiling;

/// <summary>A pass that puts values in new variables, which it declares at the end of each function.</summary>
internal abstract class RewriterWithTemporaries(BoundFile file) : Rewriter
{
    private List<Symbol> _temporaries = [];
    private Name? _stem;

    protected BoundFile File => file;

    protected void VisitFile() => file.Tree.Body = WithTemporaries(VisitBody(file.Tree.Body));

    protected override void VisitFunction(FunctionExpr function)
    {
        // Parameters cannot see the variables of the body.
        foreach (ref Expr parameter in function.Parameters)
            RewritePattern(ref parameter, declares: true);
        (List<Symbol> outer, _temporaries) = (_temporaries, []);
        function.Body = WithTemporaries(VisitBody(function.Body));
        if (_temporaries.Count > 0)
            function.Traits &= ~FunctionFlags.Concise;
        _temporaries = outer;
    }

    /// <summary>Puts a variable in a value's place, and gives the assignment to it.</summary>
    protected AssignExpr Save(ref Expr value)
    {
        var temporary = new Symbol(
            file.Names.Intern($"{_stem ??= file.FreshName("$held")}_{_temporaries.Count}"),
            SymbolKind.Var,
            null,
            Node.Nowhere
        );
        _temporaries.Add(temporary);
        // The comma keeps an anonymous function from taking the variable's name.
        AssignExpr assignment = Make.Assign(
            Make.Reference(temporary),
            value is FunctionExpr or ClassExpr ? Make.Sequence(Make.Number(0), value) : value
        );
        value = Make.Reference(temporary, value.Start);
        return assignment;
    }

    private Stmt[] WithTemporaries(Stmt[] body) =>
        _temporaries.Count == 0 ? body : [.. body, .. _temporaries.Select(temporary => Make.Var(temporary, null))];
}
