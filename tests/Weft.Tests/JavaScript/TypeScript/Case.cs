using System.Text.Json.Nodes;
using Weft.Tests.Harness;

namespace Weft.Tests.TypeScript;

/// <summary>
/// A small program from Cases/*.txt. It starts with <c>=== name | compiler options | ways</c>, and each of its files with <c>--- name</c>.
/// The first file is the entry. It calls <c>log()</c>, and may leave a promise in <c>globalThis.done</c>.
/// </summary>
internal sealed record Case(string Name, JsonObject Options, string[] Ways, (string Name, string Text)[] Files)
{
    private static readonly string[] OwnFormat = ["build", "minified", "transform", "transform-minified"];
    private static readonly string[] EveryFormat = [.. OwnFormat, "cjs", "amd", "umd", "system"];

    public static IReadOnlyList<Case> All { get; } =
    [
        .. Directory
            .GetFiles(Path.Join(Tools.Repository, "tests", "Weft.Tests", "JavaScript", "TypeScript", "Cases"))
            .Order(StringComparer.Ordinal)
            .SelectMany(path => Sections(File.ReadAllText(path), "==="))
            .SelectMany(Parse),
    ];

    /// <summary>What it logs, for the options that tsc no longer has.</summary>
    public string? Expected => Array.Find(Files, file => file.Name == "expected").Text?.Trim();

    private static IEnumerable<(string Name, string Text)> Sections(string text, string mark) =>
        ("\n" + text.ReplaceLineEndings("\n"))
            .Split($"\n{mark} ")
            .Skip(1)
            .Select(section => (section + "\n").Split('\n', 2))
            .Select(parts => (parts[0], parts[1]));

    /// <summary>Several sets of options, with semicolons between them, make a case each.</summary>
    private static IEnumerable<Case> Parse((string Header, string Text) section)
    {
        string[] header = [.. section.Header.Split('|', StringSplitOptions.TrimEntries), "", ""];
        foreach (string written in header[1].Split(';', StringSplitOptions.TrimEntries))
        {
            var options = new JsonObject
            {
                ["target"] = "es2022",
                ["module"] = "esnext",
                ["esModuleInterop"] = true,
            };
            foreach (string[] option in written.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(option => option.Split('=')))
            {
                options[option[0]] = option is [_] or [_, "false"] ? option.Length == 1 : (JsonNode)option[1];
            }
            string[] ways =
                header[2].Length > 0 ? header[2].Split(' ')
                : (string?)options["module"] == "esnext" ? EveryFormat
                : OwnFormat;
            yield return new Case($"{header[0]} {written}".Trim(), options, ways, [.. Sections(section.Text, "---")]);
        }
    }
}
