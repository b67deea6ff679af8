using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// <c>emitDecoratorMetadata</c>: gives each decorated member the constructors that tsc would name for its types. It runs before binding, so
/// that a class which only a type names counts as used, and its import stays.
/// </summary>
internal sealed class DecoratorMetadata(BoundFile file, TypeRecorder types, TypeNames names, bool hasStrictNulls)
{
    private readonly TypeMeanings _meanings = new(names, hasStrictNulls);

    /// <summary>The namespace imports that were added, by the specifiers of the declarations that they follow.</summary>
    private readonly Dictionary<ModuleSpecifier, Name> _namespaces = [];

    /// <summary>What stands for a type. With a <paramref name="Reference"/> and its form, it is the value of that name.</summary>
    /// <param name="Form">A constructor of the language, no constructor, or a reference.</param>
    /// <param name="Reference">The name that it was found from, if it is just one.</param>
    /// <param name="IsSure">Whether the name is known to be a class. If not, the output tests that.</param>
    private readonly record struct Written(TypeForm Form, TypeShape? Reference = null, bool IsSure = true)
    {
        public bool IsSameAs(Written other) =>
            Form == other.Form && (Form != TypeForm.Reference || Reference!.Path.SequenceEqual(other.Reference!.Path));
    }

    public void Run()
    {
        foreach (ClassExpr value in types.Classes)
        {
            foreach (ClassMember member in value.Members.Where(member => IsDecorated(member, value)))
                member.Metadata = Describe(member, value);
        }
        if (_namespaces.Count > 0)
            file.Tree.Body = [.. file.Tree.Body.SelectMany(WithNamespaceImport)];
    }

    private static bool IsDecorated(ClassMember member, ClassExpr owner) =>
        (member.PropertyKind == PropertyKind.Constructor ? owner.Decorators : member.Decorators).Length > 0
        || member.Parameters?.Exists(parameter => parameter.Decorators.Length > 0) == true;

    private Stmt[] WithNamespaceImport(Stmt statement) =>
        statement is ImportStmt import && _namespaces.TryGetValue(import.From, out Name? name)
            ? [import, new ImportStmt(import.Position, import.From, [new ImportItem(null, import.Position, new(import.Position, name))])]
            : [statement];

    private Expr[] Describe(ClassMember member, ClassExpr owner)
    {
        Expr Entry(string key, Expr value) => Make.Call(file.Helper(RuntimeHelper.Metadata), Make.String($"design:{key}"), value);
        TypedMember typed = types.Of(member);
        switch (member.PropertyKind)
        {
            case PropertyKind.Constructor:
                return [Entry("paramtypes", ParametersOf(member))];
            case PropertyKind.Method:
                bool isAsync =
                    ((FunctionExpr)member.Value!).Is(FunctionFlags.Async) && !((FunctionExpr)member.Value).Is(FunctionFlags.Generator);
                Expr returned =
                    typed.Type is not null ? ValueAt(typed.Type, typed.Scope)
                    : isAsync ? new Identifier(Node.Nowhere, Names.Promise)
                    : Make.Undefined();
                return [Entry("type", Global(TypeForm.Function)), Entry("paramtypes", ParametersOf(member)), Entry("returntype", returned)];
            case PropertyKind.Getter or PropertyKind.Setter:
                ClassMember? setter = AccessorOf(member, owner, PropertyKind.Setter),
                    getter = AccessorOf(member, owner, PropertyKind.Getter);
                int? type = (setter is null ? null : types.Of(setter).Parameters[0]) ?? (getter is null ? null : types.Of(getter).Type);
                return [Entry("type", ValueAt(type, typed.Scope)), Entry("paramtypes", ParametersOf(setter ?? member))];
            default:
                return [Entry("type", ValueAt(typed.Type, typed.Scope))];
        }
    }

    private static ClassMember? AccessorOf(ClassMember member, ClassExpr owner, PropertyKind kind) =>
        member.PropertyKind == kind ? member : Array.Find(owner.Members, other => other.PropertyKind == kind
                && other.Has(NodeFlags.Static) == member.Has(NodeFlags.Static)
                && (member.Key, other.Key) switch
                {
                    (PropertyName key, _) => other.IsNamed(key.Name),
                    (Identifier key, Identifier same) => key.Name == same.Name,
                    (StringLiteral key, StringLiteral same) => key.Value.SequenceEqual(same.Value),
                    _ => false,
                });

    private ArrayExpr ParametersOf(ClassMember member)
    {
        TypedMember typed = types.Of(member);
        Expr[] parameters = [.. ((FunctionExpr)member.Value!).Parameters];
        return Make.Array([.. typed.Parameters.Select((type, i) => ValueAt(type, typed.Scope, isRest: parameters[i] is SpreadExpr))]);
    }

    private Expr ValueAt(int? position, TypeScope scope, bool isRest = false)
    {
        TypeShape type = position is null ? TypeShape.Object : names.ReaderAt(position.Value, scope).ReadAnnotation();
        if (isRest)
            type = type is { Form: TypeForm.Array or TypeForm.Reference, Parts: [var element] } ? element : TypeShape.Object;
        Written written = Serialize(type, scope);
        if (written.Form == TypeForm.Reference)
            return written.IsSure ? Access(written.Reference!.Path, written.Reference.Position) : Tested(written.Reference!, scope);
        if (written.Reference is { } reference)
            NoteUse(reference, scope, written.Form);
        return written.Form switch
        {
            <= TypeForm.Array => Global(written.Form),
            TypeForm.Void or TypeForm.Nullish or TypeForm.Never => Make.Undefined(),
            _ => Global(TypeForm.Object),
        };
    }

