using Weft.Tests.Harness;

namespace Weft.Tests.Linking;

public class FaultTests
{
    private const string Others = """
        --- a.mjs
        export const value = 1;
        --- b.mjs
        export const value = await 2;
        --- both.mjs
        export * from "./a.mjs";
        export * from "./b.mjs";
        --- bad.json
        { "a": }
        """;

    [Theory]
    [InlineData("main.mjs", "import './missing.mjs';", "unresolved-import", "main.mjs:1:8")]
    [InlineData("main.cjs", "require('./missing.cjs');", "unresolved-import", "main.cjs:1:9")]
    [InlineData("main.mjs", "import { valeu } from './a.mjs';", "missing-export", "main.mjs:1:10")]
    [InlineData("main.mjs", "export { default } from './both.mjs';", "missing-export", "main.mjs:1:10")]
    [InlineData("main.mjs", "export { self } from './main.mjs';", "missing-export", "main.mjs:1:10")]
    [InlineData("main.mjs", "import { value } from './both.mjs';", "ambiguous-export", "main.mjs:1:10")]
    [InlineData("main.cjs", "require('./both.mjs');", "require-of-async-module", "main.cjs:1:9")]
    [InlineData("main.cjs", "with (exports) a;", "sloppy-mode-only", "main.cjs:1:1")]
    [InlineData("main.cjs", "import './a.mjs';", "import-outside-module", "main.cjs:1:1")]
    [InlineData("main.mjs", "import './bad.json' with { type: 'json' };", "invalid-json", "bad.json:1:8")]
    [InlineData("main.mjs", "\n'é😀'; let a, a;", "syntax-error", "main.mjs:2:15")]
    public void A_fault_has_a_code_and_a_place_and_stops_the_build(string entry, string source, string code, string place)
    {
        using var project = new Project($"--- {entry}\n{source}\n{Others}");
        BuildResult result = Bundler.Build(project.Options);
        Diagnostic fault = Assert.Single(result.Diagnostics);
        Assert.Equal(
            (code, Severity.Error, place),
            (fault.Code, fault.Severity, $"{Path.GetFileName(fault.Location!.File)}:{fault.Location.Line}:{fault.Location.Column}")
        );
        Assert.Empty(result.Outputs);
    }

    [Fact]
    public void The_faults_of_all_files_come_in_one_run_with_their_fixes_and_import_chains()
    {
        using var project = new Project(
            """
            --- main.mjs
            import "./one.mjs";
            import "./two.mjs";
            import "./three.mjs";
            --- one.mjs
            let 1;
            --- two.mjs
            import "./thre.mjs";
            --- three.mjs
            }
            """
        );
        IReadOnlyList<Diagnostic> faults = Bundler.Build(project.Options).Diagnostics;
        Assert.Equal(["one.mjs", "three.mjs", "two.mjs"], faults.Select(fault => Path.GetFileName(fault.Location!.File)));
        Assert.Contains("three.mjs", faults[2].Fix, StringComparison.Ordinal);
        Assert.Equal(project.PathOf("main.mjs"), Assert.Single(faults[2].Notes).Location!.File);
    }
}
