using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>What surrounds a request, which says whether the program can do without it.</summary>
internal readonly record struct RequestSite(bool IsInTry, bool IsInFunction, bool IsConditional = false);

/// <summary>Says what one <c>import()</c> or <c>require()</c> asks for.</summary>
internal sealed class RequestFinder(BoundFile file, CompileSettings settings, FileFacts facts)
{
    public static Diagnostic? Unknown(BoundFile file, ModuleCall call, string? why)
    {
        string what = call.Require is null ? "import()" : "require()";
        return Suppressions.Covers(file.Source, call.Position, Catalogue.UnknownSpecifier.Code)
            ? null
            : Catalogue.UnknownSpecifier.At(
                file.Source.Locate(call.Position, call.Position + what.Length - 2),
                $"This {what} is left to run time, since Weft cannot tell what it loads",
                "Start the specifier with a fixed folder, as in `./pages/${name}.js`, or add a // weft-ignore comment.",
                why is null ? null : [new DiagnosticNote(why)]
            );
    }

    /// <summary>Enters a request among those that the file was written with.</summary>
    public static ModuleCall Enter(BoundFile file, ModuleRequest request)
    {
        request.Call!.Written = (file.WrittenRequests ??= []).Count;
        file.WrittenRequests.Add(request);
        return request.Call;
    }

    /// <summary>
    /// Gives a <see cref="ModuleCall"/>, a choice between several that is still to be visited, or null if the node asks for no module.
    /// </summary>
    public Expr? Recognize(Expr node, RequestSite site)
    {
        if (node is ModuleCall call)
            return call.Written >= 0 ? call : Describe(call, site, pieces: null);
        if (node is not CallExpr { Kind: NodeKind.Call, Arguments: [not SpreadExpr and var argument], Callee: var callee })
            return null;
        bool isFollowed = settings.Bundles || (settings.DeclaresRequires && argument is StringLiteral && !site.IsInTry);
        return isFollowed && RequireHolders.IsOwnRequire(callee)
            ? Describe(new ModuleCall(callee.Position, argument) { Require = callee }, site, pieces: null)
            : null;
    }

    /// <param name="call">The call.</param>
    /// <param name="site">What surrounds it.</param>
    /// <param name="pieces">The text of its specifier, if the caller knows more of that than the expression shows.</param>
    public Expr Describe(ModuleCall call, RequestSite site, List<string>? pieces)
    {
        if (!settings.Bundles && call.Require is null)
            return Opaque(call, null);
        ImportAttribute[]? attributes =
            call.IsSource ? [ImportAttribute.SourcePhase]
            : call.Options is null ? []
            : SpecifierText.AttributesOf(call.Options);
        if (call.Specifier is ConditionalExpr choice && attributes is not null && pieces is null)
            return new ConditionalExpr(choice.Position, choice.Test, WithSpecifier(call, choice.Then), WithSpecifier(call, choice.Else));

        pieces ??= SpecifierText.PiecesOf(call.Specifier);
        bool startsUnknown = pieces is ["", _, ..];
        List<string>? choices = startsUnknown ? SpecifierText.ChoicesOf(call.Specifier, depth: 0) : null;
        if (attributes is null || (startsUnknown && choices is null))
        {
            // The name may be a constant of another module, which is worth a second look once that is known.
            if (call.Specifier is Identifier { Symbol: var held })
                held.Flags |= SymbolFlags.Tested;
            bool warns = !facts.IsInNodeModules && !site.IsInTry;
            return Opaque(call, warns ? Unknown(file, call, attributes is null ? "Its attributes are computed." : null) : null);
        }
        int start = call.Specifier.Start;
        int end = call.Specifier is StringLiteral text ? start + text.Value.Length + 2 : start;
        return Enter(
            file,
            new ModuleRequest(KindOf(call), new ModuleSpecifier(string.Join('*', pieces), start, end, attributes))
            {
                Pattern = pieces.Count > 1 ? [.. pieces] : null,
                Choices = choices,
                IsDeferred = call.IsDeferred,
                IsOptional = site.IsInTry || call.Require is not (null or Identifier { Symbol.Kind: SymbolKind.Global }),
                IsInFunction = site.IsInFunction,
                IsConditional = site.IsConditional,
                Call = call,
            }
        );
    }

    private static RequestKind KindOf(ModuleCall call) => call.Require is null ? RequestKind.Dynamic : RequestKind.Require;

    private static ModuleCall WithSpecifier(ModuleCall call, Expr specifier) =>
        new(call.Position, specifier)
        {
            Options = call.Options,
            Require = call.Require is Identifier name ? Make.Reference(name.Symbol, name.Position) : call.Require,
            IsDeferred = call.IsDeferred,
            IsSource = call.IsSource,
        };

    private ModuleCall Opaque(ModuleCall call, Diagnostic? warning) =>
        Enter(
            file,
            new ModuleRequest(KindOf(call), new ModuleSpecifier("", call.Position, call.Position, []))
            {
                IsOpaque = true,
                Call = call,
                Warning = warning,
            }
        );
}
