using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary><c>experimentalDecorators</c>: takes the decorators off a class, and applies them in statements that follow it.</summary>
internal sealed class LegacyDecorators(BoundFile file, Temporaries temporaries)
{
    public LoweredClass Lower(ClassExpr value)
    {
        Symbol self = value.Id!.Symbol;
        List<(ClassMember Member, Expr[] Decorators)> decorated = [];
        Expr[] own = value.Decorators;
        foreach (ClassMember member in value.Members.OrderBy(member => member.Has(NodeFlags.Static)))
        {
            Expr[] decorators = [.. member.Decorators, .. ParameterDecorators(member), .. member.Metadata];
            (member.Decorators, member.Metadata) = ([], []);
            if (member.PropertyKind == PropertyKind.Constructor)
                own = [.. own, .. decorators];
            else if (decorators.Length > 0)
                decorated.Add((member, decorators));
        }
        value.Decorators = [];

        // Only code inside the class can name its private members: @check(account => account.#balance) withdraw() {}
        Surroundings used = Surroundings.Of(decorated.SelectMany(each => each.Decorators));
        List<Stmt> after = decorated.ConvertAll<Stmt>(each =>
            DecorateMember(used.UsesPrivateName ? Make.This() : Make.Reference(self), each.Member, each.Decorators)
        );
        if (used.UsesPrivateName)
        {
            used.MarkCaptured();
            value.Members = [.. value.Members, ClassParts.StaticBlock([.. after.Select(step => ((ExpressionStmt)step).Value)])];
            after.Clear();
        }
        if (own.Length == 0)
            return new LoweredClass(After: after);

        // let C = class { static { C_1 = this } … }; C_1 = __decorate([…], C); C = C_1
        Symbol alias = ClassParts.AliasInside(value, temporaries);
        value.Members = [ClassParts.StaticBlock(Make.Assign(Make.Reference(alias), Make.This())), .. value.Members];
        Expr result = Make.Call(file.Helper(RuntimeHelper.Decorate), Make.Array(own), Make.Reference(self));
        after.Add(Make.Statement(Make.Assign(Make.Reference(alias), result)));
        return new LoweredClass(After: after, Result: alias);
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

    private ExpressionStmt DecorateMember(Expr self, ClassMember member, Expr[] decorators)
    {
        Expr owner = member.Has(NodeFlags.Static) ? self : Make.Member(self, Names.Prototype);
        Expr key = member.Has(NodeFlags.Ambient) && member.Has(NodeFlags.Computed) ? member.Key! : temporaries.Capture(member)();
        Expr descriptor = member.PropertyKind == PropertyKind.Field ? Make.Undefined() : Make.Null();
        return new ExpressionStmt(
            member.Position,
            Make.Call(file.Helper(RuntimeHelper.Decorate), Make.Array(decorators), owner, key, descriptor)
        );
    }
}
