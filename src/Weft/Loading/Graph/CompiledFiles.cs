using System.Collections.Concurrent;
using Weft.Compiling;
using Weft.Content;
using Weft.Evaluation;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Graph;

/// <summary>
/// The files that a series of builds has compiled. One is reused while the texts that it was made from are the same objects
/// and its facts are equal.
/// </summary>
internal sealed class CompiledFiles
{
    public sealed record Entry(SourceText Text, FileFacts Facts, string Constants, CompiledFile Result)
    {
        /// <summary>Null once it has been dropped or replaced.</summary>
        public CompiledFiles? Owner { get; set; }
        public required ContentKind Content { get; init; }
        public bool IsUsed { get; set; }
    }

    private readonly ConcurrentDictionary<(string Path, string Suffix, ContentKind Content, bool HasConstants), Entry> _entries = new();

    private int _compiled;

    /// <summary>How many times a file has been compiled.</summary>
    public int CompiledCount => _compiled;

    public CompiledFile Get(
        Module module,
        FileContent content,
        FileSystem files,
        IReadOnlyDictionary<Name, Expr>? constantImports,
        ContentReader reader
    )
    {
        (SourceText text, FileFacts facts) = (content.Text, content.Facts);
        var key = (module.Path, module.Suffix, module.Content, constantImports is not null);
        string constants = constantImports is null
            ? ""
            : string.Join('\0', constantImports.Select(import => $"{import.Key} {import.Value.Kind} {Spell(import.Value)}"));
        bool IsCurrent(Entry known) =>
            known.Text == text && known.Facts == facts && known.Constants == constants && AreUnchanged(known.Result.OtherFiles, files);
        // A rebuild asks for every module, and looking each up by its path would be much of its time.
        Entry? entry =
            constantImports is null && module.Compiled is { } last && last.Owner == this && last.Content == module.Content
                ? last
                : _entries.GetValueOrDefault(key);
        if (entry is null || !IsCurrent(entry))
        {
            entry?.Owner = null;
            _entries[key] = entry = new Entry(text, facts, constants, reader.Read(content, module.Content, constantImports))
            {
                Owner = this,
                Content = module.Content,
            };
            Interlocked.Increment(ref _compiled);
        }
        if (constantImports is null && !ReferenceEquals(module.Compiled, entry))
            module.Compiled = entry;
        entry.IsUsed = true;
        return entry.Result;
    }

    /// <summary>Forgets the files that name a source map or list folders, which may be what changed.</summary>
    public void DropMapped() => Drop(entry => entry.Result.File is { Tree.Comments.SourceMapUrl: not null } or { ListsFolders: true });

    /// <summary>Forgets only those of them that list folders.</summary>
    public void DropListing() => Drop(entry => entry.Result.File is { ListsFolders: true });

    /// <summary>Forgets the files that took a property of a <c>--define</c> for constant.</summary>
    public void DropFolded() => Drop(entry => entry.Result.File?.FoldedDefines is not null);

    /// <summary>Forgets what no build has used since the last call.</summary>
    public void DropUnused() =>
        Drop(entry =>
        {
            (bool wasUsed, entry.IsUsed) = (entry.IsUsed, false);
            return !wasUsed;
        });

    private static bool AreUnchanged(IReadOnlyList<OtherFile> others, FileSystem files) =>
        others.Count == 0 || others.All(other => files.ReadText(other.Path) == other.Text);

    private static string Spell(Expr constant) =>
        constant is VerbatimLiteral verbatim ? Wtf8.ToString(verbatim.Text) : Constants.ToText(constant)!.ToString();

    private void Drop(Predicate<Entry> isStale)
    {
        foreach (var (key, entry) in _entries)
        {
            if (isStale(entry) && _entries.TryRemove(key, out _))
                entry.Owner = null;
        }
    }
}
