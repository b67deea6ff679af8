using Weft.Tests.Harness;

namespace Weft.Tests.Hosting;

public class SweepTests
{
    /// <summary>A longer run: <c>WEFT_SWEEP_EVERY=1 dotnet test --filter SweepTests</c>, and <c>WEFT_SEED</c>.</summary>
    [Fact]
    public void No_built_in_ends_the_process_or_outlasts_the_time_limit()
    {
        string seed = Environment.GetEnvironmentVariable("WEFT_SEED") ?? "1",
            every = Environment.GetEnvironmentVariable("WEFT_SWEEP_EVERY") ?? "40";
        ProcessResult result = Processes.Run(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Sweep).Assembly.Location],
            Path.Join(Tools.Repository, "tests", "Weft.Tests", "Hosting", "Programs"),
            environment: new Dictionary<string, string?>
            {
                [Sweep.Variable] = $"{seed} {every} 0",
                ["DOTNET_STARTUP_HOOKS"] = typeof(Sweep).Assembly.GetName().Name,
                ["DOTNET_GCHeapHardLimit"] = "40000000",
            }
        );
        string last = result.Output.TrimEnd().Split('\n')[^1];
        Assert.True(result.ExitCode == 0, $"Case {last}\n{result.Error[..Math.Min(result.Error.Length, 3000)]}");
        Assert.Matches(@"^swept \d{4,} cases of \d{4} built-ins$", last);
    }

    [Theory]
    [InlineData("const error = new Error(); error.message = error; String(error)")]
    [InlineData("const o = { toString: RegExp.prototype.toString }; o.source = o; `${o}`")]
    [InlineData("const o = { [Symbol.toPrimitive]: ''.charCodeAt }; +o")]
    [InlineData("const o = { valueOf: [].push }; o.length = o; +o")]
    [InlineData("const list = [Reflect.apply, null]; list.push(list); Reflect.apply(...list)")]
    [InlineData("const o = {}; Object.setPrototypeOf(o, new Proxy(o, {})); o.missing")]
    [InlineData("const o = {}; o.__proto__ = Object.create(new Proxy(o, {})); o instanceof Map")]
    [InlineData("const o = {}; Reflect.setPrototypeOf(new Proxy(o, {}), new Proxy(o, {})); for (const key in o);")]
    public void Recursion_between_built_ins_is_a_RangeError(string code)
    {
        using var project = new Project($"--- main.mjs\ntry {{ {code} }} catch (error) {{ console.log(error.name); }}");
        Assert.Equal("RangeError\n", Tools.Cli(project.Folder, ["run", "main.mjs"]).Succeeded());
    }

    [Fact]
    public async Task A_thread_that_cannot_start_stops_its_host_and_no_more()
    {
        var full = new Weft.Hosting.Scheduling.ThreadCache("None", 1 << 20, int.MaxValue)
        {
            Starter = _ => throw new InsufficientMemoryException(),
        };
        using var scripts = new Scripts("--- main.mjs\n", options => options with { ScriptThreads = full });
        Assert.StartsWith("A thread cannot be started", (await Assert.ThrowsAnyAsync<Exception>(scripts.ImportAsync)).Message);
        Assert.True(scripts.Host.Stopped.IsCompleted);
    }

    [Fact]
    public void A_guarded_built_in_looks_as_it_did()
    {
        using var project = new Project(
            """
            --- main.mjs
            const ring = { own: 1 }, handler = { get(target, key) { return this === handler && key; } };
            Object.setPrototypeOf(ring, new Proxy(ring, handler));
            const Bound = Map.bind(null, [[1, 2]]);
            console.log("".slice.name, [].push.length, String([].map), Object.getOwnPropertyNames("".at), Object.getOwnPropertyDescriptor(Array.prototype, "at"));
            console.log([].values === [][Symbol.iterator], Set.prototype.keys === Set.prototype.values, "".trimLeft === "".trimStart, [].toString === Int8Array.prototype.toString);
            console.log(ring.own, ring.other, new Bound(), new Bound() instanceof Bound, Bound.name, Proxy.name, Proxy.length, "prototype" in Proxy);
            console.log(new Intl.Collator().constructor === Intl.Collator, new (class extends Intl.NumberFormat {})() instanceof Intl.NumberFormat);
            """
        );
        Assert.Equal(
            Processes.Run(Tools.Node, ["main.mjs"], project.Folder).Succeeded(),
            Tools.Cli(project.Folder, ["run", "main.mjs"]).Succeeded()
        );
    }
}
