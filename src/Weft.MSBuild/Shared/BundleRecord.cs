using System.Xml;

namespace Weft.MSBuild;

/// <summary>
/// What the last bundle of a project read and wrote. Paths start from the project's folder, so that a copy of a project, with its obj
/// folder, never removes the files of the original.
/// </summary>
internal sealed class BundleRecord(string projectDirectory)
{
    private DateTime _saved;

    /// <summary>The fingerprint of the request, if it was met without an error.</summary>
    public string Request { get; set; } = Fingerprints.Unknown;

    /// <summary>The files that were read or looked for, with their fingerprints.</summary>
    public Dictionary<string, string> Inputs { get; } = [];

    public Dictionary<string, string> InputFolders { get; } = [];

    public Dictionary<string, string> Outputs { get; } = [];

    /// <summary>The prefixes of the environment variables that were read, with the fingerprints of those variables.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>The outputs that describe the build, and are no part of the program.</summary>
    public HashSet<string> Metafiles { get; } = [];

    /// <summary>A line for each entry, with what a page must load for it.</summary>
    public List<string> Entries { get; set; } = [];

    /// <summary>The folders that were not there until an output needed them.</summary>
    public HashSet<string> MadeFolders { get; } = [];

    /// <summary>
    /// Lines in MSBuild's format. They are repeated by a build that has nothing to do, or a second try would pass -warnaserror.
    /// </summary>
    public List<string> Warnings { get; } = [];

    /// <summary>
    /// A missing or damaged file gives a record of nothing. The inputs are thousands of lines and come last, so that whoever only wants the
    /// outputs of a record that was just saved can stop there.
    /// </summary>
    public static BundleRecord Load(string file, string projectDirectory, bool readsInputs = true)
    {
        var record = new BundleRecord(projectDirectory);
        try
        {
            using FileStream stream = File.OpenRead(file);
            using var reader = XmlReader.Create(stream, new XmlReaderSettings { CheckCharacters = false });
            record._saved = File.GetLastWriteTimeUtc(file);
            reader.ReadStartElement();
            while (reader.IsStartElement() && (readsInputs || reader.LocalName != "input" || record.Outputs.Count == 0))
            {
                (string kind, string content) = (reader.LocalName, reader.GetAttribute("content") ?? Fingerprints.Unknown);
                record.Add(kind, reader.ReadElementContentAsString(), content);
            }
            return record;
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or XmlException)
        {
            return new BundleRecord(projectDirectory);
        }
    }

    public void Save(string file)
    {
        using FileStream stream = File.Create(file, 1 << 16);
        using var writer = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, CheckCharacters = false });
        void Lines(string name, IEnumerable<string> lines)
        {
            foreach (string line in lines)
                writer.WriteElementString(name, line);
        }
        void Files(string name, Dictionary<string, string> files)
        {
            foreach (KeyValuePair<string, string> pair in files)
            {
                writer.WriteStartElement(name);
                writer.WriteAttributeString("content", pair.Value);
                writer.WriteString(pair.Key);
                writer.WriteEndElement();
            }
        }
        writer.WriteStartElement("bundle");
        Lines("request", [Request]);
        Files("output", Outputs);
        Lines("metafile", Metafiles);
        Lines("entry", Entries);
        Lines("madeFolder", MadeFolders);
        Lines("warning", Warnings);
        Files("variables", Variables);
        Files("input", Inputs);
        Files("inputFolder", InputFolders);
        writer.WriteEndElement();
    }

    public string FullPath(string path) => Path.GetFullPath(Path.Combine(projectDirectory, path));

    /// <summary>What <see cref="Request"/> holds after a bundle that succeeded.</summary>
    public static string StampOf(BundleRequest request, bool keptStaleOutputs) => Fingerprints.OfText($"{request}{keptStaleOutputs}");

    public static string StampOfVariables(string prefix) =>
        Fingerprints.OfText(
            string.Concat(
                Environment
                    .GetEnvironmentVariables()
                    .Keys.Cast<string>()
                    .Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
                    .OrderBy(name => name, StringComparer.Ordinal)
                    .Select(name => $"{name}={Environment.GetEnvironmentVariable(name)}\0")
            )
        );

    /// <summary>Whether bundling again would leave everything as it is.</summary>
    public bool IsCurrent(BundleRequest request, bool allowsStaleOutputs) =>
        (Request == StampOf(request, keptStaleOutputs: false) || Request == StampOf(request, allowsStaleOutputs))
        && Variables.All(prefix => prefix.Value == StampOfVariables(prefix.Key))
        && !HasChanged(Inputs.Where(file => File.GetLastWriteTimeUtc(FullPath(file.Key)) >= _saved), Fingerprints.OfFile)
        && !HasChanged(InputFolders, Fingerprints.OfFolder)
        && !HasChanged(Inputs.Concat(Outputs), Fingerprints.OfFile);

    /// <summary>After an edit the newer files are asked first, which saves reading the thousands of others.</summary>
    private bool HasChanged(IEnumerable<KeyValuePair<string, string>> recorded, Func<string, string> fingerprintOf) =>
        recorded.Any(pair => !Fingerprints.Matches(pair.Value, fingerprintOf(FullPath(pair.Key))));

    /// <summary>
    /// Removes outputs, and the folders that this leaves empty. A file that no longer holds what Weft wrote is somebody else's, and stays.
    /// </summary>
    public void Remove(IEnumerable<string> outputs)
    {
        foreach (string output in outputs.ToList())
        {
            if (Fingerprints.FileMatches(Outputs[output], FullPath(output)))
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
            case "variables":
                Variables[value] = content;
                break;
            case "output":
                Outputs[value] = content;
                break;
            case "metafile":
                Metafiles.Add(value);
                break;
            case "entry":
                Entries.Add(value);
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
