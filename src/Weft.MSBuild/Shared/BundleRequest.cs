using System.Xml.Linq;

namespace Weft.MSBuild;

/// <summary>Entries that are built together, and so can share chunks.</summary>
internal sealed class EntryGroup(string[] entries, string[] flags, string args)
{
    public string[] Entries => entries;

    /// <summary>Flags of <c>weft build</c>, one argument each.</summary>
    public string[] Flags => flags;

    /// <summary>More flags, as the user wrote them on one line.</summary>
    public string Args => args;
}

/// <summary>What a project asks for. The task writes it, and the runner reads it.</summary>
internal sealed class BundleRequest(string projectFile, string recordFile)
{
    public string ProjectFile => projectFile;

    public string ProjectDirectory => Path.GetDirectoryName(projectFile)!;

    public string RecordFile => recordFile;

    /// <summary>Tells one build of Weft from another, whose output may differ.</summary>
    public string Tool { get; set; } = "";

    public bool IsRelease { get; set; }

    /// <summary>Null leaves it to weft.json and the configuration.</summary>
    public bool? Minifies { get; set; }

    public bool ChecksTypes { get; set; }

    public bool IsFrozen { get; set; }

    public bool IsOffline { get; set; }

    public List<EntryGroup> Groups { get; } = [];

    /// <summary>The modules that are collocated with Razor files, if there are any.</summary>
    public EntryGroup? Modules { get; set; }

    public IEnumerable<EntryGroup> AllGroups => Modules is null ? Groups : Groups.Append(Modules);

    public static BundleRequest Parse(string text)
    {
        XElement root = XElement.Parse(text, LoadOptions.PreserveWhitespace);
        var request = new BundleRequest((string)root.Attribute("project")!, (string)root.Attribute("record")!)
        {
            Tool = (string)root.Attribute("tool")!,
            IsRelease = (bool)root.Attribute("release")!,
            Minifies = (bool?)root.Attribute("minify"),
            ChecksTypes = (bool)root.Attribute("types")!,
            IsFrozen = (bool)root.Attribute("frozen")!,
            IsOffline = (bool)root.Attribute("offline")!,
            Modules = root.Elements("modules").Select(GroupOf).FirstOrDefault(),
        };
        request.Groups.AddRange(root.Elements("group").Select(GroupOf));
        return request;
    }

    /// <summary>The request on one line; in an attribute, a line break is escaped.</summary>
    public override string ToString() =>
        new XElement(
            "request",
            new XAttribute("project", projectFile),
            new XAttribute("record", recordFile),
            new XAttribute("tool", Tool),
            new XAttribute("release", IsRelease),
            Minifies is { } minifies ? new XAttribute("minify", minifies) : null,
            new XAttribute("types", ChecksTypes),
            new XAttribute("frozen", IsFrozen),
            new XAttribute("offline", IsOffline),
            Groups.Select(group => ElementOf("group", group)),
            Modules is null ? null : ElementOf("modules", Modules)
        ).ToString(SaveOptions.DisableFormatting);

    private static EntryGroup GroupOf(XElement group) =>
        new(Values(group, "entry"), Values(group, "flag"), (string)group.Attribute("args")!);

    private static XElement ElementOf(string name, EntryGroup group) =>
        new(name, new XAttribute("args", group.Args), Elements("entry", group.Entries), Elements("flag", group.Flags));

    private static IEnumerable<XElement> Elements(string name, string[] values) =>
        values.Select(value => new XElement(name, new XAttribute("value", value)));

    private static string[] Values(XElement parent, string name) =>
        [.. parent.Elements(name).Select(element => (string)element.Attribute("value")!)];
}
