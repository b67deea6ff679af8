using Weft.Syntax;
using Weft.Text;

namespace Weft.Content;

/// <summary>The modules that an AMD id leads to in place of what it names.</summary>
internal static class AmdStandIns
{
    public const string Query = "?amd",
        TextQuery = "?amd&raw",
        ExternalQuery = "?amd-external=";

    /// <summary>
    /// For <c>require([…])</c>. An <c>import()</c> of the file itself would run it as soon as its chunk came, wrap its value in a namespace,
    /// and wait for a value that is a promise.
    /// </summary>
    public static readonly ContentKind Lazy = new("amd-lazy", ContentRole.Code, content =>
        Parse(
            content,
            $"export const __amdRun = () => require({Quote($"./{Path.GetFileName(content.Path)}{(content.Query == TextQuery ? "?raw" : "")}")});"
        )
    );

    /// <summary>Imports an external module, and gives its value to both <c>define</c> and <c>require([…])</c>.</summary>
    public static readonly ContentKind External = new("amd-external", ContentRole.Code, content => Parse(
            content,
            $$"""
            import * as external from {{Quote(content.Query[ExternalQuery.Length..])}};
            const value = "default" in external ? external.default : external;
            export { value as "module.exports" };
            export const __amdRun = () => value;
            """
        ));

    private static string Quote(string text)
    {
        var json = new ByteBuffer(64);
        json.AppendJson(text);
        return System.Text.Encoding.UTF8.GetString(json.Memory.Span);
    }

    private static SyntaxTree? Parse(FileContent content, string code) =>
        Parser.Parse(SourceText.FromString(content.Path, code), content.Settings.Names, new(IsModule: true), out _);
}
