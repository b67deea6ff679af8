using Weft.Binding;
using Weft.Minifying;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

/// <summary>
/// The last walk of a file before linking: splits it into parts, and notes what each declares, uses and asks for. A CommonJS file
/// is one part.
/// </summary>
internal sealed class ScanParts : ScopeWalk
{
    private readonly BoundFile _file;
    private readonly RequestFinder _requests;
    private readonly HostVariables _host;
    private readonly ImportUses _imports;
    private readonly ScratchList<Part> _parts = ScratchList<Part>.Rent();
    private readonly ScratchList<ModuleSymbol> _references = ScratchList<ModuleSymbol>.Rent();
    private readonly ScratchList<ModuleSymbol> _declares = ScratchList<ModuleSymbol>.Rent();
    private readonly ScratchList<ModuleSymbol> _readsAtOnce = ScratchList<ModuleSymbol>.Rent();

    /// <summary>CommonJS that calls no helper has no top-level variables to find the uses of.</summary>
    private readonly bool _seeksOnlyRequests;
    private int _functionDepth;
    private int _tryDepth;
    private bool _runsCode;
    private bool _awaits;

    private ScanParts(BoundFile file, CompileSettings settings, FileFacts facts, ScopeUses? uses)
        : base(uses)
    {
        _file = file;
        _requests = new RequestFinder(file, settings, facts);
        _host = new HostVariables(file, settings, facts);
        _imports = new ImportUses(file);
        _seeksOnlyRequests = file is { CommonJs: not null, Symbols.Count: 0 } && !file.Tree.Has(Features.TypeScriptDeclarations);
    }

    public static void Run(BoundFile file, CompileSettings settings, FileFacts facts, ScopeUses? uses)
    {
        var scan = new ScanParts(file, settings, facts, uses);
        if (file.CommonJs is not null)
            scan.AddPart(new BlockStmt(Node.Nowhere, file.Tree.Body));
        else
            foreach (Stmt statement in file.Tree.Body)
                scan.AddParts(statement);
        file.Parts = scan._parts.TakeFrom(0);
        scan._parts.Return();
        scan._references.Return();
        scan._declares.Return();
        scan._readsAtOnce.Return();
        scan._imports.Finish();
    }

    private void AddParts(Stmt statement)
    {
        if (statement is VariablesStmt declaration)
            UnpackNamespaces(declaration);
        switch (statement)
        {
            case ImportStmt or ExportNamesStmt or ExportAllStmt or { Kind: NodeKind.Empty }:
                break;
            case VariablesStmt { Declarators.Length: > 1 } variables:
                foreach (Declarator declarator in variables.Declarators)
                    AddPart(new VariablesStmt(declarator.Target.Position, variables.VariableKind, [declarator]));
                break;
            default:
                AddPart(statement);
                break;
        }
    }

    private void AddPart(Stmt statement)
    {
        var part = new Part(statement);
        int firstRequest = _file.Requests.Count;
        _parts.Add(part);
        _runsCode = _awaits = false;
        Visit(statement);
        if (statement is ExportDefaultStmt export)
            Declare((ModuleSymbol)export.Symbol!);
        if (
            statement is ExportDefaultStmt { Value: Identifier { Symbol: ModuleSymbol { IsStable: true } named } } alias
            && !named.Has(SymbolFlags.Redeclared)
            && (named.Part is not null || named.Kind == SymbolKind.LexicalFunction)
        )
        {
            ((ModuleSymbol)alias.Symbol!).Copies = named;
        }

        (part.References, part.ReadsAtOnce, part.Declares) = (_references.TakeFrom(0), _readsAtOnce.TakeFrom(0), _declares.TakeFrom(0));
        (part.Requests, part.RunsCode, part.Awaits) = ((firstRequest, _file.Requests.Count), _runsCode, _awaits);

        // Only a declaration that is sure to run, once, says what a variable holds.
        foreach (ModuleSymbol symbol in part.Declares)
        {
            symbol.Value =
                symbol.Part != part
                    ? null
                    : statement switch
                    {
                        VariablesStmt { Declarators: [{ Target: Identifier } only] } => only.Value,
                        FunctionStmt declaration => declaration.Function,
                        ClassStmt declaration => declaration.Class,
                        _ => (statement as ExportDefaultStmt)?.Value,
                    };
        }
    }

