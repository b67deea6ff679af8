using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Reads what a file asks for at run time, from its code as it was written, so that no later pass can change the answer. The minifier
/// would make a request that must resolve of <c>var name = "driver"; require(name)</c>.
/// </summary>
internal sealed partial class FindRequests : Rewriter
{
    private readonly BoundFile _file;
    private readonly CompileSettings _settings;
    private readonly FileFacts _facts;
    private readonly RequestFinder _requests;
    private readonly CalleeNames _callees;
    private readonly OwnPlaces _places;
    private readonly RequireHolders _holders;
    private readonly UrlRequests _urls;

    /// <summary>Whether a function that names no <c>require</c> can still matter, through a variable that holds one or a path.</summary>
    private bool _seesAll;
    private RequestSite _site;

    private FindRequests(BoundFile file, CompileSettings settings, FileFacts facts)
    {
        (_file, _settings, _facts) = (file, settings, facts);
        _requests = new RequestFinder(file, settings, facts);
        _callees = new CalleeNames(file);
        _places = new OwnPlaces(_callees);
        _holders = new RequireHolders(file, _callees, _places, followsAliases: settings.Platform != Platform.Browser);
        _urls = new UrlRequests(file, _callees);
    }

    private bool IsForNode => _settings.Platform == Platform.Node;

    public static void Run(BoundFile file, CompileSettings settings, FileFacts facts)
    {
        if (!settings.Bundles)
            return;
        bool isForNode = settings.Platform == Platform.Node;
        bool usesPlace =
            file.UsesImportMeta
            || (
                isForNode
                && file.Globals.Exists(static global => global.Name == Names.DirnameVariable || global.Name == Names.FilenameVariable)
            )
            || (isForNode && MentionsPlace(file));
        if (!usesPlace && file.RequestSites == 0)
            return;
        var finder = new FindRequests(file, settings, facts) { _usesPlace = usesPlace && isForNode };
        finder._holders.Find(usesPlace);
        finder._seesAll = finder._holders.MayBeUsedAnywhere || (usesPlace && MakesRequire(file));
        finder.VisitBody(file.Tree.Body);
    }

    private static bool MakesRequire(BoundFile file)
    {
        static bool IsMaker(Name name) =>
            name.Length is 9 or 13 && (name.Bytes.SequenceEqual("createRequire"u8) || name.Bytes.SequenceEqual("__require"u8));
        return file.Symbols.Exists(static symbol => IsMaker(symbol.Name)) || file.InnerNames.Exists(IsMaker);
    }

    private static bool MentionsPlace(BoundFile file)
    {
        ReadOnlySpan<byte> text = file.Source.Span;
        bool usesModule =
            file.CommonJs is { Module.Uses: > 0 } && (text.IndexOf("module.filename"u8) >= 0 || text.IndexOf("module.path"u8) >= 0);
        return usesModule || MakesRequire(file);
    }

    public override Expr Visit(Expr node)
    {
        if (node.Kind <= NodeKind.RegExp)
            return node;
        if ((VisitRequest(node) ?? VisitPlace(node, PlaceUse.Passed)) is { } request)
            return request;
        switch (node)
        {
            case CallExpr call:
                VisitCall(call);
                break;
            case ObjectExpr literal when IsForNode:
                VisitChildren(literal);
                foreach (Property property in literal.Properties)
                {
                    if (property.Value is { } value && HandedOn(value) is { } handed)
                        (property.Value, property.Flags) = (handed, property.Flags & ~NodeFlags.Shorthand);
                }
                break;
            case ConditionalExpr choice:
                choice.Test = VisitUnused(choice.Test);
                (choice.Then, choice.Else) = (VisitConditional(choice.Then), VisitConditional(choice.Else));
                break;
            case BinaryExpr { Operator.IsLogical: true } either:
                either.Left = either.Operator == Operator.And ? VisitUnused(either.Left) : Visit(either.Left);
                either.Right = VisitConditional(either.Right);
                break;
            case BinaryExpr { Operator.IsEquality: true } test:
                (test.Left, test.Right) = (VisitCompared(test.Left), VisitCompared(test.Right));
                break;
            case UnaryExpr { Operator: Operator.Typeof or Operator.Not or Operator.Void } unary:
                unary.Operand = VisitUnused(unary.Operand);
                break;
            default:
                if (node is UnaryExpr { Operator: Operator.Delete } deletion)
                    WarnOfCache(deletion.Operand);
                VisitChildren(node);
                break;
        }
        return node;
    }

