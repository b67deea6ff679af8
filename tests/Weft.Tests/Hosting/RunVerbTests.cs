using Weft.Tests.Harness;

namespace Weft.Tests.Hosting;

public class RunVerbTests
{
    private static readonly Dictionary<string, string?> NoPath = new()
    {
        ["PATH"] = "",
        ["GREETING"] = "hello",
        ["LC_ALL"] = "fr_CA.UTF-8",
    };

    private static Dictionary<string, string?> NodeOnPath => new() { ["PATH"] = Path.GetDirectoryName(Tools.Node) };

    [Theory]
    [InlineData("console.mjs")]
    [InlineData("loop.mjs")]
    [InlineData("resuming.mjs")]
    [InlineData("web.mjs")]
    [InlineData("bytes.mjs")]
    [InlineData("decoders.mjs")]
    [InlineData("call-sites.mjs")]
    [InlineData("windows-paths.mjs")]
    public void The_globals_do_what_Node_s_do(string program)
    {
        string folder = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Hosting", "Programs");
        Assert.Equal(
            Processes.Run(Tools.Node, [program], folder).Succeeded().Split('\n'),
            Tools.Cli(folder, ["run", program]).Succeeded().Split('\n')
        );
    }

    [Fact]
    public void A_program_gets_its_arguments_and_environment_and_sets_the_exit_code()
    {
        using var project = new Project(
            "--- main.ts\nconsole.log(process.argv.slice(2), process.env.GREETING, navigator.language, require.main === module, WHO);\nprocess.exitCode = 4;"
        );
        ProcessResult result = Tools.Cli(
            project.Folder,
            ["run", "--define", "WHO=1", "main.ts", "--help", "a b", "--engine"],
            environment: NoPath
        );
        Assert.Equal(new ProcessResult(4, "[ '--help', 'a b', '--engine' ] hello fr-CA true 1\n", ""), result);
    }

    [Theory]
    [InlineData("type A = 1;\nthrow new TypeError('bad');", 1, "TypeError: bad", "main.mts:2:7")]
    [InlineData("setTimeout(() => Promise.reject(new Error('lost')));", 1, "Error: lost", "main.mts:1:33")]
    [InlineData("import './stuck.mjs';", 13, "stuck.mjs:2:1", "main.mts waits")]
    [InlineData("new WebSocket('a');", 1, "main.mts:1:", "no WebSocket. Run the program on Node")]
    [InlineData("new globalThis.Blob([]);", 1, "main.mts:1:", "no Blob. Run the program on Node")]
    [InlineData("const { subtle } = crypto;\nawait subtle.digest();", 1, "main.mts:2:", "no crypto.subtle. Run the program on Node")]
    [InlineData("new ReadableStream();", 1, "main.mts:1:", "install the package web-streams-polyfill")]
    [InlineData("import 'events';", 1, "main.mts:1:8", "install the package events")]
    [InlineData("import { Readable } from 'stream';\nnew Readable();", 1, "main.mts:2:", "install the package stream-browserify")]
    [InlineData("import 'node:fs';", 1, "main.mts:1:8", "--engine node")]
    [InlineData("\nawait import('child_process');", 1, "main.mts:2:7", "--engine node")]
    public void A_failure_has_its_exit_code_and_its_place(string code, int exitCode, string first, string second)
    {
        using var project = new Project($"--- main.mts\n{code}\n--- stuck.mjs\nawait 0;\nawait new Promise(() => {{}});");
        ProcessResult result = Tools.Cli(project.Folder, ["run", "main.mts"], environment: NoPath);
        Assert.Equal(exitCode, result.ExitCode);
        Assert.Contains(first, result.Error);
        Assert.Contains(second, result.Error);
    }

    [Fact]
    public void The_profile_is_the_graph_page_with_a_timeline()
    {
        using var project = new Project(
            "--- main.mjs\nimport './slow.mjs';\n--- slow.mjs\nawait new Promise((resolve) => setTimeout(resolve, 5));"
        );
        Tools.Cli(project.Folder, ["run", "main.mjs", "--profile", "start.html"]).Succeeded();
        Assert.Matches(
            """(?s)"timeline":\s*\[.*"slow.mjs".*"yielded".*"criticalPath":\s*\[\s*\d+,\s*\d+\s*\]""",
            project.Read("start.html")
        );
    }

    [Fact]
    public void Node_gets_the_arguments_and_source_maps_and_gives_the_exit_code()
    {
        using var project = new Project(
            """
            --- src/main.ts
            import { readFileSync } from "node:fs"; import { Worker } from "node:worker_threads";
            enum Code { Odd = 5 }
            console.log(readFileSync(`${import.meta.dirname}/data.txt`, "utf8").trim(), process.argv.slice(2), new Error().stack!.includes("main.ts:3:"));
            new Worker(new URL("./worker.ts", import.meta.url));
            process.exit(Code.Odd);
            --- src/worker.ts
            --- src/data.txt
            beside
            """
        );
        Assert.Equal(
            new ProcessResult(5, "beside [ '-x' ] true\n", ""),
            Tools.Cli(project.Folder, ["run", "--engine", "node", "src/main.ts", "-x"], environment: NodeOnPath)
        );
        Assert.Equal(3, Directory.GetFileSystemEntries(project.PathOf("src")).Length);
        Assert.Contains("PATH", Tools.Cli(project.Folder, ["run", "--engine", "node", "src/main.ts"], environment: NoPath).Error);
    }

    [Fact]
    public void On_Node_each_module_finds_the_files_beside_it()
    {
        using var project = new Project(
            """
            --- main.mjs
            import "./a/a.mjs"; import "./b/b.cjs";
            console.log(import.meta.filename === process.argv[1]);
            --- a/a.mjs
            import { readFileSync as read } from "node:fs";
            const name = String("a.txt");
            for (const place of [`${import.meta.dirname}/${name}`, new URL(name, import.meta.url), new URL("./a.txt", import.meta.url)])
              console.log(read(place, "utf8").trim());
            --- a/a.txt
            a
            --- b/b.cjs
            console.log(require("node:path").basename(__dirname), require("node:path").basename(__filename));
            """
        );
        Assert.Equal(
            "a\na\na\nb b.cjs\ntrue\n",
            Tools.Cli(project.Folder, ["run", "--engine", "node", "main.mjs"], environment: NodeOnPath).Succeeded()
        );
    }

    [Fact]
    public void A_sum_of_thousands_of_terms_runs()
    {
        string sum = string.Join(" + ", Enumerable.Repeat("next()", 3000));
        using var project = new Project(
            $"--- main.mjs\nlet n = 0; const next = () => n++, again = () => {sum};\nconsole.log({sum}, again());"
        );
        Assert.Equal("4498500 13498500\n", Tools.Cli(project.Folder, ["run", "main.mjs"]).Succeeded());
    }

    [Theory]
    [InlineData("process.on('SIGTERM', () => process.exit(7));", 7)]
    [InlineData("", 143)]
    public void A_signal_to_Weft_reaches_Node(string listener, int exitCode)
    {
        if (OperatingSystem.IsWindows())
            return;
        using var project = new Project(
            $"--- main.mjs\n{listener}\nsetTimeout(() => {{}}, 60_000);\nprocess.kill(process.ppid, 'SIGTERM');"
        );
        Assert.Equal(exitCode, Tools.Cli(project.Folder, ["run", "--engine=node", "main.mjs"], environment: NodeOnPath).ExitCode);
        Assert.Single(Directory.GetFileSystemEntries(project.Folder));
    }
}
