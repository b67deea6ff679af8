using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text.Json.Nodes;
using Weft.Hosting;
using Weft.Hosting.Compiling;
using Weft.Hosting.Scheduling;

namespace Weft.Tests.Hosting;

/// <summary>
/// The child process of <see cref="SweepTests"/>. It prints the name of each case before it runs it, so the last line tells of a crash.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The last host lives as long as the process.")]
internal sealed class Sweep(int seed, int every)
{
    public const string Variable = "WEFT_SWEEP_CHILD";

    /// <summary>A sixty-fourth of the real stack, so that values need be only a sixty-fourth as deep.</summary>
    private const int StackSize = 4 << 20,
        Depth = 40_000;

    /// <summary>In processor time, which a loaded machine does not stretch.</summary>
    private static readonly TimeSpan CaseTime = TimeSpan.FromMilliseconds(250),
        TimeToYield = TimeSpan.FromSeconds(8);

    private readonly ModuleCatalog _catalog = new(
        new ModuleHostOptions
        {
            Environment = new Dictionary<string, string> { ["DEPTH"] = Depth.ToString(CultureInfo.InvariantCulture) },
            Output = TextWriter.Null,
            ErrorOutput = TextWriter.Null,
            TimeLimit = TimeSpan.FromMinutes(5),
            RegexTimeLimit = CaseTime,
            MemoryLimit = 256 << 20,
            ScriptThreads = new ThreadCache("Sweep", StackSize, ThreadCache.Unlimited),
        }
    );
    private ModuleHost? _host;
    private ModuleExports? _program;

    private ModuleExports Program
    {
        get
        {
            if (_host is not { Stopped.IsCompleted: false })
                _program = (_host = new ModuleHost(_catalog)).ImportAsync("./sweep.mjs").Result;
            return _program!;
        }
    }

    /// <param name="settings">The seed, one in how many cases runs, and the first case.</param>
    public static int Run(string settings)
    {
        int[] numbers = Array.ConvertAll(settings.Split(' '), number => int.Parse(number, CultureInfo.InvariantCulture));
        return new Sweep(numbers[0], numbers[1]).RunFrom(numbers[2]);
    }

    private static bool WaitFor(Func<int, bool> isDone, TimeSpan limit)
    {
        if (isDone(5))
            return true;
        for (TimeSpan end = Environment.CpuUsage.TotalTime + limit; Environment.CpuUsage.TotalTime < end; )
        {
            if (isDone(10))
                return true;
        }
        return false;
    }

    private int RunFrom(int first)
    {
        JsonNode names = Program.GetAsync("names").Result!;
        (JsonArray families, JsonArray builtins) = (names["families"]!.AsArray(), names["builtins"]!.AsArray());
        int count = 0;
        var random = new Random(seed);
        for (int index = 0; index < families.Count * builtins.Count; index++)
        {
            (int family, int builtin) = Math.DivRem(index, builtins.Count);
            (int caseSeed, bool isPicked) = (random.Next(), random.Next(every) == 0);
            // Every built-in meets the plain knot, which is the case that needs the least to go wrong.
            if (index < first || !(isPicked || family == 0))
                continue;
            Console.WriteLine($"{index} {builtins[builtin]} with {families[family]}");
            if (!Yields(family, builtin, caseSeed))
            {
                Console.Error.WriteLine("It goes on after its host has stopped.");
                return 1;
            }
            count++;
        }
        Console.WriteLine($"swept {count} cases of {builtins.Count} built-ins");
        return 0;
    }

    private bool Yields(int family, int builtin, int caseSeed)
    {
        Program.CallAsync("prepare", family).Wait();
        Task call = Program.CallAsync("run", family, builtin, caseSeed);
        // This is what the time limit does when it runs out. A regular expression times itself.
        if (!WaitFor(milliseconds => Task.WaitAny([call], milliseconds) == 0, CaseTime))
            _host!.Dispose();
        if (call.Exception?.InnerException is { } fault and not (ScriptException or ScriptLimitException or ObjectDisposedException))
            Console.WriteLine($"stopped: {fault.Message.ReplaceLineEndings(" ")}");
        return !_host!.Stopped.IsCompleted || WaitFor(milliseconds => SpinWait.SpinUntil(() => !_host.IsInTask, milliseconds), TimeToYield);
    }
}
