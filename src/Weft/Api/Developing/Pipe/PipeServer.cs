using System.Collections.Concurrent;

namespace Weft.Developing;

/// <summary>Lets another process use sessions, through a <see cref="PipeClient"/>.</summary>
internal sealed class PipeServer : IDisposable
{
    /// <summary>A site that is held in a debugger reads nothing, which must not hold up an update.</summary>
    private readonly BlockingCollection<PipeFrame> _unsent = [];
    private readonly Thread _writer;

    public PipeServer(Stream output)
    {
        _writer = new Thread(() => PipeFrame.WriteAll(output, _unsent.GetConsumingEnumerable().TakeWhile(frame => frame.Id >= 0)))
        {
            IsBackground = true,
        };
        _writer.Start();
    }

    public void Log(Severity severity, string line) => _unsent.Add(new PipeFrame(PipeVerb.Log, 0) { Name = $"{severity}", Text = line });

    /// <summary>Returns when the other side has gone.</summary>
    public void Serve(Stream input, IReadOnlyList<IDevEndpoint> sessions)
    {
        Dictionary<int, IDisposable> pages = [];
        foreach (PipeFrame call in PipeFrame.ReadAll(input))
        {
            IDevEndpoint? session = sessions.ElementAtOrDefault(call.Session);
            if (call.Verb == PipeVerb.Find)
                _ = Task.Run(() => AnswerAsync(call, session));
            else if (call.Verb == PipeVerb.Listen && session is not null)
                pages[call.Id] = session.Listen(message => _unsent.Add(new PipeFrame(PipeVerb.Message, call.Id) { Text = message }));
            else if (call.Verb == PipeVerb.Leave && pages.Remove(call.Id, out IDisposable? page))
                page.Dispose();
            else if (call.Verb == PipeVerb.Receive)
                session?.Receive(call.Text);
        }
    }

    /// <summary>Sends what is waiting, and then the end.</summary>
    public void Dispose()
    {
        _unsent.Add(new PipeFrame(PipeVerb.Log, -1));
        _writer.Join();
    }

    private async Task AnswerAsync(PipeFrame call, IDevEndpoint? session)
    {
        var answer = new PipeFrame(PipeVerb.NotFound, call.Id);
        try
        {
            if (session is not null && await session.FindAsync(call.Name, call.Text, default).ConfigureAwait(false) is { } file)
                answer = new PipeFrame(PipeVerb.Found, call.Id)
                {
                    Name = file.Name,
                    Text = file.Tag ?? "",
                    Pieces = file.Pieces,
                };
        }
        finally
        {
            _unsent.Add(answer);
        }
    }
}
