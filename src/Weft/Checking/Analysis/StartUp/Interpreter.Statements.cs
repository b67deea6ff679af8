using Weft.Binding;
using Weft.Syntax;

namespace Weft.Analysis;

// Statements and patterns.
internal sealed partial class Interpreter
{
    /// <summary>How many items of a known list a loop is followed for.</summary>
    public const int LongestLoop = 64;

    private enum Flow : byte
    {
        Normal,
        Break,
        Continue,
        Return,
        Throw,
    }

    private async ValueTask RunModule(ModuleRun run)
    {
        CallFrame frame = run.TopLevel;
        run.Unit.IsReadInside = true;
        foreach (Part part in run.Unit.File!.Parts)
        {
            if (part.Statement is FunctionStmt)
                continue;
            _budget = StatementBudget;
            if (part is { RunsCode: false, ReadsAtOnce: [], Declares: [{ IsStable: true, Value: not null } variable] })
                _variables.Postpone(variable);
            else if (await Execute(part.Statement, frame) == Flow.Throw)
                break;
        }
        run.HasRun = true;
        if (run.Unit.Awaits)
            Jobs.Fulfil(frame.Strand.Promise, Value.Undefined);
    }

    private async ValueTask<Flow> Execute(Stmt[] body, CallFrame frame)
    {
        foreach (Stmt statement in body)
        {
            if (statement is FunctionStmt { Function: { Id: { Symbol: not ModuleSymbol } id } function })
                frame.Declare(id.Symbol, new Closure(function, frame));
        }
        foreach (Stmt statement in body)
        {
            if (await Execute(statement, frame) is var flow and not Flow.Normal)
                return flow;
        }
        return Flow.Normal;
    }

    private async ValueTask<Flow> Execute(Stmt? node, CallFrame frame)
    {
        if (frame.Strand.Depth > DeepestNesting)
            return Flow.Normal;
        frame.Strand.Depth++;
        Flow flow = node switch
        {
            BlockStmt block => await Execute(block.Body, frame),
            IfStmt branch => await ExecuteIf(branch, frame),
            ExitStmt exit => await ExecuteExit(exit, frame),
            JumpStmt jump => ExecuteJump(jump, frame),
            LabeledStmt labeled => await Execute(labeled.Body, frame),
            TryStmt attempt => await ExecuteTry(attempt, frame),
            ForStmt or ForEachStmt or DoWhileStmt or SwitchStmt => await ExecuteBreakable(node, frame),
            _ => await ExecuteSimple(node, frame),
        };
        frame.Strand.Depth--;
        return flow;
    }

    private async ValueTask<Flow> ExecuteSimple(Stmt? node, CallFrame frame)
    {
        switch (node)
        {
            case ExpressionStmt statement:
                if (await Evaluate(statement.Value, frame) is PromiseValue promise && statement.Value is CallExpr)
                    promise.IsDropped = true;
                break;
            case ExportDefaultStmt export:
                _variables.Declare(export.Symbol!, await Evaluate(export.Value, frame), frame);
                break;
            case ClassStmt declaration:
                await Define(declaration.Class, frame);
                break;
            case VariablesStmt variables:
                foreach ((Expr target, Expr? value) in variables.Declarators.ToArray())
                {
                    // var a; keeps what it holds.
                    if (
                        value is null
                        && target is Identifier { Symbol: { Kind: SymbolKind.Var } symbol }
                        && _variables.Read(symbol, frame, Node.Nowhere) is not Unset
                    )
                    {
                        continue;
                    }

                    await Assign(target, await Evaluate(value, frame), frame, declares: true);
                }
                break;
        }
        return Flow.Normal;
    }

    private async ValueTask<Flow> ExecuteExit(ExitStmt exit, CallFrame frame)
    {
        Value value = await Evaluate(exit.Value, frame);
        if (exit.Kind == NodeKind.Throw)
            return Flow.Throw;
        if (!frame.IsSureHere)
            _variables.Escape(value);
        frame.Result = frame.IsSureHere || IsUnfollowedImport(value) ? value : Value.Unknown;
        return Flow.Return;
    }

    /// <summary>Where a label leads is not followed, so all that comes after is in doubt.</summary>
    private static Flow ExecuteJump(JumpStmt jump, CallFrame frame)
    {
        frame.MayHaveReturned |= jump.Label is not null;
        return jump.Label is not null ? Flow.Normal
            : jump.Kind == NodeKind.Break ? Flow.Break
            : Flow.Continue;
    }

