using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Resolution;

/// <summary>
/// Says what specifiers stand for; docs/resolution.md gives the rules in order. It is safe for several threads, and never looks
/// at the same folder or file twice, so each build takes a new one.
/// </summary>
internal sealed class Resolver
{
    private readonly GraphOptions _options;
    private readonly DirectoryCache _folders;
    private readonly ConfigFiles _configs;
    private readonly Packages _packages;
    private readonly FileLookup _files;
    private readonly PackageLookup _packageLookup;
    private readonly TsConfigs _tsConfigs;
    private readonly SpecifierRules _rules;
    private readonly BrowserField? _browser;
    private readonly ImportMap? _importMap;
    private readonly SiteFiles? _site;

    /// <summary>The <c>customConditions</c> of the entries, which hold for the whole program, so that no package is in it twice.</summary>
    private string[] _entryConditions = [];

    public Resolver(GraphOptions options, FileSystem files, string workingDirectory, DiagnosticLog log)
    {
        _options = options;
        _folders = new DirectoryCache(files, workingDirectory);
        _configs = new ConfigFiles(files, log);
        _packages = new Packages(_configs);
        _files = new FileLookup(_packages, options.Platform);
        _packageLookup = new PackageLookup(SiteFiles.WithModeCondition(options, workingDirectory), _packages, _files);
        _tsConfigs = new TsConfigs(options.Tsconfig, _folders, _configs, _packages, log);
        _rules = new SpecifierRules(options);
        if (options.Platform == Platform.Browser)
            _browser = new BrowserField(_packages, _files);
        if (options.ImportMap is { } written)
        {
            string path = _folders.WorkingFolder.FileAt(written)?.Path ?? Specifiers.Absolute(written, _folders.WorkingFolder.Path);
            if (_configs.Read(path, Catalogue.InvalidImportMap) is { } file)
                _importMap = new ImportMap(file, _folders.Holding(path), log);
        }
        if (Site.Of(options, workingDirectory) is { HasFiles: true } site)
        {
            _site = new SiteFiles(site, _folders, _files);
            _importMap = _site.AddImportMaps(_importMap, log);
        }
    }

    /// <summary>The package.json, tsconfig and import map files that were read, in ordinal order.</summary>
    public IReadOnlyCollection<string> ConsultedFiles => _configs.Paths();

    /// <summary>The folders that were listed, in ordinal order.</summary>
    public IReadOnlyCollection<string> ConsultedDirectories => _folders.ListedFolders();

    /// <summary>Paths outside the listed folders whose presence or absence mattered, such as a tsconfig.json further up.</summary>
    public IReadOnlyCollection<string> ProbedPaths => _folders.ProbedPaths();

    /// <param name="specifier">The specifier as written.</param>
    /// <param name="importerPath">The importing file's absolute real path.</param>
    /// <param name="kind">How it is imported.</param>
    public Resolution Resolve(string specifier, string importerPath, ImportKind kind)
    {
        bool isConverted = kind == ImportKind.Converted;
        var request = new Request(specifier, importerPath, _folders.Holding(importerPath), isConverted ? ImportKind.Static : kind);
        Resolution result = ResolveWithSuffix(specifier, isConverted ? request with { Kind = ImportKind.Require } : request);
        if (!result.IsResolved && isConverted)
            result = ResolveWithSuffix(specifier, request);
        if (result.Kind == ResolutionKind.File)
            _tsConfigs.NoteImport(importerPath, request.From, result.Path);
        if (result.IsResolved || !request.IsFromTypeScript)
            return result;
        Resolution declarations = ResolveWithSuffix(specifier, request with { WantsDeclarations = true });
        return declarations.IsResolved ? declarations : result;
    }

    /// <summary>Resolves the path of a URL in a page or a stylesheet. No import map applies, and <c>/</c> is never the disk's root.</summary>
    public Resolution ResolveUrlPath(string path, string importerPath)
    {
        var request = new Request(path, importerPath, _folders.Holding(importerPath), ImportKind.Static);
        if (_rules.IsExternal(path))
            return Resolution.External(path);
        if (path is not ['/', ..] || _site is null)
            return ResolvePath("./" + path, request);
        return _site.Find(path, request) ?? _site.NoFile(path, request);
    }

