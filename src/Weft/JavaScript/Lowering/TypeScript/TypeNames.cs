using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Gives the outline of the file that holds a module's types, or null if there is none.</summary>
internal delegate TypeOutline? OutlineFinder(string specifier, string importer);

/// <summary>A declaration that a name leads to, and whether an <c>import type</c> or <c>export type</c> lies on the way.</summary>
internal readonly record struct FoundType(TypeDeclaration? Declaration, bool IsTypeOnly = false);

/// <summary>Follows the names in types through scopes, namespaces, imports and re-exports.</summary>
internal sealed class TypeNames(NameTable names, OutlineFinder? outlineOf)
{
    /// <summary>Aliases can lead in a circle.</summary>
    private const int LongestChain = 64;

    private readonly Dictionary<(string Specifier, TypeOutline Importer), TypeOutline?> _modules = [];
    private readonly HashSet<TypeDeclaration> _following = [];

    public TypeReader ReaderAt(int position, TypeScope scope) => new(scope.File.Source, names, position);

    /// <summary>The declaration that the first name of a path has here; null for a global.</summary>
    public TypeDeclaration? Root(Name[] path, TypeScope start, bool wantsValue)
    {
        for (TypeScope? scope = start; scope is not null; scope = scope.Outer)
        {
            if (scope[path[0]] is { } found && (found.Path is not null || Fits(found, path.Length, wantsValue)))
                return found;
            if (wantsValue || scope.Parameters is not { } position)
                continue;
            foreach ((Name name, TypeShape constraint) in ReaderAt(position, scope).ReadParameters())
            {
                if (name == path[0])
                    return new TypeDeclaration(scope) { Bound = (constraint, scope, IsConstraint: true) };
            }
        }
        return null;
    }

    public FoundType Find(Name[] path, TypeScope scope, bool wantsValue = false) =>
        Descend(Follow(new FoundType(Root(path, scope, wantsValue))), path.AsSpan(1));

    /// <summary>What an import or an export stands for in the end.</summary>
    public FoundType Follow(FoundType found)
    {
        if (found.Declaration is not { Path: { } path, IsType: false } link)
            return found;
        bool isTypeOnly = found.IsTypeOnly || link.IsTypeOnly;
        if (_following.Count > LongestChain || !_following.Add(link))
            return new FoundType(null, isTypeOnly);
        FoundType target =
            link.From is not null ? FindInModule(link, path)
            : path is [] ? default
            : Descend(Follow(new FoundType(Nearest(path[0], link.Scope))), path.AsSpan(1));
        _following.Remove(link);
        return target with { IsTypeOnly = isTypeOnly || target.IsTypeOnly };
    }

    private static bool Fits(TypeDeclaration declaration, int length, bool wantsValue) =>
        length > 1 ? declaration.Members is not null || declaration.EnumMembers is not null
        : wantsValue ? declaration.Variable is not null || declaration.EnumMembers is not null
        : declaration.IsType;

    private static TypeDeclaration? Nearest(Name name, TypeScope? scope) =>
        scope is null ? null : scope[name] ?? Nearest(name, scope.Outer);

    private FoundType Descend(FoundType found, ReadOnlySpan<Name> path)
    {
        foreach (Name name in path)
        {
            FoundType member = found.Declaration is { } owner ? Member(owner, name) : default;
            found = member with { IsTypeOnly = found.IsTypeOnly || member.IsTypeOnly };
        }
        return found;
    }

    private FoundType Member(TypeDeclaration owner, Name name)
    {
        if (owner.Module is { } module)
        {
            // In a declaration file everything is exported, unless the file says otherwise.
            return Export(module, name, []) ?? Follow(new FoundType(module.IsDeclarationFile ? module.Root[name] : null));
        }
        return owner.EnumMembers?.GetValueOrDefault(name) is { } member
            ? new FoundType(
                new TypeDeclaration(owner.Scope)
                {
                    EnumMembers = new() { [name] = member },
                    IsConstEnum = owner.IsConstEnum,
                }
            )
            : Follow(new FoundType(owner.Members?[name]));
    }

    private FoundType FindInModule(TypeDeclaration link, Name[] path)
    {
        if (ModuleOf(link) is not { } module)
            return default;
        return module.Assigned is { } assigned && (path is [] || path[0] == Names.Default)
            ? Follow(new FoundType(assigned))
            : Descend(new FoundType(new TypeDeclaration(module.Root) { Module = module }), path);
    }

    private FoundType? Export(TypeOutline module, Name name, HashSet<TypeOutline> seen)
    {
        if (!seen.Add(module))
            return null;
        if (module.Exports.TryGetValue(name, out TypeDeclaration? export))
            return Follow(new FoundType(export));
        if (module.Assigned is { } assigned && Follow(new FoundType(assigned)).Declaration is { } whole)
        {
            if (whole.Module is { } other)
                return Export(other, name, seen);
            return Member(whole, name) is { Declaration: not null } member ? member : null;
        }
        foreach (TypeDeclaration star in name == Names.Default ? [] : module.Stars)
        {
            if (ModuleOf(star) is { } further && Export(further, name, seen) is { } found)
                return found with { IsTypeOnly = found.IsTypeOnly || star.IsTypeOnly };
        }
        return null;
    }

    private TypeOutline? ModuleOf(TypeDeclaration link)
    {
        (string Specifier, TypeOutline Importer) key = (link.From!.Text, link.Scope.File);
        return _modules.TryGetValue(key, out TypeOutline? known)
            ? known
            : _modules[key] = outlineOf?.Invoke(key.Specifier, key.Importer.Source.Path);
    }
}
