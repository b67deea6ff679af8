using Weft.Binding;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>
/// Turns <c>import.meta.glob</c> into the imports that it stands for:
///   import.meta.glob("./pages/*.js")
///   { "./pages/a.js": () => import("./pages/a.js") }
/// </summary>
internal sealed class ExpandGlobs(BoundFile file, FileContent content, Resolver resolver) : Rewriter
{
    private readonly List<Stmt> _imports = [];

    public static void Run(BoundFile file, FileContent content)
    {
        if (!file.Tree.Has(Features.ImportMeta) || content.Resolver is not { } resolver || file.Source.Span.IndexOf(".glob"u8) < 0)
            return;
        var pass = new ExpandGlobs(file, content, resolver);
        Stmt[] body = pass.VisitBody(file.Tree.Body);
        file.Tree.Body = [.. pass._imports, .. body];
    }

    public override Expr Visit(Expr node)
    {
        if (AsGlob(node) is { } call)
            return Expand(call, wantsValues: true);
        if (node is CallExpr { Arguments: [var only] } outer && AsGlob(only) is { } inner && IsObjectKeys(outer.Callee))
            outer.Arguments[0] = Expand(inner, wantsValues: false);
        else
            VisitChildren(node);
        return node;
    }

    private static CallExpr? AsGlob(Expr node) =>
        node is CallExpr { Kind: NodeKind.Call, Callee: MemberExpr { Target.Kind: NodeKind.ImportMeta } member } call
        && member.Name.Bytes.SequenceEqual("glob"u8)
            ? call
            : null;

    private static bool IsObjectKeys(Expr callee) =>
        callee is MemberExpr { Target: Identifier owner } member
        && owner.Name.Bytes.SequenceEqual("Object"u8)
        && member.Name.Bytes.SequenceEqual("keys"u8);

    private ObjectExpr Expand(CallExpr call, bool wantsValues)
    {
        GlobCall glob = GlobCall.Read(call);
        if (glob.Fault is var (position, message, fix))
        {
            file.Report(Catalogue.InvalidGlob, position, position + 1, message, fix);
            return Make.Object();
        }
        file.ListsFolders = true;
        int start = call.Arguments[0].Start;
        var matches = new GlobMatches(glob, content, resolver);
        List<(string Key, string Specifier)> found = matches.Find();
        if (matches.Unplaced is { } pattern)
        {
            string cause = $"The pattern \"{pattern}\" does not say where it starts";
            file.Report(Catalogue.InvalidGlob, start, start + 1, cause, "Start it with ./, with / or with an alias.");
        }
        Expr ValueOf(string specifier) =>
            !wantsValues ? Make.Number(0)
            : glob.IsEager ? ImportNow(specifier, glob.Import, start)
            : ImportLater(specifier, glob.Import, start);
        return new ObjectExpr(call.Start, [.. found.Select(each => Make.Property(file.Names.Intern(each.Key), ValueOf(each.Specifier)))]);
    }

    private Identifier ImportNow(string specifier, string? export, int position)
    {
        Name local = file.FreshName("glob");
        var item = new ImportItem(export is null ? null : file.Names.Intern(export), position, new Identifier(Node.Nowhere, local));
        _imports.Add(
            new ImportStmt(
                Node.Nowhere,
                new ModuleSpecifier(specifier, position, position + 1, []) { FindOrigin = () => "import.meta.glob imports it" },
                [item]
            )
        );
        return new Identifier(position, local);
    }

    private FunctionExpr ImportLater(string specifier, string? export, int position)
    {
        file.Tree.Features |= Features.DynamicImport;
        Expr load = new ModuleCall(position, new StringLiteral(position, specifier));
        if (export is null)
            return Make.Arrow(load);
        Identifier Loaded() => new(Node.Nowhere, file.Names.Intern("loaded"));
        return Make.Arrow(
            Make.Call(Make.Member(load, Names.Then), Make.Arrow(Make.Member(Loaded(), file.Names.Intern(export), position), Loaded()))
        );
    }
}
