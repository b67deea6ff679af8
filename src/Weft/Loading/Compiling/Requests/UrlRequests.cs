using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Makes the path in <c>new URL("./a", import.meta.url)</c> a request, and sees whether a worker is started with it.</summary>
internal sealed class UrlRequests(BoundFile file, CalleeNames callees)
{
    /// <summary>What is done with each construction. A constant may hold one, so the use can come before it or after.</summary>
    private readonly Dictionary<CallExpr, Action<ModuleRequest>> _uses = [];

    /// <summary>The path in a construction of a URL that is relative to the file's own.</summary>
    public static Expr? PathIn(Expr node) =>
        node
            is CallExpr
            {
                Kind: NodeKind.New,
                Callee: Identifier url,
                Arguments: [var path, MemberExpr { Target.Kind: NodeKind.ImportMeta } meta]
            }
        && url.Name == Names.UrlClass
        && meta.Name == Names.Url
        && url.Symbol.Kind is SymbolKind.Global or SymbolKind.Import
            ? path
            : null;

    /// <summary>Whether it names files to copy. A folder does not, and nor does <c>`./${name}`</c>, which would be all of one.</summary>
    public static bool NamesFiles(Expr construction) =>
        PathIn(construction) is { } path
        && (
            path is ModuleCall
            || SpecifierText.PiecesOf(path) switch
            {
                [var whole] => Path.HasExtension(Text.Urls.WithoutSuffix(whole)) && !whole.EndsWith('.'),
                [var start, .., var end] => start is not ("" or ['/', ..]) && (Path.HasExtension(end) || start.Trim('.', '/').Length > 0),
                _ => false,
            }
        );

    public void NoticeConstruction(CallExpr construction)
    {
        if (PathIn(construction) is not { } path || path is ModuleCall)
            return;
        List<string> pieces = SpecifierText.PiecesOf(path);
        if (pieces.Count > 1 && !NamesFiles(construction))
            return;
        string text = string.Join('*', pieces);
        int end = path is StringLiteral literal ? path.Start + literal.Value.Length + 2 : path.Start;
        var request = new ModuleRequest(RequestKind.Asset, new ModuleSpecifier(text, path.Start, end, []))
        {
            Pattern = pieces.Count > 1 ? [.. pieces] : null,
            Call = new ModuleCall(path.Start, path),
        };
        _uses.GetValueOrDefault(construction)?.Invoke(request);
        construction.Arguments[0] = RequestFinder.Enter(file, request);
        // The new path is relative to the output, whatever URL the file keeps for other purposes.
        construction.Arguments[1].Flags |= NodeFlags.Final;
    }

    /// <summary>Notes a call that starts a worker with such a URL, or reads the file.</summary>
    public void NoticeUse(CallExpr call)
    {
        if (call.Arguments is [] || UrlIn(call.Arguments[0], depth: 0) is not { } url)
            return;
        PlaceUse use = OwnPlaces.UseBy(callees.Of(call.Callee));
        if (use == PlaceUse.Passed)
            return;
        RequestKind worker = StartsModule(call) ? RequestKind.ModuleWorker : RequestKind.ClassicWorker;
        _uses[url] = use == PlaceUse.Read ? request => request.IsRead = true : request => request.Kind = worker;
        if (url.Arguments[0] is ModuleCall { Written: >= 0 and var met })
            _uses[url](file.WrittenRequests![met]);
    }

    private static bool StartsModule(CallExpr worker) =>
        worker.Arguments is [_, var given]
        && (SpecifierText.HeldBy(given) ?? given) is ObjectExpr options
        && Array.Exists(options.Properties, static option =>
            option.IsNamed(Names.Type) && option.Value is StringLiteral type && type.Value.SequenceEqual("module"u8)
        );

    /// <summary>The construction in <c>new URL(…)</c>, <c>url.href</c>, <c>url.toString()</c> or <c>fileURLToPath(url)</c>.</summary>
    private CallExpr? UrlIn(Expr node, int depth) =>
        depth > 8
            ? null
            : node switch
            {
                CallExpr { Kind: NodeKind.New } construction => PathIn(construction) is null ? null : construction,
                MemberExpr member when member.Name.ToString() is "href" or "pathname" => UrlIn(member.Target, depth + 1),
                CallExpr { Callee: MemberExpr method, Arguments: [] } when method.Name.Bytes.SequenceEqual("toString"u8) => UrlIn(
                    method.Target,
                    depth + 1
                ),
                CallExpr { Arguments: [var url] } call when callees.Of(call.Callee) == "fileURLToPath" => UrlIn(url, depth + 1),
                _ => SpecifierText.HeldBy(node) is { } value ? UrlIn(value, depth + 1) : null,
            };
}
