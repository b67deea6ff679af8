using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Weft.Diagnostics;
using Weft.Plugins;

namespace Weft.Hosting.Tailwind;

/// <summary>One stylesheet through a series of builds. Its compiler is kept while only the class names change.</summary>
internal sealed partial class TailwindSheet : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly SourceScanner _scanner = new();
    private TailwindCompiler? _compiler;

    public void Dispose() => _compiler?.Dispose();

    public async Task<ModuleSource?> CompileAsync(HookContext context, string library, string css)
    {
        await _turn.WaitAsync(context.Cancellation).ConfigureAwait(false);
        try
        {
            if (_compiler?.IsFor(context, library, css) != true)
                await Restart(context, library, css).ConfigureAwait(false);
            HashSet<string> candidates = _compiler!.WantsCandidates ? _scanner.Scan(context, SourcesOf(_compiler.Setup, context)) : [];
            // Tailwind never forgets a class. That does no harm under a server, but a rebuild must give the bytes of a fresh build.
            if (!context.Driver.IsServing && !candidates.IsSupersetOf(_compiler.Candidates))
                await Restart(context, library, css).ConfigureAwait(false);
            return await _compiler.BuildAsync(candidates, context.Cancellation).ConfigureAwait(false);
        }
        catch (Exception error) when (error is ModuleHostException or DirectoryNotFoundException)
        {
            Report(context, error);
            Stop(context);
            return null;
        }
        catch (OperationCanceledException)
        {
            Stop(context);
            throw;
        }
        finally
        {
            if (_compiler is not null)
                context.Effects.Add(_compiler.Inputs);
            if (!context.Driver.IsReused)
                Stop(context);
            _turn.Release();
        }
    }

    /// <summary>With no <c>source(…)</c>, the whole project is searched.</summary>
    private static List<Source> SourcesOf(JsonNode setup, HookContext context)
    {
        static Source Read(JsonNode? source) => new((string)source!["base"]!, (string)source["pattern"]!, (bool?)source["negated"] == true);
        List<Source> sources = [.. setup["sources"]!.AsArray().Select(Read)];
        if (setup["root"] is not JsonObject root)
            return setup["root"] is null ? [new Source(context.WorkingDirectory, ".", IsNegated: false), .. sources] : sources;
        Source given = Read(root);
        return context.Driver.Files.KindOf(given.Split().Start) is null
            ? throw new DirectoryNotFoundException($"source(\"{given.Pattern}\") names no folder")
            : [given, .. sources];
    }

    [GeneratedRegex("""`([^`]+)`|"([^"]+)"|'([^']+)'""")]
    private static partial Regex Quoted();

    private Task Restart(HookContext context, string library, string css)
    {
        _compiler?.Dispose();
        _compiler = new TailwindCompiler(context, library, css);
        return _compiler.StartAsync();
    }

    private void Stop(HookContext context)
    {
        if (_compiler is null)
            return;
        context.Effects.Add(_compiler.Inputs);
        _compiler.Dispose();
        _compiler = null;
    }

    /// <summary>Tailwind's errors have no place, but most quote the text that they are about.</summary>
    private void Report(HookContext context, Exception error)
    {
        if (error is ScriptException { Diagnostic: { } inPlugin })
        {
            context.Report(inPlugin);
            return;
        }
        string message = error.Message.StartsWith("Error: ", StringComparison.Ordinal) ? error.Message["Error: ".Length..] : error.Message;
        IEnumerable<SourceLocation?> places =
            from quoted in Quoted().Matches(message).Select(found => found.Value[1..^1])
            from text in _compiler!
                .Inputs.Files.Where(file => Path.GetExtension(file.Path) == ".css")
                .Select(file => file.Text)
                .Prepend(context.Code)
                .OfType<Text.SourceText>()
            let at = text.Span.IndexOf(System.Text.Encoding.UTF8.GetBytes(quoted))
            where at >= 0
            select text.Locate(at, at + quoted.Length);
        context.Report(Catalogue.TailwindError.At(places.FirstOrDefault() ?? context.Code!.Locate(0), message));
    }
}
