using Weft.Binding;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

// The requests of code that depends on where its file is: paths from __dirname, require.resolve, and a require that is handed on.
internal sealed partial class FindRequests
{
    /// <summary>The calls whose path has become a relative specifier, and so reaches for no file.</summary>
    private readonly HashSet<ModuleCall> _spelledOut = [];

    private Dictionary<string, bool>? _mentions;
    private bool _usesPlace;

    /// <summary>Such a file has two lives, so its own path is most likely there to start the second.</summary>
    private bool MayBeOwnWorker => Mentions("isMainThread") || Mentions("parentPort") || Mentions("process.send");

    private bool Mentions(string word) =>
        (_mentions ??= []).TryGetValue(word, out bool known)
            ? known
            : _mentions[word] = _file.Source.Span.IndexOf(Wtf8.FromString(word)) >= 0;

    /// <summary>
    /// The specifier that an absolute path only spells out, as in <c>require(join(__dirname, "a"))</c> or
    /// <c>import(import.meta.resolve("./a"))</c>.
    /// </summary>
    private List<string>? SpelledOut(ModuleCall call)
    {
        Expr given = SpecifierText.HeldBy(call.Specifier) ?? call.Specifier;
        given = given is ModuleCall earlier ? earlier.Specifier : given;
        if (
            ResolvedBy(given) is { } resolved
            && SpecifierText.PiecesOf(resolved) is [var name]
            && (call.Require is not null || Specifiers.IsRelative(name))
        )
        {
            call.Specifier = new StringLiteral(call.Specifier.Start, name);
            return [name];
        }
        if (!(_usesPlace || _file.UsesImportMeta) || _places.Of(call.Specifier) is not { IsOwnFile: false } place)
            return null;
        List<string> pieces = OwnPlaces.AsSpecifier(place);
        if (place.IsExact)
        {
            call.Specifier = new StringLiteral(call.Specifier.Start, pieces[0]);
            return pieces;
        }
        // Any file of a package may be meant by join(__dirname, name), its tests too.
        if (!IsForNode || (_facts.IsInNodeModules && pieces[0].Trim('.', '/').Length == 0))
            return null;
        Expr ownUrl = Make.Member(new KeywordExpr(NodeKind.ImportMeta, Node.Nowhere), Names.Url);
        CallExpr relative = Make.Call(_file.Helper(RuntimeHelper.SpecifierOfPlace), call.Specifier, ownUrl);
        relative.Callee.Position = call.Specifier.Start;
        call.Specifier = relative;
        _spelledOut.Add(call);
        return pieces;
    }

    /// <summary>The argument of <c>require.resolve(…)</c> or <c>import.meta.resolve(…)</c>.</summary>
    private Expr? ResolvedBy(Expr node) =>
        node is CallExpr { Kind: NodeKind.Call, Callee: MemberExpr method, Arguments: [not SpreadExpr and var specifier, ..] }
        && method.Name == Names.Resolve
        && (method.Target.Kind == NodeKind.ImportMeta || _holders.IsRequire(method.Target))
            ? specifier
            : null;

    /// <summary>Gives the request that now stands around a path, or null if the node is none.</summary>
    private ModuleCall? VisitPlace(Expr node, PlaceUse use)
    {
        if (!IsForNode)
            return null;
        if (ResolvedBy(node) is { } specifier)
            return VisitResolve((CallExpr)node, specifier, use);
        // createRequire(caller).resolve(name)
        if (
            node is CallExpr { Callee: MemberExpr { Target: CallExpr maker } method }
            && method.Name == Names.Resolve
            && _holders.IsMaker(maker)
        )
            return Reach(node, new OwnPlace([], PlaceForm.Path) { Use = PlaceUse.ResolvesUnknown });
        if (PlaceOf(node) is not { } place)
            return null;
        VisitUnknownPieces(node);
        if (use == PlaceUse.Passed && place.IsOwnFile && MayBeOwnWorker)
            use = PlaceUse.Started;
        return Reach(node, place with { Use = use });
    }

    /// <summary>Null too for what comes from a URL whose file is copied anyway.</summary>
    private OwnPlace? PlaceOf(Expr node) => _usesPlace && _places.Of(node) is { } place && !IsFromCopiedUrl(node, depth: 0) ? place : null;

    private bool IsFromCopiedUrl(Expr? node, int depth)
    {
        if (node is null || depth > 24 || (_settings.Standalone && node.Position >= 0))
            return false;
        Expr? inner = node is CallExpr { Arguments: [.., var from] } call
            ? (call.Kind == NodeKind.New ? from : call.Arguments[0])
            : node.FirstChild;
        return UrlRequests.NamesFiles(node) || IsFromCopiedUrl(node is Identifier id ? id.Symbol.Value : inner, depth + 1);
    }