    public override Expr Visit(Expr node)
    {
        switch (node.Kind)
        {
            case NodeKind.Identifier:
                return VisitIdentifier((Identifier)node);
            case <= NodeKind.RegExp:
                return node;
            case NodeKind.Member:
                return VisitMember((MemberExpr)node, isCalled: false);
            case NodeKind.Binary or NodeKind.Assign when _file.CommonJs is not null:
            case NodeKind.Call or NodeKind.ModuleCall or NodeKind.Unary:
                if (VisitSpecial(node) is { } replacement)
                    return replacement;
                break;
            case NodeKind.ImportMeta:
                _file.MetaUse = MetaUse.Own;
                break;
            case NodeKind.Index
                when node is IndexExpr { Index: StringLiteral key, Target: Identifier { Symbol.Kind: SymbolKind.Import } } index:
                return VisitMember(
                    new MemberExpr(index.Position, index.Target, _file.Names.Intern(key.Value)) { Flags = index.Flags },
                    isCalled: false
                );
        }
        if (
            _functionDepth == 0
            && node.Kind is not (NodeKind.Function or NodeKind.Class or NodeKind.Array or NodeKind.Object or NodeKind.Conditional)
        )
        {
            _runsCode |= MayCall(node);
        }

        VisitChildren(node);
        return node;
    }

    /// <summary>An operator calls user code only to convert an object, which no program does to reach a variable early.</summary>
    private static bool MayCall(Expr node) =>
        node is not (BinaryExpr or UnaryExpr { Operator: not Operator.Await } or TemplateExpr { Tag: null } or KeywordExpr);

    /// <summary>Gives the visited result for a node that needs more than a plain visit, and otherwise null.</summary>
    private Expr? VisitSpecial(Expr node)
    {
        if (node is AssignExpr { Value: not (ObjectExpr or FunctionExpr or ClassExpr) } assign && IsModuleExports(assign.Target))
            _file.Shape!.MayExportNothing = true;
        if (node is UnaryExpr { Operator: Operator.Await } && _functionDepth == 0)
            _awaits = true;
        if (_host.Replace(node) is { } replacement)
            return Visit(replacement);
        if (
            node is UnaryExpr { Operator: Operator.Typeof, Operand: Identifier { Symbol.Kind: SymbolKind.Global } id }
            && _host.IsAbsent(id)
        )
        {
            _runsCode |= _functionDepth == 0;
            return node;
        }
        if (node is CallExpr call)
            NoticeCall(call);
        // Lowering may have added requests since they were read.
        if (_requests.Recognize(node, new RequestSite(_tryDepth > 0, _functionDepth > 0)) is not { } recognized)
            return null;
        _runsCode |= _functionDepth == 0;
        if (recognized is not ModuleCall request)
            return Visit(recognized);
        AddRequest(request);
        // Whether CommonJS's own require is needed at run time is for the linker to say.
        if (request.Require is Identifier { Symbol.Kind: SymbolKind.Global })
            Rewrite(ref request.Specifier);
        else
            VisitChildren(request);
        return request;
    }

    private void AddRequest(ModuleCall call)
    {
        if (call.Request >= 0)
            return;
        call.Request = _file.Requests.Count;
        _file.Requests.Add(_file.WrittenRequests![call.Written]);
        if (_file.Requests[^1].Warning is { } warning)
            _file.Diagnostics.Add(warning);
    }

    private bool IsModuleExports(Expr node) =>
        node is MemberExpr { Target: Identifier owner } member && member.Name == Names.Exports && owner.Symbol == _file.CommonJs?.Module;

