using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Output;

public class PageTests
{
    private const string Scripts = """
        --- index.html
        <!doctype html>
        <script>window.log = [];</script>
        <script type="importmap">{ "imports": { "state": "./state.js", "vendor/": "/vendor/" } }</script>
        <link rel="modulepreload" href="state.js">
        <script type="module">import { next } from "state"; log.push("first " + next()); queueMicrotask(() => log.push("task"));</script>
        <script defer src="classic.js"></script>
        <script type="module" src="throws.js"></script>
        <script type=MODULE src=/waits.js id=waits></script>
        <script type="module" src="./last.js" integrity=""></script>
        <script type="module" src="last.js"></script>
        <template><script type="module">log.push("never")</script></template>
        <!-- <script type="module" src="missing.js"></script> -->
        <textarea><script type="module" src="missing.js"></script></textarea>
        --- state.js
        let count = 0;
        log.push("state");
        export const next = () => ++count;
        --- classic.js
        log.push("classic");
        --- throws.js
        import { next } from "./state.js";
        throw new Error("failed " + next());
        --- waits.js
        import { next } from "./state.js";
        log.push("waits " + next());
        await new Promise((resolve) => (window.resume = resolve));
        log.push("resumed " + (await import("./lazy.js")).value, "end");
        --- lazy.js
        import { next } from "state";
        export const value = next();
        --- last.js
        import { next } from "state";
        import name from "vendor/name.js";
        log.push(name + next());
        resume();
        --- vendor/name.js
        export default "last ";
        """;

    private const string Styles = """
        --- index.html
        <!doctype html>
        <link rel="stylesheet" href="css/a.css">
        <style>@import "css/imported.css"; p { color: rgb(0, 0, 2); background: url(img/a.svg); } p::after { content: "<\/style>é" }</style>
        <link rel="stylesheet" href="/css/print.css" media="print">
        <p style="border-image: url('img/a.svg')">text</p>
        <img src="/logo.svg" srcset="img/a.svg 1x,/logo.svg 2x">
        <script type="module" src="/main.js"></script>
        --- main.js
        import "./css/main.css";
        import logo from "/logo.svg";
        window.urls = [logo, new URL("/img/a.svg", import.meta.url).href];
        --- css/a.css
        p { color: rgb(0, 0, 1); margin: 1px; list-style-image: url(/logo.svg); mask-image: url(/img/a.svg); }
        --- css/imported.css
        p { padding: 3px; }
        --- css/print.css
        p { color: red; }
        --- css/main.css
        p { margin: 2px; }
        --- img/a.svg
        <svg xmlns="http://www.w3.org/2000/svg" width="5" height="5"/>
        --- public/logo.svg
        <svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>
        """;

    [BrowserFact]
    public void Scripts_run_as_they_do_in_the_page_that_was_not_built()
    {
        using var project = new Project(Scripts);
        project.Build(project.ForWeb() with { OutDirectory = "plain", PublicPath = "/plain/" });
        project.Build(project.ForWeb() with { OutDirectory = "small", PublicPath = "./", Minify = Minification.All });
        const string expected = "state,first 1,task,classic,waits 3,last 4,resumed 5,end,Error: failed 2";
        Assert.Equal(
            $"""["{expected}","{expected}","{expected}"]""",
            Browser.Run(
                project.Folder,
                """
                const seen = [];
                for (const folder of ["", "/plain", "/small"]) {
                  await page.goto(`${origin}${folder}/index.html`);
                  await page.waitForFunction("log.includes('end')");
                  seen.push([...(await page.evaluate("log")), ...errors.splice(0)].join());
                }
                return seen;
                """
            )
        );
    }

