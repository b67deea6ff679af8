using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Cli;

public sealed class ConfigFileTests
{
    [Fact]
    public void The_schema_has_the_flags_of_build_and_dev_with_their_choices()
    {
        JsonObject schema = JsonNode.Parse(File.ReadAllText(Path.Join(Tools.Repository, "weft.schema.json")))!["properties"]!.AsObject();
        Dictionary<string, string> flags = Regex
            .Matches(
                string.Concat(((string[])["build", "dev"]).Select(verb => Tools.Cli(Tools.Repository, [verb, "--help"]).Succeeded())),
                @"^  --([a-z-]+)(?:\[=(\S+)\]| (\S+))?",
                RegexOptions.Multiline
            )
            .DistinctBy(flag => flag.Groups[1].Value)
            .ToDictionary(
                flag => Regex.Replace(flag.Groups[1].Value, "-(.)", word => word.Groups[1].Value.ToUpperInvariant()),
                flag => flag.Groups[2].Value + flag.Groups[3].Value
            );
        flags.Remove("config");
        Assert.Equal(
            flags.Keys.Concat(["$schema", "entries"]).Order(StringComparer.Ordinal),
            schema.Select(property => property.Key).Order(StringComparer.Ordinal)
        );
        foreach ((string key, string value) in flags)
        {
            JsonNode property = schema[key]!;
            Assert.NotEmpty((string)property["description"]!);
            Assert.Equal((key, value.Length == 0), (key, property["type"]?.ToString() == "boolean"));
            Assert.Equal(
                (key, value.Contains('=', StringComparison.Ordinal)),
                (key, property["type"]?.ToString().Contains("object", StringComparison.Ordinal) == true)
            );
            JsonArray choices = (property["enum"] ?? (property["additionalProperties"] ?? property["items"])?["enum"])?.AsArray() ?? [];
            string listed = string.Join(
                '|',
                choices.Where(choice => choice!.GetValueKind() == JsonValueKind.String).Select(choice => (string)choice!)
            );
            Assert.Equal(value.Contains('|', StringComparison.Ordinal) ? value.Split('=')[^1] : "", listed);
        }
    }

    [Fact]
    public void Paths_start_from_the_file_and_flags_come_after_its_keys()
    {
        using var project = new Project(
            """
            --- site/weft.json
            {
              // Comments and trailing commas are allowed.
              "entries": ["main.js"], "outdir": "out", "outExtension": ".mjs", "inject": "shim.js",
              "define": { "A": "'file'", "B": "'file'", "C": { "n": 1 } }, "loader": { ".md": "text" }, "alias": { "note": "./note.md" },
            }
            --- site/main.js
            import note from 'note';
            console.log(A, B, C.n, shim, note.trim());
            --- site/shim.js
            export const shim = 'injected';
            --- site/note.md
            noted
            """
        );
        Tools.Cli(project.Folder, ["build", "--config", "site/weft.json", "--define", "B='flag'"]).Succeeded();
        Assert.Equal("file flag 1 injected noted\n", project.Node("site/out/main.mjs").Succeeded());
    }

    [Fact]
    public void Flags_in_the_spelling_of_esbuild_are_understood_or_refused()
    {
        using var project = new Project("--- main.js\nconsole.log(1);");
        Assert.StartsWith(
            "// a=b\n",
            Tools.Cli(project.Folder, ["build", "main.js", "--banner:js=// a=b"]).Succeeded(),
            StringComparison.Ordinal
        );
        Assert.Equal(
            "error: --minify takes no value. Give it, or leave it out.\n",
            Tools.Cli(project.Folder, ["build", "main.js", "--minify=false"]).Error
        );
    }

    [Theory]
    [InlineData("{\n  \"outDir\": \"x\" }", "weft.json:2:3: There is no option \"outDir\". Did you mean \"outdir\"?")]
    [InlineData(
        "{ \"format\": \"ems\" }",
        "weft.json:1:3: \"format\" takes esm, cjs, iife, umd, amd, system, userscript, script, not \"ems\". Did you mean \"esm\"?"
    )]
    [InlineData("{ \"minify\": \"yes\" }", "weft.json:1:3: \"minify\" must be true or false.")]
    [InlineData("{\n\n  \"minify\" true }", "weft.json:3:12: This is not valid JSON.")]
    [InlineData("{ \"entryPoints\": [] }", "weft.json:1:3: There is no option \"entryPoints\". Did you mean \"entries\"?")]
    [InlineData(
        "{ \"loader\": { \".a\": \"fiel\" } }",
        "weft.json:1:3: \"loader\" takes file, text, json, dataurl, binary, empty, css, js, not \"fiel\". Did you mean \"file\"?"
    )]
    [InlineData("{ \"banner\": { \"js\": \"//\" } }", "weft.json:1:3: \"banner\" cannot be an object.")]
    [InlineData("{ \"threads\": 0 }", "weft.json:1:3: \"threads\" takes a number from 1.")]
    [InlineData("{ \"outdir\": \"a\\u0000\" }", "weft.json:1:3: \"outdir\" cannot hold a null character.")]
    [InlineData("{ \"outdir\": \"\\ud800\" }", "weft.json:1:3: An escape here is only half of a character.")]
    public void Names_the_line_of_a_fault(string config, string expected)
    {
        using var project = new Project($"--- main.js\n\n--- weft.json\n{config}");
        ProcessResult result = Tools.Cli(project.Folder, ["build", "main.js"]);
        Assert.Equal((2, $"error: {expected}\n"), (result.ExitCode, result.Error));
    }
}
