using Weft.Diagnostics;
using Weft.Files;
using Weft.Lowering;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

/// <summary>Parses a file as the kind of module that it is: https://nodejs.org/api/packages.html#syntax-detection</summary>
internal static class DetectSyntax
{
    private const Features ModuleSyntax = Features.ModuleDeclarations | Features.ImportMeta | Features.TopLevelAwait;

    public static SyntaxTree? Parse(SourceText source, FileFacts facts, CompileSettings settings, out Diagnostic? error)
    {
        SyntaxTree? As(bool isModule, out SyntaxFailure? failure) =>
            Parser.Parse(
                source,
                settings.Names,
                new ParseOptions(isModule, facts.IsTypeScript, facts.HasJsx)
                {
                    IsDeclarationFile = facts.IsDeclarationFile,
                    IsCommonJs = !isModule,
                    RecordsTypeReferences = settings.RecordsTypeReferences,
                    IsForMinifier = settings.Minify.HasFlag(Minification.Syntax),
                    UsesPool = isModule && settings.PacksBodies,
                    RecordsTypes = facts.IsTypeScript && NeedsTypes(source, facts),
                },
                out failure
            );

        SyntaxFailure? fault;
        SyntaxTree? tree;
        if (facts.IsTypeScript)
        {
            // TypeScript writes import and export whatever it compiles to.
            tree = As(isModule: true, out fault);
            // With neither, it may be sloppy code.
            if (tree is null && facts.System != ModuleSystem.Esm)
                tree = As(isModule: false, out _);
            if (tree is not null && (error = SettleTypeScript(tree, facts, settings)) is not null)
                return null;
        }
        else if (facts.System == ModuleSystem.Esm || (facts.System == ModuleSystem.CommonJs && !MayMisstateItsType(source, facts)))
        {
            tree = As(facts.System == ModuleSystem.Esm, out fault);
        }
        else
        {
            // The likelier reading goes first, so that nearly every file is parsed once.
            bool guess = LooksLikeModule(source.Span);
            tree = As(guess, out fault);
            if (
                tree is null
                || tree.IsModule
                    != (tree.IsModule ? tree.Has(ModuleSyntax) : RedeclaresWrapperVariable(tree) || ImportsJsxRuntime(tree, facts))
            )
            {
                SyntaxTree? other = As(!guess, out SyntaxFailure? otherFault);
                if (other is not null && !(guess && tree is not null && RedeclaresWrapperVariable(other)))
                    tree = other;
                else if (tree is null)
                    fault = guess ? Likelier(fault!, otherFault!) : Likelier(otherFault!, fault!);
            }
        }
        error = tree is null ? Describe(fault!, source, facts) : null;
        return tree;
    }

    private static bool NeedsTypes(SourceText source, FileFacts facts) =>
        facts.Form == TscForm.CommonJs || (facts.Language.WantsDecoratorMetadata && source.Span.Contains((byte)'@'));

    /// <summary>With <c>verbatimModuleSyntax</c>, tsc converts nothing.</summary>
    public static Diagnostic? RefuseVerbatimModule(SyntaxTree tree, FileFacts facts) =>
        facts is { IsTypeScript: true, IsDeclarationFile: false, Language.IsVerbatim: true }
        && Array.Find(tree.Body, statement =>
            !statement.Has(NodeFlags.Ambient)
            && (statement is not NamespaceStmt space || LowerDeclarations.HasValues(space))
            && (statement.Has(NodeFlags.Exported) || statement.Kind is >= NodeKind.Import and <= NodeKind.ExportDefault)
        )
            is { } declaration
            ? OutsideModule(
                Catalogue.ImportOutsideModule,
                tree.Source.Locate(declaration.Position),
                "With verbatimModuleSyntax only an ES module can have import and export declarations",
                facts
            )
            : null;

    /// <summary>
    /// In a bundle the declarations of a .ts file stay those of an ES module, whatever tsc would emit, so that they can be shaken.
    /// </summary>
    private static Diagnostic? SettleTypeScript(SyntaxTree tree, FileFacts facts, CompileSettings settings)
    {
        bool isCts = tree.Source.Path.EndsWith(".cts", StringComparison.OrdinalIgnoreCase);
        bool isCommonJs =
            !facts.IsDeclarationFile
            && (tree.Has(Features.ExportAssignment) || (settings.Bundles && (isCts || NeedsModuleObject(tree, facts))));
        tree.IsModule =
            !isCommonJs
            && (facts.System == ModuleSystem.Esm || facts.IsDeclarationFile || tree.Has(ModuleSyntax) || ImportsJsxRuntime(tree, facts));
        if (isCommonJs && tree.Has(Features.TopLevelAwait))
        {
            return OutsideModule(
                Catalogue.AwaitOutsideModule,
                tree.Source.Locate(tree.AwaitPosition, tree.AwaitPosition + "await".Length),
                "Only an ES module can await at its top level",
                isCts ? facts : facts with { Reason = "it has export =" }
            );
        }
        if (!settings.Bundles || !(isCts || (facts.Language.FollowsNode && facts.System != ModuleSystem.Esm)))
            return null;
        return RefuseVerbatimModule(
            tree,
            facts.System == ModuleSystem.Unknown ? facts with { Reason = "the nearest package.json has no \"type\"" } : facts
        );
    }

