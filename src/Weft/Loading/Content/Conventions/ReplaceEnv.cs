using Weft.Binding;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>Puts values in place of <c>import.meta.env</c> in code for browsers. What <c>--define</c> names is left for that.</summary>
internal sealed class ReplaceEnv(FileContent content) : Rewriter
{
    public const string Whole = "import.meta.env";

    private readonly Name _env = content.Settings.Names.Intern("env");

    private SortedDictionary<string, object> Variables => field ??= PublicVariables.Read(content);

    private IReadOnlyDictionary<string, string> Defined => content.Settings.Options.Define;

    public static void Run(BoundFile file, FileContent content)
    {
        if (!file.Tree.Has(Features.ImportMeta) || content.Settings is not { Platform: Platform.Browser, Bundles: true })
            return;
        if (file.Source.Span.IndexOf("env"u8) < 0 || content.Settings.Options.Define.ContainsKey(Whole))
            return;
        file.Tree.Body = new ReplaceEnv(content).VisitBody(file.Tree.Body);
        file.Tree.Features |= Features.ConstantConditions;
    }

    public override Expr Visit(Expr node)
    {
        if (IsEnv(node))
            return AsObject(node.Start);
        if (KeyRead(node) is { } key)
            return Defined.ContainsKey($"{Whole}.{key}") ? node : Literal(Variables.GetValueOrDefault(key), node.Start);
        VisitChildren(node);
        return node;
    }

    /// <summary><c>const { env } = import.meta</c></summary>
    public override Stmt Visit(Stmt node)
    {
        VisitChildren(node);
        foreach (ref Declarator declarator in VariablesStmt.DeclaratorsOf(node))
        {
            if (
                declarator is { Value: { Kind: NodeKind.ImportMeta } meta, Target: ObjectExpr wanted }
                && Array.Exists(wanted.Properties, each => each.IsNamed(_env))
            )
                declarator.Value = Make.Object(Make.Spread(meta), Make.Property(_env, AsObject(meta.Position)));
        }
        return node;
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    /// <summary>In <c>import.meta.env.hasOwnProperty("A")</c> the name is no variable's.</summary>
    protected override Expr VisitCallee(Expr callee) => KeyRead(callee) is null ? Visit(callee) : VisitTarget(callee);

    private static Expr Literal(object? value, int position) =>
        value switch
        {
            string text => new StringLiteral(position, text),
            bool truth => new BooleanLiteral(position, truth),
            _ => Make.Undefined(position),
        };

    private bool IsEnv(Expr node) => node is MemberExpr { Target.Kind: NodeKind.ImportMeta } member && member.Name == _env;

    private string? KeyRead(Expr node) =>
        node switch
        {
            MemberExpr member when IsEnv(member.Target) => member.Name.ToString(),
            IndexExpr { Index: StringLiteral key } index when IsEnv(index.Target) => key.ToString(),
            _ => null,
        };

    private ObjectExpr AsObject(int position)
    {
        Property PropertyOf(string key)
        {
            Name name = content.Settings.Names.Intern(key);
            Expr forDefine = Make.Member(Make.Member(new KeywordExpr(NodeKind.ImportMeta, position), _env), name);
            return Make.Property(name, Defined.ContainsKey($"{Whole}.{key}") ? forDefine : Literal(Variables[key], Node.Nowhere));
        }
        IEnumerable<string> defined = Defined
            .Keys.Select(key => key.Split('.'))
            .Where(names => names is ["import", "meta", "env", _])
            .Select(names => names[^1]);
        return new ObjectExpr(position, [.. Variables.Keys.Union(defined).Select(PropertyOf)]);
    }
}
