using System.Collections.Specialized;
using System.Security.Cryptography;
using System.Text;
using Weft.Development;
using Weft.Emitting;
using Weft.Printing;
using Weft.Targets;
using Weft.Watching;
using static Weft.Development.ModuleRecord;

namespace Weft.Developing;

/// <summary>Answers the requests of pages from memory. No path that a request names is ever looked for on the disk here.</summary>
internal sealed class DevSite(DevSession session, Snapshot snapshot)
{
    /// <summary>A page fetches an update, and a debugger a map, soon after it hears of them.</summary>
    private const int KeptScripts = 32;

    private readonly Queue<(int Version, List<PrintedPiece> Script)> _updates = new();
    private readonly OrderedDictionary<string, List<PrintedPiece>> _mapped = [];

    /// <summary>The URLs of the stylesheets, scripts and pages that were served from the public folder, by their files.</summary>
    private readonly Dictionary<string, string> _publicFiles = [];
    private Task<byte[]>? _client;
    private Target _target = Target.Newest;

    /// <summary>Only a page that could read the server's scripts knows it.</summary>
    private string Token { get; } = Convert.ToHexStringLower(Guid.NewGuid().ToByteArray());

    public DevUrls Urls => session.Program?.Urls ?? new DevUrls("/", session.Number);

    private string Folder => session.Program?.Options.WorkingDirectory ?? Environment.CurrentDirectory;

