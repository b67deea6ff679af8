using System.Text;
using Weft.Binding;
using Weft.Syntax;

namespace Weft.Development;

/// <summary>
/// Tells Fast Refresh which hooks each function calls, so that a component only keeps its state while they stay the same:
/// <code>weft.sign(App, "useState{[n, set](0)}\nuseTheme{}", false, () => [useTheme]);</code>
/// </summary>
internal sealed class SignHooks : Rewriter
{
    /// <summary>The hooks that have no signature of their own to compare.</summary>
    private static readonly HashSet<string> BuiltIn =
    [
        "useActionState",
        "useCallback",
        "useContext",
        "useDebugValue",
        "useDeferredValue",
        "useEffect",
        "useEffectEvent",
        "useFormState",
        "useFormStatus",
        "useId",
        "useImperativeHandle",
        "useInsertionEffect",
        "useLayoutEffect",
        "useMemo",
        "useOptimistic",
        "useReducer",
        "useRef",
        "useState",
        "useSyncExternalStore",
        "useTransition",
    ];

    private readonly BoundFile _file;
    private readonly GeneratedNames _names;
    private readonly bool _alwaysResets;

    /// <summary>The functions that call hooks, and the calls that wrap them, as in <c>memo(() => …)</c>.</summary>
    private readonly Dictionary<Expr, Signature> _signatures = [];
    private readonly Dictionary<Expr, Expr> _targets = [];
    private readonly Dictionary<Expr, Name> _givenNames = [];
    private Signature? _current;

    private SignHooks(BoundFile file, GeneratedNames names) =>
        (_file, _names, _alwaysResets) = (file, names, file.Source.Span.IndexOf("@refresh reset"u8) >= 0);

    public static Stmt[] Run(BoundFile file, GeneratedNames names, Stmt[] body) =>
        file.Source.Span.IndexOf("use"u8) < 0 ? body : new SignHooks(file, names).VisitBody(body);

    /// <summary>The name that is called in <c>f()</c> and <c>a.f()</c>.</summary>
    public static Name? NameOf(Expr callee) =>
        callee switch
        {
            Identifier id => id.Name,
            MemberExpr member => member.Name,
            ImportedMember member => member.Access.Name,
            _ => null,
        };

    /// <summary>The function in a call that this pass has put around it, or else the expression itself.</summary>
    public static Expr Unwrap(Expr value, GeneratedNames names) =>
        value is CallExpr { Callee: MemberExpr { Target: Identifier owner }, Arguments: [var inner, ..] } && owner.Symbol == names.Scope
            ? inner
            : value;

    /// <summary>A declared function exists from the start of its block, so that is where it is signed.</summary>
    public override Stmt[] VisitBody(Stmt[] body)
    {
        body = base.VisitBody(body);
        List<Stmt>? signed = null;
        foreach (Stmt statement in body)
        {
            if (statement is FunctionStmt { Function: var function } && _signatures.TryGetValue(function, out Signature? signature))
                (signed ??= []).Add(Make.Statement(Sign(Make.Reference(function.Id!.Symbol), signature)));
        }
        return signed is null ? body : [.. body.TakeWhile(IsDirective), .. signed, .. body.SkipWhile(IsDirective)];
    }

    public override Stmt Visit(Stmt node)
    {
        foreach ((Expr target, Expr? value) in VariablesStmt.DeclaratorsOf(node))
        {
            if (value is CallExpr)
                _targets[value] = target;
            NoteName(value, (target as Identifier)?.Name);
        }
        NoteName((node as ExportDefaultStmt)?.Value, Names.Default);
        return base.Visit(node);
    }

    public override Expr Visit(Expr node)
    {
        if (node is AssignExpr { Target: Identifier assigned } assignment)
            NoteName(assignment.Value, assigned.Name);
        foreach (Property property in (node as ObjectExpr)?.Properties ?? [])
            NoteName(property.Value, (property.Key as PropertyName)?.Name);
        if (
            node is CallExpr { Kind: NodeKind.Call } hook
            && NameOf(hook.Callee) is { Bytes: [(byte)'u', (byte)'s', (byte)'e', >= (byte)'A' and <= (byte)'Z', ..] } name
        )
            _current?.Add(name.ToString(), hook, this);
        VisitChildren(node);
        // A wrapper may call the function as part of its own rendering, so it gets the same signature.
        if (node is CallExpr { Arguments: [var first, ..] } && _signatures.TryGetValue(Unwrap(first, _names), out Signature? wrapped))
            _signatures[node] = wrapped;
        bool isMethod = node is FunctionExpr function && function.Is(FunctionFlags.Method);
        return !isMethod && _signatures.TryGetValue(node, out Signature? signature) ? Sign(node, signature) : node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        (Signature? outer, _current) = (_current, new Signature(function));
        base.VisitFunction(function);
        if (_current.Key.Length > 0)
            _signatures[function] = _current;
        _current = outer;
    }

    private static bool IsDirective(Stmt statement) => statement is DirectiveStmt;

    private void NoteName(Expr? value, Name? name)
    {
        if (value is FunctionExpr { Id: null } && name is not null)
            _givenNames[value] = name;
    }

    private CallExpr Sign(Expr value, Signature signature) =>
        _names.Call(
            "sign",
            [
                value,
                Make.String(signature.Key.ToString()),
                Make.Boolean(_alwaysResets || signature.HasUnknownHook),
                Make.Arrow(Make.Array([.. signature.CustomHooks.Select(Copy)])),
                .. _givenNames.TryGetValue(value, out Name? name) ? [Make.String(name)] : (Expr[])[],
            ]
        );

    private static Expr Copy(Expr path) =>
        (path is ImportedMember imported ? imported.Access : path) switch
        {
            MemberExpr member => Make.Member(Copy(member.Target), member.Name),
            var id => Make.Reference(((Identifier)id).Symbol),
        };

    private static Symbol? RootOf(Expr path) =>
        (path is ImportedMember imported ? imported.Access : path) switch
        {
            MemberExpr member when !member.Has(NodeFlags.Private) => RootOf(member.Target),
            Identifier id => id.Symbol,
            _ => null,
        };

    private string TextOf(Expr? node) => node is null ? "" : Encoding.UTF8.GetString(ModuleCode.Print(node, _file, null).Text.Span);

    private sealed class Signature(FunctionExpr function)
    {
        public StringBuilder Key { get; } = new();

        public List<Expr> CustomHooks { get; } = [];

        /// <summary>Whether it calls a hook that cannot be named from outside, and so cannot be compared.</summary>
        public bool HasUnknownHook { get; private set; }

        public void Add(string name, CallExpr call, SignHooks pass)
        {
            // A new initial value is meant to be seen, so it starts the component afresh.
            Expr? initial = call
                .Arguments.ToArray()
                .ElementAtOrDefault(
                    name switch
                    {
                        "useState" => 0,
                        "useReducer" => 1,
                        _ => -1,
                    }
                );
            Key.Append(name).Append('{').Append(pass.TextOf(pass._targets.GetValueOrDefault(call)));
            Key.Append('(').Append(pass.TextOf(initial)).Append(")}");
            if (BuiltIn.Contains(name))
                return;
            if (RootOf(call.Callee) is { } root && root.Kind != SymbolKind.OwnName && root.Scope?.Function != function.Scope)
                CustomHooks.Add(Copy(call.Callee));
            else
                HasUnknownHook = true;
        }
    }
}
