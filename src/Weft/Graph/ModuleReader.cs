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
    public void Read(Module module, IReadOnlyDictionary<Name, Expr>? constantImports = null)
    {
        FileFacts facts = module.Facts ??= FileFacts.Of(module.Path, module.Traits, settings);
        try
        {
            SyntaxTree? tree = Parse(module, facts, out Diagnostic? error);
            module.Failure = error;
            if (tree is null) return;
            module.File = new FileCompiler(tree, facts, settings) { ConstantImports = constantImports, HoldsBytes = module.Content == ContentKind.Bytes }.Run();
            if (readsSourceMaps) module.InputMap = LoadMap(module.File, facts, files);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            module.Failure = Catalogue.UnreadableFile.Anywhere($"{settings.Display(module.Path)} cannot be read: {error.Message}");
        }
    }

    public static InputSourceMap? LoadMap(BoundFile file, FileFacts facts, FileSystem files)
    {
        if (file.Tree.Comments.SourceMapUrl is not var (start, end)) return null;
        InputSourceMap? map = InputSourceMap.Load(file.Source, Encoding.UTF8.GetString(file.Source.Slice(start, end)).Trim(), files, out string? problem);
        if (problem is not null && !facts.IsInNodeModules) file.Report(Catalogue.InvalidSourceMap, start, Math.Min(end, start + 80), problem);
        return map;
    }

    private SyntaxTree? Parse(Module module, FileFacts facts, out Diagnostic? error)
    {
        error = null;
        if (module.Content == ContentKind.Empty) return new SyntaxTree(SourceText.FromString(module.Path, ""), [], isModule: false) { Features = Features.ScriptVariables, IsStrict = true };
        if (module.Content == ContentKind.Bytes) return DataFiles.FromBytes(module.Path, files.ReadFile(module.Path) ?? throw Gone());
        SourceText source = module.File?.Source ?? files.ReadText(module.Path) ?? throw Gone();
        return module.Content switch
        {
            ContentKind.Json => DataFiles.FromJson(source, settings.Names, out error),
            ContentKind.Text => DataFiles.FromText(source, out error),
            _ => DetectSyntax.Parse(source, facts, settings, out error),
        };
    }

    private static FileNotFoundException Gone() => new("it is no longer there");
}