    private bool IsToken(string? given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given ?? ""), Encoding.UTF8.GetBytes(Token));

    public void Start(BuildOptions options)
    {
        // The program reports a target that is wrong, and a page must still be able to show that.
        _target = SharedSettings.TargetOf(options, new Diagnostics.DiagnosticLog());
        _client = Task.Run(() => DevClient.Build(_target));
    }

    /// <summary>Gives what has a name in <see cref="DevUrls.Folder"/>, or null.</summary>
    public async Task<DevFile?> FindAsync(string name, NameValueCollection query, CancellationToken cancellation)
    {
        if (name == "client.js")
            return new DevFile(name, [await (_client ??= Task.Run(() => DevClient.Build(_target))).ConfigureAwait(false)]);
        if (name == "graph" && session.Check is { } check)
            return GraphPage(await check.Inspect(wantsGraph: true, cancellation).ConfigureAwait(false));
        lock (session.Gate)
        {
            return name switch
            {
                "entry.js" => Entry(query["id"]),
                "first.css" => DevEntries.FirstPaint(session.Program, query["id"] ?? ""),
                "source" => DevEntries.Find(session, query["path"] ?? ""),
                "socket" or "ping" => IsToken(query["token"]) || (name, query.Count) is ("ping", 0) ? new DevFile(name, []) : null,
                "modules.js" => Modules(query.GetValues("want") ?? [], query.GetValues("held") ?? []),
                "update.js" => Update(query["v"]),
                _ when _mapped.TryGetValue(name, out List<PrintedPiece>? script) => new DevFile(name, MapOf(script)),
                _ => session.Program?.FindFile(name) is { } content ? new DevFile(name, [content]) { Tag = ContentHash.Of(content) } : null,
            };
        }
    }

    /// <summary>The page that a path from the site's root names, or with <paramref name="isRoute"/> the one that it lies under.</summary>
    public DevFile? FindPage(string path, bool isRoute)
    {
        lock (session.Gate)
        {
            Dictionary<string, byte[]> pages = session.Program?.Pages ?? [];
            byte[]? page = (isRoute ? DevPages.Above(path).Concat(pages.Keys) : DevPages.NamedBy(path))
                .Select(pages.GetValueOrDefault)
                .FirstOrDefault(found => found is not null);
            if (page is null && isRoute)
            {
                List<string?> scripts = [.. session.Program?.Entries.Where(entry => !entry.Module.IsPage).Select(entry => entry.Id) ?? []];
                page = DevPages.Bare(scripts.DefaultIfEmpty().Select(Urls.OfEntry));
            }
            return page is null ? null : new DevFile("page.html", [page]);
        }
    }

    /// <summary>Has pages told when a file of the public folder that they have loaded is edited.</summary>
    public void WatchPublicFile(string file, string url)
    {
        if (Path.GetExtension(file) is not (".css" or ".js" or ".mjs" or ".html"))
            return;
        lock (session.Gate)
        {
            if (_publicFiles.TryAdd(file, url))
                snapshot.ReadFile(file);
        }
    }

    public void TellOfPublicFiles(Changes changes)
    {
        foreach (string url in changes.Edited.Select(_publicFiles.GetValueOrDefault).OfType<string>())
        {
            if (url.EndsWith(".css", StringComparison.Ordinal))
                session.Listeners.Tell($"{{\"type\":\"links\",\"links\":[{Quote(url)}]}}");
            else
                session.Listeners.Reload($"{url} changed");
        }
    }

    public void TellOfUpdate(DevUpdate update)
    {
        string fields = $"version: {session.Version}, added: {Quote(update.Added)}";
        _updates.Enqueue((session.Version, RecordScript.Delivering(update.Records, fields, update.KeepsCode)));
        if (_updates.Count > KeptScripts)
            _updates.Dequeue();
        session.Listeners.Tell($"{{\"type\":\"update\",\"version\":{session.Version}}}");
    }

    private DevFile Entry(string? id)
    {
        string fields = $"token: \"{Token}\", version: {session.Version}";
        if (id is null || session.IsBroken || session.Program!.Records.GetValueOrDefault(id) is not { } entry)
        {
            fields += id is null && !session.IsBroken ? "" : ", isBroken: true";
            return new DevFile("entry.js", TextOf(RecordScript.Starting("./client.js", null, [], fields, _target)));
        }
        List<(string Framework, string Id)> runtimes = session.Program.Runtimes;
        List<ModuleRecord> records = session.Program.Gather([id, .. runtimes.Select(runtime => runtime.Id)], []);
        fields += $", entry: {Quote(id)}, runtimes: {ObjectOf(runtimes)}";
        return WithLinkedMap(id, RecordScript.Starting("./client.js", entry, records, fields, _target)) with
        {
            Tag = $"{Token[..8]}-{session.Version}",
        };
    }

    private DevFile Modules(string[] wanted, string[] held) =>
        WithLinkedMap(
            $"{string.Join('\0', wanted)} {string.Join('\0', held)}",
            RecordScript.Delivering(session.Program?.Gather(wanted, held) ?? [], $"version: {session.Version}")
        );

    private DevFile? Update(string? version) =>
        _updates.FirstOrDefault(update => $"{update.Version}" == version).Script is { } script
            ? new DevFile(
                "update.js",
                [
                    .. TextOf(script),
                    Encoding.UTF8.GetBytes(
                        $"//# sourceMappingURL=data:application/json;base64,{Convert.ToBase64String(new DevFile("", MapOf(script)).ToArray())}\n"
                    ),
                ]
            )
            : null;

    /// <summary>The map of a whole program is only joined if a debugger asks for it.</summary>
    private DevFile WithLinkedMap(string key, List<PrintedPiece> script)
    {
        string name = $"{ContentHash.Of(Encoding.UTF8.GetBytes(key))}-{session.Version}.map";
        _mapped.Remove(name);
        _mapped.Add(name, script);
        if (_mapped.Count > KeptScripts)
            _mapped.RemoveAt(0);
        return new DevFile("modules.js", [.. TextOf(script), Encoding.UTF8.GetBytes($"//# sourceMappingURL={name}\n")]);
    }

    private static List<ReadOnlyMemory<byte>> TextOf(List<PrintedPiece> script) =>
        script.ConvertAll(piece => (ReadOnlyMemory<byte>)piece.Text);

    private List<ReadOnlyMemory<byte>> MapOf(List<PrintedPiece> script) =>
        [new OutputFile(null, OutputKind.SourceMap, SourceMapJoiner.Join(script, Path.Join(Folder, DevUrls.Folder), null)).ToArray()];

    /// <summary>Its client runs nothing, and so reloads it after each change.</summary>
    private DevFile GraphPage(GraphResult graph)
    {
        const string Policy = "default-src 'none'; script-src";
        string page = graph.ToHtml();
        int place = page.IndexOf(Policy, StringComparison.Ordinal) + Policy.Length - "script-src".Length;
        page = page[..place] + "connect-src 'self'; script-src 'self'" + page[(place + "script-src".Length)..];
        return new DevFile("graph.html", [Encoding.UTF8.GetBytes(page + DevPages.ScriptTag(Urls.OfEntry("graph")))]);
    }
}
