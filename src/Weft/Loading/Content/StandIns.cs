using System.Text;
using System.Text.Json;
using Weft.Binding;
using Weft.Compiling;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Content;

/// <summary>
/// Modules that Weft writes in place of what it cannot bundle. Each takes its turn in the order of evaluation, and only then has Node
/// load the real file.
/// </summary>
internal static class StandIns
{
    /// <summary>What a native addon, or a carried file that is only required, becomes.</summary>
    public static readonly ContentKind Required = Requiring([], isNamespace: false);

    /// <param name="names">What <c>export *</c> takes from it.</param>
    /// <param name="isNamespace">Whether the file is an ES module.</param>
    public static ContentKind Requiring(IEnumerable<Name> names, bool isNamespace) =>
        new("required", ContentRole.Code, content =>
            Parse(
                content,
                isModule: false,
                $"\"use strict\";\nmodule.exports = require(/* weft-ignore */ import(0));\n0 && (module.exports = {{ {string.Concat(names.Select(name => $"{Quote(name.ToString())}: exports, "))}}});\n"
            )
        )
        {
            AddHelpers = file => NameOwnFile(file, PlaceForm.Path),
            HoldsNamespace = isNamespace,
        };

    /// <summary>For an ES module that <c>require()</c> cannot load, as one that awaits.</summary>
    public static ContentKind Importing(IReadOnlyList<Name> names) =>
        new("imported", ContentRole.Code, content =>
            Parse(
                content,
                isModule: true,
                "const loaded = await import(/* weft-ignore */ import(0));\n"
                    + string.Concat(
                        names.Select(
                            (name, i) =>
                                $"const export{i} = loaded[{Quote(name.ToString())}];\nexport {{ export{i} as {Quote(name.ToString())} }};\n"
                        )
                    )
            )
        )
        {
            AddHelpers = file => NameOwnFile(file, PlaceForm.Url),
        };

    /// <summary>For a package that is not installed, and that the program may do without.</summary>
    public static ContentKind Missing(string specifier) =>
        new("missing", ContentRole.Code, content =>
            Parse(
                content,
                isModule: false,
                $"\"use strict\";\nmodule.exports = {{}};\nthrow Object.assign(new Error({Quote($"Cannot find package '{specifier}'")}), {{ code: \"ERR_MODULE_NOT_FOUND\" }});\n"
            )
        );

    /// <summary>The module in a <c>data:</c> URL, for a format whose loader cannot read one. Null if it is neither JavaScript nor JSON.</summary>
    public static ContentKind? OfDataUrl(string url)
    {
        string[] parts = url["data:".Length..].Split(',', 2);
        string type = parts[0].Split(';')[0].Trim().ToLowerInvariant();
        if (parts is not [var header, var data] || type is not ("text/javascript" or "application/javascript" or "application/json"))
            return null;
        string text = Uri.UnescapeDataString(data);
        var bytes = new byte[text.Length];
        if (
            header.EndsWith(";base64", StringComparison.Ordinal)
            && Convert.TryFromBase64String(text.PadRight((text.Length + 3) / 4 * 4, '='), bytes, out int length)
        )
            text = Encoding.UTF8.GetString(bytes, 0, length);
        ContentKind kind = type == "application/json" ? ContentKind.Json : ContentKind.Code;
        return new ContentKind("data", kind.Role, content =>
        {
            content.Text = SourceText.FromString(content.Path, text);
            return kind.Parse(content);
        });
    }

    private static string Quote(string text) => $"\"{JsonEncodedText.Encode(text)}\"";

    private static SyntaxTree? Parse(FileContent content, bool isModule, string code) =>
        Parser.Parse(
            SourceText.FromString(content.Path, code),
            content.Settings.Names,
            new ParseOptions(isModule) { IsCommonJs = !isModule },
            out _
        );

    /// <summary>Makes the <c>import(0)</c> in the first statement the place of the file in the output.</summary>
    private static void NameOwnFile(BoundFile file, PlaceForm form)
    {
        Expr place = file.Tree.Body[0] switch
        {
            ExpressionStmt { Value: AssignExpr { Value: CallExpr require } } => require.Arguments[0],
            var import => ((ModuleCall)((UnaryExpr)((VariablesStmt)import).Declarators[0].Value!).Operand).Specifier,
        };
        var specifier = new ModuleSpecifier("", place.Position, place.Position, []);
        RequestFinder.Enter(
            file,
            new ModuleRequest(RequestKind.Loaded, specifier) { Place = new OwnPlace([""], form), Call = (ModuleCall)place }
        );
    }
}
