using System.Xml;
using System.Xml.Linq;

namespace Weft.MSBuild;

/// <summary>
/// What the last bundle of a project read and wrote. Paths start from the project's folder, so that a copy of a project, with its obj
/// folder, never removes the files of the original.
/// </summary>
internal sealed class BundleRecord(string projectDirectory)
{
    /// <summary>The fingerprint of the request, if it was met without an error.</summary>
    public string Request { get; set; } = Fingerprints.Unknown;

    /// <summary>The files that were read or looked for, with their fingerprints.</summary>
    public Dictionary<string, string> Inputs { get; } = [];

    public Dictionary<string, string> InputFolders { get; } = [];

    public Dictionary<string, string> Outputs { get; } = [];

    /// <summary>The outputs that describe the build, and are no part of the program.</summary>
    public HashSet<string> Metafiles { get; } = [];

    /// <summary>The folders that were not there until an output needed them.</summary>
    public HashSet<string> MadeFolders { get; } = [];

    /// <summary>
    /// Lines in MSBuild's format. They are repeated by a build that has nothing to do, or a second try would pass -warnaserror.
    /// </summary>
    public List<string> Warnings { get; } = [];

    /// <summary>A missing or damaged file gives a record of nothing.</summary>
    public static BundleRecord Load(string file, string projectDirectory)
    {
        var record = new BundleRecord(projectDirectory);
        try
        {
            using FileStream stream = File.OpenRead(file);
            foreach (XElement element in XElement.Load(stream).Elements())
                record.Add(element.Name.LocalName, element.Value, (string?)element.Attribute("content") ?? Fingerprints.Unknown);
            return record;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or XmlException)
        {
            return record;
        }
    }

    public void Save(string file)
    {
        static IEnumerable<XElement> Files(string name, Dictionary<string, string> files) =>
            files.Select(pair => new XElement(name, new XAttribute("content", pair.Value), pair.Key));
        static IEnumerable<XElement> Lines(string name, IEnumerable<string> lines) => lines.Select(line => new XElement(name, line));
        using FileStream stream = File.Create(file);
        new XElement(
            "bundle",
            new XElement("request", Request),
            Files("input", Inputs),
            Files("inputFolder", InputFolders),
            Files("output", Outputs),
            Lines("metafile", Metafiles),
            Lines("madeFolder", MadeFolders),
            Lines("warning", Warnings)
        ).Save(stream);
    }

    public string FullPath(string path) => Path.GetFullPath(Path.Combine(projectDirectory, path));

    /// <summary>What <see cref="Request"/> holds after a bundle that succeeded.</summary>
    public static string StampOf(BundleRequest request, bool keptStaleOutputs) => Fingerprints.OfText($"{request}{keptStaleOutputs}");

    /// <summary>Whether bundling again would leave everything as it is.</summary>
    public bool IsCurrent(BundleRequest request, bool allowsStaleOutputs) =>
        (Request == StampOf(request, keptStaleOutputs: false) || Request == StampOf(request, allowsStaleOutputs))
        && InputFolders.All(folder => Fingerprints.Matches(folder.Value, Fingerprints.OfFolder(FullPath(folder.Key))))
        && Inputs.Concat(Outputs).All(file => Fingerprints.Matches(file.Value, Fingerprints.OfFile(FullPath(file.Key))));

    /// <summary>
    /// Removes outputs, and the folders that this leaves empty. A file that no longer holds what Weft wrote is somebody else's, and stays.
    /// </summary>
    public void Remove(IEnumerable<string> outputs)
    {
        foreach (string output in outputs.ToList())
        {
            if (Fingerprints.Matches(Outputs[output], Fingerprints.OfFile(FullPath(output))))
                File.Delete(FullPath(output));
            Outputs.Remove(output);
        }
        foreach (string folder in MadeFolders.OrderByDescending(folder => folder.Length).ToList())
        {
            if (Directory.Exists(FullPath(folder)) && !Directory.EnumerateFileSystemEntries(FullPath(folder)).Any())
                Directory.Delete(FullPath(folder));
            if (!Directory.Exists(FullPath(folder)))
                MadeFolders.Remove(folder);
        }
    }

    private void Add(string kind, string value, string content)
    {
        switch (kind)
        {
            case "request":
                Request = value;
                break;
            case "input":
                Inputs[value] = content;
                break;
            case "inputFolder":
                InputFolders[value] = content;
                break;
            case "output":
                Outputs[value] = content;
                break;
            case "metafile":
                Metafiles.Add(value);
                break;
            case "madeFolder":
                MadeFolders.Add(value);
                break;
            case "warning":
                Warnings.Add(value);
                break;
        }
    }
}