    [BrowserFact]
    public void Styles_keep_their_cascade_and_every_URL_leads_to_a_file_wherever_the_site_is_served()
    {
        using var project = new Project(Styles.Replace("<!doctype html>", "<!doctype html><meta charset=utf-8>"));
        project.Build(project.ForWeb() with { OutDirectory = "fixed", PublicPath = "/fixed" });
        project.Build(project.ForWeb() with { OutDirectory = "any/where", PublicPath = "./", Minify = Minification.All });
        const string expected = "rgb(0, 0, 2),2px,3px,\\\"</style>é\\\",5,200,200,200,200,200,200";
        Assert.Equal(
            $"""["{expected}","{expected}"]""",
            Browser.Run(
                project.Folder,
                """
                const seen = [];
                for (const folder of ["/fixed", "/any/where"]) {
                  await page.goto(`${origin}${folder}/index.html`);
                  seen.push(await page.evaluate(async (folder) => {
                    const p = document.querySelector("p"), style = getComputedStyle(p);
                    const named = [style.backgroundImage, style.listStyleImage, style.maskImage, style.borderImageSource];
                    const replies = await Promise.all([...named.map((url) => url.split('"')[1]), ...urls].map((url) => fetch(new URL(url, location).pathname.startsWith(folder) ? url : "/outside")));
                    const after = getComputedStyle(p, "::after").content;
                    return [style.color, style.margin, style.padding, after, document.images[0].width, ...replies.map((reply) => reply.status)].join();
                  }, folder));
                }
                return seen;
                """
            )
        );
    }

    [Fact]
    public void Pages_share_chunks_and_preload_them_and_the_rest_stays_as_it_was_written()
    {
        using var project = new Project(
            """
            --- index.html
            <HTML><head>
              <title>a &amp b</title>
              <LINK REL='shortcut icon' href='a b.png?v=1#x'>
            </head>
            <body data-x = 1><a href="a b.png">x</a><img src="https://example.com/a.png"><img src=/api/avatar>
              <script type="module" src="/src/a.js" integrity="sha256-x"></script>
            --- about/index.html
            <title>About</title><p><script type="module">import "/src/shared.js";</script>
            --- src/a.js
            import "./shared.js";
            console.log("a");
            --- src/shared.js
            import "./shared.css";
            console.log("shared");
            --- src/shared.css
            p { color: red }
            --- a b.png
            --- public/.well-known/x
            --- sw.js
            console.log("worker");
            """
        );
        BuildResult result = project.Build(project.ForWeb() with { Entries = ["index.html", "about/index.html", "sw.js"] });
        Assert.Empty(result.Diagnostics);
        Assert.Equal(
            """
            <HTML><head>
              <title>a &amp b</title>
              <LINK REL='shortcut icon' href='/assets/a%20b-#.png?v=1#x'>
            <link rel="stylesheet" href="/assets/index-#.css">
            </head>
            <body data-x = 1><a href="a b.png">x</a><img src="https://example.com/a.png"><img src=/api/avatar>
              <link rel="modulepreload" href="/assets/chunk-#.js">
              <script type="module" src="/assets/a-#.js" ></script>

            """.ReplaceLineEndings("\n"),
            WebProject.WithoutHashes(project.Read("dist/index.html"))
        );
        Assert.Equal(
            """<title>About</title><link rel="stylesheet" href="/assets/index-#.css"><p><link rel="modulepreload" href="/assets/chunk-#.js">"""
                + """<script src="/assets/index-#.js" type="module"></script>""",
            WebProject.WithoutHashes(project.Read("dist/about/index.html")).TrimEnd()
        );
        Assert.Equal(
            ".well-known/x about/index.html assets/a b-#.png assets/a-#.js assets/chunk-#.js assets/index-#.css assets/index-#.js index.html sw.js",
            string.Join(' ', project.NamesOf(result))
        );
    }

    [Fact]
    public void The_scripts_of_random_pages_share_modules_that_run_once_and_in_order()
    {
        using var project = new Project("--- package.json\n{ \"type\": \"module\" }");
        var random = new Random(3);
        List<string[]> sources = [],
            built = [];
        for (int round = 0; round < 60; round++)
        {
            int count = random.Next(3, 9);
            string Some() => $"m{random.Next(count)}.js";
            for (int i = 0; i < count; i++)
            {
                string imports = string.Concat(Enumerable.Range(0, random.Next(3)).Select(_ => $"import './{Some()}';"));
                string[] extras = ["", "", "", "await 0; log.push('resumed');", $"later.push(() => import('./{Some()}'));", "throw 1;"];
                project.Write($"{round}/m{i}.js", $"{imports} log.push({i}); {extras[random.Next(extras.Length)]}");
            }
            string[] scripts = [Some(), Some(), Some()];
            project.Write($"{round}/index.html", string.Concat(scripts.Select(script => $"<script type=module src={script}></script>")));
            project.Build(
                project.ForWeb() with
                {
                    Entries = [$"{round}/index.html"],
                    OutDirectory = $"{round}/dist",
                    PublicPath = "./",
                    Minify = round % 2 == 0 ? Minification.All : Minification.None,
                }
            );
            sources.Add([.. scripts.Select(script => $"./{round}/{script}")]);
            built.Add([
                .. Regex.Matches(project.Read($"{round}/dist/index.html"), "src=([^>]+)").Select(src => $"./{round}/dist/{src.Groups[1]}"),
            ]);
        }
        project.Write(
            "run.js",
            """
            for (const scripts of JSON.parse(process.argv[2])) {
              [globalThis.log, globalThis.later] = [[], []];
              for (const script of scripts) await import(script).then(() => log.push("ran"), () => log.push("threw"));
              for (const load of later) await load().then(() => log.push("loaded"), () => log.push("refused"));
              console.log(scripts[0].split("/")[1], log.join());
            }
            """
        );
        string[] Run(List<string[]> pages) => project.Node("run.js", JsonSerializer.Serialize(pages)).Succeeded().Split('\n');
        Assert.Equal(Run(sources), Run(built));
    }

