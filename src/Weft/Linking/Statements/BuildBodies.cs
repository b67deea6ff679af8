using System.Runtime.InteropServices;
using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Gives each module the statements that are printed for it: its live parts as they are, or inside the function that it needs.
/// </summary>
internal sealed class BuildBodies(Link link)
{
    private bool _hasGuards;

    /// <summary>
    /// A wrapped module's variables that others use must be declared outside its function. So must the functions among them, which exist
    /// before it runs, and whatever those use.
    /// </summary>
    public void Lift(Unit unit)
    {
        bool liftsAll = unit.File?.Tree.Has(Features.DirectEval) == true;
        foreach (Part part in unit.Parts)
        {
            if (link[part].IsLive && (liftsAll || Array.Exists(part.Declares, symbol => link[symbol].Has(LinkFlags.UsedOutside))))
                Lift(part);
        }
    }

    /// <summary>Most modules need nothing made for them, so their bodies can be listed side by side. Gives false for any other.</summary>
    public bool TryBuildPlain(Unit unit)
    {
        if (
            unit
                is not {
                    Kind: UnitKind.Esm,
                    Placement: not Placement.Wrapped,
                    Record: null,
                    Summary.LoadsOnDemand: false,
                    File.MetaUse: MetaUse.None
                }
            || !NeedsNoChecks(unit)
        )
        {
            return false;
        }

        // Adding to the list would check each statement's type, and so fetch it from memory.
        int count = unit.Body.Count;
        CollectionsMarshal.SetCount(unit.Body, count + unit.Parts.Count);
        Span<Stmt> body = CollectionsMarshal.AsSpan(unit.Body);
        foreach (Part part in unit.Parts)
        {
            if (link[part].IsLive)
                body[count++] = part.Statement;
        }
        CollectionsMarshal.SetCount(unit.Body, count);
        return true;
    }

    public void Build(Unit unit)
    {
        if (unit.Kind == UnitKind.CommonJs)
        {
            if (unit.IsLive)
                BuildCommonJs(unit);
            return;
        }
        link.FetchIfLarge(unit);
        bool isLifted = unit.Placement == Placement.Wrapped || IsSystemTransform;
        List<Stmt> outside = unit.Placement == Placement.Wrapped ? unit.Body : unit.Definitions,
            inside = unit.Placement == Placement.Wrapped ? [] : unit.Body;
        if (isLifted)
            DeclareLifted(unit, outside);
        bool isPlain = unit.Kind == UnitKind.Esm && !isLifted && NeedsNoChecks(unit);
        foreach (Part part in unit.Parts)
        {
            if (!link[part].IsLive)
                continue;
            if (isPlain)
            {
                inside.Add(part.Statement);
                continue;
            }
            Stmt statement = StatementOf(unit, part);
            if (NoteChecks(unit, part))
                statement = new GuardedStmt(statement);
            List<Stmt> home =
                part is { Statement: FunctionStmt, Declares: [var function] } && link[function].Has(LinkFlags.Lifted) ? outside : inside;
            home.Add(statement);
            if (link.Format == OutputFormat.System && unit.Kind == UnitKind.Esm)
                Announce(unit, part, home);
        }
        if (unit.Record is not null)
            unit.Body.Add(Make.Var(unit.Record, RecordOf(unit, unit.Placement == Placement.Wrapped ? inside : [])));
    }

    /// <summary>SystemJS links before it runs anything, so a file's functions must exist by then.</summary>
    public bool IsSystemTransform => link.Format == OutputFormat.System && !link.Settings.Bundles;

    /// <summary>For a module that is not wrapped, whether its statements can be printed as they are.</summary>
    private bool NeedsNoChecks(Unit unit)
    {
        foreach (Part part in unit.Parts)
        {
            if (_hasGuards && link[part].RunsEarly)
                return false;
        }
        return link.Format != OutputFormat.System && !unit.Summary.ImportFlags.HasFlag(SymbolFlags.Reassigned);
    }

