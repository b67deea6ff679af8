using System.Text;

namespace Weft;

/// <summary>An output, as plugins see it.</summary>
/// <param name="fileName">Its path from the output folder, with forward slashes.</param>
/// <param name="content">Its bytes.</param>
public sealed class BundleFile(string fileName, ReadOnlyMemory<byte> content)
{
    /// <summary>Its path from the output folder, with forward slashes.</summary>
    public string FileName { get; set; } = fileName;

    /// <summary>Its bytes.</summary>
    public ReadOnlyMemory<byte> Content { get; set; } = content;

    /// <summary>Its bytes as UTF-8.</summary>
    public string Text
    {
        get => Encoding.UTF8.GetString(Content.Span);
        set => Content = Encoding.UTF8.GetBytes(value);
    }

    /// <summary>What it is for.</summary>
    public OutputKind Kind { get; internal init; } = OutputKind.Asset;

    /// <summary>For JavaScript, the ids of the modules whose code it holds.</summary>
    public IReadOnlyList<string> ModuleIds { get; internal init; } = [];

    /// <summary>For JavaScript, the outputs and the externals that it imports at once.</summary>
    public IReadOnlyList<string> Imports { get; internal set; } = [];

    /// <summary>For JavaScript, the outputs that it may load later.</summary>
    public IReadOnlyList<string> DynamicImports { get; internal set; } = [];

    /// <summary>For an entry, the id of its module.</summary>
    public string? EntryId { get; internal init; }

    internal string Name { get; init; } = "";

    internal bool IsLazy { get; init; }

    internal IReadOnlyList<string> Exports { get; init; } = [];

    /// <summary>What it was made from, unless a plugin added it.</summary>
    internal OutputFile? Original { get; init; }
}
