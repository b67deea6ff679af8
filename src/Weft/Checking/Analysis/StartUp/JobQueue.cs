using System.Runtime.CompilerServices;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// The microtasks of a simulation, and the promise operations that queue them. A wait of unknown length takes the shortest time that it
/// could, and whatever follows it is marked inexact. So what an exact job finds not yet done is not done in any real run.
/// </summary>
internal sealed class JobQueue
{
    private readonly Queue<(Action Run, bool IsInexact)> _microtasks = new();
    private readonly Queue<Action> _later = new();
    private readonly Queue<Action> _whenIdle = new();

    /// <summary>Counts the turns of the event loop. Times can only be compared within one.</summary>
    public int Turn { get; private set; }

    /// <summary>Whether the running job may really come later in its turn.</summary>
    public bool IsInexact { get; set; }

    /// <summary>Whether the program has ended itself, so that nothing after that is a fault.</summary>
    public bool HasExited { get; set; }

    /// <summary>Queues what a timer or the disk would start.</summary>
    public void Later(Action job) => _later.Enqueue(job);

    /// <summary>Queues what is only to happen if nothing else can.</summary>
    public void WhenIdle(Action job) => _whenIdle.Enqueue(job);

    public void Drain()
    {
        while (_later.TryDequeue(out Action? next) || _whenIdle.TryDequeue(out next))
        {
            (Turn, IsInexact) = (Turn + 1, false);
            next();
            while (_microtasks.TryDequeue(out (Action Run, bool IsInexact) job))
            {
                IsInexact = job.IsInexact;
                job.Run();
            }
        }
    }

    public void Fulfil(PromiseValue promise, Value value)
    {
        if (!promise.IsPending)
            return;
        (promise.Result, promise.IsResolved, promise.IsInexact) = (value, true, promise.IsInexact || IsInexact);
        foreach (Action reaction in promise.Reactions)
            _microtasks.Enqueue((reaction, promise.IsInexact));
    }

    public void Then(PromiseValue promise, Action reaction)
    {
        if (promise.IsPending)
            promise.Reactions.Add(reaction);
        else
            _microtasks.Enqueue((reaction, IsInexact || promise.IsInexact));
    }

    /// <summary>https://tc39.es/ecma262/#sec-promise-resolve-functions</summary>
    public void Resolve(PromiseValue promise, Value value)
    {
        if (promise.IsResolved)
            return;
        promise.IsResolved = true;
        if (value is PromiseValue other)
        {
            promise.WaitFor(other);
            _microtasks.Enqueue((() => Then(other, () => Fulfil(promise, other.Result!)), IsInexact));
            return;
        }
        promise.IsInexact |= MayBeThenable(value);
        Fulfil(promise, MayBeThenable(value) ? Value.Unknown : value);
    }

    public PromiseValue ToPromise(Value value)
    {
        if (value is PromiseValue promise)
            return promise;
        Resolve(promise = new PromiseValue(), value);
        return promise;
    }

    public PromiseValue All(List<Value> items, bool givesValues)
    {
        var all = new PromiseValue();
        List<PromiseValue> promises = items.ConvertAll(ToPromise);
        int left = promises.Count;
        if (left == 0)
            Fulfil(all, Value.Unknown);
        foreach (PromiseValue promise in promises)
        {
            all.WaitFor(promise);
            Then(promise, () =>
            {
                all.IsInexact |= IsInexact;
                if (--left == 0)
                    Fulfil(all, givesValues ? new ListValue(promises.ConvertAll(each => each.Result!)) : Value.Unknown);
            });
        }
        return all;
    }

    /// <summary>It waits for no one of them in particular.</summary>
    public PromiseValue Race(List<Value> items)
    {
        var first = new PromiseValue();
        foreach (Value item in items)
            Then(ToPromise(item), () => Fulfil(first, Value.Unknown));
        return first;
    }

    /// <summary>The interpreter's own <c>await</c> of this is the program's.</summary>
    public Resumption After(PromiseValue promise) => new(this, promise);

    private static bool MayBeThenable(Value value) =>
        value == Value.Unknown || value is HostValue || (value as ObjectValue)?.Find(Names.Then) is not null;

    internal readonly struct Resumption(JobQueue jobs, PromiseValue promise) : INotifyCompletion
    {
        public bool IsCompleted { get; } = false;

        public Resumption GetAwaiter() => this;

        public void OnCompleted(Action continuation) => jobs.Then(promise, continuation);

        public Value GetResult() => promise.Result!;
    }
}