    public override Stmt Visit(Stmt node)
    {
        RequestSite outer = _site;
        switch (node)
        {
            case ExpressionStmt statement:
                statement.Value = VisitUnused(statement.Value);
                break;
            case IfStmt branch:
                branch.Test = VisitUnused(branch.Test);
                _site = outer with { IsConditional = true };
                branch.Then = Visit(branch.Then);
                branch.Else = branch.Else is null ? null : Visit(branch.Else);
                break;
            case VariablesStmt { Declarators: [{ Target: Identifier id, Value: CallExpr maker }] } variables
                when IsForNode && variables.Has(NodeFlags.Exported) && _holders.IsRequire(id):
                variables.Declarators[0].Value = Lend(Visit(maker), id.Position);
                break;
            case VariablesStmt variables when _usesPlace && !variables.Has(NodeFlags.Exported):
                VisitVariables(variables);
                break;
            default:
                _site = outer with
                {
                    IsInTry = outer.IsInTry || node is TryStmt,
                    IsConditional = outer.IsConditional || node is SwitchStmt,
                };
                VisitChildren(node);
                break;
        }
        _site = outer;
        return node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (!_seesAll && function.Is(FunctionFlags.RequestsNothing))
            return;
        function.Traits &= ~FunctionFlags.RequestsNothing;
        RequestSite outer = _site;
        _site = outer with { IsInFunction = true };
        base.VisitFunction(function);
        _site = outer;
    }

    protected override void VisitInitializer(ClassMember field)
    {
        RequestSite outer = _site;
        _site = outer with { IsInFunction = outer.IsInFunction || !field.Has(NodeFlags.Static) };
        base.VisitInitializer(field);
        _site = outer;
    }

    protected override Expr VisitTarget(Expr target)
    {
        VisitChildren(target);
        return target;
    }

    private Expr VisitConditional(Expr node)
    {
        RequestSite outer = _site;
        _site = outer with { IsConditional = true };
        node = Visit(node);
        _site = outer;
        return node;
    }

    private void VisitCall(CallExpr call)
    {
        // With --standalone, what such a URL names keeps its place among the other files that are carried.
        if (_file.UsesImportMeta && (!_settings.Standalone || call.Position < 0))
        {
            _urls.NoticeUse(call);
            _urls.NoticeConstruction(call);
        }
        if (IsForNode)
            VisitCallForNode(call);
        else
            VisitChildren(call);
    }

    /// <summary>Gives null unless it is <c>import()</c> or a call of <c>require</c> under any name.</summary>
    private Expr? VisitRequest(Expr node)
    {
        ModuleCall? call = node as ModuleCall;
        // require.call(null, "./a")
        if (
            node
                is CallExpr
                {
                    Kind: NodeKind.Call,
                    Callee: MemberExpr method,
                    Arguments: [{ IsConstant: true } or Identifier or { Kind: NodeKind.This }, var given]
                }
            && method.Name.Bytes.SequenceEqual("call"u8)
            && _holders.IsRequire(method.Target)
        )
            node = Make.Call(method.Target, given);
        if (
            node is CallExpr { Kind: NodeKind.Call, Arguments: [not SpreadExpr and var argument], Callee: var callee }
            && _holders.IsRequire(callee)
        )
        {
            // module.require is the file's own require, and naming it would need the whole of module.
            Expr require = callee is MemberExpr ? Make.Reference(_file.Global(Names.Require), callee.Position) : callee;
            call = new ModuleCall(callee.Position, argument) { Require = require };
        }
        if (call is null || call.Written >= 0)
            return call;
        Expr described = _requests.Describe(call, _site, SpelledOut(call));
        if (described != call)
            return Visit(described);
        if (_file.WrittenRequests![call.Written] is { IsOpaque: true } or { Pattern: not null } && !_spelledOut.Contains(call))
            Rewrite(ref call.Specifier);
        return call;
    }
}
