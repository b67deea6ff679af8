using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>An enum or a namespace, with all of its declarations merged.</summary>
internal sealed class Container
{
    public EnumTable Table { get; } = new();

    /// <summary>What its namespaces export. They do not see the members of an enum that they merge with, nor it these.</summary>
    public HashSet<Name> Members { get; } = [];

    public HashSet<Name> EnumMembers { get; } = [];

    public Dictionary<Name, Container> Exported { get; } = [];
}

/// <summary>A list of statements before binding. In a namespace's, <paramref name="Self"/> is the object that exports go to.</summary>
internal sealed record DeclarationScope(DeclarationScope? Outer, Stmt[] Body, Container? Owner = null, Symbol? Self = null)
{
    public Dictionary<Name, Container> Containers { get; } = [];

    /// <summary>The enums and namespaces that have a variable so far.</summary>
    public HashSet<Name> Declared { get; } = [];

    /// <summary>The patterns of parameters and loop variables.</summary>
    public Expr[] Patterns { get; init; } = [];

    /// <summary>The enum or namespace that a name, or names joined by dots, stands for here.</summary>
    public Container? Find(Expr path)
    {
        if (path is MemberExpr member)
            return Find(member.Target)?.Exported.GetValueOrDefault(member.Name);
        if (path is not Identifier id)
            return null;
        for (DeclarationScope? scope = this; scope is not null; scope = scope.Outer)
        {
            if ((scope.Containers.GetValueOrDefault(id.Name) ?? scope.Owner?.Exported.GetValueOrDefault(id.Name)) is { } found)
                return found;
            if (scope.Declares(id.Name, out _))
                break;
        }
        return null;
    }

    /// <summary>Whether a variable of this name belongs to this very scope, and its value if it is a plain <c>const</c>.</summary>
    public bool Declares(Name name, out Expr? constant)
    {
        constant = null;
        foreach (VariablesStmt variables in Body.OfType<VariablesStmt>())
        {
            foreach ((Expr target, Expr? value) in variables.Declarators)
            {
                if (!Binds(target, name))
                    continue;
                constant = target is Identifier && variables.VariableKind == VariableKind.Const ? value : null;
                return true;
            }
        }
        return Array.Exists(Patterns, pattern => Binds(pattern, name));
    }

    private static bool Binds(Expr pattern, Name name) =>
        pattern is Identifier id ? id.Name == name : Declarations.NamesIn(pattern).Exists(inner => inner.Name == name);
}
