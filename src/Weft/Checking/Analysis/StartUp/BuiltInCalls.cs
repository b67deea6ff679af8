using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// The built-in functions that decide when code runs: promises, timers, and those that call back. Null means that a call is not
/// followed.
/// </summary>
internal sealed class BuiltInCalls(Interpreter interpreter, JobQueue jobs, Variables variables)
{
    private readonly CollectionCalls _collections = new(interpreter);

    public static bool HasMethods(Value owner) => owner == Value.Unknown || owner is PromiseValue or ListValue or MapValue or Closure;

    /// <summary>What <c>Object.keys</c>, <c>values</c> or <c>entries</c> gives for a plain object that is wholly known.</summary>
    public static ListValue? ListOf(Value value, string path) =>
        value is ObjectValue { HasEscaped: false, Properties: { } properties } and not (Closure or ClassValue or ListValue)
        && !properties.Values.Any(property => property is Accessor)
            ? new ListValue([
                .. from property in properties
                let key = Value.Of(Make.String(property.Key))
                select path == "Object.keys" ? key
                : path == "Object.values" ? property.Value
                : new ListValue([key, property.Value]),
            ])
            : null;

    public async ValueTask<Value?> Call(string path, List<Value> arguments, Site site)
    {
        Value first = arguments.FirstOrDefault() ?? Value.Undefined;
        switch (path)
        {
            case "Promise.resolve":
                return jobs.ToPromise(first);
            case "Promise.all" or "Promise.allSettled" when first is ListValue list:
                foreach (PromiseValue item in list.Items.OfType<PromiseValue>())
                    item.IsCaught |= path == "Promise.allSettled";
                return jobs.All(
                    list.HasEscaped ? [.. list.Items, Value.Unknown] : list.Items,
                    givesValues: path == "Promise.all" && !list.HasEscaped
                );
            case "Promise.race" or "Promise.any" when first is ListValue { HasEscaped: false } list:
                foreach (PromiseValue item in list.Items.OfType<PromiseValue>())
                    item.IsCaught |= path == "Promise.any";
                return jobs.Race(list.Items);
            case "queueMicrotask" when site.Frame.IsSure:
                Then(jobs.ToPromise(Value.Undefined), first, site);
                return Value.Undefined;
            case "setTimeout" or "setImmediate" when site.Frame.IsSure:
                jobs.Later(() =>
                {
                    jobs.IsInexact = true;
                    interpreter.CallBack(first, Value.Unknown, site, new Strand(new PromiseValue(), null));
                });
                return Value.Unknown;
            case "Reflect.apply" when arguments is [var callee, var self, ListValue { HasEscaped: false } list]:
                return await interpreter.Call(callee, self, list.Items, site);
            case "Object.freeze":
                return first;
            case "process.exit" when site.Frame.IsSure:
                jobs.HasExited = true;
                return Value.Unknown;
            case "Promise.withResolvers" when site.Frame.IsSure:
                var parts = new ObjectValue();
                PromiseValue promise = NewPending();
                parts.Set(site.Unit.File!.Names.Intern("promise"), promise);
                parts.Set(Names.Resolve, new ResolveFunction(promise));
                return parts;
            case "Object.keys" or "Object.values" or "Object.entries" when ListOf(first, path) is { } known:
                return known;
            case "Array.from" when arguments is [_, Closure] && ItemsOf(first) is { } items:
                return await _collections.CallOnList(items, "map", [arguments[1]], site);
            case "Object.keys" or "Object.values" or "Object.entries" or "JSON.stringify":
                interpreter.ReadAll(first, site);
                return null;
            case "Object.assign"
            or "Object.defineProperty"
            or "Object.defineProperties"
            or "Object.setPrototypeOf"
            or "Reflect.defineProperty"
            or "Reflect.set"
            or "Reflect.setPrototypeOf":
                foreach (Value source in arguments.Skip(1).Where(_ => path == "Object.assign"))
                    interpreter.ReadAll(source, site);
                variables.Reshape(first);
                return null;
            default:
                return path.StartsWith("console.", StringComparison.Ordinal) ? Value.Undefined : null;
        }
    }

