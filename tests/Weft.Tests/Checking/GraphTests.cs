using Weft.Tests.Harness;

namespace Weft.Tests.Checking;

public class GraphTests
{
    private const string Program = """
        --- main.mjs
        import "./api.mjs";
        import "./quick.mjs";
        import "./old.cjs";
        export { renamed as parse } from "./barrel.mjs";
        console.log("main.mjs");
        setTimeout(() => import("./page.mjs"), 5);
        --- api.mjs
        import "./config.mjs";
        console.log("api.mjs"); await 0;
        --- config.mjs
        console.log("config.mjs"); await 0;
        --- quick.mjs
        import "./twin.mjs";
        console.log("quick.mjs");
        --- twin.mjs
        import "./quick.mjs";
        console.log("twin.mjs");
        --- old.cjs
        console.log("old.cjs");
        --- barrel.mjs
        export * from "./parser.mjs";
        console.log("barrel.mjs");
        --- parser.mjs
        console.log("parser.mjs");
        function read() {}
        export { read as renamed };
        --- page.mjs
        console.log("page.mjs");
        """;

    [Fact]
    public void The_order_is_the_one_in_which_Node_starts_the_modules()
    {
        using var project = new Project(Program);
        GraphResult graph = Inspector.Graph(FindingTests.OptionsOf(project));
        Assert.Equal(project.Node(project.Entry).Succeeded().TrimEnd().Split('\n'), graph.Modules.Select(module => module.Name));
        string Those(Func<GraphModule, bool> test) => string.Join(' ', graph.Modules.Where(test).Select(module => module.Name));
        Assert.Equal(
            ["config.mjs api.mjs", "api.mjs main.mjs", "twin.mjs quick.mjs", "page.mjs", "config.mjs api.mjs"],
            [
                Those(module => module.Awaits),
                Those(module => module.Waits),
                Those(module => module.Cycle == 1),
                Those(module => module.IsLazy),
                Those(graph.LongestAwaitChain.Contains),
            ]
        );
    }

    [Fact]
    public void The_command_says_why_a_file_is_there_and_where_a_name_comes_from()
    {
        using var project = new Project(Program);
        Assert.Equal(
            "main.mjs:1:8: main.mjs imports api.mjs\napi.mjs:1:8: api.mjs imports config.mjs\n",
            Tools.Cli(project.Folder, ["graph", "main.mjs", "--why", "config.mjs"]).Succeeded()
        );
        Assert.Equal(
            ["main.mjs:4:10:", "barrel.mjs:1:15:", "parser.mjs:2:10:"],
            Tools
                .Cli(project.Folder, ["graph", "main.mjs", "--where", "parse"])
                .Succeeded()
                .TrimEnd()
                .Split('\n')
                .Select(line => line.Split(' ')[0])
        );
        Assert.Equal(1, Tools.Cli(project.Folder, ["graph", "main.mjs", "--why", "absent.mjs"]).ExitCode);
        Assert.Contains("main.mjs -> page.mjs", Tools.Cli(project.Folder, ["graph", "main.mjs"]).Succeeded());
    }

    [Fact]
    public void The_page_never_replaces_a_module()
    {
        using var project = new Project(Program);
        Assert.Equal("output-conflict", Assert.Single(Inspector.Graph(FindingTests.OptionsOf(project)).WriteHtml("page.mjs")).Code);
        Assert.Equal("console.log(\"page.mjs\");\n", project.Read("page.mjs"));
    }

    [BrowserFact]
    public void The_page_steps_searches_and_keeps_names_and_source_as_text()
    {
        const string Name = "<img src=x onerror=alert(1)>\"/*data*/.mjs";
        using var project = new Project();
        var files = new MemoryFileSystem();
        files.Set(
            project.PathOf("main.mjs"),
            $"import './{Name}';\nconsole.log(early, '</script><!--<script>alert(1)');\nconst early = 1;"
        );
        files.Set(project.PathOf(Name), "await 0;");
        GraphResult graph = Inspector.Graph(
            new CheckOptions
            {
                WorkingDirectory = project.Folder,
                Entries = ["main.mjs"],
                FileSystem = files,
            }
        );
        TimeSpan one = TimeSpan.FromMilliseconds(1);
        Assert.Empty(
            graph.WriteHtml(
                "graph.html",
                [new(project.PathOf(Name), one, 2 * one, 5 * one), new(project.PathOf("main.mjs"), 5 * one, 6 * one, 6 * one)]
            )
        );
        Assert.Contains("\\\"/*data*/.mjs\"", graph.ToDot());

        string seen = Browser.Run(
            project.Folder,
            """
            await page.goto(`${origin}/graph.html`);
            await page.click("#next");
            const status = await page.textContent("#status");
            await page.fill("#search", "IMG");
            await page.click("#findings-tab");
            const texts = [status, ...await page.locator("#modules .name").allTextContents(), await page.textContent("pre"), await page.textContent("#critical")];
            return [...texts, await page.locator("img").count(), errors.length, requests.length].join("|");
            """
        );
        Assert.Equal(
            $"Step 1 of 3: {Name} starts, and awaits.|{Name}|console.log(early, '</script><!--<script>alert(1)');|The modules took 5.0 ms. Critical path: {Name} → main.mjs|0|0|1",
            System.Text.Json.JsonSerializer.Deserialize<string>(seen)
        );
    }

    [BrowserFact]
    public void The_page_of_ten_thousand_modules_has_few_elements_and_finds_any_of_them()
    {
        using var project = new Project();
        var files = new MemoryFileSystem();
        for (int i = 0; i < 10_000; i++)
        {
            files.Set(
                project.PathOf($"m{i}.js"),
                string.Concat(Enumerable.Range((3 * i) + 1, 3).Where(child => child < 10_000).Select(child => $"import './m{child}.js';"))
            );
        }

        Assert.Empty(
            Inspector
                .Graph(
                    new CheckOptions
                    {
                        WorkingDirectory = project.Folder,
                        Entries = ["m0.js"],
                        FileSystem = files,
                    }
                )
                .WriteHtml("graph.html")
        );
        Assert.Equal(
            "[\"m9876.js\",true,0]",
            Browser.Run(
                project.Folder,
                """
                await page.goto(`${origin}/graph.html`);
                const elements = await page.locator("*").count();
                await page.click("#sizes-tab");
                await page.fill("#search", "m9876");
                await page.click("#modules .row");
                return [await page.textContent("#details h2"), elements < 500, errors.length];
                """
            )
        );
    }

    [Fact]
    public void The_treemap_shows_the_bytes_in_each_output()
    {
        using var project = new Project($"--- main.mjs\nimport('./lazy.mjs');\n--- lazy.mjs\nconsole.log(1); // {new string('x', 9000)}");
        Assert.Empty(Inspector.Graph(FindingTests.OptionsOf(project)).WriteHtml("graph.html"));
        Assert.Matches(
            """^\["All: \d+ B of minified output.*","All: 9.0 kB of source""",
            Browser.Run(
                project.Folder,
                """
                await page.goto(`${origin}/graph.html`);
                await page.click("#sizes-tab");
                const shown = (word) => page.locator("#folder", { hasText: word }).textContent();
                const outputs = await shown("output");
                await page.click("#measure");
                return [outputs, await shown("source")];
                """
            )
        );
    }
}
