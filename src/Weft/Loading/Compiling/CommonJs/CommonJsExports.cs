using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Finds the names that a CommonJS file exports, which decide what <c>export *</c> passes on. JavaScript is read as Node reads it. Node
/// never sees TypeScript or JSX, so there the same patterns are looked for in the lowered tree.
/// </summary>
internal sealed class CommonJsExports : Rewriter
{
    private readonly DetectedExports _found = new([], []);

    public static CommonJsShape ShapeOf(BoundFile file, FileFacts facts)
    {
        if (!facts.IsTypeScript && !file.Tree.Has(Features.Jsx))
            return new CommonJsShape(() => new ExportLexer(file.Source).Run());
        var walk = new CommonJsExports();
        walk.VisitBody(file.Tree.Body);
        return new CommonJsShape(() => walk._found);
    }

    /// <summary>The requests whose exports it passes on.</summary>
    public static List<int> ReexportsOf(BoundFile file)
    {
        List<int> Find(List<string> specifiers) =>
            [
                .. specifiers
                    .Select(text =>
                        file.Requests.FindIndex(request => request.Kind == RequestKind.Require && request.Specifier.Text == text)
                    )
                    .Where(index => index >= 0),
            ];
        return file.Shape?.Exports is not { } exports ? []
            : Find(exports.Reexports) is var last && last.Count == exports.Reexports.Count ? last
            : [.. last, .. Find(exports.EarlierReexports)];
    }

    public override Expr Visit(Expr node)
    {
        switch (node)
        {
            case AssignExpr { Operator: Operator.Assign, Target: MemberExpr member } when IsExports(member.Target):
                Add(member.Name.ToString());
                break;
            case AssignExpr { Operator: Operator.Assign, Target: MemberExpr member } assign when IsExports(member):
                NoticeWhole(assign.Value);
                break;
            case AssignExpr { Operator: Operator.Assign, Target: IndexExpr { Index: StringLiteral key } index }
                when IsExports(index.Target):
                Add(key.ToString());
                break;
            case CallExpr { Arguments: [var owner, StringLiteral key, _], Callee: MemberExpr method }
                when method.Name == Names.DefineProperty && IsExports(owner):
                Add(key.ToString());
                break;
            // __exportStar(require("x"), exports)
            case CallExpr { Arguments: [var source, var target] } when IsExports(target):
                NoticeReexport(source);
                break;
        }
        return base.Visit(node);
    }

    private static bool IsExports(Expr node) =>
        node is Identifier id
            ? id.Name == Names.Exports
            : node is MemberExpr { Target: Identifier owner } member && member.Name == Names.Exports && owner.Name == Names.Module;

    private void NoticeWhole(Expr value)
    {
        NoticeReexport(value);
        // What { a, ...require("b") } is lowered to.
        if (RuntimeHelper.CalledBy(value) is { } helper && (helper == RuntimeHelper.Spread || helper == RuntimeHelper.Extend))
            Array.ForEach([.. ((CallExpr)value).Arguments], NoticeWhole);
        foreach (Property property in (value as ObjectExpr)?.Properties ?? [])
        {
            if (property.PropertyKind == PropertyKind.Spread)
                NoticeReexport(property.Value!);
            else if (property.Key is StringLiteral key)
                Add(key.ToString());
            else if (property.Key is PropertyName name)
                Add(name.Name.ToString());
        }
    }

    private void NoticeReexport(Expr value)
    {
        Expr? specifier = value switch
        {
            ModuleCall { Require: not null } known => known.Specifier,
            CallExpr { Callee: Identifier callee, Arguments: [var only] } when callee.Name == Names.Require => only,
            _ => null,
        };
        if (specifier is StringLiteral text)
            _found.Reexports.Add(text.ToString());
    }

    private void Add(string name) => _found.Names.Add(name);
}
