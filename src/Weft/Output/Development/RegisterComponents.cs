using Weft.Binding;
using Weft.Syntax;

namespace Weft.Development;

/// <summary>
/// Gives Fast Refresh a lasting name for each top-level value that may be a component, and for what it wraps. The page decides which are:
/// <code>const A = memo(weft.register(() => …, "A$memo")); weft.register(A, "A");</code>
/// </summary>
internal sealed class RegisterComponents(GeneratedNames names)
{
    private readonly List<Stmt> _registrations = [];

    public static bool AppliesTo(BoundFile file) =>
        file.Tree.Has(Features.Jsx)
        || file.Requests.Exists(request => request.Specifier.Text.Split('/') is ["react" or "preact", ..] or ["htm", _]);

    public Stmt[] Run(Stmt[] body)
    {
        foreach (Stmt statement in body)
        {
            switch (statement)
            {
                case FunctionStmt { Function.Id: { } id }:
                    Register(id);
                    break;
                case ClassStmt { Class: { Id: { } id, Heritage: not null } }:
                    Register(id);
                    break;
                case VariablesStmt { Declarators: [{ Target: Identifier id, Value: { } value }] } variables:
                    if (value is CallExpr call && SignHooks.NameOf(call.Callee) == names["createContext"])
                        variables.Declarators[0].Value = names.Call("context", value, Make.String(id.Name));
                    else if (value is FunctionExpr or CallExpr { Kind: NodeKind.Call } or TemplateExpr { Tag: not null } && Register(id))
                        RegisterWrapped(value, id.Name.ToString());
                    break;
                case ExportDefaultStmt export:
                    RegisterWrapped(export.Value, "default");
                    break;
            }
        }
        return [.. body, .. _registrations];
    }

    private bool Register(Identifier id)
    {
        if (id.Name.Bytes is not [>= (byte)'A' and <= (byte)'Z', ..])
            return false;
        _registrations.Add(Make.Statement(names.Call("register", Make.Reference(id.Symbol), Make.String(id.Name))));
        return true;
    }

    private void RegisterWrapped(Expr value, string name)
    {
        if (SignHooks.Unwrap(value, names) is not CallExpr { Kind: NodeKind.Call, Arguments: [FunctionExpr or CallExpr, ..] } wrapper)
            return;
        name = $"{name}${SignHooks.NameOf(wrapper.Callee)}";
        RegisterWrapped(wrapper.Arguments[0], name);
        wrapper.Arguments[0] = names.Call("register", wrapper.Arguments[0], Make.String(name));
    }
}
