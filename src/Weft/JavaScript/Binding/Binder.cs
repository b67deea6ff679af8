using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Binding;

internal readonly record struct BindOptions(Defines Defines)
{
    /// <summary>Whether the top level is a scope that other modules will share, and not CommonJS's function.</summary>
    public bool SharesTopLevel { get; init; }

    public bool IsTypeScript { get; init; }

    /// <summary>Whether it is part of a program, all of whose files must see the same object for a <c>--define</c>.</summary>
    public bool SharesDefinedObjects { get; init; }

    /// <summary>Imports whose values an earlier link found to be constant, by their local names.</summary>
    public IReadOnlyDictionary<Name, Expr>? ConstantImports { get; init; }

    /// <summary>Free names that become imports, and the files that export them.</summary>
    public IReadOnlyDictionary<Name, string>? Injected { get; init; }

    /// <summary>The names that JSX which stays in the output will use: the factory, and then the fragment.</summary>
    public Name[]? JsxFactories { get; init; }
}

/// <summary>Gives every identifier its symbol, reports the early errors that need scopes, and applies <c>--define</c>.</summary>
internal sealed partial class Binder : Rewriter
{
    /// <summary>Stands for the function that a field's value runs in. What is noted on it is never read.</summary>
    private static readonly FunctionExpr Initializer = Make.Function(FunctionFlags.Method, []);

    private readonly BoundFile _file;
    private readonly BindOptions _options;
    private readonly VisibleNames _visible;
    private Func<Name, bool>? _isGlobal;
    private List<ImportStmt>? _injections;
    private Dictionary<Symbol, Symbol>? _memberOwners;
    private Scope _scope;
    private FunctionExpr? _function;
    private FunctionExpr? _thisOwner;
    private bool _isStrict;
    private bool _appliesDefines;
    private bool _sawFunctionUsingThis;
    private int _withDepth;
    private int _constantConditions;
    private bool _callsEval;

    private Binder(BoundFile file, BindOptions options)
    {
        (_file, _options, _scope, _isStrict, _appliesDefines) = (file, options, file.Scope, file.Tree.IsStrict, !options.Defines.IsEmpty);
        _visible = VisibleNames.Rent(file.Names);
        (_declared, _opened) = (_visible.Pending, _visible.Opened);
    }

    private Func<Name, bool> IsGlobal => _isGlobal ??= name => Find(name) is null or { Kind: SymbolKind.Global };

    public static void Bind(BoundFile file, BindOptions options) => new Binder(file, options).BindFile();

    private void BindFile()
    {
        Outer outer = Open(_scope);
        if (!_options.SharesTopLevel)
        {
            _file.CommonJs = (
                Create(Names.Exports, SymbolKind.Parameter, Node.Nowhere),
                Create(Names.Module, SymbolKind.Parameter, Node.Nowhere)
            );
        }

        DeclareBody(_file.Tree.Body, mayHoist: true);
        // const exports = module.exports must not meet a parameter of its name.
        foreach (Symbol parameter in _file.CommonJs is var (exports, module) ? [exports, module] : Array.Empty<Symbol>())
        {
            if (_visible[parameter.Name] != parameter)
                _file.Rename(parameter);
        }
        VisitBody(_file.Tree.Body);
        Close(outer);
        _file.Tree.Features |=
            (_constantConditions > 0 ? Features.BoundConstantConditions : Features.None)
            | (_callsEval ? Features.DirectEval : Features.None);
        _visible.Inner.AddTo(_file.InnerNames, _file.Names);
        _visible.Return(
            _injections is null ? _file.Globals : [.. _file.Globals, .. _injections.Select(import => import.Items[0].Local.Symbol)]
        );
        if (_injections is not null)
            _file.Tree.Body = [.. _injections, .. _file.Tree.Body];
    }

