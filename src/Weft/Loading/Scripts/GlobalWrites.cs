using Weft.Binding;
using Weft.Syntax;

namespace Weft.Scripts;

/// <summary>Finds the globals that a script sets without declaring them, or asks for by a string.</summary>
internal sealed class GlobalWrites(BoundFile file) : Rewriter
{
    /// <summary>Functions that are called at once, or handed to one that is. Their parameters are how a script names <c>window</c>.</summary>
    private readonly HashSet<FunctionExpr> _headers = [];
    private readonly HashSet<Symbol> _roots = [];
    private bool _isInHeader = true;

    /// <summary>Those that it seems to set, and where: <c>a = 1</c>, <c>window.a = 1</c>, or <c>root.a = 1</c> in a UMD header.</summary>
    public Dictionary<Name, int> Likely { get; } = [];

    /// <summary>Every name that it could be setting in any way: each key that it writes, and each string.</summary>
    public HashSet<Name> Possible { get; } = [];

    /// <summary>The names that it may ask an object whether it has: <c>"a" in window</c>, <c>window.hasOwnProperty("a")</c>.</summary>
    public HashSet<Name> Asked { get; } = [];

    public static GlobalWrites Of(BoundFile file)
    {
        var writes = new GlobalWrites(file);
        writes.VisitBody(file.Tree.Body);
        return writes;
    }

    public static bool IsGlobalObject(Expr node) =>
        node is Identifier { Symbol.Kind: SymbolKind.Global } id && id.Name.ToString() is "window" or "self" or "globalThis";

    public override Expr Visit(Expr node)
    {
        switch (node)
        {
            case StringLiteral { Value.Length: > 0 and < 64 } text:
                Possible.Add(file.Names.Intern(text.Value));
                break;
            case BinaryExpr { Operator: Operator.In, Left: StringLiteral key }:
                Asked.Add(file.Names.Intern(key.Value));
                break;
            case CallExpr { Arguments: [.., StringLiteral key], Callee: MemberExpr method } when AsksForKey(method):
                Asked.Add(file.Names.Intern(key.Value));
                break;
            case ObjectExpr literal:
                foreach (Expr? key in literal.Properties.Select(property => property.Key))
                {
                    if (key is PropertyName name)
                        Possible.Add(name.Name);
                    else if (key is StringLiteral)
                        Visit(key);
                }
                break;
            case CallExpr call
                when _isInHeader && (call.Callee as FunctionExpr ?? (call.Callee as MemberExpr)?.Target as FunctionExpr) is { } called:
                _headers.UnionWith(call.Arguments.ToArray().OfType<FunctionExpr>().Append(called));
                break;
        }
        VisitChildren(node);
        return node;
    }

    protected override Expr VisitTarget(Expr target)
    {
        if (target is Identifier { Symbol.Kind: SymbolKind.Global } id)
            Add(id.Name, id.Position, isLikely: true);
        else if (target is MemberExpr member)
            Add(member.Name, member.Position, IsRoot(member.Target));
        else if (target is IndexExpr { Index: StringLiteral key } index)
            Add(file.Names.Intern(key.Value), key.Position, IsRoot(index.Target));
        VisitChildren(target);
        return target;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        bool outer = _isInHeader;
        _isInHeader = _headers.Contains(function);
        if (_isInHeader && function.Parameters is [Identifier first, ..])
            _roots.Add(first.Symbol);
        base.VisitFunction(function);
        _isInHeader = outer;
    }

    private static bool AsksForKey(MemberExpr method) =>
        method.Name == Names.Call || method.Name.Bytes.StartsWith("has"u8) || method.Name.Bytes.StartsWith("getOwnProperty"u8);

    private bool IsRoot(Expr owner) =>
        owner switch
        {
            Identifier id => IsGlobalObject(id) || _roots.Contains(id.Symbol) || id.Name.ToString() == "window",
            // (root = root || self).a = factory()
            AssignExpr assign => IsRoot(assign.Target),
            _ => owner.Kind == NodeKind.This && _isInHeader,
        };

    private void Add(Name name, int position, bool isLikely)
    {
        Possible.Add(name);
        if (isLikely)
            Likely.TryAdd(name, position);
    }
}
