using Weft.Content;
using Weft.Tests.Harness;

namespace Weft.Tests.Loading;

/// <summary>The expected values are Vite's.</summary>
public class ConventionTests
{
    private const string Files = """
        --- package.json
        { "type": "module", "imports": { "#pages/*": "./src/pages/*" } }
        --- tsconfig.json
        { "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }
        --- src/pages/a.ts
        export default "A"; export const title = "a";
        --- src/pages/a.test.ts
        export default "test";
        --- src/pages/(shop)/B c.js
        export default "B"; export const title = "b";
        --- src/pages/.hidden.ts
        export default "hidden";
        --- src/pages/node_modules/x.ts
        export default "package";
        --- notes/n.md
        note
        """;

    private static BuildOptions ForBrowser(Project project) => project.ForWeb() with { OutExtension = ".mjs" };

    [Fact]
    public void Only_public_variables_reach_an_output_and_the_mode_chooses_their_files()
    {
        using var project = new Project(
            """
            --- main.js
            const { env } = import.meta;
            console.log(JSON.stringify(import.meta.env), import.meta.env.SECRET, import.meta.env?.["VITE_A"], import.meta.env.hasOwnProperty("DEV"));
            console.log(process.env.NODE_ENV, env?.MODE);
            if (import.meta.env.DEV) console.log("only in development");
            --- .env
            VITE_A=base
            WEFT_PUBLIC_B=base
            SECRET=hunter2
            --- .env.local
            VITE_A=local
            WEFT_PUBLIC_B=local
            --- .env.production
            VITE_A=production
            --- .env.staging.local
            APP_C=staging
            """
        );
        BuildOptions options = ForBrowser(project);
        Assert.Equal(
            """
            {"BASE_URL":"/","DEV":true,"MODE":"development","PROD":false,"SSR":false,"VITE_A":"local","WEFT_PUBLIC_B":"local"} undefined local true
            development development
            only in development

            """.ReplaceLineEndings("\n"),
            project.RunBundle(options)
        );
        Assert.StartsWith(
            """{"BASE_URL":"/app/","DEV":false,"MODE":"production","PROD":true,"SSR":false,"VITE_A":"production","WEFT_PUBLIC_B":"local"}""",
            project.RunBundle(options with { Minify = Minification.All, PublicPath = "/app", SourceMap = SourceMapMode.External })
        );
        Assert.DoesNotContain("only in", project.Read("dist/main.mjs"));
        Assert.DoesNotContain("hunter2", project.Read("dist/main.mjs") + project.Read("dist/main.mjs.map"));
        Assert.StartsWith(
            """{"APP_C":"staging","BASE_URL":"/","DEV":true,"MODE":"staging","PROD":false,"SSR":false,"VITE_A":7} undefined 7""",
            project.RunBundle(
                options with
                {
                    Mode = "staging",
                    EnvPrefixes = ["APP_"],
                    Define = new Dictionary<string, string> { ["import.meta.env.VITE_A"] = "7" },
                }
            )
        );
    }

    [Theory]
    [InlineData("export A = b c # note", "b c")]
    [InlineData("A=\"x # y\\nz\" # note\r\nB=1", "x # y\nz")]
    [InlineData("A='one\ntwo'\n", "one\ntwo")]
    [InlineData("A=\"open\nB=\"1\"", "\"open")]
    [InlineData("A={\"a\":\"b\"}", "{\"a\":\"b\"}")]
    [InlineData("not a line\n# A=1\nA=", "")]
    [InlineData("B=b\nA=$B-${B}-\\$B-$5-${C}-${C:-${B}x}-${B:+y}", "b-b-$B-$5--bx-y")]
    [InlineData("A=${OUTER}\nOUTER=file", "process")]
    [InlineData("A=x${B}\nB=y${A}", "xy")]
    public void A_dotenv_file_is_read_as_dotenv_reads_it(string text, string value)
    {
        var variables = new DotEnv(name => name == "OUTER" ? "process" : null);
        variables.Add(text);
        Assert.Equal(value, variables.ValueOf("A"));
    }

