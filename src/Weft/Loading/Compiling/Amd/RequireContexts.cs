using System.Text.RegularExpressions;
using Weft.Binding;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

/// <summary>
/// Turns webpack's <c>require.context</c> into the requests that it stands for:
///   require.context("./pages", false, /\.js$/)
///   __requireContext({ "./a.js": () => require("./pages/a.js") }, "./pages")
/// </summary>
internal sealed class RequireContexts(BoundFile file, Resolver resolver) : Rewriter
{
    private const string Usage = "Write its arguments as literals, as in require.context(\"./pages\", true, /\\.js$/).";

    public static void Run(BoundFile file, Resolver? resolver)
    {
        if (resolver is not null && file.Tree.Has(Features.RequireContext))
            new RequireContexts(file, resolver).VisitBody(file.Tree.Body);
    }

    public override Expr Visit(Expr node)
    {
        if (node is CallExpr { Kind: NodeKind.Call, Callee: MemberExpr member } call && IsContext(member))
            return Expand(call);
        VisitChildren(node);
        return node;
    }

    private static bool IsContext(MemberExpr member) => member.Name == Names.Context && RequireHolders.IsOwnRequire(member.Target);

    private CallExpr Expand(CallExpr call)
    {
        Expr? ArgumentAt(int index) =>
            call.Arguments.ToArray().ElementAtOrDefault(index) is not { } given
                ? null
                : SpecifierText.ConstantOf(given, 0) ?? SpecifierText.HeldBy(given) ?? given;
        (Expr? deep, Expr? filter, string mode) = (ArgumentAt(1), ArgumentAt(2), ArgumentAt(3)?.ToString() ?? "sync");
        if (
            ArgumentAt(0) is not StringLiteral written
            || deep is not (null or BooleanLiteral)
            || filter is not (null or { Kind: NodeKind.RegExp })
        )
            return Refuse(call, "Weft cannot tell which files this require.context stands for", Usage);
        if (mode is not ("sync" or "lazy" or "lazy-once" or "eager"))
            return Refuse(
                call,
                "This require.context has a mode that Weft does not know",
                "Use \"sync\", \"lazy\", \"lazy-once\" or \"eager\"."
            );
        file.ListsFolders = true;
        string start = written.ToString().TrimEnd('/');
        if (KeysUnder(start, deep is not BooleanLiteral { Value: false }) is not { } keys)
            return Refuse(
                call,
                $"There is no folder \"{written}\" for this require.context",
                "Correct the path. It starts from this file."
            );
        try
        {
            Regex? test = filter is VerbatimLiteral pattern ? Translate(Wtf8.ToString(pattern.Text)) : null;
            Property[] loaders =
            [
                .. from key in keys
                where test?.IsMatch(key.Key) != false
                select Make.Property(
                    file.Names.Intern(key.Key),
                    Make.Arrow(Load(start + key.File[1..], call.Arguments[0].Start, mode != "sync"))
                ),
            ];
            return Make.Call(
                file.Helper(RuntimeHelper.RequireContext),
                Make.Object(loaders),
                Make.String(start),
                Make.Boolean(mode != "sync")
            );
        }
        catch (Exception error) when (error is ArgumentException or RegexMatchTimeoutException)
        {
            return Refuse(call, "The pattern of this require.context cannot be tested while building", "Write a simpler one.");
        }
    }

    private static Regex Translate(string literal)
    {
        int end = literal.LastIndexOf('/');
        RegexOptions options = RegexOptions.ECMAScript | (literal.AsSpan(end).Contains('i') ? RegexOptions.IgnoreCase : RegexOptions.None);
        return new Regex(literal[1..end], options, TimeSpan.FromSeconds(10));
    }

    /// <summary>As in webpack, a file also has the keys that <c>require</c> would find it by: <c>./a</c> for <c>./a.js</c>.</summary>
    private IEnumerable<(string Key, string File)>? KeysUnder(string start, bool isDeep)
    {
        List<string>? paths;
        if (Specifiers.IsPath(start))
        {
            Files.Folder? folder = resolver.FolderAt(Specifiers.Absolute(start, Path.GetDirectoryName(file.Source.Path)!));
            paths = folder is null ? null : new FileGlob(isDeep ? "**/*" : "*", ignoresCase: false).FindUnder(folder, isExhaustive: false);
        }
        else
        {
            paths = resolver
                .ResolvePattern([start + "/", ""], file.Source.Path, ImportKind.Require, out _)
                ?.Where(match => Path.GetFileName(match.Specifier) == Path.GetFileName(match.Target.Path))
                .Select(match => match.Specifier[(start.Length + 1)..])
                .Where(path => isDeep || !path.Contains('/', StringComparison.Ordinal))
                .ToList();
        }
        return paths
            ?.Order(StringComparer.Ordinal)
            .SelectMany(path => SpellingsOf("./" + path).Select(key => (Key: key, File: "./" + path)))
            .DistinctBy(each => each.Key)
            .OrderBy(each => each.Key, StringComparer.Ordinal);
    }

    private static string[] SpellingsOf(string path) =>
        Path.GetExtension(path) is not (".js" or ".json") ? [path]
        : Path.ChangeExtension(path, null) is var stem && stem.EndsWith("/index", StringComparison.Ordinal)
            ? [path, stem, stem[..^"index".Length], stem[..^"/index".Length]]
        : [path, stem];

    private ModuleCall Load(string specifier, int position, bool isLazy)
    {
        file.Tree.Features |= isLazy ? Features.DynamicImport : Features.None;
        var call = new ModuleCall(position, new StringLiteral(position, specifier))
        {
            Require = isLazy ? null : Make.Reference(file.Global(Names.Require), position),
        };
        var named = new ModuleSpecifier(specifier, position, position + 1, []) { FindOrigin = () => "require.context asks for it" };
        return RequestFinder.Enter(
            file,
            new ModuleRequest(isLazy ? RequestKind.Dynamic : RequestKind.Require, named) { Call = call, IsInFunction = true }
        );
    }

    /// <summary>A package may keep the call for webpack alone, behind a test.</summary>
    private CallExpr Refuse(CallExpr call, string message, string fix)
    {
        bool isTested = file.Source.Span.IndexOf("typeof require.context"u8) >= 0 || resolver.TraitsOf(file.Source.Path).IsInNodeModules;
        file.Report(
            isTested ? Catalogue.InvalidGlob.AsWarning : Catalogue.InvalidGlob,
            call.Start,
            call.Callee.Position + "context".Length,
            message,
            fix
        );
        return call;
    }
}
