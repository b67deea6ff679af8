using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;
using Microsoft.AspNetCore.Http;

namespace Weft.AspNetCore;

/// <summary>Writes an entry's stylesheet, preload and script tags in App.razor: <c>&lt;WeftEntry Src="Scripts/app.ts" /&gt;</c>.</summary>
public sealed class WeftEntry : ComponentBase
{
    private string _tags = "";

    /// <summary>The entry's path from the project's folder, as its <c>WeftEntry</c> item has it.</summary>
    [Parameter]
    [EditorRequired]
    public string Src { get; set; } = "";

    /// <summary>The nonce of the page's Content-Security-Policy, if it has one.</summary>
    [Parameter]
    public string? Nonce { get; set; }

    [CascadingParameter]
    private HttpContext? Context { get; set; }

    /// <inheritdoc/>
    protected override async Task OnParametersSetAsync() =>
        _tags = await EntryTags.ForAsync(
            Context
                ?? throw new InvalidOperationException(
                    "A browser only runs the scripts that come with a page, so WeftEntry must be in a component that is not interactive, such as App.razor."
                ),
            Src,
            Nonce
        );

    /// <inheritdoc/>
    protected override void BuildRenderTree(RenderTreeBuilder builder)
    {
        ArgumentNullException.ThrowIfNull(builder);
        builder.AddMarkupContent(0, _tags);
    }
}
