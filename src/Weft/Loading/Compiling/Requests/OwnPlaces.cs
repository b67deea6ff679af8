using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Works out the paths that a file makes from <c>__dirname</c>, <c>import.meta.url</c> and their kin.</summary>
internal sealed class OwnPlaces(CalleeNames callees)
{
    private const string Up = "/..";
    private const int Deepest = 24;

    private Dictionary<Symbol, Expr>? _takenApart;

    /// <summary>Whether a variable only ever holds the value in its declaration, and no other file sees it.</summary>
    public static bool IsPrivateConstant(Symbol symbol) =>
        symbol is { IsStable: true, Value: not null } && !symbol.Has(SymbolFlags.Exported | SymbolFlags.Redeclared | SymbolFlags.Pinned);

    /// <summary>What a call does with its first argument, by the names of Node's functions and of the usual wrappers.</summary>
    public static PlaceUse UseBy(string callee) =>
        callee switch
        {
            "Worker" or "SharedWorker" or "fork" => PlaceUse.Started,
            "stat" or "statSync" or "lstat" or "lstatSync" or "open" or "openSync" or "access" or "accessSync" => PlaceUse.Read,
            "exists" or "existsSync" or "pathExists" or "pathExistsSync" or "opendir" or "opendirSync" => PlaceUse.Read,
            "createReadStream" or "sendFile" or "static" or "copyFile" or "copyFileSync" or "cp" or "cpSync" => PlaceUse.Read,
            _ => callee.StartsWith("read", StringComparison.Ordinal) ? PlaceUse.Read : PlaceUse.Passed,
        };

    /// <summary>The pieces of the relative specifier that names the same file.</summary>
    public static List<string> AsSpecifier(OwnPlace place)
    {
        // From a file in a folder that is deeper than any path goes up.
        List<string> folders = ["file"];
        int up = 0;
        string[] segments = place.Pieces[0].Replace('\\', '/').Split('/');
        foreach (string segment in place.IsExact ? segments : segments[..^1])
        {
            if (segment == ".." && folders.Count == 0)
                up++;
            else if (segment == "..")
                folders.RemoveAt(folders.Count - 1);
            else if (segment is not ("" or "."))
                folders.Add(segment);
        }
        if (!place.IsExact)
            folders.Add(segments[^1]);
        string start = up == 0 ? "./" : string.Concat(Enumerable.Repeat("../", up));
        return [start + string.Join('/', folders), .. place.Pieces[1..]];
    }

    /// <summary>Gives the variables of <c>const { url, dirname: folder } = import.meta</c> their values.</summary>
    public List<Symbol> TakeApart(ObjectExpr pattern, Expr meta)
    {
        List<Symbol> variables = [];
        foreach (Property property in pattern.Properties)
        {
            if (property is not { Key: PropertyName key, Value: Identifier { Symbol: var variable } })
                continue;
            (_takenApart ??= [])[variable] = Make.Member(meta, key.Name);
            variables.Add(variable);
        }
        return variables;
    }

    public OwnPlace? Of(Expr node, int depth = 0) =>
        depth > Deepest
            ? null
            : node switch
            {
                Identifier { Symbol.Kind: SymbolKind.Global } id => id.Name == Names.DirnameVariable ? new([Up], PlaceForm.Path)
                : id.Name == Names.FilenameVariable ? new([""], PlaceForm.Path)
                : null,
                Identifier id => id.Symbol.IsStable && (id.Symbol.Value ?? _takenApart?.GetValueOrDefault(id.Symbol)) is { } value
                    ? Of(value, depth + 1)
                    : null,
                MemberExpr member => OfMember(member, depth + 1),
                CallExpr { Kind: NodeKind.New } construction => OfUrl(construction, depth + 1),
                CallExpr call => OfCall(call, depth + 1),
                BinaryExpr { Operator: Operator.Add } sum => Append(Of(sum.Left, depth + 1), TextOf(sum.Right)),
                // import.meta.dirname ?? dirname(fileURLToPath(import.meta.url))
                BinaryExpr { Operator: Operator.Coalesce or Operator.Or } either => Of(either.Left, depth + 1),
                // typeof __dirname === "string" ? __dirname : …
                ConditionalExpr { Test: BinaryExpr { Left: UnaryExpr { Operator: Operator.Typeof } } } choice => OfEither(
                    choice,
                    depth + 1
                ),
                TemplateExpr { Tag: null, Texts: [{ Value.IsEmpty: true }, ..], Values: [_, ..] } template => OfTemplate(
                    template,
                    depth + 1
                ),
                _ => null,
            };

