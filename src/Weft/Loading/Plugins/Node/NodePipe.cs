using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Weft.Diagnostics;

namespace Weft.Plugins;

/// <summary>
/// A Node that runs the files of Child/, with calls in flight both ways. Child/pipe.cjs is the other end. Once it has failed, every call
/// fails with the same error.
/// </summary>
internal sealed class NodePipe : IDisposable
{
    private const string Resources = "child/",
        PatienceVariable = "WEFT_PLUGIN_TIMEOUT";

    private sealed class Pending(string plugin, HookContext? context) : TaskCompletionSource<JsonNode>
    {
        public string Plugin { get; set; } = plugin;

        public HookContext? Context => context;
    }

    private readonly Stream _from;

    /// <summary>Null if Node is the process that started this one.</summary>
    private readonly Process? _process;
    private readonly TextWriter _output;
    private readonly ConcurrentDictionary<int, Pending> _pending = new();

    private readonly Outbox _outbox = new();
    private readonly Timer _watchdog;
    private readonly Thread? _errors;
    private readonly double _patience =
        double.TryParse(Environment.GetEnvironmentVariable(PatienceVariable), CultureInfo.InvariantCulture, out double given) && given > 0
            ? given
            : 60;
    private PluginException? _failure;
    private HookContext? _latest;
    private string? _entered;
    private long _lastHeard;
    private int _lastAsked;

