using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Checking;

public sealed class TypeCheckTests
{
    private static readonly Dictionary<string, string?> NoNode = new() { ["PATH"] = "" };

    [Fact]
    public void TypeScript_7_checks_each_referenced_project_with_no_Node_and_writes_nothing()
    {
        using var project = new Project(
            """
            --- src/main (1).ts
            /* é😀 */ export const wrong: { a: number } = { a: "" } as { a: string };
            --- src/unimported.ts
            missing();
            --- tsconfig.json
            { "files": [], "references": [{ "path": "./tsconfig.app.json" }], } // as Vite has it
            --- tsconfig.app.json
            { "include": ["src"], "compilerOptions": { "composite": true, "lib": ["es2020"] } }
            """
        );
        Tools.AddTypeScript7(project);
        string[] before = Directory.GetFileSystemEntries(project.Folder);
        ProcessResult result = Tools.Cli(project.Folder, ["check", project.Entry, "--types", "--json"], environment: NoNode);
        Assert.Equal(1, result.ExitCode);
        JsonElement[] findings = [.. JsonElement.Parse(result.Output).EnumerateArray()];
        Assert.Equal(
            ["type-error src/main (1).ts 1 24 TS2322", "type-error src/unimported.ts 1 1 TS2304"],
            findings.Select(found =>
                string.Join(' ', ((string[])["code", "file", "line", "column", "message"]).Select(key => found.GetProperty(key)))
                    .Split(':')[0]
            )
        );
        Assert.NotEmpty(findings[0].GetProperty("notes").EnumerateArray());
        Assert.Equal(before, Directory.GetFileSystemEntries(project.Folder));
        Assert.True(
            Inspector
                .Check(
                    new()
                    {
                        WorkingDirectory = project.Folder,
                        Types = true,
                        Warn = ["type-error"],
                    }
                )
                .Succeeded
        );
    }

    [Fact]
    public void An_older_TypeScript_runs_on_Node_and_what_is_missing_is_named()
    {
        using var project = new Project("--- main.ts\nexport const twice = (n) => n * 2;");
        string Check(Dictionary<string, string?> environment) =>
            Tools.Cli(project.Folder, ["check", "main.ts", "--types"], environment: environment).Error;
        Assert.Contains("weft install typescript --dev", Check(NoNode), StringComparison.Ordinal);
        Tools.Copy(Tools.Package("typescript"), project.PathOf("node_modules/typescript"));
        Assert.Contains("runs on Node, and there is none", Check(NoNode), StringComparison.Ordinal);
        Assert.StartsWith(
            "main.ts:1:23: error type-error: TS7006",
            Check(new() { ["PATH"] = Path.GetDirectoryName(Tools.Node) }),
            StringComparison.Ordinal
        );
    }
}
