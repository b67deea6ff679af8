using System.Text;
using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>Turns JSX into calls. It runs before binding, so that the factory is found in scope like any other name.</summary>
internal sealed class LowerJsx(BoundFile file, LanguageSettings settings, string displayPath) : Rewriter
{
    private readonly record struct RuntimeImport(string Module, Name Export, Symbol Local, int Position);

    private readonly List<RuntimeImport> _imports = [];

    /// <summary>
    /// Applies the file's <c>@jsx</c>, <c>@jsxFrag</c>, <c>@jsxImportSource</c> and <c>@jsxRuntime</c> comments. tsc only reads block
    /// comments at the top.
    /// </summary>
    public static LanguageSettings ApplyPragmas(SyntaxTree tree, LanguageSettings settings, bool isTypeScript)
    {
        JsxMode automatic = settings.Jsx == JsxMode.AutomaticDev ? JsxMode.AutomaticDev : JsxMode.Automatic;
        JsxMode? chosen = null,
            implied = null;
        int top = isTypeScript && tree.Comments.Pragmas.Count > 0 ? EndOfLeadingComments(tree.Source.Span) : 0;
        foreach (TextRange comment in tree.Comments.Pragmas)
        {
            if (isTypeScript && (comment.Start >= top || tree.Source.Bytes[comment.Start + 1] != '*'))
                continue;
            string[] words = Encoding
                .UTF8.GetString(tree.Source.Slice(comment.Start + 2, comment.End))
                .Replace("*/", " ")
                .Split([' ', '\t', '\r', '\n', '*'], StringSplitOptions.RemoveEmptyEntries);
            foreach ((string tag, string value) in words.Zip(words.Skip(1)))
            {
                bool Is(string name) => tag.Equals(name, StringComparison.OrdinalIgnoreCase);
                if (Is("@jsx"))
                    settings = settings with { JsxFactory = value };
                else if (Is("@jsxFrag"))
                    settings = settings with { JsxFragment = value };
                else if (Is("@jsxImportSource"))
                    (settings, implied) = (settings with { JsxImportSource = value }, automatic);
                else if (Is("@jsxRuntime"))
                    chosen = value == "classic" ? JsxMode.Classic : automatic;
            }
        }
        return settings.Jsx == JsxMode.Preserve
            ? settings
            : settings with
            {
                Jsx = chosen ?? implied ?? settings.Jsx,
                IsJsxChosen = settings.IsJsxChosen || chosen is not null,
            };
    }

    private static int EndOfLeadingComments(ReadOnlySpan<byte> text)
    {
        ReadOnlySpan<byte> rest = text;
        while (
            (rest = rest.TrimStart(" \t\r\n\f\v\uFEFF\u00A0"u8)) is [(byte)'/', (byte)'*' or (byte)'/', ..] or [(byte)'#', (byte)'!', ..]
        )
        {
            int end = rest[1] == '*' ? rest[2..].IndexOf("*/"u8) + 4 : rest.IndexOfAny((byte)'\n', (byte)'\r');
            rest = end < 0 ? [] : rest[end..];
        }
        return text.Length - rest.Length;
    }

    public static bool IsFactory(string text) => text.Split('.').All(part => Characters.IsIdentifierName(Wtf8.FromString(part)));

    public void Run()
    {
        Stmt[] body = VisitBody(file.Tree.Body);
        file.Tree.Body = [.. _imports.GroupBy(import => import.Module).SelectMany(Import), .. body];
    }

    public override Expr Visit(Expr node)
    {
        VisitChildren(node);
        if (node is not JsxElement element)
            return node;
        foreach (Property attribute in element.Attributes)
        {
            if (attribute.Value is VerbatimLiteral { Kind: NodeKind.JsxText } quoted)
                attribute.Value = JsxText.OfAttribute(quoted);
            attribute.Value ??= Make.Boolean(true);
        }
        Expr[] children =
        [
            .. element
                .Children.Select(child => child is VerbatimLiteral { Kind: NodeKind.JsxText } text ? JsxText.OfChild(text) : child)
                .OfType<Expr>(),
        ];
        CallExpr call =
            settings.Jsx == JsxMode.Classic
                ? Classic(element, Chain(settings.JsxFactory, element.Position), children)
                : Automatic(element, children);
        call.Position = element.Position;
        return call;
    }

    /// <summary>
    /// A factory of the user's may have effects, as one that writes to the page does; React's and the automatic ones have none.
    /// </summary>
    private CallExpr Classic(JsxElement element, Expr factory, Expr[] children)
    {
        Expr tag = element.Tag ?? Chain(settings.JsxFragment, element.Position);
        CallExpr call = Make.Call(
            factory,
            [tag, element.Attributes.Length == 0 ? Make.Null() : Make.Object(element.Attributes), .. children]
        );
        return settings.JsxFactory == LanguageSettings.Default.JsxFactory ? Make.Pure(call) : call;
    }