    private ModuleCall VisitResolve(CallExpr call, Expr specifier, PlaceUse use)
    {
        PlaceForm form = ((MemberExpr)call.Callee).Target.Kind == NodeKind.ImportMeta ? PlaceForm.Url : PlaceForm.Path;
        List<string> pieces = _places.Of(specifier) is { IsExact: true } own
            ? OwnPlaces.AsSpecifier(own)
            : SpecifierText.PiecesOf(specifier);
        if (pieces is not [var name])
        {
            Rewrite(call.Arguments);
            return Reach(call, new OwnPlace([], form) { Use = PlaceUse.ResolvesUnknown }, pieces[0]);
        }
        // A file that reads files and starts nothing wants the text: const script = require.resolve("./inject.js")
        if (use == PlaceUse.Passed && Mentions("readFile") && !Mentions("child_process") && !Mentions("Worker"))
            use = PlaceUse.Read;
        return Reach(call, new OwnPlace([], form) { Use = use, IsResolved = true }, name);
    }

    private ModuleCall Reach(Expr node, OwnPlace place, string specifier = "", Diagnostic? warning = null)
    {
        var written = new ModuleSpecifier(specifier, node.Start, Math.Max(node.Position, node.Start) + 1, []);
        return RequestFinder.Enter(
            _file,
            new ModuleRequest(RequestKind.Place, written)
            {
                Place = place,
                Warning = warning,
                IsOptional = _site.IsInTry,
                Call = new ModuleCall(node.Start, node),
            }
        );
    }

    /// <summary>Visits what a path is made of that is not itself a path: <c>join(__dirname, require("./a").name)</c>.</summary>
    private void VisitUnknownPieces(Expr path)
    {
        Expr Piece(Expr node)
        {
            if (_places.Of(node) is null)
                return Visit(node);
            VisitUnknownPieces(node);
            return node;
        }
        switch (path)
        {
            case CallExpr call:
                call.Arguments = Array.ConvertAll(call.Arguments.ToArray(), Piece);
                if (call.Callee is MemberExpr method)
                    method.Target = Piece(method.Target);
                break;
            case MemberExpr member:
                member.Target = Piece(member.Target);
                break;
            case BinaryExpr sum:
                (sum.Left, sum.Right) = (Piece(sum.Left), Piece(sum.Right));
                break;
            case TemplateExpr template:
                template.Values = Array.ConvertAll(template.Values, Piece);
                break;
        }
    }

    /// <summary>Bundled modules are not in that cache, so they are not loaded again.</summary>
    private void WarnOfCache(Expr deleted)
    {
        if (
            deleted is not IndexExpr { Target: MemberExpr cache }
            || !cache.Name.Bytes.SequenceEqual("cache"u8)
            || !_holders.IsRequire(cache.Target)
        )
            return;
        if (!Suppressions.Covers(_file.Source, cache.Position, Catalogue.RequireCache.Code))
            _file.Report(
                Catalogue.RequireCache,
                cache.Start,
                cache.Position + cache.Name.Length,
                "A bundled module is not in require.cache, so this does not make it run again",
                "Export a function that makes a new instance, or leave the module to run time with --external."
            );
    }

    /// <summary>Visits an expression whose value leads nowhere, so that a path in it reaches for nothing.</summary>
    private Expr VisitUnused(Expr node)
    {
        if (IsForNode && ResolvedBy(node) is { } specifier)
            return VisitResolve((CallExpr)node, specifier, PlaceUse.Probed);
        if (PlaceOf(node) is null)
            return Visit(node);
        VisitUnknownPieces(node);
        return node;
    }

    private Expr VisitCompared(Expr node) =>
        PlaceOf(node) is { IsOwnFile: true } ? VisitPlace(node, PlaceUse.Compared)! : VisitUnused(node);

    /// <summary>A path that a private constant holds is judged where that is used.</summary>
    private void VisitVariables(VariablesStmt variables)
    {
        foreach (ref Declarator declarator in variables.Declarators)
        {
            Expr target = declarator.Target;
            RewritePattern(ref target, declares: true);
            if (declarator.Value is not { } value)
                continue;
            bool isHeld =
                target is Identifier id
                && OwnPlaces.IsPrivateConstant(id.Symbol)
                && ResolvedBy(value) is null
                && PlaceOf(value) is not null;
            declarator.Value = isHeld ? VisitUnused(value) : Visit(value);
        }
    }

