using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Tells which function of Node's a call means, whatever a compiler or a minifier has made of its name.</summary>
internal sealed class CalleeNames
{
    private readonly Dictionary<Symbol, Name> _originals = [];

    public CalleeNames(BoundFile file)
    {
        foreach (Stmt statement in file.Tree.Body)
        {
            foreach (ImportItem item in (statement as ImportStmt)?.Items ?? [])
            {
                if (item.Imported is not null && item.Imported != Names.Default)
                    _originals[item.Local.Symbol] = item.Imported;
            }
            foreach (Declarator declarator in VariablesStmt.DeclaratorsOf(statement))
            {
                foreach (Property property in (declarator.Target as ObjectExpr)?.Properties ?? [])
                {
                    if (property is { Key: PropertyName key, Value: Identifier local })
                        _originals[local.Symbol] = key.Name;
                }
            }
        }
    }

    /// <summary>"join" for <c>path.join</c>, <c>(0, path_1.join)</c>, and <c>j</c> after <c>import { join as j }</c>.</summary>
    public string Of(Expr callee) =>
        callee switch
        {
            Identifier id => _originals.GetValueOrDefault(id.Symbol, id.Name).ToString(),
            MemberExpr member => member.Name.ToString(),
            BinaryExpr { Operator: Operator.Comma } both => Of(both.Right),
            _ => "",
        };
}
