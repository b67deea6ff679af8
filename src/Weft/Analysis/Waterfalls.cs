using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>Finds top-level loads that are awaited one after another, though the later need nothing from the earlier.</summary>
internal sealed class Waterfalls(Link link, Unit unit)
{
    private readonly List<Expr> _loads = [];

    /// <summary>The variables that hold what the loads so far gave.</summary>
    private readonly HashSet<ModuleSymbol> _results = [];
    private readonly List<Diagnostic> _findings = [];

    public List<Diagnostic> Find()
    {
        foreach (Part part in unit.File!.Parts)
        {
            Expr? value = part.Statement switch
            {
                VariablesStmt { Declarators: [var only] } => only.Value,
                ExportDefaultStmt export => export.Value,
                _ => null,
            };
            bool usesResult = Array.Exists(part.References, reference => _results.Contains(reference));
            if (part.Awaits && AwaitedLoad(value) is { } load && IsIndependent(load))
            {
                if (usesResult) EndRun();
                if (!_loads.Exists(earlier => TargetOf(earlier) is { } loaded && loaded == TargetOf(load))) _loads.Add(load);
                _results.UnionWith(part.Declares);
            }
            else if (IsHarmless(part, value))
            {
                if (usesResult) _results.UnionWith(part.Declares);
            }
            else
            {
                EndRun();
            }
        }
        EndRun();
        return _findings;
    }

    /// <summary>The load under <c>await</c> and whatever is read from its result: <c>await (await fetch(a)).json()</c>.</summary>
    private static Expr? AwaitedLoad(Expr? node, bool isAwaited = false) =>
        node switch
        {
            UnaryExpr { Operator: Operator.Await } wait => AwaitedLoad(wait.Operand, isAwaited: true),
            ModuleCall { Require: null } => isAwaited ? node : null,
            CallExpr { Callee: Identifier { Symbol.Kind: SymbolKind.Global } callee } => isAwaited
            && callee.Name.Bytes.AsSpan().SequenceEqual("fetch"u8)
                ? node
                : null,
            CallExpr { Kind: NodeKind.Call, Callee: MemberExpr method } when IsBodyReader(method) || method.Name == Names.Then =>
                AwaitedLoad(method.Target, isAwaited),
            MemberExpr member => AwaitedLoad(member.Target),
            _ => null,
        };

    private static bool IsBodyReader(MemberExpr method) =>
        method.Name.ToString() is "json" or "text" or "arrayBuffer" or "blob" or "bytes" or "formData";

    /// <summary>Whether a statement between two loads cannot be what the second one needs.</summary>
    private static bool IsHarmless(Part part, Expr? value) =>
        !part.RunsCode && part.Statement is not ExpressionStmt
        || (part.Statement as ExpressionStmt)?.Value
            is CallExpr { Callee: MemberExpr { Target: Identifier { Symbol.Kind: SymbolKind.Global } owner } }
            && !part.Awaits
            && owner.Name.ToString() == "console"
        || value is UnaryExpr { Operator: Operator.Await, Operand: CallExpr { Callee: MemberExpr { Target: Identifier } method } }
            && IsBodyReader(method)
        || (value is not null && IsInert(value));

    /// <summary>Whether it only reads what does not change.</summary>
    private static bool IsInert(Expr? node, int depth = 0) =>
        depth < 32
        && node switch
        {
            null or { IsConstant: true } or { Kind: NodeKind.ImportMeta } => true,
            Identifier id => id.Symbol.Kind == SymbolKind.Global || ((id.Symbol as ModuleSymbol)?.Target ?? id.Symbol).IsStable,
            MemberExpr or ImportedMember => IsInert(node.FirstChild, depth + 1),
            BinaryExpr binary => IsInert(binary.Left, depth + 1) && IsInert(binary.Right, depth + 1),
            TemplateExpr { Tag: null } template => Array.TrueForAll(template.Values, value => IsInert(value, depth + 1)),
            ObjectExpr literal => Array.TrueForAll(literal.Properties, property => IsInert(property.Value, depth + 1)),
            CallExpr { Kind: NodeKind.New, Callee: Identifier type } url => type.Name == Names.UrlClass
                && Array.TrueForAll(url.Arguments, argument => IsInert(argument, depth + 1)),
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
}
