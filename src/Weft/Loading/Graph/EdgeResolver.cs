using System.Collections.Concurrent;
using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Plugins;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>Finds the module that each request names, and keeps the one instance of each. It is used from all threads at once.</summary>
internal sealed partial class EdgeResolver(Resolver resolver, CompileSettings settings)
{
    private readonly ConcurrentDictionary<string, Module> _modules = new(StringComparer.Ordinal);
    private string? _firstEntry;

    public PluginDriver? Plugins { get; init; }

    public Module? ResolveEntry(string entry, DiagnosticLog log)
    {
        Diagnostic? failure = null;
        Found found = Plugins?.Resolve(entry, null, "", ImportKind.Entry, out failure) ?? resolver.ResolveEntry(entry);
        if (failure is not null)
            log.Add(failure);
        _firstEntry ??= found.Kind == ResolutionKind.File ? found.Path : null;
        if (found.Kind == ResolutionKind.File && (Site.IsPage(found.Path) ? ContentKind.Page : ContentOf(found, null)) is { } content)
            return ModuleFor(found, content, []);
        log.Add(
            found.Kind == ResolutionKind.File
                ? Catalogue.UnknownFileType.Anywhere(
                    $"The entry {entry} is not a kind of file that Weft knows",
                    UnknownTypes.FixFor(found.Path)
                )
                : Catalogue.UnresolvedEntry.Anywhere($"The entry {entry} cannot be found. {found.Problem}".TrimEnd(), found.Fix)
        );
        return null;
    }

    /// <summary>The edges of a file, none of them needed yet. A file that an earlier build resolved is not resolved again.</summary>
    public Edge[] EdgesOf(Module module, BoundFile file)
    {
        if (module.Resolved is not var (known, edges) || known != file)
        {
            edges = new Edge[file.Requests.Count];
            for (int i = 0; i < edges.Length; i++)
            {
                edges[i] = module.IsPage
                    ? ResolveInPage(module, i)
                    : Resolve(module, file.Requests[i]) with
                    {
                        IsLazy = file.Requests[i].Kind == RequestKind.Dynamic,
                    };
            }
            module.Resolved = (file, edges);
        }
        foreach (ref Edge edge in edges.AsSpan())
            edge.IsNeeded = false;
        return edges;
    }

    /// <summary>The module that a request which cannot be followed would load, if it were given this specifier.</summary>
    public Module? Guess(Module importer, ModuleRequest request, string specifier)
    {
        Found found = resolver.Resolve(
            specifier,
            importer.Path,
            request.Kind == RequestKind.Require ? ImportKind.Require : ImportKind.Dynamic
        );
        ContentKind? kind = found.Kind == ResolutionKind.File ? ContentOf(found.Path, null) : null;
        bool loads =
            kind == ContentKind.Code || kind == StandIns.Required || (kind == ContentKind.Json && request.Kind == RequestKind.Require);
        return loads ? ModuleFor(found, kind!, []) : null;
    }

    /// <summary>Hidden files are left out, so that <c>`./files/${name}`</c> publishes no <c>.env</c>.</summary>
    private Edge ResolveUrlPattern(Module importer, string[] pieces)
    {
        string dot = pieces[0][0] == '.' ? "" : "./";
        if (!settings.HasOutputFolder || Urls.IsAbsolute(pieces[0]))
            return default;
        List<(string, string)> files =
        [
            .. from match in resolver.ResolvePattern([dot + pieces[0], .. pieces[1..]], importer.Path, ImportKind.Static, out _) ?? []
            let name = Path.GetFileName(match.Specifier)
            where
                match.Target.Kind == ResolutionKind.File
                && name[0] != '.'
                && Path.GetExtension(name) == Path.GetExtension(match.Target.Path)
            select (match.Specifier[dot.Length..], match.Target.Path),
        ];
        return new Edge { Resources = files.Count > 0 ? files : null };
    }

    /// <summary>A URL is relative even with no <c>./</c>. One that names a folder, or a place on the web, is left as it is.</summary>
    private Edge ResolveUrl(Module importer, ModuleRequest request)
    {
        string text = request.Specifier.Text;
        if (resolver.FindUnderRoot(text, importer.Path) is { } rooted)
            return new Edge { Resource = rooted.Path };
        if (Urls.IsAbsolute(text) || !Path.HasExtension(Urls.WithoutSuffix(text)))
            return request.Kind == RequestKind.Asset ? default : ResolveWorker(importer, request);
        Found found = resolver.Resolve(text[0] == '.' ? text : "./" + text, importer.Path, ImportKind.Static);
        if (
            !found.IsResolved
            && text[0] != '.'
            && resolver.Resolve(text, importer.Path, ImportKind.Static) is { IsResolved: true } inPackage
        )
        {
            found = inPackage;
        }

        if (found.IsResolved)
            return new Edge { Resource = found.Kind == ResolutionKind.File ? found.Path : null };
        if (
            importer.Traits.IsInNodeModules
            || Suppressions.Covers(importer.File!.Source, request.Specifier.Start, Catalogue.UnresolvedImport.Code)
        )
        {
            return default;
        }

        return new Edge
        {
            Problem = Catalogue.UnresolvedImport.AsWarning.At(
                importer.File.Source.Locate(request.Specifier.Start, request.Specifier.End),
                $"\"{text}\" names no file now, so the URL is left to run time",
                found.Fix
            ),
        };
    }

