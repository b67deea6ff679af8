using Weft.Binding;
using Weft.Evaluation;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Follows code as far as it can be known without running it. A branch whose test is unknown is walked in doubt: what it assigns
/// becomes unknown, and nothing in it is reported. The methods are async only so that the program's <c>await</c> can suspend them;
/// all run on one thread, in the order of the <see cref="JobQueue"/>. This part has the expressions.
/// </summary>
internal sealed partial class Interpreter
{
    /// <summary>How many nodes may be visited for one top-level statement before calls are no longer followed.</summary>
    private const int StatementBudget = 4000;
    private const int DeepestNesting = 500;

    private readonly Simulation _simulation;
    private readonly Variables _variables;
    private readonly BuiltInCalls _builtIns;
    private readonly List<Task> _strands = [];

    /// <summary>The properties that were set on some unknown object, which may be any of the known ones.</summary>
    private readonly HashSet<Name> _storedBlindly = [];
    private int _budget;
    private bool _hasUnsureImports;

    public Interpreter(Simulation simulation)
    {
        _simulation = simulation;
        _variables = new Variables(simulation, EvaluateAside);
        _builtIns = new BuiltInCalls(this, simulation.Jobs, _variables);
    }

    private JobQueue Jobs => _simulation.Jobs;

    /// <summary>A fault of Weft's own would otherwise stay inside a task.</summary>
    public void ThrowIfFaulted() => _strands.Find(strand => strand.IsFaulted)?.GetAwaiter().GetResult();

    public void StartModule(ModuleRun run) => Track(RunModule(run));

    public async ValueTask<Value> Get(Value owner, Name? name, Site site, bool mayBeAbsent = false)
    {
        _variables.NoticeUse(owner, site);
        switch (name is null ? null : owner)
        {
            case HostValue host:
                return host.Path is "globalThis" or "window" or "self"
                    ? new HostValue(name!.ToString())
                    : new HostValue($"{host.Path}.{name}");
            case NamespaceValue space:
                if (_simulation.Link.Exports.Find(space.Unit, name!, site.Unit) is { Outcome: Outcome.Found, Symbol: { } export })
                    return _variables.Read(export, site.Frame, site.Position);
                if (!mayBeAbsent && site.Frame is { IsSure: true, Strand.TryDepth: 0 })
                    _simulation.Observed.MissingReads.Add((site, space.Unit, name!));
                return Value.Unknown;
            case ListValue { HasEscaped: false } list when name == Names.Length:
                return Value.Of(Make.Number(list.Items.Count));
            case ListValue { HasEscaped: false } list when int.TryParse(name!.Bytes, out int index):
                return list.Items.ElementAtOrDefault(index) ?? Value.Undefined;
            case ObjectValue known:
                if (known is Closure && name == Names.Prototype && known.Find(name) is null)
                    known.Set(name, new ObjectValue());
                Value? found = _storedBlindly.Contains(name!) ? null : known.Find(name!);
                return found is Accessor accessor ? await Call(accessor.Getter ?? Value.Unknown, owner, [], site) : found ?? Value.Unknown;
            default:
                // Any of its functions may be what is called next.
                _variables.Escape(owner);
                return Value.Unknown;
        }
    }

    /// <summary>Reads every export of a namespace, as spreading it does.</summary>
    public void ReadAll(Value value, Site site)
    {
        if (value is not NamespaceValue space)
            return;
        foreach ((_, ModuleSymbol export) in _simulation.Link.Exports.All(space.Unit, site.Unit))
            _variables.Read(export, site.Frame, site.Position);
    }

    private void Track(ValueTask strand)
    {
        if (!strand.IsCompletedSuccessfully)
            _strands.Add(strand.AsTask());
    }

    private Value EvaluateAside(Expr initialiser, Unit unit)
    {
        unit.IsReadInside = true;
        var aside = new CallFrame(unit, new Strand(new PromiseValue(), null)) { IsConditional = true };
        Task<Value> evaluation = Evaluate(initialiser, aside).AsTask();
        return evaluation.IsCompleted ? evaluation.Result : Value.Unknown;
    }

