using System.Text;
using System.Text.Json.Nodes;
using Weft.Tests.Harness;

namespace Weft.Tests.Cli;

/// <summary>What would fail at run time is said, once, and what would work is left in peace.</summary>
public class NeverSilentTests
{
    [Theory]
    [InlineData("console.log(process.env.URL)", 1)]
    [InlineData("export function f() { return Buffer.from(__dirname); }", 2)]
    [InlineData("if (module.hot) global.a = 1;", 2)]
    [InlineData("if (process.env.NODE_ENV !== 'test') console.log(process.env.URL)", 1)]
    [InlineData("if (typeof window === 'undefined') console.log(1); console.log(document.title, process.cwd)", 1)]
    [InlineData("console.log(process.env.NODE_ENV)", 0)]
    [InlineData("function unused() { return process.cwd(); }", 0)]
    [InlineData("const has = typeof process === 'object'; console.log(has && process.cwd())", 0)]
    [InlineData("console.log(typeof window !== 'undefined' ? window : global)", 0)]
    [InlineData("console.log(globalThis.Buffer ? Buffer.from('') : 0)", 0)]
    [InlineData("export function f(env) { if (env.isBrowser) return; process.exit(); }", 0)]
    [InlineData("try { console.log(process.pid) } catch {}", 0)]
    [InlineData("import './shim.js'; console.log(global.a)", 0)]
    [InlineData("import 'package'", 0)]
    [InlineData("export const f = (process) => process.id", 0)]
    [InlineData("console.log(process.pid) // weft-ignore", 0)]
    public void Warns_of_the_globals_of_Node_that_nothing_guards(string code, int warnings)
    {
        using var project = new Project(
            $"--- main.mjs\n{code}\n--- shim.js\nwindow.global ||= window;\n--- node_modules/package/index.js\nconsole.log(process.pid);"
        );
        BuildOptions browser = project.Options with { Platform = Platform.Browser };
        foreach (BuildOptions options in (BuildOptions[])[browser, browser with { Format = OutputFormat.Iife, Minify = Minification.All }])
            Assert.Equal(warnings, project.Build(options).Diagnostics.Count(IsNodeGlobal));
        Assert.Equal(
            warnings,
            Inspector.Check(new CheckOptions { WorkingDirectory = project.Folder, Entries = ["main.mjs"] }).Diagnostics.Count(IsNodeGlobal)
        );
        Assert.DoesNotContain(project.Build().Diagnostics, IsNodeGlobal);

        static bool IsNodeGlobal(Diagnostic diagnostic) => diagnostic.Code == "node-global";
    }

    [Theory]
    [InlineData("virtual:offline", Platform.Browser, true)]
    [InlineData("npm:left-pad", Platform.Node, true)]
    [InlineData("npm:left-pad", Platform.Neutral, false)]
    [InlineData("HTTPS://example.com/a.js", Platform.Browser, false)]
    [InlineData("//example.com/a.js", Platform.Browser, false)]
    [InlineData("data:text/javascript,", Platform.Browser, false)]
    public void Warns_of_a_scheme_that_nothing_loads(string url, Platform platform, bool warns)
    {
        using var project = new Project($"--- main.mjs\nimport '{url}';");
        Assert.Equal(
            warns,
            project.Build(project.Options with { Platform = platform }).Diagnostics.Any(each => each.Code == "unknown-scheme")
        );
    }

    [Fact]
    public void A_repeated_cause_is_told_once_with_its_count()
    {
        using var project = new Project("--- main.mjs\nimport './a.mjs'; import './b.mjs'; import 'gone'; import 'gone/part';");
        project.Write("a.mjs", "let 1;");
        project.Write("b.mjs", "let 1;");
        foreach (int i in Enumerable.Range(0, 9))
        {
            project.Write($"c{i}.vue", "<template/>");
            project.Write("main.mjs", $"{project.Read("main.mjs")}import './c{i}.vue';\n");
        }
        string told = Tools.Cli(project.Folder, ["build", "main.mjs"]).Error;
        Assert.Contains("c0.vue is a Vue component, which needs its own compiler first (9 places)", told, StringComparison.Ordinal);
        Assert.Contains("is not installed. (2 places)", told, StringComparison.Ordinal);
        Assert.EndsWith("4 errors\n", told, StringComparison.Ordinal);
        Assert.Equal(13, Bundler.Build(project.Options).Diagnostics.Count);
    }

