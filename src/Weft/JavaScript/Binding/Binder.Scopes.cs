using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Binding;

// Opening scopes, and declaring everything in one before anything in it is visited.
internal sealed partial class Binder
{
    private readonly record struct Outer(Scope Scope, int Depth, int Opened);

    private readonly List<Identifier> _declared;

    /// <summary>The variables of the open scopes, which each takes when it is closed.</summary>
    private readonly ScratchList<Symbol> _opened;

    /// <summary>The caught values that need a name of their own once their scope is closed.</summary>
    private HashSet<Symbol>? _parted;

    private Outer Open(Scope scope)
    {
        var outer = new Outer(_scope, _visible.Depth, _opened.Count);
        _scope = scope;
        return outer;
    }

    private void Close(Outer outer)
    {
        _scope.TakeFrom(_opened, outer.Opened);
        if (_scope.IsSeenByEval)
        {
            outer.Scope.IsSeenByEval = true;
            foreach (Symbol symbol in _scope.Symbols)
                Pin(symbol);
        }
        _visible.Unwind(outer.Depth);
        _scope = outer.Scope;
    }

    private void Pin(Symbol symbol)
    {
        if (!symbol.Has(SymbolFlags.Pinned) && symbol is not ModuleSymbol)
            _file.PinnedNames.Add(symbol.Name);
        symbol.Flags |=
            SymbolFlags.Pinned | (symbol.Kind is SymbolKind.Const or SymbolKind.Import ? SymbolFlags.None : SymbolFlags.Reassigned);
    }

    /// <summary>Declares what the body of a function or file declares, at any depth.</summary>
    private void DeclareBody(Stmt[] body, bool mayHoist)
    {
        List<FunctionStmt>? inBlocks = _isStrict || !mayHoist ? null : [];
        foreach (Stmt statement in mayHoist ? body : [])
        {
            if (statement.Kind is not (NodeKind.Expression or NodeKind.Return or NodeKind.FunctionDeclaration))
                Declarations.AddHoisted(statement, _declared, inBlocks);
        }
        DeclarePending(SymbolKind.Var);
        DeclareLexical(body, _scope == _file.Scope && _file.Tree.IsModule ? SymbolKind.LexicalFunction : SymbolKind.Function);
        if (inBlocks is null)
            return;
        foreach (FunctionStmt statement in inBlocks)
        {
            FunctionExpr function = statement.Function;
            if (!function.Is(FunctionFlags.Async | FunctionFlags.Generator) && _visible[function.Id!.Name]?.Scope != _scope)
                Create(function.Id.Name, SymbolKind.Var, function.Id.Position);
        }
    }

    private void DeclareLexical(Stmt[] body, SymbolKind functionKind)
    {
        foreach (Stmt statement in body)
        {
            switch (statement.Kind)
            {
                case NodeKind.Variables when ((VariablesStmt)statement).VariableKind is not VariableKind.Var and var kind:
                    Declarations.AddNamesOf(statement, _declared);
                    DeclarePending(kind == VariableKind.Let ? SymbolKind.Let : SymbolKind.Const);
                    break;
                case NodeKind.FunctionDeclaration:
                    DeclareFunction((FunctionStmt)statement, functionKind);
                    break;
                case NodeKind.ClassDeclaration when ((ClassStmt)statement).Class is { Id: { } id } value:
                    Declare(id, SymbolKind.Class).Value = value;
                    id.Symbol.Flags |= SymbolFlags.NamesFunction;
                    break;
                case NodeKind.Import:
                    foreach (ImportItem item in ((ImportStmt)statement).Items)
                        Declare(item.Local, SymbolKind.Import);
                    break;
            }
        }
    }

