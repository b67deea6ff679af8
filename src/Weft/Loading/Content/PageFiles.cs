using System.Globalization;
using Weft.Binding;
using Weft.Compiling;
using Weft.Html;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Content;

/// <summary>
/// Makes modules of a page and of its inline scripts and styles. A page has no code, and one request for each of its
/// <see cref="Page.References"/>, in their order.
/// </summary>
internal static class PageFiles
{
    public const string ScriptQuery = "inline-script",
        StyleQuery = "inline-style";

    public static SyntaxTree FromPage(FileContent content)
    {
        SourceText text = PageVariables.FillIn(content.Text, content);
        // A plugin's transformIndexHtml belongs here: what it adds is then followed like the rest.
        content.Settings.Pages[content.Path] = new Page(text)
        {
            HasByteOrderMark = content.ReadBytes() is [0xEF, 0xBB, 0xBF, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..],
            OtherFiles = [.. content.OtherFiles.Select(other => other.Path)],
        };
        return new SyntaxTree(text, [], isModule: true);
    }

    public static void AddRequests(FileContent content, BoundFile file)
    {
        foreach ((int index, PageReference reference) in content.Settings.Pages[content.Path].References.Index())
        {
            string specifier = reference.Kind switch
            {
                ReferenceKind.InlineScript => $"?{ScriptQuery}={index}",
                ReferenceKind.InlineStyle => $"?{StyleQuery}={index}",
                _ => reference.Url,
            };
            file.Requests.Add(new ModuleRequest(RequestKind.Static, new(specifier, reference.Span.Start, reference.Span.End, [])));
        }
        file.Diagnostics.AddRange(PageVariables.Unset(file.Source, (GraphOptions)content.Settings.Options));
        file.Summary = new FileSummary(file);
    }

    public static SyntaxTree? FromInlineScript(FileContent content)
    {
        FileFacts facts = content.Facts with { System = ModuleSystem.Esm };
        SyntaxTree? tree = DetectSyntax.Parse(NarrowToPart(content).Text, facts, content.Settings, out Diagnostic? error);
        content.Failure = error;
        return tree;
    }

    public static SyntaxTree? FromInlineStyle(FileContent content) => ContentKind.Css.Parse(NarrowToPart(content));

    /// <summary>Only its page asks for a part, so that has been read.</summary>
    private static FileContent NarrowToPart(FileContent content)
    {
        if (
            content.Settings.Pages.GetValueOrDefault(content.Path) is not { } page
            || !int.TryParse(content.Query.Split('=')[^1], CultureInfo.InvariantCulture, out int index)
            || page.References.ElementAtOrDefault(index) is not { Attribute: null } part
        )
        {
            throw new FileNotFoundException($"it has no part {content.Query}");
        }
        foreach (string other in page.OtherFiles)
            content.ReadOther(other);
        content.Text = page.TextOf(part.Tag);
        return content;
    }
}