    /// <summary>Automatic JSX adds an import, which makes a module of a file that shows no sign of being CommonJS.</summary>
    private static bool ImportsJsxRuntime(SyntaxTree tree, FileFacts facts) =>
        tree.Has(Features.Jsx)
        && !tree.Has(Features.ScriptVariables | Features.ImportRequire)
        && facts.System != ModuleSystem.CommonJs
        && LowerJsx.ApplyPragmas(tree, facts.Language, facts.IsTypeScript).Jsx is JsxMode.Automatic or JsxMode.AutomaticDev;

    /// <summary>
    /// Beside its imports, a file that tsc compiles to CommonJS may test <c>require.main === module</c>, set <c>exports.a</c>, or count
    /// on a call running before the import below it, as <c>dotenv.config()</c> does.
    /// </summary>
    private static bool NeedsModuleObject(SyntaxTree tree, FileFacts facts)
    {
        if (!facts.BecomesCommonJs(tree))
            return false;
        if (facts.Form == TscForm.CommonJs)
            return true;
        ReadOnlySpan<byte> text = tree.Source.Span;
        return (
                tree.Has(Features.ScriptVariables)
                && (text.IndexOf("require.main"u8) >= 0 || text.IndexOf("module.exports"u8) >= 0 || text.IndexOf("exports."u8) >= 0)
            )
            || (
                Array.FindIndex(tree.Body, static statement => statement is ExpressionStmt) is >= 0 and var effect
                && Array.FindLastIndex(tree.Body, static statement => statement is ImportStmt) > effect
            );
    }

    /// <summary>Packages ship ES modules for bundlers, and JSX, under <c>"type": "commonjs"</c>; Node never loads those.</summary>
    private static bool MayMisstateItsType(SourceText source, FileFacts facts) =>
        source.Path.EndsWith(".jsx", StringComparison.OrdinalIgnoreCase)
        || (!facts.FollowsNodeExactly && !source.Path.EndsWith(".cjs", StringComparison.OrdinalIgnoreCase));

    private static bool LooksLikeModule(ReadOnlySpan<byte> text) =>
        text.StartsWith("import"u8)
        || text.StartsWith("export "u8)
        || text.IndexOf("\nimport "u8) >= 0
        || text.LastIndexOf("\nexport "u8) >= 0
        || text.LastIndexOf("export{"u8) >= 0;

    private static bool RedeclaresWrapperVariable(SyntaxTree script)
    {
        List<Identifier> declared = [];
        foreach (Stmt statement in script.Body)
        {
            if (statement is ClassStmt or VariablesStmt { VariableKind: not VariableKind.Var })
                Declarations.AddNamesOf(statement, declared);
        }
        return declared.Exists(static id =>
            id.Name == Names.Require
            || id.Name == Names.Module
            || id.Name == Names.Exports
            || id.Name == Names.DirnameVariable
            || id.Name == Names.FilenameVariable
        );
    }

    private static SyntaxFailure Likelier(SyntaxFailure asModule, SyntaxFailure asScript) =>
        asScript.Kind == Catalogue.ImportOutsideModule || asScript.Kind == Catalogue.AwaitOutsideModule || asModule.Start > asScript.Start
            ? asModule
            : asScript;

    private static Diagnostic Describe(SyntaxFailure fault, SourceText source, FileFacts facts)
    {
        SourceLocation location = source.Locate(fault.Start, fault.End);
        if (fault.Kind != Catalogue.ImportOutsideModule && fault.Kind != Catalogue.AwaitOutsideModule)
            return fault.Kind.At(location, fault.Message, fault.Fix);
        return OutsideModule(fault.Kind, location, fault.Message, facts);
    }

    public static Diagnostic OutsideModule(DiagnosticKind kind, SourceLocation location, string message, FileFacts facts)
    {
        string extension = facts.IsTypeScript ? ".mts" : ".mjs";
        bool byExtension = FileNames.ExtensionOf(location.File) is ".cjs" or ".cts";
        return kind.At(
            location,
            $"{message}, and this file is CommonJS because {facts.Reason}",
            byExtension
                ? $"Rename the file to {extension}."
                : $"Set \"type\": \"module\" in package.json, or rename the file to {extension}."
        );
    }
}