    private void DeclareFunction(FunctionStmt statement, SymbolKind kind)
    {
        if (statement.Function is not { Id: { } id } function)
            return;
        Symbol? outer = _visible[id.Name];
        bool isAnnexB = !_isStrict && kind == SymbolKind.LexicalFunction && !function.Is(FunctionFlags.Async | FunctionFlags.Generator);
        if (
            isAnnexB
            && outer?.Scope == _scope
            && outer.Value is FunctionExpr earlier
            && !earlier.Is(FunctionFlags.Async | FunctionFlags.Generator)
        )
        {
            (id.Symbol, outer.Flags) = (outer, outer.Flags | SymbolFlags.Redeclared | SymbolFlags.Reassigned);
            return;
        }
        Symbol symbol = Declare(id, kind);
        if (symbol.Value is not null || symbol.Kind == SymbolKind.Parameter)
            symbol.Flags |= SymbolFlags.Reassigned;
        (symbol.Value, symbol.Flags) = (function, symbol.Flags | SymbolFlags.NamesFunction);
        if (!isAnnexB)
            return;
        // The engine goes by the name, to tie it to a var ({ function f() {} } f()) or to find a let in the way of that.
        Pin(symbol);
        if (outer?.Scope?.Function != _scope.Function)
            return;
        Pin(outer);
        if (outer.Kind is not (SymbolKind.Var or SymbolKind.Function))
            return;
        symbol.Flags |= SymbolFlags.AlsoVar;
        (_file.HoistedFunctions ??= [])[statement] = outer;
    }

    private void DeclarePattern(Expr pattern, SymbolKind kind)
    {
        Declarations.AddNamesIn(pattern, _declared);
        DeclarePending(kind);
    }

    private void DeclarePending(SymbolKind kind)
    {
        foreach (Identifier id in _declared)
            Declare(id, kind);
        _declared.Clear();
    }

    private Symbol Declare(Identifier id, SymbolKind kind)
    {
        if (id.IsBound)
        {
            // Lowering made this one, and its uses already point to it.
            (id.Symbol.Scope, id.Symbol.Kind) = (_scope, kind);
            Register(id.Symbol);
            return id.Symbol;
        }
        Symbol? earlier = _visible[id.Name];
        if (earlier is null || earlier.Scope != _scope || MayBeShadowedInItsScope(earlier, kind))
            return id.Symbol = Create(id.Name, kind, id.Position);

        bool merges =
            earlier.Kind <= SymbolKind.Function
            && kind <= SymbolKind.Function
            && (kind != SymbolKind.Parameter || AllowsDuplicateParameters());
        if (!merges)
            ReportDuplicate(id, earlier);
        earlier.Flags |= SymbolFlags.Redeclared;
        if (earlier.Kind == SymbolKind.Var)
            earlier.Kind = kind;
        return id.Symbol = earlier;
    }

    private bool MayBeShadowedInItsScope(Symbol earlier, SymbolKind kind) =>
        earlier.Kind switch
        {
            SymbolKind.OwnName => true,
            // The import may be of a type alone, which only the type checker can tell.
            SymbolKind.Import => _options.IsTypeScript && kind != SymbolKind.Import,
            _ => earlier.Position == Node.Nowhere && kind > SymbolKind.Function,
        };

    private bool AllowsDuplicateParameters() =>
        !_isStrict && !_function!.Is(FunctionFlags.Arrow | FunctionFlags.Method) && _function.HasSimpleParameters;

    private Symbol Create(Name name, SymbolKind kind, int position)
    {
        Symbol symbol =
            _scope == _file.Scope && _options.SharesTopLevel
                ? new ModuleSymbol(name, kind, _scope, position)
                : new Symbol(name, kind, _scope, position);
        _visible.Show(symbol);
        Register(symbol);
        if (name == Names.Arguments)
            Pin(symbol);
        return symbol;
    }

    private void Register(Symbol symbol)
    {
        _opened.Add(symbol);
        if (symbol is ModuleSymbol shared)
            _file.Symbols.Add(shared);
        else
            _visible.Inner.Add(symbol.Name);
    }