    private Edge ResolveWorker(Module importer, ModuleRequest request) =>
        request.Specifier.Text is ['.', ..]
        && resolver.Resolve(request.Specifier.Text, importer.Path, ImportKind.Static) is { Kind: ResolutionKind.File } found
            ? new Edge { Resource = found.Path }
            : default;

    private Edge Resolve(Module importer, ModuleRequest request)
    {
        if (importer.IsStylesheet || request.Kind == RequestKind.StyleImport)
            return ResolveStyle(importer, request);
        if (request.AmdId is not null)
            return ResolveAmd(importer, request);
        if (request.IsOpaque)
            return ResolveSeen(importer, request);
        if (request.Place is not null)
            return request.Kind == RequestKind.Loaded ? default : new PlaceResolver(resolver).Resolve(importer, request);
        if (request.Kind >= RequestKind.Asset)
            return request.Pattern is null ? ResolveUrl(importer, request) : ResolveUrlPattern(importer, request.Pattern);
        ImportKind kind = request.Kind switch
        {
            RequestKind.Static => ImportKind.Static,
            RequestKind.Dynamic => ImportKind.Dynamic,
            _ => ImportKind.Require,
        };
        if (request.Pattern is not null)
            return ResolveComputed(importer, request, kind);
        var edge = default(Edge);
        if (Plugins?.Resolve(request.Specifier.Text, importer.Path, importer.Suffix, kind, out edge.Problem) is { } claimed)
            edge.Target = ToModule(importer, request, request.Specifier.Text, claimed, ref edge.Problem);
        if (edge is not { Target: null, Problem: null })
            return edge;
        if (kind != ImportKind.Require)
            kind = importer.Facts!.KindOfImport(importer.File!.Tree, isDynamic: kind == ImportKind.Dynamic);
        else if (importer.File!.NamedImports is not null)
            kind = ImportKind.Converted;
        Found found = resolver.Resolve(request.Specifier.Text, importer.Path, kind);
        edge.Target = ToModule(importer, request, request.Specifier.Text, found, ref edge.Problem);
        return edge;
    }

    private Edge ResolveInPage(Module page, int request) =>
        new PageRequests(resolver, settings, page).Find(request, out Diagnostic? problem) is var (found, kind)
            ? new Edge { Target = ModuleFor(found, kind, []) }
            : new Edge { Problem = problem };

    private Edge ResolveStyle(Module importer, ModuleRequest request)
    {
        if (StyleRequests.Find(resolver, importer, request, out Diagnostic? problem) is not { } found)
            return new Edge { Problem = problem };
        if (StyleRequests.ScopeOf(importer, request, found) is { } scope)
            return new Edge { Target = ModuleFor(found.WithSuffix(scope), ContentKind.CssModule, []) };
        return request.Kind == RequestKind.StyleUrl
            ? new Edge { Resource = found.Path }
            : new Edge { Target = ModuleFor(found, StyleRequests.KindOf(request, KindByName(found)), []) };
    }

    private Edge ResolveSeen(Module importer, ModuleRequest request)
    {
        var edge = default(Edge);
        foreach (string specifier in settings.SeenSpecifiers?[(importer.Path, request.Specifier.Start)] ?? [])
        {
            if (
                resolver.Resolve(specifier, importer.Path, ImportKind.Dynamic) is { Kind: ResolutionKind.File } found
                && ContentOf(found.Path, null) == ContentKind.Code
            )
            {
                (edge.Matches ??= []).Add((specifier, ModuleFor(found, ContentKind.Code, [])));
            }
        }
        return edge;
    }

    private Edge ResolveComputed(Module importer, ModuleRequest request, ImportKind kind)
    {
        var edge = default(Edge);
        string? problem = null;
        Diagnostic? unloadable = null;
        IEnumerable<PatternMatch>? matches = request.Choices?.Select(choice => new PatternMatch(
            choice,
            resolver.Resolve(choice, importer.Path, kind)
        ))
            ?? resolver.ResolvePattern(request.Pattern!, importer.Path, kind, out problem);
        foreach ((string specifier, Found found) in matches ?? [])
        {
            Diagnostic? fault = null;
            if (ToModule(importer, request, specifier, found, ref fault) is { } target)
                (edge.Matches ??= []).Add((specifier, target));
            else if (request.Choices is not null)
                edge.Problem = fault;
            else
                unloadable ??= fault?.As(Severity.Warning);
        }
        if (request.Choices is not null || edge.Matches is not null || importer.Traits.IsInNodeModules)
            return edge;
        if (matches is not null)
            edge.Problem = unloadable
                ?? ImportAdvice.OfEmptyPattern(RequestFinder.Unknown(importer.File!, request.Call!, null), request.Specifier.Text);
        else if (problem is not null)
            edge.Problem = RequestFinder.Unknown(importer.File!, request.Call!, problem);
        return edge;
    }