    /// <summary>The source file that a URL such as <c>/src/a.png</c> names in a site. Null for any other, a public file's too.</summary>
    public Resolution? FindUnderRoot(string url, string importerPath) =>
        _site is not null
        && url is ['/', not '/', ..]
        && Text.Urls.WithoutSuffix(url) is var path
        && Path.HasExtension(path)
        && ResolveUrlPath(Uri.UnescapeDataString(path), importerPath) is { Kind: ResolutionKind.File, Suffix: "" } found
            ? found
            : null;

    /// <summary>Whether <see cref="TraitsOf"/> would now say something else of a file than it did, so that loading must start again.</summary>
    public bool TakeBackTraits() => _tsConfigs.TakeBackAnswers();

    /// <summary>The TypeScript or declaration file that holds a module's types, even if the module is external or has no code.</summary>
    public string? FindTypes(string specifier, string importerPath)
    {
        // Nothing is external to an entry.
        Resolution found = ResolveTypes(specifier, importerPath, ImportKind.Entry);
        if (!IsTypeScript(found) && !Specifiers.IsPath(specifier) && Specifiers.PackageNameLength(specifier) is > 0 and int length)
        {
            string name = specifier[..length].TrimStart('@').Replace("/", "__", StringComparison.Ordinal);
            found = ResolveTypes($"@types/{name}{specifier[length..]}", importerPath, ImportKind.Entry);
        }
        return IsTypeScript(found) ? found.Path : null;

        static bool IsTypeScript(Resolution result) => result.Kind == ResolutionKind.File && FileExtensions.IsTypeScript(result.Path);
    }

    /// <summary>Where tsc would look for a module's types: a declaration file comes before the JavaScript that it describes.</summary>
    public Resolution ResolveTypes(string specifier, string importerPath, ImportKind kind = ImportKind.Static)
    {
        Resolution code = Resolve(specifier, importerPath, kind);
        if (code.IsResolved && (code.Kind != ResolutionKind.File || FileExtensions.IsTypeScript(code.Path)))
            return code;
        List<string> candidates = [specifier];
        if (code.IsResolved && FileExtensions.SourcesOf(Path.GetExtension(code.Path), declarations: true) is [var extension])
            candidates.Add(Path.ChangeExtension(code.Path, extension));
        if (
            code.IsResolved
            && _packages.Around(_folders.Holding(code.Path)) is { } package
            && package.Name == specifier
            && (package.Text("types") ?? package.Text("typings")) is { } field
        )
        {
            candidates.Insert(1, Path.Join(package.Folder.Path, field));
        }
        var request = new Request(specifier, importerPath, _folders.Holding(importerPath), kind)
        {
            WantsDeclarations = true,
            PrefersTypes = true,
        };
        return candidates
            .Select(candidate => ResolveWithSuffix(candidate, request))
            .FirstOrDefault(found => found.Kind == ResolutionKind.File && FileExtensions.IsDeclaration(found.Path), code);
    }

    /// <summary>Resolves a path from the working directory, or else a package. The result is a file or unresolved.</summary>
    public Resolution ResolveEntry(string entry)
    {
        Folder working = _folders.WorkingFolder;
        var request = new Request(entry, Path.Join(working.Path, "<entry>"), working, ImportKind.Entry);
        if (entry != "" && _files.Find(working, entry, request) is { } file)
        {
            _entryConditions = [.. _entryConditions.Union(_tsConfigs.Governing(file.Path, file.Folder)?.CustomConditions ?? [])];
            return Resolution.File(file.Path);
        }

        Resolution result = ResolveWithSuffix(entry, request);
        if (result.Kind == ResolutionKind.File)
            return result;
        int nameLength = Specifiers.PackageNameLength(entry);
        bool meansPackage =
            nameLength > 0 && Packages.SearchPath(working).Any(modules => modules.Walk(entry.AsSpan(0, nameLength)) is not null);
        return !result.IsResolved && (meansPackage || entry is "" or ['#', ..]) ? result : Failures.NoFile(working, entry, request);
    }