    private CallExpr Automatic(JsxElement element, Expr[] children)
    {
        int keyAt = Array.FindLastIndex(element.Attributes, attribute => attribute.IsNamed(Names.Key));
        // After a spread, which key wins is only known at run time, and createElement settles it.
        if (
            keyAt > 0
            && Array.Exists(element.Attributes[..keyAt], attribute =>
                attribute is { PropertyKind: PropertyKind.Spread, Value: not ObjectExpr }
            )
        )
        {
            return Classic(element, Runtime(settings.JsxImportSource, "createElement", element.Position), children);
        }
        bool isDev = settings.Jsx == JsxMode.AutomaticDev,
            isStatic = children is [_, _, ..] or [SpreadExpr];
        string module = settings.JsxImportSource + (isDev ? "/jsx-dev-runtime" : "/jsx-runtime");
        List<Property> properties = [.. element.Attributes.Where((_, i) => i != keyAt)];
        if (children.Length > 0)
            properties.Add(Make.Property(Names.Children, isStatic ? Make.Array(children) : children[0]));
        List<Expr> arguments = [element.Tag ?? Runtime(module, "Fragment", element.Position), Make.Object([.. properties])];
        if (keyAt >= 0 || isDev)
            arguments.Add(keyAt >= 0 ? element.Attributes[keyAt].Value! : Make.Undefined());
        if (isDev)
            arguments.AddRange(Make.Boolean(isStatic), SourceOf(element), Make.Undefined());
        return Make.Pure(
            Make.Call(
                Runtime(
                    module,
                    isDev ? "jsxDEV"
                        : isStatic ? "jsxs"
                        : "jsx",
                    element.Position
                ),
                [.. arguments]
            )
        );
    }

    private ObjectExpr SourceOf(JsxElement element)
    {
        int line = file.Source.LineOf(element.Position);
        int column = Lines.Utf16Length(file.Source.Slice(file.Source.LineStarts[line], element.Position));
        return Make.Object(
            Make.Property(file.Names.Intern("fileName"), Make.String(displayPath)),
            Make.Property(file.Names.Intern("lineNumber"), Make.Number(line + 1)),
            Make.Property(file.Names.Intern("columnNumber"), Make.Number(column + 1))
        );
    }

    private Expr Chain(string path, int position)
    {
        Name[] parts = [.. path.Split('.').Select(file.Names.Intern)];
        Expr root =
            parts[0] == Names.This ? Make.This(position)
            : parts[0] == Names.Null ? Make.Null()
            : new Identifier(position, parts[0]);
        return parts.Skip(1).Aggregate(root, (owner, name) => Make.Member(owner, name, position));
    }

    private Identifier Runtime(string module, string export, int position)
    {
        Name name = file.Names.Intern(export);
        Symbol? local = _imports.Find(import => import.Module == module && import.Export == name).Local;
        if (local is null)
        {
            Name fresh = file.FreshName(export);
            local = file.Tree.IsModule
                ? new ModuleSymbol(fresh, SymbolKind.Import, null, Node.Nowhere)
                : new Symbol(fresh, SymbolKind.Const, null, Node.Nowhere);
            local.Flags = SymbolFlags.Captured;
            _imports.Add(new RuntimeImport(module, name, local, position));
        }
        return Make.Reference(local, position);
    }

    private IEnumerable<Stmt> Import(IGrouping<string, RuntimeImport> imports)
    {
        int position = imports.Min(import => import.Position);
        string names = string.Join(" and ", imports.Select(import => $"\"{import.Export}\""));
        var from = new ModuleSpecifier(imports.Key, position, position + 1, [])
        {
            Origin = $"Automatic JSX imports {names} from {imports.Key}",
            Fix = "Name a package that has a JSX runtime in --jsx-import-source, or use the plugin that compiles this one's JSX.",
        };
        if (file.Tree.IsModule)
        {
            return
            [
                new ImportStmt(
                    Node.Nowhere,
                    from,
                    [.. imports.Select(import => new ImportItem(import.Export, position, new Identifier(Node.Nowhere, import.Local)))]
                ),
            ];
        }
        return imports.Select(import =>
            Make.Variable(
                VariableKind.Const,
                new Identifier(Node.Nowhere, import.Local),
                Make.Member(Make.Call(new Identifier(Node.Nowhere, Names.Require), new StringLiteral(position, imports.Key)), import.Export)
            )
        );
    }
}
