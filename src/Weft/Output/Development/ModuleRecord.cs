using System.Text;
using Weft.Binding;
using Weft.Content;
using Weft.Graph;
using Weft.Printing;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Development;

/// <summary>What a record needs to know of the rest of the program.</summary>
internal interface IRecordLinks
{
    string IdOf(Module module);

    string IdOfHelpers(string file);

    /// <summary>The URL of a file that a request names. Null if it cannot be had.</summary>
    string? UrlOf(Module importer, ModuleRequest request, string path);

    /// <summary>A stylesheet's finished text, or the URL of that.</summary>
    string ValueOf(Module sheet, bool wantsText);

    /// <summary>The id of what a specifier would lead to, were it imported.</summary>
    string? IdOfAccepted(Module importer, string specifier);
}

/// <summary>One version of one module as a page gets it: its code, and where its requests lead. Client/records.js has its shape.</summary>
internal sealed record ModuleRecord(string Id, string Fields, ModuleCode? Code)
{
    private static readonly PrintedPiece End = Piece("},\n");

    /// <summary>The update that brought it.</summary>
    public int Version { get; init; }

    /// <summary>The modules that must be there before it runs.</summary>
    public List<string> Needs { get; init; } = [];

    public List<string> Exports { get; init; } = [];

    /// <summary>The modules of its <c>export *</c>.</summary>
    public List<string> Stars { get; init; } = [];

    public string? Css { get; init; }

    /// <summary>For an external, what follows <c>from</c> in the declaration that imports it.</summary>
    public string? External { get; init; }

    public static string Quote(string text)
    {
        var json = new ByteBuffer(text.Length + 32);
        json.AppendJson(text);
        // They end a line for a source map, even in a string.
        return json.ToString().Replace("\u2028", "\\u2028").Replace("\u2029", "\\u2029");
    }

    public static string Quote(IEnumerable<string> texts) => $"[{string.Join(", ", texts.Select(Quote))}]";

    public static PrintedPiece Piece(string text) => PrintedPiece.Of(Minification.None, null, 0, writer =>
        {
            writer.WriteText(Encoding.UTF8.GetBytes(text));
            return null;
        });

    public static ModuleRecord OfExternal(Module module, string id)
    {
        string attributes = string.Join(", ", module.Attributes.Select(attribute => $"{Quote(attribute.Key)}: {Quote(attribute.Value)}"));
        return new ModuleRecord(id, "kind: \"external\", requests: \"\", targets: []", null)
        {
            External = Quote(module.Path) + (attributes.Length == 0 ? "" : $" with {{ {attributes} }}"),
        };
    }

    public static ModuleRecord Of(Module module, ModuleCode code, IRecordLinks links)
    {
        BoundFile file = module.File!;
        (StringBuilder letters, List<string> targets, List<string> needs) = (new(), [], []);
        for (int i = 0; i < ModuleCode.RequestCountOf(module); i++)
        {
            ModuleRequest request = file.Requests[i];
            letters.Append(LetterOf(request));
            targets.Add(TargetOf(module, request, module.Edges[i], links));
            if (request.Kind is RequestKind.Static or RequestKind.Require)
                needs.AddRange(module.TargetsOf(i).Where(target => IsRecorded(request, target)).Select(links.IdOf));
        }
        foreach (string id in code.Helpers.Select(links.IdOfHelpers))
        {
            letters.Append('h');
            targets.Add(Quote(id));
            needs.Add(id);
        }
        List<string> fields = [$"kind: \"{KindOf(module)}\"", $"requests: \"{letters}\"", $"targets: [{string.Join(", ", targets)}]"];
        if (file.Tree.Has(Features.TopLevelAwait))
            fields.Add("awaits: true");
        if (
            file.Tree.IsModule
                ? module.Facts!.IsNodeModule
                : module.Facts is { System: Compiling.ModuleSystem.CommonJs, IsTypeScript: false }
        )
            fields.Add("isNode: true");
        if (code.HasComponents)
            fields.Add("hasComponents: true");
        if (code.Accepted.Count > 0)
            fields.Add($"accepts: {ObjectOf(code.Accepted.Distinct().Select(text => (text, links.IdOfAccepted(module, text) ?? text)))}");
        return new ModuleRecord(links.IdOf(module), string.Join(", ", fields), code)
        {
            Needs = needs,
            Stars =
            [
                .. file
                    .Requests.Index()
                    .Where(each => each.Item.IsExportAll)
                    .SelectMany(each => module.TargetsOf(each.Index))
                    .Select(links.IdOf),
            ],
            Exports = [.. file.Exports.Keys.Select(name => name.ToString())],
        };
    }

