using Weft.Tests.Harness;

namespace Weft.Tests.Checking;

public class TypesTests
{
    private const string Files = """
        --- package.json
        { "type": "module" }
        --- src/pages/about.ts
        console.log("about runs");
        export const title = "About";
        export declare const phantom: number;
        --- src/pages/[id] "x".ts
        console.log("never runs");
        export default 1;
        --- node_modules/typed/package.json
        { "type": "module", "main": "index.js" }
        --- node_modules/typed/index.js
        export const size = 3;
        --- node_modules/typed/index.d.ts
        export const size: number;
        --- node_modules/callable/index.js
        function pad(text, width) { return text.padStart(width); }
        pad.version = "1";
        module.exports = pad;
        --- node_modules/named/index.js
        module.exports = require("./lib.js");
        --- node_modules/named/lib.js
        exports.open = async function (path) {};
        exports.delete = () => {};
        --- node_modules/modern/package.json
        { "type": "module", "main": "index.js" }
        --- node_modules/modern/index.js
        export * from "./more.js";
        export default class Client { constructor(url) {} }
        --- node_modules/modern/more.js
        export const count = 1;
        export { count as "the count" };
        """;

    private static readonly string[] Command = ["types", "src/pages/*.ts", "typed", "--outfile", "src/modules.ts"];

    [Fact]
    public void Typed_imports_pass_tsc_refuse_mistakes_and_stay_lazy_in_a_bundle()
    {
        using var project = new Project(Files);
        Tools.Cli(project.Folder, Command).Succeeded();
        project.Write(
            "src/main.ts",
            """
            import { importModule, importNames, type ModuleName, type ModuleOf } from "./modules.js";
            const load = <N extends ModuleName>(name: N): Promise<ModuleOf<N>> => importModule(name);
            const size: number = (await load("typed")).size;
            console.log(size);
            const { title } = await importNames("./pages/about.js", ["title"]);
            console.log(title.toUpperCase(), await importNames("./pages/about.js", ["phantom"]).catch(error => error.name));
            """
        );
        project.Write(
            "src/wrong.ts",
            """
            import { importModule, importNames } from "./modules.js";
            await importModule("./pages/abuot.js");
            (await importModule("./pages/about.js")).titel;
            await importNames("typed", ["sise"]);
            """
        );
        Assert.Equal(["src/wrong.ts(2", "src/wrong.ts(3", "src/wrong.ts(4"], Tsc(project, "src/main.ts", "src/wrong.ts"));
        Assert.Equal("3\nabout runs\nABOUT SyntaxError\n", project.RunBundle(project.Options with { Entries = ["src/main.ts"] }));
    }

    [Fact]
    public void Verify_fails_only_when_the_file_is_stale_and_a_users_own_file_is_never_replaced()
    {
        using var project = new Project(Files);
        var options = new TypesOptions
        {
            WorkingDirectory = project.Folder,
            Entries = ["src/**/*.ts"],
            OutFile = "src/modules.ts",
        };
        Assert.Empty(ModuleTypes.Generate(options).Write());
        project.Write("src/modules.ts", "\uFEFF" + project.Read("src/modules.ts").Replace("\n", "\r\n"));
        Assert.True(ModuleTypes.Generate(options with { Verify = true }).Succeeded);
        project.Write("src/pages/new.ts", "export {};");
        Assert.Equal("stale-types", Assert.Single(ModuleTypes.Generate(options with { Verify = true }).Diagnostics).Code);
        Assert.Equal(
            "output-conflict",
            Assert.Single(ModuleTypes.Generate(options with { OutFile = "src/pages/about.ts" }).Diagnostics).Code
        );
    }

    [Fact]
    public void A_declaration_has_the_real_shape_of_each_kind_of_package()
    {
        using var project = new Project(Files);
        project.Write("packages.d.ts", Tools.Cli(project.Folder, ["types", "--declare", "callable", "named", "modern"]).Succeeded());
        project.Write(
            "use.ts",
            """
            import pad from "callable";
            import { open, delete as remove } from "named";
            import Client, { count, "the count" as same } from "modern";
            pad("a", 2); pad.version.toUpperCase(); open("a").then(remove); new Client("url").send(count + same);
            import { close } from "named";
            count.toUpperCase();
            """
        );
        Assert.Equal(["use.ts(5", "use.ts(6"], Tsc(project, "use.ts", "packages.d.ts"));
    }

    private static IEnumerable<string> Tsc(Project project, params string[] files) =>
        project
            .Node([
                Tools.Package("typescript/lib/tsc.js"),
                "--declaration",
                "--emitDeclarationOnly",
                "--outDir",
                "types",
                "--strict",
                "--module",
                "nodenext",
                "--lib",
                "es2022,webworker",
                "--skipDefaultLibCheck",
                .. files,
            ])
            .Output.Split('\n')
            .Where(line => line.Contains("error TS", StringComparison.Ordinal))
            .Select(line => line.Split(',')[0]);
}