    private async ValueTask<Value> Evaluate(Expr? node, CallFrame frame)
    {
        if (node is null)
            return Value.Undefined;
        if (node.IsConstant)
            return Value.Of(node);
        if (frame.Strand.Depth > DeepestNesting)
            return Value.Unknown;
        _budget--;
        frame.Strand.Depth++;
        Value value = node switch
        {
            Identifier id => _variables.Read(id.Symbol, frame, id.Position),
            ImportedMember { Symbol: ModuleSymbol bound } when _simulation.Link[bound].IsBound => _variables.Read(
                bound,
                frame,
                node.Position
            ),
            ImportedMember imported => (await EvaluateReference(imported.Access, frame)).Value,
            MemberExpr { Target.Kind: NodeKind.ImportMeta } meta when meta.Name == Names.Main => Value.Of(
                Make.Boolean(_simulation.Entry == frame.Unit)
            ),
            MemberExpr or IndexExpr => (await EvaluateReference(node, frame)).Value,
            FunctionExpr function => new Closure(function, frame),
            ClassExpr definition => await Define(definition, frame),
            CallExpr call => await EvaluateCall(call, frame),
            ModuleCall call => await EvaluateImport(call, frame),
            UnaryExpr unary => await EvaluateUnary(unary, frame),
            BinaryExpr binary => await Combine(binary.Operator, await Evaluate(binary.Left, frame), binary.Right, frame),
            AssignExpr assign => await EvaluateAssignment(assign, frame),
            ConditionalExpr choice => await EvaluateChoice(choice, frame),
            ArrayExpr array => await EvaluateList(array.Items, frame),
            ObjectExpr literal => await EvaluateObject(literal, frame),
            TemplateExpr template => await EvaluateTemplate(template, frame),
            { Kind: NodeKind.This } => frame.This,
            { Kind: NodeKind.Super } => frame.Class?.Parent is ClassValue parent
                ? (frame.This is ClassValue ? parent : parent.Methods)
                : Value.Unknown,
            _ => Value.Unknown,
        };
        frame.Strand.Depth--;
        return value;
    }

    private async ValueTask<Value> EvaluateInDoubt(Expr? node, CallFrame frame)
    {
        frame.Doubts++;
        Value value = await Evaluate(node, frame);
        frame.Doubts--;
        _variables.Escape(value);
        return Value.Unknown;
    }

    private async ValueTask<(Value Owner, Name? Name)> EvaluateOwner(Expr access, CallFrame frame)
    {
        Value owner = await Evaluate(access.FirstChild, frame);
        if (access is not IndexExpr index)
            return (owner, access.Has(NodeFlags.Private) ? PrivateKey(((MemberExpr)access).Name) : ((MemberExpr)access).Name);
        return (owner, NameOf(await (MayBeSkipped(access, owner) ? EvaluateInDoubt(index.Index, frame) : Evaluate(index.Index, frame))));
    }

    private async ValueTask<(Value Owner, Value Value)> EvaluateReference(Expr access, CallFrame frame)
    {
        (Value owner, Name? name) = await EvaluateOwner(access, frame);
        return (
            owner,
            MayBeSkipped(access, owner)
                ? Value.Unknown
                : await Get(owner, name, new Site(frame, access.Position, name?.Length ?? 0), mayBeAbsent: access is IndexExpr)
        );
    }

    private static bool MayBeSkipped(Expr link, Value before) =>
        link.Has(NodeFlags.Optional | NodeFlags.InChain) && before.IsNullish != false;

    private Name? NameOf(Value key) =>
        key is Constant constant && Constants.ToText(constant.Literal) is { } text
            ? _simulation.Link.Settings.Names.Intern(text.Value)
            : null;

    private async ValueTask<Name?> KeyOf(Property property, CallFrame frame) =>
        property.Key is PropertyName key ? key.Name : NameOf(await Evaluate(property.Key, frame));

    private Name PrivateKey(Name name) => _simulation.Link.Settings.Names.Intern($"#{name}");

    private async ValueTask<Value> EvaluateUnary(UnaryExpr unary, CallFrame frame)
    {
        if (unary.Operator.IsUpdate || unary.Operator == Operator.Delete)
        {
            if (unary.Operand is Identifier)
                await Evaluate(unary.Operand, frame);
            await Assign(unary.Operand, Value.Unknown, frame, declares: false);
            return Value.Unknown;
        }
        Value operand = await Evaluate(unary.Operand, frame);
        if (unary.Operator == Operator.Void && unary.Operand is CallExpr && operand is PromiseValue promise)
            promise.IsDropped = true;
        return unary.Operator switch
        {
            Operator.Await => await Await(operand, new Site(frame, unary.Position, "await".Length)),
            Operator.Void => Value.Undefined,
            Operator.Not => operand.IsTruthy is { } isTruthy ? Value.Of(Make.Boolean(!isTruthy)) : Value.Unknown,
            Operator.Typeof when operand is Closure or ClassValue => Value.Of(Make.String("function")),
            _ => operand is Constant constant ? Value.Of(Constants.Fold(unary.Operator, constant.Literal, Node.Nowhere)) : Value.Unknown,
        };
    }

