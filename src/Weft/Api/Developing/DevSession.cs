using System.Diagnostics;
using System.Text.Json;
using System.Web;
using Weft.Development;
using Weft.Diagnostics;
using Weft.Watching;

namespace Weft.Developing;

/// <summary>Where a session gets its options, and whom it tells how things go.</summary>
/// <param name="ReadOptions">Called at the start, and when a file of configuration changes. What it throws is shown as an error.</param>
internal sealed record DevSettings(Func<BuildOptions> ReadOptions)
{
    public IReadOnlyList<string> ConfigFiles { get; init; } = [];

    /// <summary>Tells apart the URLs of several sessions in one site.</summary>
    public int Number { get; init; }

    /// <summary>Gets each diagnostic once, when it appears.</summary>
    public Action<IReadOnlyList<Diagnostic>> Report { get; init; } = _ => { };

    /// <summary>Gets a line for each update.</summary>
    public Action<string> Say { get; init; } = _ => { };
}

/// <summary>
/// Keeps a program current while it is edited, and tells pages what changed. It knows no transport.
/// </summary>
internal sealed class DevSession : IDevEndpoint, IDisposable
{
    /// <summary>Some editors empty a file, or move it away, before they write it.</summary>
    private static readonly TimeSpan SaveInProgress = TimeSpan.FromMilliseconds(40);

    private readonly DevSettings _settings;
    private readonly Snapshot _snapshot = new(FileSystem.Physical) { IsOutput = IsEditorsOwn };
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Thread _thread;
    private CancellationTokenSource? _checking;
    private IReadOnlyList<Diagnostic> _faults = [];
    private List<Diagnostic> _findings = [];
    private HashSet<string> _reported = [];

    public DevSession(DevSettings settings)
    {
        (_settings, Site) = (settings, new DevSite(this, _snapshot));
        _thread = new Thread(Run) { IsBackground = true };
        _thread.Start();
    }

    /// <summary>Held while the program changes, and by whoever reads it.</summary>
    public Lock Gate { get; } = new();

    /// <summary>Ends when the program has first been read, with errors or without.</summary>
    public Task Ready => _ready.Task;

    public int Number => _settings.Number;

    public DevSite Site { get; }

    public DevListeners Listeners { get; } = new();

    public DevHooks Hooks { get; } = new();

    /// <summary>Null until there have been sound options.</summary>
    public DevProgram? Program { get; private set; }

    public BackgroundCheck? Check { get; private set; }

    /// <summary>It grows with each update. A page that has missed one must be loaded anew.</summary>
    public int Version { get; private set; }

    /// <summary>Whether what is served is older than the files, which have errors.</summary>
    public bool IsBroken { get; private set; } = true;

    /// <summary>Sends every page an event for <c>import.meta.hot.on</c>. It may be called from any thread.</summary>
    public void Send(string name, string json) =>
        Listeners.Tell($"{{\"type\":\"custom\",\"event\":{ModuleRecord.Quote(name)},\"data\":{json}}}");

    public async Task<DevFile?> FindAsync(string name, string query, CancellationToken cancellation)
    {
        await Ready.ConfigureAwait(false);
        return await Site.FindAsync(name, HttpUtility.ParseQueryString(query), cancellation).ConfigureAwait(false);
    }

    public IDisposable Listen(Action<string> send)
    {
        lock (Gate)
            Listeners.Add(send, Version);
        return new Subscription(() => Listeners.Remove(send));
    }

