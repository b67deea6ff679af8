using System.Text.Json.Nodes;
using Weft.Tests.Harness;

namespace Weft.Tests.Css;

public sealed class StylesheetTests
{
    [Fact]
    public void Gathers_stylesheets_in_evaluation_order_with_imports_inlined()
    {
        using var project = new Project(
            """
            --- main.mjs
            import './widget.mjs';
            import './page.css';
            --- widget.mjs
            import './widget.css';
            --- widget.css
            @charset "utf-8";
            @import "base";
            .widget { color: red; }
            --- page.css
            @import url(base.css);
            @import "print.css" layer(paper) supports(display: grid) print;
            @import "https://fonts.invalid/a.css";
            .page { color: blue; }
            --- base.css
            .base { margin: 0; }
            --- print.css
            .print { display: none; }
            """
        );
        project.Build(project.Options with { Minify = Minification.All });
        Assert.Equal(
            """
            @import "https://fonts.invalid/a.css";.widget{color:red}.base{margin:0}@media print{@supports (display: grid){@layer paper{.print{display:none}}}}.page{color:blue}

            """,
            project.Read("out/main.css")
        );
    }

    [Fact]
    public void A_bracket_in_a_string_does_not_end_a_condition_of_an_import()
    {
        using var project = new Project(
            """
            --- in.css
            @import "b.css" layer(a\))supports(content: ") (") print;
            --- b.css
            b { c: d }
            """
        );
        Assert.Equal(
            "@media print{@supports (content: \") (\"){@layer a\\){b{c:d}}}}\n",
            Assert.Single(project.Build(project.Options with { Minify = Minification.All, OutFile = "out.css" }).Outputs).ToText()
        );
    }

    [Theory]
    [InlineData("a :hover > b , c ~ d { width : calc( 1px + 2px ) !important ; }", "a :hover>b,c~d{width :calc(1px + 2px)!important}")]
    [InlineData("a { --empty: ; content: \"/* ; } */\" } /* gone */ /*! kept */", "a{--empty: ;content:\"/* ; } */\"}/*! kept */")]
    [InlineData(
        "@media screen and (min-width: 1px) { a/**/b { margin: 0 auto } }",
        "@media screen and (min-width:1px){a/**/b{margin:0 auto}}"
    )]
    [InlineData(
        ".\\31  a { background: url(data:image/png;base64,AA==) , url( '/root.png' ) }",
        ".\\31  a{background:url(data:image/png;base64,AA==),url(\"/root.png\")}"
    )]
    [InlineData("@supports (mask: url(none.png)) { a { b: c } }", "@supports (mask:url(none.png)){a{b:c}}")]
    [InlineData("@import 'in.css'; a { b: c }", "a{b:c}")]
    public void Minifying_drops_only_what_means_nothing(string source, string expected)
    {
        using var project = new Project($"--- in.css\n{source}");
        Assert.Equal(
            expected + "\n",
            Assert.Single(project.Build(project.Options with { Minify = Minification.All, OutFile = "out.css" }).Outputs).ToText()
        );
    }

    [Fact]
    public void Copies_what_a_url_names_and_points_at_the_copy()
    {
        using var project = new Project(
            """
            --- main.mjs
            import './styles/a.css';
            --- styles/a.css
            a { background: url(../images/a\ b.png?v=1#top); mask: image-set("dot.svg" 1x) }
            --- images/a b.png
            picture
            --- styles/dot.svg
            <svg/>
            """
        );
        project.Build(
            project.Options with
            {
                AssetNames = "assets/[name]",
                Loaders = new Dictionary<string, LoaderKind> { [".svg"] = LoaderKind.DataUrl },
            }
        );
        Assert.Equal(
            "a { background: url(\"./assets/a%20b.png?v=1#top\"); mask: image-set(\"data:image/svg+xml;base64,PHN2Zy8+Cg==\" 1x) }\n",
            project.Read("out/main.css")
        );
        Assert.Equal("picture\n", project.Read("out/assets/a b.png"));
    }

    [Fact]
    public void A_lazy_module_runs_once_its_own_stylesheet_has_loaded()
    {
        using var project = new Project(
            """
            --- main.mjs
            import './shared.css';
            import { readFileSync } from 'node:fs';
            globalThis.document = { createElement: () => ({}), head: { append(link) { setTimeout(() => { console.log(readFileSync(new URL(link.href), 'utf8').trim()); link.onload(); }, 20); } } };
            await import('./route.mjs');
            await import('./route.mjs');
            --- route.mjs
            import './shared.css';
            import './route.css';
            console.log('route runs');
            --- shared.css
            .shared {}
            --- route.css
            .route {}
            """
        );
        Assert.Equal(
            ".route {}\nroute runs\n",
            project.RunBundle(project.Options with { OutFile = null, OutDirectory = "out", OutExtension = ".mjs" })
        );
        Assert.Equal(".shared {}\n", project.Read("out/main.css"));
    }

    [BrowserFact]
    public void A_stylesheet_that_two_routes_share_does_not_override_the_first_route_again()
    {
        using var project = new Project(
            """
            --- main.js
            const color = () => getComputedStyle(document.body).color;
            await import('./first.js');
            const before = color();
            await import('./second.js');
            export default [before, color(), getComputedStyle(document.body).marginTop];
            --- first.js
            import './shared.css';
            import './first.css';
            --- second.js
            import './shared.css';
            import './second.css';
            --- shared.css
            body { color: rgb(1, 1, 1); margin: 1px }
            --- first.css
            body { color: rgb(2, 2, 2) }
            --- second.css
            body { margin: 3px }
            """
        );
        project.Build(project.Options with { Platform = Platform.Browser, OutFile = null, OutDirectory = "out" });
        Assert.Equal(
            """["rgb(2, 2, 2)","rgb(2, 2, 2)","3px"]""",
            Browser.Run(project.PathOf("out"), "return page.evaluate(async () => (await import('/main.js')).default);")
        );
    }

