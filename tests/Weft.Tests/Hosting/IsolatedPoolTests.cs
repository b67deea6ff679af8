using System.Diagnostics;
using System.Net;
using System.Reflection;
using System.Text.Json.Nodes;
using Weft.Hosting;
using Weft.Hosting.Isolating;

namespace Weft.Tests.Hosting;

public sealed class IsolatedPoolTests : IDisposable
{
    private const string Handler = """
        --- main.ts
        import { region, twice, refuse, arrive } from "app";
        const kept: Uint8Array[] = [];
        const deeds: Record<string, (id: number) => unknown> = {
          reply: (id) => id,
          throw(id) { throw Object.assign(new TypeError(`thrown for ${id}`), { code: "MINE" }); },
          loop() { for (;;); },
          // One operation of .NET's, which no check of the engine's can interrupt.
          freeze: () => (3n ** 400_000n).toString().length + String(7n ** 20_000_000n),
          hoard() { for (let i = 0; i < 64; i++) kept.push(new Uint8Array(16 << 20)); },
          wait: (id) => arrive(id),
          exit: () => process.exit(3),
          stuck: () => new Promise(() => {}),
          refused: () => refuse(),
          missing: () => import("./broken.ts"),
          async grants() {
            console.log("out");
            console.error("err");
            const response = await fetch("https://allowed.example/a", { method: "POST", body: "é".repeat(100_000) });
            const denied = await fetch("https://denied.example/").catch((error) => error.cause.code);
            return [region, twice(4), process.env, WHO, response.headers.get("x-method"), (await response.text()).length, denied];
          },
        };
        export const handler = ({ id, does }: { id: number; does: string }) => deeds[does](id);
        --- broken.ts
        let a = ;
        """;

    private static readonly InvalidDataException Refusal = new("no such order");

    private readonly SemaphoreSlim _arrivals = new(0);
    private readonly HttpClient _client = new(new Echo());
    private readonly Scripts _scripts;

    public IsolatedPoolTests()
    {
        HostModule app = new HostModule()
            .Value("region", "eu")
            .Function("twice", arguments => 2 * (int)arguments[0]!)
            .Function("refuse", _ => throw Refusal)
            .AsyncFunction("arrive", async (_, stopping) =>
            {
                _arrivals.Release();
                await Task.Delay(Timeout.Infinite, stopping);
                return null;
            });
        _scripts = new Scripts(Handler, options => options with { Modules = new Dictionary<string, HostModule> { ["app"] = app }, Define =
                    new Dictionary<string, string> { ["WHO"] = "7" }, Environment = new Dictionary<string, string>
                {
                    ["A"] = "b",
                }, AllowFetch = url => url.Host == "allowed.example", HttpClient = _client });
    }

    private HandlerPoolOptions Options =>
        new()
        {
            Module = "./main.ts",
            Host = _scripts.Options,
            Isolation = HandlerIsolation.Process,
            ProcessMemoryLimit = 128 << 20,
            InitializationTimeLimit = TimeSpan.FromMinutes(5),
            MaxInstances = 1,
        };

    public void Dispose()
    {
        _scripts.Dispose();
        _client.Dispose();
        _arrivals.Dispose();
    }

    [Theory]
    [InlineData(HandlerIsolation.Thread)]
    [InlineData(HandlerIsolation.Process)]
    public async Task Grants_and_errors_are_the_same_in_either_mode(HandlerIsolation isolation)
    {
        using var pool = new HandlerPool(Options with { Isolation = isolation });
        Assert.Equal("""["eu",8,{"A":"b"},7,"POST",100000,"ERR_ACCESS_DENIED"]""", (await CallAsync(pool, "grants"))!.ToJsonString());
        Assert.Equal("out\nerr\n", _scripts.Output);

        ScriptException thrown = await FailsAsync<ScriptException>(pool, "throw");
        Assert.Equal(("TypeError: thrown for 0", "TypeError", "MINE"), (thrown.Message, thrown.Name, thrown.Code));
        Assert.Contains("main.ts:5:", thrown.ScriptStack);
        Assert.Same(Refusal, (await FailsAsync<ScriptException>(pool, "refused")).InnerException);
        SourceLocation place = (await FailsAsync<ScriptException>(pool, "missing")).Diagnostic!.Location!;
        Assert.Equal((1, 9, "let a = ;"), (place.Line, place.Column, place.LineText));
        Assert.Equal(0, pool.Status.Replaced);

        await FailsAsync<UnsettledAwaitException>(pool, "stuck");
        Assert.Equal(3, (await FailsAsync<ScriptExitException>(pool, "exit")).ExitCode);
        Assert.Equal(2, pool.Status.Replaced);
    }

