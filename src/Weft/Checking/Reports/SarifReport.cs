using System.Text.Json;
using Weft.Resolution;

namespace Weft.Reports;

/// <summary>Findings for code scanning: https://docs.oasis-open.org/sarif/sarif/v2.1.0/sarif-v2.1.0.html</summary>
/// <param name="json">Where it goes.</param>
/// <param name="root">The folder that paths start from.</param>
/// <param name="entry">The file to put a finding at that has no place, since GitHub refuses a result without one.</param>
/// <param name="display">Gives a path from the root.</param>
internal sealed class SarifReport(Utf8JsonWriter json, string root, string entry, Func<string, string> display)
{
    private const string RootId = "SRCROOT";

    public void Write(IReadOnlyList<Diagnostic> findings) => json.WriteObject(null, () =>
        {
            json.WriteString("$schema", "https://json.schemastore.org/sarif-2.1.0.json");
            json.WriteString("version", "2.1.0");
            json.WriteObjects("runs", [findings], WriteRun);
        });

    private void WriteRun(IReadOnlyList<Diagnostic> findings)
    {
        json.WriteObject("tool", () => json.WriteObject("driver", () =>
            {
                json.WriteString("name", "weft");
                json.WriteString("version", typeof(SarifReport).Assembly.GetName().Version!.ToString(3));
                json.WriteObjects("rules", findings.Select(finding => finding.Code).Distinct().Order(StringComparer.Ordinal), code =>
                    json.WriteString("id", code)
                );
            }));
        json.WriteObject("originalUriBaseIds", () => json.WriteObject(RootId, () => json.WriteString("uri", RootUrl())));
        json.WriteString("columnKind", "utf16CodeUnits");
        json.WriteObjects("results", findings, finding =>
        {
            json.WriteString("ruleId", finding.Code);
            json.WriteString("level", finding.Severity == Severity.Info ? "note" : JsonReport.Word(finding.Severity));
            WriteMessage(finding.Fix is null ? finding.Message : $"{finding.Message.TrimEnd('.')}. {finding.Fix}");
            json.WriteObjects("locations", [finding.Location ?? new SourceLocation(entry, 1, 1, 0, "")], WritePlace);
            json.WriteObjects("relatedLocations", finding.Notes.Index(), note =>
            {
                json.WriteNumber("id", note.Index);
                WriteMessage(note.Item.Message);
                if (note.Item.Location is not null)
                    WritePlace(note.Item.Location);
            });
        });
    }

    /// <summary>The URL of a specifier leaves spaces and letters of any script as they are, which a URI may not.</summary>
    private string RootUrl() =>
        string.Join(
            '/',
            Specifiers
                .FileUrlOf(root)
                .TrimEnd('/')
                .Split('/')
                .Select(name => Uri.EscapeDataString(Uri.UnescapeDataString(name)).Replace("%3A", ":"))
        ) + "/";

    /// <summary>Brackets would start a link, and braces a placeholder.</summary>
    private void WriteMessage(string text) =>
        json.WriteObject("message", () =>
            json.WriteString("text", text.Replace("[", "\\[").Replace("]", "\\]").Replace("{", "{{").Replace("}", "}}"))
        );

    private void WritePlace(SourceLocation location) => json.WriteObject("physicalLocation", () =>
        {
            json.WriteObject("artifactLocation", () =>
            {
                json.WriteString("uri", string.Join('/', display(location.File).Split('/').Select(Uri.EscapeDataString)));
                json.WriteString("uriBaseId", RootId);
            });
            json.WriteObject("region", () =>
            {
                json.WriteNumber("startLine", location.Line);
                json.WriteNumber("startColumn", location.Column);
                json.WriteNumber("endColumn", location.Column + location.Length);
            });
        });
}