    /// <summary>A throw leaves no doubt behind it: if it happens, start-up is over.</summary>
    private async ValueTask<Flow> ExecuteInDoubt(Stmt[] body, CallFrame frame)
    {
        frame.Doubts++;
        Flow flow = await Execute(body, frame);
        frame.Doubts--;
        frame.MayHaveReturned |= flow == Flow.Return;
        frame.MayHaveJumped |= flow is Flow.Break or Flow.Continue;
        return Flow.Normal;
    }

    private async ValueTask<Flow> ExecuteIf(IfStmt branch, CallFrame frame)
    {
        if ((await Evaluate(branch.Test, frame)).IsTruthy is { } isTruthy)
            return await Execute(isTruthy ? branch.Then : branch.Else, frame);
        if (branch.Else is null)
            return await ExecuteInDoubt([branch.Then], frame);
        await WalkBoth(frame, async isThen => await ExecuteInDoubt([isThen ? branch.Then : branch.Else], frame));
        return Flow.Normal;
    }

    private async ValueTask<Flow> ExecuteTry(TryStmt attempt, CallFrame frame)
    {
        // A handler that throws again hides nothing, and a finally that returns hides everything.
        int catches =
            attempt.Catch is { Body: not [.., { Kind: NodeKind.Throw }] } || attempt.Finally is { Body: [.., { Kind: NodeKind.Return }] }
                ? 1
                : 0;
        frame.Strand.TryDepth += catches;
        Flow flow = await Execute(attempt.Body, frame);
        frame.Strand.TryDepth -= catches;
        if (attempt.Catch is { } handler && flow == Flow.Throw)
        {
            flow = await Execute(handler, frame);
        }
        else if (attempt.Catch is { } unlikely)
        {
            // What the body returns is still what is waited for, if the handler runs only when that fails.
            (Value? result, bool mayHaveReturned) = (frame.Result, frame.MayHaveReturned);
            frame.Handlers++;
            await ExecuteInDoubt([unlikely], frame);
            frame.Handlers--;
            if (flow == Flow.Return)
                (frame.Result, frame.MayHaveReturned) = (result is PromiseValue ? result : Value.Unknown, mayHaveReturned);
        }
        return await Execute(attempt.Finally, frame) is var last and not Flow.Normal ? last : flow;
    }

    private async ValueTask<Flow> ExecuteBreakable(Stmt node, CallFrame frame)
    {
        bool mayHaveJumped = frame.MayHaveJumped;
        Flow flow = await (
            node switch
            {
                ForStmt loop => ExecuteLoop(loop.Start, loop.Test, loop.Body, loop.Update, frame),
                DoWhileStmt loop => ExecuteLoop(null, null, loop.Body, loop.Test, frame),
                ForEachStmt loop => ExecuteForEach(loop, frame),
                _ => ExecuteSwitch((SwitchStmt)node, frame),
            }
        );
        frame.MayHaveJumped = mayHaveJumped;
        return flow == Flow.Break || (flow == Flow.Continue && node is not SwitchStmt) ? Flow.Normal : flow;
    }

    /// <summary>The first round is followed as it is. One more, in doubt, stands for all the others.</summary>
    private async ValueTask<Flow> ExecuteLoop(Stmt? start, Expr? test, Stmt body, Expr? update, CallFrame frame)
    {
        await Execute(start, frame);
        bool? enters = test is null ? true : (await Evaluate(test, frame)).IsTruthy;
        if (enters == false)
            return Flow.Normal;
        if (enters == true && _budget > 0 && await Execute(body, frame) is var flow and not (Flow.Normal or Flow.Continue))
            return flow;
        await EvaluateInDoubt(update, frame);
        await EvaluateInDoubt(test, frame);
        return await ExecuteRound(body, frame);
    }

    private async ValueTask<Flow> ExecuteRound(Stmt body, CallFrame frame)
    {
        frame.Loops++;
        await ExecuteInDoubt([body], frame);
        frame.Loops--;
        return Flow.Normal;
    }

