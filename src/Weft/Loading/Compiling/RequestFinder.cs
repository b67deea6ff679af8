using Weft.Binding;
using Weft.Diagnostics;
using Weft.Evaluation;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Turns <c>import()</c> and <c>require()</c> into requests, and follows what is done with the result of an <c>import()</c>.
/// </summary>
internal sealed class RequestFinder(BoundFile file, CompileSettings settings, FileFacts facts)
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

    /// <summary>The constructions of URLs that workers are started with.</summary>
    private Dictionary<CallExpr, RequestKind>? _workerUrls;

    /// <summary>
    /// The <c>import.meta.url</c> that is about to be met, if requests are relative to it, so that it must be the output's.
    /// </summary>
    public Expr? BaseOfBundle { get; private set; }

    /// <summary>
    /// Gives a <see cref="ModuleCall"/>, a choice between several that is still to be visited, or null if the node asks for no module.
    /// </summary>
    public Expr? Recognize(Expr node, bool isInTry, bool isInFunction)
    {
        ModuleCall? call = node as ModuleCall;
        if (
            node is CallExpr { Kind: NodeKind.Call, Callee: Identifier callee, Arguments: [not SpreadExpr and var argument] }
            && IsRequire(callee.Symbol)
            && (settings.Bundles || (settings.DeclaresRequires && argument is StringLiteral && !isInTry))
        )
        {
            call = new ModuleCall(callee.Position, argument) { Require = callee };
        }
        // module.require("a")
        if (
            node
                is CallExpr
                {
                    Kind: NodeKind.Call,
                    Callee: MemberExpr { Target: Identifier owner } method,
                    Arguments: [StringLiteral literal]
                }
            && method.Name == Names.Require
            && owner.Symbol == file.CommonJs?.Module
            && settings.Bundles
        )
        {
            call = new ModuleCall(method.Position, literal) { Require = Make.Reference(file.Global(Names.Require), method.Position) };
        }
        if (call is null || call.Request >= 0)
            return call;
        if (!settings.Bundles && call.Require is null)
            return AddOpaque(call);
        if (call.Require is null && PathBehind(call.Specifier) is { } path)
            call.Specifier = path;
        if (call.Specifier is ConditionalExpr choice && (call.Options is null || AttributesOf(call.Options) is not null))
        {
            return new ConditionalExpr(choice.Position, choice.Test, WithSpecifier(call, choice.Then), WithSpecifier(call, choice.Else));
        }

        // Minifying makes this of a choice between equal branches.
        if (call.Specifier is BinaryExpr { Operator: Operator.Comma } both)
            return Make.Sequence(both.Left, WithSpecifier(call, both.Right));
        List<string> pieces = [""];
        AddPieces(call.Specifier, pieces, depth: 0);
        ImportAttribute[]? attributes = call.Options is null ? [] : AttributesOf(call.Options);
        List<string>? choices = pieces.Count > 1 && pieces[0].Length == 0 ? ChoicesOf(call.Specifier, depth: 0) : null;
        if (attributes is null || (pieces.Count > 1 && pieces[0].Length == 0 && choices is null))
        {
            if (!facts.IsInNodeModules && !isInTry)
                ReportUnknown(file, call, attributes is null ? "Its attributes are computed." : null);
            // The name may be a constant of another module, which is worth a second look once that is known.
            if (call.Specifier is Identifier { Symbol: var held })
                held.Flags |= SymbolFlags.Tested;
            return AddOpaque(call);
        }
        int start = call.Specifier.Start,
            end = call.Specifier is StringLiteral text ? start + text.Value.Length + 2 : start;
        call.Request = file.Requests.Count;
        file.Requests.Add(
            new ModuleRequest(
                call.Require is null ? RequestKind.Dynamic : RequestKind.Require,
                new ModuleSpecifier(string.Join('*', pieces), start, end, attributes)
            )
            {
                Pattern = pieces.Count > 1 ? [.. pieces] : null,
                Choices = choices,
                IsDeferred = call.IsDeferred,
                IsOptional = isInTry || call.Require is Identifier { Symbol.Kind: not SymbolKind.Global },
                IsInFunction = isInFunction,
                Call = call,
            }
        );
        return call;
    }

    /// <summary>
    /// Makes the path in <c>new URL("./a", import.meta.url)</c> a request. It is called for a construction before its arguments are
    /// visited.
    /// </summary>
    public void NoticeUrl(CallExpr construction)
    {
        if (!settings.Bundles || construction.Arguments.Length == 0)
            return;
        if (IsWorkerClass(construction.Callee))
            NoticeWorker(construction);
        if (
            construction is not { Callee: Identifier url, Arguments: [var path, MemberExpr { Target.Kind: NodeKind.ImportMeta } meta] }
            || url.Name != Names.UrlClass
            || meta.Name != Names.Url
            || url.Symbol.Kind is not (SymbolKind.Global or SymbolKind.Import)
            || ConstantOf(path, 0) is not StringLiteral text
        )
        {
            return;
        }

        var call = new ModuleCall(path.Start, path) { Request = file.Requests.Count };
        RequestKind kind = _workerUrls?.GetValueOrDefault(construction, RequestKind.Asset) ?? RequestKind.Asset;
        file.Requests.Add(
            new ModuleRequest(kind, new ModuleSpecifier(text.ToString(), path.Start, path.Start + text.Value.Length + 2, []))
            {
                Call = call,
            }
        );
        (construction.Arguments[0], BaseOfBundle) = (call, meta);
    }

    public void NoticeRequireMaker(CallExpr call)
    {
        if (MakesRequire(call))
            BaseOfBundle = call.Arguments[0];
    }

    private static bool IsWorkerClass(Expr callee) =>
        callee switch
        {
            Identifier id => id.Name,
            MemberExpr member => member.Name,
            _ => null,
        }
            is { Bytes: var name }
        && (name.SequenceEqual("Worker"u8) || name.SequenceEqual("SharedWorker"u8));

    /// <summary>
    /// Makes the URL that a worker is started with that of a bundle. A constant may hold it, and so it may have been met already.
    /// </summary>
    private void NoticeWorker(CallExpr worker)
    {
        if (UrlIn(worker.Arguments[0], depth: 0) is not { } url)
            return;
        bool isModule =
            worker.Arguments is [_, var given]
            && (HeldBy(given) ?? given) is ObjectExpr options
            && Array.Exists(options.Properties, static option =>
                option.IsNamed(Names.Type) && option.Value is StringLiteral type && type.Value.SequenceEqual("module"u8)
            );
        RequestKind kind = (_workerUrls ??= [])[url] = isModule ? RequestKind.ModuleWorker : RequestKind.ClassicWorker;
        if (url.Arguments is [ModuleCall { Request: >= 0 and var met } call, ..] && file.Requests[met].Kind == RequestKind.Asset)
        {
            file.Requests[met] = new ModuleRequest(kind, file.Requests[met].Specifier) { Call = call };
        }
    }

    /// <summary>The construction in <c>new URL(…)</c>, <c>url.href</c> or <c>url.toString()</c>.</summary>
    private static CallExpr? UrlIn(Expr node, int depth) =>
        depth > 8
            ? null
            : node switch
            {
                CallExpr { Kind: NodeKind.New } construction => construction,
                MemberExpr member when member.Name.Bytes.SequenceEqual("href"u8) => UrlIn(member.Target, depth + 1),
                CallExpr { Callee: MemberExpr method, Arguments: [] } when method.Name.Bytes.SequenceEqual("toString"u8) => UrlIn(
                    method.Target,
                    depth + 1
                ),
                _ => HeldBy(node) is { } value ? UrlIn(value, depth + 1) : null,
            };

    /// <summary>The specifier that <c>new URL("./a", import.meta.url)</c> or <c>import.meta.resolve("./a")</c> only spells out.</summary>
    private static Expr? PathBehind(Expr node)
    {
        Expr? path = (node is MemberExpr href && href.Name.Bytes.SequenceEqual("href"u8) ? href.Target : node) switch
        {
            CallExpr { Callee: MemberExpr { Target.Kind: NodeKind.ImportMeta } method, Arguments: [var given] }
                when method.Name == Names.Resolve => given,
            CallExpr
            {
                Kind: NodeKind.New,
                Callee: Identifier url,
                Arguments: [var given, MemberExpr { Target.Kind: NodeKind.ImportMeta } meta]
            } when url.Name == Names.UrlClass && url.Symbol.Kind is SymbolKind.Global or SymbolKind.Import && meta.Name == Names.Url =>
                given,
            _ => null,
        };
        return path is not null && ConstantOf(path, 0) is StringLiteral text && Resolution.Specifiers.IsRelative(text.ToString())
            ? path
            : null;
    }

    private ModuleCall AddOpaque(ModuleCall call)
    {
        call.Request = file.Requests.Count;
        var nothing = new ModuleSpecifier("", call.Position, call.Position, []);
        file.Requests.Add(
            new ModuleRequest(call.Require is null ? RequestKind.Dynamic : RequestKind.Require, nothing) { IsOpaque = true, Call = call }
        );
        return call;
    }

    public static Diagnostic? Unknown(BoundFile file, ModuleCall call, string? why)
    {
        string what = call.Require is null ? "import()" : "require()";
        return Suppressions.Covers(file.Source, call.Position, Catalogue.UnknownSpecifier.Code)
            ? null
            : Catalogue.UnknownSpecifier.At(
                file.Source.Locate(call.Position, call.Position + what.Length - 2),
                $"This {what} is left to run time, since Weft cannot tell what it loads",
                "Start the specifier with a fixed folder, as in `./pages/${name}.js`, or add a // weft-ignore comment.",
                why is null ? null : [new DiagnosticNote(why)]
            );
    }

    private static void ReportUnknown(BoundFile file, ModuleCall call, string? why)
    {
        if (Unknown(file, call, why) is { } warning)
            file.Diagnostics.Add(warning);
    }

    /// <summary>CommonJS's own, or one made by <c>createRequire(import.meta.url)</c>.</summary>
    private static bool IsRequire(Symbol symbol) =>
        symbol.Kind == SymbolKind.Global
            ? symbol.Name == Names.Require && !symbol.Has(SymbolFlags.Reassigned | SymbolFlags.Pinned)
            : symbol is ModuleSymbol { IsStable: true, Value: CallExpr call } && MakesRequire(call);

    private static bool MakesRequire(CallExpr call) =>
        call is { Arguments: [MemberExpr { Target.Kind: NodeKind.ImportMeta }], Callee: var maker }
        && maker switch
        {
            Identifier { Symbol: ModuleSymbol { Source.Name: var imported } } => imported == Names.CreateRequire,
            _ => ((maker as ImportedMember)?.Access ?? maker as MemberExpr)?.Name == Names.CreateRequire,
        };

    private ModuleCall WithSpecifier(ModuleCall call, Expr specifier)
    {
        var copy = new ModuleCall(call.Position, specifier)
        {
            Options = call.Options,
            Require = call.Require,
            IsDeferred = call.IsDeferred,
        };
        if (_usages?.GetValueOrDefault(call) is { } usage)
            _usages[copy] = usage;
        return copy;
    }

    private static Expr? ConstantOf(Expr node, int depth) =>
        depth > 16 ? null : Constants.Evaluate(node, leaf => HeldBy(leaf) is { } value ? ConstantOf(value, depth + 1) : null);

    private static Expr? HeldBy(Expr node) => node is Identifier { Symbol: { Kind: SymbolKind.Const, Value: { } value } } ? value : null;

    /// <summary>Adds the known text to the last piece, and starts a new piece after anything unknown.</summary>
    private static void AddPieces(Expr node, List<string> pieces, int depth)
    {
        if (ConstantOf(node, 0) is { } constant && (depth > 0 || constant is StringLiteral) && Constants.ToText(constant) is { } text)
        {
            pieces[^1] += text.ToString();
        }
        else if (
            depth < 32
            && node is BinaryExpr { Operator: Operator.Add } sum
            && JsTypes.Of(sum) is JsType.String or JsType.Unknown or JsType.Plain
            && (pieces is [""] || JsTypes.Of(sum) == JsType.String)
        )
        {
            AddPieces(sum.Left, pieces, depth + 1);
            AddPieces(sum.Right, pieces, depth + 1);
        }
        else if (depth < 32 && node is TemplateExpr { Tag: null } template)
        {
            for (int i = 0; i < template.Texts.Length; i++)
            {
                pieces[^1] += template.Texts[i].Cooked().ToString();
                if (i < template.Values.Length)
                    AddPieces(template.Values[i], pieces, depth + 1);
            }
        }
        else if (depth < 32 && HeldBy(node) is { } value)
        {
            AddPieces(value, pieces, depth + 1);
        }
        else if (pieces.Count == 1 || pieces[^1].Length > 0)
        {
            pieces.Add("");
        }
    }

    /// <summary>Every string that it can be: <c>const where = a ? "./b.js" : "./c.js"</c>.</summary>
    private static List<string>? ChoicesOf(Expr node, int depth) =>
        depth > 16 ? null
        : ConstantOf(node, 0) is StringLiteral text ? [text.ToString()]
        : node is ConditionalExpr choice
            ? (
                ChoicesOf(choice.Then, depth + 1) is { } first && ChoicesOf(choice.Else, depth + 1) is { } second
                    ? [.. first.Union(second)]
                    : null
            )
        : HeldBy(node) is { } value ? ChoicesOf(value, depth + 1)
        : null;

    private static ImportAttribute[]? AttributesOf(Expr options)
    {
        options = HeldBy(options) ?? options;
        if (options is ObjectExpr { Properties: [] } or { Kind: NodeKind.Undefined })
            return [];
        if (
            options is not ObjectExpr { Properties: [{ PropertyKind: PropertyKind.Value, Value: ObjectExpr attributes } only] }
            || !only.IsNamed(Names.With)
        )
        {
            return null;
        }

        return Array.TrueForAll(attributes.Properties, static property =>
            property is { PropertyKind: PropertyKind.Value, Value: StringLiteral } && property.IsNamed(Names.Type)
        )
            ? [.. attributes.Properties.TakeLast(1).Select(static property => new ImportAttribute("type", property.Value!.ToString()!))]
            : null;
    }

    private static ModuleCall? Awaited(Expr? node) =>
        node is UnaryExpr { Operator: Operator.Await, Operand: ModuleCall { Require: null } call } ? call : null;

    private Usage Track(ModuleCall call) => (_usages ??= [])[call] = new Usage();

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
            if (Awaited(declarator.Value) is { } call)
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
                if (item is ModuleCall { Require: null } import)
                    NoticeTarget(target, Track(import));
            }
        }
    }

    /// <summary><c>import(…).then(({ a }) => …)</c>.</summary>
    public void NoticeThen(CallExpr call)
    {
        if (
            call is not { Callee: MemberExpr { Target: ModuleCall { Require: null } import } member, Arguments: [FunctionExpr handler, ..] }
            || member.Name != Names.Then
        )
        {
            return;
        }

        Usage usage = Track(import);
        usage.Escapes = handler.Is(FunctionFlags.UsesArguments);
        if (handler.Parameters is [var first, ..])
            NoticeTarget(first, usage);
    }

    private void NoticeTarget(Expr target, Usage usage)
    {
        if (
            target is Identifier { Symbol: { IsStable: true } holder }
            && !holder.Has(SymbolFlags.Exported | SymbolFlags.Pinned | SymbolFlags.UsedBeforeDeclaration)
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
        if (Awaited(member.Target) is { } call)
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
        foreach ((ModuleCall call, Usage usage) in _usages ?? [])
        {
            if (call.Request >= 0)
                (file.Requests[call.Request].Members, file.Requests[call.Request].UsesOnlyMembers) = (usage.Members, !usage.Escapes);
        }
    }
}