    private async ValueTask<Value> Await(Value operand, Site site)
    {
        Strand strand = site.Frame.Strand;
        PromiseValue promise = Jobs.ToPromise(operand);
        promise.IsCaught |= strand.TryDepth > 0;
        // An await that may not be reached must not hold anything up for good, and an import that is not followed never does.
        bool isHarmless =
            _hasUnsureImports
            && promise
                .Reach(each => each.WaitsFor.Where(other => other.IsPending))
                .Any(each => each is { Candidates: not null, IsPending: true });
        if (!site.Frame.IsSureHere && !isHarmless)
            promise = Jobs.ToPromise(Value.Unknown);
        strand.Promise.WaitFor(promise);
        (strand.LastAwait, strand.Caller) = (site, null);
        bool wasInexact = Jobs.IsInexact;
        Value result = await Jobs.After(promise);
        Jobs.IsInexact |= wasInexact;
        return result;
    }

    private async ValueTask<Value> Combine(Operator op, Value left, Expr rightNode, CallFrame frame)
    {
        if (op.IsLogical)
        {
            bool? goesOn = op switch
            {
                Operator.And => left.IsTruthy,
                Operator.Or => !left.IsTruthy,
                _ => left.IsNullish,
            };
            return goesOn switch
            {
                true => await Evaluate(rightNode, frame),
                false => left,
                null => await EvaluateInDoubt(rightNode, frame),
            };
        }
        Value right = await Evaluate(rightNode, frame);
        if (op == Operator.Comma)
            return right;
        if (left is Constant first && right is Constant second)
            return Fold(op, first, second);
        bool differ = op.IsEquality && left.IsNullish is { } isNullish && right.IsNullish == !isNullish;
        return differ ? Value.Of(Make.Boolean(op is Operator.LooseNotEqual or Operator.StrictNotEqual)) : Value.Unknown;
    }

    /// <summary>A string that doubles at each call would soon fill the memory.</summary>
    private static Value Fold(Operator op, Constant left, Constant right) =>
        left.Literal is StringLiteral { Value.Length: > 1024 } || right.Literal is StringLiteral { Value.Length: > 1024 }
            ? Value.Unknown
            : Value.Of(Constants.Fold(op, left.Literal, right.Literal));

    private async ValueTask<Value> EvaluateChoice(ConditionalExpr choice, CallFrame frame)
    {
        if ((await Evaluate(choice.Test, frame)).IsTruthy is { } isTruthy)
            return await Evaluate(isTruthy ? choice.Then : choice.Else, frame);
        await WalkBoth(frame, async isThen => await EvaluateInDoubt(isThen ? choice.Then : choice.Else, frame));
        return Value.Unknown;
    }

    /// <summary>Walks the two branches of a choice that is not known. An early use in each is sure to happen in one.</summary>
    private async ValueTask WalkBoth(CallFrame frame, Func<bool, ValueTask> walk)
    {
        List<EarlyUse> first = [],
            second = [];
        bool isSure = frame.IsSure;
        foreach (List<EarlyUse> uses in (List<EarlyUse>[])[first, second])
        {
            if (isSure)
                frame.BranchUses = uses;
            await walk(uses == first);
        }
        if (isSure)
            frame.BranchUses = null;
        if (first.Count > 0 && second.Count > 0)
            _simulation.Observed.EarlyUses.Add(first[0]);
    }

    private async ValueTask<Value> EvaluateAssignment(AssignExpr assign, CallFrame frame)
    {
        // The compound operators are in the order of the plain ones.
        Value value =
            assign.Operator == Operator.Assign
                ? await Evaluate(assign.Value, frame)
                : await Combine(
                    (Operator)(assign.Operator - Operator.CoalesceAssign + (int)Operator.Coalesce),
                    await Evaluate(assign.Target, frame),
                    assign.Value,
                    frame
                );
        await Assign(assign.Target, value, frame, declares: false);
        return value;
    }