    private async ValueTask<Flow> ExecuteForEach(ForEachStmt loop, CallFrame frame)
    {
        Value source = await Evaluate(loop.Source, frame);
        Expr target = loop.Head is VariablesStmt variables ? variables.Declarators[0].Target : ((ExpressionStmt)loop.Head).Value;
        Value? walked = loop.LoopKind == LoopKind.In ? BuiltInCalls.ListOf(source, "Object.keys") : source;
        List<Value>? items = walked is ListValue { HasEscaped: false, Items.Count: <= LongestLoop } list ? [.. list.Items] : null;
        var site = new Site(frame, loop.Position, "for".Length);
        int done = 0;
        for (; done < items?.Count && _budget > 0; done++)
        {
            await Assign(
                target,
                loop.LoopKind == LoopKind.AwaitOf ? await Await(items[done], site) : items[done],
                frame,
                loop.Head is VariablesStmt
            );
            if (await Execute(loop.Body, frame) is var flow and not (Flow.Normal or Flow.Continue))
                return flow;
        }
        if (loop.LoopKind == LoopKind.AwaitOf)
            await Await(Value.Unknown, site);
        if (done == items?.Count)
            return Flow.Normal;
        _variables.Escape(source);
        await Assign(target, Value.Unknown, frame, loop.Head is VariablesStmt);
        return await ExecuteRound(loop.Body, frame);
    }

    private async ValueTask<Flow> ExecuteSwitch(SwitchStmt choice, CallFrame frame)
    {
        Value value = await Evaluate(choice.Value, frame);
        if (value is not Constant known || !Array.TrueForAll(choice.Cases, static clause => clause.Test is null or { IsConstant: true }))
        {
            await Evaluate(Array.Find(choice.Cases, static clause => clause.Test is not null).Test, frame);
            foreach (SwitchCase clause in choice.Cases)
                await ExecuteInDoubt(clause.Body, frame);
            return Flow.Normal;
        }
        int first = Array.FindIndex(choice.Cases, clause =>
            clause.Test is not null && Fold(Operator.StrictEqual, known, new Constant(clause.Test)).IsTruthy == true
        );
        if (first < 0)
            first = Array.FindIndex(choice.Cases, static clause => clause.Test is null);
        return first < 0 ? Flow.Normal : await Execute([.. choice.Cases[first..].SelectMany(clause => clause.Body)], frame);
    }

    private async ValueTask Assign(Expr target, Value value, CallFrame frame, bool declares)
    {
        switch (target)
        {
            case Identifier id when declares:
                _variables.Declare(id.Symbol, value, frame);
                break;
            case Identifier id:
                _variables.Write(id, value, frame);
                break;
            case SpreadExpr rest:
                await Assign(rest.Operand, Value.Unknown, frame, declares);
                break;
            case AssignExpr withDefault:
                if (value is Constant { Literal.Kind: NodeKind.Undefined })
                    value = await Evaluate(withDefault.Value, frame);
                else if (value.IsNullish is null)
                    await EvaluateInDoubt(withDefault.Value, frame);
                await Assign(withDefault.Target, value, frame, declares);
                break;
            case ArrayExpr pattern:
                for (int i = 0; i < pattern.Items.Length; i++)
                {
                    await Assign(
                        pattern.Items[i],
                        value is ListValue { HasEscaped: false } list ? list.Items.ElementAtOrDefault(i) ?? Value.Undefined : Value.Unknown,
                        frame,
                        declares
                    );
                }
                break;
            case ObjectExpr pattern:
                foreach (Property property in pattern.Properties)
                {
                    Name? name = property.Key is null ? null : await KeyOf(property, frame);
                    var site = new Site(frame, property.Position, name?.Length ?? 0);
                    if (property.Key is null)
                        ReadAll(value, site);
                    await Assign(
                        property.Value!,
                        await Get(value, name, site, mayBeAbsent: property.Value is AssignExpr || property.Has(NodeFlags.Computed)),
                        frame,
                        declares
                    );
                }
                break;
            case MemberExpr or IndexExpr:
                Store(await EvaluateOwner(target, frame), value, new Site(frame, target.Position));
                break;
        }
    }

    private void Store((Value Owner, Name? Name) place, Value value, Site site)
    {
        _variables.NoticeUse(place.Owner, site);
        if (place.Owner == Value.Unknown && place.Name is not null)
            _storedBlindly.Add(place.Name);
        if (place.Name is null || place.Name == Names.Proto)
            _variables.Reshape(place.Owner);
        bool isPlain = place is (ObjectValue owner and not ListValue, { } name) && owner.Find(name) is not Accessor;
        if (isPlain)
            ((ObjectValue)place.Owner).Set(place.Name!, site.Frame.IsSure ? value : Value.Unknown);
        else
            _variables.Escape(place.Owner);
        if (!isPlain || !site.Frame.IsSure || ((ObjectValue)place.Owner).HasEscaped)
            _variables.Escape(value);
    }
}
