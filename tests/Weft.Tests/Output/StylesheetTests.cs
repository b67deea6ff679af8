using System.Text.Json.Nodes;
using Weft.Tests.Harness;

namespace Weft.Tests.Output;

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
            .widget{color:red}.base{margin:0}@media print{@supports (display:grid){@layer paper{.print{display:none}}}}.page{color:#00f}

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
            "@media print{@supports (content:\") (\"){@layer a\\){b{c:d}}}}\n",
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
            globalThis.document = { createElement: () => ({}), head: { appendChild(link) { setTimeout(() => { console.log(readFileSync(new URL(link.href), 'utf8').trim()); link.onload(); }, 20); } } };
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
    [InlineData("a {}\nb { --icon: url(gone.png) }", "unresolved-import", 2)]
    [InlineData("a {}\nb { background: url(gone.png) }", "unresolved-import", 2)]
    [InlineData("@import 'gone.css';", "unresolved-import", 1)]
    public void Names_the_line_of_a_fault(string source, string code, int line)
    {
        using var project = new Project($"--- main.mjs\nimport './a.css';\n--- a.css\n{source}");
        Diagnostic error = Assert.Single(Bundler.Build(project.Options).Diagnostics);
        Assert.Equal((code, "a.css", line), (error.Code, Path.GetFileName(error.Location!.File), error.Location.Line));
    }

    [Fact]
    public void Rules_before_an_external_import_become_a_file_that_is_imported_before_it()
    {
        using var project = new Project(
            """
            --- main.mjs
            import './a.css';
            import './b.css';
            import './c.css';
            --- a.css
            a { background: url(a.png) }
            --- a.png
            --- b.css
            @import "/vendor.css";
            b { order: 1 }
            --- c.css
            @import "/vendor.css";
            c { order: 2 }
            """
        );
        BuildResult result = project.Build(project.Options with { Minify = Minification.All, AssetNames = "[name]" });
        OutputFile part = result.Outputs.Last(output => output.Kind == OutputKind.Stylesheet);
        Assert.Equal("a{background:url(./a.png)}b{order:1}\n", part.ToText());
        Assert.Equal($"@import\"./{Path.GetFileName(part.Path)}\";@import\"/vendor.css\";c{{order:2}}\n", project.Read("out/main.css"));
    }

    [Fact]
    public void A_namespace_stays_with_the_rules_of_its_own_file()
    {
        using var project = new Project(
            "--- in.css\n@import 'svg.css'; a { order: 1 }\n--- svg.css\n@namespace url(http://www.w3.org/2000/svg); *.b { order: 2 }"
        );
        BuildResult result = project.Build(project.Options with { Minify = Minification.All, OutFile = "out.css" });
        Assert.Equal(
            [
                $"@import\"./{Path.GetFileName(result.Outputs[1].Path)}\";a{{order:1}}\n",
                "@namespace url(http://www.w3.org/2000/svg);*.b{order:2}\n",
            ],
            result.Outputs.Select(output => output.ToText())
        );
    }

    [Fact]
    public void An_overridden_copy_leaves_only_its_layers_unless_one_has_no_name()
    {
        using var project = new Project(
            """
            --- in.css
            @import "a%20b.css#1"; @import "c.css"; @import "a b.css#2"; @import "c.css?again";
            --- a b.css
            @media print { @layer a { a { order: 1 } } } b { order: 2 }
            --- c.css
            @layer { c { order: 3 } }
            """
        );
        project.Build(project.Options with { Minify = Minification.All, OutFile = "out.css" });
        Assert.Equal(
            "@media print{@layer a{}}@layer{c{order:3}}@media print{@layer a{a{order:1}}}b{order:2}@layer{c{order:3}}\n",
            project.Read("out.css")
        );
    }

    [Fact]
    public void Minifying_drops_a_rule_that_a_later_file_repeats_under_the_same_conditions()
    {
        using var project = new Project(
            """
            --- in.css
            @import "a.css"; @import "b.css" print;
            a { order: 1 } d { mask: url(/in.png) }
            --- a.css
            a { order: 1 } b { order: 2 } e { mask: url(/1.png); top: url(/2.png) } d { mask: url(/a.png) }
            --- b.css
            b { order: 2 }
            """
        );
        project.Build(project.Options with { Minify = Minification.All, OutFile = "out.css" });
        Assert.Equal(
            "b{order:2}e{mask:url(/1.png);top:url(/2.png)}d{mask:url(/a.png)}@media print{b{order:2}}a{order:1}d{mask:url(/in.png)}\n",
            project.Read("out.css")
        );
    }

    [Fact]
    public void The_graph_has_imported_stylesheets_and_a_rebuild_follows_a_change_in_one()
    {
        using var project = new Project(
            """
            --- main.mjs
            import 'ui/look.css';
            --- node_modules/ui/package.json
            { "sideEffects": false }
            --- node_modules/ui/look.css
            @import "base.css";
            --- node_modules/ui/base.css
            a {}
            """
        );
        var context = new BuildContext(project.Options with { Metafile = "meta.json" });
        Assert.Empty(context.Build().Write());
        JsonNode import = JsonNode.Parse(project.Read("meta.json"))!["inputs"]!["node_modules/ui/look.css"]!["imports"]![0]!;
        Assert.Equal(("node_modules/ui/base.css", "import-rule"), ((string?)import["path"], (string?)import["kind"]));
        project.Write("node_modules/ui/base.css", "bb {}");
        Assert.Empty(context.Build().Write());
        Assert.Equal("bb {}\n", project.Read("out/main.css"));
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void A_source_map_leads_from_each_rule_and_declaration_to_its_source(Minification minify)
    {
        using var project = new Project(
            """
            --- in.css
            @import "a.module.css" print;
            @import "built.css";
            /* é */ .main { background: url(a.png); top: 1px } .first { order: 0 }
            --- a.module.css
            .own {
              content: "é😀"; left: 2px;
            }
            --- built.css
            .built { right: 3px }
            /*# sourceMappingURL=built.css.map */
            --- built.css.map
            { "version": 3, "sources": ["built.scss"], "mappings": "AAIA,SACE" }
            --- a.png
            """
        );
        project.Write("crlf.css", ".first { order: 0\r\n}\r\n.last {\r\n  bottom: 4px\r\n}\r\n");
        project.Write("in.css", "@import 'crlf.css'; " + project.Read("in.css"));
        project.Build(project.Options with { Minify = minify, OutFile = "out/a.css", SourceMap = SourceMapMode.Linked });
        Assert.EndsWith("}\n/*# sourceMappingURL=a.css.map */\n", project.Read("out/a.css"));
        project.Write(
            "trace.cjs",
            """
            const { TraceMap, originalPositionFor } = require(process.argv[2]), fs = require('fs');
            const text = fs.readFileSync('out/a.css', 'utf8'), map = new TraceMap(fs.readFileSync('out/a.css.map', 'utf8'));
            for (const word of ['bottom', '.own', 'left', '.built', 'right', '.main', 'top']) {
              const lines = text.slice(0, text.indexOf(word)).split('\n');
              const { source, line, column } = originalPositionFor(map, { line: lines.length, column: lines.at(-1).length });
              console.log(`${source}:${line}:${column}`);
            }
            """
        );
        Assert.Equal(
            "../crlf.css:4:2 ../a.module.css:1:0 ../a.module.css:2:18 ../built.scss:5:0 ../built.scss:6:2 ../in.css:3:8 ../in.css:3:40 ",
            project.Node("trace.cjs", Tools.Package("@jridgewell/trace-mapping")).Succeeded().Replace('\n', ' ')
        );
    }
}
