using System.Text.Json.Nodes;
using Weft.Tests.Harness;

namespace Weft.Tests.Output;

public class SiteFileTests
{
    private const string App = """
        --- index.html
        <link rel="stylesheet" href="/src/site.css"><script type="module" src="/src/a.js"></script>
        --- src/a.js
        import "./shared.js";
        import "./a.css";
        import logo from "./logo.svg";
        console.log(logo, import("./lazy.js"));
        --- src/b.js
        import "./shared.js";
        --- src/shared.js
        console.log("shared");
        --- src/lazy.js
        import "./lazy.css";
        console.log("lazy");
        --- src/a.css
        a { top: 0 }
        --- src/lazy.css
        b { top: 0 }
        --- src/site.css
        p { top: 0 }
        --- src/logo.svg
        --- public/old/robots.txt
        """;

    private static string Row(Project project, string key) =>
        WebProject.WithoutHashes(JsonNode.Parse(project.Read("dist/manifest.json"))![key]!.ToJsonString()).Replace('"', '\'');

    private static string[] FilesIn(Project project) =>
        [.. Directory.GetFileSystemEntries(project.PathOf("dist"), "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)];

    [Fact]
    public void The_manifest_has_the_layout_of_Vite_and_every_name_in_it_leads_somewhere()
    {
        using var project = new Project(App);
        BuildOptions options = project.ForWeb() with { Manifest = "dist/manifest.json" };
        project.Build(options with { Entries = ["src/a.js", "src/b.js", "src/site.css"], EntryNames = "[name]-[hash]" });
        Assert.Matches(
            @"^\{'file':'a-#.js','name':'a','src':'src/a.js','isEntry':true,'imports':\[.*'_chunk-#.js'.*\],"
                + @"'dynamicImports':\['src/lazy.js'\],'css':\['a-#.css'\],'assets':\['logo-#.svg'\]\}$",
            Row(project, "src/a.js")
        );
        Assert.Matches(@"^\{'file':'lazy-#.js',.*'isDynamicEntry':true,.*'css':\['lazy-#.css'\]\}$", Row(project, "src/lazy.js"));
        Assert.Equal("{'file':'site-#.css','name':'site','src':'src/site.css','isEntry':true}", Row(project, "src/site.css"));
        Assert.Equal("{'file':'logo-#.svg','src':'src/logo.svg'}", Row(project, "src/logo.svg"));
        JsonObject rows = JsonNode.Parse(project.Read("dist/manifest.json"))!.AsObject();
        Assert.All(rows, row => Assert.True(File.Exists(project.PathOf($"dist/{row.Value!["file"]}"))));
        Assert.All(rows.SelectMany(row => row.Value!["imports"]?.AsArray() ?? []), key => Assert.True(rows.ContainsKey((string)key!)));

        project.Build(options);
        Assert.Matches(
            @"^\{'file':'assets/a-#.js',.*'isEntry':true,.*'css':\['assets/site-#.css','assets/index-#.css'\]",
            Row(project, "index.html")
        );
    }

    [Fact]
    public void Cleaning_removes_stale_outputs_and_nothing_else()
    {
        using var project = new Project(App);
        BuildOptions options = project.ForWeb() with { Clean = true };
        BuildResult first = project.Build(options with { Clean = false });
        string edited = first.Outputs.First(output => output.Kind == OutputKind.Stylesheet).Path!;
        File.AppendAllText(edited, "/* mine now */");
        project.Write("dist/assets/mine-abcdefgh.js", "");
        Directory.CreateDirectory(project.PathOf("dist/empty"));
        string[] before = FilesIn(project);

        project.Write("index.html", "<script type=module src=nope.js></script>");
        Assert.Empty(Bundler.Build(options).Write());
        Assert.Equal(before, FilesIn(project));

        project.Write("index.html", "<script type=module src=src/b.js></script>");
        Directory.Delete(project.PathOf("public"), recursive: true);
        BuildResult second = project.Build(options);
        string[] others = [edited, "dist/assets/mine-abcdefgh.js", "dist/empty", "dist/assets", "dist/.weft-outputs"];
        Assert.Equal(
            second.Outputs.Select(output => output.Path!).Concat(others.Select(project.PathOf)).Order(StringComparer.Ordinal),
            FilesIn(project)
        );
    }

    [Fact]
    public void The_public_folder_is_copied_for_any_entry_that_asks_and_never_over_an_output_or_into_itself()
    {
        using var project = new Project(
            "--- main.js\nimport url from '/a b.png'; console.log(url);\n--- static/a b.png\n--- static/main.js\nstale"
        );
        BuildOptions options = project.ForWeb() with { PublicDirectory = "static", PublicPath = "/app/" };
        BuildResult result = project.Build(options);
        Assert.Equal(["a b.png", "main.js"], project.NamesOf(result));
        Assert.Equal(["Warning output-conflict :"], result.Faults());
        Assert.Equal("/app/a%20b.png\n", project.Node("dist/main.js").Succeeded());
        Assert.Single(project.Build(options with { OutDirectory = "static/built" }).Outputs);
    }
}
