using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Typing;

/// <summary>Checks types with the project's own TypeScript, and gives what it says as diagnostics.</summary>
internal sealed partial class TypeChecker(string workingDirectory, CancellationToken cancellation)
{
    private const string ConfigName = "tsconfig.json";

    /// <summary>For files that have no tsconfig.json: strict, and as a bundler reads them.</summary>
    private static readonly string[] Defaults =
        "--strict --skipLibCheck --target esnext --module esnext --moduleResolution bundler --jsx preserve --allowImportingTsExtensions".Split(
            ' '
        );

    private readonly HashSet<string> _checked = [];

    public List<Diagnostic> Findings { get; } = [];

    /// <summary>The files that were read.</summary>
    public HashSet<string> Inputs { get; } = [];

    /// <summary>The folders of the tsconfig files. A new file anywhere below one may be part of its project.</summary>
    public HashSet<string> Roots { get; } = [];

    /// <summary>Checks the whole project of each entry, as tsc would, and the projects that those refer to.</summary>
    public void Check(IReadOnlyList<string> entries, string? tsconfig)
    {
        List<string> loose = [];
        // An entry may also be the name of a package, and then it stands for the working directory.
        foreach (
            string entry in entries
                .Select(entry => Path.GetFullPath(entry, workingDirectory))
                .DefaultIfEmpty(Path.Join(workingDirectory, "."))
        )
        {
            string? config = tsconfig is null
                ? TypeScriptProgram.FindAbove(Path.GetDirectoryName(entry)!, ConfigName)
                : Path.GetFullPath(tsconfig, workingDirectory);
            if (config is not null)
                CheckProject(config);
            else if (Path.GetExtension(entry) is ".ts" or ".tsx" or ".mts" or ".cts")
                loose.Add(entry);
        }
        if (loose.Count > 0)
            Run(Path.GetDirectoryName(loose[0])!, [.. Defaults, .. loose]);
        else if (_checked.Count == 0)
            Findings.Add(
                Catalogue.NoTypeChecker.Anywhere(
                    "Types cannot be checked: there is no tsconfig.json, and no entry is TypeScript",
                    "Add a tsconfig.json."
                )
            );
    }

    private void CheckProject(string path)
    {
        string config = Directory.Exists(path) ? Path.Join(path, ConfigName) : path,
            folder = Path.GetDirectoryName(config)!;
        if (!_checked.Add(config))
            return;
        Roots.Add(folder);
        AddWithBases(config);
        Run(folder, ["--project", config]);
        // Vite's projects have a tsconfig.json with no files of its own, for which tsc alone finds nothing.
        foreach (JsonElement reference in Field(config, "references"))
        {
            if (reference.ValueKind == JsonValueKind.Object && reference.TryGetProperty("path", out JsonElement target))
                CheckProject(Resolution.Specifiers.Absolute(target.ToString(), folder));
        }
    }

    private void AddWithBases(string config)
    {
        string folder = Path.GetDirectoryName(config)!;
        foreach (string name in Inputs.Add(config) ? Field(config, "extends").Select(name => name.ToString()) : [])
        {
            foreach (string file in (string[])[name, name + ".json", $"{name}/{ConfigName}"])
            {
                if (TypeScriptProgram.FindAbove(folder, file.StartsWith('.') ? file : $"node_modules/{file}") is { } found)
                    AddWithBases(found);
            }
        }
    }

    /// <summary>A member's value, or its items. What is wrong with the file is for TypeScript to say.</summary>
    private static List<JsonElement> Field(string config, string key)
    {
        try
        {
            var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
            JsonElement value = JsonElement.Parse(File.ReadAllText(config), lenient).GetProperty(key);
            return value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value];
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    private void Run(string folder, string[] arguments)
    {
        if (TypeScriptProgram.Find(folder, Findings) is not { } program)
            return;
        Inputs.Add(program.Manifest);
        // An incremental project would write its state beside the sources, even with --noEmit.
        string state = Path.Join(Directory.CreateTempSubdirectory("weft-types-").FullName, "state");
        try
        {
            (int status, string output) = program.Run(
                [.. arguments, "--noEmit", "--pretty", "false", "--listFiles", "--incremental", "--tsBuildInfoFile", state],
                folder,
                cancellation
            );
            int known = Findings.Count;
            List<string> rest = Read(output, folder);
            if (status != 0 && Findings.Count == known)
                Findings.Add(
                    Catalogue.NoTypeChecker.Anywhere($"TypeScript ended with code {status}. {string.Join(' ', rest.Take(5))}".TrimEnd())
                );
        }
        finally
        {
            Directory.Delete(Path.GetDirectoryName(state)!, recursive: true);
        }
    }

    /// <summary>A message has its details on indented lines after it, and the files follow. Gives the lines that are neither.</summary>
    private List<string> Read(string output, string folder)
    {
        string[] lines = output.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        List<string> rest = [];
        for (int i = 0; i < lines.Length; i++)
        {
            if (MessagePattern().Match(lines[i]) is { Success: true, Groups: var parts })
            {
                List<DiagnosticNote> notes = [];
                while (i + 1 < lines.Length && lines[i + 1].StartsWith(' '))
                    notes.Add(new DiagnosticNote(lines[++i].Trim()));
                Findings.Add(
                    Catalogue.TypeError.At(parts["file"].Success ? Locate(parts, folder) : null, parts["text"].Value, notes: notes)
                );
            }
            else if (Path.IsPathRooted(lines[i]))
            {
                Inputs.Add(Path.GetFullPath(lines[i]));
            }
            else
            {
                rest.Add(lines[i].Trim());
            }
        }
        return rest;
    }

    private static SourceLocation Locate(GroupCollection parts, string folder)
    {
        string file = Path.GetFullPath(parts["file"].Value, folder);
        int line = int.Parse(parts["line"].Value, CultureInfo.InvariantCulture),
            column = int.Parse(parts["column"].Value, CultureInfo.InvariantCulture);
        SourceText? source = FileSystem.Physical.ReadText(file);
        string text = (source is not null && line <= source.LineStarts.Length ? source.TextOfLine(line - 1) : "").PadRight(column - 1);
        // Only the start is told, so the word there is marked.
        int length = text.Skip(column - 1).TakeWhile(c => char.IsLetterOrDigit(c) || c is '_' or '$').Count();
        return new SourceLocation(file, line, column, length, text);
    }

    [GeneratedRegex(@"^((?<file>\S.*?)\((?<line>[1-9]\d*),(?<column>[1-9]\d*)\): )?error (?<text>TS\d+: .*)$")]
    private static partial Regex MessagePattern();
}