    [Fact]
    public async Task Sixty_four_callers_lose_no_reply_to_handlers_that_throw_loop_hoard_or_are_killed()
    {
        using var pool = new HandlerPool(
            Options with
            {
                MinInstances = 3,
                MaxInstances = 3,
                Host = _scripts.Options with { MemoryLimit = null },
            }
        );
        await pool.WarmAsync();
        string DeedOf(int id) =>
            id % 211 == 30 ? "hoard"
            : id % 7 == 0 ? "throw"
            : "reply";
        async Task CallerAsync(int caller)
        {
            foreach (int id in Enumerable.Range(caller * 10, 10))
            {
                if (DeedOf(id) == "reply")
                    Assert.Equal(id, (int)(await CallAsync(pool, "reply", id))!);
                else if (DeedOf(id) == "throw")
                    Assert.EndsWith($"for {id}", (await FailsAsync<ScriptException>(pool, "throw", id)).Message);
                else
                    Assert.Equal(ScriptLimit.Memory, (await FailsAsync<ScriptLimitException>(pool, "hoard", id)).Limit);
            }
        }

        // The first instance to be lent is the only busy one, and the list ends with it.
        Task<HandlerProcessException> killed = FailsAsync<HandlerProcessException>(pool, "wait");
        await _arrivals.WaitAsync();
        int victim = pool.ProcessIds[^1];
        using var impatient = new CancellationTokenSource();
        Task looping = pool.InvokeAsync(new JsonObject { ["does"] = "loop" }, impatient.Token);
        Task[] callers = [.. Enumerable.Range(0, 64).Select(CallerAsync)];
        await Task.WhenAny(callers);
        Kill(victim);
        await impatient.CancelAsync();

        await Task.WhenAll(callers);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => looping);
        Assert.NotEqual(0, (await killed).ExitCode);
        Assert.Equal(5, pool.Status.Replaced);
        Assert.Null(pool.Status.InitializationFailure);
    }

    [Theory]
    [InlineData("loop")]
    [InlineData("freeze")]
    public async Task The_time_limit_ends_the_process(string deed)
    {
        using var pool = new HandlerPool(Options with { Host = _scripts.Options with { TimeLimit = TimeSpan.FromMilliseconds(300) } });
        await pool.WarmAsync();
        int child = Assert.Single(pool.ProcessIds);
        Assert.Equal(ScriptLimit.Time, (await FailsAsync<ScriptLimitException>(pool, deed)).Limit);
        await EndOfAsync(child);
    }

    [Fact]
    public async Task A_process_that_answers_nothing_at_all_is_killed_and_its_call_goes_to_another()
    {
        if (OperatingSystem.IsWindows())
            return;
        using var pool = new HandlerPool(Options with { Host = _scripts.Options with { TimeLimit = TimeSpan.FromSeconds(5) } });
        await pool.WarmAsync();
        int child = Assert.Single(pool.ProcessIds);
        Harness.Processes.Run("sh", ["-c", $"kill -STOP {child}"], ".").Succeeded();
        Assert.Equal(5, (int)(await CallAsync(pool, "reply", 5))!);
        await EndOfAsync(child);
    }

    [Fact]
    public async Task A_process_that_dies_between_calls_costs_none_and_none_outlives_its_pool()
    {
        using var pool = new HandlerPool(Options);
        await pool.WarmAsync();
        Kill(Assert.Single(pool.ProcessIds));
        Assert.Equal(1, (int)(await CallAsync(pool, "reply", 1))!);
        int child = Assert.Single(pool.ProcessIds);
        pool.Dispose();
        await EndOfAsync(child);
    }

    [Fact]
    public async Task A_child_reads_the_application_s_file_system_and_reports_why_it_cannot_start()
    {
        ModuleHostOptions host = _scripts.Options with { FileSystem = new Rewritten("export const handler = nothing;") };
        using var pool = new HandlerPool(Options with { Host = host, InitializationAttempts = 1 });
        Exception cause = (await Assert.ThrowsAsync<HandlerInitializationException>(() => pool.WarmAsync())).InnerException!;
        Assert.Equal("ReferenceError: nothing is not defined", Assert.IsType<ScriptException>(cause).Message);
    }

    [Fact]
    public void Every_option_of_a_host_reaches_a_child()
    {
        // The application does these for the child, as the tests above show. A pool has no way to give a timeline.
        string[] stay =
        [
            "FileSystem",
            "AllowFetch",
            "HttpClient",
            "Output",
            "ErrorOutput",
            "Modules",
            "RecordsTimeline",
            "WorkingDirectory",
        ];
        static byte[] Written(ModuleHostOptions host)
        {
            using var stream = new MemoryStream();
            new BinaryWriter(stream).WriteOptions(new HandlerPoolOptions { Module = "a", Host = host }, "/");
            return stream.ToArray();
        }
        object[] samples =
        [
            "x",
            3,
            3L,
            TimeSpan.FromDays(1),
            JsxMode.Preserve,
            Dropped.Console,
            new List<string> { "x" },
            new Dictionary<string, string> { ["a"] = "b" },
            new Dictionary<string, LoaderKind> { [".a"] = LoaderKind.Text },
        ];
        foreach (PropertyInfo option in typeof(ModuleHostOptions).GetProperties().Where(option => !stay.Contains(option.Name)))
        {
            var host = new ModuleHostOptions();
            option.SetValue(host, option.GetValue(host) is bool flag ? !flag : Array.Find(samples, option.PropertyType.IsInstanceOfType));
            byte[] written = Written(host);
            Assert.False(written.SequenceEqual(Written(new())), $"WireOptions does not carry {option.Name}");
            Assert.Equal(written, Written(new BinaryReader(new MemoryStream(written)).ReadOptions(new Application(null!)).Host));
        }
    }

    private static Task<JsonNode?> CallAsync(HandlerPool pool, string deed, int id = 0) =>
        pool.InvokeAsync(new JsonObject { ["id"] = id, ["does"] = deed });

    private static Task<T> FailsAsync<T>(HandlerPool pool, string deed, int id = 0)
        where T : Exception => Assert.ThrowsAsync<T>(() => CallAsync(pool, deed, id));

    private static void Kill(int id)
    {
        using var process = Process.GetProcessById(id);
        process.Kill();
    }

    private static async Task EndOfAsync(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(1));
        }
        catch (ArgumentException)
        {
            // It has gone already.
        }
    }

    private sealed class Echo : HttpMessageHandler
    {
        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            new(HttpStatusCode.OK)
            {
                Content = new ByteArrayContent(await request.Content!.ReadAsByteArrayAsync(cancellationToken)),
                Headers = { { "x-method", request.Method.Method } },
            };
    }

    /// <summary>The disk, with another text in each file.</summary>
    private sealed class Rewritten(string text) : FileSystem
    {
        public override byte[]? ReadFile(string path) => File.Exists(path) ? System.Text.Encoding.UTF8.GetBytes(text) : null;

        public override IReadOnlyList<FileEntry>? ListDirectory(string path) => Physical.ListDirectory(path);

        public override string? ReadLink(string path) => Physical.ReadLink(path);
    }
}
