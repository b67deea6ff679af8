using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Finds the other names that a file gives to its <c>require</c>, and the ways in which an ES module makes one.</summary>
internal sealed class RequireHolders(BoundFile file, CalleeNames callees, OwnPlaces places, bool followsAliases) : Rewriter
{
    private readonly HashSet<Symbol> _holders = [];

    /// <summary>The function that each parameter of a function which is called at once was given.</summary>
    private readonly Dictionary<Symbol, FunctionExpr> _factories = [];

    private bool _seesAll;
    private bool _usesPlace;
    private bool _sharesPlace;
    private bool _isLookingForOtherValues;

    /// <summary>Whether a function that names neither <c>require</c> nor the file's place can still reach them through a variable.</summary>
    public bool MayBeUsedAnywhere => _holders.Count > 0 || _sharesPlace;

    public static bool IsOwnRequire(Expr node) =>
        node is Identifier { Symbol: { Kind: SymbolKind.Global } symbol }
        && symbol.Name == Names.Require
        && !symbol.Has(SymbolFlags.Reassigned | SymbolFlags.Pinned);

    public void Find(bool usesPlace)
    {
        _usesPlace = usesPlace;
        VisitBody(file.Tree.Body);
        if (usesPlace && MayBeUsedAnywhere)
        {
            _seesAll = true;
            VisitBody(file.Tree.Body);
        }
        if (!_holders.Any(holder => !holder.IsStable))
            return;
        _seesAll = _isLookingForOtherValues = true;
        VisitBody(file.Tree.Body);
    }

    public bool IsMaker(CallExpr call) =>
        call is { Kind: NodeKind.Call, Arguments.Length: 1 } && callees.Of(call.Callee).Contains("createRequire", StringComparison.Ordinal);

    /// <summary>Whether its value is a function that loads modules as this file's <c>require</c> would.</summary>
    public bool IsRequire(Expr node) =>
        node switch
        {
            Identifier id => IsOwnRequire(id) || _holders.Contains(id.Symbol),
            MemberExpr { Target: Identifier owner } member => member.Name == Names.Require && owner.Symbol == file.CommonJs?.Module,
            // require.bind(null), module.require.bind(module)
            CallExpr { Callee: MemberExpr bind, Arguments.Length: <= 1 } when bind.Name.Bytes.SequenceEqual("bind"u8) => IsRequire(
                bind.Target
            ),
            CallExpr call => IsMaker(call) && IsInOwnFolder(places.Of(call.Arguments[0])),
            BinaryExpr { Operator: Operator.Comma, Left.IsConstant: true } indirect => IsRequire(indirect.Right),
            // typeof require === "function" ? require : createRequire(import.meta.url)
            ConditionalExpr choice => IsRequire(choice.Then) || IsRequire(choice.Else),
            BinaryExpr { Operator.IsLogical: true } either => IsRequire(either.Right)
                || (either.Operator != Operator.And && IsRequire(either.Left)),
            _ => false,
        };

    /// <summary>Whether a call hands <c>require</c> to a function of this file, where it is followed.</summary>
    public bool IsFollowedInto(CallExpr call) => FunctionOf(call.Callee) is not null;

    public override Stmt Visit(Stmt node)
    {
        VisitChildren(node);
        foreach (Declarator declarator in VariablesStmt.DeclaratorsOf(node))
            Notice(declarator.Target, declarator.Value);
        // A package that was itself bundled keeps its require in a chunk of helpers: import { __require } from "./chunk.js"
        foreach (ImportItem item in followsAliases && node is ImportStmt { From.Text: ['.', ..] } import ? import.Items : [])
        {
            if (item.Local.Name.Bytes.SequenceEqual("__require"u8))
                _holders.Add(item.Local.Symbol);
        }
        return node;
    }

    public override Expr Visit(Expr node)
    {
        if (
            _usesPlace
            && node is MemberExpr { Target: Identifier { Symbol: { IsStable: true } owner } } member
            && owner == file.CommonJs?.Module
        )
        {
            if (member.Name == Names.Filename || member.Name.Bytes.SequenceEqual("path"u8))
            {
                owner.Uses--;
                return Make.Reference(
                    file.Global(member.Name == Names.Filename ? Names.FilenameVariable : Names.DirnameVariable),
                    node.Start
                );
            }
        }
        if (node is CallExpr { Kind: NodeKind.Call, Arguments.Length: > 0 } call && FunctionOf(call.Callee) is { } function)
            NoticeArguments(call, function);
        VisitChildren(node);
        if (node is AssignExpr assign)
            Notice(assign.Target, assign.Value);
        return node;
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (_seesAll || !function.Is(FunctionFlags.RequestsNothing))
            base.VisitFunction(function);
    }

    private static bool IsInOwnFolder(OwnPlace? place)
    {
        if (place is not { IsExact: true })
            return false;
        string specifier = OwnPlaces.AsSpecifier(place)[0];
        bool namesFolder = place.Pieces[0].EndsWith('/');
        return namesFolder ? specifier == "./" : specifier is ['.', '/', _, ..] && !specifier.AsSpan(2).Contains('/');
    }

    private FunctionExpr? FunctionOf(Expr callee) =>
        callee switch
        {
            FunctionExpr function => function,
            Identifier { Symbol: { IsStable: true } symbol } => symbol.Value as FunctionExpr ?? _factories.GetValueOrDefault(symbol),
            _ => null,
        };

    // The header that tsc writes for UMD hands it on twice:
    //   (function (factory) { factory(require, exports); })(function (require, exports) { require("./a"); });
    private void NoticeArguments(CallExpr call, FunctionExpr function)
    {
        for (int i = 0; i < Math.Min(call.Arguments.Length, function.Parameters.Length); i++)
        {
            if (function.Parameters[i] is not Identifier { Symbol: { IsStable: true } parameter })
                continue;
            if (call.Arguments[i] is FunctionExpr factory && call.Callee == function)
                _factories[parameter] = factory;
            else if (IsOwnRequire(call.Arguments[i]) && parameter.Name == Names.Require)
                _holders.Add(parameter);
            else if (followsAliases && IsRequire(call.Arguments[i]) && call.Callee is not Identifier { Symbol.Uses: > 1 })
                _holders.Add(parameter);
        }
    }

    private void Notice(Expr target, Expr? value)
    {
        if (value?.Kind == NodeKind.ImportMeta)
            _sharesPlace |= target is not ObjectExpr pattern || places.TakeApart(pattern, value).Count > 0;
        if (target is not Identifier { Symbol: { Kind: not (SymbolKind.Global or SymbolKind.Parameter) } variable } || value is null)
            return;
        _sharesPlace |= _usesPlace && variable.Has(SymbolFlags.Captured) && places.Of(value) is not null;
        // For the browser, packages use an alias to keep a module out of bundles: var load = require; load("./locale/" + name)
        bool holdsRequire = IsRequire(value) && (followsAliases || value is CallExpr { Arguments: [not Identifier] });
        if (holdsRequire && !_isLookingForOtherValues)
            _holders.Add(variable);
        else if (!holdsRequire && _isLookingForOtherValues && !value.IsConstant)
            _holders.Remove(variable);
    }
}
