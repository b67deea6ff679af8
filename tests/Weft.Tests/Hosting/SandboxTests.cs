using System.Text.Json.Nodes;
using Weft.Hosting;

namespace Weft.Tests.Hosting;

public class SandboxTests
{
    private const string Files = """
        --- app/main.mjs
        import { createRequire } from "node:module";
        const outcome = (load) => Promise.try(load).then(() => "loaded", (error) => error.code);
        export const load = (name) => Promise.all([() => import(name, { with: { type: "text" } }), () => createRequire(import.meta.url)(name), () => eval("import(name)")].map(outcome));
        --- app/inside.json
        1
        --- app-secrets/secret.json
        2
        """;

    [Theory]
    [InlineData("./inside.json", "loaded")]
    [InlineData("../app/inside.json", "loaded")]
    [InlineData("./link-inside.json", "loaded")]
    [InlineData("../app-secrets/secret.json", "ERR_ACCESS_DENIED")]
    [InlineData("../app-secrets/absent.json", "ERR_ACCESS_DENIED")]
    [InlineData("ROOT/app-secrets/secret.json", "ERR_ACCESS_DENIED")]
    [InlineData("file://ROOT/app-secrets/secret.json", "ERR_ACCESS_DENIED")]
    [InlineData("./link.json", "ERR_ACCESS_DENIED")]
    [InlineData("./linked/secret.json", "ERR_ACCESS_DENIED")]
    [InlineData("./%2e%2e/app-secrets/secret.json", null)]
    [InlineData("./link", null)]
    [InlineData("package/secret.json", null)]
    [InlineData("escape", null)]
    public async Task Only_files_under_the_roots_can_be_loaded(string specifier, string? outcome)
    {
        using var scripts = new Scripts(Files, options => options with { Roots = ["app"] });
        scripts.Project.Write("app/node_modules/escape/package.json", """{ "main": "../../../app-secrets/secret.json" }""");
        File.CreateSymbolicLink(scripts.Project.PathOf("app/link-inside.json"), "inside.json");
        File.CreateSymbolicLink(scripts.Project.PathOf("app/link.json"), "../app-secrets/secret.json");
        Directory.CreateSymbolicLink(scripts.Project.PathOf("app/linked"), scripts.Project.PathOf("app-secrets"));
        Directory.CreateSymbolicLink(scripts.Project.PathOf("app/node_modules/package"), "../../app-secrets");
        JsonArray outcomes = (await scripts.CallAsync("load", specifier.Replace("ROOT", scripts.Project.Folder)))!.AsArray();
        Assert.All(outcomes.Select(each => (string?)each), each =>
            Assert.True(outcome is null ? each is not (null or "loaded") : each == outcome, each)
        );
    }

    [Fact]
    public async Task A_root_may_itself_be_a_link()
    {
        using var scripts = new Scripts(Files, options => options with { Roots = ["app", "granted"] });
        Directory.CreateSymbolicLink(scripts.Project.PathOf("granted"), "app-secrets");
        Assert.Equal("""["loaded","loaded","loaded"]""", (await scripts.CallAsync("load", "../granted/secret.json"))!.ToJsonString());
    }

    [Fact]
    public async Task Nothing_of_the_process_is_visible_until_it_is_granted()
    {
        const string Code =
            "--- main.mjs\nexport default [process.env, process.argv.slice(2), navigator.language, typeof System, typeof importNamespace, typeof clr, typeof require];";
        using var closed = new Scripts(Code);
        using var open = new Scripts(Code, options => options with { Environment = new Dictionary<string, string>
                {
                    ["A"] = "1",
                }, Arguments = ["x"], Language = "de-DE" });
        Assert.Equal("""[{},[],"en-US","undefined","undefined","undefined","undefined"]""", await closed.DefaultAsync());
        Assert.StartsWith("""[{"A":"1"},["x"],"de-DE",""", await open.DefaultAsync());
    }

    [Theory]
    [InlineData("for (;;);")]
    [InlineData("for (;;) try { for (;;); } catch {} finally { continue; }")]
    [InlineData("for (;;) await 0;")]
    [InlineData("(function again() { queueMicrotask(again); })();")]
    [InlineData("(function again() { process.nextTick(again); })();")]
    [InlineData("await new Promise(() => setInterval(() => {}, 1));")]
    [InlineData("/^(a+)+$/.test('a'.repeat(60) + 'b');")]
    public async Task The_time_limit_ends_a_runaway(string code)
    {
        using var scripts = new Scripts($"--- main.mjs\n{code}", options =>
            options with
            {
                TimeLimit = TimeSpan.FromMilliseconds(200),
                MemoryLimit = null,
            }
        );
        Assert.Equal(ScriptLimit.Time, (await Assert.ThrowsAsync<ScriptLimitException>(scripts.ImportAsync)).Limit);
    }

