using Weft.Tests.Harness;

namespace Weft.Tests.TypeScript;

/// <summary>Which options a file gets, and what a project's configuration does to its imports.</summary>
public class ProjectTests
{
    /// <summary>It has a field under the defaults of TypeScript 6 and 7, and none under those of 5.</summary>
    private const string Model = "class Model { name?: string } console.log(Object.keys(new Model()).length); export {};";

    [Theory]
    [InlineData(null, null, 0)]
    [InlineData("^5.9.3", null, 0)]
    [InlineData("^6.0.3", null, 1)]
    [InlineData("~7.1", null, 1)]
    [InlineData("latest", null, 1)]
    [InlineData(">=5 <6.0.0", null, 0)]
    [InlineData("^5 || ^6", null, 1)]
    [InlineData("npm:@typescript/typescript6@^6.0.0", null, 1)]
    [InlineData("catalog:", "6.0.3", 1)]
    [InlineData(">=5", "5.9.3", 0)]
    public void Takes_the_defaults_of_the_version_that_is_installed_or_declared(string? declared, string? installed, int fields)
    {
        using var project = new Project($"--- app/main.ts\n{Model}\n--- app/tsconfig.json\n{{}}");
        if (declared is not null)
            project.Write("package.json", $$"""{ "devDependencies": { "typescript": "{{declared}}" } }""");
        if (installed is not null)
            project.Write("node_modules/typescript/package.json", $$"""{ "version": "{{installed}}" }""");
        Assert.Equal($"{fields}", project.RunBundle().Trim());
        BuildResult transformed = Transformer.Transform("app/main.ts", new TransformOptions { WorkingDirectory = project.Folder });
        string code = System.Text.Encoding.UTF8.GetString(transformed.Outputs[0].ToArray());
        Assert.Equal(fields == 0, code.Contains("__esModule", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("app/main.ts", "1")]
    [InlineData("tool/main.ts", "0")]
    public void A_file_that_no_project_lists_gets_the_options_of_its_importer(string entry, string fields)
    {
        using Project project = Solution();
        Assert.Equal(fields, project.RunBundle(project.Options with { Entries = [entry] }).Trim());
    }

    [Theory]
    [InlineData("app/main.ts")]
    [InlineData("tool/main.ts")]
    public void Which_of_two_importers_comes_first_changes_nothing(string first)
    {
        using Project project = Solution();
        string second = first == "app/main.ts" ? "../tool/main" : "../app/main";
        project.Write(first, $"import '../shared/index'; import '{second}';");
        Assert.Equal("1", project.RunBundle(project.Options with { Entries = [first] }).Trim());
    }

    [Fact]
    public void A_star_in_exclude_covers_what_lies_below() =>
        AssertPrints(
            "0",
            $$"""
            --- main.ts
            import "./old/deep/model";
            --- old/deep/model.ts
            {{Model}}
            --- tsconfig.json
            { "files": [], "references": [{ "path": "./app.json" }, { "path": "./old.json" }] }
            --- app.json
            { "compilerOptions": { "target": "es2022" }, "exclude": ["old/*"] }
            --- old.json
            { "compilerOptions": { "target": "es2020" }, "include": ["old"] }
            """
        );

    [Fact]
    public void Custom_conditions_hold_for_the_whole_program_and_yield_to_what_is_shipped() =>
        AssertPrints(
            "source source built",
            """
            --- main.ts
            import { n } from "lib"; import { seen } from "user"; import { m } from "published";
            console.log(n, seen, m);
            --- tsconfig.json
            { "compilerOptions": { "module": "esnext", "customConditions": ["source"] } }
            --- node_modules/lib/package.json
            { "exports": { "source": "./src.ts", "default": "./built.mjs" } }
            --- node_modules/lib/src.ts
            export const n: string = "source";
            --- node_modules/lib/built.mjs
            export const n = "built";
            --- node_modules/user/index.mjs
            export { n as seen } from "lib";
            --- node_modules/published/package.json
            { "exports": { "source": "./src.ts", "default": "./built.mjs" } }
            --- node_modules/published/built.mjs
            export const m = "built";
            """
        );

    [Theory]
    [InlineData("\"rootDir\": \"src\",")]
    [InlineData("")]
    public void Imports_and_exports_that_name_the_output_lead_to_its_sources(string root) =>
        AssertPrints(
            "source source",
            $$"""
            --- src/cli/main.ts
            import { n } from "#lib/n"; import { n as m } from "self";
            console.log(n, m);
            --- src/lib/n.ts
            export const n: string = "source";
            --- dist/lib/n.js
            export const n = "stale";
            --- package.json
            { "name": "self", "type": "module", "imports": { "#lib/*": "./dist/lib/*.js" }, "exports": "./dist/lib/n.js" }
            --- tsconfig.json
            { "compilerOptions": { "module": "nodenext", {{root}} "outDir": "dist" } }
            """
        );

    [Fact]
    public void A_jsconfig_gives_paths_and_does_not_stop_a_build() =>
        AssertPrints(
            "1",
            $$"""
            --- main.mjs
            import "@/model";
            --- src/model.ts
            {{Model}}
            --- jsconfig.json
            { "extends": "./.generated/tsconfig.json", "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }
            """
        );

    [Fact]
    public void Metadata_tests_at_run_time_what_has_no_declarations() =>
        AssertPrints(
            "EventEmitter,Object,Known,Object",
            """
            --- main.ts
            import { EventEmitter, Listener } from "node:events";
            import { Known, OnlyType } from "untyped";
            (Reflect as any).metadata = (_: string, types: any[]) => () => console.log(types.map(type => type.name).join());
            @((value: any) => value) class A { constructor(a: EventEmitter, b: Listener, c: Known, d: OnlyType) {} }
            --- node_modules/untyped/index.mjs
            export class Known {}
            --- tsconfig.json
            { "compilerOptions": { "module": "esnext", "experimentalDecorators": true, "emitDecoratorMetadata": true } }
            """
        );

    [Theory]
    [InlineData("true")]
    [InlineData("false")]
    public void A_decorated_class_keeps_its_name_when_minified(string older)
    {
        using var project = new Project(
            $$"""
            --- main.ts
            const entity = (value: any) => { console.log(value.name); }, column: any = () => {};
            @entity class Author {}
            class Book { @column title = ""; }
            console.log(Book.name);
            export {};
            --- tsconfig.json
            { "compilerOptions": { "target": "es2022", "experimentalDecorators": {{older}} } }
            """
        );
        Assert.Equal("Author\nBook", project.RunBundle(project.Options with { Minify = Minification.All }).Trim());
    }

    private static void AssertPrints(string expected, string files)
    {
        using var project = new Project(files);
        Assert.Equal(expected, project.RunBundle().Trim());
    }

    private static Project Solution() =>
        new(
            $$"""
            --- app/main.ts
            import "../shared/index";
            --- tool/main.ts
            import "../shared/index";
            --- shared/index.ts
            import "./model";
            --- shared/model.ts
            {{Model}}
            --- tsconfig.json
            { "files": [], "references": [{ "path": "./tsconfig.tool.json" }, { "path": "./tsconfig.app.json" }] }
            --- tsconfig.app.json
            { "compilerOptions": { "target": "es2022" }, "include": ["app"] }
            --- tsconfig.tool.json
            { "compilerOptions": { "target": "es2020" }, "include": ["tool"] }
            """
        );
}
