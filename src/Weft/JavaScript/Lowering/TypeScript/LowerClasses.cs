using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Emits TypeScript's decorators, auto-accessors, parameter properties and fields.</summary>
internal sealed class LowerClasses(BoundFile file, LanguageSettings settings, bool keepsNames) : ClassRewriter(file)
{
    protected override LoweredClass Lower(ClassExpr value, bool isDeclaration)
    {
        Name? name = keepsNames ? null : NameForDecorators(value);
        LoweredClass lowered =
            settings.HasLegacyDecorators && isDeclaration ? new LegacyDecorators(File, Temporaries).Lower(value)
            : StandardDecorators.AreOn(value) ? new StandardDecorators(File, Temporaries).Lower(value)
            : default;
        ClassParts.SplitAccessors(value, File, Temporaries);
        new LowerFields(File, settings, Temporaries).Run(value);
        if (name is not null)
            value.Members =
            [
                ClassParts.StaticBlock(Make.Call(File.Helper(RuntimeHelper.NameClass), Make.This(), Make.String(name))),
                .. value.Members,
            ];
        return lowered;
    }

    /// <summary>Decorators make tables, routes and schemas of a class's name, so minifying must not change it.</summary>
    private static Name? NameForDecorators(ClassExpr value) =>
        value.Id is { Symbol: var self }
        && !self.Has(SymbolFlags.Generated)
        && (StandardDecorators.AreOn(value) || Array.Exists(value.Members, HasParameterDecorators))
        && !Array.Exists(value.Members, member =>
            member.Has(NodeFlags.Static) && member.IsNamed(Names.Name) && member.Value is FunctionExpr
        )
            ? self.Name
            : null;

    private static bool HasParameterDecorators(ClassMember member) =>
        member.Parameters?.Exists(parameter => parameter.Decorators.Length > 0) == true;
}