    private Written Serialize(TypeShape type, TypeScope scope) =>
        type.Form switch
        {
            TypeForm.Reference => SerializeReference(type, scope),
            TypeForm.Union or TypeForm.Intersection or TypeForm.Conditional => SerializeJoined(type, scope),
            TypeForm.Nullish or TypeForm.Never => new(TypeForm.Void),
            > TypeForm.Void => new(TypeForm.Object),
            _ => new(type.Form),
        };

    /// <summary>The parts must agree: <c>"a" | "b"</c> is a <c>String</c>, and so is <c>string | null</c> without strict checks.</summary>
    private Written SerializeJoined(TypeShape type, TypeScope scope)
    {
        bool isIntersection = type.Form == TypeForm.Intersection;
        Written? common = null;
        foreach (TypeShape part in type.Parts)
        {
            if (part.Form == TypeForm.Never && isIntersection)
                return new(TypeForm.Void);
            bool addsNothing = part.Form switch
            {
                TypeForm.Never => true,
                TypeForm.Unknown => isIntersection,
                TypeForm.Nullish => !hasStrictNulls,
                _ => false,
            };
            if (addsNothing)
                continue;
            Written written = Serialize(part, scope);
            if (common?.IsSameAs(written) == false)
                return new(TypeForm.Object);
            common = common is null || written.Form == TypeForm.Reference ? written : new(written.Form);
        }
        return common ?? new(TypeForm.Void);
    }

    private Written SerializeReference(TypeShape type, TypeScope scope)
    {
        (TypeDeclaration? declaration, bool isTypeOnly) = names.Find(type.Path, scope);
        if (declaration is null)
        {
            TypeForm? known =
                isTypeOnly ? TypeForm.Object
                : names.Root(type.Path, scope, wantsValue: false) is null ? TypeMeanings.OfGlobal(type.Path)
                : null;
            return known is null ? new(TypeForm.Reference, type, IsSure: false) : new(known.Value);
        }
        if (declaration.IsClass)
            return isTypeOnly ? new(TypeForm.Function) : new(TypeForm.Reference, type);
        TypeForm form = _meanings.Of(declaration);
        // A constructor may be declared apart from its type: declare const Big: BigConstructor; interface Big {}
        bool mayBeClass =
            form == TypeForm.Object
            && !isTypeOnly
            && declaration.Variable is { } position
            && (declaration.Scope.File != scope.File || position < type.Position);
        return mayBeClass ? new(TypeForm.Reference, type, IsSure: false) : new(form, type);
    }

    private void NoteUse(TypeShape reference, TypeScope scope, TypeForm form)
    {
        // tsc keeps the import of anything that is also a value, such as an enum, though it writes only Number or String.
        if (
            names.Find(reference.Path, scope) is
            { IsTypeOnly: false, Declaration: { EnumMembers: not null, IsConstEnum: false } or { Variable: not null } }
        )
            (file.Tree.TypeKeys ??= []).Add(reference.Path[0]);
        if (form != TypeForm.Indexed || Suppressions.Covers(file.Source, reference.Position, Catalogue.DecoratorMetadata.Code))
            return;
        string name = string.Join('.', reference.Path.AsEnumerable());
        file.Report(
            Catalogue.DecoratorMetadata,
            reference.Position,
            reference.Position + name.Length,
            $"Only a type checker can work out {name}, so the decorators are told that it is Object, where tsc may say String or Number",
            $"Write the type that it comes to, here or where {name} is declared."
        );
    }

    /// <summary><c>typeof A === "function" ? A : Object</c>, for a name that may be a class, a type alone, or nothing.</summary>
    private ConditionalExpr Tested(TypeShape reference, TypeScope scope)
    {
        Name[] path = reference.Path;
        TypeDeclaration? root = names.Root(path, scope, wantsValue: false);
        bool isDeclared = names.Find(path, scope).Declaration is not null;
        // An import of a type by its name would fail to link, while a namespace merely lacks it.
        if (!isDeclared && root is { From: { } from, Path: [var imported] } && imported != Names.Default)
        {
            if (!_namespaces.TryGetValue(from, out Name? whole))
                _namespaces[from] = whole = file.FreshName("types");
            path = [whole, imported, .. path[1..]];
        }
        Expr IsType(Expr value, Operator test, string type) => Make.Binary(Make.Unary(Operator.Typeof, value), test, Make.String(type));
        Expr isClass = IsType(Access(path, reference.Position), Operator.StrictEqual, "function");
        for (int length = path.Length - 1; length > (root is null ? 0 : 1); length--)
            isClass = Make.Binary(
                IsType(Access(path[..length], reference.Position), Operator.StrictNotEqual, "undefined"),
                Operator.And,
                isClass
            );
        return new ConditionalExpr(Node.Nowhere, isClass, Access(path, reference.Position), Global(TypeForm.Object));
    }

    private static Expr Access(Name[] path, int position) =>
        path.Skip(1).Aggregate<Name, Expr>(new Identifier(position, path[0]), (owner, name) => Make.Member(owner, name, position));

    private Identifier Global(TypeForm constructor) => new(Node.Nowhere, file.Names.Intern(constructor.ToString()));
}
