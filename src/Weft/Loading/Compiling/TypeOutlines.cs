using System.Collections.Concurrent;
using Weft.Lowering;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

/// <summary>
/// Reads the types that other files export, for the few outputs that depend on them. These files need not be in the program: they may be
/// declarations, or hold types alone. Each is parsed once, when it is first asked for. It is used from all threads at once.
/// </summary>
internal sealed class TypeOutlines(Resolver resolver, FileSystem files, NameTable names)
{
    private readonly ConcurrentDictionary<(string Specifier, string Importer), string?> _paths = new();
    private readonly ConcurrentDictionary<string, Lazy<TypeOutline?>> _outlines = new();

    public TypeOutline? Find(string specifier, string importer) => Find(specifier, importer, dependOn: null);

    /// <summary>Like <see cref="Find(string, string)"/>, and tells of each file outside node_modules that the answer rests on.</summary>
    public OutlineFinder Telling(Action<string> dependOn) => (specifier, importer) => Find(specifier, importer, dependOn);

    private TypeOutline? Find(string specifier, string importer, Action<string>? dependOn)
    {
        if (_paths.GetOrAdd((specifier, importer), key => resolver.FindTypes(key.Specifier, key.Importer)) is not { } path)
            return null;
        if (dependOn is not null && !resolver.TraitsOf(path).IsInNodeModules)
            dependOn(path);
        return _outlines.GetOrAdd(path, _ => new Lazy<TypeOutline?>(() => Read(path))).Value;
    }

    /// <summary>A file that cannot be read or parsed has no types. If the program runs it, its own turn reports why.</summary>
    private TypeOutline? Read(string path)
    {
        var options = new ParseOptions(IsModule: true, TypeScript: true, Jsx: path.EndsWith(".tsx", StringComparison.OrdinalIgnoreCase))
        {
            IsDeclarationFile = FileFacts.IsDeclaration(path),
            RecordsTypes = true,
        };
        try
        {
            return files.ReadText(path) is SourceText source ? Parser.Parse(source, names, options, out _)?.Types?.Outline : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
