using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Analysis;

/// <summary>Finds top-level loads that are awaited one after another, though the later need nothing from the earlier.</summary>
internal sealed class Waterfalls(Link link, Unit unit)
{
    private readonly List<Expr> _loads = [];

    /// <summary>The variables that hold what the loads so far gave.</summary>
    private readonly HashSet<Symbol> _results = [];
    private readonly List<Diagnostic> _findings = [];

    public List<Diagnostic> Find()
    {
        foreach (Part part in unit.File!.Parts)
            Walk(part.Statement, isHarmless: !part.RunsCode && part.Statement is not ExpressionStmt);
        EndRun();
        return _findings;
    }

    private void Walk(Stmt statement, bool isHarmless = false)
    {
        switch (statement)
        {
            case VariablesStmt variables:
                foreach ((Expr target, Expr? value) in variables.Declarators)
                    Step(target, value, isHarmless);
                break;
            case ExportDefaultStmt export:
                Step(null, export.Value, isHarmless);
                break;
            case ExpressionStmt { Value: AssignExpr { Operator: Operator.Assign, Target: Identifier or ObjectExpr } store }:
                // Any other store may be what the next load needs.
                if (AwaitedLoad(store.Value) is null)
                    EndRun();
                else
                    Step(store.Target, store.Value, isHarmless: false);
                break;
            case ExpressionStmt
            {
                Value: CallExpr { Callee: MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } owner } } log
            } when owner.Name.ToString() == "console" && !Mentions.In(log).Awaits:
                break;
            case TryStmt attempt:
                EndRun();
                foreach (Stmt inner in attempt.Body.Body)
                    Walk(inner);
                EndRun();
                break;
            default:
                if (!isHarmless)
                    EndRun();
                break;
        }
    }

    private void Step(Expr? target, Expr? value, bool isHarmless)
    {
        if (value is ObjectExpr literal && !isHarmless)
        {
            foreach (Property property in literal.Properties)
                Step(target, property.Value, isHarmless: false);
            return;
        }
        if (value is ArrayExpr list && !isHarmless)
        {
            foreach (Expr item in list.Items)
                Step(target, item, isHarmless: false);
            return;
        }
        bool usesResult = _loads.Count > 0 && Mentions.In(value).Symbols.Overlaps(_results);
        if (AwaitedLoad(value) is { } load && IsIndependent(load))
        {
            if (usesResult)
                EndRun();
            if (!_loads.Exists(earlier => TargetOf(earlier) is { } loaded && loaded == TargetOf(load)))
                _loads.Add(load);
            _results.UnionWith(Mentions.In(target).Symbols);
        }
        else if (!isHarmless && !IsHarmless(value))
        {
            EndRun();
        }
        else if (usesResult)
        {
            _results.UnionWith(Mentions.In(target).Symbols);
        }
    }

    /// <summary>The load under <c>await</c> and whatever is read from its result: <c>await (await fetch(a)).json()</c>.</summary>
    private static Expr? AwaitedLoad(Expr? node, bool isAwaited = false) =>
        node switch
        {
            UnaryExpr { Operator: Operator.Await } wait => AwaitedLoad(wait.Operand, isAwaited: true),
            ModuleCall { Require: null } => isAwaited ? node : null,
            CallExpr { Callee: Identifier { Symbol.Kind: SymbolKind.Global } callee } => isAwaited
            && callee.Name.Bytes.SequenceEqual("fetch"u8)
                ? node
                : null,
            CallExpr { Kind: NodeKind.Call, Callee: MemberExpr method } when IsBodyReader(method) || method.Name == Names.Then =>
                AwaitedLoad(method.Target, isAwaited),
            MemberExpr member => AwaitedLoad(member.Target),
            _ => null,
        };

    private static bool IsBodyReader(MemberExpr method) =>
        method.Name.ToString() is "json" or "text" or "arrayBuffer" or "blob" or "bytes" or "formData";

    /// <summary>Whether working out a value between two loads cannot be what the second one needs.</summary>
    private bool IsHarmless(Expr? value) =>
        IsInert(value)
        || (
            value is UnaryExpr { Operator: Operator.Await, Operand: CallExpr { Callee: MemberExpr { Target: Identifier } method } }
            && IsBodyReader(method)
        );

    /// <summary>Whether it only reads what does not change.</summary>
    private bool IsInert(Expr? node, int depth = 0) =>
        depth < 32
        && node switch
        {
            null or { IsConstant: true } or { Kind: NodeKind.ImportMeta } => true,
            Identifier id => id.Symbol.Kind == SymbolKind.Global
                || (id.Symbol is ModuleSymbol shared ? link.TargetOf(shared) : id.Symbol).IsStable,
            MemberExpr or ImportedMember => IsInert(node.FirstChild, depth + 1),
            BinaryExpr binary => IsInert(binary.Left, depth + 1) && IsInert(binary.Right, depth + 1),
            TemplateExpr { Tag: null } template => Array.TrueForAll(template.Values, value => IsInert(value, depth + 1)),
            ObjectExpr literal => Array.TrueForAll(literal.Properties, property => IsInert(property.Value, depth + 1)),
            CallExpr { Kind: NodeKind.New, Callee: Identifier type } url => type.Name == Names.UrlClass
                && url.Arguments.TrueForAll(argument => IsInert(argument, depth + 1)),
            ModuleCall call => depth > 0 && call.Specifier is StringLiteral,
            _ => false,
        };

    /// <summary>A request that is no plain GET, and a module that sets up something global, may be what a later one relies on.</summary>
    private bool IsIndependent(Expr load) =>
        load switch
        {
            ModuleCall call => IsInert(call.Specifier)
                && !link.TargetsOf(unit, call.Request)
                    .Any(match => match.Target.File is { } file && SideEffects.FirstIn(file, countsCalls: false) is not null),
            CallExpr { Arguments: [var url] } => IsInert(url),
            CallExpr { Arguments: [var url, ObjectExpr options] } => IsInert(url)
                && IsInert(options)
                && Array.TrueForAll(options.Properties, static option =>
                    option.Key is PropertyName key && (key.Name.ToString() != "method" || option.Value?.ToString() == "GET")
                ),
            _ => false,
        };

    private void EndRun()
    {
        if (_loads.Count > 1)
        {
            _findings.Add(
                Catalogue.AwaitWaterfall.At(
                    Locate(_loads[1]),
                    $"This {WordOf(_loads[1])} only starts when the one before it has finished, though it needs nothing from it",
                    "Start them together: const [a, b] = await Promise.all([…, …]).",
                    [
                        new DiagnosticNote("The first is awaited here", Locate(_loads[0])),
                        .. _loads.Skip(2).Take(8).Select(load => new DiagnosticNote("This one waits its turn too", Locate(load))),
                    ]
                )
            );
        }
        _loads.Clear();
        _results.Clear();
    }

    private Unit? TargetOf(Expr load) => load is ModuleCall call ? unit.Targets[call.Request] : null;

    private static string WordOf(Expr load) => load is ModuleCall ? "import" : "fetch";

    private SourceLocation Locate(Expr load) => unit.File!.Source.Locate(load.Start, load.Start + WordOf(load).Length);

    /// <summary>The variables that an expression or a pattern names, and whether it awaits.</summary>
    private sealed class Mentions : Rewriter
    {
        public HashSet<Symbol> Symbols { get; } = [];

        public bool Awaits { get; private set; }

        public static Mentions In(Expr? node)
        {
            var mentions = new Mentions();
            if (node is not null)
                mentions.Visit(node);
            return mentions;
        }

        public override Expr Visit(Expr node)
        {
            if (node is Identifier id)
                Symbols.Add(id.Symbol);
            Awaits |= node is UnaryExpr { Operator: Operator.Await };
            return base.Visit(node);
        }
    }
}
