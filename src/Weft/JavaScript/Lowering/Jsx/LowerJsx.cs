using System.Text;
using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>Turns JSX into calls. It runs before binding, so that the factory is found in scope like any other name.</summary>
internal sealed class LowerJsx(BoundFile file, LanguageSettings settings, string? shownPath) : Rewriter
{
    /// <summary>What is imported from the runtime, in the order of first use.</summary>
    private readonly List<ImportItem> _imports = new(2);

    /// <summary>It comes from the package itself.</summary>
    private ImportItem? _createElement;

    /// <summary>
    /// Applies the file's <c>@jsx</c>, <c>@jsxFrag</c>, <c>@jsxImportSource</c> and <c>@jsxRuntime</c> comments. tsc only reads block
    /// comments at the top.
    /// </summary>
    public static LanguageSettings ApplyPragmas(SyntaxTree tree, LanguageSettings settings, bool isTypeScript)
    {
        if (tree.Comments.Pragmas.Count == 0)
            return settings;
        JsxMode automatic = settings.Jsx == JsxMode.AutomaticDev ? JsxMode.AutomaticDev : JsxMode.Automatic;
        JsxMode? chosen = null,
            implied = null;
        int top = isTypeScript ? EndOfLeadingComments(tree.Source.Span) : 0;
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

    public static bool IsFactory(string text) =>
        text == LanguageSettings.Default.JsxFactory
        || text == LanguageSettings.Default.JsxFragment
        || text.Split('.').All(part => Characters.IsIdentifierName(Wtf8.FromString(part)));

    public void Run()
    {
        Stmt[] body = VisitBody(file.Tree.Body);
        if (_createElement is { } item)
            body = WithImports(body, settings.JsxImportSource, [item]);
        if (_imports.Count > 0)
            body = WithImports(
                body,
                settings.JsxImportSource + (settings.Jsx == JsxMode.AutomaticDev ? "/jsx-dev-runtime" : "/jsx-runtime"),
                [.. _imports]
            );
        file.Tree.Body = body;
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
        Expr[] children = element.Children;
        int kept = 0;
        foreach (Expr child in children)
        {
            if ((child is VerbatimLiteral { Kind: NodeKind.JsxText } text ? JsxText.OfChild(text) : child) is { } value)
                children[kept++] = value;
        }
        Array.Resize(ref children, kept);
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
        Property[] attributes = element.Attributes;
        int keyAt = Array.FindLastIndex(attributes, static attribute => attribute.IsNamed(Names.Key));
        // After a spread, which key wins is only known at run time, and createElement settles it.
        if (
            keyAt > 0
            && Array.FindIndex(attributes, 0, keyAt, static attribute =>
                attribute is { PropertyKind: PropertyKind.Spread, Value: not ObjectExpr }
            ) >= 0
        )
        {
            _createElement ??= NewImport(file.Names.Intern("createElement"u8), element.Position);
            return Classic(element, Make.Reference(_createElement.Value.Local.Symbol, element.Position), children);
        }
        bool isStatic = children is [_, _, ..] or [SpreadExpr];
        Expr? key = keyAt >= 0 ? attributes[keyAt].Value : null;
        if (key is not null)
            attributes = [.. attributes.AsSpan(0, keyAt), .. attributes.AsSpan(keyAt + 1)];
        if (children.Length > 0)
            attributes = [.. attributes, Make.Property(Names.Children, isStatic ? Make.Array(children) : children[0])];
        Expr tag = element.Tag ?? Runtime("Fragment"u8, element.Position),
            properties = Make.Object(attributes);
        if (settings.Jsx == JsxMode.AutomaticDev)
        {
            Expr[] arguments = [tag, properties, key ?? Make.Undefined(), Make.Boolean(isStatic), SourceOf(element), Make.Undefined()];
            return Make.Pure(Make.Call(Runtime("jsxDEV"u8, element.Position), arguments));
        }
        return Make.Pure(
            Make.Call(Runtime(isStatic ? "jsxs"u8 : "jsx"u8, element.Position), key is null ? [tag, properties] : [tag, properties, key])
        );
    }

    private ObjectExpr SourceOf(JsxElement element)
    {
        int line = file.Source.LineOf(element.Position);
        int column = Lines.Utf16Length(file.Source.Slice(file.Source.LineStarts[line], element.Position));
        return Make.Object(
            Make.Property(file.Names.Intern("fileName"), Make.String(shownPath!)),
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

    private Identifier Runtime(ReadOnlySpan<byte> export, int position)
    {
        Name name = file.Names.Intern(export);
        foreach (ImportItem item in _imports)
        {
            if (item.Imported == name)
                return Make.Reference(item.Local.Symbol, position);
        }
        _imports.Add(NewImport(name, position));
        return Make.Reference(_imports[^1].Local.Symbol, position);
    }

    private ImportItem NewImport(Name export, int position)
    {
        Name fresh = file.FreshName(export.Bytes);
        Symbol local = file.Tree.IsModule
            ? new ModuleSymbol(fresh, SymbolKind.Import, null, Node.Nowhere)
            : new Symbol(fresh, SymbolKind.Const, null, Node.Nowhere);
        local.Flags = SymbolFlags.Captured;
        return new ImportItem(export, position, new Identifier(Node.Nowhere, local));
    }

    private Stmt[] WithImports(Stmt[] body, string module, ImportItem[] items)
    {
        int position = int.MaxValue;
        foreach (ImportItem item in items)
            position = Math.Min(position, item.Position);
        var from = new ModuleSpecifier(module, position, position + 1, [])
        {
            FindOrigin = () =>
                $"Automatic JSX imports \"{string.Join("\" and \"", items.Select(static item => item.Imported))}\" from {module}",
            Fix = "Name a package that has a JSX runtime in --jsx-import-source, or use the plugin that compiles this one's JSX.",
        };
        return file.Tree.IsModule ? [new ImportStmt(Node.Nowhere, from, items), .. body] : [.. Required(from, items), .. body];
    }

    private static IEnumerable<Stmt> Required(ModuleSpecifier from, ImportItem[] items) =>
        items.Select(item =>
            Make.Variable(
                VariableKind.Const,
                item.Local,
                Make.Member(
                    Make.Call(new Identifier(Node.Nowhere, Names.Require), new StringLiteral(from.Start, from.Text)),
                    item.Imported!
                )
            )
        );
}