    private void VisitCallForNode(CallExpr call)
    {
        // import.meta.url.endsWith(process.argv[1]) asks what a comparison does.
        if (call.Callee is MemberExpr method && method.Name.ToString() is "endsWith" or "startsWith" or "includes")
            method.Target = VisitCompared(method.Target);
        else
            Rewrite(ref call.Callee);
        if (VisitRegistration(call))
            return;
        for (int i = 0; i < call.Arguments.Length; i++)
            call.Arguments[i] = VisitArgument(call, call.Arguments[i], isFirst: i == 0);
    }

    /// <summary>The request around a <c>require</c> or an <c>import.meta</c> that other code gets, or null for any other value.</summary>
    private ModuleCall? HandedOn(Expr value) =>
        value is Identifier && _holders.IsRequire(value) ? Lend(value, value.Position)
        : value.Kind == NodeKind.ImportMeta && value.Position >= 0
            ? Reach(value, new OwnPlace([_facts.IsInNodeModules ? "" : "/.."], PlaceForm.Url) { IsMeta = true })
        : null;

    private ModuleCall Lend(Expr require, int position)
    {
        bool warns = !_facts.IsInNodeModules && !Suppressions.Covers(_file.Source, position, Catalogue.UnknownSpecifier.Code);
        return Reach(
            require,
            new OwnPlace([], PlaceForm.Path) { Use = PlaceUse.LendsRequire },
            warning: !warns
                ? null
                : Catalogue.UnknownSpecifier.At(
                    _file.Source.Locate(position, position + 1),
                    "This require is handed on, so what it loads is left to run time, and is looked for from the output's folder",
                    "Call require(\"…\") in the file that needs the module, or add a // weft-ignore comment."
                )
        );
    }

    /// <summary><c>register("./hooks.mjs", import.meta.url)</c> starts a module in the thread of Node's loader.</summary>
    private bool VisitRegistration(CallExpr call)
    {
        if (
            call.Arguments is not [StringLiteral hooks, var parent, ..]
            || PlaceOf(parent) is not { IsOwnFile: true }
            || _callees.Of(call.Callee) != "register"
        )
            return false;
        call.Arguments[0] = Reach(hooks, new OwnPlace([], PlaceForm.Url) { Use = PlaceUse.Started, IsResolved = true }, hooks.ToString());
        for (int i = 2; i < call.Arguments.Length; i++)
            Rewrite(ref call.Arguments[i]);
        return true;
    }

    private Expr VisitArgument(CallExpr call, Expr argument, bool isFirst)
    {
        // isMain(import.meta) only compares.
        bool staysHere =
            argument.Kind == NodeKind.ImportMeta
                ? _callees.Of(call.Callee).Contains("main", StringComparison.OrdinalIgnoreCase)
                : _holders.IsFollowedInto(call);
        if (argument is Identifier or { Kind: NodeKind.ImportMeta } && !staysHere && HandedOn(argument) is { } handed)
            return handed;
        bool isResolved = ResolvedBy(argument) is not null;
        if (!isResolved && PlaceOf(argument) is null)
            return Visit(argument);
        string callee = _callees.Of(call.Callee);
        if (isResolved && callee is "dirname" or "join" or "resolve")
            return VisitPlace(argument, PlaceUse.LeadsToFolder)!;
        if (_holders.IsMaker(call) || callee is "basename" or "extname" or "relative" or "log" or "debug" or "warn" or "error")
            return VisitUnused(argument);
        if (!isResolved && GoesNoFurther(call, callee, PlaceOf(argument)!))
            return VisitUnused(argument);
        if (callee is "endsWith" or "startsWith" or "includes")
            return VisitCompared(argument);
        return VisitPlace(argument, isFirst ? OwnPlaces.UseBy(callee) : PlaceUse.Passed)!;
    }

    /// <summary>Whether a call can learn nothing from a file's own place that the output's would not tell it.</summary>
    private bool GoesNoFurther(CallExpr call, string callee, OwnPlace place)
    {
        if (callee is "exists" or "existsSync" or "access" or "accessSync")
            return place.Pieces is [""] or ["/.."];
        // A path to itself that stays in a file which never looks for a folder is for messages: trimStack(error, __filename)
        bool staysInFile = call.Callee is Identifier { Symbol.Value: FunctionExpr };
        return place.IsOwnFile && staysInFile && !MayBeOwnWorker && !Mentions("irname") && !Mentions("Directory") && !Mentions("URL(");
    }
}