    private void Lift(Part part)
    {
        foreach (ModuleSymbol symbol in part.Declares)
        {
            if (link[symbol].Has(LinkFlags.Lifted))
                continue;
            link[symbol].Flags |=
                LinkFlags.Lifted | (symbol.HasDeadZone && link[symbol].Has(LinkFlags.MayBeReadEarly) ? LinkFlags.Guarded : LinkFlags.None);
            _hasGuards |= link[symbol].Has(LinkFlags.Guarded);
            Lift(symbol.Part!);
            symbol.MoreParts?.ForEach(Lift);
            if (part.Statement is not FunctionStmt)
                continue;
            foreach (ModuleSymbol used in part.References)
            {
                if (used is { Source: null, Part: not null } && link[used.Part].IsLive)
                    Lift(used.Part);
            }
        }
    }

    private void DeclareLifted(Unit unit, List<Stmt> into)
    {
        Declarator[] lifted =
        [
            .. unit
                .Parts.Where(part => link[part].IsLive && part.Statement is not FunctionStmt)
                .SelectMany(part => part.Declares)
                .Where(symbol => link[symbol].Has(LinkFlags.Lifted))
                .Distinct()
                .Select(symbol => new Declarator(
                    Make.Declared(symbol),
                    link[symbol].Has(LinkFlags.Guarded) ? link.Use(unit, link.Helper(RuntimeHelper.Unset)) : null
                )),
        ];
        if (lifted.Length > 0)
            into.Add(new VariablesStmt(Node.Nowhere, VariableKind.Var, lifted) { Flags = NodeFlags.Final });
    }

    private Stmt StatementOf(Unit unit, Part part)
    {
        if (unit.Shaken is not null && part == unit.Parts[0])
            return unit.Shaken;
        if (
            part.Statement
            is not VariablesStmt { Declarators: [{ Target: Identifier { Symbol: ModuleSymbol symbol } id, Value: { } value }] } variables
        )
        {
            return part.Statement;
        }

        if (unit.Kind == UnitKind.Facade && !link[symbol].Has(LinkFlags.Live))
            return Make.Statement(value);
        if (variables.VariableKind < VariableKind.Using || !link[symbol].Has(LinkFlags.Lifted))
            return variables;
        // The resource is still disposed of at the end of the body, through a second variable.
        ModuleSymbol resource = link.NewSymbol(unit, "resource");
        link.Keep(unit, resource);
        return Make.Variable(
            variables.VariableKind,
            new Identifier(Node.Nowhere, resource),
            new AssignExpr(Node.Nowhere, Operator.Assign, id, value),
            variables.Position
        );
    }

    /// <summary>Keeps the helpers that the printer will call for this part, and tells whether its reads must be guarded.</summary>
    private bool NoteChecks(Unit unit, Part part)
    {
        bool isGuarded = false;
        foreach (ModuleSymbol reference in part.References)
        {
            ModuleSymbol? variable = link.VariableOf(reference);
            isGuarded |= link[part].RunsEarly && variable is not null && link[variable].Has(LinkFlags.Guarded);
            if (reference.Has(SymbolFlags.Reassigned) && NeedsCheckedWrite(link, reference, link[part].RunsEarly))
                link.Keep(unit, link.Helper(RuntimeHelper.Binding), isInner: true);
            if (link[reference].Has(LinkFlags.Announced))
                link.Keep(unit, unit.Chunk!.Announce!, isInner: true);
        }
        if (isGuarded)
            link.Keep(unit, link.Helper(RuntimeHelper.Read), isInner: true);
        return isGuarded;
    }

    /// <summary>Whether a plain assignment would no longer do what it did in the source.</summary>
    public static bool NeedsCheckedWrite(Link link, ModuleSymbol symbol, bool runsEarly) =>
        symbol.Kind == SymbolKind.Import
        || link[symbol].Has(LinkFlags.Announced)
        || (symbol.Kind == SymbolKind.Const && link[symbol].Has(LinkFlags.Lifted))
        || (runsEarly && link[symbol].Has(LinkFlags.Guarded));

