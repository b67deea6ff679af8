using Weft.Diagnostics;
using Weft.Resolution;

namespace Weft.Tests.Resolution;

/// <summary>Files in memory, and a resolver over them whose answers are short strings. In contents, <c>'</c> stands for <c>"</c>.</summary>
internal sealed class Tree
{
    public static readonly string Root = Path.GetFullPath("/project");

    private Resolver? _resolver;

    /// <param name="files">Each is a path from the root, or a path, <c> = </c> and the content.</param>
    public Tree(params string[] files)
    {
        foreach (string file in files)
        {
            string[] parts = file.Split(" = ", 2);
            Files.Set(At(parts[0]), parts.Length > 1 ? parts[1].Replace('\'', '"') : "");
        }
    }

    public MemoryFileSystem Files { get; } = new();

    public DiagnosticLog Log { get; } = new();

    public GraphOptions Options { get; set; } = new() { Platform = Platform.Node };

    public Resolver Resolver => _resolver ??= new Resolver(Options, Files, Root, Log);

    public string[] Reports =>
        [.. Log.ToSortedList().Select(d => $"{d.Severity} {d.Code} {(d.Location is { } at ? $"{Relative(at.File)}:{at.Line}" : "-")}")];

    public static string At(string path) => Path.GetFullPath(path, Root);

    public static string Relative(string path, string? root = null) =>
        Path.GetRelativePath(root ?? Root, path).Replace(Path.DirectorySeparatorChar, '/');

    public static string Describe(Weft.Resolution.Resolution result, string? root = null) =>
        result.Kind switch
        {
            ResolutionKind.File => Relative(result.Path, root) + (result.Suffix == "" ? "" : " + " + result.Suffix),
            ResolutionKind.External => "external " + result.Path,
            ResolutionKind.Empty => "empty",
            _ => result.ErrorCode!,
        };

    public Tree With(GraphOptions options)
    {
        Options = options;
        return this;
    }

    public string Import(string specifier, string from = "main.js") => Describe(Resolve(specifier, from));

    public string Require(string specifier, string from = "main.js") => Describe(Resolver.Resolve(specifier, At(from), ImportKind.Require));

    public Weft.Resolution.Resolution Resolve(string specifier, string from = "main.js") =>
        Resolver.Resolve(specifier, At(from), ImportKind.Static);

    public FileTraits Traits(string path) => Resolver.TraitsOf(At(path));
}
