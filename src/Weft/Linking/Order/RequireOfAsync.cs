using Weft.Binding;
using Weft.Diagnostics;

namespace Weft.Linking;

/// <summary>The error for a <c>require()</c> that reaches a top-level await.</summary>
internal static class RequireOfAsync
{
    public static Diagnostic Explain(Link link, Unit unit, ModuleRequest request, Unit target)
    {
        List<Unit> path = ImportPaths.Find(target, static each => each.Awaits)!;
        DiagnosticKind kind =
            request.IsOptional || request.Pattern is not null ? Catalogue.RequireOfAsyncModule.AsWarning : Catalogue.RequireOfAsyncModule;
        return kind.At(
            unit.File!.Source.Locate(request.Specifier.Start, request.Specifier.End),
            $"require() cannot load \"{request.Specifier.Text}\", because that waits for a top-level await",
            "Load it with import(), or move the await into a function.",
            [.. ImportPaths.Explain(link, path), new DiagnosticNote("The await is here", path[^1].File!.AwaitLocation)]
        );
    }
}
