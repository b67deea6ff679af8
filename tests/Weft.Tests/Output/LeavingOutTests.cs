using Weft.Tests.Harness;

namespace Weft.Tests.Output;

/// <summary>What an output does without: keys of JSON, calls and licence comments.</summary>
public class LeavingOutTests
{
    private const string Manifest = """

        --- a.json
        { "version": "1.0", "a-b": 2, "secret": "unread" }
        """;

    [Theory]
    [InlineData("main.mjs", "import a from './a.json' with { type: 'json' }; console.log(a.version, a['a-b']);", false)]
    [InlineData("main.cjs", "const { version } = require('./a.json'); console.log(version, require('./a.json').version);", false)]
    [InlineData("main.mjs", "import a from './a.json' with { type: 'json' }; console.log(a.version, a);", true)]
    [InlineData("main.mjs", "import a from './a.json' with { type: 'json' }; console.log(a.hasOwnProperty('secret'));", true)]
    [InlineData("main.mjs", "import * as a from './a.json' with { type: 'json' }; console.log(a.default);", true)]
    [InlineData("main.mjs", "import a from './a.json' with { type: 'json' }; console.log(a[['sec', 'ret'].join('')]);", true)]
    [InlineData(
        "main.mjs",
        "import { a } from './b.mjs'; console.log(a);\n--- b.mjs\nexport { default as a } from './a.json' with { type: 'json' };",
        true
    )]
    [InlineData("main.cjs", "const { version, ...rest } = require('./a.json'); console.log(version, rest);", true)]
    [InlineData("main.cjs", "const a = require('./a.json'); a.version = 2; console.log(JSON.stringify(require('./a.json')));", true)]
    public void Json_loses_only_the_keys_that_nobody_can_see(string name, string code, bool isWhole)
    {
        using var project = new Project($"--- {name}\n{code}{Manifest}");
        Assert.Equal(project.Node(name).Succeeded(), project.RunBundle());
        Assert.Equal(isWhole, File.ReadAllText(project.Build().Outputs[0].Path!).Contains("unread"));
    }

    [Fact]
    public void Dropped_calls_and_pure_ones_go()
    {
        using var project = new Project(
            """
            --- main.mjs
            const say = (text) => process.stdout.write(text + "\n");
            globalThis.debug = { note: say };
            console.log(say("argument"));
            debugger;
            debug.note("unused");
            say(String(debug.note("used")));
            ((console) => console.log("local"))({ log: say });
            """
        );
        BuildOptions options = project.Options with
        {
            Drop = Dropped.Console | Dropped.Debugger,
            Pure = ["debug.note"],
            Minify = Minification.All,
        };
        Assert.Equal("used\ntrue\nlocal", project.RunBundle(options).Trim());
        Assert.DoesNotContain("debugger", File.ReadAllText(project.Build(options).Outputs[0].Path!));
    }

    [Theory]
    [InlineData(LegalComments.Inline, "MIT.*ran", false)]
    [InlineData(LegalComments.Eof, "ran.*MIT", false)]
    [InlineData(LegalComments.Linked, "^(?!.*MIT).*ran.*LEGAL.txt", true)]
    [InlineData(LegalComments.External, "^(?!.*(MIT|LEGAL))", true)]
    [InlineData(LegalComments.None, "^(?!.*(MIT|LEGAL))", false)]
    public void Licences_go_where_they_are_asked_to(LegalComments place, string pattern, bool hasFile)
    {
        using var project = new Project("--- main.mjs\nimport './a.mjs';\n--- a.mjs\n/*! MIT */\nconsole.log('ran');");
        BuildOptions options = project.Options with { LegalComments = place, Minify = Minification.All };
        Assert.Equal("ran", project.RunBundle(options).Trim());
        string path = project.Build(options).Outputs[0].Path!;
        Assert.Matches("(?s)" + pattern, File.ReadAllText(path));
        Assert.Equal(hasFile, File.Exists(path + ".LEGAL.txt") && File.ReadAllText(path + ".LEGAL.txt").Contains("MIT"));
    }
}
