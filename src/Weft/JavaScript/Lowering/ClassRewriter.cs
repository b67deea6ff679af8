using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// A pass that lowers the classes of a bound file. It gives each evaluation of a class temporaries of its own, since methods and fields
/// read them long after: <c>for (const n of list) kinds.push(class { @start(n) size })</c>.
/// </summary>
internal abstract class ClassRewriter(BoundFile file) : Rewriter
{
    /// <summary>The names that anonymous classes take from their places.</summary>
    private readonly Dictionary<ClassExpr, Name> _names = [];

    /// <summary>Whether the place can run many times with no new scope: a field's value, a parameter's default, the head of a loop.</summary>
    private bool _isRepeated;

    protected BoundFile File => file;

    protected Temporaries Temporaries { get; private set; } = new(file, file.Scope);

    public void Run() => file.Tree.Body = VisitWith(Temporaries, file.Tree.Body);

    /// <summary>Changes a class in place. The classes inside it are lowered already.</summary>
    protected abstract LoweredClass Lower(ClassExpr value, bool isDeclaration);

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (!Array.Exists(body, static statement => statement is ClassStmt))
            return base.VisitBody(body);
        List<Stmt> lowered = [];
        foreach (Stmt statement in body)
        {
            if (statement is ClassStmt declaration)
                LowerDeclaration(declaration, lowered);
            else
                lowered.Add(Visit(statement));
        }
        return [.. lowered];
    }

    public override Stmt Visit(Stmt node)
    {
        switch (node)
        {
            case BlockStmt block:
                block.Body = VisitWith(new Temporaries(file, Temporaries.Function, block), block.Body);
                return block;
            case ForStmt loop:
                return VisitLoop(loop, ref loop.Body);
            case ForEachStmt loop:
                return VisitLoop(loop, ref loop.Body);
            case DoWhileStmt loop:
                return VisitLoop(loop, ref loop.Body);
            case VariablesStmt variables:
                foreach ((Expr target, Expr? value) in variables.Declarators)
                    NoteName(target, value);
                break;
        }
        return base.Visit(node);
    }

    public override Expr Visit(Expr node)
    {
        if (node is AssignExpr assign)
            NoteName(assign.Target, assign.Value);
        foreach (Property property in (node as ObjectExpr)?.Properties ?? [])
            NoteName(property.Has(NodeFlags.Computed) ? null : property.Key, property.Value);
        VisitChildren(node);
        return node is ClassExpr value ? LowerExpression(value) : node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        (bool wasRepeated, _isRepeated) = (_isRepeated, true);
        foreach (ref Expr parameter in function.Parameters)
        {
            if (parameter is AssignExpr withDefault)
                NoteName(withDefault.Target, withDefault.Value);
            RewritePattern(ref parameter, declares: true);
        }
        _isRepeated = wasRepeated;
        if (function.Is(FunctionFlags.PlainBody))
            return;
        function.Body = VisitWith(new Temporaries(file, function.Scope!), function.Body);
        if (function.Body.Length > 1)
            function.Traits &= ~FunctionFlags.Concise;
    }

    protected override void VisitInitializer(ClassMember field)
    {
        NoteName(field.Key as PropertyName, field.Value);
        (bool wasRepeated, _isRepeated) = (_isRepeated, true);
        base.VisitInitializer(field);
        _isRepeated = wasRepeated;
    }

    private Stmt VisitLoop(Stmt loop, ref Stmt body)
    {
        BlockStmt? added = body is BlockStmt ? null : new BlockStmt(Node.Nowhere, [body]);
        body = added ?? body;
        (bool wasRepeated, _isRepeated) = (_isRepeated, true);
        VisitChildren(loop);
        _isRepeated = wasRepeated;
        if (added?.Body is [var only])
            body = only;
        return loop;
    }

    private Stmt[] VisitWith(Temporaries temporaries, Stmt[] body)
    {
        (Temporaries outer, bool wasRepeated) = (Temporaries, _isRepeated);
        (Temporaries, _isRepeated) = (temporaries, false);
        body = temporaries.DeclareBefore(VisitBody(body));
        (Temporaries, _isRepeated) = (outer, wasRepeated);
        return body;
    }

    private void NoteName(Expr? target, Expr? value)
    {
        if (value is not ClassExpr { Id: null } anonymous)
            return;
        if (((target as Identifier)?.Name ?? (target is PropertyName { Kind: NodeKind.PropertyName } key ? key.Name : null)) is { } name)
            _names[anonymous] = name;
    }

    private Expr LowerExpression(ClassExpr value)
    {
        Temporaries outer = Temporaries;
        Surroundings? used = _isRepeated ? Surroundings.Of(value) : null;
        Temporaries? own = used is { Suspends: false } ? new Temporaries(file, new Scope(null)) : null;
        Temporaries = own ?? outer;
        LoweredClass lowered = Lower(value, isDeclaration: false);
        Temporaries = outer;
        _names.Remove(value, out Name? name);
        if (lowered is { Before: null, Result: null } && own is not { IsEmpty: false })
            return value;

        Expr result = Make.Sequence(lowered.Before, name is null ? value : Make.Member(Make.Object(Make.Property(name, value)), name));
        if (lowered.Result is not null)
            result = Make.Sequence(result, Make.Reference(lowered.Result));
        if (own is not { IsEmpty: false })
            return result;
        used!.MarkCaptured();
        FunctionExpr arrow = Make.Function(FunctionFlags.Arrow | FunctionFlags.Strict, own.DeclareBefore([Make.Return(result)]));
        arrow.Scope = own.Function;
        return Make.Call(arrow);
    }

    private void LowerDeclaration(ClassStmt declaration, List<Stmt> into)
    {
        ClassExpr value = declaration.Class;
        Symbol self = value.Id!.Symbol;
        VisitClass(value);
        LoweredClass lowered = Lower(value, isDeclaration: true);
        if (lowered.Before is not null)
            into.Add(Make.Statement(lowered.Before));
        if (lowered.Result is null)
        {
            into.AddRange([declaration, .. lowered.After ?? []]);
            return;
        }
        (self.Kind, self.Flags, value.Id) = (SymbolKind.Let, self.Flags | SymbolFlags.Reassigned, null);
        VariablesStmt variable = Make.Variable(VariableKind.Let, Make.Declared(self, self.Position), value, declaration.Position);
        into.AddRange([
            variable,
            .. lowered.After ?? [],
            Make.Statement(Make.Assign(Make.Reference(self), Make.Reference(lowered.Result))),
        ]);
        if (declaration.Has(NodeFlags.DefaultExport))
            into.Add(new ExportNamesStmt(Node.Nowhere, [new ExportItem(Make.Reference(self), Names.Default, declaration.Position)], null));
        else
            variable.Flags = declaration.Flags & NodeFlags.Exported;
    }
}

/// <summary>What must surround a class that was lowered.</summary>
/// <param name="Before">Runs first.</param>
/// <param name="After">Follows a declaration.</param>
/// <param name="Result">The variable that then holds the class, if a decorator may have replaced it.</param>
internal readonly record struct LoweredClass(Expr? Before = null, List<Stmt>? After = null, Symbol? Result = null);
