using Weft.Binding;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Makes the code that stands in place of an AMD id, and enters the request for its file.</summary>
internal sealed class AmdDependencies(BoundFile file, AmdSurvey survey, AmdLayout? layout, Func<Expr> loader)
{
    public static bool IsSpecial(string? id) => id is "require" or "exports" or "module";

    /// <summary>An item of <c>define</c>'s list: <c>"./a"</c> becomes <c>() => require("./a")</c>.</summary>
    public Expr Eager(Expr item, string? referrer)
    {
        if (item is ConditionalExpr choice)
            return new ConditionalExpr(choice.Position, choice.Test, Eager(choice.Then, referrer), Eager(choice.Else, referrer));
        if (survey.TextOf(item) is not { } id)
            return Unknown(item);
        return IsSpecial(id) ? item
            : Now(id, item.Start, referrer) is var value && value is StringLiteral ? value
            : Make.Arrow(value);
    }

    /// <summary>The value of a module, or its name if only the running program can find it.</summary>
    public Expr Now(string id, int position, string? referrer)
    {
        string normal = Normalize(id, referrer);
        if (layout?.BundleOf(normal) is { } bundle && bundle != normal && !file.Amd!.Names.Contains(normal))
            return Make.Sequence(Request(RequestKind.Require, bundle, bundle, position), Make.Call(loader(), Make.String(normal)));
        return IsNamed(normal) ? new StringLiteral(position, normal) : Request(RequestKind.Require, id, normal, position);
    }

    /// <summary>An item of <c>require</c>'s list: <c>"./a"</c> becomes <c>import("./a")</c>.</summary>
    public Expr Lazy(Expr item, string? referrer, bool mayFail)
    {
        if (item is ConditionalExpr choice)
            return new ConditionalExpr(
                choice.Position,
                choice.Test,
                Lazy(choice.Then, referrer, mayFail),
                Lazy(choice.Else, referrer, mayFail)
            );
        if (survey.TextOf(item) is { } id)
        {
            string normal = Normalize(id, referrer);
            return IsSpecial(id) || IsNamed(normal) || layout?.BundleOf(normal) is not null
                ? Eager(item, referrer)
                : Request(RequestKind.Dynamic, id, normal, item.Start, mayFail);
        }
        List<string> pieces = SpecifierText.PiecesOf(item);
        if (!pieces[0].Contains('/', StringComparison.Ordinal))
            return Unknown(item);
        return RequestFinder.Enter(
            file,
            new ModuleRequest(RequestKind.Dynamic, new ModuleSpecifier(string.Join('*', pieces), item.Start, item.Start + 1, []))
            {
                AmdId = Normalize(pieces[0] + "*", referrer),
                Pattern = [.. pieces],
                Call = new ModuleCall(item.Start, item),
            }
        );
    }

    public Expr Unknown(Expr node)
    {
        if (!Suppressions.Covers(file.Source, node.Start, Catalogue.UnknownSpecifier.Code))
        {
            file.Report(
                Catalogue.UnknownSpecifier,
                node.Start,
                node.Start + 1,
                "Weft cannot tell which AMD module this is, so it is only found if something else has loaded it",
                "Write the ids as strings. In require([…]) one can also start with a fixed folder, as in \"pages/\" + name."
            );
        }
        return node;
    }

    private bool IsNamed(string normal)
    {
        if (file.Amd!.Names.Contains(normal))
            return true;
        if (layout?.Names.Contains(normal) != true)
            return false;
        file.Amd.NamesUsed.Add(normal);
        return true;
    }

    /// <summary>Both halves of <c>plugin!resource</c> are ids.</summary>
    private string Normalize(string id, string? referrer) =>
        string.Join('!', id.Split('!', 2).Select(part => layout?.Normalize(part, referrer) ?? AmdLayout.Join(part, referrer)));

    private ModuleCall Request(RequestKind kind, string id, string normal, int position, bool mayFail = false)
    {
        file.Amd!.Ids.Add(id);
        file.Tree.Features |= kind == RequestKind.Dynamic ? Features.DynamicImport : Features.None;
        var call = new ModuleCall(position, new StringLiteral(position, id))
        {
            Require = kind == RequestKind.Require ? Make.Reference(file.Global(Names.Require), position) : null,
        };
        var specifier = new ModuleSpecifier(id, position, position + System.Text.Encoding.UTF8.GetByteCount(id) + 2, []);
        return RequestFinder.Enter(
            file,
            new ModuleRequest(kind, specifier)
            {
                AmdId = normal,
                IsOptional = mayFail,
                Call = call,
            }
        );
    }
}
