using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Weft.Hosting;

namespace Weft.Tests.Hosting;

public class ModuleHostTests
{
    [Fact]
    public async Task An_import_waits_for_top_level_await_and_exports_stay_live()
    {
        using var scripts = new Scripts(
            """
            --- main.ts
            export let count: number = await new Promise((resolve) => setTimeout(resolve, 5, 40));
            export const add = async (step: { by: number }, more: number) => ({ count: (count += step.by + more), skipped: undefined, when: new Date(0) });
            export const nothing = () => {};
            """
        );
        ModuleExports exports = await scripts.ImportAsync();
        Assert.Equal(["add", "count", "nothing"], exports.Names);
        Assert.Equal(
            """{"count":42,"when":"1970-01-01T00:00:00.000Z"}""",
            (await exports.CallAsync("add", new JsonObject { ["by"] = 1 }, 1))!.ToJsonString()
        );
        Assert.Equal(42, await exports.GetAsync("count", (JsonTypeInfo<int>)JsonSerializerOptions.Default.GetTypeInfo(typeof(int))));
        Assert.Equal(42, (int)(await (await scripts.ImportAsync()).GetAsync("count"))!);
        Assert.Null(await exports.CallAsync("nothing"));
        Assert.Contains("\"absent\"", (await Assert.ThrowsAsync<ScriptException>(() => exports.GetAsync("absent"))).Message);
        Assert.Contains("not a function", (await Assert.ThrowsAsync<ScriptException>(() => exports.CallAsync("count"))).Message);
    }

    [Fact]
    public async Task Every_route_to_a_module_finds_one_instance()
    {
        using var scripts = new Scripts(
            """
            --- main.mjs
            import { state } from "./state.js";
            import { state as mapped } from "shared";
            import required from "./user.cjs";
            import data from "./data.json" with { type: "json" };
            import kit, { named } from "kit";
            const computed = await import(["./sta", "te.ts"].join(""));
            export default [mapped === state, required.state === state, computed.state === state, required.data === data, (await import("./state.ts?again")).state === state, kit.named, named];
            --- state.ts
            export const state: object = {};
            --- user.cjs
            module.exports = { state: require("./state.ts").state, data: require("./data") };
            --- data.json
            { "a": 1 }
            --- map.json
            { "imports": { "shared": "./state.ts" } }
            --- node_modules/kit/index.js
            module.exports = require("./inner");
            --- node_modules/kit/inner.js
            exports.named = "n";
            """,
            options => options with { ImportMap = "map.json" }
        );
        Assert.Equal("""[true,true,true,true,false,"n","n"]""", await scripts.DefaultAsync());
    }

    [Fact]
    public async Task TypeScript_means_what_it_does_in_a_bundle()
    {
        using var scripts = new Scripts(
            """
            --- main.ts
            import { Shape, Mode, Space, value } from "./barrel";
            import * as enums from "./enums";
            import { Declared } from "./declared";
            import compiled, { count, bump, hidden } from "./compiled.cjs";
            import { version } from "./package.json";
            import legacy = require("./legacy.cts");
            export { Shape };
            bump();
            export default [Mode.B, Space.Inner.C, enums.Mode["A"], Declared.D, value, compiled, { count }, hidden, version, legacy, typeof __dirname, (globalThis as any).ran ?? "not run"];
            --- barrel.ts
            export { Shape } from "./types";
            export { Mode, Space } from "./enums";
            export const value = 1;
            --- types.ts
            export interface Shape {}
            (globalThis as any).ran = "types";
            --- enums.ts
            import { base } from "./base";
            export const enum Mode { A = base, B = A * 2 }
            export namespace Space { export const enum Inner { C = "c" } }
            --- base.ts
            export const base = 3;
            --- declared.d.ts
            export declare const enum Declared { D = 7 }
            --- compiled.cjs
            Object.assign(exports, { __esModule: true, default: "d", hidden: "h" });
            exports.count = 0;
            exports.bump = () => exports.count++;
            --- legacy.cts
            import { value } from "./barrel";
            export = value + 1;
            --- package.json
            { "version": "1.2.3" }
            """
        );
        Assert.Equal("""[6,"c",3,7,1,"d",{"count":1},"h","1.2.3",2,"string","not run"]""", await scripts.DefaultAsync());
    }

    [Fact]
    public async Task A_file_that_appears_later_can_be_imported()
    {
        using var scripts = new Scripts(
            "--- main.mjs\nexport const load = (name) => import(name).then((module) => module.default, (error) => error.code);"
        );
        Assert.Equal("ERR_MODULE_NOT_FOUND", (string?)await scripts.CallAsync("load", "./late.mjs"));
        scripts.Project.Write("late.mjs", "export default 'here';");
        Assert.Equal("here", (string?)await scripts.CallAsync("load", "./late.mjs"));
    }

