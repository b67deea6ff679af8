using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary><c>experimentalDecorators</c>: takes the decorators off a class, and applies them in statements that follow it.</summary>
internal sealed class LegacyDecorators(BoundFile file, LanguageSettings settings, Temporaries temporaries)
{
    public List<Stmt> Lower(ClassExpr value, out bool replacesClass)
    {
        Symbol self = value.Id!.Symbol;
        List<Stmt> after = [];
        Expr[] own = value.Decorators;
        foreach (ClassMember member in value.Members.OrderBy(member => member.Has(NodeFlags.Static)))
        {
            Expr[] decorators = [.. member.Decorators, .. ParameterDecorators(member)];
            member.Decorators = [];
            if (member.PropertyKind == PropertyKind.Constructor)
                own = [.. own, .. decorators];
            else if (decorators.Length > 0)
                after.Add(DecorateMember(self, member, decorators));
        }
        value.Decorators = [];
        replacesClass = own.Length > 0;
        if (replacesClass)
        {
            // let C = class { static { C_1 = this } … }; C = C_1 = __decorate([…], C)
            Symbol alias = ClassParts.AliasInside(value, temporaries);
            value.Members = [ClassParts.StaticBlock(Make.Assign(Make.Reference(alias), Make.This())), .. value.Members];
            Expr decorated = Make.Call(file.Helper(RuntimeHelper.Decorate), Make.Array(own), Make.Reference(self));
            after.Add(Make.Statement(Make.Assign(Make.Reference(self), Make.Assign(Make.Reference(alias), decorated))));
        }
        if (settings.WantsDecoratorMetadata && after.Count > 0)
            WarnOfMetadata(value.Position);
        return after;
    }

    private void WarnOfMetadata(int position)
    {
        DiagnosticKind kind = Catalogue.DecoratorMetadata;
        if (file.Diagnostics.Exists(earlier => earlier.Code == kind.Code) || Suppressions.Covers(file.Source, position, kind.Code))
            return;
        file.Report(
            kind,
            position,
            position + "class".Length,
            "tsconfig's \"emitDecoratorMetadata\" needs types, which Weft does not read, so the decorators of this file get no design:type or design:paramtypes",
            "Name the types in the decorators, as in @Inject(Service), and turn the option off; or compile with tsc first."
        );
    }

    private Expr[] ParameterDecorators(ClassMember member)
    {
        Expr[] decorators =
        [
            .. (member.Parameters ?? []).SelectMany(parameter =>
                parameter.Decorators.Select(decorator =>
                    Make.Call(file.Helper(RuntimeHelper.DecorateParameter), Make.Number(parameter.Index), decorator)
                )
            ),
        ];
        member.Parameters = member.Parameters?.ConvertAll(parameter => parameter with { Decorators = [] });
        return decorators;
    }

    private ExpressionStmt DecorateMember(Symbol self, ClassMember member, Expr[] decorators)
    {
        Expr owner = member.Has(NodeFlags.Static) ? Make.Reference(self) : Make.Member(Make.Reference(self), Names.Prototype);
        Expr key = member.Has(NodeFlags.Ambient) && member.Has(NodeFlags.Computed) ? member.Key! : temporaries.Capture(member)();
        Expr descriptor = member.PropertyKind == PropertyKind.Field ? Make.Undefined() : Make.Null();
        return new ExpressionStmt(
            member.Position,
            Make.Call(file.Helper(RuntimeHelper.Decorate), Make.Array(decorators), owner, key, descriptor)
        );
    }
}
