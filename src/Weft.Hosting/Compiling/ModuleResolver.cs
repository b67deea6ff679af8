using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Hosting.Globals;
using Weft.Resolution;
using Weft.Syntax;
using Found = Weft.Resolution.Resolution;

namespace Weft.Hosting.Compiling;

/// <summary>
/// Says which module a specifier means at run time: Weft's resolver, inside the roots, with the host's own modules before it.
/// </summary>
internal sealed class ModuleResolver
{
    /// <summary>The kinds that mean something where there is no bundle.</summary>
    private static readonly ContentKind[] Runnable =
    [
        ContentKind.Code,
        ContentKind.Json,
        ContentKind.Text,
        ContentKind.Bytes,
        ContentKind.Url,
        ContentKind.DataUrl,
    ];

    private readonly ModuleHostOptions _options;
    private readonly string _workingDirectory;
    private readonly NameTable _names;
    private volatile Attempt _current;

    public ModuleResolver(ModuleHostOptions options, string workingDirectory, NameTable names)
    {
        _names = names;
        (_options, _workingDirectory, Files) = (options, workingDirectory, options.FileSystem ?? FileSystem.Physical);
        string?[] configuration = [options.ImportMap, options.Tsconfig];
        if (!options.IgnoresRoots)
        {
            Files = new RootedFileSystem(
                Files,
                [.. options.Roots ?? [workingDirectory], .. configuration.OfType<string>()],
                workingDirectory
            );
        }
        _current = Begin();
    }

    public FileSystem Files { get; }

    public FileTraits TraitsOf(string path)
    {
        Attempt attempt = _current;
        FileTraits traits = attempt.Resolver.TraitsOf(path);
        ThrowIfMisconfigured(attempt);
        return traits;
    }

    public TypeOutline? FindTypes(string specifier, string importer) => _current.Types.Find(specifier, importer);

    /// <exception cref="LoadFailure">It means no module.</exception>
    public ModuleId Resolve(string specifier, ModuleId? importer, ImportKind kind, string? type)
    {
        if (_options.Modules.ContainsKey(specifier))
            return Supplied(specifier);
        string from = importer is { IsFile: true } ? importer.Path : Path.Join(_workingDirectory, "<application>");
        Found found = Find(_current, specifier, from, kind);
        // The resolver never looks at a folder twice, and the file may be newer than its look.
        if (!found.IsResolved && Begin() is var fresh && (found = Find(fresh, specifier, from, kind)).IsResolved)
            _current = fresh;
        return found.Kind switch
        {
            ResolutionKind.File => new ModuleId(KindOf(found.Path, type, kind), found.Path, found.Suffix),
            ResolutionKind.External => ResolveExternal(found.Path, type, from),
            _ => throw Unresolved(specifier, from, kind, found),
        };
    }

    /// <summary>The installed package that takes the place of a built-in for a module, if there is one.</summary>
    public ModuleId? FindStandIn(string builtin, string from)
    {
        foreach (string package in MissingBuiltins.PackagesFor(builtin))
        {
            if (Find(_current, package, from, ImportKind.Require) is { Kind: ResolutionKind.File } found)
                return new ModuleId(ContentKind.Code, found.Path);
        }
        return null;
    }

    private static ModuleId Supplied(string name) => new(ContentKind.External, name) { IsSupplied = true };

    private static LoadFailure Failure(string type, string code, DiagnosticKind kind, string message, string? fix = null) =>
        new(type, code, kind.Anywhere(message, fix));

    private Found Find(Attempt attempt, string specifier, string from, ImportKind kind)
    {
        Found found = kind == ImportKind.Entry ? attempt.Resolver.ResolveEntry(specifier) : attempt.Resolver.Resolve(specifier, from, kind);
        // The application's own imports go through the import map too.
        if (
            kind == ImportKind.Entry
            && !found.IsResolved
            && attempt.Resolver.Resolve(specifier, from, ImportKind.Dynamic) is { IsResolved: true } mapped
        )
        {
            found = mapped;
        }
        ThrowIfMisconfigured(attempt);
        return found;
    }

    private void ThrowIfMisconfigured(Attempt attempt)
    {
        if (!attempt.Log.HasErrors)
            return;
        // One broken package.json must not fail the imports that never read it.
        _current = Begin();
        throw new LoadFailure(
            "Error",
            "ERR_INVALID_PACKAGE_CONFIG",
            attempt.Log.ToSortedList().First(fault => fault.Severity == Severity.Error)
        );
    }

