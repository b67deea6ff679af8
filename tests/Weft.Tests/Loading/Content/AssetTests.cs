using Weft.Tests.Harness;

namespace Weft.Tests.Loading;

public sealed class AssetTests
{
    [Theory]
    [InlineData(LoaderKind.Text, "'[1]\\n'")]
    [InlineData(LoaderKind.Json, "[ 1 ]")]
    [InlineData(LoaderKind.Js, "{}")]
    [InlineData(LoaderKind.Empty, "{}")]
    [InlineData(LoaderKind.Binary, "Uint8Array(4) [ 91, 49, 93, 10 ]")]
    [InlineData(LoaderKind.DataUrl, "'data:application/octet-stream;base64,WzFdCg=='")]
    public void A_loader_says_what_an_import_gives(LoaderKind loader, string expected)
    {
        using var project = new Project("--- main.mjs\nimport value from './a.dat';\nconsole.log('%O', value);\n--- a.dat\n[1]");
        Assert.Equal(
            expected + "\n",
            project.RunBundle(project.Options with { Loaders = new Dictionary<string, LoaderKind> { [".dat"] = loader } })
        );
    }

    [Theory]
    [InlineData(OutputFormat.Esm, "out/main.mjs")]
    [InlineData(OutputFormat.Cjs, "out/main.cjs")]
    public void Images_and_urls_name_copies_with_hashed_names(OutputFormat format, string output)
    {
        using var project = new Project(
            """
            --- src/main.mjs
            import { readFileSync } from 'node:fs';
            import logo from './logo #1.png';
            import unused from './unused.png';
            console.log(readFileSync(new URL(logo), 'utf8').trim(), readFileSync(new URL('data/x.wasm', import.meta.url), 'utf8').trim());
            --- src/logo #1.png
            logo
            --- src/unused.png
            unused
            --- src/data/x.wasm
            code
            """
        );
        BuildResult result = project.Build(project.Options with { Format = format, OutFile = output });
        Directory.Delete(project.PathOf("src"), recursive: true);
        Assert.Equal("logo code\n", project.Node(output).Succeeded());
        Assert.Collection(
            result.Outputs.Where(file => file.Kind == OutputKind.Asset).Select(file => Path.GetFileName(file.Path)),
            name => Assert.Matches(@"^logo #1-\w{8}\.png$", name),
            name => Assert.Matches(@"^x-\w{8}\.wasm$", name)
        );
    }

    [Fact]
    public void A_worker_is_bundled_even_if_it_starts_itself()
    {
        using var project = new Project(
            """
            --- src/main.mjs
            import { Worker } from 'node:worker_threads';
            new Worker(new URL('./count.ts', import.meta.url), { type: 'module', workerData: 2 });
            --- src/count.ts
            import { writeSync } from 'node:fs';
            import { Worker, workerData } from 'node:worker_threads';
            import { label } from './label.mjs';
            const left: number = await workerData;
            writeSync(1, `${label} ${left}\n`);
            if (left > 0) new Worker(new URL('./count.ts', import.meta.url), { type: 'module', workerData: left - 1 });
            --- src/label.mjs
            export const label = 'left';
            """
        );
        project.Build();
        Directory.Delete(project.PathOf("src"), recursive: true);
        Assert.Equal("left 2\nleft 1\nleft 0\n", project.Node("out/main.mjs").Succeeded());
    }

    [Theory]
    [InlineData("const url = new URL('./w.ts', import.meta.url);\nconst options = { type: 'module' };\nnew Worker(url, options);")]
    [InlineData("const start = () => new threads.Worker(url);\nconst url = new URL('./w.ts', import.meta.url);\nstart();")]
    [InlineData(
        "class Worker2 { constructor(href) { new Worker(new URL(href)); } }\nnew ({ Worker: Worker2 }).Worker(new URL('./w.ts', import.meta.url).href);"
    )]
    public void A_worker_is_bundled_however_its_url_gets_to_it(string start)
    {
        using var project = new Project(
            $"""
            --- src/main.mjs
            import threads, {"{ Worker }"} from 'node:worker_threads';
            {start}
            --- src/w.ts
            import word from './word.mjs';
            console.log(word as string);
            --- src/word.mjs
            export default 'bundled';
            """
        );
        project.Build();
        Directory.Delete(project.PathOf("src"), recursive: true);
        Assert.Equal("bundled\n", project.Node("out/main.mjs").Succeeded());
    }

