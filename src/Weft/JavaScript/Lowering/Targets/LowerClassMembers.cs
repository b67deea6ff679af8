using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>Finds the classes whose fields, private members or static blocks a target lacks, and lowers the uses of their private names.</summary>
internal sealed class LowerClassMembers(LoweredFile file) : TargetPass(file)
{
    /// <summary>The classes around the place that is being visited, innermost last.</summary>
    private readonly List<ClassLayout> _classes = [];

    /// <summary>The names that anonymous classes take from their places, which they are about to leave.</summary>
    private readonly Dictionary<ClassExpr, Func<Expr>> _names = [];

    public static bool IsNeeded(ClassExpr value, LoweredFile file)
    {
        foreach (ClassMember member in value.Members)
        {
            bool isLacked = member.PropertyKind switch
            {
                PropertyKind.StaticBlock => file.Lacks(Feature.StaticBlocks),
                _ when member.Key!.Kind == NodeKind.PrivateName => file.LowersPrivateNames,
                // A static field may read the name of its class, and only a private field before it could restore a renamed one.
                PropertyKind.Field => file.Lacks(Feature.ClassFields) || (member.Has(NodeFlags.Static) && file.LowersPrivateNames),
                _ => false,
            };
            if (isLacked)
                return true;
        }
        return false;
    }

    /// <summary>Gives the class of a declaration a name of its own, which its static code can use before the variable has a value.</summary>
    public static Expr AsExpression(ClassStmt declaration, LoweredFile file)
    {
        ClassExpr value = declaration.Class;
        Symbol outer = value.Id!.Symbol;
        (outer.Kind, outer.Flags) = (SymbolKind.Let, outer.Flags & ~SymbolFlags.NamesFunction);
        if (outer.Has(SymbolFlags.Generated) && !outer.Name.CanBeBinding)
        {
            value.Id = null;
            return file.Named(value, Names.Default);
        }
        value.Scope = new Scope(outer.Scope!.Function);
        var inner = new Symbol(outer.Name, SymbolKind.Const, value.Scope, outer.Position)
        {
            Flags = SymbolFlags.NamesFunction | (outer.Flags & SymbolFlags.Pinned),
        };
        value.Scope.Add(inner);
        file.Bound.InnerNames.Add(inner.Name);
        if (inner.Has(SymbolFlags.Pinned))
            file.Bound.PinnedNames.Add(inner.Name);
        value.Id = Make.Declared(inner, value.Id.Position);
        new Retarget(outer, inner).Visit(value);
        return value;
    }