    public static string ObjectOf(IEnumerable<(string Key, string Value)> pairs) =>
        $"{{ {string.Join(", ", pairs.Select(pair => $"[{Quote(pair.Key)}]: {Quote(pair.Value)}"))} }}";

    /// <summary>Whether a page that has run one need not run the other. A change to a comment counts, since it moves the source map.</summary>
    public bool HasCodeOf(ModuleRecord other) =>
        Fields == other.Fields
        && (
            Code == other.Code
            || (
                (Code?.Text, other.Code?.Text) is ({ } mine, { } theirs)
                && mine.Text.Span.SequenceEqual(theirs.Text.Span)
                && (mine.Source is null || theirs.Source is null || mine.Source.Text.Span.SequenceEqual(theirs.Source.Text.Span))
            )
        );

    /// <summary><paramref name="more"/> are fields that only hold for one delivery.</summary>
    public PrintedPiece[] ToPieces(string more)
    {
        string start = $"{{ id: {Quote(Id)}, version: {Version}, {Fields}, {more}{(Css is null ? "" : $"css: {Quote(Css)}, ")}";
        return Code is null ? [Piece(start), End] : [Piece(start + "run:\n"), Code.Text, End];
    }

    /// <summary>An external is only loaded ahead for a declaration. A call leaves it to the browser, when it is made.</summary>
    private static bool IsRecorded(ModuleRequest request, Module target) => !target.IsExternal || request.Kind == RequestKind.Static;

    private static string KindOf(Module module) =>
        module.IsCommonJs ? "commonjs"
        : module.Content.Role != ContentRole.Code ? "data"
        : module.File!.Tree.IsModule ? "module"
        : "script";

    private static char LetterOf(ModuleRequest request) =>
        request switch
        {
            { Kind: RequestKind.Static, IsExportAll: true } => 's',
            { Kind: RequestKind.Static } => request.IsDeferred ? 'f' : 'i',
            { Kind: RequestKind.Dynamic } => request.IsDeferred ? 'l' : 'd',
            { Kind: RequestKind.Require } => 'r',
            _ => 'u',
        };

    private static string TargetOf(Module importer, ModuleRequest request, Edge edge, IRecordLinks links)
    {
        if (edge.Target is { } sheet && request.Kind == RequestKind.StyleImport)
            return $"{{ value: {Quote(links.ValueOf(sheet, request.WantsText))} }}";
        if (edge.Target is { } target)
            return IsRecorded(request, target) ? Quote(links.IdOf(target)) : $"{{ external: {Quote(target.Path)} }}";
        if (edge.Matches is { } matches)
        {
            var recorded = matches.Where(match => IsRecorded(request, match.Target));
            return $"{{ matches: {ObjectOf(recorded.Select(match => (match.Specifier, links.IdOf(match.Target))))} }}";
        }
        if (edge.Resources is { } files)
            return $"{{ matches: {ObjectOf(files.Select(file => (file.Specifier, links.UrlOf(importer, request, file.Path) ?? file.Specifier)))} }}";
        string written = request.Specifier.Text;
        return request.Kind < RequestKind.Place && edge.Resource is { } path && links.UrlOf(importer, request, path) is { } url
            ? $"{{ value: {Quote(url + written[Urls.WithoutSuffix(written).Length..])} }}"
            : "null";
    }
}