    /// <summary>Gives a list that has escaped if its length is not known.</summary>
    private async ValueTask<ListValue> EvaluateList(Expr[] nodes, CallFrame frame)
    {
        var list = new ListValue(new List<Value>(nodes.Length));
        bool isWhole = true;
        foreach (Expr node in nodes)
        {
            Value value = await Evaluate(node is SpreadExpr spread ? spread.Operand : node, frame);
            if (node is SpreadExpr && value is ListValue { HasEscaped: false, Items.Count: <= LongestLoop } known)
                list.Items.AddRange(known.Items);
            else
                list.Items.Add(node is SpreadExpr ? Value.Unknown : value);
            isWhole &=
                node.Kind is not (NodeKind.Spread or NodeKind.Hole)
                || value is ListValue { HasEscaped: false, Items.Count: <= LongestLoop };
        }
        if (!isWhole)
            _variables.Escape(list);
        return list;
    }

    private async ValueTask<Value> EvaluateObject(ObjectExpr literal, CallFrame frame)
    {
        var result = new ObjectValue();
        foreach (Property property in literal.Properties)
        {
            Name? name = property.Key is null ? null : await KeyOf(property, frame);
            Value value = await Evaluate(property.Value, frame);
            if (property.PropertyKind == PropertyKind.Spread)
                ReadAll(value, new Site(frame, property.Value!.Start));
            if (name is null)
            {
                // It may replace any property so far.
                _variables.Escape(value);
                _variables.Escape(result);
                result = new ObjectValue();
            }
            else if (name == Names.Proto)
            {
                _variables.Escape(value);
            }
            else if (property.PropertyKind != PropertyKind.Setter || result.Find(name) is not Accessor)
            {
                result.Set(
                    name,
                    property.PropertyKind switch
                    {
                        PropertyKind.Getter => new Accessor((Closure)value),
                        PropertyKind.Setter => new Accessor(null),
                        _ => value,
                    }
                );
            }
        }
        return result;
    }

    private async ValueTask<Value> EvaluateTemplate(TemplateExpr template, CallFrame frame)
    {
        Value tag = await Evaluate(template.Tag, frame);
        ListValue values = await EvaluateList(template.Values, frame);
        if (template.Tag is not null)
            return await Call(tag, Value.Unknown, [Value.Unknown, .. values.Items], new Site(frame, template.Start));
        Value text = Value.Of(template.Texts[0].Cooked());
        for (int i = 0; i < values.Items.Count; i++)
        {
            foreach (Value piece in (Value[])[values.Items[i], Value.Of(template.Texts[i + 1].Cooked())])
            {
                text = text is Constant left && piece is Constant right ? Fold(Operator.Add, left, right) : Value.Unknown;
            }
        }
        return text;
    }

    private async ValueTask<Value> EvaluateImport(ModuleCall call, CallFrame frame)
    {
        string? specifier = ((await Evaluate(call.Specifier, frame) as Constant)?.Literal as StringLiteral)?.ToString();
        if (
            call.Request < 0
            || frame.Unit.File!.Requests[call.Request] is not { Kind: RequestKind.Dynamic, IsDeferred: false }
            || !frame.IsLikely
            || Jobs.HasExited
        )
        {
            return Value.Unknown;
        }

        if (frame.Unit.File.Requests[call.Request].IsOpaque)
        {
            if (specifier is null)
                return Value.Unknown;
            _simulation.Observed.Specifiers.Add((frame.Unit.Module!.Path, call.Position, specifier));
        }
        List<Unit> targets =
        [
            .. _simulation
                .Link.TargetsOf(frame.Unit, call.Request)
                .Where(match => specifier is null || match.Specifier is null || match.Specifier == specifier)
                .Select(match => match.Target)
                .Distinct(),
        ];
        var site = new Site(frame, call.Position, "import".Length);
        if (targets.Count == 0)
            return Value.Unknown;
        if (frame.IsSure && targets is [var only] && (specifier is not null || frame.Unit.Targets[call.Request] is not null))
            return _simulation.Import(only, site);
        var unsure = new PromiseValue
        {
            Import = site,
            Candidates = targets,
            IsInexact = true,
        };
        Jobs.Later(() =>
        {
            IEnumerable<ModuleRun> waiting = unsure
                .Reach(promise => promise.BodyOf is null ? promise.Followers : [])
                .Select(promise => promise.BodyOf)
                .OfType<ModuleRun>();
            _simulation.Observed.UnsureWaits.AddRange(waiting.Select(run => (run.TopLevel.Strand.LastAwait!, unsure)));
            Jobs.Fulfil(unsure, Value.Unknown);
        });
        _hasUnsureImports = true;
        return unsure;
    }
}
