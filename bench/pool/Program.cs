// What a call of a pool costs in each mode, and whether child processes keep one call's trouble from the others.
//   dotnet run -c Release --project bench/pool [calls]
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using Weft.Hosting;

if (!System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeCompiled)
    HandlerPool.RunIfChildProcess();
int calls = args is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 20_000;
var options = new HandlerPoolOptions
{
    Module = "./handler.mjs",
    MaxInstances = 1,
    Host = new() { WorkingDirectory = AppContext.BaseDirectory },
};

Console.WriteLine(
    "| Isolation | A small call, p50 | p99 | With 100 KB each way, p50 | A new instance | Its memory |\n|---|---|---|---|---|---|"
);
foreach (HandlerIsolation isolation in Enum.GetValues<HandlerIsolation>())
    await MeasureAsync(options with { Isolation = isolation }, calls);
return await StressAsync(
    options with
    {
        Isolation = HandlerIsolation.Process,
        MinInstances = 4,
        MaxInstances = 4,
        ProcessMemoryLimit = 128 << 20,
        Host = options.Host with { TimeLimit = TimeSpan.FromSeconds(5), MemoryLimit = null },
    }
);

static async Task MeasureAsync(HandlerPoolOptions options, int calls)
{
    // The first pool pays for this process's own JIT.
    using (var first = new HandlerPool(options))
        await first.WarmAsync();
    using var pool = new HandlerPool(options);
    long start = Stopwatch.GetTimestamp();
    await pool.WarmAsync();
    double startUp = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    string memory = pool.ProcessIds is [var id] ? $"{Process.GetProcessById(id).WorkingSet64 >> 20} MB" : "";

    async Task<double[]> TimeAsync(int count, string text)
    {
        double[] times = new double[count];
        for (int i = 0; i < count; i++)
        {
            long sent = Stopwatch.GetTimestamp();
            await pool.InvokeAsync(new JsonObject { ["id"] = i, ["text"] = text });
            times[i] = Stopwatch.GetElapsedTime(sent).TotalMicroseconds;
        }
        return [.. times.Order()];
    }
    await TimeAsync(calls, "");
    (double[] small, double[] large) = (await TimeAsync(calls, ""), await TimeAsync(calls / 20, new string('x', 100_000)));
    Console.WriteLine(
        $"| `{options.Isolation}` | {small[calls / 2]:F0} µs | {small[calls * 99 / 100]:F0} µs | {large[large.Length / 2]:F0} µs | {startUp:F0} ms | {memory} |"
    );
}

static async Task<int> StressAsync(HandlerPoolOptions options)
{
    const int Callers = 64,
        CallsEach = 25;
    using var pool = new HandlerPool(options);
    await pool.WarmAsync();
    var outcomes = new ConcurrentBag<string>();
    int kills = 0;
    async Task CallAsync(int id)
    {
        string deed =
            id % 401 == 7 ? "loop"
            : id % 199 == 9 ? "hoard"
            : id % 10 == 0 ? "throw"
            : "wait";
        if (id % 263 == 11 && pool.ProcessIds is [.., var victim] && TryKill(victim))
            Interlocked.Increment(ref kills);
        try
        {
            outcomes.Add(
                (int?)(await pool.InvokeAsync(new JsonObject { ["id"] = id, ["does"] = deed }))?["id"] == id ? "replied" : "WRONG"
            );
        }
        catch (ModuleHostException error)
        {
            outcomes.Add(
                (deed, error) switch
                {
                    (_, HandlerProcessException) => "killed",
                    ("throw", ScriptException) when error.Message.EndsWith($" {id}", StringComparison.Ordinal) => "threw",
                    ("loop", ScriptLimitException { Limit: ScriptLimit.Time }) => "looped",
                    ("hoard", ScriptLimitException { Limit: ScriptLimit.Memory }) => "ran out of memory",
                    _ => $"WRONG ({deed}: {error.Message})",
                }
            );
        }
    }
    await Task.WhenAll(
        Enumerable
            .Range(0, Callers)
            .Select(async caller =>
            {
                for (int id = caller * CallsEach; id < (caller + 1) * CallsEach; id++)
                    await CallAsync(id);
            })
    );
    // A kill may cost the one call that its process had.
    int lost =
        outcomes.Count(outcome => outcome.StartsWith("WRONG", StringComparison.Ordinal))
        + Math.Max(0, outcomes.Count(outcome => outcome == "killed") - kills);
    string counts = string.Join(
        ", ",
        outcomes.CountBy(outcome => outcome).OrderByDescending(each => each.Value).Select(each => $"{each.Value} {each.Key}")
    );
    Console.WriteLine($"\n{Callers} callers, {kills} processes killed: {counts}; {lost} other replies lost or wrong");
    return lost == 0 ? 0 : 1;
}

static bool TryKill(int id)
{
    try
    {
        using var process = Process.GetProcessById(id);
        process.Kill();
        return true;
    }
    catch (ArgumentException)
    {
        return false;
    }
}
