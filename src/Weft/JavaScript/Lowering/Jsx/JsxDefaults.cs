using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Lowering;

/// <summary>What becomes of classic JSX in a file that has no factory for it.</summary>
internal sealed class JsxDefaults : Rewriter
{
    /// <summary>The packages that have an automatic runtime, and the import source of each. The first that a project has is taken.</summary>
    private static readonly (string Package, string Source)[] Frameworks =
    [
        ("react", "react"),
        ("preact", "preact"),
        ("vue", "vue"),
        ("hono", "hono/jsx"),
    ];

    private readonly Name _factory,
        _fragment;
    private bool _hasFactory,
        _hasFragment;
    private JsxElement? _first,
        _firstFragment;

    /// <summary>A name counts wherever the file uses it: one that calls a global <c>React.useState</c> knows that there is a React.</summary>
    /// <param name="file">A file that is not bound yet.</param>
    /// <param name="language">Its settings, which are classic.</param>
    /// <param name="isSupplied">Says whether an option gives a free name its value.</param>
    public JsxDefaults(BoundFile file, LanguageSettings language, Func<Name, bool> isSupplied)
    {
        bool IsKnown(Name name) =>
            name == Names.This
            || name == Names.Null
            || name.ToString() is "globalThis" or "window" or "self"
            || isSupplied(name)
            || file.Tree.AmbientNames?.Contains(name) == true
            || file.Tree.Body.OfType<ImportStmt>().Any(import => Array.Exists(import.Items, item => item.Local.Name == name));
        (_factory, _fragment) = (
            file.Names.Intern(language.JsxFactory.Split('.')[0]),
            file.Names.Intern(language.JsxFragment.Split('.')[0])
        );
        (_hasFactory, _hasFragment) = (IsKnown(_factory), IsKnown(_fragment));
        if (!_hasFactory || !_hasFragment)
            VisitBody(file.Tree.Body);
    }

    public bool LacksFactory => !_hasFactory;

    /// <summary>The import source of the framework that the nearest package.json above a file names, if any names one.</summary>
    public static string? FrameworkAbove(string path, Func<string, SourceText?> read)
    {
        string[] lists = ["dependencies", "peerDependencies", "devDependencies"];
        for (string? folder = Path.GetDirectoryName(path); Path.IsPathRooted(folder); folder = Path.GetDirectoryName(folder))
        {
            if (ReadPackage(Path.Join(folder, "package.json"), read, lists) is not { } package)
                continue;
            IEnumerable<string> sources =
                from list in lists
                from framework in Frameworks
                where package[list]?[framework.Package] is not null
                select framework.Source;
            if (sources.FirstOrDefault() is { } source)
                return source;
        }
        return null;
    }

    private static JsonItem? ReadPackage(string path, Func<string, SourceText?> read, string[] keys)
    {
        try
        {
            return read(path) is { } text ? JsonText.Parse(text, out _, keys) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Warn(BoundFile file, LanguageSettings language)
    {
        JsxElement? element =
            !_hasFactory ? _first
            : !_hasFragment ? _firstFragment
            : null;
        if (element is null || Suppressions.Covers(file.Source, element.Position, Catalogue.MissingJsxFactory.Code))
            return;
        (Name name, string used) = _hasFactory ? (_fragment, language.JsxFragment) : (_factory, language.JsxFactory);
        file.Report(
            Catalogue.MissingJsxFactory,
            element.Position,
            element.Position + 1,
            $"Classic JSX uses {used} here, and {name} is not in scope, so this throws unless it is a global",
            _hasFactory ? $"Import {name}, or name another with --jsx-fragment." : $"Import {name}, or give --jsx automatic."
        );
    }

    public override Expr Visit(Expr node)
    {
        if (node is Identifier id)
            VisitDeclared(id);
        if (node is JsxElement element)
            (_first, _firstFragment) = (_first ?? element, _firstFragment ?? (element.Tag is null ? element : null));
        VisitChildren(node);
        return node;
    }

    protected override void VisitDeclared(Identifier id) =>
        (_hasFactory, _hasFragment) = (_hasFactory || id.Name == _factory, _hasFragment || id.Name == _fragment);

    protected override void VisitFunction(FunctionExpr function)
    {
        if (function.Id is { } id)
            VisitDeclared(id);
        base.VisitFunction(function);
    }

    protected override void VisitClass(ClassExpr value)
    {
        if (value.Id is { } id)
            VisitDeclared(id);
        base.VisitClass(value);
    }
}