    [Fact]
    public void Extensions_in_upper_case_load_as_in_lower_case()
    {
        using var project = new Project(
            """
            --- Main.MJS
            import url from "./IMG.JPG"; import data from "./D.JSON"; import old from "./Old.JS"; import { n } from "./Typed.TS"; import "./S.CSS";
            console.log(/^.*IMG.*\.JPG$/i.test(url), data.a, old, n);
            --- IMG.JPG
            --- D.JSON
            { "a": 1 }
            --- Old.JS
            module.exports = 2;
            --- Typed.TS
            export const n: number = 3;
            --- S.CSS
            a { color: red }
            """
        );
        Assert.Equal("true 1 2 3", project.RunBundle().Trim());
    }

    [Fact]
    public void A_computed_specifier_with_no_extension_finds_the_assets_of_a_folder_with_no_code()
    {
        using var project = new Project(
            "--- main.mjs\nconst load = (name) => import(`./img/${name}`); console.log((await load('a.svg')).default);\n--- img/a.svg\n<svg/>"
        );
        Assert.Matches(@"a.*\.svg", project.RunBundle());
    }

    [Fact]
    public void A_name_that_nothing_declares_is_not_called_a_type()
    {
        using var project = new Project(
            "--- main.ts\nimport { a } from './all'; console.log(a);\n--- all.ts\nexport * from './lib.mjs';\n--- lib.mjs\nexport const b = 1;"
        );
        Assert.Equal("all.ts has no export \"a\"", Assert.Single(Bundler.Build(project.Options).Diagnostics).Message);
    }

    [Fact]
    public void Sarif_escapes_its_URIs_and_braces_and_gives_every_result_a_place()
    {
        using var project = new Project(
            "--- My Prøject/main.mjs\nimport lib from './lib.mjs'; lib();\n--- My Prøject/lib.mjs\nexport let a;"
        );
        JsonNode Run(string entry) =>
            JsonNode.Parse(
                Inspector.Check(new CheckOptions { WorkingDirectory = project.PathOf("My Prøject"), Entries = [entry] }).ToSarif()
            )!["runs"]![0]!;
        JsonNode run = Run("main.mjs");
        Assert.EndsWith("/My%20Pr%C3%B8ject/", (string?)run["originalUriBaseIds"]!["SRCROOT"]!["uri"], StringComparison.Ordinal);
        Assert.Contains("import {{ a }}", (string?)run["results"]![0]!["message"]!["text"], StringComparison.Ordinal);
        Assert.Equal("gone.js", (string?)Run("gone.js")["results"]![0]!["locations"]![0]!["physicalLocation"]!["artifactLocation"]!["uri"]);
    }

    [Fact]
    public void The_sources_of_an_input_map_keep_their_meaning()
    {
        using var project = new Project(
            """
            --- lib/a.js
            console.log(1);
            //# sourceMappingURL=a.js.map
            --- lib/a.js.map
            { "version": 3, "sources": ["..\\src\\a.ts", "/served/b.ts", "Q:\\work\\c.ts", "vendor.ts"], "ignoreList": [3], "mappings": "AAAA" }
            """
        );
        BuildResult result = project.Build(project.Options with { SourceMap = SourceMapMode.External });
        JsonNode map = JsonNode.Parse(Encoding.UTF8.GetString(result.Outputs.Single(file => file.Kind == OutputKind.SourceMap).ToArray()))!;
        Assert.Equal(
            ["../src/a.ts", "/served/b.ts", "file:///Q:/work/c.ts", "../lib/vendor.ts"],
            map["sources"]!.AsArray().GetValues<string>()
        );
        Assert.Equal([3], map["ignoreList"]!.AsArray().GetValues<int>());
    }
}
