using Weft.Compiling;
using Weft.Css;
using Weft.Lowering;
using Weft.Resolution;
using Weft.SourceMaps;
using Weft.Text;

namespace Weft.Content;

/// <summary>A file that a module was made from besides its own, with the text that it had. Null means that it was missing.</summary>
internal readonly record struct OtherFile(string Path, SourceText? Text);

/// <summary>One file on its way to being a module: what its <see cref="ContentKind"/> may read, and what that has to tell.</summary>
internal sealed class FileContent(string path, string query, FileFacts facts, CompileSettings settings, FileSystem files)
{
    private List<OtherFile>? _otherFiles;

    public string Path => path;

    /// <summary>Empty, or what follows the path from its <c>?</c> or <c>#</c> on.</summary>
    public string Query => query;

    public FileFacts Facts { get; set; } = facts;

    public CompileSettings Settings => settings;

    public TypeOutlines? Types { get; init; }

    /// <summary>Finds the types of other files, which the module then depends on.</summary>
    public OutlineFinder? OutlineOf => Facts.IsTypeScript ? Types?.Telling(other => ReadOther(other)) : null;

    /// <summary>The build's own, for content that must find other files before it is a module.</summary>
    public Resolver? Resolver { get; init; }

    /// <summary>The file's text, read on first use, or what that was converted to.</summary>
    public SourceText Text
    {
        get => field ??= files.ReadText(path) ?? throw Gone();
        set;
    }

    /// <summary>Leads from a converted <see cref="Text"/> back to what the user wrote.</summary>
    public InputSourceMap? Map { get; set; }

    /// <summary>Its rules, once a kind of stylesheet has read them.</summary>
    public Stylesheet? Styles { get; set; }

    /// <summary>Why it cannot become a module.</summary>
    public Diagnostic? Failure { get; set; }

    public IReadOnlyList<OtherFile> OtherFiles => _otherFiles ?? (IReadOnlyList<OtherFile>)[];

    public byte[] ReadBytes() => files.ReadFile(path) ?? throw Gone();

    /// <summary>Reads a file that the module depends on, so that a change to it is noticed and makes the module anew.</summary>
    public SourceText? ReadOther(string other)
    {
        SourceText? text = files.ReadText(other);
        (_otherFiles ??= []).Add(new OtherFile(other, text));
        return text;
    }

    /// <summary>The source of a module that has no code of the user's.</summary>
    public SourceText NoText() => SourceText.FromString(path, "");

    private static FileNotFoundException Gone() => new("it is no longer there");
}
