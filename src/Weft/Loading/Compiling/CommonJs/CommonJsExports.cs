using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Finds the names that a CommonJS file exports by the patterns that Node looks for, which decide what <c>export *</c> passes on.
/// </summary>
internal sealed class CommonJsExports(BoundFile file)
{
    private readonly CommonJsShape _shape = file.Shape = new CommonJsShape();
    private readonly HashSet<Name> _names = [];
    private readonly HashSet<int> _reexportedAt = [];

    public bool IsExportsOfModule(MemberExpr member) =>
        member.Name == Names.Exports && member.Target is Identifier id && id.Symbol == file.CommonJs!.Value.Module;

    public void NoticeEscape(Symbol symbol) => _shape.UsesFullModule |= symbol == file.CommonJs!.Value.Module;

    public void Notice(Expr node)
    {
        switch (node)
        {
            case AssignExpr { Operator: Operator.Assign, Target: MemberExpr member } assign:
                if (IsExports(member.Target))
                    Add(member.Name);
                else if (IsExportsOfModule(member))
                    NoticeWhole(assign.Value);
                break;
            case AssignExpr { Operator: Operator.Assign, Target: IndexExpr { Index: StringLiteral key } index }
                when IsExports(index.Target):
                Add(file.Names.Intern(key.Value));
                break;
            case CallExpr { Arguments: [var owner, StringLiteral key, _], Callee: MemberExpr method }
                when method.Name == Names.DefineProperty && IsExports(owner):
                Add(file.Names.Intern(key.Value));
                break;
            // __exportStar(require("x"), exports), as tsc writes it
            case CallExpr { Arguments: [var source, var target] } when IsExports(target):
                NoticeReexport(source);
                break;
            // Object.keys(_x).forEach(…), as Babel writes it
            case CallExpr
            {
                Callee: MemberExpr
                {
                    Target: CallExpr
                    {
                        Callee: MemberExpr { Target: Identifier owner } keys,
                        Arguments: [Identifier { Symbol.Value: { } source }]
                    }
                }
            } when owner.Name == Names.Object && keys.Name.Bytes.AsSpan().SequenceEqual("keys"u8) && _names.Contains(Names.EsModule):
                NoticeReexport(source);
                break;
        }
    }

    public void Finish()
    {
        for (int i = 0; i < file.Requests.Count && _reexportedAt.Count > 0; i++)
        {
            if (file.Requests[i] is { Kind: RequestKind.Require, Pattern: null } request && _reexportedAt.Contains(request.Specifier.Start))
                _shape.Reexports.Add(i);
        }
    }

    private bool IsExports(Expr node) =>
        (node is Identifier id && id.Name == Names.Exports) || (node is MemberExpr member && IsExportsOfModule(member));

    private void NoticeWhole(Expr value)
    {
        NoticeReexport(value);
        foreach (Property property in (value as ObjectExpr)?.Properties ?? [])
        {
            if (property.PropertyKind == PropertyKind.Spread)
                NoticeReexport(property.Value!);
            else if (property.Key is StringLiteral key)
                Add(file.Names.Intern(key.Value));
            else if (property.Key is PropertyName name)
                Add(name.Name);
        }
    }

    private void NoticeReexport(Expr value)
    {
        if (value is ModuleCall known)
            _reexportedAt.Add(known.Specifier.Start);
        else if (value is CallExpr { Callee: Identifier callee, Arguments: [StringLiteral specifier] } && callee.Name == Names.Require)
            _reexportedAt.Add(specifier.Position);
    }

    private void Add(Name name)
    {
        if (_names.Add(name))
            _shape.Names.Add(name);
    }
}
