using System.Collections.Concurrent;

namespace Weft.Developing;

/// <summary>The sessions of another process, which has a <see cref="PipeServer"/>. Once that has ended, nothing is found.</summary>
internal sealed class PipeClient : IDisposable
{
    private readonly BlockingCollection<PipeFrame> _unsent = [];
    private readonly ConcurrentDictionary<int, Action<PipeFrame>> _waiting = new();
    private readonly CancellationTokenSource _ended = new();
    private int _lastId;

    public PipeClient(Stream input, Stream output, Action<Severity, string> log)
    {
        new Thread(() => PipeFrame.WriteAll(output, _unsent.GetConsumingEnumerable().TakeWhile(frame => frame.Id >= 0)))
        {
            IsBackground = true,
        }.Start();
        new Thread(() => Read(input, log)) { IsBackground = true }.Start();
    }

    public CancellationToken Ended => _ended.Token;

    public IDevEndpoint this[int session] => new Endpoint(this, session);

    /// <summary>Closes the other process's input, which ends it.</summary>
    public void Dispose() => _unsent.Add(new PipeFrame(PipeVerb.Leave, -1));

    private void Read(Stream input, Action<Severity, string> log)
    {
        foreach (PipeFrame frame in PipeFrame.ReadAll(input))
        {
            if (frame.Verb == PipeVerb.Log)
                log(Enum.Parse<Severity>(frame.Name), frame.Text);
            else
                _waiting.GetValueOrDefault(frame.Id)?.Invoke(frame);
        }
        _ended.Cancel();
    }

    private Subscription Call(PipeVerb verb, int session, string name, string text, Action<PipeFrame> answered)
    {
        int id = Interlocked.Increment(ref _lastId);
        _waiting[id] = answered;
        _unsent.Add(
            new PipeFrame(verb, id)
            {
                Session = session,
                Name = name,
                Text = text,
            }
        );
        return new Subscription(() =>
        {
            _waiting.TryRemove(id, out _);
            if (verb == PipeVerb.Listen)
                _unsent.Add(new PipeFrame(PipeVerb.Leave, id));
        });
    }

    private sealed class Endpoint(PipeClient pipe, int session) : IDevEndpoint
    {
        public async Task<DevFile?> FindAsync(string name, string query, CancellationToken cancellation)
        {
            var answer = new TaskCompletionSource<PipeFrame?>(TaskCreationOptions.RunContinuationsAsynchronously);
            using Subscription call = pipe.Call(PipeVerb.Find, session, name, query, frame => answer.TrySetResult(frame));
            using CancellationTokenRegistration end = pipe.Ended.Register(() => answer.TrySetResult(null));
            return await answer.Task.WaitAsync(cancellation).ConfigureAwait(false) is { Verb: PipeVerb.Found } found
                ? new DevFile(found.Name, found.Pieces) { Tag = found.Text.Length > 0 ? found.Text : null }
                : null;
        }

        public IDisposable Listen(Action<string> send) => pipe.Call(PipeVerb.Listen, session, "", "", frame => send(frame.Text));

        public void Receive(string message) => pipe._unsent.Add(new PipeFrame(PipeVerb.Receive, 0) { Session = session, Text = message });
    }
}