    [Fact]
    public async Task A_broken_package_fails_only_its_own_import()
    {
        using var scripts = new Scripts(
            """
            --- main.mjs
            export default [await import("broken").catch((error) => error.code), (await import("./fallback.mjs")).default];
            --- fallback.mjs
            export default 1;
            --- node_modules/broken/package.json
            { "main":
            """
        );
        Assert.Equal("""["ERR_INVALID_PACKAGE_CONFIG",1]""", await scripts.DefaultAsync());
    }

    [Fact]
    public async Task Modules_in_CSharp_give_values_functions_and_errors()
    {
        var fault = new InvalidOperationException("no such row");
        HostModule store = new HostModule()
            .Value("limits", new JsonArray(1, 2))
            .Function("sum", arguments => (int)arguments[0]! + (int)arguments[1]!)
            .AsyncFunction("find", async (arguments, cancellation) =>
            {
                await Task.Delay(1, cancellation);
                return arguments[0] is null ? throw fault : new JsonObject { ["id"] = arguments[0] };
            });
        using var scripts = new Scripts(
            """
            --- main.mjs
            import store, { limits, sum, find } from "app:store";
            export default [sum(...limits), await find("a"), await store.find(null).catch((error) => [error.message, Object.keys(error)])];
            export const fail = () => find(null);
            """,
            options => options with { Modules = new Dictionary<string, HostModule> { ["app:store"] = store } }
        );
        Assert.Equal("""[3,{"id":"a"},["no such row",[]]]""", await scripts.DefaultAsync());
        Assert.Same(fault, (await Assert.ThrowsAsync<ScriptException>(() => scripts.CallAsync("fail"))).InnerException);
    }

    [Fact]
    public async Task Stack_traces_have_the_places_of_the_sources()
    {
        using var scripts = new Scripts(
            """
            --- main.ts
            import { check } from "./check.ts";

            interface Unused { a: number }
            export function handler(event: unknown) {
              return [event]
                .map((each) => check(each));
            }
            export const touch = (value: any) =>
              value.missing;
            --- check.ts
            enum Level { Low }
            class Refusal extends Error { name = "Refusal"; constructor() { super("no"); } }

            export function check(value: unknown): void {
                throw new Refusal();
            }
            """
        );
        ScriptException error = await Assert.ThrowsAsync<ScriptException>(() => scripts.CallAsync("handler", 1));
        string[] places =
        [
            .. error
                .ScriptStack!.Split('\n')
                .Skip(1)
                .Select(line => line[(line.LastIndexOf(Path.DirectorySeparatorChar) + 1)..].TrimEnd(')')),
        ];
        Assert.Equal(["check.ts:5:11", "main.ts:6:20", "main.ts:6:6"], places);
        Assert.Equal("Refusal: no", error.Message);
        Assert.StartsWith("    at check (", error.StackTrace);
        Assert.Contains("main.ts:9:", (await Assert.ThrowsAsync<ScriptException>(() => scripts.CallAsync("touch", [null]))).ScriptStack);
    }

    [Fact]
    public async Task Stack_traces_lead_through_a_file_s_own_source_map()
    {
        using var scripts = new Scripts("--- built.mjs\n--- source.ts\ntype A = 1;\n\nthrow new Error('deep');");
        scripts.Project.Build(
            scripts.Project.Options with
            {
                Entries = ["source.ts"],
                OutFile = "built.mjs",
                SourceMap = SourceMapMode.Linked,
                Minify = Minification.Whitespace,
            }
        );
        Assert.Contains("source.ts:3:7", (await Assert.ThrowsAsync<ScriptException>(scripts.ImportAsync)).ScriptStack);
    }

    [Theory]
    [InlineData("import './gone.js';", "unresolved-import", "main.mjs", 1)]
    [InlineData("\nimport { valeu } from './other.mjs';", "missing-export", "main.mjs", 2)]
    [InlineData("import './broken.ts';", "syntax-error", "broken.ts", 2)]
    [InlineData("import data from './broken.json';", "invalid-json", "broken.json", 1)]
    [InlineData("\n\nimport 'node:net';", "missing-builtin", "main.mjs", 3)]
    [InlineData("import { styleText } from 'util';", "missing-builtin", "main.mjs", 1)]
    public async Task A_module_that_cannot_load_is_named_before_any_runs(string code, string diagnostic, string file, int line)
    {
        using var scripts = new Scripts(
            $"--- main.mjs\n{code} import './other.mjs';\n--- other.mjs\nexport const value = console.log('ran');\n--- broken.ts\n\nlet = = 1;\n--- broken.json\n{{,}}"
        );
        Diagnostic fault = (await Assert.ThrowsAsync<ScriptException>(scripts.ImportAsync)).Diagnostic!;
        Assert.Equal(
            (diagnostic, file, line, ""),
            (fault.Code, Path.GetFileName(fault.Location!.File), fault.Location.Line, scripts.Output)
        );
    }

