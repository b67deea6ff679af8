using Weft.Printing;
using static Weft.Development.ModuleRecord;

namespace Weft.Development;

/// <summary>Joins records into the ES modules that carry them to a page.</summary>
internal static class RecordScript
{
    /// <summary>A script whose default export is a delivery. <paramref name="keepsCode"/> has the records that need not run again.</summary>
    public static List<PrintedPiece> Delivering(List<ModuleRecord> records, string fields, HashSet<string>? keepsCode = null) =>
        Join(records, $"export default {{ {fields}, records: [\n", "] };\n", keepsCode);

    /// <summary>A script that runs an entry, and exports the values that the entry's exports have when it has run.</summary>
    public static List<PrintedPiece> Starting(string clientUrl, ModuleRecord? entry, List<ModuleRecord> records, string fields)
    {
        string start = $"import {{ start as __start }} from {Quote(clientUrl)};\nconst [__entry] = await __start({{ {fields}, records: [\n";
        IEnumerable<string> exports = (entry is null ? [] : ExportsOf(entry, records)).Select(
            (name, i) => $"const __export{i} = __entry[{Quote(name)}];\nexport {{ __export{i} as {Quote(name)} }};\n"
        );
        return Join(records, start, "] });\n" + string.Concat(exports), null);
    }

    private static IEnumerable<string> ExportsOf(ModuleRecord entry, List<ModuleRecord> records)
    {
        Dictionary<string, ModuleRecord> unseen = entry.Stars.Count == 0 ? [] : records.ToDictionary(record => record.Id);
        IEnumerable<string> PassedOnBy(ModuleRecord record) =>
            record.Stars.SelectMany(id => unseen.Remove(id, out ModuleRecord? star) ? star.Exports.Concat(PassedOnBy(star)) : []);
        return entry.Exports.Union(PassedOnBy(entry).Where(name => name != "default"));
    }

    private static List<PrintedPiece> Join(List<ModuleRecord> records, string start, string end, HashSet<string>? keepsCode)
    {
        List<PrintedPiece> pieces = [Piece(start)];
        foreach ((int index, ModuleRecord record) in records.Index())
        {
            if (record.External is not null)
                end += $"import * as __external{index} from {record.External};\n";
            pieces.AddRange(
                record.ToPieces(
                    record.External is not null ? $"namespace: __external{index}, "
                    : keepsCode?.Contains(record.Id) == true ? "keepsCode: true, "
                    : ""
                )
            );
        }
        pieces.Add(Piece(end));
        return pieces;
    }
}
