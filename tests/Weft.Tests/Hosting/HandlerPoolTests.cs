using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Weft.Hosting;

namespace Weft.Tests.Hosting;

public sealed class HandlerPoolTests : IDisposable
{
    private const string Handler = """
        --- main.ts
        import { start, gate, stop } from "test";
        const instance = await start();
        let isBusy = false;
        export async function handler({ id, does }: { id: number; does?: string }) {
          if (isBusy) return { id: "two calls at once" };
          isBusy = true;
          await (does === "wait" ? gate() : new Promise((resolve) => setTimeout(resolve, id % 3)));
          if (does === "loop") for (stop(id); ; );
          if (does === "exit") process.exit(1);
          isBusy = false;
          if (does === "throw") throw new Error(`thrown for ${id}`);
          if (does === "crash later") setTimeout(() => { throw new Error("late"); });
          return { id, instance };
        }
        """;

    private readonly TaskCompletionSource<JsonNode?> _gate = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly SemaphoreSlim _arrivals = new(0);
    private readonly Scripts _scripts;
    private Action<int> _onLoop = _ => { };
    private volatile bool _startFails;
    private int _starts;

    public HandlerPoolTests()
    {
        HostModule test = new HostModule()
            .Function("start", _ =>
                Interlocked.Increment(ref _starts) is var count && _startFails ? throw new IOException("no database") : count
            )
            .Function("stop", arguments =>
            {
                _onLoop((int)arguments[0]!);
                return null;
            })
            .AsyncFunction("gate", (_, _) =>
            {
                _arrivals.Release();
                return _gate.Task;
            });
        _scripts = new Scripts(Handler, options => options with { Modules = new Dictionary<string, HostModule> { ["test"] = test } });
    }

    private HandlerPoolOptions Options =>
        new()
        {
            Module = "./main.ts",
            Host = _scripts.Options,
            RetryDelay = TimeSpan.Zero,
        };

    public void Dispose()
    {
        _scripts.Dispose();
        _arrivals.Dispose();
    }

    [Fact]
    public async Task The_hosted_service_initialises_each_pool_before_any_call()
    {
        await using ServiceProvider services = new ServiceCollection()
            .AddHandlerPool(Options with { MinInstances = 3 })
            .AddKeyedHandlerPool("other", _ => Options)
            .BuildServiceProvider();
        foreach (IHostedService service in services.GetServices<IHostedService>())
            await service.StartAsync(default);
        HandlerPool pool = services.GetRequiredService<HandlerPool>();
        Assert.Equal((4, 3, 1), (_starts, pool.Status.Idle, services.GetRequiredKeyedService<HandlerPool>("other").Status.Idle));
        await pool.InvokeAsync(Event(1));
        Assert.Equal(4, _starts);
    }