    [Fact]
    public async Task An_unsettled_await_is_named_with_those_that_wait()
    {
        using var scripts = new Scripts(
            """
            --- main.mjs
            import "./fine.mjs";
            await import("./middle.mjs");
            --- fine.mjs
            await new Promise((resolve) => setTimeout(resolve, 5));
            export const hang = () => new Promise(() => {});
            --- middle.mjs
            import "./stuck.ts";
            await 0;
            --- stuck.ts
            type T = 1;
            for (const next of [Promise.resolve(), new Promise(() => {})]) {
              await next;
              await 0;
            }
            """
        );
        UnsettledAwaitException error = await Assert.ThrowsAsync<UnsettledAwaitException>(scripts.ImportAsync);
        Assert.Equal(
            ["stuck.ts:3 middle.mjs main.mjs", "main.mjs:2 "],
            error.Awaits.Select(each =>
                $"{Path.GetFileName(each.Location.File)}:{each.Location.Line} {string.Join(' ', each.WaitingModules.Select(Path.GetFileName))}"
            )
        );
        ModuleExports fine = await scripts.Host.ImportAsync("./fine.mjs");
        Assert.Contains("\"hang\"", (await Assert.ThrowsAsync<UnsettledAwaitException>(() => fine.CallAsync("hang"))).Message);
    }

    [Fact]
    public async Task One_call_may_wait_for_a_later_one_if_asked()
    {
        using var scripts = new Scripts(
            "--- main.mjs\nconst { promise, resolve } = Promise.withResolvers();\nexport const wait = () => promise, release = resolve, ping = () => 1;",
            options => options with { FailsUnsettledCalls = false }
        );
        ModuleExports exports = await scripts.ImportAsync();
        Task<JsonNode?> waiting = exports.CallAsync("wait");
        await exports.CallAsync("ping");
        await exports.CallAsync("release", "go");
        Assert.Equal("go", (string?)await waiting);
    }

    /// <summary>Jint faults on both by itself; see JintInternals.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("import './main.mjs';")]
    public async Task A_module_may_finish_after_its_importer_has_failed(string cycle)
    {
        using var scripts = new Scripts(
            $"""
            --- main.mjs
            import "./slow.mjs";
            import "./bad.mjs";
            --- slow.mjs
            {cycle}
            await new Promise((resolve) => setTimeout(resolve, 1));
            console.log("woke");
            --- bad.mjs
            throw new Error("bad");
            --- later.mjs
            await new Promise((resolve) => setTimeout(resolve, 30));
            """
        );
        Assert.Equal("Error: bad", (await Assert.ThrowsAsync<ScriptException>(scripts.ImportAsync)).Message);
        await scripts.Host.ImportAsync("./later.mjs");
        Assert.Equal("woke\n", scripts.Output);
    }

    [Fact]
    public async Task An_error_in_a_timer_stops_the_host_and_says_why()
    {
        using var scripts = new Scripts(
            "--- main.mjs\nexport const arm = () => void setTimeout(() => { throw new RangeError('late'); }, 1);"
        );
        await scripts.CallAsync("arm");
        Assert.Equal("RangeError: late", (await scripts.Host.Stopped).Message);
        Assert.IsType<ScriptException>((await Assert.ThrowsAsync<ModuleHostException>(scripts.ImportAsync)).InnerException);
    }

    [Fact]
    public async Task The_timeline_tells_running_from_waiting()
    {
        using var scripts = new Scripts(
            "--- main.mjs\nimport './slow.mjs'; import './a.cjs';\n--- slow.mjs\nawait new Promise((resolve) => setTimeout(resolve, 1));\n--- a.cjs\nexports.a = 1;",
            options => options with { RecordsTimeline = true }
        );
        await scripts.ImportAsync();
        IReadOnlyList<ModuleTiming> timeline = scripts.Host.Timeline;
        Assert.Equal(["slow.mjs", "a.cjs", "main.mjs"], timeline.Select(timing => Path.GetFileName(timing.Path)));
        TimeSpan[] moments =
        [
            timeline[0].Start,
            timeline[0].Yielded,
            timeline[1].Start,
            timeline[1].End,
            timeline[0].End,
            timeline[2].Start,
            timeline[2].End,
        ];
        Assert.Equal(moments.Order(), moments);
    }
}
