using System.Text;
using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.SourceMaps;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Graph;

/// <summary>Reads one module's file and compiles it. It is used from all threads at once.</summary>
internal sealed class ModuleReader(CompileSettings settings, FileSystem files, bool readsSourceMaps)
{
    /// <summary>What earlier builds compiled, if this is one of a series.</summary>
    public CompiledFiles? Cache { get; init; }

    public void Read(Module module, IReadOnlyDictionary<Name, Expr>? constantImports = null)
    {
        FileFacts facts = module.Facts ??= FileFacts.Of(module.Path, module.Traits, settings);
        try
        {
            SourceText? text = module.Content is ContentKind.Code or ContentKind.Json or ContentKind.Text
                ? (constantImports is null ? null : module.File?.Source) ?? files.ReadText(module.Path) ?? throw Gone() : null;
            CompiledFile Compile() => CompileFile(module, text, facts, constantImports);
            (module.File, module.InputMap, module.Failure) =
                Cache is null || text is null ? Compile() : Cache.Get(module, text, facts, constantImports, Compile);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            (module.File, module.Failure) = (
                null,
                Catalogue.UnreadableFile.Anywhere($"{settings.Display(module.Path)} cannot be read: {error.Message}")
            );
        }
    }

    public static InputSourceMap? LoadMap(BoundFile file, FileFacts facts, FileSystem files)
    {
        if (file.Tree.Comments.SourceMapUrl is not var (start, end)) return null;
        InputSourceMap? map = InputSourceMap.Load(
            file.Source,
            Encoding.UTF8.GetString(file.Source.Slice(start, end)).Trim(),
            files,
            out string? problem
        );
        if (problem is not null && !facts.IsInNodeModules)
            file.Report(Catalogue.InvalidSourceMap, start, Math.Min(end, start + 80), problem);
        return map;
    }

    private CompiledFile CompileFile(Module module, SourceText? text, FileFacts facts, IReadOnlyDictionary<Name, Expr>? constantImports)
    {
        Diagnostic? error = null;
        SourceText Nothing() => SourceText.FromString(module.Path, "");
        byte[] Bytes() => files.ReadFile(module.Path) ?? throw Gone();
        SyntaxTree? tree = module.Content switch
        {
            ContentKind.Code => DetectSyntax.Parse(text!, facts, settings, out error),
            ContentKind.Json => DataFiles.FromJson(text!, settings.Names, out error),
            ContentKind.Text => DataFiles.FromText(text!, out error),
            ContentKind.Bytes => DataFiles.FromBytes(module.Path, Bytes()),
            ContentKind.Url => DataFiles.FromUrl(module.Path, settings.Names),
            ContentKind.DataUrl => DataFiles.Exporting(Nothing(), Make.String(ContentKinds.DataUrlOf(module.Path, Bytes()))),
            ContentKind.Css => new SyntaxTree(Nothing(), [], isModule: true),
            _ => new SyntaxTree(Nothing(), [], isModule: false) { Features = Features.ScriptVariables, IsStrict = true },
        };
        if (tree is null) return new CompiledFile(null, null, error);
        BoundFile file = new FileCompiler(tree, facts, settings)
        {
            ConstantImports = constantImports,
            HoldsBytes = module.Content == ContentKind.Bytes,
        }.Run();
        return new CompiledFile(file, readsSourceMaps ? LoadMap(file, facts, files) : null, null);
    }

    private static FileNotFoundException Gone() => new("it is no longer there");
}
