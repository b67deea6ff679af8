using Weft.Text;

namespace Weft.Syntax;

/// <summary>
/// The names of types that one file declares, imports and exports. The types themselves stay text: the outline has their offsets, and a
/// <see cref="TypeReader"/> reads the few that are asked for.
/// </summary>
internal sealed class TypeOutline
{
    public TypeOutline(SourceText source, bool isDeclarationFile) =>
        (Source, IsDeclarationFile, Root) = (source, isDeclarationFile, new TypeScope(this, null));

    public SourceText Source { get; }

    public bool IsDeclarationFile { get; }

    public TypeScope Root { get; }

    public Dictionary<Name, TypeDeclaration> Exports { get; } = [];

    /// <summary>Its <c>export *</c> declarations.</summary>
    public List<TypeDeclaration> Stars { get; } = [];

    /// <summary>What <c>export =</c> names.</summary>
    public TypeDeclaration? Assigned { get; set; }
}

/// <summary>A file, a namespace, a block, or whatever has type parameters.</summary>
internal sealed class TypeScope(TypeOutline file, TypeScope? outer)
{
    private Dictionary<Name, TypeDeclaration>? _names;

    public TypeOutline File => file;

    public TypeScope? Outer => outer;

    /// <summary>The offset of its type parameters.</summary>
    public int? Parameters { get; init; }

    public TypeDeclaration? this[Name name] => _names?.GetValueOrDefault(name);

    public TypeDeclaration Declare(Name name) => this[name] ?? ((_names ??= [])[name] = new TypeDeclaration(this));
}

/// <summary>All that one scope declares under one name, since a class, an interface, a namespace and a variable can share it.</summary>
internal sealed class TypeDeclaration(TypeScope scope)
{
    public TypeScope Scope => scope;

    public bool IsClass { get; set; }

    /// <summary>Whether anything of it exists at run time.</summary>
    public bool IsValue { get; set; }

    /// <summary>The offset of a variable's name.</summary>
    public int? Variable { get; set; }

    /// <summary>For each interface, the offset of what follows its name.</summary>
    public List<int>? Interfaces { get; set; }

    /// <summary>The offset of what follows the name of a type alias.</summary>
    public int? Alias { get; set; }

    /// <summary>Whether each member of an enum is a string or a number, or else the name that it copies.</summary>
    public Dictionary<Name, TypeShape>? EnumMembers { get; set; }

    public bool IsConstEnum { get; set; }

    /// <summary>The inside of a namespace.</summary>
    public TypeScope? Members { get; set; }

    /// <summary>For the namespace of a module, that module.</summary>
    public TypeOutline? Module { get; init; }

    /// <summary>For an import or a re-export, where it comes from.</summary>
    public ModuleSpecifier? From { get; set; }

    /// <summary>The names that lead to what it stands for: from the exports of <see cref="From"/>, or else from its scope.</summary>
    public Name[]? Path { get; set; }

    /// <summary>Whether it is imported or exported with <c>type</c>.</summary>
    public bool IsTypeOnly { get; set; }

    /// <summary>For a type parameter, its argument or its constraint, and where that is written.</summary>
    public (TypeShape Shape, TypeScope Scope, bool IsConstraint)? Bound { get; set; }

    public bool IsType => IsClass || Interfaces is not null || Alias is not null || EnumMembers is not null || Bound is not null;
}

/// <summary>The offsets of the types that a member of a class is written with. Null is a missing annotation.</summary>
internal sealed class TypedMember(TypeScope scope)
{
    public TypeScope Scope => scope;

    /// <summary>The type of a field, or what a method returns.</summary>
    public int? Type { get; set; }

    public List<int?> Parameters { get; } = [];
}
