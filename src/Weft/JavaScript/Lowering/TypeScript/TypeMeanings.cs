using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Works out whether an alias, an interface or an enum comes down to a primitive, a function or an array, with no type checker. It gives
/// <see cref="TypeForm.Indexed"/> for a member of another type that it cannot work out.
/// </summary>
internal sealed class TypeMeanings(TypeNames names, bool hasStrictNulls)
{
    /// <summary>Types that are defined by each other could otherwise take forever.</summary>
    private const int MostSteps = 4000,
        Deepest = 64;

    private int _steps;
    private int _depth;

    public TypeForm Of(TypeDeclaration declaration)
    {
        _steps = 0;
        return Of(declaration, arguments: [], declaration.Scope);
    }

    /// <summary>The standard library's types that are not what their names are at run time.</summary>
    public static TypeForm? OfGlobal(Name[] path) =>
        path is not [var name]
            ? null
            : name.ToString() switch
            {
                "Array" or "ReadonlyArray" => TypeForm.Array,
                "VoidFunction" or "ClassDecorator" or "MethodDecorator" or "PropertyDecorator" or "ParameterDecorator" or "EventListener" =>
                    TypeForm.Function,
                "Symbol" or "BigInt" or "Iterator" or "Record" or "Partial" or "Required" or "Readonly" or "Pick" or "Omit" =>
                    TypeForm.Object,
                _ => null,
            };

    private static bool IsPrimitive(TypeForm form) => form <= TypeForm.Symbol;

    private TypeForm Of(TypeDeclaration declaration, TypeShape[] arguments, TypeScope user)
    {
        if (declaration.Bound is var (shape, scope, isConstraint))
            return Of(shape, scope) is var form && (!isConstraint || IsPrimitive(form)) ? form : TypeForm.Object;
        if (declaration.EnumMembers is { } members)
            return Common(members.Values.Select(member => OfEnumMember(member, declaration.Scope)).DefaultIfEmpty(TypeForm.Number));
        if (declaration.Alias is not { } position)
            return declaration.Interfaces?.Exists(each => IsCallable(each, declaration.Scope)) == true
                ? TypeForm.Function
                : TypeForm.Object;

        TypeReader reader = names.ReaderAt(position, declaration.Scope);
        var inside = new TypeScope(declaration.Scope.File, declaration.Scope);
        foreach ((int index, (Name name, TypeShape constraint)) in reader.ReadParameters().Index())
            inside.Declare(name).Bound = index < arguments.Length ? (arguments[index], user, false) : (constraint, inside, true);
        return Of(reader.ReadAliased(), inside);
    }

    private TypeForm OfEnumMember(TypeShape member, TypeScope scope) =>
        Of(member, scope) == TypeForm.String ? TypeForm.String : TypeForm.Number;

    private bool IsCallable(int position, TypeScope scope)
    {
        TypeReader reader = names.ReaderAt(position, scope);
        reader.ReadParameters();
        return reader.ReadInterface().Exists(part => Of(part, scope) == TypeForm.Function);
    }

    private TypeForm Of(TypeShape type, TypeScope scope)
    {
        if (++_steps > MostSteps || _depth > Deepest)
            return TypeForm.Object;
        _depth++;
        TypeForm form = type.Form switch
        {
            TypeForm.Object or TypeForm.Function when type.Parts is [var behindName] => behindName.Form,
            TypeForm.Reference => OfReference(type, scope),
            TypeForm.Query => OfValue(type.Path, scope),
            TypeForm.Indexed => OfElement(type.Parts[0], scope),
            TypeForm.Keyof => TypeForm.String,
            TypeForm.Union => Common(type.Parts.Select(part => Of(part, scope))),
            // A branded primitive is still that primitive: string & { brand: "id" }
            TypeForm.Intersection => type.Parts.Select(part => Of(part, scope)).FirstOrDefault(IsPrimitive, TypeForm.Object),
            TypeForm.Conditional or TypeForm.Any or TypeForm.Unknown => TypeForm.Object,
            _ => type.Form,
        };
        _depth--;
        return form;
    }

    private TypeForm OfReference(TypeShape type, TypeScope scope)
    {
        if (names.Find(type.Path, scope).Declaration is { } declaration)
            return Of(declaration, type.Parts, scope);
        return (type.Path[0].ToString(), type.Parts) switch
        {
            ("Uppercase" or "Lowercase" or "Capitalize" or "Uncapitalize", _) => TypeForm.String,
            ("Exclude" or "Extract" or "NonNullable" or "Readonly", [var first, ..]) => Of(first, scope),
            _ => OfGlobal(type.Path) ?? TypeForm.Object,
        };
    }

    private TypeForm OfValue(Name[] path, TypeScope scope) =>
        names.Find(path, scope, wantsValue: true).Declaration switch
        {
            { EnumMembers.Count: 1 } member when path.Length > 1 => Of(member, [], scope),
            { Variable: { } position } variable => Of(names.ReaderAt(position, variable.Scope).ReadVariable(), variable.Scope),
            _ => TypeForm.Object,
        };

    /// <summary><c>(typeof roles)[number]</c> and <c>(typeof Role)[keyof typeof Role]</c>, which people write in place of an enum.</summary>
    private TypeForm OfElement(TypeShape owner, TypeScope scope) =>
        (owner.Form == TypeForm.Query ? names.Find(owner.Path, scope, wantsValue: true).Declaration : null) switch
        {
            { EnumMembers: not null } value => Of(value, [], scope),
            { Variable: { } position } variable when names.ReaderAt(position, variable.Scope).ReadElements() is { } elements => Of(
                elements,
                variable.Scope
            ),
            _ => TypeForm.Indexed,
        };

    private TypeForm Common(IEnumerable<TypeForm> parts)
    {
        List<TypeForm> forms = [.. parts.Where(form => form != TypeForm.Never && (hasStrictNulls || form != TypeForm.Nullish))];
        return forms.TrueForAll(form => form is TypeForm.Void or TypeForm.Nullish) ? TypeForm.Void
            : forms.Count == 1 || (IsPrimitive(forms[0]) && forms.TrueForAll(form => form == forms[0])) ? forms[0]
            : TypeForm.Object;
    }
}