    /// <summary>A <c>var</c> may not pass a <c>let</c> of its name on its way up, though it may pass a caught value.</summary>
    private void CheckHoisting(Identifier id)
    {
        Symbol? passed = _visible[id.Name];
        if (passed?.Kind == SymbolKind.Caught)
        {
            // In catch (e) { var e = 1 } one name is declared and the other assigned, so neither can be renamed.
            Pin(passed);
            Pin(id.Symbol);
            passed = _visible.Behind(passed);
        }
        if (passed is { Kind: > SymbolKind.Caught } && passed != id.Symbol)
            ReportDuplicate(id, passed);
    }

    /// <summary>
    /// In <c>catch (e) { var e = 1 }</c> one variable is declared and the other assigned. At a module's top level the first may have to
    /// be renamed, so the two are parted: <c>catch (e_1) { var e = (e_1 = 1, e) }</c>.
    /// </summary>
    private bool PartFromCaught(ref Declarator declarator)
    {
        if (declarator is not { Target: Identifier { Symbol: ModuleSymbol variable } id, Value: { } value } || _scope == _file.Scope)
            return false;
        if (
            _visible[id.Name] is not { Kind: SymbolKind.Caught } caught
            || _visible.Behind(caught) != variable
            || _file.Source.Span.IndexOf("eval"u8) >= 0
        )
            return false;
        (_parted ??= []).Add(caught);
        id.Flags |= NodeFlags.Declares;
        caught.Flags |= SymbolFlags.Reassigned;
        variable.Flags |= SymbolFlags.Reassigned | SymbolFlags.Declared | SymbolFlags.UsedBeforeDeclaration;
        declarator.Value = Make.Sequence(Make.Assign(Make.Reference(caught, id.Position), value), Make.Reference(variable));
        return true;
    }

    private void ReportDuplicate(Identifier id, Symbol other)
    {
        (int first, int second) = (Math.Min(id.Position, other.Position), Math.Max(id.Position, other.Position));
        _file.Report(
            Catalogue.SyntaxError,
            second,
            second + id.Name.Length,
            $"\"{id.Name}\" is already declared",
            notes: [new DiagnosticNote("It is first declared here", _file.Source.Locate(first, first + id.Name.Length))]
        );
    }

    private static bool DeclaresAnything(Stmt[] body)
    {
        foreach (Stmt statement in body)
        {
            if (Declarations.IsLexical(statement))
                return true;
        }
        return false;
    }

    protected override void VisitBlock(BlockStmt block)
    {
        if (!DeclaresAnything(block.Body))
        {
            VisitBody(block.Body);
            return;
        }
        Outer outer = Open(block.Scope = new Scope(_scope.Function));
        DeclareLexical(block.Body, SymbolKind.LexicalFunction);
        VisitBody(block.Body);
        Close(outer);
    }

    protected override void VisitCatch(TryStmt node)
    {
        Outer outer = Open(node.Catch!.Scope = new Scope(_scope.Function));
        if (node.Caught is not null)
        {
            DeclarePattern(node.Caught, node.Caught is Identifier ? SymbolKind.Caught : SymbolKind.Let);
            RewritePattern(ref node.Caught, declares: true);
        }
        DeclareLexical(node.Catch.Body, SymbolKind.LexicalFunction);
        VisitBody(node.Catch.Body);
        Close(outer);
        if (node.Caught is Identifier caught && _parted?.Remove(caught.Symbol) == true)
            _file.Rename(caught.Symbol);
    }

    private void VisitLoop(Stmt loop, Stmt? head, ref Scope? scope)
    {
        if (head is null || !Declarations.IsLexical(head))
        {
            VisitChildren(loop);
            return;
        }
        Outer outer = Open(scope = new Scope(_scope.Function));
        DeclareLexical([head], SymbolKind.LexicalFunction);
        VisitChildren(loop);
        Close(outer);
    }