    /// <summary>The folder at an absolute path, with links followed, or null.</summary>
    public Folder? FolderAt(string path) => _folders.WorkingFolder.Walk(path);

    public bool HasFile(string path) => _folders.WorkingFolder.FileAt(path) is not null;

    /// <param name="path">A file's absolute real path.</param>
    public FileTraits TraitsOf(string path)
    {
        Folder folder = _folders.Holding(path);
        PackageJson? package = _packages.Around(folder);
        bool hasSideEffects = !Path.IsPathRooted(path) || _packages.DeclaringSideEffects(package)?.HasSideEffects(path) != false;
        return new FileTraits
        {
            Type = package?.Type ?? PackageType.None,
            PackageJsonPath = package?.Path,
            HasSideEffects = hasSideEffects,
            IsInPurePackage = !hasSideEffects,
            TsConfig = _tsConfigs.Governing(path, folder),
            IsInNodeModules = folder.IsInNodeModules,
        };
    }

    /// <summary>
    /// Gives every string that a computed specifier could resolve with, in ordinal order. Null leaves it to run time, and comes with
    /// a problem unless the pattern is external.
    /// </summary>
    /// <param name="parts">The literal pieces, with a wildcard between each two.</param>
    /// <param name="importerPath">The importing file's absolute real path.</param>
    /// <param name="kind">How it is imported.</param>
    /// <param name="problem">Why the matches cannot be listed.</param>
    public IReadOnlyList<PatternMatch>? ResolvePattern(
        IReadOnlyList<string> parts,
        string importerPath,
        ImportKind kind,
        out string? problem
    )
    {
        var pattern = new SpecifierPattern(parts);
        var request = new Request(pattern.Sample, importerPath, _folders.Holding(importerPath), kind);
        var candidates = new PatternCandidates(pattern, _packages, _packageLookup, request);
        return pattern.Expand(
            candidates,
            candidates.Find(_importMap, _rules, _tsConfigs.Governing(importerPath, request.From)),
            ResolveOne,
            out problem
        );

        Resolution ResolveOne(string specifier) => ResolveWithSuffix(specifier, request with { Written = specifier });
    }

    private Resolution ResolveWithSuffix(string specifier, in Request request)
    {
        if (_importMap is not null && request.Kind != ImportKind.Entry && _importMap.TryResolve(specifier, request, out string? url))
            return ResolveMapped(url, request);
        Resolution result = ResolveAliased(specifier, request);
        if (result.IsResolved)
            return result;

        // A "?" or "#" is first taken as part of a name. Then the suffix starts at the first of them, or, for "./c#/x.js?raw", at the last.
        int first = Specifiers.SuffixStart(specifier),
            last = specifier.AsSpan().LastIndexOfAny('?', '#');
        if (first == specifier.Length)
            return result;
        result = ResolveWithoutSuffix(specifier, first, request);
        return !result.IsResolved && last > first && ResolveWithoutSuffix(specifier, last, request) is { IsResolved: true } later
            ? later
            : result;
    }

    private Resolution ResolveWithoutSuffix(string specifier, int end, in Request request)
    {
        Resolution plain = ResolveAliased(specifier[..end], request with { Written = specifier[..end] });
        return plain.Kind == ResolutionKind.External
            ? Resolution.External(plain.Path + specifier[end..])
            : plain.WithSuffix(specifier[end..]);
    }

    private Resolution ResolveMapped(string? url, in Request request)
    {
        if (url is null)
        {
            return Failures.InvalidSpecifier(
                $"The import map blocks \"{request.Written}\": its address is null or invalid, or the rest of the specifier leads out of it."
            );
        }

        if (!Specifiers.IsFileUrl(url))
            return Resolution.External(url);
        Resolution found = ResolveFileUrl(url, request);
        return (found.IsResolved ? null : _site?.FindMapped(url, request)) ?? Failures.After("The import map has an entry for it.", found);
    }