    private void NoticeCall(CallExpr call)
    {
        _imports.NoticeThen(call);
        // Object.defineProperty(A.prototype, …)
        if (
            call
                is not {
                    Callee: MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } } method,
                    Arguments: [var subject, _, ..]
                }
            || !(method.Name.Bytes.StartsWith("definePropert"u8) || method.Name.Bytes.SequenceEqual("setPrototypeOf"u8))
        )
        {
            return;
        }

        if ((subject.FirstChild ?? subject) is Identifier { Symbol: ModuleSymbol reshaped })
            reshaped.IsReshaped = true;
    }

    /// <summary><c>const { a } = ns</c> is <c>const a = ns.a</c>, which needs no namespace object.</summary>
    private static void UnpackNamespaces(VariablesStmt variables)
    {
        static bool Unpacks(Declarator declarator) =>
            declarator
                is {
                    Value: Identifier { Symbol: ModuleSymbol { Source: { Name: null, Request: >= 0 } } },
                    Target: ObjectExpr { Properties: [_, ..] } pattern
                }
            && Array.TrueForAll(pattern.Properties, static property => property is { Key: PropertyName, Value: Identifier });
        if (!variables.Declarators.Exists(static declarator => Unpacks(declarator)))
            return;
        variables.Declarators =
        [
            .. variables
                .Declarators.ToArray()
                .SelectMany(declarator =>
                    !Unpacks(declarator)
                        ? [declarator]
                        : ((ObjectExpr)declarator.Target).Properties.Select(property => new Declarator(
                            property.Value!,
                            Make.Member(
                                Make.Reference(((Identifier)declarator.Value!).Symbol, declarator.Value.Position),
                                ((PropertyName)property.Key!).Name,
                                property.Position
                            )
                        ))
                ),
        ];
    }

    private Expr VisitIdentifier(Identifier id)
    {
        Uses?.Use(id.Symbol);
        if (id.Symbol is ModuleSymbol symbol)
        {
            Reference(symbol);
            if (symbol.Source is not null)
                symbol.Source.Escapes = true;
        }
        else if (id.Symbol.Kind == SymbolKind.Global)
        {
            if (_host.Replace(id) is { } replacement)
                return Visit(replacement);
            _runsCode |= _functionDepth == 0 && id.Name != Names.Undefined;
        }
        _imports.NoticeEscape(id.Symbol);
        if (id.Symbol == _file.CommonJs?.Module)
            _file.Shape!.UsesFullModule = true;
        return id;
    }

    private Expr VisitMember(MemberExpr member, bool isCalled)
    {
        if (ImportedSymbolOf(member, isCalled, depth: 0) is { } imported)
        {
            Reference((ModuleSymbol)imported.Symbol);
            // The linker may leave any of the path as it is written.
            for (var owner = (ModuleSymbol?)imported.Symbol; Uses is not null && owner is not null; owner = owner.Source!.Parent)
                Uses.Use(owner);
            _runsCode |= _functionDepth == 0;
            return imported;
        }
        if (
            member.Target.Kind == NodeKind.ImportMeta
            && !member.Has(NodeFlags.Final)
            && _host.OwnPath(member.Name, member.Start) is { } own
        )
        {
            return own;
        }

        _runsCode |= _functionDepth == 0;
        NoteMember(member, isCalled);
        if (member.Target.Kind == NodeKind.ImportMeta && member.Name != Names.Main)
            _file.MetaUse = (MetaUse)Math.Max((int)_file.MetaUse, (int)MetaUse.Shared);
        else if (IsModuleExports(member))
            return member;
        else if (_imports.NoticeMember(member, isCalled) is { Symbol: var holder })
            UseHolder(holder);
        else
            Rewrite(ref member.Target);
        return member;
    }

    private void UseHolder(Symbol holder)
    {
        Uses?.Use(holder);
        if (holder is ModuleSymbol shared)
            Reference(shared);
    }

    /// <summary>Gives each property path from an import a symbol: <c>ns.a.b</c> has one, whose parent is that of <c>ns.a</c>.</summary>
    private ImportedMember? ImportedSymbolOf(MemberExpr member, bool isCalled, int depth)
    {
        if (member.Has(NodeFlags.Private) || depth > 4)
            return null;
        ImportedMember? inner = member.Target is MemberExpr target ? ImportedSymbolOf(target, isCalled: false, depth + 1) : null;
        if ((inner?.Symbol ?? (member.Target as Identifier)?.Symbol) is not ModuleSymbol { Source: { Helper: null } source } parent)
            return null;
        if (inner is not null)
            member.Target = inner;
        long key = ((long)member.Name.Id << 1) | (isCalled ? 1L : 0);
        if (!(source.Members ??= []).TryGetValue(key, out ModuleSymbol? symbol))
        {
            source.Members[key] = symbol = new ModuleSymbol(member.Name, SymbolKind.Import, null, member.Position)
            {
                Flags = SymbolFlags.Generated,
                Source = new ImportSource
                {
                    Parent = parent,
                    Name = member.Name,
                    Position = member.Position,
                    IsCalled = isCalled,
                },
            };
            _file.Symbols.Add(symbol);
        }
        symbol.Uses++;
        return new ImportedMember(member, symbol);
    }

    protected override Expr VisitCallee(Expr callee) =>
        callee switch
        {
            MemberExpr member => VisitMember(member, isCalled: true),
            IndexExpr => VisitTarget(callee),
            _ => Visit(callee),
        };

    protected override Expr VisitTarget(Expr target)
    {
        if (target is Identifier { Symbol.Kind: SymbolKind.Global })
            return target;
        if (target is Identifier id)
            return VisitIdentifier(id);
        NoteMember(target, isCalled: false);
        if (!IsModuleExports(target))
            VisitChildren(target);
        return target;
    }

    public override Stmt Visit(Stmt node)
    {
        if (_functionDepth > 0 && node is VariablesStmt inner)
            UnpackNamespaces(inner);
        _imports.NoticeStatement(node);
        if (
            _functionDepth == 0
            && node
                is ForEachStmt
                    or VariablesStmt { VariableKind: >= VariableKind.Using }
                    or VariablesStmt { Declarators: [{ Target: not Identifier }, ..] }
        )
        {
            _runsCode = true;
            _awaits |= node is ForEachStmt { LoopKind: LoopKind.AwaitOf } or VariablesStmt { VariableKind: VariableKind.AwaitUsing };
        }
        if (node is TryStmt)
            _tryDepth++;
        base.Visit(node);
        if (node is TryStmt)
            _tryDepth--;
        return node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (_seeksOnlyRequests && function.Is(FunctionFlags.RequestsNothing) && !_imports.FollowsVariables)
            return;
        _functionDepth++;
        base.VisitFunction(function);
        _functionDepth--;
    }

    protected override void VisitClass(ClassExpr value)
    {
        _runsCode |=
            _functionDepth == 0
            && (
                value.Decorators.Length > 0
                || Array.Exists(value.Members, static member =>
                    member.PropertyKind == PropertyKind.StaticBlock || member.Decorators.Length > 0
                )
            );
        base.VisitClass(value);
    }

    protected override void VisitInitializer(ClassMember field)
    {
        int later = field.Has(NodeFlags.Static) ? 0 : 1;
        _functionDepth += later;
        base.VisitInitializer(field);
        _functionDepth -= later;
    }

    protected override void VisitDeclared(Identifier id)
    {
        base.VisitDeclared(id);
        if (id.Symbol is ModuleSymbol symbol)
            Declare(symbol);
    }

    private void Declare(ModuleSymbol symbol)
    {
        Part part = _parts[_parts.Count - 1];
        if (symbol.Part == part || symbol.MoreParts?[^1] == part)
            return;
        if (symbol.Part is null)
            symbol.Part = part;
        else
            (symbol.MoreParts ??= []).Add(part);
        _declares.Add(symbol);
    }

    private void Reference(ModuleSymbol symbol)
    {
        if (_functionDepth == 0)
            _readsAtOnce.Add(symbol);
        if (symbol.LastUsingPart == _parts.Count)
            return;
        symbol.LastUsingPart = _parts.Count;
        _references.Add(symbol);
    }
}
