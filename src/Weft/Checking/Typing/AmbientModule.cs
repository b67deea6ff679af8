using System.Text;
using Weft.Evaluation;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Typing;

/// <summary>
/// Writes a <c>declare module</c> for a link's entry. The names and their kinds are real; what the code does not show is <c>any</c>.
/// </summary>
internal sealed class AmbientModule(Link link)
{
    private readonly StringBuilder _text = new();

    public string Write(string package)
    {
        Unit entry = link.Entries[0];
        if (entry.Kind == UnitKind.Facade)
        {
            WriteCommonJs(entry);
        }
        else
        {
            WriteExports(
                [.. link.Exports.All(entry, entry).Select(export => (export.Name, export.Symbol.IsStable ? export.Symbol.Value : null))],
                "  "
            );
        }

        foreach (Unit external in link.Exports.ExternalStars(entry))
            Line("  ", $"export * from {LoaderModule.Quote(external.Module!.Path)};");
        return $"declare module {LoaderModule.Quote(package)} {{\n{_text}}}\n";
    }

    private void WriteCommonJs(Unit facade)
    {
        CommonJsValue value = CommonJsValue.Of(facade.CommonJs!);
        HashSet<Name> names = [.. link.Interop.DetectedNames(facade), .. value.Members.Keys];
        bool isCompiled = names.Remove(Names.EsModule);
        List<(Name Name, Expr? Value)> members =
        [
            .. names.Order(Comparer<Name>.Create(Name.Compare)).Select(name => (name, value.Members.GetValueOrDefault(name))),
        ];
        Expr? whole = CommonJsValue.Meaning(value.Whole);
        bool isPlainObject = whole is null or ObjectExpr;
        if (members.Count > 0 && (isPlainObject || (isCompiled && whole is not (FunctionExpr or ClassExpr))))
        {
            WriteExports(members, "  ");
            return;
        }
        Line("  ", Declaration("main", whole));
        // Only a function or a class can have a namespace of its name.
        members.RemoveAll(member => member.Name == Names.Name || member.Name == Names.Length);
        if (whole is FunctionExpr or ClassExpr && members.Count > 0)
        {
            Line("  ", "namespace main {");
            WriteExports(members, "    ");
            Line("  ", "}");
        }
        Line("  ", "// @ts-ignore In a \"type\": \"module\" package tsc objects to export =, and still takes it as meant.");
        Line("  ", "export = main;");
    }

    private void WriteExports(List<(Name Name, Expr? Value)> exports, string indent)
    {
        HashSet<string> taken = [.. exports.Select(export => export.Name.ToString())];
        foreach ((Name name, Expr? value) in exports)
        {
            if (name.CanBeBinding && !IsTypeKeyword(name))
            {
                Line(indent, $"export {Declaration(name.ToString(), CommonJsValue.Meaning(value))}");
                continue;
            }
            string local = name.IsIdentifierName ? $"_{name}" : "_export";
            while (!taken.Add(local))
                local += "_";
            Line(indent, Declaration(local, CommonJsValue.Meaning(value)));
            bool isDefault = name == Names.Default && indent.Length == 2;
            Line(
                indent,
                isDefault
                    ? $"export default {local};"
                    : $"export {{ {local} as {(name.IsIdentifierName ? name : LoaderModule.Quote(name.ToString()))} }};"
            );
        }
        if (exports.Count == 0)
            Line(indent, "export {};");
    }

    private static bool IsTypeKeyword(Name name) =>
        name.ToString()
            is "any"
                or "bigint"
                or "boolean"
                or "never"
                or "number"
                or "object"
                or "string"
                or "symbol"
                or "undefined"
                or "unknown";

    private static string Declaration(string name, Expr? value) =>
        value switch
        {
            ClassExpr type => Class(
                name,
                Array.Find(type.Members, static member => member.PropertyKind == PropertyKind.Constructor)?.Value as FunctionExpr
            ),
            // Before classes, a constructor was a function with a capital that uses "this".
            FunctionExpr { Id.Name.Bytes: [>= (byte)'A' and <= (byte)'Z', ..] } function when function.Is(FunctionFlags.UsesThis) => Class(
                name,
                function
            ),
            FunctionExpr function =>
                $"function {name}({Parameters(function)}): {(function.Is(FunctionFlags.Async) && !function.Is(FunctionFlags.Generator) ? "Promise<any>" : "any")};",
            _ =>
                $"const {name}: {(value is null ? JsType.Unknown : JsTypes.Of(value)) switch { JsType.String => "string", JsType.Number => "number", JsType.Boolean => "boolean", _ => "any" }};",
        };

    private static string Class(string name, FunctionExpr? constructor) =>
        $"class {name} {{ constructor({(constructor is null ? "...args: any[]" : Parameters(constructor))}); [member: string]: any; static [member: string]: any; }}";

    /// <summary>JavaScript does not say which may be left out, so all may.</summary>
    private static string Parameters(FunctionExpr function)
    {
        List<string> parameters =
        [
            .. function
                .Parameters.ToArray()
                .Select(
                    (parameter, i) =>
                    {
                        Expr target = parameter switch
                        {
                            AssignExpr withDefault => withDefault.Target,
                            SpreadExpr rest => rest.Operand,
                            _ => parameter,
                        };
                        string name = target is Identifier { Name.CanBeBinding: true } id ? id.Name.ToString() : $"argument{i + 1}";
                        return parameter is SpreadExpr ? $"...{name}: any[]" : $"{name}?: any";
                    }
                ),
        ];
        if (function.Is(FunctionFlags.UsesArguments) && function.Parameters is not [.., SpreadExpr])
            parameters.Add("...moreArguments: any[]");
        return string.Join(", ", parameters);
    }

    private void Line(string indent, string text) => _text.Append(indent).Append(text).Append('\n');
}
