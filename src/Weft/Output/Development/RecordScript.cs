using Weft.Printing;
using Weft.Targets;
using static Weft.Development.ModuleRecord;

namespace Weft.Development;

/// <summary>Joins records into the ES modules that carry them to a page.</summary>
internal static class RecordScript
{
    /// <summary>A script whose default export is a delivery. <paramref name="keepsCode"/> has the records that need not run again.</summary>
    public static List<PrintedPiece> Delivering(List<ModuleRecord> records, string fields, HashSet<string>? keepsCode = null) =>
        Join(records, $"export default {{ {fields}, records: [\n", "] };\n", keepsCode);

    /// <summary>A script that runs an entry, and exports the values that the entry's exports have when it has run.</summary>
    public static List<PrintedPiece> Starting(
        string clientUrl,
        ModuleRecord? entry,
        List<ModuleRecord> records,
        string fields,
        Target target
    )
    {
        List<string> names =
        [
            .. (entry is null ? [] : ExportsOf(entry, records)).Where(name => IsPlain(name) || !target.Lacks(Feature.StringExportNames)),
        ];
        string values = string.Concat(names.Select((name, i) => $"__export{i} = __entry[{Quote(name)}];\n"));
        string exports = string.Concat(
            names.Select((name, i) => $"var __export{i};\nexport {{ __export{i} as {(IsPlain(name) ? name : Quote(name))} }};\n")
        );
        (string before, string after) = target.Lacks(Feature.TopLevelAwait)
            ? ("", $".then(([__entry]) => {{\n{values}}});\n")
            : ("const [__entry] = await ", $";\n{values}");
        string start = $"import {{ start as __start }} from {Quote(clientUrl)};\n{before}__start({{ {fields}, records: [\n";
        return Join(records, start, $"] }}){after}{exports}", null);
    }

    private static bool IsPlain(string name) => Syntax.Characters.IsIdentifierName(Text.Wtf8.FromString(name));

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