    [Fact]
    public void A_package_sees_the_mode_of_a_page_as_a_condition()
    {
        using var project = new Project(
            """
            --- index.html
            <script type="module">import "flavour";</script>
            --- node_modules/flavour/package.json
            { "exports": { "development": "./a.js", "production": "./b.js" } }
            --- node_modules/flavour/a.js
            console.log("checks");
            --- node_modules/flavour/b.js
            console.log("lean");
            """
        );
        Assert.Contains("checks", project.Build(project.ForWeb()).Outputs[1].ToText());
        Assert.Contains("lean", project.Build(project.ForWeb() with { Minify = Minification.All }).Outputs[1].ToText());
    }

    [Theory]
    [InlineData(Minification.None, "undefined development 1 2\n")]
    [InlineData(Minification.All, "undefined production 1 2\n")]
    public void A_page_has_a_process_env_with_no_variables(Minification minify, string expected)
    {
        using var project = new Project(
            """
            --- index.html
            <script type="module" src="main.js"></script>
            --- main.js
            process.env.SET = 1;
            console.log(process.env.PATH, process.env.NODE_ENV, process.env.SET, process.env.GIVEN);
            --- package.json
            { "type": "module" }
            """
        );
        var define = new Dictionary<string, string> { ["process.env.GIVEN"] = "2" };
        BuildResult result = project.Build(project.ForWeb() with { Minify = minify, Define = define, PublicPath = "./" });
        Assert.Equal(expected, project.Node(result.Outputs[1].Path!).Succeeded());
    }

    [Fact]
    public void A_linked_module_has_what_it_composes_and_a_URL_with_no_file_stays()
    {
        using var project = new Project(
            """
            --- index.html
            <link rel="stylesheet" href="a.module.pcss">
            --- a.module.pcss
            .a { composes: b from "./b.css"; background: url(gone.png) }
            --- b.css
            .b { top: 0 }
            """
        );
        BuildResult result = project.Build(project.ForWeb() with { Minify = Minification.All });
        Assert.Matches(
            @"^\.b_\w+\{top:0}\.a_\w+\{background:url\(gone\.png\)}",
            result.Outputs.Single(output => Path.GetExtension(output.Path) == ".css").ToText()
        );
    }

    [Fact]
    public void A_link_to_Less_that_nothing_compiles_is_refused()
    {
        using var project = new Project("--- index.html\n<link rel=stylesheet href=a.less>\n--- a.less\n@gap: 1px; a { top: @gap }");
        Assert.Equal("unknown-file-type", Assert.Single(Bundler.Build(project.ForWeb()).Diagnostics).Code);
    }

    [Fact]
    public void A_page_keeps_its_encoding_and_its_line_ends()
    {
        using var project = new Project("--- index.html\n--- é.png");
        const string text = "<p>é</p>\r\n<img src=\"%C3%A9.png\">\r\n";
        foreach (Encoding saved in (Encoding[])[Encoding.Latin1, Encoding.UTF8, Encoding.Unicode])
        {
            File.WriteAllText(project.PathOf("index.html"), text, saved);
            BuildResult result = project.Build(project.ForWeb() with { AssetNames = "[name]" });
            Encoding written = saved == Encoding.Unicode ? Encoding.UTF8 : saved;
            Assert.Equal([.. written.Preamble, .. written.GetBytes(text.Replace("%C3", "/%C3"))], result.Outputs[0].ToArray());
        }
    }