    private Attempt Begin()
    {
        var log = new DiagnosticLog();
        var graph = new GraphOptions
        {
            Platform = Platform.Node,
            Tsconfig = _options.Tsconfig,
            ImportMap = _options.ImportMap,
            Alias = _options.Alias,
            Conditions = _options.Conditions,
        };
        var resolver = new Resolver(graph, Files, _workingDirectory, log);
        return new Attempt(resolver, new TypeOutlines(resolver, Files, _names), log);
    }

    private ModuleId ResolveExternal(string specifier, string? type, string from)
    {
        if (specifier.StartsWith("data:", StringComparison.Ordinal))
            return new ModuleId(DataUrls.KindOf(specifier, type), specifier);
        if (_options.Modules.ContainsKey(specifier))
            return Supplied(specifier);
        if (!NodeBuiltins.Contains(specifier))
        {
            throw Failure(
                "Error",
                "ERR_UNSUPPORTED_ESM_URL_SCHEME",
                Catalogue.UnresolvedImport,
                $"\"{specifier}\" is not a file, and modules are not loaded from the network"
            );
        }
        string name = NodeBuiltins.WithPrefix(specifier);
        return _options.Modules.ContainsKey(name) ? Supplied(name)
            : FindStandIn(name, from) is { } package ? package
            : RuntimeModules.HasBuiltin(name) ? new ModuleId(ContentKind.External, name)
            : throw Failure(
                "Error",
                "ERR_UNKNOWN_BUILTIN_MODULE",
                Catalogue.MissingBuiltin,
                $"\"{specifier}\" is built into Node, and this host does not have it",
                _options.MissingBuiltinFix + MissingBuiltins.Advice(name)
            );
    }

    private LoadFailure Unresolved(string specifier, string from, ImportKind kind, Found found)
    {
        string? path =
            specifier.Contains('\0', StringComparison.Ordinal) ? null
            : Specifiers.IsFileUrl(specifier) ? Specifiers.PathOfFileUrl(specifier)
            : Specifiers.IsPath(specifier) || kind == ImportKind.Entry ? Path.GetFullPath(specifier, Path.GetDirectoryName(from)!)
            : null;
        if (path is not null && Files is RootedFileSystem rooted && !rooted.Allows(path))
        {
            return Failure(
                "Error",
                "ERR_ACCESS_DENIED",
                Catalogue.OutsideRoots,
                $"\"{specifier}\" leads outside the folders that this host may read",
                "The application can add to ModuleHostOptions.Roots."
            );
        }
        DiagnosticKind problem = kind == ImportKind.Entry ? Catalogue.UnresolvedEntry : Catalogue.UnresolvedImport;
        return Failure(
            "Error",
            found.ErrorCode ?? "ERR_MODULE_NOT_FOUND",
            problem,
            $"\"{specifier}\" cannot be resolved. {found.Problem}".TrimEnd(),
            found.Fix
        );
    }

    private ContentKind KindOf(string path, string? type, ImportKind kind)
    {
        if (type is not null)
        {
            if (ImportAttributes.KindOf(path, type) is { } asked)
                return asked;
            (DiagnosticKind problem, string message, string fix) = ImportAttributes.ExplainType(path, type);
            string code = type == "json" ? "ERR_IMPORT_ATTRIBUTE_TYPE_INCOMPATIBLE" : "ERR_IMPORT_ATTRIBUTE_UNSUPPORTED";
            throw Failure("TypeError", code, problem, message, fix);
        }
        ContentKind? content = ContentKinds.Of(path, _options.Loaders);
        // There is no page for a stylesheet to apply to.
        if (content == ContentKind.Empty || content?.Role == ContentRole.Styles)
            return ContentKind.Empty;
        if (content is not null && Runnable.Contains(content))
            return content;
        return kind == ImportKind.Require && Path.GetExtension(path) != ".node"
            ? ContentKind.Code
            : throw Failure("TypeError", "ERR_UNKNOWN_FILE_EXTENSION", Catalogue.UnknownFileType, $"Weft does not know how to load {path}");
    }

    private sealed record Attempt(Resolver Resolver, TypeOutlines Types, DiagnosticLog Log);
}