    public async ValueTask<Value?> CallMethod(Value owner, string name, List<Value> arguments, Site site)
    {
        Value first = arguments.FirstOrDefault() ?? Value.Undefined;
        switch (owner, name)
        {
            case (Closure, "call"):
                return await interpreter.Call(owner, first, [.. arguments.Skip(1)], site);
            case (Closure, "apply") when arguments is [_] or [_, ListValue { HasEscaped: false }]:
                return await interpreter.Call(owner, first, (arguments.ElementAtOrDefault(1) as ListValue)?.Items ?? [], site);
            case (ListValue { HasEscaped: false } list, _):
                return await _collections.CallOnList(list, name, arguments, site);
            case (MapValue { HasEscaped: false } map, _):
                return CollectionCalls.CallOnMap(map, name, arguments, site);
            case (Closure, "bind"):
                return new BoundFunction(owner, first, [.. arguments.Skip(1)]);
            // One call that may not happen stands for those with each item.
            case (not (ObjectValue or PromiseValue), "map") when first is Closure callback && site.Frame.Strand.Origin?.Unit.Awaits == true:
                (site.Frame.Doubts, site.Frame.Loops) = (site.Frame.Doubts + 1, site.Frame.Loops + 1);
                Value item = await interpreter.Call(callback, Value.Undefined, [Value.Unknown, Value.Unknown, Value.Unknown], site);
                (site.Frame.Doubts, site.Frame.Loops) = (site.Frame.Doubts - 1, site.Frame.Loops - 1);
                return new ListValue([item]) { HasEscaped = true };
            case (not ObjectValue, "then" or "catch" or "finally"):
                PromiseValue source = jobs.ToPromise(owner);
                source.IsCaught |= (name == "catch" && !EndsProgram(first)) || arguments.Count > 1;
                foreach (Value unfollowed in arguments.Skip(name == "then" && site.Frame.IsSure ? 1 : 0))
                    variables.Escape(unfollowed);
                return Then(
                    source,
                    name != "then" ? null
                        : site.Frame.IsSure ? first
                        : Value.Unknown,
                    site
                );
            default:
                return null;
        }
    }

    public async ValueTask<Value> NewPromise(Closure executor, Site site)
    {
        PromiseValue promise = NewPending();
        // What the executor throws is the promise's, not its caller's.
        var frame = new CallFrame(site.Unit, new Strand(promise, site.Frame.Strand.Origin) { Caller = site.Frame.Strand })
        {
            CalledAt = site.Frame.CalledAt,
            CallDepth = site.Frame.CallDepth,
        };
        await interpreter.Call(executor, Value.Undefined, [new ResolveFunction(promise), Value.Unknown], site with { Frame = frame });
        frame.Strand.Caller = null;
        return promise;
    }

    /// <summary><c>main().catch((error) => { …; process.exit(1) })</c> reports a failure, and does not deal with it.</summary>
    private static bool EndsProgram(Value handler) =>
        handler is Closure { Function.Body: [.., var last] }
        && ((last as ExpressionStmt)?.Value ?? (last as ExitStmt)?.Value)
            is CallExpr { Callee: MemberExpr method, Arguments: [NumberLiteral { Value: not 0 }] }
        && method.Target is Identifier owner
        && $"{owner.Name}.{method.Name}" == "process.exit";

    /// <summary>Code that is not followed may hold its resolve, so it is not left pending without a cause.</summary>
    private PromiseValue NewPending()
    {
        var promise = new PromiseValue();
        jobs.WhenIdle(() =>
        {
            if (!promise.WaitsFor.Exists(other => other.IsPending))
                jobs.Resolve(promise, Value.Unknown);
        });
        return promise;
    }

    private PromiseValue Then(PromiseValue source, Value? callback, Site site)
    {
        var derived = new PromiseValue();
        derived.WaitFor(source);
        (callback as ResolveFunction)?.Promise.WaitFor(derived);
        bool wasInexact = jobs.IsInexact;
        jobs.Then(source, () =>
        {
            jobs.IsInexact |= wasInexact;
            if (callback is null or Constant)
                jobs.Fulfil(derived, source.Result!);
            else
                interpreter.CallBack(callback, source.Result!, site, new Strand(derived, site.Frame.Strand.Origin));
        });
        return derived;
    }

    /// <summary>A known list, or the one that <c>{ length: 3 }</c> stands for.</summary>
    private static ListValue? ItemsOf(Value value) =>
        value switch
        {
            ListValue { HasEscaped: false } list => list,
            ObjectValue { Properties.Count: 1 } like
                when like.Find(Names.Length) is Constant { Literal: NumberLiteral { Value: >= 0 and <= Interpreter.LongestLoop } length } =>
                new ListValue([.. Enumerable.Repeat(Value.Undefined, (int)length.Value)]),
            _ => null,
        };
}
