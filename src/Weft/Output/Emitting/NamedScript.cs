using Weft.Compiling;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>What a quick look tells of a script that a program names by its URL or its path.</summary>
/// <param name="IsModule">Whether it is an ES module.</param>
/// <param name="RunsAsCopy">Whether it needs no other file and no compiling, so that its own bytes will do.</param>
internal readonly record struct NamedScript(bool IsModule, bool RunsAsCopy)
{
    /// <summary>Null if it is no script that can be read.</summary>
    public static NamedScript? Of(string path, Resolver resolver, CompileSettings settings, FileSystem files)
    {
        if (!FileFacts.IsCode(Path.GetExtension(path.AsSpan())) || FileFacts.IsDeclaration(path) || Read(path, files) is not { } text)
            return null;
        FileFacts facts = FileFacts.Of(path, resolver.TraitsOf(path), settings);
        // A video stream is named .ts too.
        if (DetectSyntax.Parse(text, facts, settings, out _) is not { } tree)
            return null;
        bool imports = Array.Exists(tree.Body, static statement =>
            statement is ImportStmt or ExportAllStmt or ExportNamesStmt { From: not null }
        );
        // For the browser such a file is most often a finished bundle, whose branches for Node never run.
        bool loadsLater =
            settings.Platform == Platform.Node
            && (
                tree.Has(Features.DynamicImport | Features.ImportMeta)
                || text.Span.IndexOf("require"u8) >= 0
                || text.Span.IndexOf("__dirname"u8) >= 0
            );
        return new NamedScript(tree.IsModule, !(imports || loadsLater || facts.IsTypeScript || tree.Has(Features.Jsx)));
    }

    private static SourceText? Read(string path, FileSystem files)
    {
        try
        {
            return files.ReadText(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Whoever copies or bundles it will say so.
            return null;
        }
    }
}
