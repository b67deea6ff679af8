using Weft.Tests.Harness;

namespace Weft.Tests.Linking;

/// <summary>Where code is stored changes the files, and never what the program does.</summary>
public class ChunkTests
{
    private const int Routes = 6;

    /// <summary>Each pair of neighbouring routes shares a small module that logs as it runs.</summary>
    private static Project RoutedProgram()
    {
        string routes = string.Concat(
            Enumerable
                .Range(0, Routes)
                .Select(i =>
                    $$"""
                        --- route{{i}}.mjs
                        import { name as left } from "./part{{i}}.mjs";
                        import { name as right } from "./part{{(i + 1) % Routes}}.mjs";
                        console.log(left(), right());
                        --- part{{i}}.mjs
                        import library from "library";
                        console.log("part {{i}} runs");
                        export const name = () => library + {{i}};

                        """
                )
        );
        string loads = string.Concat(Enumerable.Range(0, Routes).Select(i => $"await import('./route{i * 5 % Routes}.mjs');\n"));
        return new Project(
            $$"""
            --- main.mjs
            import library from "library";
            console.log(library);
            {{loads}}--- node_modules/library/index.js
            module.exports = "library " + require("helper");
            --- node_modules/helper/index.js
            module.exports = "helped";
            {{routes}}
            """
        );
    }

    private static BuildOptions Split(Project project) =>
        project.Options with
        {
            OutFile = null,
            OutDirectory = "dist",
            OutExtension = ".mjs",
        };

    [Fact]
    public void Small_shared_chunks_are_joined_and_the_first_load_stays()
    {
        using Project project = RoutedProgram();
        string expected = project.Node("main.mjs").Succeeded();
        BuildOptions apart = Split(project) with { MinChunkSize = 0 },
            joined = apart with { MinChunkSize = 10_000 };
        Assert.Equal(expected, project.RunBundle(apart));
        Assert.Equal(expected, project.RunBundle(joined));
        Assert.Equal(project.Build(apart).Outputs.Count - (Routes - 1), project.Build(joined).Outputs.Count);
        Assert.DoesNotContain("part 0", project.Read("dist/main.mjs"));
    }

    [Fact]
    public void A_named_chunk_holds_its_packages_and_keeps_its_hash_while_the_program_changes()
    {
        using Project project = RoutedProgram();
        BuildOptions options = Split(project) with { Chunks = new Dictionary<string, string> { ["vendor"] = "library" } };
        string Vendor() =>
            project
                .Build(options)
                .Outputs.Single(output => Path.GetFileName(output.Path)!.StartsWith("vendor-", StringComparison.Ordinal))
                .Path!;
        string before = Vendor();
        Assert.Contains("helped", File.ReadAllText(before));
        project.Write("main.mjs", "console.log('new');\n" + project.Read("main.mjs"));
        Assert.Equal(before, Vendor());
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.RunBundle(options));
    }

    [Fact]
    public void A_module_that_only_defines_passes_on_the_start_of_what_it_imports()
    {
        using var project = new Project(
            """
            --- main.mjs
            for (const load of [() => import("./a.mjs"), () => import("./b.mjs")]) await load().catch((error) => console.log(error.message));
            --- a.mjs
            import { button } from "./button.mjs";
            console.log("a", button());
            --- b.mjs
            import { button } from "./button.mjs";
            console.log("b", button());
            --- button.mjs
            import { state } from "./state.mjs";
            export function button() { return state; }
            --- state.mjs
            console.log("state runs");
            export const state = 1;
            """
        );
        Assert.Equal(project.Node("main.mjs").Succeeded(), project.RunBundle(Split(project)));
        Assert.DoesNotContain(project.Build(Split(project)).Outputs, output => File.ReadAllText(output.Path!).Contains("button_module"));
        project.Write("state.mjs", "export const state = 1; throw new Error('broken');");
        Assert.Equal("broken\nbroken", project.RunBundle(Split(project)).Trim());
    }
}
