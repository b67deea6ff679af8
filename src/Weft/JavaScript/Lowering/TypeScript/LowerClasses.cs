using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>Emits TypeScript's decorators, auto-accessors, parameter properties and fields.</summary>
internal sealed class LowerClasses(BoundFile file, LanguageSettings settings) : ClassRewriter(file)
{
    protected override LoweredClass Lower(ClassExpr value, bool isDeclaration)
    {
        LoweredClass lowered =
            settings.HasLegacyDecorators && isDeclaration ? new LegacyDecorators(File, Temporaries).Lower(value)
            : StandardDecorators.AreOn(value) ? new StandardDecorators(File, Temporaries).Lower(value)
            : default;
        if (settings.WantsDecoratorMetadata && lowered.After is [_, ..])
            WarnOfMetadata(value.Position);
        ClassParts.SplitAccessors(value, File, Temporaries);
        new LowerFields(File, settings, Temporaries).Run(value);
        return lowered;
    }

    private void WarnOfMetadata(int position)
    {
        DiagnosticKind kind = Catalogue.DecoratorMetadata;
        if (File.Diagnostics.Exists(earlier => earlier.Code == kind.Code) || Suppressions.Covers(File.Source, position, kind.Code))
            return;
        File.Report(
            kind,
            position,
            position + "class".Length,
            "tsconfig's \"emitDecoratorMetadata\" needs types, which Weft does not read, so the decorators of this file get no design:type or design:paramtypes",
            "Name the types in the decorators, as in @Inject(Service), and turn the option off; or compile with tsc first."
        );
    }
}
