using Weft.Binding;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Resolution;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>The words for requests that lead nowhere, or nowhere that will load.</summary>
internal static class ImportAdvice
{
    /// <summary>What failed requests share if one change mends them all: the missing package, or the extension with no loader.</summary>
    public static string? CauseOf(DiagnosticKind kind, Found found) =>
        !found.IsResolved ? found.Cause
        : kind.Code == Catalogue.UnknownFileType.Code ? FileNames.ExtensionOf(found.Path).ToString()
        : null;

    public static Diagnostic? OfScheme(Module importer, ModuleRequest request, Found found)
    {
        // A package may well try another runtime's module, as in: if (isBun) await import("bun:sqlite")
        bool isTried = request.IsOptional || (importer.Traits.IsInNodeModules && request.Kind != RequestKind.Static);
        if (
            found.UnknownScheme is not { } scheme
            || isTried
            || Suppressions.Covers(importer.File!.Source, request.Specifier.Start, Catalogue.UnknownScheme.Code)
        )
        {
            return null;
        }
        return Catalogue.UnknownScheme.At(
            importer.File.Source.Locate(request.Specifier.Start, request.Specifier.End),
            $"\"{found.Path}\" is left to run time, where nothing loads a \"{scheme}:\" URL",
            $"Add the plugin that makes it to weft.config.mjs, or put a file in its place with \"--alias {found.Path}=./FILE\". "
                + $"If the output's host does load it, say so with \"--external {found.Path}\"."
        );
    }

    /// <summary>For a computed specifier whose start is fixed already, and that still matches nothing.</summary>
    public static Diagnostic? OfEmptyPattern(Diagnostic? general, string pattern) =>
        general is null
            ? null
            : Catalogue.UnknownSpecifier.At(
                general.Location,
                $"No file matches {pattern}, so this is left to run time",
                "Correct the folder or the extension, or add a // weft-ignore comment if the files are only there at run time."
            );
}
