using Weft.Binding;
using Weft.Diagnostics;
using Weft.Resolution;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>Finds the file for an AMD id: where RequireJS would, then where Node would, and then beside the entry.</summary>
internal sealed class AmdRequests(Resolver resolver, AmdLayout? layout, Module importer, ModuleRequest request, string? entry)
{
    private readonly string[] _written = request.Specifier.Text.Split('!', 2),
        _normal = request.AmdId!.Split('!', 2);

    public bool IsText =>
        _normal.Length == 2
        && !_normal[1].Contains('!', StringComparison.Ordinal)
        && (IsTextPlugin(_written[0]) || IsTextPlugin(_normal[0]));

    private static bool IsTextPlugin(string id) => id.Split('/')[^1] is "text" or "requirejs-text";

    /// <summary>Gives null after it has set <paramref name="problem"/>.</summary>
    public Found? Find(out Diagnostic? problem)
    {
        problem = null;
        string written = _written[^1],
            id = _normal[^1];
        Found plain = resolver.Resolve(
            _normal.Length == 2 ? request.Specifier.Text
                : Specifiers.IsRelative(written) ? written
                : id,
            importer.Path,
            ImportKind.Require
        );
        if (plain.Kind == ResolutionKind.External && !NodeBuiltins.Contains(plain.Path) && !Specifiers.IsUrl(plain.Path))
            return plain;
        if (_normal.Length == 2 && !IsText)
        {
            problem = RefusePlugin();
            return null;
        }
        string extension = IsText || id.EndsWith(".js", StringComparison.Ordinal) ? "" : ".js";
        // An id that ends in .js is a URL to RequireJS, but its author most likely means the file beside this one.
        if (extension == "" && !IsText && Specifiers.IsRelative(written) && plain.IsResolved)
            return plain;
        if (FindInLayout(id, extension) is { } path)
            return Found.File(path);
        if (IsText)
            plain = resolver.Resolve(Specifiers.IsRelative(written) ? written : id, importer.Path, ImportKind.Require);
        if (plain.IsResolved && (!Specifiers.IsUrl(plain.Path) || NodeBuiltins.Contains(plain.Path) || plain.Kind == ResolutionKind.File))
            return plain;
        if (
            entry is not null
            && !Specifiers.IsPath(written)
            && resolver.Resolve("./" + id, entry, ImportKind.Require) is { Kind: ResolutionKind.File } beside
        )
            return beside;
        problem = Unresolved(id, extension, plain);
        return null;
    }

    /// <summary>Each text that a computed id can have, and its file.</summary>
    public IEnumerable<(string Id, Found File)> FindMatches()
    {
        string[] pieces = request.Pattern!;
        string written = pieces[0].Split('!', 2)[^1],
            own = Path.GetDirectoryName(importer.Path)!;
        IEnumerable<string> starts = (layout?.PlacesOf(_normal[^1], resolver) ?? [])
            .Select(place => "./" + Specifiers.WithSlashes(Path.GetRelativePath(own, place))[..^1])
            .Select(start => start.StartsWith("./../", StringComparison.Ordinal) ? start[2..] : start);
        foreach (string start in _normal.Length == 2 && !IsText ? [] : starts.Append(written))
        {
            if (resolver.ResolvePattern([start, .. pieces[1..]], importer.Path, ImportKind.Require, out _) is not [_, ..] matches)
                continue;
            return from match in matches
                where match.Target.Kind == ResolutionKind.File && (IsText || IsIdOfScript(match))
                select (pieces[0] + match.Specifier[start.Length..], match.Target);
        }
        return [];

        bool IsIdOfScript(PatternMatch match) =>
            Compiling.FileFacts.IsCode(Path.GetExtension(match.Target.Path))
            && (pieces[^1] != "" || Path.GetFileName(match.Specifier) != Path.GetFileName(match.Target.Path));
    }

    public Diagnostic NoMatches() =>
        _normal.Length == 2 && !IsText
            ? RefusePlugin()
            : At(
                Catalogue.UnknownSpecifier,
                $"No file matches the AMD id \"{request.Specifier.Text}\"",
                "Correct its folder, or give it an entry in paths."
            );

    /// <summary><c>paths</c> names a text with no extension: <c>text!page.html</c> takes the entry for <c>page</c>.</summary>
    private string? FindInLayout(string id, string extension) =>
        layout?.Find(id, extension, resolver)
        ?? (IsText ? layout?.Find(Path.ChangeExtension(id, null), Path.GetExtension(id), resolver) : null);

    private Diagnostic RefusePlugin()
    {
        string fix = _written[0].Split('/')[^1] switch
        {
            "json" => "List the .json file itself, which gives its value.",
            "css" or "less" or "style" => "List the stylesheet itself, with its extension, and link the .css file that the build writes.",
            "domReady" => "Load the bundle with defer or type=\"module\", and drop this dependency.",
            "text" => "Take away what follows the file's name.",
            _ => "Make a module of what the plugin gives, or load the file with text! and convert it as the program runs.",
        };
        return At(
            Catalogue.AmdPlugin,
            $"\"{request.Specifier.Text}\" needs an AMD loader plugin to run, and Weft only has plain text!",
            fix
        );
    }

    private Diagnostic Unresolved(string id, string extension, Found plain)
    {
        string[]? places = layout?.WrittenPlacesOf(id);
        string cause =
            Specifiers.IsUrl(id)
            || places?.All(place => Specifiers.IsUrl(place) || place.StartsWith("//", StringComparison.Ordinal)) == true
                ? $"It is at {places?[0] ?? id}, and a build only reads files."
            : layout?.PlacesOf(id, resolver).FirstOrDefault() is { } place
                ? $"There is no {Specifiers.WithSlashes(Path.GetRelativePath(Path.GetDirectoryName(importer.Path)!, place))}{extension} from this file, and no package has it."
            : plain.Problem ?? "";
        bool isShims = request.Specifier.Start == 0;
        return At(
            request.IsOptional ? Catalogue.UnresolvedImport.AsWarning : Catalogue.UnresolvedImport,
            $"The AMD module \"{request.Specifier.Text}\"{(isShims ? ", which this file's shim asks for," : "")} cannot be found. {cause}",
            (layout is null ? plain.Fix : null)
                ?? (
                    Specifiers.IsRelative(_written[^1])
                        ? "Correct the id."
                        : $"Install it, give its file in the paths of require.config, or leave it to the page with \"--external {id}\"."
                )
        );
    }

    private Diagnostic At(DiagnosticKind kind, string message, string fix) =>
        kind.At(importer.File!.Source.Locate(request.Specifier.Start, request.Specifier.End), message, fix);
}
