using Weft.Developing;
using Weft.Development;
using Weft.Diagnostics;
using Weft.Printing;
using Weft.Watching;

namespace Weft.Tests.Harness;

/// <summary>A program in the development format, with no server and no watcher. Its scripts run in Node, on dev-client.mjs.</summary>
internal sealed class Developed
{
    private readonly Snapshot _snapshot;
    private readonly string _folder;
    private int _version;

    public Developed(BuildOptions options)
    {
        var log = new DiagnosticLog();
        _snapshot = new Snapshot(options.FileSystem ?? FileSystem.Physical);
        _folder = Path.Join(options.WorkingDirectory, "out", "development");
        Program = DevProgram.Create(options, _snapshot, log) ?? throw new InvalidOperationException(log.ToSortedList()[0].ToString());
        Assert.True(Program.Update(null, Hooks, _version, default) is not null, string.Join('\n', Program.Problems));
    }

    public DevProgram Program { get; }

    public DevHooks Hooks { get; } = new();

    /// <summary>Takes in what has changed at some paths. Null means errors.</summary>
    public DevUpdate? Update(params IEnumerable<string> paths)
    {
        DevUpdate? update = Program.Update(_snapshot.Refresh([.. paths]), Hooks, _version + 1, default);
        _version += update is null ? 0 : 1;
        return update;
    }

    /// <summary>Writes a script for each entry, with what <c>import()</c> fetches. The entry then takes so many updates.</summary>
    public Load Write(int updates = 0)
    {
        string client = new Uri(Path.Join(Host.Folder, "dev-client.mjs")).AbsoluteUri;
        Write("all.mjs", RecordScript.Delivering([.. Program.Records.Values], $"version: {_version}"));
        return new Load(
            OutputFormat.Esm,
            [
                .. Program.Entries.Select(
                    (entry, index) =>
                        Write(
                            $"entry{index}.mjs",
                            [
                                .. RecordScript.Starting(
                                    client,
                                    null,
                                    Program.Gather([entry.Id], []),
                                    $"url: import.meta.url, updates: {updates}, entry: {ModuleRecord.Quote(entry.Id)}",
                                    Weft.Targets.Target.Newest
                                ),
                                // With this, import() gives the entry's live namespace.
                                ModuleRecord.Piece("export const then = (resolve) => resolve(__entry);"),
                            ]
                        )
                ),
            ]
        );
    }

    public void Write(DevUpdate update) =>
        Write(
            $"update{_version}.mjs",
            RecordScript.Delivering(update.Records, $"version: {_version}, added: {ModuleRecord.Quote(update.Added)}", update.KeepsCode)
        );

    private string Write(string name, List<PrintedPiece> script)
    {
        Directory.CreateDirectory(_folder);
        File.WriteAllBytes(Path.Join(_folder, name), [.. script.SelectMany(piece => piece.Text.ToArray())]);
        return Path.Join(_folder, name);
    }
}