    private Resolution ResolveAliased(string specifier, in Request request)
    {
        if (_rules.ApplyAlias(specifier) is not { } target)
            return ResolveByForm(specifier, request);
        // An alias is written in the working directory, but in a monorepo its package may be installed only beside the importer.
        Resolution result = ResolveByForm(target, request with { From = _folders.WorkingFolder });
        if (!result.IsResolved && !Specifiers.IsPath(target) && ResolveByForm(target, request) is { IsResolved: true } nearby)
            return nearby;
        return result.IsResolved ? result : Failures.After($"An alias turns it into \"{target}\".", result);
    }

    private Resolution ResolveByForm(string specifier, in Request request)
    {
        if (request.Kind != ImportKind.Entry && _rules.IsExternal(specifier))
            return Resolution.External(specifier);
        if (Specifiers.IsPath(specifier))
            return ResolvePath(specifier, request);
        if (Specifiers.IsFileUrl(specifier))
            return ResolveFileUrl(specifier, request);
        if (specifier == "")
            return Failures.InvalidSpecifier("The specifier is empty.");
        if (_options.Platform == Platform.Node && NodeBuiltins.Contains(specifier))
            return Resolution.External(specifier);
        if (_browser?.ForPackage(specifier, request.From) is { } replacement)
            return Replace(replacement, specifier, request);

        TsConfig? config = _tsConfigs.Governing(request.Importer, _folders.Holding(request.Importer));
        string[] mapped = config?.MappedPaths(specifier) ?? [];
        if (config is not null && FindByTsConfig(config, mapped, specifier, request) is { } file)
            return ReplaceFile(Resolution.File(file.Path), request);

        Resolution result = ResolveName(specifier, request with { Project = config });
        // "@/x" is a mistyped file rather than a missing package, but a catch-all "*" says nothing about the specifier.
        if (result.IsResolved || mapped is [] || config!.MappedPaths("").Length > 0 || NodeBuiltins.Contains(specifier))
            return ReplaceFile(result, request);
        string rule = $"\"paths\" in \"{Failures.Show(config.Path, request.From)}\" has an entry for it.";
        return Failures.After(rule, Failures.NoFile(request.From, Specifiers.WithSlashes(mapped[0]), request));
    }

    private Resolution ResolveName(string specifier, in Request request)
    {
        string[] custom = request.Project?.CustomConditions ?? [];
        // A published package may name sources under the same condition, and not ship them.
        if (custom.Length + _entryConditions.Length > 0 && request.Kind != ImportKind.Style)
        {
            if (Find(request with { MoreConditions = [.. custom, .. _entryConditions] }) is { IsResolved: true } result)
                return result;
        }
        return Find(request);

        Resolution Find(in Request asked) => specifier[0] == '#' ? ResolveImport(specifier, asked) : ResolvePackage(specifier, asked);
    }

    private Resolution ResolvePath(string path, in Request request)
    {
        if (path[0] == '/' && request.Kind != ImportKind.Entry && _site?.Find(path, request) is { } inSite)
            return inSite;
        if (_files.FindSpecified(request.From, path, request) is { } file)
            return ReplaceFile(Resolution.File(file.Path), request, file.Folder);
        // A package may leave out a file that it replaces in browsers.
        string absolute = Specifiers.Absolute(path, request.From.Path);
        return _browser?.ForFile(absolute, request.From) is { } replacement
            ? Replace(replacement, absolute, request)
            : Failures.NoFile(request.From, path, request);
    }

    private Resolution ResolveFileUrl(string url, in Request request)
    {
        int end = Specifiers.SuffixStart(url);
        if (Specifiers.PathOfFileUrl(url[..end]) is not { } path)
        {
            return Specifiers.HasEscapedSeparator(url)
                ? Failures.EscapedSeparator(url)
                : Resolution.Unresolved("ERR_INVALID_FILE_URL_HOST", $"\"{url}\" names another machine.");
        }
        return _files.Find(request.From, path, request) is { } file
            ? Resolution.File(file.Path).WithSuffix(url[end..])
            : Failures.NoFile(request.From, path, request);
    }