    public NodePipe(Stream? parent, string folder, TextWriter output)
    {
        JsonObject sources = [];
        foreach (
            string name in typeof(NodePipe)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.StartsWith(Resources, StringComparison.Ordinal))
        )
        {
            using var reader = new StreamReader(typeof(NodePipe).Assembly.GetManifestResourceStream(name)!);
            sources[$"./{name[Resources.Length..]}"] = reader.ReadToEnd();
        }
        _output = output;
        _process = parent is null ? Launch((string)sources["./start.cjs"]!, folder) : null;
        _from = parent ?? _process!.StandardOutput.BaseStream;
        _outbox.Send(sources);
        _watchdog = new Timer(_ => LookForSilence(), null, 500, 500);
        _errors = _process is null ? null : Start(PassOnErrors);
        Start(() => _outbox.WriteTo(parent ?? _process!.StandardInput.BaseStream));
        Start(Read);
    }

    public bool HasFailed => _failure is not null;

    /// <summary>Answers what Node asks during a call, whose context it gets.</summary>
    public required Func<JsonNode, HookContext, Task<JsonNode?>> Answer { get; init; }

    /// <summary>Gets what Node says of its own accord.</summary>
    public required Action<JsonNode> Hear { get; init; }

    /// <summary>V8 optimises code on four threads, which on a small machine would take the core of the one that runs the plugins.</summary>
    private static string PoolSize => $"--v8-pool-size={Math.Clamp(Environment.ProcessorCount - 1, 1, 4)}";

    private static ReadOnlySpan<byte> Mark => "\0\u0001weft\u0002\0"u8;

    /// <summary>The Node on the PATH, which Process.Start would look for in the working folder first.</summary>
    public static string? Find() =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.GetFullPath(Path.Join(folder.Trim('"'), OperatingSystem.IsWindows() ? "node.exe" : "node")))
            .FirstOrDefault(File.Exists);

    /// <exception cref="PluginException">Node has failed.</exception>
    public Task<JsonNode> AskAsync(string method, string plugin, JsonObject message, HookContext? context)
    {
        var pending = new Pending(plugin, context);
        int number = Interlocked.Increment(ref _lastAsked);
        (message["ask"], message["method"], message["plugin"], _latest) = (number, method, plugin, context ?? _latest);
        if (_pending.IsEmpty)
            _lastHeard = Stopwatch.GetTimestamp();
        _pending[number] = pending;
        if (_failure is { } failure)
            pending.TrySetException(failure);
        else
            _outbox.Send(message);
        return pending.Task;
    }

    public void Dispose() => Fail("Weft", "The plugins have been stopped");

    private static Process Launch(string script, string folder) =>
        Process.Start(
            new ProcessStartInfo(
                Find() ?? throw new System.ComponentModel.Win32Exception("there is none on the PATH"),
                [PoolSize, "-e", script]
            )
            {
                WorkingDirectory = folder,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                StandardErrorEncoding = Encoding.UTF8,
                CreateNoWindow = true,
            }
        )!;

    private static Thread Start(Action work)
    {
        var thread = new Thread(work.Invoke) { IsBackground = true };
        thread.Start();
        return thread;
    }

    private void Read()
    {
        using var input = new BinaryReader(new BufferedStream(_from, 1 << 16));
        try
        {
            while (SkipToFrame(input.BaseStream))
            {
                JsonNode message = JsonNode.Parse(input.ReadBytes(input.ReadInt32()))!;
                _lastHeard = Stopwatch.GetTimestamp();
                Receive(message);
            }
            _process?.WaitForExit();
            _errors?.Join(TimeSpan.FromSeconds(1));
            Fail(null, $"Node ended with the code {_process?.ExitCode}");
        }
        catch (Exception error) when (error is IOException or JsonException or InvalidOperationException or ArgumentException)
        {
            Fail(null, $"What Node sent cannot be read: {error.Message}");
        }
    }

    /// <summary>What stands between frames was printed by native code, or by a process that a plugin started.</summary>
    private bool SkipToFrame(Stream input)
    {
        List<byte> read = [];
        bool isAtFrame = false;
        while (!isAtFrame && input.ReadByte() is >= 0 and var next)
        {
            read.Add((byte)next);
            isAtFrame = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(read).EndsWith(Mark);
        }
        if (read.Count > (isAtFrame ? Mark.Length : 0))
            Print(null, Encoding.UTF8.GetString([.. read.SkipLast(isAtFrame ? Mark.Length : 0)]));
        return isAtFrame;
    }

    private void Receive(JsonNode message)
    {
        if ((int?)message["answer"] is { } number)
            (_pending.TryRemove(number, out Pending? pending) ? pending : null)?.TrySetResult(message);
        else if (message["ask"] is not null)
            _ = Task.Run(() => Reply(message));
        else if ((string?)message["entered"] is { } plugin)
            Enter(plugin, (int?)message["call"]);
        else if ((string?)message["print"] is { } text)
            Print((string?)message["plugin"], text);
        else if ((string?)message["fatal"] is { } reason)
            Fail((string?)message["plugin"], $"It {reason}");
        else if (message["stuck"] is not null)
            Fail(null, "It never answers: it waits for a promise that nothing is left to settle");
        else
            Hear(message);
    }

    private void Enter(string plugin, int? call)
    {
        _entered = plugin;
        if (call is { } number)
            _pending.GetValueOrDefault(number)?.Plugin = plugin;
    }

    private async Task Reply(JsonNode question)
    {
        var reply = new JsonObject { ["answer"] = (int)question["ask"]! };
        try
        {
            HookContext context = _pending.GetValueOrDefault((int)question["call"]!)?.Context
                ?? _latest
                ?? throw new InvalidOperationException("Modules cannot be resolved or loaded before the build has started");
            reply["result"] = await Answer(question, context).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            reply["error"] = error.Message;
        }
        _outbox.Send(reply);
    }

    private void PassOnErrors()
    {
        while (_process!.StandardError.ReadLine() is { } line)
            Print(null, line);
    }

    private void Print(string? plugin, string text)
    {
        string lines = string.Concat(text.TrimEnd('\r', '\n').Split('\n').Select(line => $"[{plugin ?? "node"}] {line}\n"));
        lock (_output)
            _output.Write(lines);
    }

    private void LookForSilence()
    {
        if (!_pending.IsEmpty && Stopwatch.GetElapsedTime(_lastHeard).TotalSeconds > _patience)
        {
            string seconds = _patience.ToString(CultureInfo.InvariantCulture);
            Fail(null, $"It has not answered for {seconds} seconds", $"If it needs longer, set {PatienceVariable} to a number of seconds.");
        }
    }

    /// <summary>With no name, it is the fault of one that has yet to answer: the last that Node called, or else the longest awaited.</summary>
    private void Fail(string? plugin, string message, string? fix = null)
    {
        List<string> awaited = [.. _pending.OrderBy(call => call.Key).Select(call => call.Value.Plugin)];
        plugin ??= awaited.Find(name => name == _entered) ?? awaited.FirstOrDefault("node");
        var failure = new PluginException(HookContext.InLines(Catalogue.PluginError, null, $"[{plugin}] {message}", fix));
        if (Interlocked.CompareExchange(ref _failure, failure, null) is not null)
            return;
        _watchdog.Dispose();
        _outbox.Close();
        try
        {
            _process?.Kill();
        }
        catch (Exception error) when (error is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It has ended by itself.
        }
        foreach (Pending pending in _pending.Values)
            pending.TrySetException(failure);
    }
}
