using Weft.Syntax;
using Weft.Text;

namespace Weft.Content;

/// <summary>
/// What <c>require([…])</c> imports in place of a file. An <c>import()</c> of the file itself would run it as soon as its chunk came,
/// wrap its value in a namespace, and wait for a value that is a promise.
/// </summary>
internal static class AmdStandIns
{
    public const string Query = "?amd",
        TextQuery = "?amd&raw";

    public static readonly ContentKind Lazy = new("amd-lazy", ContentRole.Code, content =>
    {
        var code = new ByteBuffer(64);
        code.AppendJson($"./{Path.GetFileName(content.Path)}{(content.Query == TextQuery ? "?raw" : "")}");
        string text = $"export const __amdRun = () => require({System.Text.Encoding.UTF8.GetString(code.Memory.Span)});";
        return Parser.Parse(SourceText.FromString(content.Path, text), content.Settings.Names, new(IsModule: true), out _);
    });
}