    private FolderEntry? FindByTsConfig(TsConfig config, string[] mapped, string specifier, in Request request)
    {
        foreach (string path in mapped)
        {
            // "paths" often points a package at its types alone, and then the code is still in node_modules.
            if (
                _files.Find(request.From, path, request) is { } file
                && (request.WantsDeclarations || !FileExtensions.IsDeclaration(file.Name))
            )
            {
                return file;
            }
        }
        if (mapped.Length > 0 || config.BaseUrl is null || Specifiers.IsUrl(specifier))
            return null;
        return request.From.Walk(config.BaseUrl) is { } baseFolder ? _files.Find(baseFolder, specifier, request) : null;
    }

    // PACKAGE_IMPORTS_RESOLVE
    private Resolution ResolveImport(string specifier, in Request request)
    {
        if (specifier == "#" || specifier.EndsWith('/'))
            return Failures.InvalidSpecifier($"\"{specifier}\" is not a valid name for an entry of \"imports\".");
        PackageJson? package = _packages.Around(request.From);
        if (package?.Imports is not { } imports)
            return PackageMapFailures.NoImports(specifier, package, request);
        MapResult result = imports.Resolve(specifier, _packageLookup.ConditionsOf(request), request.WantsDeclarations);
        return result.Outcome == MapOutcome.Package
            ? Failures.After(
                $"\"imports\" maps it to \"{result.Text}\".",
                ResolvePackage(result.Text, request with { From = package.Folder })
            )
            : _packageLookup.Finish(package, imports, specifier, specifier, result, request);
    }

    private Resolution ResolvePackage(string specifier, in Request request)
    {
        bool isBuiltin = NodeBuiltins.Contains(specifier),
            mayBeExternal = request.Kind != ImportKind.Entry;
        if ((isBuiltin && _options.Platform == Platform.Node) || (mayBeExternal && _rules.IsExternal(specifier)))
            return Resolution.External(specifier);
        if (specifier.StartsWith(NodeBuiltins.Prefix, StringComparison.Ordinal))
        {
            if (!isBuiltin)
                return Failures.UnknownBuiltin(specifier);
            if (_options.Platform == Platform.Browser && !_options.ExternalPackages)
                return Failures.BuiltinOutsideNode(specifier, _options.Platform, request);
        }
        if (Specifiers.IsUrl(specifier))
            return Resolution.External(specifier) with { UnknownScheme = UrlSchemes.UnknownIn(specifier, _options.Platform) };

        // A package that imports itself by name imports its own files, and leaving those out would load them twice.
        if (
            _options.ExternalPackages
            && mayBeExternal
            && _packageLookup.SelfReference(specifier.AsSpan(0, Specifiers.PackageNameLength(specifier)), request.From) is null
        )
        {
            return Resolution.External(specifier);
        }
        Resolution result = _packageLookup.Resolve(specifier, request);
        return isBuiltin && !result.IsResolved ? Failures.BuiltinOutsideNode(specifier, _options.Platform, request) : result;
    }

    private Resolution ReplaceFile(Resolution found, in Request request, Folder? folder = null)
    {
        if (
            found.Kind != ResolutionKind.File
            || _browser?.ForFile(found.Path, folder ?? _folders.Holding(found.Path)) is not { } replacement
        )
        {
            return found;
        }

        Resolution result = Replace(replacement, found.Path, request);
        // A replacement may wrap the file that it replaces.
        return result.Path == request.Importer && result.Kind == ResolutionKind.File ? found : result;
    }

    // What replaces a module is not replaced again, so a map cannot loop.
    private Resolution Replace(Replacement replacement, string replaced, in Request request)
    {
        if (replacement.Target is not { } target)
            return Resolution.Empty(replaced);
        Folder root = replacement.Package.Folder;
        Resolution result = Specifiers.IsPath(target)
            ? Failures.NoFile(root, target, request)
            : ResolvePackage(target, request with { From = root });
        if (result.IsResolved)
            return result;
        return _files.Find(root, target, request) is { } file
            ? Resolution.File(file.Path)
            : Failures.After(
                $"The \"browser\" field of \"{Failures.Show(replacement.Package.Path, root)}\" replaces \"{replacement.Key}\" with \"{target}\".",
                result
            );
    }
}