    [BrowserFact]
    public void A_page_awaits_WebAssembly_and_a_module_worker_at_the_top_level()
    {
        using var project = new Project(
            """
            --- main.ts
            const { instance } = await WebAssembly.instantiateStreaming(fetch(new URL('./seven.wasm', import.meta.url)));
            const worker = new Worker(new URL('./double.ts', import.meta.url).href, { type: 'module' });
            export const doubled = await new Promise(resolve => { worker.onmessage = event => resolve(event.data); worker.postMessage(instance.exports.f()); });
            --- double.ts
            onmessage = async (event: MessageEvent) => postMessage(event.data * (await import('./factor')).factor);
            --- factor.ts
            export const factor = 2;
            """
        );
        // (module (func (export "f") (result i32) i32.const 7))
        File.WriteAllBytes(
            project.PathOf("seven.wasm"),
            Convert.FromHexString("0061736d010000000105016000017f03020100070501016600000a0601040041070b")
        );
        project.Build(
            project.Options with
            {
                Platform = Platform.Browser,
                OutFile = null,
                OutDirectory = "out",
                EntryNames = "js/[name]",
                Minify = Minification.All,
            }
        );
        Assert.Equal("14", Browser.Run(project.PathOf("out"), "return page.evaluate(async () => (await import('/js/main.js')).doubled);"));
    }

    [Fact]
    public void A_copy_can_keep_its_folder_but_never_leaves_the_output()
    {
        using var project = new Project(
            "--- src/main.mjs\nexport { default as a } from './a/i.png';\nexport { default as b } from '../b/i.png';\n--- src/a/i.png\na\n--- b/i.png\nb"
        );
        project.Build(project.Options with { AssetNames = "[dir]/[name]" });
        Assert.Equal(("a\n", "b\n"), (project.Read("out/a/i.png"), project.Read("out/_.._/b/i.png")));
    }

    [Fact]
    public void A_copy_cannot_go_to_standard_output()
    {
        using var project = new Project("--- main.mjs\nexport { default } from './a.png';\n--- a.png\n");
        Assert.Equal("no-output-path", Assert.Single(Bundler.Build(project.Options with { OutFile = null }).Diagnostics).Code);
    }

    [Fact]
    public void Injected_names_are_imported_where_they_are_free()
    {
        using var project = new Project(
            """
            --- main.mjs
            import old from './old.cjs';
            console.log(greet('module'), old, ((greet) => greet)('own'), version);
            --- old.cjs
            module.exports = greet('script');
            --- shims.mjs
            export const greet = name => `hello ${name}`;
            export * from './more.mjs';
            --- more.mjs
            export const version = 1;
            """
        );
        Assert.Equal("hello module hello script own 1\n", project.RunBundle(project.Options with { Inject = ["shims.mjs"] }));
    }

    [Fact]
    public void A_banner_follows_the_hashbang_and_a_footer_ends_the_code()
    {
        using var project = new Project("--- main.mjs\n#!/usr/bin/env node\nconsole.log('main');");
        Assert.Equal(
            "first\nmain\nlast\n",
            project.RunBundle(
                project.Options with
                {
                    Banner = "console.log('first'); // banner",
                    Footer = "console.log('last');",
                    Minify = Minification.All,
                }
            )
        );
        Assert.StartsWith("#!/usr/bin/env node\n", project.Read("out/main.mjs"), StringComparison.Ordinal);
    }
}
