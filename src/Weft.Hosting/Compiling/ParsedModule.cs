using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Hosting.Compiling;

/// <summary>
/// A module that has been read, bound and lowered, and whose static imports are resolved. What its importers look at never changes.
/// </summary>
internal sealed class ParsedModule(ModuleId id)
{
    public ModuleId Id => id;

    /// <summary>Null unless it is code.</summary>
    public BoundFile? File { get; private init; }

    public FileFacts? Facts { get; private init; }

    /// <summary>The content of a file that is not code.</summary>
    public byte[]? Content { get; private init; }

    public bool IsEsm => File?.Tree.IsModule == true;

    /// <summary>The module of each of an ES module's requests.</summary>
    public ModuleId[] Targets { get; private set; } = [];

    /// <summary>The names that CommonJS can be seen to export.</summary>
    public IEnumerable<string> DetectedNames => File?.Shape?.Exports is { } found ? found.Names.Concat(found.FurtherNames) : [];

    /// <summary>The specifiers whose exports CommonJS passes on.</summary>
    public IEnumerable<string> Reexports => File?.Shape?.Exports is { } found ? found.Reexports.Concat(found.EarlierReexports) : [];

    public static ParsedModule Read(ModuleId id, ModuleCatalog catalog)
    {
        if (id.IsExternal || id.Kind == ContentKind.Url || id.Kind == ContentKind.Empty)
            return new ParsedModule(id);
        byte[] content = ReadContent(id, catalog.Resolver.Files);
        if (id.Kind == ContentKind.Code)
            return ReadCode(id, SourceText.Decode(id.Path, content), catalog);
        if (!id.Kind.IsText)
            return new ParsedModule(id) { Content = content };

        SourceText text = SourceText.Decode(id.Path, content);
        var module = new ParsedModule(id) { Content = text.Span.ToArray() };
        if (id.Kind == ContentKind.Json && DataFiles.FromJson(text, catalog.Settings.Names, out Diagnostic? error) is null)
        {
            throw new LoadFailure("SyntaxError", null, error!);
        }
        return module;
    }

    private static byte[] ReadContent(ModuleId id, FileSystem files)
    {
        try
        {
            return id.IsFile
                ? files.ReadFile(id.Path) ?? throw new FileNotFoundException("it is no longer there")
                : DataUrls.ContentOf(id.Path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or FormatException)
        {
            throw new LoadFailure("Error", null, Catalogue.UnreadableFile.Anywhere($"{id.Path} cannot be read: {error.Message}"));
        }
    }

    private static ParsedModule ReadCode(ModuleId id, SourceText source, ModuleCatalog catalog)
    {
        CompileSettings settings = catalog.Settings;
        FileFacts facts = id.IsFile
            ? FileFacts.Of(id.Path, catalog.Resolver.TraitsOf(id.Path), settings)
            : FileFacts.Of("data.mjs", default, settings);
        // The host cannot know beforehand which files are in a cycle.
        if (facts.IsCommonJsToTsc)
            facts = facts with { Form = TscForm.Variables };
        SyntaxTree tree = DetectSyntax.Parse(source, facts, settings, out Diagnostic? error)
            ?? throw new LoadFailure("SyntaxError", null, error!);
        BoundFile file = new FileCompiler(tree, facts, settings)
        {
            OutlineOf = catalog.Resolver.FindTypes,
            ReadOther = catalog.Resolver.Files.ReadText,
        }.ForRunning();
        if (file.Diagnostics.Find(fault => fault.Severity == Severity.Error) is { } first)
            throw new LoadFailure("SyntaxError", null, first);

        var module = new ParsedModule(id) { File = file, Facts = facts };
        if (tree.IsModule)
            module.Targets = [.. file.Requests.Select(request => module.Resolve(request.Specifier, catalog.Resolver))];
        return module;
    }

    private ModuleId Resolve(ModuleSpecifier specifier, ModuleResolver resolver)
    {
        try
        {
            if (ImportAttributes.UnknownKeyOf(specifier.Attributes) is { } key)
            {
                (DiagnosticKind problem, string message, string fix) = ImportAttributes.ExplainKey(key);
                throw new LoadFailure("SyntaxError", null, problem.Anywhere(message, fix));
            }
            return resolver.Resolve(
                specifier.Text,
                id,
                Facts!.KindOfImport(File!.Tree, isDynamic: false),
                ImportAttributes.TypeOf(specifier.Attributes)
            );
        }
        catch (LoadFailure failure)
        {
            throw failure.At(File!.Source.Locate(specifier.Start, specifier.End));
        }
    }
}