    public void Receive(string message)
    {
        try
        {
            using var json = JsonDocument.Parse(message);
            if (json.RootElement is { ValueKind: JsonValueKind.Object } sent && sent.TryGetProperty("event", out JsonElement name))
                Hooks.Receive?.Invoke(name.ToString(), sent.TryGetProperty("data", out JsonElement data) ? data.GetRawText() : "null");
        }
        catch (JsonException)
        {
            // It is not from the client, and no plugin is waiting for it.
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
        _checking?.Dispose();
        _stop.Dispose();
    }

    /// <summary>The swap files and backups that come and go beside a file that is being edited.</summary>
    private static bool IsEditorsOwn(string path) =>
        Path.GetFileName(path.AsSpan()) is "4913" or ".DS_Store" or [.., '~'] or ['.', '#', ..] or [.., '_', '_', '_']
        || Path.GetExtension(path.AsSpan()) is ".swp" or ".swx" or ".tmp" or ".TMP" or ".crswap";

    private void Run()
    {
        try
        {
            Update(null, Stopwatch.GetTimestamp());
            _ready.SetResult();
            using var watcher = new Watcher(_snapshot, Program?.Options.WorkingDirectory ?? Environment.CurrentDirectory);
            while (true)
            {
                HashSet<string>? paths = watcher.Wait(_stop.Token);
                long start = Stopwatch.GetTimestamp();
                Changes changes = watcher.Look(paths);
                if (changes.Edited.Exists(path => new FileInfo(path) is { Exists: false } or { Length: 0 }))
                {
                    _stop.Token.WaitHandle.WaitOne(SaveInProgress);
                    changes.Add(watcher.Look([.. changes.Edited]));
                }
                if (!changes.IsEmpty)
                    Update(changes, start);
            }
        }
        catch (OperationCanceledException)
        {
            _ready.TrySetCanceled();
        }
    }

    private void Update(Changes? changes, long start)
    {
        _checking?.Cancel();
        _checking?.Dispose();
        _checking = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        lock (Gate)
        {
            if (changes is not null)
                Site.TellOfPublicFiles(changes);
            (DevUpdate? update, bool wasBroken) = (TryUpdate(changes), IsBroken);
            // What the check found is taken for mended by an update, until it is found again.
            _findings = update is { Records.Count: 0 } ? _findings : [];
            IsBroken = update is null;
            ShowProblems();
            if (update is null)
                return;
            if (wasBroken || update is not { Records.Count: 0, ReloadReason: null })
                Announce(update, changes, Stopwatch.GetElapsedTime(start));
        }
        _ = RunCheck(Check!, _checking.Token);
    }

    private DevUpdate? TryUpdate(Changes? changes)
    {
        try
        {
            bool startsAnew = changes is null || _faults.Count > 0 || changes.Edited.Intersect(_settings.ConfigFiles).Any();
            if (startsAnew && !Configure())
                return null;
            return Program!.Update(startsAnew ? null : changes, Hooks, Version + 1, _stop.Token);
        }
        // The server must outlast whatever one version of the files does to it.
        catch (Exception error) when (error is not OperationCanceledException)
        {
            _faults =
            [
                (error as PluginException)?.Diagnostic
                    ?? Catalogue.InvalidOption.Anywhere(
                        Environment.GetEnvironmentVariable("WEFT_DEBUG") is null ? error.Message : $"{error}"
                    ),
            ];
            return null;
        }
    }

    private bool Configure()
    {
        foreach (string file in _settings.ConfigFiles)
            _snapshot.ReadText(file);
        var log = new DiagnosticLog();
        DevProgram? program = DevProgram.Create(_settings.ReadOptions(), _snapshot, log, Number);
        _faults = program is null ? log.ToSortedList() : [];
        if (program is null)
            return false;
        program.State.Pages = new Plugins.OpenPages(Send, Listeners.Reload);
        foreach (Plugin plugin in Program?.Options.Plugins ?? [])
            Hooks.Receive -= plugin.Receive;
        foreach (Plugin plugin in program.Options.Plugins)
            Hooks.Receive += plugin.Receive;
        (Program, Check) = (program, new BackgroundCheck(program.Options, program.State));
        Site.Start(program.Options);
        return true;
    }

    private void Announce(DevUpdate update, Changes? changes, TimeSpan elapsed)
    {
        Version++;
        if (changes is null)
            return;
        // Under other options nothing that a page holds is right.
        string? reason =
            update.Added.Count == Program!.Records.Count && update.Added.Count > 0 ? "the program was read anew" : update.ReloadReason;
        if (reason is not null)
            Listeners.Reload(reason);
        else
            Site.TellOfUpdate(update);
        List<string> changed = [.. update.Records.Select(record => record.Id).Except(update.Added)];
        string what =
            reason is not null ? $"Reloaded: {reason}"
            : changed.Count == 0 ? "No errors"
            : $"Updated {string.Join(", ", changed.Take(3))}{(changed.Count > 3 ? $" and {changed.Count - 3} more" : "")}";
        _settings.Say(FormattableString.Invariant($"{what} ({elapsed.TotalMilliseconds:0.0} ms)"));
    }

    private void ShowProblems()
    {
        var log = new DiagnosticLog();
        log.AddRange(_faults.Count > 0 ? _faults : [.. Program!.Problems, .. _findings]);
        IReadOnlyList<Diagnostic> problems = log.ToSortedList();
        Listeners.ShowErrors(problems, Program?.Options.WorkingDirectory);
        List<Diagnostic> fresh = [.. problems.Where(problem => !_reported.Contains(problem.ToString()))];
        _reported = [.. problems.Select(problem => problem.ToString())];
        if (fresh.Count > 0)
            _settings.Report(fresh);
    }

    private async Task RunCheck(BackgroundCheck check, CancellationToken cancellation)
    {
        List<Diagnostic> findings = await check.FindAsync(cancellation).ConfigureAwait(false);
        lock (Gate)
        {
            if (cancellation.IsCancellationRequested)
                return;
            _findings = findings;
            ShowProblems();
        }
    }
}