    public override Expr Visit(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                return Resolve((Identifier)node);
            case <= NodeKind.RegExp:
                return node;
            case NodeKind.Member when _appliesDefines && Define(node, ((MemberExpr)node).Name) is { } value:
                return value;
            case NodeKind.Member:
                Rewrite(ref ((MemberExpr)node).Target);
                return node;
            case NodeKind.Index
                when _appliesDefines
                    && ((IndexExpr)node).Index is StringLiteral key
                    && Define(node, _file.Names.Intern(key.Value)) is { } value:
                return value;
            case NodeKind.This or NodeKind.Super or NodeKind.NewTarget:
                if (_thisOwner is not null)
                    _thisOwner.Traits |= FunctionFlags.UsesThis;
                else if (_file.Tree.IsModule)
                    return Make.Undefined(node.Position);
                else
                    _file.UsesWrapperThis = true;
                return node;
            case NodeKind.ModuleCall or NodeKind.ImportMeta:
                _file.RequestSites++;
                _file.UsesImportMeta |= node.Kind == NodeKind.ImportMeta;
                break;
            case NodeKind.Jsx:
                NoteJsx((JsxElement)node);
                return node;
        }
        VisitChildren(node);
        switch (node.Kind)
        {
            case NodeKind.Call:
                NoteEval((CallExpr)node);
                break;
            case NodeKind.Conditional:
                NoteTest(((ConditionalExpr)node).Test);
                break;
            case NodeKind.Binary when ((BinaryExpr)node).Operator.IsLogical:
                NoteTest(((BinaryExpr)node).Left);
                break;
            case NodeKind.Assign:
                NoteNaming(((AssignExpr)node).Target, ((AssignExpr)node).Value);
                break;
        }
        return node;
    }

    public override Stmt Visit(Stmt node)
    {
        switch (node.Kind)
        {
            case NodeKind.Block:
                VisitBlock((BlockStmt)node);
                break;
            case NodeKind.Variables:
                VisitVariables((VariablesStmt)node);
                break;
            case NodeKind.For:
                VisitLoop(node, ((ForStmt)node).Start, ref ((ForStmt)node).Scope);
                break;
            case NodeKind.ForEach:
                VisitLoop(node, ((ForEachStmt)node).Head, ref ((ForEachStmt)node).Scope);
                break;
            case NodeKind.Switch:
                VisitSwitch((SwitchStmt)node);
                break;
            case NodeKind.ExportNames:
                VisitExports((ExportNamesStmt)node);
                break;
            case NodeKind.ExportDefault:
                VisitDefaultExport((ExportDefaultStmt)node);
                break;
            case NodeKind.FunctionDeclaration:
                VisitFunctionDeclaration(((FunctionStmt)node).Function);
                break;
            case NodeKind.ClassDeclaration when ((ClassStmt)node).Class is { Id: null } value:
                VisitClass(value);
                value.Id = new Identifier(Node.Nowhere, DeclareDefault(SymbolKind.Class, value));
                break;
            case NodeKind.With:
                _withDepth++;
                VisitChildren(node);
                _withDepth--;
                break;
            default:
                VisitChildren(node);
                if (node is IfStmt branch)
                    NoteTest(branch.Test);
                break;
        }
        return node;
    }

    private Expr Resolve(Identifier id)
    {
        if (id.IsBound)
            return id;
        Name name = id.Name;
        Symbol symbol = Find(name) ?? AddGlobal(id);
        bool isWritten = id.Has(NodeFlags.Written);
        bool mayBeReplaced =
            symbol.Kind is SymbolKind.Global or SymbolKind.OwnName or SymbolKind.Import || _options.ConstantImports is not null;
        if (mayBeReplaced && Substitute(id, symbol) is { } replacement)
            return replacement;
        id.Symbol = symbol is Tally tally ? tally.Symbol : symbol;
        symbol.Uses++;
        symbol.Flags |=
            (isWritten ? SymbolFlags.Reassigned : SymbolFlags.None)
            | (IsPassed(symbol, id) ? SymbolFlags.None : SymbolFlags.UsedBeforeDeclaration)
            | (symbol.Scope?.Function != _scope.Function || _function == Initializer ? SymbolFlags.Captured : SymbolFlags.None);
        if (_withDepth > 0)
            Pin(symbol);
        if (name == Names.Arguments)
            NoteArguments();
        else if (Names.IsLoaderVariable(name) && name != Names.Exports)
            _file.RequestSites++;
        if (isWritten && symbol.Kind is SymbolKind.Const or SymbolKind.Import)
        {
            _file.Report(
                Catalogue.AssignmentToConstant,
                id.Position,
                id.Position + name.Length,
                $"\"{name}\" is {(symbol.Kind == SymbolKind.Const ? "a constant" : "an import")}, so assigning to it throws a TypeError"
            );
        }
        return id;
    }

    /// <summary>
    /// What stands in place of a defined global, a member of an enum or namespace, or a top-level name known to be constant.
    /// </summary>
    private Expr? Substitute(Identifier id, Symbol symbol)
    {
        if (_memberOwners is not null && _memberOwners.TryGetValue(symbol, out Symbol? owner))
        {
            owner.Flags |= SymbolFlags.Captured;
            return Make.Member(Make.Reference(owner, id.Position), id.Name, id.Position);
        }
        if (id.Has(NodeFlags.Written))
            return null;
        if (symbol.Kind == SymbolKind.Global && _withDepth > 0)
            return null;
        if (symbol.Kind == SymbolKind.Global)
            return (_appliesDefines ? Define(id, id.Name) : null) ?? RequireInjected(id);
        if (symbol is not ModuleSymbol || _options.ConstantImports?.GetValueOrDefault(id.Name) is not { } constant)
            return null;
        symbol.Uses++;
        return Make.Copy(constant, id.Position);
    }

    private MemberExpr? RequireInjected(Identifier id) =>
        _options.Injected?.GetValueOrDefault(id.Name) is not { } path
            ? null
            : Make.Member(
                Make.Call(Resolve(new Identifier(id.Position, Names.Require)), new StringLiteral(id.Position, path)),
                id.Name,
                id.Position
            );

    private Symbol AddGlobal(Identifier id)
    {
        if (_outer is not null)
            return AddSharedGlobal(id);
        if (_options.SharesTopLevel && _options.Injected?.GetValueOrDefault(id.Name) is { } path)
        {
            var import = new ModuleSymbol(id.Name, SymbolKind.Import, _file.Scope, id.Position);
            _file.Symbols.Add(import);
            _visible.ShowGlobal(import);
            (_injections ??= []).Add(
                new ImportStmt(
                    Node.Nowhere,
                    new ModuleSpecifier(path, id.Position, id.Position, []),
                    [new ImportItem(id.Name, id.Position, new Identifier(id.Position, import))]
                )
            );
            return import;
        }
        var global = new Symbol(id.Name, SymbolKind.Global, null, id.Position);
        _file.Globals.Add(global);
        _visible.ShowGlobal(global);
        return global;
    }

    private Expr? Define(Expr node, Name lastName)
    {
        if (_options.SharesDefinedObjects && _options.Defines.ObjectFor(node, lastName, IsGlobal) is { } shared)
        {
            (_file.ExposedDefines ??= []).Add(shared);
            return Make.Reference(_file.Helper(shared.Helper), node.Start);
        }
        if ((_options.Defines.Replace(node, lastName, IsGlobal) ?? FoldDefinedProperty(node)) is not { } value)
            return null;
        _constantConditions++;
        _appliesDefines = false;
        value = Visit(value);
        _appliesDefines = true;
        return value;
    }

    private Expr? FoldDefinedProperty(Expr node)
    {
        if (
            !_options.SharesDefinedObjects
            || node is not MemberExpr member
            || _options.Defines.Fold(member, IsGlobal) is not var (value, owner)
        )
            return null;
        (_file.FoldedDefines ??= []).Add(owner);
        return value;
    }

    protected override Expr VisitTarget(Expr target)
    {
        if (target is Identifier id)
            return Resolve(id);
        VisitChildren(target);
        return target;
    }

    protected override Expr VisitCallee(Expr callee)
    {
        // A define must not turn f() into a.b(), which would pass a as this.
        Expr result = Visit(callee);
        return callee is Identifier && result is MemberExpr && _memberOwners is null ? Make.Sequence(Make.Number(0), result) : result;
    }

    protected override void VisitDeclared(Identifier id)
    {
        Symbol symbol = id.Symbol;
        id.Flags |= NodeFlags.Declares;
        if (symbol.Kind <= SymbolKind.Function && _scope != symbol.Scope)
            CheckHoisting(id);
        if (symbol.Has(SymbolFlags.Declared) || symbol.Kind == SymbolKind.Function)
            symbol.Flags |= SymbolFlags.Reassigned;
        if (_withDepth > 0)
            Pin(symbol);
        symbol.Flags |= SymbolFlags.Declared;
    }

    private void VisitVariables(VariablesStmt variables)
    {
        foreach (ref Declarator declarator in variables.Declarators)
        {
            if (_thisOwner is null)
                _sawFunctionUsingThis = false;
            if (declarator.Value is { } written && Visit(written) is var value && value != written)
                declarator.Value = value;
            if (PartFromCaught(ref declarator))
                continue;
            Expr target = declarator.Target;
            RewritePattern(ref target, declares: true);
            if (target is not Identifier { Symbol: var symbol } || declarator.Value is null)
                continue;
            symbol.Value = declarator.Value;
            if (_thisOwner is null && _sawFunctionUsingThis)
                symbol.Flags |= SymbolFlags.UsesThis;
            NoteNaming(target, declarator.Value);
        }
    }

    private void VisitFunctionDeclaration(FunctionExpr function)
    {
        function.Id ??= new Identifier(Node.Nowhere, DeclareDefault(SymbolKind.LexicalFunction, function));
        VisitFunction(function);
        if (function.Is(FunctionFlags.UsesThis))
            Mark(function.Id, SymbolFlags.UsesThis);
    }

    private void VisitDefaultExport(ExportDefaultStmt node)
    {
        _sawFunctionUsingThis = false;
        Rewrite(ref node.Value);
        node.Symbol = DeclareDefault(SymbolKind.Const, node.Value);
        if (_sawFunctionUsingThis)
            node.Symbol.Flags |= SymbolFlags.UsesThis;
    }

    private Symbol DeclareDefault(SymbolKind kind, Expr value)
    {
        Symbol symbol = _options.SharesTopLevel
            ? new ModuleSymbol(Names.Default, kind, _scope, Node.Nowhere)
            : new Symbol(Names.Default, kind, _scope, Node.Nowhere);
        (symbol.Value, symbol.Flags) = (value, SymbolFlags.Generated | SymbolFlags.Declared);
        if (value.IsAnonymousFunction)
            symbol.Flags |= SymbolFlags.NamesFunction;
        Register(symbol);
        return symbol;
    }

    private void VisitExports(ExportNamesStmt node)
    {
        if (node.From is not null)
            return;
        foreach ((Identifier local, _, _) in node.Items)
        {
            if (_visible[local.Name] is { Kind: not SymbolKind.Global } symbol)
            {
                local.Symbol = symbol;
                symbol.Uses++;
                symbol.Flags |= SymbolFlags.Exported;
            }
            else if (!_options.IsTypeScript)
            {
                _file.Report(
                    Catalogue.SyntaxError,
                    local.Position,
                    local.Position + local.Name.Length,
                    $"\"{local.Name}\" is exported, but this file does not declare it"
                );
            }
        }
    }

    private void NoteNaming(Expr target, Expr value)
    {
        if (value.IsAnonymousFunction && target is Identifier id)
            Mark(id, SymbolFlags.NamesFunction);
    }

    protected override void VisitDefault(AssignExpr withDefault) => NoteNaming(withDefault.Target, withDefault.Value);

    private void NoteArguments()
    {
        if (_thisOwner is not null)
            _thisOwner.Traits |= FunctionFlags.UsesArguments;
        else
            _file.UsesWrapperThis = true;
    }

    private void NoteEval(CallExpr call)
    {
        if (call.Callee is not Identifier id || id.Name != Names.Eval || call.Has(NodeFlags.Optional))
            return;
        _scope.IsSeenByEval = true;
        _callsEval = true;
        NoteArguments();
        if (_thisOwner is not null)
            _thisOwner.Traits |= FunctionFlags.UsesThis;
    }

    private void NoteTest(Expr test)
    {
        while (test is UnaryExpr { Operator: Operator.Not } not)
            test = not.Operand;
        if (test is BinaryExpr { Operator.IsLogical: true } both)
            test = both.Right;
        if (test is BinaryExpr { Operator.IsEquality: true, Right.IsConstant: true } comparison)
            test = comparison.Left;
        if (test is Identifier id)
            Mark(id, SymbolFlags.Tested);
        if (test.IsConstant || test is Identifier { Symbol: { Kind: SymbolKind.Const, Value.IsConstant: true } })
            _constantConditions++;
    }

    /// <summary>JSX that stays in the output still uses its tags and its factory by name.</summary>
    private void NoteJsx(JsxElement element)
    {
        VisitChildren(element);
        if (element.Tag is Identifier tag)
            tag.Symbol.Flags |= SymbolFlags.JsxTag;
        if (element.Tag is Identifier { Symbol: not ModuleSymbol and var inner })
            Pin(inner);
        foreach (Name name in _options.JsxFactories?.Take(element.Tag is null ? 2 : 1) ?? [])
        {
            if (_visible[name] is not { Kind: not SymbolKind.Global } factory)
                continue;
            factory.Uses++;
            Pin(factory);
        }
    }
}