    [Theory]
    [InlineData("""{ "main": "code.js", "style": "look.css" }""")]
    [InlineData("""{ "exports": { "import": "./code.js", "style": "./look.css" } }""")]
    [InlineData("""{ "exports": { "import": "./look.css" } }""")]
    public void An_import_finds_the_stylesheet_of_a_package(string package)
    {
        using var project = new Project(
            $"--- in.css\n@import 'ui';\n--- node_modules/ui/package.json\n{package}\n--- node_modules/ui/code.js\n--- node_modules/ui/look.css\n.ui {{}}"
        );
        Assert.Equal(".ui {}", Assert.Single(project.Build(project.Options with { OutFile = "out.css" }).Outputs).ToText().Trim());
    }

    [Fact]
    public void Rules_that_only_count_at_the_top_go_there_in_their_order()
    {
        using var project = new Project(
            """
            --- main.mjs
            import './a.css';
            import './b.css';
            --- a.css
            a {}
            --- b.css
            @layer reset, vendor;
            @import "/vendor.css" layer(vendor);
            @namespace x url(not/a/file);
            x|b {}
            """
        );
        project.Build(project.Options with { Minify = Minification.All });
        Assert.Equal(
            "@layer reset,vendor;@import \"/vendor.css\" layer(vendor);@namespace x url(not/a/file);a{}@layer reset,vendor;x|b{}\n",
            project.Read("out/main.css")
        );
    }

    [Fact]
    public void A_hashed_stylesheet_gets_a_new_name_with_new_content_and_the_metafile_tells_it()
    {
        using var project = new Project("--- main.mjs\nimport './a.css';");
        string NameFor(string css)
        {
            project.Write("a.css", css);
            project.Build(
                project.Options with
                {
                    OutFile = null,
                    OutDirectory = "out",
                    EntryNames = "[name]-[hash]",
                    Metafile = "meta.json",
                }
            );
            JsonObject outputs = JsonNode.Parse(project.Read("meta.json"))!["outputs"]!.AsObject();
            string name = (string)outputs.First().Value!["cssBundle"]!;
            Assert.Equal((css, css.Length), (project.Read(name), (int)outputs[name]!["bytes"]!));
            return name;
        }
        Assert.NotEqual(NameFor("a {}\n"), NameFor("b {}\n"));
    }

    [Theory]
    [InlineData("a {\n  color: red;", "invalid-css", 1)]
    [InlineData("a {}\n/* open", "invalid-css", 2)]
    [InlineData("a {}\n}", "invalid-css", 2)]
    [InlineData("a {}\nb { background: url(gone.png) }", "unresolved-import", 2)]
    [InlineData("@import 'gone.css';", "unresolved-import", 1)]
    public void Names_the_line_of_a_fault(string source, string code, int line)
    {
        using var project = new Project($"--- main.mjs\nimport './a.css';\n--- a.css\n{source}");
        Diagnostic error = Assert.Single(Bundler.Build(project.Options).Diagnostics);
        Assert.Equal((code, "a.css", line), (error.Code, Path.GetFileName(error.Location!.File), error.Location.Line));
    }

    /// <summary>Set WEFT_CSS_MUTATIONS for a longer run.</summary>
    [Fact]
    public void A_mutated_stylesheet_is_refused_or_minifies_to_one_that_stays_the_same()
    {
        const string Seed =
            "@import 'x:y' print; @media (a > 1px) { .b\\31 :c > [d=\"e\"] { --f: { g }; h: url( /i.png ) calc(1 + 2) /* j */ !important; } }";
        string[] pieces =
        [
            "{",
            "}",
            "(",
            ")",
            "\"",
            "'",
            "\\",
            "/*",
            "*/",
            ";",
            ":",
            " ",
            "\n",
            "url(",
            "@import ",
            "@charset ",
            "@layer a;",
            "@namespace ",
            "é",
            "\0",
            "layer(",
            "image-set(",
        ];
        var random = new Random(1);
        int accepted = 0,
            count = int.TryParse(Environment.GetEnvironmentVariable("WEFT_CSS_MUTATIONS"), out int wanted) ? wanted : 500;
        for (int i = 0; i < count; i++)
        {
            string text = Seed;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                text =
                    random.Next(2) == 0
                        ? text.Insert(random.Next(text.Length), pieces[random.Next(pieces.Length)])
                        : text.Remove(random.Next(text.Length), 1);
            }

            if (Minify(text) is not { } once)
                continue;
            accepted++;
            Assert.True(once == Minify(once), $"{text}\n{once}\n{Minify(once)}");
        }
        Assert.InRange(accepted, count / 10, count * 9 / 10);
    }

    private static string? Minify(string css)
    {
        var files = new MemoryFileSystem();
        files.Set(Path.GetFullPath("/app/a.css"), css);
        BuildResult result = Bundler.Build(
            new BuildOptions
            {
                WorkingDirectory = "/app",
                FileSystem = files,
                Entries = ["a.css"],
                Minify = Minification.All,
            }
        );
        return result.Succeeded ? result.Outputs[0].ToText() : null;
    }
}