    [Theory]
    [InlineData("for (const kept = []; ; ) kept.push({ text: 'x'.repeat(1000) });")]
    [InlineData("for (let text = 'xx'; ; ) try { text += text; } catch {}")]
    [InlineData("new Array(1e9).fill(0);")]
    [InlineData("for (const kept = []; ; ) kept.push(new ArrayBuffer(1 << 24));")]
    [InlineData("for (const kept = []; ; await new Promise(setImmediate)) kept.push(new ArrayBuffer(1 << 20));")]
    public async Task The_memory_limit_ends_a_runaway(string code)
    {
        using var scripts = new Scripts($"--- main.mjs\n{code}", options => options with { MemoryLimit = 32 << 20 });
        Assert.Equal(ScriptLimit.Memory, (await Assert.ThrowsAsync<ScriptLimitException>(scripts.ImportAsync)).Limit);
    }

    [Fact]
    public async Task Each_call_has_a_memory_budget_of_its_own()
    {
        using var scripts = new Scripts("--- main.mjs\nexport const use = () => new ArrayBuffer(10 << 20).byteLength;", options =>
            options with
            {
                MemoryLimit = 32 << 20,
            }
        );
        for (int i = 0; i < 8; i++)
            Assert.Equal(10 << 20, (int)(await scripts.CallAsync("use"))!);
    }

    [Theory]
    [InlineData("(function again() { return again(); })();")]
    [InlineData("({ get again() { return this.again; } }).again;")]
    [InlineData("let all = [1].values(); for (let i = 0; i < 5e4; i++) all = all.map(String); for (const each of all);")]
    [InlineData("JSON.parse('['.repeat(1e6));")]
    public async Task A_full_stack_is_an_error_and_the_process_lives(string code)
    {
        using var scripts = new Scripts($"--- main.mjs\n{code}");
        Assert.True(
            await Assert.ThrowsAnyAsync<ModuleHostException>(scripts.ImportAsync)
                is ScriptException
                    or ScriptLimitException { Limit: ScriptLimit.Recursion }
        );
    }

    /// <summary>
    /// The memory limit is only reported once the engine has unwound, so a fault on the way would end the test's process.
    /// </summary>
    [Theory]
    [InlineData("(function* down(n) { yield* n ? down(n - 1) : new Array(1e9).fill(0); })(2000).next();")]
    [InlineData("(function down(n) { Array.from(new Set([1]), () => n ? down(n - 1) : new Array(1e9).fill(0)); })(2000);")]
    public async Task A_limit_can_end_a_script_deep_in_a_recursion(string code)
    {
        using var scripts = new Scripts($"--- main.mjs\n{code}");
        Assert.Equal(ScriptLimit.Memory, (await Assert.ThrowsAsync<ScriptLimitException>(scripts.ImportAsync)).Limit);
    }

    [Fact]
    public async Task A_global_that_is_first_used_on_a_full_stack_still_works()
    {
        using var scripts = new Scripts(
            "--- main.mjs\n(function down() { try { down(); } catch { URL; } })();\nexport default new URL('http://a').href;"
        );
        Assert.Equal("\"http://a/\"", await scripts.DefaultAsync());
    }

    [Fact]
    public async Task The_recursion_limit_cannot_be_caught()
    {
        using var scripts = new Scripts(
            "--- main.mjs\nexport function down(n) { try { return n && down(n - 1); } catch { return 'caught'; } }",
            options => options with { RecursionLimit = 50 }
        );
        Assert.Equal(0, (int)(await scripts.CallAsync("down", 40))!);
        Assert.Equal(ScriptLimit.Recursion, (await Assert.ThrowsAsync<ScriptLimitException>(() => scripts.CallAsync("down", 60))).Limit);
    }

    [Fact]
    public async Task Exit_stops_only_the_host()
    {
        using var scripts = new Scripts("--- main.mjs\nawait 0; try { process.exit(3); } finally { console.log('after'); }");
        Assert.Equal((3, ""), ((await Assert.ThrowsAsync<ScriptExitException>(scripts.ImportAsync)).ExitCode, scripts.Output));
    }

    [Theory]
    [InlineData("for (;;);", true)]
    [InlineData("for (;;) await 0;", true)]
    [InlineData("await new Promise((resolve) => setTimeout(resolve, 1e9));", false)]
    public async Task Cancellation_ends_a_call_and_stops_only_a_script_that_computes(string code, bool stops)
    {
        using var cancellation = new CancellationTokenSource();
        HostModule caller = new HostModule().Function("cancel", _ =>
        {
            cancellation.Cancel();
            return null;
        });
        using var scripts = new Scripts(
            $"--- main.mjs\nimport {{ cancel }} from 'caller';\nexport async function work() {{ cancel(); {code} }}\nexport const ping = () => 1;",
            options =>
                options with
                {
                    MemoryLimit = null,
                    Modules = new Dictionary<string, HostModule> { ["caller"] = caller },
                }
        );
        ModuleExports exports = await scripts.ImportAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => exports.CallAsync("work", [], cancellation.Token));
        if (stops)
            Assert.Contains("cancelled", (await scripts.Host.Stopped).Message);
        else
            Assert.Equal(1, (int)(await exports.CallAsync("ping"))!);
    }
}