    private static OwnPlace? Append(OwnPlace? place, List<string> text)
    {
        if (place is null || text is [""])
            return place;
        // __filename + ".map" names something in the folder, but no segment below what came before.
        bool endsInSegment = place.IsOwnFile || place.Pieces[^1].EndsWith(Up, StringComparison.Ordinal);
        if (endsInSegment && text[0] is not ['/' or '\\', ..])
            return place with { Pieces = [.. place.Pieces[..^1], place.Pieces[^1] + (place.IsOwnFile ? Up + "/" : "/"), ""] };
        List<string> pieces = [.. place.Pieces[..^1], place.Pieces[^1] + text[0], .. text[1..]];
        return new OwnPlace([.. pieces], place.Form == PlaceForm.UrlObject ? PlaceForm.Url : place.Form);
    }

    private static List<string> TextOf(Expr node) =>
        node is MemberExpr separator && separator.Name.Bytes.SequenceEqual("sep"u8) ? ["/"] : SpecifierText.PiecesOf(node);

    private OwnPlace? OfEither(ConditionalExpr choice, int depth)
    {
        static bool IsNoPath(Expr node) => node.IsConstant || node is UnaryExpr || (node is Identifier id && id.Name == Names.Undefined);
        (OwnPlace? first, OwnPlace? second) = (Of(choice.Then, depth), Of(choice.Else, depth));
        return IsNoPath(choice.Else) ? first
            : IsNoPath(choice.Then) ? second
            : first is not null && second is not null && first.Pieces.SequenceEqual(second.Pieces) ? first
            : null;
    }

    private OwnPlace? OfMember(MemberExpr member, int depth)
    {
        if (member.Target is { Kind: NodeKind.ImportMeta } or Identifier { Symbol: { IsStable: true, Value.Kind: NodeKind.ImportMeta } })
        {
            return member.Name == Names.Url ? new([""], PlaceForm.Url)
                : member.Name == Names.Filename ? new([""], PlaceForm.Path)
                : member.Name == Names.Dirname ? new([Up], PlaceForm.Path)
                : null;
        }
        bool isHref = member.Name.Bytes.SequenceEqual("href"u8);
        return (isHref || member.Name.Bytes.SequenceEqual("pathname"u8)) && Of(member.Target, depth) is { Form: PlaceForm.UrlObject } url
            ? url with
            {
                Form = isHref ? PlaceForm.Url : PlaceForm.Path,
            }
            : null;
    }

    private OwnPlace? OfUrl(CallExpr construction, int depth)
    {
        if (construction.Arguments is not ([_] or [_, _]) || Of(construction.Arguments[^1], depth) is not { } start)
            return null;
        if (callees.Of(construction.Callee) != "URL")
            return null;
        if (construction.Arguments is [var relative, _])
        {
            // An imported asset is its URL already: import url from "./a.glb"; new URL(url, import.meta.url)
            if (relative is Identifier { Symbol.Kind: SymbolKind.Import })
                return null;
            List<string> text = TextOf(relative);
            if (text[0] is ['/', ..] || text[0].Contains(':', StringComparison.Ordinal))
                return null;
            text = text.ConvertAll(piece => Uri.UnescapeDataString(Text.Urls.WithoutSuffix(piece)));
            start = Append(Append(start, [start.Pieces[^1].EndsWith('/') ? "" : Up + "/"]), text)!;
        }
        return start with { Form = PlaceForm.UrlObject };
    }

    private OwnPlace? OfCall(CallExpr call, int depth)
    {
        if (call is { Arguments: [], Callee: MemberExpr method })
            return method.Name.Bytes.SequenceEqual("toString"u8) && Of(method.Target, depth) is { } url
                ? Append(url with { Form = url.Form == PlaceForm.Path ? PlaceForm.Path : PlaceForm.Url }, [""])
                : null;
        if (call.Arguments is [] || Of(call.Arguments[0], depth) is not { } place)
            return null;
        switch (callees.Of(call.Callee))
        {
            case "fileURLToPath" or "normalize" or "realpathSync":
                return place with { Form = PlaceForm.Path };
            case "pathToFileURL":
                return place with { Form = PlaceForm.UrlObject };
            case "dirname":
                return place.IsExact ? Append(place, [Up]) : place;
            // Promise.resolve(path) and require.resolve(path) make no other path of it either.
            case "join" or "resolve":
                foreach (Expr segment in call.Arguments[1..])
                    place = Append(Append(place, ["/"]), TextOf(segment))!;
                return place;
            default:
                return null;
        }
    }

    private OwnPlace? OfTemplate(TemplateExpr template, int depth)
    {
        OwnPlace? place = Of(template.Values[0], depth);
        for (int i = 1; i < template.Texts.Length && place is not null; i++)
        {
            place = Append(place, [template.Texts[i].Cooked().ToString()]);
            if (i < template.Values.Length)
                place = Append(place, TextOf(template.Values[i]));
        }
        return place;
    }
}
