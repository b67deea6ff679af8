using Weft.Binding;
using Weft.Syntax;

namespace Weft.Content;

/// <summary>
/// A stylesheet as a value, which no page links. The module asks for the sheet as <c>@import</c> would, and the finished CSS is
/// put in when the output is made.
/// </summary>
internal static class StyleValues
{
    public static readonly ContentKind AsText = new("css-text", ContentRole.Data, content =>
        DataFiles.Exporting(content.NoText(), Placeholder())
    )
    {
        AddRequests = (content, file) => AddRequest(content, file, wantsText: true),
    };

    public static readonly ContentKind AsUrl = new("css-url", ContentRole.Data, content =>
        DataFiles.Exporting(content.NoText(), DataFiles.HrefOf(content, Placeholder()))
    )
    {
        AddRequests = (content, file) => AddRequest(content, file, wantsText: false),
    };

    private static ModuleCall Placeholder() => new(Node.Nowhere, Make.String("")) { Request = 0 };

    private static void AddRequest(FileContent content, BoundFile file, bool wantsText)
    {
        // A part of a component is named by the rest of its query: App.vue?vue&type=style&inline&lang.css
        string part = content.Query.Contains("&lang.", StringComparison.Ordinal) ? content.Query.Replace("&inline&", "&") : "";
        var sheet = new ModuleSpecifier($"./{Uri.EscapeDataString(Path.GetFileName(content.Path))}{part}", 0, 0, []);
        file.Requests.Add(new ModuleRequest(RequestKind.StyleImport, sheet) { Call = Placeholder(), WantsText = wantsText });
        file.Parts[0].Requests = (0, 1);
        file.Summary = new FileSummary(file);
    }
}
