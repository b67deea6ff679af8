using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Weft.AspNetCore;

/// <summary>Writes an entry's stylesheet, preload and script tags in a view: <c>&lt;weft-entry src="Scripts/app.ts" /&gt;</c>.</summary>
[HtmlTargetElement("weft-entry")]
public sealed class WeftEntryTagHelper : TagHelper
{
    /// <summary>The entry's path from the project's folder, as its <c>WeftEntry</c> item has it.</summary>
    public string Src { get; set; } = "";

    /// <summary>The nonce of the page's Content-Security-Policy, if it has one.</summary>
    public string? Nonce { get; set; }

    /// <summary>Set by Razor.</summary>
    [ViewContext]
    [HtmlAttributeNotBound]
    public ViewContext ViewContext { get; set; } = null!;

    /// <inheritdoc/>
    public override async Task ProcessAsync(TagHelperContext context, TagHelperOutput output)
    {
        ArgumentNullException.ThrowIfNull(output);
        output.TagName = null;
        output.Content.SetHtmlContent(await EntryTags.ForAsync(ViewContext.HttpContext, Src, Nonce));
    }
}