    [Theory]
    [InlineData("VITE_A=caf\u00E9", false)]
    [InlineData("# caf\u00E9\nPRIVATE=caf\u00E9\nVITE_A=tea", true)]
    public void A_public_variable_in_another_encoding_is_an_error(string text, bool succeeds)
    {
        using var project = new Project("--- main.js\nconsole.log(import.meta.env.VITE_A)");
        File.WriteAllText(project.PathOf(".env"), text, System.Text.Encoding.Latin1);

        BuildResult result = Bundler.Build(project.ForWeb());

        Assert.Equal(succeeds, result.Succeeded);
        Assert.Equal(!succeeds, result.Diagnostics.Any(diagnostic => diagnostic.Message.Contains("UTF-8", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_variable_that_grows_without_end_is_an_error()
    {
        string doubling = string.Concat(Enumerable.Range(1, 40).Select(i => $"A{i}=$A{i - 1}$A{i - 1}\n"));
        using var project = new Project($"--- main.js\nconsole.log(import.meta.env)\n--- .env\nA0=x\n{doubling}VITE_A=$A40");
        Assert.Contains("VITE_A", Assert.Single(Bundler.Build(project.ForWeb()).Diagnostics).Message);
    }

    [BrowserFact]
    public void A_variable_in_a_page_stays_text()
    {
        const string value = "a b\"'</title></script><!--<script><i>&lt;";
        using var project = new Project(
            $"""
            --- index.html
            <title>%VITE_A%</title><p title="%VITE_A%" lang=%VITE_A%>%VITE_A% %MODE% %SECRET% 100%</p>
            <script>window.text = `%VITE_A%`</script><script type="module">window.again = `%VITE_A%`</script>
            --- .env
            VITE_A=`{value}`
            SECRET=x
            """
        );
        project.Build(project.ForWeb());
        string seen = Browser.Run(
            project.PathOf("dist"),
            """
            await page.goto(origin + "/index.html");
            return page.evaluate("p = document.querySelector('p'), [document.title, p.title, p.lang, text, again, p.textContent]");
            """
        );
        Assert.Equal(
            [.. Enumerable.Repeat(value, 5), $"{value} development %SECRET% 100%"],
            System.Text.Json.JsonSerializer.Deserialize<string[]>(seen)!
        );
    }

    [Theory]
    [InlineData("'./pages/*.ts'", "./pages/a.test.ts=test ./pages/a.ts=A")]
    [InlineData("['./pages/**/*.{ts,js}', '!**/*.test.ts']", "./pages/(shop)/B c.js=B ./pages/a.ts=A")]
    [InlineData("['./pages/**', '!./pages/*'], { eager: true, import: 'title' }", "./pages/(shop)/B c.js=b")]
    [InlineData("'./pages/**/!(*.test).+(ts|js)', { import: 'title' }", "./pages/(shop)/B c.js=b ./pages/a.ts=a")]
    [InlineData("'./pages/(shop)/b*', { caseSensitive: false }", "./pages/(shop)/B c.js=B")]
    [InlineData("['./pages/**/*.ts', '!./pages/a*'], { exhaustive: true }", "./pages/.hidden.ts=hidden ./pages/node_modules/x.ts=package")]
    [InlineData("'../notes/*.md', { query: '?raw', eager: true }", "../notes/n.md=note")]
    [InlineData("`/notes/*`, { query: { raw: '' } }", "/notes/n.md=note")]
    [InlineData("'**/*.md', { as: 'raw' }", "/notes/n.md=note")]
    [InlineData("'./a.ts', { base: '/src/pages' }", "./a.ts=A")]
    [InlineData("'@/pages/a.ts'", "/src/pages/a.ts=A")]
    [InlineData("'#pages/*/*.js'", "/src/pages/(shop)/B c.js=B")]
    [InlineData("['./*.ts', './nothing/*', '@/nothing/*']", "")]
    public void A_glob_imports_the_files_that_match(string arguments, string expected)
    {
        using var project = new Project(
            $$"""
            --- src/main.ts
            const found = [];
            for (const [key, given] of Object.entries(import.meta.glob<any>({{arguments}}))) {
              const value = typeof given === "function" ? await given() : given;
              found.push(`${key}=${(value.default ?? value).trim()}`);
            }
            console.log(found.join(" "));
            {{Files}}
            """
        );
        Assert.Equal(expected + "\n", project.RunBundle(ForBrowser(project)));
        Assert.Equal(expected + "\n", project.RunBundle(ForBrowser(project) with { Minify = Minification.All }));
    }

    [Theory]
    [InlineData("name", 18)]
    [InlineData("'pages/*'", 18)]
    [InlineData("'./*', { eagre: true }", 27)]
    [InlineData("'./*', { eager: 1 }", 34)]
    [InlineData("'./*', options", 1)]
    public void A_glob_that_cannot_be_read_is_an_error(string arguments, int column)
    {
        using var project = new Project($"--- main.js\nimport.meta.glob({arguments})");
        Assert.Equal([$"Error invalid-glob 1:{column}"], Bundler.Build(project.ForWeb()).Faults());
    }

    [Fact]
    public void A_rebuild_sees_files_come_and_go_under_a_glob_and_keys_alone_load_nothing()
    {
        using var project = new Project("--- main.js\nconsole.log(Object.keys(import.meta.glob('./posts/**')).join())");
        var context = new BuildContext(ForBrowser(project));
        string Run()
        {
            Assert.Empty(context.Build().Write());
            return project.Node("dist/main.mjs").Succeeded().Trim();
        }
        Assert.Equal("", Run());
        project.Write("posts/a.odd", "");
        Assert.Equal("./posts/a.odd", Run());
        project.Write("posts/deep/b.odd", "");
        File.Delete(project.PathOf("posts/a.odd"));
        Assert.Equal("./posts/deep/b.odd", Run());
    }

    [BrowserFact]
    public void A_query_says_what_an_import_gives()
    {
        using var project = new Project(
            """
            --- index.html
            <p>text</p><script type="module" src="main.js"></script>
            --- main.js
            import raw from "./double.ts?raw";
            import url from "./double.ts?url";
            import inline from "./a.svg?inline";
            import css from "./a.css?inline";
            import cssUrl from "./a.css?url";
            import Double from "./double?worker";
            import Shared from "./shared.js?sharedworker";
            import workerUrl from "./double.ts?worker&url";
            import start from "./empty.wasm?init";
            const text = async (url) => (await fetch(url)).text();
            const ask = (port) => new Promise((resolve) => ((port.onmessage = ({ data }) => resolve(data)), port.postMessage(21)));
            window.seen = [
              raw.includes(": any"), raw === (await text(url)), inline.startsWith("data:"), await text(inline), /^b\{top:0\}p\{/.test(css), css === (await text(cssUrl)).trim(),
              await text(css.match(/url\("?([^")]+)/)[1]), document.styleSheets.length,
              await ask(new Double()), await ask(new Shared().port), await ask(new Worker(workerUrl, { type: "module" })), (await start()) instanceof WebAssembly.Instance,
            ];
            --- double.ts
            import { twice } from "./twice.js";
            onmessage = ({ data }: any) => postMessage(twice(data) + import.meta.env.VITE_A);
            --- shared.js
            onconnect = ({ ports: [port] }) => port.postMessage("shared");
            --- twice.js
            export const twice = (n) => n * 2;
            --- a.css
            @import "b.css";
            p { background: url(a.svg) }
            --- b.css
            b { top: 0 }
            --- a.svg
            <svg/>
            --- .env
            VITE_A=!
            """
        );
        File.WriteAllBytes(project.PathOf("empty.wasm"), "\0asm\u0001\0\0\0"u8);
        Assert.Empty(project.Build(project.ForWeb() with { Minify = Minification.All }).Diagnostics);
        Assert.Equal(
            """[true,true,true,"<svg/>\n",true,true,"<svg/>\n",0,"42!","shared","42!",true]""",
            Browser.Run(
                project.PathOf("dist"),
                """await page.goto(origin + "/index.html"); return (await page.waitForFunction("window.seen")).jsonValue();"""
            )
        );
    }

    [Fact]
    public void The_shipped_types_describe_the_conventions()
    {
        using var project = new Project(
            """
            --- main.ts
            import raw from "./a.md?raw";
            import Double from "./double?worker";
            import logo from "./logo.svg";
            import names from "./a.module.css";
            import "./a.css";
            const texts: string[] = [raw, logo, names.card, import.meta.env.MODE, import.meta.env.VITE_ANY];
            new Double({ name: texts[0] }).terminate();
            const now: number = import.meta.glob<number>("./*.ts", { eager: true, import: "default" })["a"];
            const later: Promise<number> = import.meta.glob<number>(["./*.ts"])["a"]();
            // @ts-expect-error
            const wrong: string = import.meta.env.DEV;
            """
        );
        string types = Path.Join(Tools.Repository, "weft-client.d.ts");
        string[] flags = ["--noEmit", "--strict", "--module", "preserve", "--target", "es2022", "--noUncheckedSideEffectImports"];
        Assert.Equal("", project.Node([Tools.Package("typescript/lib/tsc.js"), .. flags, types, "main.ts"]).Succeeded());
    }
}
