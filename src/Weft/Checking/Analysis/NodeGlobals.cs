using System.Text;
using Weft.Binding;
using Weft.Diagnostics;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>
/// Finds where the project's own code for browsers uses a global that only Node has, which webpack used to supply. A use that may be
/// guarded is passed over, and so is a global that some module sets.
/// </summary>
internal sealed class NodeGlobals : Rewriter
{
    private static readonly string[] Missing =
    [
        "process",
        "global",
        "Buffer",
        "module",
        "exports",
        "__dirname",
        "__filename",
        "setImmediate",
    ];
    private static readonly string[] GlobalObjects = ["window", "self", "globalThis", "global"];

    /// <summary>Parts of the names that tell where code runs, as in <c>if (isServer)</c>.</summary>
    private static readonly string[] PlaceWords = ["node", "server", "browser", "client", "ssr", "electron", "deno", "window", "document"];

    private readonly List<(string Name, string Path, int Position, bool IsSure)> _uses = [];

    /// <summary>The globals that the file tests for.</summary>
    private readonly HashSet<string> _tested = [];
    private bool _testsPlace;
    private int _conditions;
    private int _guards;

    private NodeGlobals() { }

    public static IEnumerable<Diagnostic> Find(Link link)
    {
        if (link.Settings.Platform != Platform.Browser)
            return [];
        Dictionary<string, bool> isSet = [];
        return
        [
            .. from unit in link.Units
            where unit is { Kind: UnitKind.Esm or UnitKind.CommonJs, IsLive: true, Module.Traits.IsInNodeModules: false }
            where Array.Exists(unit.Summary.GlobalNames, IsMissing)
            from use in new NodeGlobals().UsesIn(unit, link)
            where !(isSet.TryGetValue(use.Name, out bool known) ? known : isSet[use.Name] = IsSetSomewhere(use.Name, link))
            where !Suppressions.Covers(unit.File!.Source, use.Position, Catalogue.NodeGlobal.Code)
            select Describe(use.Name, use.Path, unit.File!.Source.Locate(use.Position, use.Position + use.Name.Length)),
        ];
    }

    public override Stmt Visit(Stmt node)
    {
        if (node is IfStmt branch)
        {
            bool isGuard = VisitTest(branch.Test);
            Under(isGuard && !HoldsInBrowser(branch.Test), () => Visit(branch.Then));
            Under(isGuard, () => VisitBody(branch.Else is null ? [] : [branch.Else]));
            // if (isBrowser) return; process.exit()
            _testsPlace |= isGuard;
        }
        else if (node is TryStmt { Catch: not null })
        {
            Under(isGuard: true, () => VisitChildren(node));
        }
        else
        {
            VisitChildren(node);
        }
        return node;
    }

    public override Expr Visit(Expr node)
    {
        if (node is UnaryExpr { Operator: Operator.Typeof } test && PathOf(test.Operand) is [var only])
        {
            _tested.Add(only);
            _testsPlace |= Missing.Contains(only) || NamesPlace(only);
        }
        else if (PathOf(node) is [var name, ..] path)
        {
            Notice(name, path, node.Start);
        }
        else if (node is ConditionalExpr choice)
        {
            Under(VisitTest(choice.Test), () => Rewrite([choice.Then, choice.Else]));
        }
        else if (node is BinaryExpr { Operator.IsLogical: true } both)
        {
            Under(VisitTest(both.Left), () => Visit(both.Right));
        }
        else
        {
            if (node is BinaryExpr { Operator: Operator.In, Left: StringLiteral key })
                _tested.Add(key.ToString());
            VisitChildren(node);
        }
        return node;
    }

    protected override void VisitFunction(FunctionExpr function) => Under(isGuard: false, () => base.VisitFunction(function));

    /// <summary><c>typeof window !== "undefined"</c>, or the <c>typeof window &lt; "u"</c> that minifying makes of it.</summary>
    private static bool HoldsInBrowser(Expr test) =>
        test
            is BinaryExpr
            {
                Operator: Operator.StrictNotEqual or Operator.LooseNotEqual or Operator.Less,
                Left: UnaryExpr { Operator: Operator.Typeof } type,
                Right: StringLiteral { Value: [(byte)'u', ..] }
            }
        && PathOf(type.Operand) is ["window" or "document"];

    private static bool IsMissing(Name name) => Array.Exists(Missing, missing => Ascii.Equals(name.Bytes, missing));

    private static bool NamesPlace(string name) =>
        Array.Exists(PlaceWords, word => name.Contains(word, StringComparison.OrdinalIgnoreCase));

