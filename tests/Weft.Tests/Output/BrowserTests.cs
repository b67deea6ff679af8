using Weft.Tests.Harness;

namespace Weft.Tests.Output;

public class BrowserTests
{
    private const string LazyApp = """
        --- main.js
        import { order } from "./order.js";
        import "./waits.js";
        import "./sibling.js";
        globalThis.app = { order, first: () => import("./first.js").then((page) => page.name), second: () => import("./second.js") };
        --- order.js
        export const order = [];
        --- waits.js
        import { order } from "./order.js";
        await new Promise((resolve) => setTimeout(resolve));
        order.push("waits");
        --- sibling.js
        import { order } from "./order.js";
        order.push("sibling");
        --- first.js
        import { shared } from "./shared.js";
        export const name = shared("first");
        --- second.js
        import { shared } from "./shared.js";
        shared("second");
        --- shared.js
        import { order } from "./order.js";
        order.push("shared");
        export const shared = (name) => (order.push(name), name);
        """;

    [BrowserFact]
    public void A_lazy_chunk_is_fetched_when_it_is_asked_for_and_beside_what_it_needs()
    {
        using var project = new Project(LazyApp);
        File.Copy(Tools.Package("requirejs/require.js"), project.PathOf("require.js"));
        File.Copy(Tools.Package("systemjs/dist/s.js"), project.PathOf("s.js"));
        foreach (OutputFormat format in (OutputFormat[])[OutputFormat.Esm, OutputFormat.Amd, OutputFormat.System])
        {
            var options = new BuildOptions
            {
                WorkingDirectory = project.Folder,
                Entries = ["main.js"],
                Format = format,
                OutDirectory = $"near/{format}",
                ChunkNames = "parts/[name]-[hash]",
            };
            project.Build(options);
            project.Build(options with { OutDirectory = $"public/{format}", PublicPath = $"/public/{format}", Minify = Minification.All });
        }
        string results = Browser.Run(
            project.Folder,
            """
            const results = [];
            for (const place of ["near", "public"]) for (const format of ["Esm", "Amd", "System"]) {
              await page.reload();
              if (format !== "Esm") await page.addScriptTag({ url: format === "Amd" ? "/require.js" : "/s.js" });
              requests.length = 0;
              holdUntil(1);
              await page.evaluate({
                Esm: `import("/${place}/Esm/main.js")`,
                Amd: `new Promise((resolve, reject) => require.config({ baseUrl: "/${place}/Amd" })(["main"], resolve, reject))`,
                System: `System.import("/${place}/System/main.js")`,
              }[format]);
              const early = requests.filter((path) => /first|second/.test(path)).length, before = requests.length;
              holdUntil(2);
              const name = await page.evaluate("app.first()");
              results.push([early, requests.length - before, requests.some((path) => path.includes("second")), name, await page.evaluate("app.order"), errors].join());
            }
            return [...new Set(results)];
            """
        );
        Assert.Equal("""["0,2,false,first,sibling,waits,shared,first,"]""", results);
    }

    [BrowserFact]
    public void Under_RequireJS_a_file_knows_its_own_URL()
    {
        using var project = new Project("--- main.js\nexport const path = new URL(import.meta.url).pathname;");
        File.Copy(Tools.Package("requirejs/require.js"), project.PathOf("require.js"));
        foreach (OutputFormat format in (OutputFormat[])[OutputFormat.Amd, OutputFormat.Umd])
            project.Build(project.Options with { Format = format, Platform = Platform.Browser, OutFile = $"out/{format}.js" });
        string paths = Browser.Run(
            project.Folder,
            """
            await page.addScriptTag({ url: "/require.js" });
            return page.evaluate(() => new Promise((resolve) => require(["out/Amd", "out/Umd"], (a, b) => resolve(`${a.path} ${b.path}`))));
            """
        );
        Assert.Contains("/out/Amd.js /out/Umd.js", paths, StringComparison.Ordinal);
    }

    [BrowserFact]
    public void Classic_scripts_await_and_stay_lazy()
    {
        using var project = new Project(LazyApp);
        foreach (OutputFormat format in (OutputFormat[])[OutputFormat.Iife, OutputFormat.Umd, OutputFormat.Userscript])
        {
            project.Build(
                new BuildOptions
                {
                    WorkingDirectory = project.Folder,
                    Entries = ["main.js"],
                    Format = format,
                    OutDirectory = $"{format}",
                }
            );
        }
        Assert.Equal(
            """["1,sibling,waits,first,sibling,waits,shared,first,"]""",
            Browser.Run(
                project.Folder,
                """
                const results = [];
                for (const format of ["Iife", "Umd", "Userscript"]) {
                  await page.reload();
                  requests.length = 0;
                  await page.addScriptTag({ url: `/${format}/main.js` });
                  await page.waitForFunction("globalThis.app");
                  const seen = [await page.evaluate("app.order"), await page.evaluate("app.first()"), await page.evaluate("app.order")];
                  results.push([requests.length, seen, errors].join());
                }
                return [...new Set(results)];
                """
            )
        );
    }

    [BrowserFact]
    public void A_userscript_fetches_its_externals_together_before_any_module_runs()
    {
        using var project = new Project(
            """
            --- main.js
            import "./local.js";
            import { count, bump } from "/remote/counter.js";
            import other from "/remote/other.js";
            bump();
            GM_setValue([...order, count, other, 'import x from "y"'].join());
            --- local.js
            order.push("local");
            --- broken.js
            import { missing } from "/remote/other.js";
            GM_setValue("ran");
            --- remote/counter.js
            export let count = 0;
            export const bump = () => count++;
            order.push("remote");
            --- remote/other.js
            export default "other";
            """
        );
        project.Build(
            new BuildOptions
            {
                WorkingDirectory = project.Folder,
                Entries = ["main.js", "broken.js"],
                Format = OutputFormat.Userscript,
                OutDirectory = "out",
                External = ["/remote/*"],
            }
        );
        Assert.Equal(
            """["remote,local,1,other,import x from \"y\"","SyntaxError"]""",
            Browser.Run(
                project.Folder,
                """
                const results = [];
                for (const name of ["main", "broken"]) {
                  const text = await page.evaluate((name) => fetch(`/out/${name}.js`).then((response) => response.text()), name);
                  if (name === "main") holdUntil(2);
                  results.push(await page.evaluate((text) => new Promise((resolve) => {
                    globalThis.order = [];
                    new Function("GM_setValue", `return ${text}`)(resolve).catch((error) => resolve(error.name));
                  }), text));
                }
                return results;
                """
            )
        );
    }
}
