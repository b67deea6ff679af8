using System.Text;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.SourceMaps;

namespace Weft.Plugins;

/// <summary>One stylesheet's talk with the compiler, which reads every file through Weft. The numbers are the protocol's fields.</summary>
internal sealed class SassCompilation(HookContext context, TransformRequest source, string extension)
{
    private const int MostDeprecations = 5;

    private readonly string _path = context.ModulePath!;
    private readonly SassImports _imports = new(context);
    private readonly List<string> _folders = [];
    private readonly Dictionary<string, int> _deprecations = [];

    public async Task<ModuleSource?> RunAsync(SassProcess compiler)
    {
        ProtoWriter importer = new ProtoWriter().Number(2, 1);
        ProtoWriter input = new ProtoWriter()
            .Text(1, source.Code)
            .Text(2, UrlOf(_path))
            .Number(3, SyntaxOf(extension))
            .Message(4, importer);
        // With a map that has its sources, and every warning, which are thinned out here.
        ProtoWriter request = new ProtoWriter().Message(2, input).Number(5, 1).Message(6, importer).Number(10, 1).Number(12, 1);
        ProtoMessage response = await compiler.CompileAsync(request, Answer, context.Cancellation).ConfigureAwait(false);
        if (response.Message(2) is { } success)
            return new ModuleSource(RebaseUrls(success.Text(1), success.Text(2))) { Map = success.Text(2), Type = ModuleType.Css };
        ProtoMessage failure = response.Message(3)!;
        context.Report(Catalogue.SassError.At(Locate(failure.Message(2)), failure.Text(1).Trim(), null, Callers(failure.Text(3))));
        return null;
    }

    private static string UrlOf(string path) =>
        (path[0] == '/' ? "file://" : "file:///")
        + string.Join('/', Specifiers.WithSlashes(path).Split('/').Select(name => Uri.EscapeDataString(name).Replace("%3A", ":")));

    private static string? PathOf(string url) =>
        Specifiers.IsFileUrl(url) && Specifiers.PathOfFileUrl(url) is { } path ? Path.GetFullPath(path) : null;

    private static int SyntaxOf(string extension) =>
        extension switch
        {
            ".sass" => 1,
            ".css" => 2,
            _ => 0,
        };

    /// <summary>The first line of a trace is the place of the error itself.</summary>
    private static List<DiagnosticNote> Callers(string trace) =>
        [
            .. trace
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => new DiagnosticNote($"from {string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))}")),
        ];

    private ProtoWriter? Answer(ProtoMessage message)
    {
        if (message.Message(1) is { } fault)
            throw new IOException($"The Sass compiler did not understand Weft: {fault.Text(3)}");
        if (message.Message(3) is { } logged)
            Log(logged);
        if (message.Message(4) is { } canonicalize)
            return Reply(3, canonicalize, reply => Canonicalize(canonicalize, reply));
        return message.Message(5) is { } import ? Reply(4, import, reply => reply.Message(2, Read(PathOf(import.Text(4))!))) : null;
    }

    private static ProtoWriter Reply(int field, ProtoMessage request, Action<ProtoWriter> fill)
    {
        ProtoWriter reply = new ProtoWriter().Number(1, request.Number(1));
        try
        {
            fill(reply);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            reply.Text(3, error.Message);
        }
        return new ProtoWriter().Message(field, reply);
    }

    private void Canonicalize(ProtoMessage request, ProtoWriter reply)
    {
        if (_imports.Find(request.Text(4), PathOf(request.Text(6)) ?? _path, isImport: request.Number(5) != 0) is { } path)
            reply.Text(2, UrlOf(path));
    }

    private ProtoWriter Read(string path)
    {
        _folders.Add(Path.GetDirectoryName(path)!);
        string text = context.ReadFile(path) ?? throw new FileNotFoundException($"{path} is no longer there");
        return new ProtoWriter().Text(1, text).Number(2, SyntaxOf(Path.GetExtension(path))).Text(3, UrlOf(path));
    }

    /// <summary>Nobody can act on what is deprecated in somebody else's package.</summary>
    private void Log(ProtoMessage logged)
    {
        SourceLocation? place = Locate(logged.Message(4));
        if (logged.Number(2) == 1)
        {
            if (place?.File.Split(Path.DirectorySeparatorChar).Contains("node_modules") == true)
                return;
            if ((_deprecations[logged.Text(7)] = _deprecations.GetValueOrDefault(logged.Text(7)) + 1) > MostDeprecations)
                return;
        }
        string[] paragraphs = logged.Text(3).Trim().Split("\n\n", 2);
        string where = place is null ? $" ({logged.Text(5).Split("  ")[0].Trim()})" : "";
        context.Report(
            Catalogue.SassWarning.At(
                place,
                paragraphs[0].ReplaceLineEndings(" ") + where,
                paragraphs.ElementAtOrDefault(1)?.Replace("\n\n", ". ").Replace(".. ", ". ").ReplaceLineEndings(" ")
            )
        );
    }

    private SourceLocation? Locate(ProtoMessage? span)
    {
        if (span?.Message(2) is not { } start || PathOf(span.Text(4)) is not { } path)
            return null;
        return context.Locate(new PluginPlace(start.Number(2) + 1, start.Number(3) + 1, path == _path ? null : path), span.Text(1).Length);
    }

    /// <summary>
    /// A URL is from the file in which it is written, if it names something there. One that is put together of variables, or passed to a
    /// mixin, may be meant from the entry or from any other of the files.
    /// </summary>
    private string RebaseUrls(string css, string json)
    {
        string folder = Path.GetDirectoryName(_path)!;
        if (_folders.TrueForAll(other => other == folder))
            return css;
        InputSourceMap? map = null;
        (int line, int counted) = (0, 0);
        return CssUrls.Rebase(css, folder, (url, offset) =>
        {
            map ??= InputSourceMap.Parse(Encoding.UTF8.GetBytes(json), folder, out _);
            (line, counted) = (line + css.AsSpan(counted..offset).Count('\n'), offset);
            int column = offset - css.LastIndexOf('\n', offset) - 1;
            string? written = map?.TryFind(line, column, out OriginalPosition found) == true ? map.Sources[found.Source].Path : null;
            IEnumerable<string?> candidates = [Path.GetDirectoryName(written), folder, .. _folders];
            return candidates
                .OfType<string>()
                .Distinct()
                .FirstOrDefault(from => context.Driver.Files.KindOf(Path.GetFullPath(Path.Join(from, url))) is not null);
        });
    }
}