    /// <summary>The names of <c>a.b.c</c>, where <c>a</c> is a global.</summary>
    private static string[]? PathOf(Expr node) =>
        node switch
        {
            Identifier { Symbol.Kind: SymbolKind.Global } id => [id.Name.ToString()],
            // Some formats read a module's "module" from globalThis, at the same place.
            MemberExpr { Target: Identifier whole } member when whole.Name == Names.GlobalThis && whole.Position == member.Position =>
            [
                member.Name.ToString(),
            ],
            MemberExpr member when PathOf(member.Target) is { } owner => [.. owner, member.Name.ToString()],
            _ => null,
        };

    /// <summary>Looks for <c>window.global = window</c> and its like in the text of every module and page.</summary>
    private static bool IsSetSomewhere(string name, Link link)
    {
        byte[] word = Encoding.UTF8.GetBytes(name);
        return link.Graph.Modules.Any(module => module.File is { } file && Sets(file.Source.Span, word, module.IsPage));
    }

    private static bool Sets(ReadOnlySpan<byte> text, ReadOnlySpan<byte> name, bool isPage)
    {
        for (int start = 0; text[start..].IndexOf(name) is >= 0 and var offset; start += offset + name.Length)
        {
            ReadOnlySpan<byte> before = text[..(start + offset)].TrimEnd("\"'"u8),
                after = text[(start + offset + name.Length)..].TrimStart(" \"']?|"u8);
            bool isProperty = before is [.., (byte)'.' or (byte)'['];
            // The owner may be cast, as in (window as any).global, or be given to Object.assign.
            string near = Encoding.UTF8.GetString(before[Math.Max(0, before.Length - 28)..]);
            if (isPage && near.EndsWith("var ", StringComparison.Ordinal))
                return true;
            bool isSet = (isProperty && after is [(byte)'=', not (byte)'=', ..]) || near.Contains("Object.", StringComparison.Ordinal);
            if (isSet && Array.Exists(GlobalObjects, owner => near.Contains(owner, StringComparison.Ordinal)))
                return true;
        }
        return false;
    }

    private static Diagnostic Describe(string name, string path, SourceLocation location)
    {
        string fix = name switch
        {
            "global" => "Give --define global=globalThis",
            "setImmediate" => "Give --define setImmediate=setTimeout",
            "Buffer" => "Install the package buffer and import { Buffer } from it",
            "__dirname" or "__filename" => "Find files with new URL(\"./file\", import.meta.url)",
            _ when path == "module.hot" => "Give --define module.hot=null",
            "module" or "exports" => "Use export declarations in an ES module",
            _ when path == "process.env" => "Give --define process.env={}",
            _ when path.StartsWith("process.env.", StringComparison.Ordinal) => $"Give it a value with --define {path}='\"VALUE\"'",
            _ => "Test typeof process !== \"undefined\" first",
        };
        bool isInModule = name is "module" or "exports";
        return Catalogue.NodeGlobal.At(
            location,
            $"{(isInModule ? "An ES module has" : "Browsers have")} no {name}, so {(path == name ? "this" : path)} throws an error",
            isInModule ? $"{fix}." : $"{fix}, or pass --platform node if the output runs in Node."
        );
    }

    private IEnumerable<(string Name, string Path, int Position, bool IsSure)> UsesIn(Unit unit, Link link)
    {
        foreach (Part part in unit.File!.Parts.Where(part => unit.Kind == UnitKind.CommonJs || link[part].IsLive))
            Visit(part.Statement);
        return _uses.Where(use => !_tested.Contains(use.Name) && (use.IsSure || !_testsPlace));
    }

    private void Notice(string name, string[] path, int position)
    {
        if (GlobalObjects.Contains(name) && path is [_, var property, ..])
            _tested.Add(property);
        if (_guards > 0 || position < 0 || !Missing.Contains(name))
            return;
        int length =
            path is ["process", "env", _, ..] ? 3
            : path is ["process" or "module", _, ..] ? 2
            : 1;
        _uses.Add((name, string.Join('.', path[..length]), position, IsSure: _conditions == 0));
    }

    /// <summary>Gives whether the test seems to ask where the code runs.</summary>
    private bool VisitTest(Expr test)
    {
        Visit(test);
        static bool Asks(Expr node) =>
            node switch
            {
                UnaryExpr unary => Asks(unary.Operand),
                BinaryExpr binary => Asks(binary.Left) || Asks(binary.Right),
                CallExpr call => Asks(call.Callee),
                ImportedMember member => Asks(member.Access),
                MemberExpr member => IsFlag(member.Name),
                Identifier id => IsFlag(id.Name),
                _ => false,
            };
        static bool IsFlag(Name name) => name.ToString() is var text and not "NODE_ENV" && NamesPlace(text);
        return Asks(test);
    }

    private void Under(bool isGuard, Action visit)
    {
        int guards = isGuard ? 1 : 0;
        (_conditions, _guards) = (_conditions + 1, _guards + guards);
        visit();
        (_conditions, _guards) = (_conditions - 1, _guards - guards);
    }
}
