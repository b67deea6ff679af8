namespace Weft.Css;

/// <summary>A name that another CSS module exports.</summary>
internal readonly record struct ImportedName(string From, string Name);

/// <summary>A piece of an export's text, which is written here or is another module's.</summary>
internal readonly record struct ExportPart(string Text, ImportedName? Import = null);

/// <summary>What a CSS module gives to JavaScript, and what it takes from other modules.</summary>
internal sealed class ModuleInterface(StyleSettings settings)
{
    /// <summary>To compile it again with the values that it imports.</summary>
    public StyleSettings Settings => settings;

    /// <summary>Each with the place that asks for it.</summary>
    public OrderedDictionary<ImportedName, (int Start, int End)> Imports { get; } = [];

    /// <summary>Those of its imports that its own rules need the text of.</summary>
    public List<ImportedName> ImportedValues { get; } = [];

    public OrderedDictionary<string, List<ExportPart>> Exports { get; } = [];

    public HashSet<string> Keyframes { get; } = [];
}
