using Weft.Binding;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Follows what is done with the result of each <c>import()</c> and each <c>require()</c> of JSON, so that exports and keys which nobody reads can go.</summary>
internal sealed class ImportUses(BoundFile file)
{
    private sealed class Usage
    {
        public List<MemberUse> Members { get; } = [];

        public bool Escapes { get; set; }
    }

    /// <summary>The use of an import() that is about to be met.</summary>
    private Dictionary<ModuleCall, Usage>? _usages;

    /// <summary>The variables that hold the namespace of an import().</summary>
    private Dictionary<Symbol, Usage>? _holders;

    public bool FollowsVariables => _holders is not null;

    /// <summary><c>import(a ? "./b" : "./c")</c> has become a choice between two calls by now.</summary>
    private static bool IsImport(Expr? node) =>
        node is ModuleCall { Require: null } || (node is ConditionalExpr choice && IsImport(choice.Then) && IsImport(choice.Else));

    private static Expr? Awaited(Expr? node) =>
        node is UnaryExpr { Operator: Operator.Await } wait && IsImport(wait.Operand) ? wait.Operand : null;

    /// <summary>The call in <c>await import(…)</c> or <c>require("./a.json")</c>.</summary>
    private static Expr? Loaded(Expr? node) =>
        node is ModuleCall { Require: not null, Specifier: StringLiteral text } && text.Value.EndsWith(".json"u8) ? node : Awaited(node);

    private Usage Track(Expr import, Usage? usage = null) =>
        import is ConditionalExpr choice
            ? Track(choice.Else, Track(choice.Then, usage))
            : (_usages ??= [])[(ModuleCall)import] = usage ?? new Usage();

    /// <summary><c>await import(…);</c> and <c>const { a } = await import(…)</c>.</summary>
    public void NoticeStatement(Stmt statement)
    {
        if (
            statement is ExpressionStmt { Value: var value }
            && (Awaited(value) ?? value as ModuleCall) is { } unused
            && statement.Position >= 0
        )
        {
            Track(unused);
        }

        if (statement is not VariablesStmt variables)
            return;
        foreach (Declarator declarator in variables.Declarators)
        {
            if (Loaded(declarator.Value) is { } call)
                NoticeTarget(declarator.Target, Track(call));
            // const [{ a }, b] = await Promise.all([import(…), import(…)])
            if (
                declarator
                    is not {
                        Target: ArrayExpr targets,
                        Value: UnaryExpr { Operator: Operator.Await, Operand: CallExpr { Arguments: [ArrayExpr list] } all }
                    }
                || BuiltIns.PathOf(all.Callee) != "Promise.all"
                || Array.Exists([.. targets.Items, .. list.Items], static item => item is SpreadExpr)
            )
            {
                continue;
            }

            foreach ((Expr target, Expr item) in targets.Items.Zip(list.Items))
            {
                if (IsImport(item))
                    NoticeTarget(target, Track(item));
            }
        }
    }

    /// <summary><c>import(…).then(({ a }) => …)</c>.</summary>
    public void NoticeThen(CallExpr call)
    {
        if (
            call is not { Callee: MemberExpr member, Arguments: [FunctionExpr handler, ..] }
            || member.Name != Names.Then
            || !IsImport(member.Target)
        )
        {
            return;
        }

        Usage usage = Track(member.Target);
        usage.Escapes = handler.Is(FunctionFlags.UsesArguments);
        if (handler.Parameters is [var first, ..])
            NoticeTarget(first, usage);
    }

    private void NoticeTarget(Expr target, Usage usage)
    {
        if (
            target is Identifier { Symbol: { IsStable: true } holder }
            && !holder.Has(SymbolFlags.Exported | SymbolFlags.Pinned | SymbolFlags.UsedBeforeDeclaration | SymbolFlags.Redeclared)
        )
        {
            (_holders ??= [])[holder] = usage;
            return;
        }
        usage.Escapes |= target is not ObjectExpr;
        foreach (Property property in (target as ObjectExpr)?.Properties ?? [])
        {
            Name? name =
                property.Has(NodeFlags.Computed) ? null
                : property.Key is StringLiteral text ? file.Names.Intern(text.Value)
                : (property.Key as PropertyName)?.Name;
            if (name is null)
                usage.Escapes = true;
            else
                usage.Members.Add(new MemberUse(name, property.Position, IsCalled: false, HasDefault: property.Value is AssignExpr));
        }
    }

    /// <summary><c>(await import(…)).a</c> and <c>holder.a</c>. Gives the holder, which then needs no other visit.</summary>
    public Identifier? NoticeMember(MemberExpr member, bool isCalled)
    {
        var use = new MemberUse(member.Name, member.Position, isCalled, HasDefault: false);
        if (Loaded(member.Target) is { } call)
            Track(call).Members.Add(use);
        if (_holders is null || member.Target is not Identifier id || !_holders.TryGetValue(id.Symbol, out Usage? usage))
            return null;
        usage.Members.Add(use);
        return id;
    }

    public void NoticeEscape(Symbol symbol)
    {
        if (_holders is not null && _holders.TryGetValue(symbol, out Usage? usage))
            usage.Escapes = true;
    }

    public void Finish()
    {
        if (_usages is null)
            return;
        foreach ((ModuleCall call, Usage usage) in _usages)
        {
            if (call.Request < 0)
                continue;
            ModuleRequest request = file.Requests[call.Request];
            if (call.Require is null)
                (request.Members, request.UsesOnlyMembers) = (usage.Members, !usage.Escapes);
            else if (!usage.Escapes && !usage.Members.Exists(static use => use.IsCalled))
                request.KeysRead = usage.Members.ConvertAll(static use => use.Name);
        }
    }
}
