using static Weft.Development.ModuleRecord;

namespace Weft.Developing;

/// <summary>The pages that are open, and the messages that Client/client.js takes from the server.</summary>
internal sealed class DevListeners
{
    private const int WidestLine = 160,
        MostErrors = 20;

    private readonly List<Action<string>> _pages = [];
    private string _errors = "[]";

    /// <summary><paramref name="send"/> must not block.</summary>
    public void Add(Action<string> send, int version)
    {
        lock (_pages)
        {
            _pages.Add(send);
            send($"{{\"type\":\"connected\",\"version\":{version},\"errors\":{_errors}}}");
        }
    }

    public void Remove(Action<string> send)
    {
        lock (_pages)
            _pages.Remove(send);
    }

    public void Tell(string message)
    {
        lock (_pages)
            _pages.ForEach(send => send(message));
    }

    public void Reload(string reason) => Tell($"{{\"type\":\"reload\",\"reason\":{Quote(reason)}}}");

    public void ShowErrors(IEnumerable<Diagnostic> problems, string? folder)
    {
        string errors = Quote(
            problems.Where(problem => problem.Severity == Severity.Error).Take(MostErrors).Select(error => TextOf(error, folder))
        );
        lock (_pages)
        {
            if (errors != _errors)
                Tell($"{{\"type\":\"errors\",\"errors\":{_errors = errors}}}");
        }
    }

    /// <summary>A diagnostic as plain text, with paths from a folder.</summary>
    public static string TextOf(Diagnostic diagnostic, string? folder)
    {
        string Place(SourceLocation? at) =>
            at is null
                ? ""
                : $"{(folder is null || !Path.IsPathRooted(at.File) ? at.File : Path.GetRelativePath(folder, at.File))}:{at.Line}:{at.Column}: ";
        List<string> lines =
        [
            $"{Place(diagnostic.Location)}{diagnostic.Severity.ToString().ToLowerInvariant()} {diagnostic.Code}: {diagnostic.Message}",
        ];
        if (diagnostic.Location is { LineText: var line } place)
        {
            int column = Math.Min(place.Column - 1, line.Length),
                start = line.Length <= WidestLine ? 0 : Math.Max(0, column - (WidestLine / 2));
            lines.Add("  " + line[start..Math.Min(line.Length, start + WidestLine)].Replace('\t', ' '));
            lines.Add(new string(' ', 2 + column - start) + new string('^', Math.Clamp(place.Length, 1, WidestLine / 2)));
        }
        lines.AddRange(diagnostic.Notes.Select(note => $"  {Place(note.Location)}{note.Message}"));
        if (diagnostic.Fix is not null)
            lines.Add($"  fix: {diagnostic.Fix}");
        return string.Join('\n', lines);
    }
}
