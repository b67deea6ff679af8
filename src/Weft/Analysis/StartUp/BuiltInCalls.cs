using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// The built-in functions that decide when code runs: promises, timers, and the array methods that call back. Null means that a call is not
/// followed.
/// </summary>
internal sealed class BuiltInCalls(Interpreter interpreter, JobQueue jobs, Variables variables)
{
    public static bool HasMethods(Value owner) => owner == Value.Unknown || owner is PromiseValue or ListValue or Closure;

    public async ValueTask<Value?> Call(string path, List<Value> arguments, Site site)
    {
        Value first = arguments.FirstOrDefault() ?? Value.Undefined;
        switch (path)
        {
            case "Promise.resolve": return jobs.ToPromise(first);
            case "Promise.all" or "Promise.allSettled" when first is ListValue list:
                foreach (PromiseValue item in list.Items.OfType<PromiseValue>()) item.IsCaught |= path == "Promise.allSettled";
                return jobs.All(
                    list.HasEscaped ? [.. list.Items, Value.Unknown] : list.Items,
                    givesValues: path == "Promise.all" && !list.HasEscaped
                );
            case "Promise.race" or "Promise.any" when first is ListValue { HasEscaped: false } list:
                foreach (PromiseValue item in list.Items.OfType<PromiseValue>()) item.IsCaught |= path == "Promise.any";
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
            case "Object.freeze": return first;
            case "process.exit" when site.Frame.IsSure:
                jobs.HasExited = true;
                return Value.Unknown;
            case "Promise.withResolvers" when site.Frame.IsSure:
                var parts = new ObjectValue();
                PromiseValue promise = NewPending();
                parts.Set(site.Unit.File!.Names.Intern("promise"), promise);
                parts.Set(Names.Resolve, new ResolveFunction(promise));
                return parts;
            case "Object.keys"
            or "Object.values"
            or "Object.entries"
                when first is ObjectValue { HasEscaped: false, Properties: { } properties } and not (Closure or ClassValue or ListValue)
                    && !properties.Values.Any(value => value is Accessor):
                return new ListValue([
                    .. properties
                        .Select(property => (Key: Value.Of(Make.String(property.Key)), property.Value))
                        .Select(entry =>
                            path == "Object.keys" ? entry.Key
                            : path == "Object.values" ? entry.Value
                            : new ListValue([entry.Key, entry.Value])
                        ),
                ]);
            case "Array.from" when arguments is [ListValue { HasEscaped: false } list, Closure callback]:
                return await CallOnList(list, "map", [callback], site);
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
                foreach (Value source in arguments.Skip(1).Where(_ => path == "Object.assign")) interpreter.ReadAll(source, site);
                variables.Reshape(first);
                return null;
            default: return path.StartsWith("console.", StringComparison.Ordinal) ? Value.Undefined : null;
        }
    }

    public async ValueTask<Value?> CallMethod(Value owner, string name, List<Value> arguments, Site site)
    {
        Value first = arguments.FirstOrDefault() ?? Value.Undefined;
        switch (owner, name)
        {
            case (Closure, "call"): return await interpreter.Call(owner, first, [.. arguments.Skip(1)], site);
            case (Closure, "apply") when arguments is [_] or [_, ListValue { HasEscaped: false }]:
                return await interpreter.Call(owner, first, (arguments.ElementAtOrDefault(1) as ListValue)?.Items ?? [], site);
            case (ListValue { HasEscaped: false } list, _): return await CallOnList(list, name, arguments, site);
            // One call that may not happen stands for those with each item.
            case (not (ObjectValue or PromiseValue), "map") when first is Closure callback && site.Frame.Strand.Origin?.Unit.Awaits == true:
                (site.Frame.Doubts, site.Frame.Loops) = (site.Frame.Doubts + 1, site.Frame.Loops + 1);
                Value item = await interpreter.Call(callback, Value.Undefined, [Value.Unknown, Value.Unknown, Value.Unknown], site);
                (site.Frame.Doubts, site.Frame.Loops) = (site.Frame.Doubts - 1, site.Frame.Loops - 1);
                return new ListValue([item]) { HasEscaped = true };
            case (not ObjectValue, "then" or "catch" or "finally"):
                PromiseValue source = jobs.ToPromise(owner);
                source.IsCaught |= name == "catch" || arguments.Count > 1;
                foreach (Value unfollowed in arguments.Skip(name == "then" && site.Frame.IsSure ? 1 : 0)) variables.Escape(unfollowed);
                return Then(source, name != "then" ? null : site.Frame.IsSure ? first : Value.Unknown, site);
            default: return null;
        }
    }

    public async ValueTask<Value> NewPromise(Closure executor, Site site)
    {
        PromiseValue promise = NewPending();
        // What the executor throws is the promise's, not its caller's.
        var frame = new Frame(site.Unit, new Strand(promise, site.Frame.Strand.Origin) { Caller = site.Frame.Strand })
        {
            CalledAt = site.Frame.CalledAt,
            CallDepth = site.Frame.CallDepth,
        };
        await interpreter.Call(executor, Value.Undefined, [new ResolveFunction(promise), Value.Unknown], site with { Frame = frame });
        frame.Strand.Caller = null;
        return promise;
    }

    /// <summary>Code that is not followed may hold its resolve, so it is not left pending without a cause.</summary>
    private PromiseValue NewPending()
    {
        var promise = new PromiseValue();
        jobs.WhenIdle(() =>
        {
            if (!promise.WaitsFor.Exists(other => other.IsPending)) jobs.Resolve(promise, Value.Unknown);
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
            if (callback is null or Constant) jobs.Fulfil(derived, source.Result!);
            else interpreter.CallBack(callback, source.Result!, site, new Strand(derived, site.Frame.Strand.Origin));
        });
        return derived;
    }

    private async ValueTask<Value?> CallOnList(ListValue list, string name, List<Value> arguments, Site site)
    {
        if (name == "push" && site.Frame.IsSure)
        {
            list.Items.AddRange(arguments);
            return Value.Unknown;
        }
        bool visitsAll = name is "forEach" or "map" or "filter" or "flatMap",
            visitsFirst = name is "some" or "every" or "find" or "findIndex";
        if (arguments is not [Closure callback] || !(visitsAll || visitsFirst) || list.Items.Count > Interpreter.LongestLoop) return null;
        List<Value> results = [];
        foreach (Value item in list.Items.Take(visitsAll ? list.Items.Count : 1).ToList())
        {
            results.Add(await interpreter.Call(callback, Value.Undefined, [item, Value.Of(Make.Number(results.Count)), list], site));
        }
        return name == "map" ? new ListValue(results) : name == "forEach" ? Value.Undefined : null;
    }
}