    private Module? ToModule(Module importer, ModuleRequest request, string specifier, Found found, ref Diagnostic? problem)
    {
        ImportAttribute[] attributes = request.Specifier.Attributes;
        // plugin!resource is for an AMD loader to make sense of.
        if (
            !found.IsResolved
            && settings.Format is OutputFormat.Amd or OutputFormat.Umd
            && specifier.Contains('!', StringComparison.Ordinal)
        )
        {
            found = Found.External(specifier);
        }

        if (found.Kind == ResolutionKind.External && request.Kind == RequestKind.Static && FromDataUrl(found.Path) is { } inline)
            return inline;
        if (found.UnknownScheme is not null)
            problem = ImportAdvice.OfScheme(importer, request, found);
        if (found.Kind == ResolutionKind.External)
            return ModuleFor(found, ContentKind.External, attributes);
        if (found.Kind == ResolutionKind.Empty)
            return ModuleFor(found, ContentKind.Empty, []);
        (string? type, string? unknownKey) = (ImportAttributes.TypeOf(attributes), ImportAttributes.UnknownKeyOf(attributes));
        if (found.IsResolved && unknownKey is null && ContentOf(found, type) is { } content)
            return ModuleFor(found, content, []);

        (DiagnosticKind kind, string message, string? fix) =
            !found.IsResolved
                ? (
                    Catalogue.UnresolvedImport,
                    $"\"{specifier}\" cannot be resolved. {found.Problem}",
                    found.Fix ?? $"Correct the specifier, or leave it to run time with \"--external {specifier}\"."
                )
            : unknownKey is not null ? ImportAttributes.ExplainKey(unknownKey)
            : type is not null ? ImportAttributes.ExplainType(settings.Display(found.Path), type)
            : (Catalogue.UnknownFileType, UnknownTypes.MessageFor(settings.Display(found.Path)), UnknownTypes.FixFor(found.Path));
        // What may fail when it runs must still do so, for a fallback to work.
        if (
            request.Kind == RequestKind.Dynamic
            || request.IsOptional
            || request.Choices is not null
            || ((request.IsInFunction || request.IsConditional) && importer.Traits.IsInNodeModules)
        )
        {
            bool isExpected =
                (request.IsOptional && importer.Traits.IsInNodeModules)
                || Suppressions.Covers(importer.File!.Source, request.Specifier.Start, kind.Code);
            if (isExpected)
                return null;
            kind = kind.AsWarning;
        }
        message += request.Specifier.Origin is { } origin ? $" {origin}." : "";
        problem = kind.At(importer.File!.Source.Locate(request.Specifier.Start, request.Specifier.End), message, fix)
            .Because(ImportAdvice.CauseOf(kind, found));
        return null;
    }

    private ContentKind? ContentOf(Found found, string? type) =>
        type is null ? QueryKinds.Of(found.Path, found.Suffix, KindByName(found)) : ContentOf(found.Path, type);

    private ContentKind? KindByName(Found found) =>
        Plugins is null ? ContentOf(found.Path, null) : Plugins.Converter.KindOf(found.Path, found.Suffix, ContentOf(found.Path, null));

    private ContentKind? ContentOf(string path, string? type) =>
        type is null
            ? ContentKinds.Of(path, ((GraphOptions)settings.Options).Loaders) ?? AddonAt(path)
            : ImportAttributes.KindOf(path, type);

    private ContentKind? AddonAt(string path) =>
        settings is { Platform: Platform.Node, HasOutputFolder: true } && path.EndsWith(".node", StringComparison.Ordinal)
            ? StandIns.Required
            : null;

    /// <summary>Only <c>import</c> can load such a URL, so for the other formats its text is bundled.</summary>
    private Module? FromDataUrl(string url)
    {
        if (
            settings.Format == OutputFormat.Esm
            || !url.StartsWith("data:", StringComparison.Ordinal)
            || StandIns.OfDataUrl(url) is not { } kind
        )
            return null;
        string name = $"data-{System.IO.Hashing.XxHash32.HashToUInt32(System.Text.Encoding.UTF8.GetBytes(url)):x8}.mjs";
        return _modules.GetOrAdd(url, new Module(name, "", kind, []) { Traits = new FileTraits { HasSideEffects = true } });
    }

    private Module ModuleFor(Found found, ContentKind content, ImportAttribute[] attributes)
    {
        string key =
            content == ContentKind.Code && found.Suffix.Length == 0
                ? found.Path
                : $"{content.Name}\0{found.Path}\0{found.Suffix}{string.Concat(attributes.Select(attribute => $"\0{attribute.Key}\0{attribute.Value}"))}";
        if (_modules.TryGetValue(key, out Module? known))
            return known;
        return _modules.GetOrAdd(
            key,
            new Module(found.Path, found.Suffix, content, attributes)
            {
                Traits = found.Kind == ResolutionKind.File ? resolver.TraitsOf(found.Path) : default,
            }
        );
    }
}