    public override Stmt[] VisitBody(Stmt[] body)
    {
        if (!Array.Exists(body, statement => statement is ClassStmt declaration && IsNeeded(declaration.Class, File)))
            return base.VisitBody(body);
        List<Stmt> lowered = [];
        foreach (Stmt statement in body)
        {
            if (statement is ClassStmt declaration && IsNeeded(declaration.Class, File))
                LowerDeclaration(declaration, lowered);
            else
                lowered.Add(Visit(statement));
        }
        return [.. lowered];
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is ExportDefaultStmt export)
            NoteName(export.Value, Names.Default);
        foreach ((Expr target, Expr? value) in VariablesStmt.DeclaratorsOf(node))
        {
            NoteName(value, (target as Identifier)?.Name);
            NoteDefaults(target);
        }
        if (node is ForEachStmt loop)
            NoteDefaults(loop.Head is VariablesStmt head ? head.Declarators[0].Target : ((ExpressionStmt)loop.Head).Value);
        NoteDefaults((node as TryStmt)?.Caught);
        return base.Visit(node);
    }

    protected override Expr Lower(Expr node)
    {
        switch (node)
        {
            case ClassExpr value when IsNeeded(value, File):
                return LowerExpression(value);
            case ObjectExpr literal:
                foreach (Property property in literal.Properties)
                    NoteName(property);
                break;
            case CallExpr { Callee: Identifier callee }
                when callee.Name == Names.Eval && _classes.Exists(each => each.PrivateNames.Count > 0):
                File.Warn(
                    Feature.PrivateMembers,
                    callee.Position,
                    callee.Position + callee.Name.Length,
                    "The target has no private names, so the text that this eval runs cannot use those of its class",
                    "Raise the target, or add a // weft-ignore comment if the text uses none."
                );
                break;
            case AssignExpr { Operator.NamesFunctions: true } assign:
                NoteDefaults(assign);
                break;
        }
        return (_classes.Count > 0 && File.LowersPrivateNames ? LowerPrivateUse(node) : null) ?? base.Lower(node);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        foreach (Expr parameter in function.Parameters)
            NoteDefaults(parameter);
        base.VisitFunction(function);
    }

    protected override void VisitInitializer(ClassMember field)
    {
        if (field.Key is PropertyName key)
            NoteName(field.Value, key.Kind == NodeKind.PrivateName ? File.Intern($"#{key.Name}") : key.Name);
        base.VisitInitializer(field);
    }

    protected override Expr VisitTarget(Expr target) =>
        AsLoweredPrivate(target) is { } member
            ? Make.Member(File.Call(RuntimeHelper.PrivateTarget, member.Position, Visit(member.Target), NameOf(member.Name)), Names.Value)
            : Visit(target);

    private void LowerDeclaration(ClassStmt declaration, List<Stmt> into)
    {
        ClassExpr value = declaration.Class;
        Identifier id = value.Id!;
        ClassLayout layout = Lay(value, id.Symbol.Scope!, isHoisted: false);
        into.AddRange(layout.Declarations);
        if (!layout.NeedsDefining)
        {
            into.Add(declaration);
            return;
        }
        Stmt exports = LoweredFile.TakeExports(declaration);
        into.AddRange([Make.Variable(VariableKind.Let, id, layout.Define(AsExpression(declaration, File)), declaration.Position), exports]);
    }

    /// <summary>Each evaluation of a class has private names of its own, so they are declared in a function around it.</summary>
    private Expr LowerExpression(ClassExpr value)
    {
        bool suspends = Surroundings.Of(value.Members.Select(member => member.Key).Append(value.Heritage).OfType<Expr>()).Suspends;
        Scope scope = suspends ? FunctionScope : new Scope(null);
        ClassLayout layout = Lay(value, scope, isHoisted: suspends);
        _names.Remove(value, out Func<Expr>? name);
        if (layout is { NeedsDefining: false, Declarations: [] })
            return value;
        Expr result = name is null ? value : File.Named(value, name);
        result = layout.NeedsDefining ? layout.Define(result) : result;
        if (suspends)
            return layout
                .Declarations.OfType<ExpressionStmt>()
                .Select(statement => statement.Value)
                .Append(result)
                .Aggregate(Make.Sequence);
        return layout.Declarations is [] ? result : LoweredFile.Enclosed(scope, [.. layout.Declarations, Make.Return(result)]);
    }

    private ClassLayout Lay(ClassExpr value, Scope scope, bool isHoisted)
    {
        // Its heritage cannot see its own private names.
        RewriteOptional(ref value.Heritage);
        var layout = new ClassLayout(value, File, scope, isHoisted ? Temporary : null);
        _classes.Add(layout);
        foreach (ClassMember member in value.Members)
        {
            if (member.Has(NodeFlags.Computed))
                RewriteOptional(ref member.Key);
            if (member.PropertyKind != PropertyKind.Field)
            {
                VisitFunction((FunctionExpr)member.Value!);
                continue;
            }
            if (member.Value is ClassExpr { Id: null } anonymous && member.Key is not PropertyName)
                _names[anonymous] = layout.KeyOf(member);
            VisitInitializer(member);
        }
        _classes.RemoveAt(_classes.Count - 1);
        layout.Arrange();
        return layout;
    }

    private void NoteName(Expr? value, Name? name)
    {
        if (value is ClassExpr { Id: null } anonymous && name is not null)
            _names[anonymous] = () => Make.String(name);
    }

    private void NoteName(Property property)
    {
        if (
            property is not { Value: ClassExpr { Id: null } anonymous, Key: { } key }
            || property.IsNamed(Names.Proto)
            || !IsNeeded(anonymous, File)
        )
            return;
        if (!property.Has(NodeFlags.Computed))
        {
            _names[anonymous] = () => LoweredFile.KeyOf(key);
            return;
        }
        (property.Key, _names[anonymous]) = Reuse(File.Call(RuntimeHelper.Key, Node.Nowhere, key));
    }

    private void NoteDefaults(Expr? pattern)
    {
        switch (pattern)
        {
            case AssignExpr withDefault:
                NoteName(withDefault.Value, withDefault.Target is Identifier id && !id.Has(NodeFlags.Parenthesized) ? id.Name : null);
                NoteDefaults(withDefault.Target);
                break;
            case SpreadExpr rest:
                NoteDefaults(rest.Operand);
                break;
            case ArrayExpr array:
                Array.ForEach(array.Items, NoteDefaults);
                break;
            case ObjectExpr value:
                Array.ForEach(value.Properties, property => NoteDefaults(property.Value));
                break;
        }
    }

    private MemberExpr? AsLoweredPrivate(Expr? node) =>
        File.LowersPrivateNames && node?.Has(NodeFlags.Private) == true ? (MemberExpr)node : null;

    private Identifier NameOf(Name name) =>
        Make.Reference(_classes.FindLast(each => each.PrivateNames.ContainsKey(name))!.PrivateNames[name]);

    private CallExpr Read(MemberExpr member, Expr owner) =>
        File.Call(RuntimeHelper.PrivateGet, member.Position, owner, NameOf(member.Name));

    /// <summary>Gives null for a node that uses no private name itself.</summary>
    private Expr? LowerPrivateUse(Expr node)
    {
        if (node is BinaryExpr { Left: PropertyName tested } test)
            return File.Call(RuntimeHelper.PrivateIn, test.Position, NameOf(tested.Name), Visit(test.Right));
        if (AsLoweredPrivate(node) is { } read)
            return Read(read, Visit(read.Target));
        if (node is UnaryExpr { Operator.IsUpdate: true } update && AsLoweredPrivate(update.Operand) is { } counter)
        {
            Expr step = Make.Number(update.Operator is Operator.PreIncrement or Operator.PostIncrement ? 1 : -1);
            Expr[] arguments = [Visit(counter.Target), NameOf(counter.Name), step];
            return File.Call(
                RuntimeHelper.PrivateUpdate,
                counter.Position,
                update.Operator >= Operator.PostIncrement ? [.. arguments, Make.Number(1)] : arguments
            );
        }
        if (node is not (AssignExpr or CallExpr or TemplateExpr) || AsLoweredPrivate(node.FirstChild) is not { } member)
            return null;
        if (node is AssignExpr { Operator: Operator.Assign } plain)
            return File.Call(RuntimeHelper.PrivateSet, member.Position, Visit(member.Target), NameOf(member.Name), Visit(plain.Value));

        (Expr owner, Func<Expr> again) = Reuse(Visit(member.Target));
        switch (node)
        {
            case CallExpr call:
                Rewrite(call.Arguments);
                call.PassReceiver(Read(member, owner), again(), member.Position);
                return call;
            case TemplateExpr template:
                Rewrite(template.Values);
                template.Tag = Make.Call(Make.Member(Read(member, owner), File.Intern("bind")), again());
                return template;
            default:
                return LowerCompound((AssignExpr)node, member, owner, again());
        }
    }

    private Expr LowerCompound(AssignExpr assign, MemberExpr member, Expr owner, Expr again)
    {
        Operator op = assign.Operator - Operator.CoalesceAssign + Operator.Coalesce;
        Expr Write(Expr to, Expr value) => File.Call(RuntimeHelper.PrivateSet, member.Position, to, NameOf(member.Name), value);
        return op.IsLogical
            ? new BinaryExpr(assign.Position, op, Read(member, owner), Write(again, Visit(assign.Value)))
            : Write(owner, new BinaryExpr(assign.Position, op, Read(member, again), Visit(assign.Value)));
    }

    private sealed class Retarget(Symbol from, Symbol to) : Rewriter
    {
        public override Expr Visit(Expr node)
        {
            if (node is not Identifier id || id.Symbol != from)
                return base.Visit(node);
            (id.Symbol, from.Uses, to.Uses) = (to, from.Uses - 1, to.Uses + 1);
            return id;
        }
    }
}