    [Fact]
    public async Task It_grows_to_its_cap_and_queues_within_its_bound()
    {
        using var pool = new HandlerPool(Options with { MaxInstances = 3, MaxQueueLength = 2 });
        using var leaving = new CancellationTokenSource();
        List<Task<JsonNode?>> calls = [.. Enumerable.Range(0, 4).Select(id => pool.InvokeAsync(Event(id, "wait")))];
        Task<JsonNode?> cancelled = pool.InvokeAsync(Event(9), leaving.Token);
        for (int i = 0; i < 3; i++)
            await _arrivals.WaitAsync();
        Assert.Equal(new HandlerPoolStatus(0, 3, 0, 2, 0, null), pool.Status);
        await Assert.ThrowsAsync<HandlerPoolFullException>(() => pool.InvokeAsync(Event(9)));

        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled);
        calls.Add(pool.InvokeAsync(Event(4)));
        _gate.SetResult(null);
        Assert.Equal([0, 1, 2, 3, 4], (await Task.WhenAll(calls)).Select(reply => (int)reply!["id"]!));
        Assert.Equal(3, _starts);
    }

    [Fact]
    public async Task An_instance_outlives_a_throw_and_is_replaced_when_it_stops()
    {
        using var pool = new HandlerPool(Options with { MaxInstances = 1 });
        await Assert.ThrowsAsync<ScriptException>(() => pool.InvokeAsync(Event(1, "throw")));
        Assert.Equal(1, (int)(await pool.InvokeAsync(Event(1)))!["instance"]!);
        await Assert.ThrowsAsync<ScriptExitException>(() => pool.InvokeAsync(Event(1, "exit")));
        Assert.Equal(2, (int)(await pool.InvokeAsync(Event(1, "crash later")))!["instance"]!);
        while (pool.Status.Replaced < 2)
            await Task.Delay(5);
        Assert.Equal(3, (int)(await pool.InvokeAsync(Event(1)))!["instance"]!);
    }

    [Fact]
    public async Task A_call_does_not_pay_for_what_an_earlier_one_left_behind()
    {
        _scripts.Project.Write(
            "main.ts",
            "export function handler(id: number) { if (id % 2) setImmediate(() => { for (let i = 0; i < 2e4; i++); throw 1; }); return id; }"
        );
        using var pool = new HandlerPool(Options with { MaxInstances = 1 });
        for (int id = 0; id < 20; id++)
            Assert.Equal(id, (int)(await pool.InvokeAsync(id))!);
    }

    [Fact]
    public async Task A_timer_that_an_earlier_call_left_does_not_fail_the_call_that_is_running()
    {
        _scripts.Project.Write(
            "main.ts",
            """
            let fired = () => {}, isDue = false;
            export function handler(id: number) {
              if (id === 1) setInterval(() => { if (isDue) { setTimeout(fired); throw new Error("left by 1"); } });
              if (id !== 2) return "😀".slice(0, 1);
              isDue = true;
              return new Promise((resolve) => { fired = () => resolve("second"); });
            }
            """
        );
        using var pool = new HandlerPool(Options with { MaxInstances = 1 });
        Assert.Equal("\uFFFD", (string?)await pool.InvokeAsync(1));
        Assert.Equal("second", (string?)await pool.InvokeAsync(2));
        Assert.Equal(1, pool.Status.Replaced);
    }

    [Fact]
    public async Task A_failed_initialisation_is_reported_and_not_retried_for_ever()
    {
        _startFails = true;
        using var pool = new HandlerPool(Options);
        Assert.Contains("no database", (await Assert.ThrowsAsync<HandlerInitializationException>(() => pool.WarmAsync())).Message);
        await Assert.ThrowsAsync<HandlerInitializationException>(() => pool.InvokeAsync(Event(1)));
        Assert.Equal(3, _starts);

        _startFails = false;
        await pool.WarmAsync();
        Assert.Equal(1, (int)(await pool.InvokeAsync(Event(1)))!["id"]!);
    }

    [Theory]
    [InlineData("export const other = 1;", "no function named")]
    [InlineData("await new Promise(() => {});", "main.ts:1:1")]
    [InlineData("export function handler() {} setTimeout(() => { throw new Error('soon after'); }, 20);", "soon after")]
    public async Task The_pool_gives_up_on_a_module_that_cannot_serve(string code, string reason)
    {
        _scripts.Project.Write("main.ts", code);
        using var pool = new HandlerPool(Options with { MinInstances = 2 });
        await Record.ExceptionAsync(() => pool.WarmAsync());
        while (pool.Status.InitializationFailure is null)
            await Task.Delay(5);
        Assert.Contains(reason, pool.Status.InitializationFailure.Message);
    }

    [Fact]
    public async Task Disposal_ends_the_calls_that_run_and_wait()
    {
        var pool = new HandlerPool(Options with { MaxInstances = 1 });
        Task[] calls = [pool.InvokeAsync(Event(1, "wait")), pool.InvokeAsync(Event(2))];
        await _arrivals.WaitAsync();
        pool.Dispose();
        foreach (Task call in calls)
            await Assert.ThrowsAsync<ObjectDisposedException>(() => call);
    }

    /// <summary>
    /// Loops end by cancellation, since a time limit short enough for a test could also catch a good call on a busy machine.
    /// </summary>
    [Fact]
    public async Task Each_of_64_callers_gets_its_own_replies_while_others_throw_and_loop()
    {
        const int Callers = 64,
            CallsEach = 10;
        CancellationTokenSource[] patience = [.. Enumerable.Range(0, Callers * CallsEach).Select(_ => new CancellationTokenSource())];
        _onLoop = id => patience[id].CancelAfter(20);
        using var pool = new HandlerPool(
            Options with
            {
                MinInstances = 4,
                MaxInstances = 8,
                Host = _scripts.Options with { MemoryLimit = null },
            }
        );
        await Task.WhenAll(
            Enumerable
                .Range(0, Callers)
                .Select(caller =>
                    Task.Run(async () =>
                    {
                        foreach (int id in Enumerable.Range(caller * CallsEach, CallsEach))
                        {
                            Task<JsonNode?> call = pool.InvokeAsync(
                                Event(
                                    id,
                                    id % 31 == 0 ? "loop"
                                        : id % 7 == 0 ? "throw"
                                        : null
                                ),
                                patience[id].Token
                            );
                            if (id % 31 == 0)
                                await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
                            else if (id % 7 == 0)
                                Assert.Equal($"Error: thrown for {id}", (await Assert.ThrowsAsync<ScriptException>(() => call)).Message);
                            else
                                Assert.Equal($"{id}", (await call)!["id"]!.ToString());
                        }
                    })
                )
        );
        Assert.Equal((21, 0, 0), (pool.Status.Replaced, pool.Status.Busy, pool.Status.Waiting));
    }

    private static JsonObject Event(int id, string? does = null) => new() { ["id"] = id, ["does"] = does };
}
