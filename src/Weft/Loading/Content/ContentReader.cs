using System.Text;
using Weft.Binding;
using Weft.Compiling;
using Weft.Css;
using Weft.Diagnostics;
using Weft.SourceMaps;
using Weft.Syntax;
using Weft.Text;
using Weft.Threading;

namespace Weft.Content;

/// <summary>A file as a module, with its source map and the other files that it was made from; or why it is none.</summary>
internal readonly record struct CompiledFile(BoundFile? File, InputSourceMap? Map, IReadOnlyList<OtherFile> OtherFiles, Diagnostic? Failure)
{
    public Stylesheet? Styles { get; init; }
}

/// <summary>The one door for content: whatever its kind, a file becomes a module here. It is used from all threads at once.</summary>
internal sealed class ContentReader(FileSystem files, bool readsSourceMaps)
{
    public static InputSourceMap? LoadMap(BoundFile file, FileFacts facts, FileSystem files)
    {
        if (file.Tree.Comments.SourceMapUrl is not var (start, end))
            return null;
        string url = Encoding.UTF8.GetString(file.Source.Slice(start, end)).Trim();
        InputSourceMap? map = InputSourceMap.Load(file.Source, url, files, out string? problem);
        if (problem is not null && !facts.IsInNodeModules)
            file.Report(Catalogue.InvalidSourceMap, start, Math.Min(end, start + 80), problem);
        return map;
    }

    /// <exception cref="IOException">The file cannot be read.</exception>
    public CompiledFile Read(FileContent content, ContentKind kind, IReadOnlyDictionary<Name, Expr>? constantImports, bool mayBeAmd = true)
    {
        if (kind.Parse(content) is not { } tree)
            return new CompiledFile(null, null, content.OtherFiles, content.Failure);
        if (readsSourceMaps)
            PrepareForMap(tree.Source);
        if (mayBeAmd)
            LowerAmd.NoticeAmdAsModule(tree, content.Settings);
        var file = new BoundFile(tree, content.Settings.Names);
        kind.AddHelpers?.Invoke(file);
        ReplaceEnv.Run(file, content);
        ExpandGlobs.Run(file, content);
        var compiler = new FileCompiler(file, content.Facts, content.Settings)
        {
            MayBeAmd = mayBeAmd,
            ConstantImports = constantImports,
            OutlineOf = tree.Types is null ? null : content.OutlineOf,
            ReadOther = content.ReadOther,
            Resolver = content.Resolver,
        };
        compiler.ForLinking();
        if (compiler.WasWrappedInVain)
            return Read(content, kind, constantImports, mayBeAmd: false);
        StyleFiles.AddRequests(content, file);
        kind.AddRequests?.Invoke(content, file);
        InputSourceMap? map = readsSourceMaps ? content.Map ?? LoadMap(file, content.Facts, files) : null;
        return new CompiledFile(file, map, content.OtherFiles, null) { Styles = content.Styles };
    }

    private static void PrepareForMap(SourceText source)
    {
        if (source.Length >= FunctionBatches.SmallestShared && Workers.Current is { } workers)
            workers.Post(source.PrepareForMap, isUrgent: true);
        else
            source.PrepareForMap();
    }
}