    [Theory]
    [InlineData("<script type=module src=nope.js></script>", "Error unresolved-import 2:25")]
    [InlineData("<script type=module src=data.json></script>", "Error unknown-file-type 2:25")]
    [InlineData("é<script type=module>let = ;</script>", "Error syntax-error 2:26")]
    [InlineData("<script type=module>\n import './nope.js'</script>", "Error unresolved-import 3:9")]
    [InlineData("<style>p { background: url(nope.png) }</style>", "Warning unresolved-import 2:24")]
    [InlineData("<script type=importmap>{,}</script>", "Error invalid-import-map 2:25")]
    [InlineData("<style>@import 'nope.css';</style>", "Error unresolved-import 2:16")]
    [InlineData("<img src=nope.png>", "Warning unresolved-import 2:10")]
    [InlineData("<link rel=stylesheet href=/nope.css>", "Warning unresolved-import 2:27")]
    [InlineData("<p>%VITE_NOPE% 5%a%", "Warning unset-variable 2:4")]
    public void A_fault_has_its_place_in_the_page(string markup, string fault)
    {
        using var project = new Project($"--- index.html\n<!doctype html>\n{markup}\n--- data.json\n1");
        Assert.Equal([fault], Bundler.Build(project.ForWeb()).Faults());
        Assert.Contains(
            Inspector.Check(new CheckOptions { WorkingDirectory = project.Folder, Entries = ["index.html"] }).Diagnostics,
            found => fault.EndsWith($"{found.Code} {found.Location?.Line}:{found.Location?.Column}", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void What_only_the_server_has_is_left_alone_when_the_page_or_the_options_say_so()
    {
        const string page =
            "<script type=module weft-ignore src=/a.js></script><img vite-ignore src=b.png><link rel=stylesheet href=/lib/c.css>";
        using var project = new Project($"--- index.html\n{page}");
        Assert.Empty(project.Build(project.ForWeb() with { External = ["/lib/*"] }).Diagnostics);
        Assert.Equal(page + "\n", project.Read("dist/index.html"));
    }

    [Fact]
    public void A_page_runs_its_script_in_a_package_that_has_no_side_effects()
    {
        using var project = new Project(
            """
            --- index.html
            <script type="module" src="main.js"></script>
            --- main.js
            import { name } from "./name.js";
            console.log(name);
            --- name.js
            export const name = "ran";
            --- package.json
            { "type": "module", "sideEffects": false }
            """
        );
        Assert.Equal("ran\n", project.Node(project.Build(project.ForWeb()).Outputs[1].Path!).Succeeded());
    }

    [Fact]
    public void Options_that_cannot_make_a_site_are_refused()
    {
        using var project = new Project("--- index.html\n<p>");
        BuildOptions options = project.ForWeb();
        Assert.All(
            [
                options with
                {
                    OutDirectory = null,
                },
                options with
                {
                    Format = OutputFormat.Iife,
                },
                options with
                {
                    PublicDirectory = "nope",
                },
                options with
                {
                    EnvPrefixes = [""],
                },
                options with
                {
                    Mode = "../x",
                },
            ],
            wrong => Assert.Equal(["Error invalid-option :"], Bundler.Build(wrong).Faults())
        );
        Assert.Equal(["Error output-conflict :"], Bundler.Build(options with { OutDirectory = "." }).Faults());
    }

    [Fact]
    public void A_rebuild_has_the_bytes_of_a_cold_build_after_any_change_to_the_site()
    {
        using var project = new Project(Styles.Replace("<p ", "<script type=module>console.log('%VITE_A%', 1)</script><p "));
        var context = new BuildContext(project.ForWeb());
        static string TextOf(BuildResult result) => string.Join('\n', result.Outputs.Select(output => output.Path + output.ToText()));
        string before = TextOf(context.Build());
        foreach (
            (string name, string text) in new[]
            {
                (".env", "VITE_A=one"),
                (".env", "VITE_A=three"),
                ("index.html", project.Read("index.html").Replace(", 1)", ", 22)")),
                ("public/new/robots.txt", "x"),
                ("public/logo.svg", "<svg/>"),
                ("css/imported.css", "p { top: 0 }"),
                ("img/a.svg", "<svg/>"),
            }
        )
        {
            project.Write(name, text);
            string after = TextOf(context.Build());
            Assert.NotEqual(before, after);
            Assert.Equal(TextOf(Bundler.Build(project.ForWeb())), before = after);
        }
    }
}