    private void VisitSwitch(SwitchStmt node)
    {
        Rewrite(ref node.Value);
        if (!Array.Exists(node.Cases, static clause => DeclaresAnything(clause.Body)))
        {
            VisitCases(node);
            return;
        }
        Outer outer = Open(node.Scope = new Scope(_scope.Function));
        foreach (SwitchCase clause in node.Cases)
            DeclareLexical(clause.Body, SymbolKind.LexicalFunction);
        // A later case can be entered with no earlier one run.
        for (int i = outer.Opened; i < _opened.Count; i++)
            _opened[i].Flags |= SymbolFlags.UsedBeforeDeclaration;
        VisitCases(node);
        Close(outer);
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        (FunctionExpr? outerFunction, FunctionExpr? outerThis, bool wasStrict) = (_function, _thisOwner, _isStrict);
        (_function, _isStrict) = (function, wasStrict || function.Is(FunctionFlags.Strict));
        if (!function.Is(FunctionFlags.Arrow))
            _thisOwner = function;
        Scope scope = function.Scope ??= new Scope(null);
        Outer outer = Open(scope);
        (int requestSites, int constantConditions) = (_file.RequestSites, _constantConditions);
        // Each function has its own: function f() { var arguments; function g() { return arguments; } }
        if (_thisOwner == function && Find(Names.Arguments) is { Kind: not SymbolKind.Global })
            _visible.Show(new Symbol(Names.Arguments, SymbolKind.Global, null, Node.Nowhere));
        if (function.Id is { IsBound: false } id)
            Declare(id, SymbolKind.OwnName).Flags |= SymbolFlags.NamesFunction | SymbolFlags.Declared;
        if (scope is MemberScope container)
            DeclareMembers(container);
        foreach (Expr parameter in function.Parameters)
            DeclarePattern(parameter, SymbolKind.Parameter);
        foreach (ref Expr parameter in function.Parameters)
            RewritePattern(ref parameter, declares: true);
        DeclareBody(function.Body, mayHoist: !function.Is(FunctionFlags.HoistsNothing));
        VisitBody(function.Body);
        if (_file.RequestSites == requestSites)
            function.Traits |= FunctionFlags.RequestsNothing;
        if (_constantConditions == constantConditions)
            function.Traits |= FunctionFlags.DecidesNothing;
        Close(outer);
        if (!_isStrict && function.Is(FunctionFlags.UsesArguments))
        {
            // In sloppy code, writing arguments[0] writes the first parameter.
            foreach (Symbol symbol in scope.Symbols)
                symbol.Flags |= symbol.Kind == SymbolKind.Parameter ? SymbolFlags.Aliased : SymbolFlags.None;
        }
        (_function, _thisOwner, _isStrict) = (outerFunction, outerThis, wasStrict);
        _sawFunctionUsingThis |= outerThis is null && function.Is(FunctionFlags.UsesThis) && !function.Is(FunctionFlags.Method);
    }

    private void DeclareMembers(MemberScope scope)
    {
        foreach (Name name in scope.Members)
        {
            var member = new Symbol(name, SymbolKind.OwnName, scope, Node.Nowhere);
            (_memberOwners ??= [])[member] = scope.Owner;
            _visible.Show(member);
        }
    }

    protected override void VisitClass(ClassExpr value)
    {
        bool wasStrict = _isStrict;
        _isStrict = true;
        if (value.Id is { IsBound: false } id)
        {
            Outer outer = Open(value.Scope = new Scope(_scope.Function));
            Declare(id, SymbolKind.Const).Flags |= SymbolFlags.NamesFunction;
            base.VisitClass(value);
            Close(outer);
        }
        else
        {
            base.VisitClass(value);
        }
        _isStrict = wasStrict;
    }

    protected override void VisitInitializer(ClassMember field)
    {
        (FunctionExpr? outerFunction, FunctionExpr? outerThis) = (_function, _thisOwner);
        _function = _thisOwner = Initializer;
        base.VisitInitializer(field);
        (_function, _thisOwner) = (outerFunction, outerThis);
    }
}