    private void Announce(Unit unit, Part part, List<Stmt> into)
    {
        foreach (ModuleSymbol symbol in part.Declares)
        {
            if (!link[symbol].Has(LinkFlags.UsedOutside) || !(IsSystemTransform || link[symbol].Has(LinkFlags.Announced)))
                continue;
            foreach ((Name name, _) in unit.Chunk!.Exports.Where(export => export.Symbol == symbol))
            {
                into.Add(
                    Make.Statement(Make.Call(link.Use(unit, unit.Chunk.Announce!), Make.String(name), new Identifier(Node.Nowhere, symbol)))
                );
            }
        }
    }

    private CallExpr RecordOf(Unit unit, List<Stmt> statements)
    {
        link.Keep(unit, unit.Record!);
        unit.BodyFunction =
            statements.Count == 0
                ? null
                : Make.Function(FunctionFlags.Arrow | (unit.Awaits ? FunctionFlags.Async : FunctionFlags.None), [.. statements]);
        if (unit.Awaits)
            unit.BodyFunction ??= Make.Function(FunctionFlags.Arrow | FunctionFlags.Async, []);
        Expr body = MeetTarget.ModuleBody(link, unit, unit.BodyFunction) ?? Make.Number(0);
        Expr[] dependencies = [.. unit.Starts!.Select(dependency => link.Use(unit, dependency.Record!))];
        if (!link.NeedsScheduler)
            return link.Call(unit, RuntimeHelper.Once, [body, .. dependencies]);
        return link.Call(
            unit,
            RuntimeHelper.Module,
            unit.Awaits ? [body, Make.Arrow(Make.Array(dependencies)), Make.Number(1)]
                : dependencies.Length > 0 ? [body, Make.Arrow(Make.Array(dependencies))]
                : [body]
        );
    }

    /// <summary>Its live statements. <c>eval("require")</c> is how packages hide a require from bundlers.</summary>
    private Stmt[] StatementsOf(Unit unit, BoundFile file) =>
        file.Tree.Has(Features.DirectEval)
        && !file.DeclaresInside(Names.Require)
        && HostVariables.RequireOf(link.Format, link.Settings.Platform) == RuntimeHelper.NodeRequire
            ?
            [
                Make.Var(Link.Global(Names.Require).Symbol, link.Use(unit, link.Helper(RuntimeHelper.NodeRequire), isInner: true)),
                .. file.Tree.Body,
            ]
            : link.Shaker.CommonJs.BodyOf(unit);

    private void BuildCommonJs(Unit unit)
    {
        BoundFile file = unit.File!;
        (Symbol exports, Symbol module) = file.CommonJs!.Value;
        static bool IsUsed(Symbol symbol) => symbol.Uses > 0 || symbol.Has(SymbolFlags.Pinned | SymbolFlags.Redeclared);
        Symbol[] parameters =
            IsUsed(module) ? [exports, module]
            : IsUsed(exports) ? [exports]
            : [];
        FunctionFlags traits =
            (file.UsesWrapperThis ? FunctionFlags.None : FunctionFlags.Arrow)
            | (unit.Chunk!.IsSloppy && file.Tree.IsStrict ? FunctionFlags.HasUseStrict : FunctionFlags.None);
        List<Expr> arguments =
        [
            Make.Function(traits, StatementsOf(unit, file), [.. parameters.Select(parameter => new Identifier(Node.Nowhere, parameter))]),
        ];
        if (file.Shape!.UsesFullModule)
        {
            Expr require = HostVariables.RequireOf(link.Format, link.Settings.Platform) is { } helper
                ? link.Use(unit, link.Helper(helper))
                : Link.Global(Names.Require);
            arguments.Add(
                link.Call(
                    unit,
                    RuntimeHelper.FullModule,
                    Make.String(link.Settings.Display(unit.Module!.Path)),
                    Make.Boolean(unit.Facade?.IsEntry == true),
                    require
                )
            );
        }
        unit.Body.Add(Make.Var(unit.Require!, link.Call(unit, RuntimeHelper.CommonJs, [.. arguments])));
    }
}
