using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Files;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;
using Weft.Threading;

namespace Weft.Scripts;

/// <summary>Reads and compiles a list of classic scripts. None of them asks for another, so there is no graph.</summary>
internal sealed class ScriptList(CompileSettings settings, Resolver resolver, FileSystem files, DiagnosticLog log)
{
    /// <summary>The files of the list that were found.</summary>
    public List<string> Paths { get; } = [];

    /// <summary>Gives null if any of them cannot be used. A file that is listed twice is there twice, as it would run twice.</summary>
    public List<ClassicScript>? Load(IReadOnlyList<string> entries, Workers workers)
    {
        foreach (string entry in entries)
        {
            var found = resolver.ResolveEntry(entry);
            if (found.Kind != ResolutionKind.File)
                log.Add(Catalogue.UnresolvedEntry.Anywhere($"The script {entry} cannot be found. {found.Problem}".TrimEnd(), found.Fix));
            else if (!FileFacts.IsCode(FileNames.ExtensionOf(found.Path)))
                log.Add(
                    Catalogue.UnknownFileType.Anywhere(
                        $"{entry} is not a script, so --format script cannot join it",
                        "Build it on its own, with no --format."
                    )
                );
            else
                Paths.Add(found.Path);
        }
        var scripts = new ClassicScript?[Paths.Count];
        workers.ForEach(Paths.Count, i => scripts[i] = Read(Paths[i]));
        if (log.HasErrors)
            return null;
        List<ClassicScript> list = [.. scripts.OfType<ClassicScript>()];
        RefuseRedeclarations(list);
        return list;
    }

    private ClassicScript? Read(string path)
    {
        SourceText source;
        try
        {
            source = files.ReadText(path) ?? throw new FileNotFoundException("it is no longer there");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.Add(Catalogue.UnreadableFile.Anywhere($"{settings.Display(path)} cannot be read: {error.Message}"));
            return null;
        }
        FileFacts facts = FileFacts.Of(path, resolver.TraitsOf(path), settings) with
        {
            System = ModuleSystem.Unknown,
            IsCommonJsToTsc = false,
        };
        if (Parse(source, facts) is not { } tree)
            return null;
        // What lowering declares at the top level is global too, and must not meet that of another script.
        var file = new BoundFile(tree, settings.Names) { TopLevelMark = $"_{System.IO.Hashing.XxHash32.HashToUInt32(source.Span):x}" };
        new FileCompiler(file, facts, settings).ForSharingGlobals();
        log.AddRange(file.Diagnostics);
        return file.HasErrors ? null : new ClassicScript(file, facts);
    }

    private SyntaxTree? Parse(SourceText source, FileFacts facts)
    {
        const Features needsLoader =
            Features.ModuleDeclarations | Features.ImportMeta | Features.TopLevelAwait | Features.ImportRequire | Features.ExportAssignment;
        SyntaxTree? As(bool isModule, out SyntaxFailure? failure) =>
            Parser.Parse(source, settings.Names, new ParseOptions(isModule, facts.IsTypeScript, facts.HasJsx), out failure);
        // The members of a namespace are exported, which the grammar of a script does not allow.
        SyntaxFailure? fault = null;
        SyntaxTree? tree = facts.IsTypeScript
            ? As(isModule: true, out fault) ?? As(isModule: false, out _)
            : As(isModule: false, out fault);
        bool isModule = tree?.Has(needsLoader)
            ?? (fault!.Kind == Catalogue.ImportOutsideModule || fault.Kind == Catalogue.AwaitOutsideModule);
        if (tree is not null && !isModule)
        {
            TsConfig? config = facts.IsTypeScript ? resolver.TraitsOf(source.Path).TsConfig : null;
            (tree.IsModule, tree.IsStrict) = (false, tree.Has(Features.UseStrict) || (config?.AlwaysStrict ?? config?.Strict) == true);
            return tree;
        }
        SourceLocation place = source.Locate(fault?.Start ?? 0, fault?.End ?? 0);
        log.Add(
            isModule
                ? (fault?.Kind ?? Catalogue.ImportOutsideModule).At(
                    place,
                    "This file is a module, and --format script only joins classic scripts",
                    "List the package's build for script tags, or bundle this file with --format iife and list the result."
                )
                : fault!.Kind.At(place, fault.Message, fault.Fix)
        );
        return null;
    }

    /// <summary>A browser refuses the second script alone, and would refuse the whole of one file that held both.</summary>
    private void RefuseRedeclarations(List<ClassicScript> scripts)
    {
        Dictionary<Name, (ClassicScript Script, Identifier Id)> first = [];
        foreach (ClassicScript script in scripts)
        {
            foreach ((Name name, Identifier id) in script.Variables.Concat(script.Lexical))
            {
                if (first.TryAdd(name, (script, id)))
                    continue;
                (ClassicScript earlier, Identifier other) = first[name];
                if (!earlier.Lexical.ContainsKey(name) && !script.Lexical.ContainsKey(name))
                    continue;
                log.Add(
                    Catalogue.ScriptConflict.At(
                        script.File.Source.Locate(id.Position, id.Position + name.Length),
                        $"\"{name}\" is already declared by an earlier script, so a browser would not run this one",
                        earlier.File.Source.Path == script.File.Source.Path
                            ? "List the file once."
                            : "Rename one of the two, or declare both with var.",
                        [
                            new DiagnosticNote(
                                "It is first declared here",
                                earlier.File.Source.Locate(other.Position, other.Position + name.Length)
                            ),
                        ]
                    )
                );
            }
        }
    }
}
