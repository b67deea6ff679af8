using Weft.Tests.Harness;

namespace Weft.Tests.TypeScript;

public class TransformTests
{
    private static BuildResult Transform(Project project, TransformOptions? options = null)
    {
        BuildResult result = Transformer.Transform(
            "src",
            (options ?? new TransformOptions()) with
            {
                WorkingDirectory = project.Folder,
                OutDirectory = "out",
            }
        );
        Assert.True(result.Succeeded, string.Join('\n', result.Diagnostics));
        Assert.Empty(result.Write());
        return result;
    }

    private static string[] OutputsOf(Project project) =>
        [
            .. Directory
                .GetFiles(project.PathOf("out"), "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(project.PathOf("out"), path).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];

    [Fact]
    public void A_tree_keeps_its_shape_and_leaves_out_what_is_not_source()
    {
        using var project = new Project(
            "--- src/a.ts\n--- src/b.mts\n--- src/deep/c.cts\n--- src/deep/d.tsx\n--- src/e.cjs\n--- src/f.d.ts\n--- src/g.d.css.ts\n--- src/h.txt\n--- src/node_modules/i.js"
        );
        Transform(project);
        Assert.Equal(["a.js", "b.mjs", "deep/c.cjs", "deep/d.js", "e.cjs"], OutputsOf(project));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Node_detects_the_exports_of_CommonJS_output(bool minifies)
    {
        using var project = new Project(
            """
            --- src/index.ts
            export * from "./star.js";
            export { inner as renamed } from "./star.js";
            export * as all from "./star.js";
            export const own = 1;
            export { own as "a b" };
            export default 2;
            --- src/star.ts
            export const inner = 3;
            --- use.mjs
            import all, { own, inner, renamed, all as space, "a b" as spaced } from "./out/index.js";
            console.log(own, inner, renamed, space.inner, spaced, all.default, all.__esModule);
            """
        );
        Transform(project, new TransformOptions { Format = OutputFormat.Cjs, Minify = minifies ? Minification.All : Minification.None });
        Assert.Equal("1 3 3 3 1 2 true\n", project.Node("use.mjs").Succeeded());
    }

    [Fact]
    public void A_tree_of_mjs_files_runs_as_CommonJS()
    {
        using var project = new Project(
            """
            --- src/main.mjs
            import a from "./a.mjs";
            import("./a.mjs").then((again) => console.log(a, again.default));
            --- src/a.mjs
            export default "a";
            """
        );
        Transform(project, new TransformOptions { Format = OutputFormat.Cjs });
        Assert.Equal("a a\n", project.Node("out/main.cjs").Succeeded());
    }

    [Fact]
    public void A_tree_of_CommonJS_runs_as_ES_modules()
    {
        using var project = new Project(
            """
            --- src/main.cjs
            require("./script.cjs");
            exports.result = require("./double.cjs")(2) + require("node:path").basename(__dirname);
            --- src/double.cjs
            module.exports = (n) => n * 2;
            --- src/script.cjs
            function f() { return typeof this; }
            console.log(f());
            --- use.mjs
            import { result } from "./out/main.mjs";
            console.log(result);
            """
        );
        Transform(project, new TransformOptions { Format = OutputFormat.Esm });
        Assert.Equal("object\n4out\n", project.Node("use.mjs").Succeeded());
    }

    [Theory]
    [InlineData("umd", "require('./out/main.js')")]
    [InlineData("system", "require(process.argv[1]).System.import(require('url').pathToFileURL('out/main.js').href)")]
    public void A_tree_with_a_cycle_and_a_file_of_types_runs(string format, string start)
    {
        using var project = new Project(
            """
            --- src/main.ts
            import { ask } from "./other.js";
            export { Shape } from "./types.js";
            export default function answer() { return 1; }
            console.log(ask());
            --- src/other.ts
            import answer from "./main.js";
            export const ask = () => answer();
            --- src/types.ts
            export interface Shape {}
            """
        );
        Tools.Cli(project.Folder, ["transform", "src", "--outdir", "out", "--format", format]).Succeeded();
        Assert.Equal("1\n", project.Node("-e", start, Tools.Package("systemjs")).Succeeded());
    }

    [Fact]
    public void RequireJS_gets_plugins_and_declared_dependencies()
    {
        using var project = new Project(
            """
            --- src/main.ts
            /// <amd-dependency path="effect" />
            /// <amd-dependency path="legacy" name="old" />
            import loud from "shout!hello";
            declare const old: string;
            console.log(loud, old);
            --- tsconfig.json
            { "compilerOptions": { "module": "amd" } }
            --- out/shout.js
            define({ load: (name, require, done) => done(name.toUpperCase()) });
            --- out/effect.js
            define(() => console.log("effect"));
            --- out/legacy.js
            define(() => "legacy");
            --- run.cjs
            require(process.argv[2]).config({ baseUrl: __dirname + "/out" })(["main"]);
            """
        );
        Transform(project);
        Assert.Equal("effect\nHELLO legacy\n", project.Node("run.cjs", Tools.Package("requirejs")).Succeeded());
    }

    [Fact]
    public void Preserved_JSX_keeps_its_factory_and_pragma_for_the_next_compiler()
    {
        using var project = new Project(
            """
            --- src/main.tsx
            /** @jsx h */
            import { h, Tag } from "./h.js";
            import React from "./missing.js";
            const local = (Inner: string) => <Inner<1> a="&amp;">x &lt; {1 as number}</Inner>;
            console.log(JSON.stringify([<Tag />, local("i")]));
            --- src/h.ts
            export const h = (...all: unknown[]) => all, Tag = "tag";
            --- tsconfig.json
            { "compilerOptions": { "module": "esnext", "jsx": "preserve" } }
            """
        );
        Transform(project, new TransformOptions { Minify = Minification.All });
        Assert.Equal(
            """[["tag",null],["i",{"a":"&"},"x < ",1]]""" + "\n",
            project.RunBundle(project.Options with { Entries = ["out/main.jsx"], OutFile = "bundle.mjs" })
        );
    }

    [Fact]
    public void A_source_map_leads_back_from_minified_output()
    {
        using var project = new Project(
            """
            --- src/main.ts
            interface Unseen {}
            export function fail(reason: string): never {
              throw new Error(reason);
            }
            try { fail("x"); } catch (error: any) { console.log(error.stack.split("\n")[1]); }
            """
        );
        Transform(
            project,
            new TransformOptions
            {
                Format = OutputFormat.Cjs,
                Minify = Minification.All,
                SourceMap = SourceMapMode.Linked,
            }
        );
        Assert.Contains("main.ts:3:9", project.Node("--enable-source-maps", "out/main.js").Succeeded(), StringComparison.Ordinal);
    }

    [Fact]
    public void Standard_input_is_read_as_whichever_language_fits()
    {
        using var project = new Project();
        project.Write(
            "out.cjs",
            Tools.Cli(project.Folder, ["transform", "--format", "cjs"], "enum E { A = 4 } export const a: E = E.A;").Succeeded()
        );
        Assert.Equal("4\n", project.Node("-p", "require('./out.cjs').a").Succeeded());
    }

    [Fact]
    public void Verbose_names_every_import_that_went()
    {
        using var project = new Project(
            """
            --- src/main.ts
            import { A } from "a";
            import type { B } from "b";
            import { type C } from "c";
            export type { D } from "d";
            export { type E } from "e";
            import { kept } from "kept";
            kept();
            """
        );
        IReadOnlyList<Diagnostic> told = Transform(project, new TransformOptions { Verbose = true }).Diagnostics;
        Assert.Equal([1, 2, 3, 4, 5], told.Where(note => note.Code == "elided-import").Select(note => note.Location!.Line).Order());
        Assert.Contains("an ES module", Assert.Single(told, note => note.Code == "file-kind").Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a.ts", "\"module\": \"commonjs\"", "\nawait 1; export {};", "await-in-commonjs")]
    [InlineData("a.ts", "\"module\": \"nodenext\"", "\nawait 1; export {};", "await-in-commonjs")]
    [InlineData("a.cts", "\"verbatimModuleSyntax\": true", "import type { T } from 't';\nexport const a = 1;", "import-outside-module")]
    [InlineData(
        "a.ts",
        "\"module\": \"commonjs\", \"verbatimModuleSyntax\": true",
        "export type T = 1;\nimport 'a';",
        "import-outside-module"
    )]
    [InlineData("a.ts", "", "enum E { A = 'a',\nB }", "syntax-error")]
    [InlineData("a.ts", "", "let a: (\n;", "syntax-error")]
    [InlineData(
        "a.ts",
        "\"experimentalDecorators\": true, \"emitDecoratorMetadata\": true",
        "type Id = User['id'];\nclass B { @d id: Id }",
        "decorator-metadata"
    )]
    public void Tells_what_it_cannot_do_and_where(string name, string options, string text, string code)
    {
        using var project = new Project(
            $$"""
            --- tsconfig.json
            { "compilerOptions": { {{options}} } }
            """
        );
        Diagnostic diagnostic = Assert.Single(
            Transformer.TransformText(text, name, new TransformOptions { WorkingDirectory = project.Folder }).Diagnostics
        );
        Assert.Equal((code, 2), (diagnostic.Code, diagnostic.Location!.Line));
    }
}
