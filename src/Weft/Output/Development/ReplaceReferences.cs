using Weft.Binding;
using Weft.Syntax;

namespace Weft.Development;

/// <summary>Replaces what reaches outside a module: its imports, <c>import()</c>, <c>require()</c> and <c>import.meta</c>.</summary>
internal sealed class ReplaceReferences(BoundFile file, GeneratedNames names, int requestCount) : Rewriter
{
    private readonly Dictionary<(int Request, bool IsNamespace), Symbol> _holders = [];

    /// <summary>The constants that imports are read from. They must come before all of the module's code.</summary>
    public List<Stmt> Declarations { get; } = [];

    public List<string> Helpers { get; } = [];

    public List<string> Accepted { get; } = [];

    public override Expr Visit(Expr node)
    {
        switch (node)
        {
            case Identifier { Symbol: ModuleSymbol { Source: { } source } }:
                return Read(source, node.Position);
            // ns.a needs no namespace object, unless that is the this of a call.
            case ImportedMember { Access.Target: Identifier { Symbol: ModuleSymbol { Source: { Name: null } whole } } id } member
                when member.Symbol is ModuleSymbol { Source.IsCalled: false } && !file.Requests[whole.Request].IsDeferred:
                member.Access.Target = Make.Reference(HolderOf(whole.Request, isNamespace: false), id.Position);
                return member.Access;
            case ImportedMember member:
                return Visit(member.Access);
            case ModuleCall { Request: >= 0 } call:
                return Load(call);
            case { Kind: NodeKind.ImportMeta }:
                return names.Member("meta", node.Position);
            case CallExpr { Callee: MemberExpr { Target: MemberExpr or Identifier } method, Arguments: [var first, ..] }
                when method.Name.Bytes.SequenceEqual("accept"u8) && file.MetaUse != MetaUse.None:
                Accepted.AddRange(((first as ArrayExpr)?.Items ?? [first]).Select(TextOf).OfType<string>());
                break;
        }
        return base.Visit(node);
    }

    /// <summary><c>f()</c> has no <c>this</c>, so it becomes <c>(0, a.f)()</c>.</summary>
    protected override Expr VisitCallee(Expr callee) =>
        Visit(callee) is var result && callee is Identifier && result != callee ? Make.Sequence(Make.Number(0), result) : result;

    public Expr Read(ImportSource source, int position)
    {
        (int request, Name? name) = source.Helper is { } helper ? (RequestOf(helper), names[helper.Name]) : (source.Request, source.Name);
        return Make.Member(Make.Reference(HolderOf(request, isNamespace: name is null), position), name ?? Names.Value, position);
    }

    private static string? TextOf(Expr node) =>
        (node is TemplateExpr { Tag: null, Texts: [var only] } ? only.Cooked() : node as StringLiteral)?.ToString();

    private int RequestOf(RuntimeHelper helper)
    {
        if (!Helpers.Contains(helper.File))
            Helpers.Add(helper.File);
        return requestCount + Helpers.IndexOf(helper.File);
    }

    private Symbol HolderOf(int request, bool isNamespace)
    {
        if (_holders.TryGetValue((request, isNamespace), out Symbol? known))
            return known;
        string stem = request < requestCount ? Path.GetFileNameWithoutExtension(file.Requests[request].Specifier.Text) : "helpers";
        Symbol holder = names.Declare("_" + string.Concat(stem.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')));
        Declarations.Add(
            Make.Variable(VariableKind.Const, Make.Declared(holder), names.Call(isNamespace ? "all" : "from", Make.Number(request)))
        );
        return _holders[(request, isNamespace)] = holder;
    }

    private CallExpr Load(ModuleCall call)
    {
        string method = file.Requests[call.Request].Kind switch
        {
            RequestKind.Dynamic => call.IsSource ? "source" : "import",
            RequestKind.Require => "require",
            _ => "file",
        };
        Expr[] options = call.Options is null ? [] : [Visit(call.Options)];
        return Make.Call(names.Member(method, call.Position), [Make.Number(call.Request), Visit(call.Specifier), .. options]);
    }
}
