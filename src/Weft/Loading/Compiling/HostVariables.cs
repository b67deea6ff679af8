using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Compiling;

/// <summary>Gives <c>require</c>, <c>__dirname</c> and their kin the meaning in the output that they had in the file.</summary>
internal sealed class HostVariables(BoundFile file, CompileSettings settings, FileFacts facts)
{
    /// <summary>The helper that stands for <c>require</c>, or null where the format has the real one.</summary>
    public static RuntimeHelper? RequireOf(OutputFormat format, Platform platform) =>
        format == OutputFormat.Cjs ? null
        : format == OutputFormat.Esm && platform == Platform.Node ? RuntimeHelper.NodeRequire
        : RuntimeHelper.HostRequire;

    /// <summary>Whether <c>typeof</c> of this global must be left to find nothing, as it does in an ES module.</summary>
    public bool IsAbsent(Identifier id) =>
        id.Name != Names.Module
        && id.Name != Names.Exports
        && file.CommonJs is null
        && !(facts.IsCommonJsToTsc && settings.Platform == Platform.Node);

    public Expr? Replace(Expr node)
    {
        if (facts.IsRuntime)
            return settings.Target.Lacks(Feature.GlobalThis) && (node as Identifier)?.Name == Names.GlobalThis
                ? GlobalObject(node.Position)
                : null;
        return node switch
        {
            Identifier id => ReplaceGlobal(id),
            BinaryExpr { Operator.IsEquality: true } test
                when file.CommonJs is not null && (IsMainTest(test.Left, test.Right) || IsMainTest(test.Right, test.Left)) =>
                ReplaceMainTest(test),
            // A file's UMD header must not find the loader that the bundle itself runs under.
            UnaryExpr { Operator: Operator.Typeof, Operand: Identifier { Symbol.Kind: SymbolKind.Global } id }
                when id.Name == Names.Define && file.CommonJs is not null && settings.Bundles => new StringLiteral(
                node.Position,
                "undefined"
            ),
            _ => null,
        };
    }

    /// <summary>The text of <c>import.meta.url</c>, <c>filename</c> or <c>dirname</c>, where a file keeps its own.</summary>
    public StringLiteral? OwnPath(Name property, int position)
    {
        if (facts.IsRuntime || settings.SourceUrlOf?.Invoke(file.Source.Path) is not { } url)
            return null;
        string? path = property.ToString() switch
        {
            "url" => url,
            "filename" or "__filename" => file.Source.Path,
            "dirname" or "__dirname" => Path.GetDirectoryName(file.Source.Path),
            _ => null,
        };
        return path is null ? null : new StringLiteral(position, path);
    }

    private Expr? ReplaceGlobal(Identifier id)
    {
        Name name = id.Name;
        bool isFilename = name == Names.FilenameVariable,
            isPath = isFilename || name == Names.DirnameVariable;
        if (!(isPath || name == Names.Require || name == Names.Module || name == Names.Exports) || id.Symbol.Has(SymbolFlags.Reassigned))
            return null;
        if (!isPath && name != Names.Require)
        {
            // The format's own module and exports are not for an ES module to see.
            return facts.IsNodeModule && settings.Format is OutputFormat.Cjs or OutputFormat.Umd or OutputFormat.Amd or OutputFormat.Iife
                ? Make.Member(GlobalObject(id.Position), name, id.Position)
                : null;
        }
        if (isPath && OwnPath(name, id.Position) is { } own)
            return own;
        // The linker gives a module that has files carried for it an import.meta which leads to them.
        if (isPath && settings.Standalone)
            return Make.Member(new KeywordExpr(NodeKind.ImportMeta, id.Position), isFilename ? Names.Filename : Names.Dirname, id.Position);
        if (!settings.Bundles && file.CommonJs is null && !file.Tree.Has(Features.ImportRequire))
            return null;
        RuntimeHelper? helper =
            !isPath ? RequireOf(settings.Format, settings.Platform)
            : settings.Format == OutputFormat.Esm && settings.Platform == Platform.Node
                ? (isFilename ? RuntimeHelper.NodeFilename : RuntimeHelper.NodeDirname)
            : null;
        return helper is null ? null : Make.Reference(file.Helper(helper), id.Position);
    }

    private Expr GlobalObject(int position) =>
        settings.Target.Lacks(Feature.GlobalThis)
            ? Make.Call(Make.Reference(file.Helper(RuntimeHelper.Global), position))
            : Make.Reference(file.Global(Names.GlobalThis), position);

    private bool IsMainTest(Expr main, Expr module) =>
        main is MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } require } member
        && require.Name == Names.Require
        && member.Name == Names.Main
        && module is Identifier id
        && id.Symbol == file.CommonJs!.Value.Module;

    /// <summary><c>require.main === module</c> asks what <c>import.meta.main</c> does.</summary>
    private static Expr ReplaceMainTest(BinaryExpr test)
    {
        Expr isNotMain = Make.Unary(Operator.Not, Make.Member(new KeywordExpr(NodeKind.ImportMeta, test.Start), Names.Main));
        return test.Operator is Operator.LooseEqual or Operator.StrictEqual ? Make.Unary(Operator.Not, isNotMain) : isNotMain;
    }
}
