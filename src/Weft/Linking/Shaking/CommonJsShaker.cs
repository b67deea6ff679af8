using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>
/// Tree shaking inside CommonJS: keeps the clauses that have effects, those behind the exports that live code names, and all that they use.
/// </summary>
internal sealed class CommonJsShaker(Link link)
{
    private sealed class State(CommonJsOutline outline)
    {
        public bool[] IsLive { get; } = new bool[outline.Clauses.Count];

        public HashSet<Symbol> Referenced { get; } = [];

        public HashSet<Name> Wanted { get; } = [];

        public HashSet<Name> Called { get; } = [];

        public bool IsWhole { get; set; }

        /// <summary>Whether another file copies its keys, to pass them on.</summary>
        public bool IsStarred { get; set; }
    }

    private readonly Dictionary<Unit, State> _states = [];
    private int _wholeCount;

    private CommonJsFacts Facts => field ??= new CommonJsFacts(unit => _states.GetValueOrDefault(unit)?.IsWhole == true);

    public void KeepEffects(Unit unit, CommonJsOutline outline)
    {
        for (int i = 0; i < outline.Clauses.Count; i++)
        {
            if (!Facts.CanDrop(unit, outline.Clauses[i]))
                Keep(unit, i);
        }
    }

    /// <summary>Keeps one export, or with no name all of them.</summary>
    public void KeepExport(Unit unit, Name? name, bool isCalled)
    {
        if (unit.File?.Outline is not { } outline || StateOf(unit) is not { IsWhole: false } state)
            return;
        if (name is null || !outline.IsClosed || (isCalled && state.Called.Add(name) && Facts.MayUseThis(unit, name)))
        {
            (state.IsWhole, _wholeCount) = (true, _wholeCount + 1);
            foreach (StoredExport export in outline.Exports.Values)
                Keep(unit, export.Clauses);
            foreach ((int clause, int request) in outline.Stars)
                KeepStar(unit, clause, request, name: null);
        }
        else if (state.Wanted.Add(name))
        {
            if (outline.Exports.TryGetValue(name, out StoredExport? export))
                Keep(unit, export.Clauses);
            KeepStarsWith(unit, name);
        }
    }

    /// <summary>Asks again about each wanted name, until no more files turn out to have their exports in other hands.</summary>
    public void Settle()
    {
        for (int settled = 0; settled < _wholeCount; )
        {
            settled = _wholeCount;
            Facts.ForgetExports();
            foreach ((Unit unit, State state) in _states.Where(each => !each.Value.IsWhole).ToArray())
            {
                if (state.Called.Any(name => Facts.MayUseThis(unit, name)))
                    KeepExport(unit, name: null, isCalled: false);
                else
                    foreach (Name name in state.Wanted.ToArray())
                        KeepStarsWith(unit, name);
            }
        }
    }

    /// <summary>The requests that live code makes, in order.</summary>
    public IEnumerable<int> LiveRequests(Unit unit) =>
        unit.File!.Outline!.Clauses.Where((_, i) => StateOf(unit).IsLive[i]).SelectMany(clause => clause.Requests);

    /// <summary>The statements that are left, each with its live clauses joined again.</summary>
    public Stmt[] BodyOf(Unit unit)
    {
        if (unit.File!.Outline is not { Clauses: var clauses } outline)
            return unit.File.Tree.Body;
        State state = StateOf(unit);
        List<Stmt> body = [],
            kept = [];
        for (int i = 0; i < clauses.Count; i++)
        {
            bool isShortened = outline.IsClosed && !state.IsWhole && clauses[i].Blanks is not null;
            if (state.IsLive[i] && (isShortened ? WithoutIdleBlanks(outline, state, i) : clauses[i].Statement) is { } statement)
                kept.Add(statement);
            if (kept.Count == 0 || (i + 1 < clauses.Count && clauses[i + 1].Origin == clauses[i].Origin))
                continue;
            body.Add(Join(kept));
            kept.Clear();
        }
        return [.. body];
    }

    private static Stmt Join(List<Stmt> pieces) =>
        pieces switch
        {
            [var only] => only,
            [VariablesStmt first, ..] => new VariablesStmt(
                first.Position,
                first.VariableKind,
                [.. pieces.Select(piece => ((VariablesStmt)piece).Declarators[0])]
            ),
            _ => new ExpressionStmt(
                pieces[0].Position,
                pieces.Select(piece => ((ExpressionStmt)piece).Value).Aggregate((left, right) => Make.Binary(left, Operator.Comma, right))
            ),
        };

    /// <summary>
    /// Shortens <c>exports.a = exports.b = void 0</c>, with which tsc starts a file. A missing property reads the same, so a wanted one
    /// only stays if its key can be seen, as by <c>export *</c>, or if it may have had a value before.
    /// </summary>
    private static ExpressionStmt? WithoutIdleBlanks(CommonJsOutline outline, State state, int index)
    {
        Clause clause = outline.Clauses[index];
        bool isUnseen =
            !state.IsStarred && outline.Stars.Count == 0 && outline.Clauses.Take(index).All(earlier => earlier.Conditions is []);
        Expr value = clause.Blanks![^1].Store.Value;
        foreach ((Name name, AssignExpr store) in Enumerable.Reverse(clause.Blanks))
        {
            if (state.Wanted.Contains(name) && !(isUnseen && outline.Exports[name].Clauses[0] == index && !DefinedObject.IsInherited(name)))
                value = new AssignExpr(store.Position, Operator.Assign, store.Target, value);
        }
        return value is AssignExpr ? new ExpressionStmt(clause.Statement.Position, value) : null;
    }

    private State StateOf(Unit unit) =>
        _states.TryGetValue(unit, out State? state) ? state : _states[unit] = new State(unit.File!.Outline!);

    private void KeepStarsWith(Unit unit, Name name)
    {
        foreach ((int clause, int request) in unit.File!.Outline!.Stars)
        {
            if (Facts.MayExport(unit.Targets[request], name))
                KeepStar(unit, clause, request, name);
        }
    }

    private void KeepStar(Unit unit, int clause, int request, Name? name)
    {
        Keep(unit, clause);
        if (unit.Targets[request] is not { File.Outline: not null } target)
            return;
        StateOf(target).IsStarred = true;
        KeepExport(target, name, isCalled: false);
    }

    private void Keep(Unit unit, List<int> clauses)
    {
        foreach (int clause in clauses)
            Keep(unit, clause);
    }

    private void Keep(Unit unit, int index)
    {
        State state = StateOf(unit);
        if (state.IsLive[index])
            return;
        state.IsLive[index] = true;
        CommonJsOutline outline = unit.File!.Outline!;
        Clause clause = outline.Clauses[index];
        foreach (Symbol reference in clause.References)
        {
            if (state.Referenced.Add(reference) && outline.Declarations.TryGetValue(reference, out List<int>? declarations))
                Keep(unit, declarations);
        }
        foreach (int request in clause.Requests)
            link.Shaker.KeepRequest(unit, request);
        foreach ((int request, Name? name, bool isCalled) in clause.Uses)
        {
            if (request == ExportUse.Own)
                KeepExport(unit, name, isCalled);
            else
                foreach ((_, Unit target) in link.TargetsOf(unit, request))
                    KeepExport(target, name, isCalled);
        }
    }
}
