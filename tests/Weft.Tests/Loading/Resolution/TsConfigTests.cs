using System.Text;
using Weft.Resolution;

namespace Weft.Tests.Resolution;

public class TsConfigTests
{
    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void It_is_read_as_people_write_it(string encodingName)
    {
        const string Text =
            "// é\r\n{ \"compilerOptions\" /* a */ : { \"module\": \"NodeNext\", \"jsxFactory\": \"a//\\\"b\", \"strict\": true, /**/ }, } // end";
        var encoding = Encoding.GetEncoding(encodingName);
        var tree = new Tree();
        tree.Files.Set(Tree.At("tsconfig.json"), [.. encoding.Preamble, .. encoding.GetBytes(Text)]);
        Assert.True(
            tree.Traits("src/a.ts").TsConfig
                is { Module: "nodenext", JsxFactory: "a//\"b", Strict: true, Target: null, IsolatedModules: null }
        );
        Assert.Empty(tree.Reports);
    }

    [Fact]
    public void Later_bases_win_and_null_resets()
    {
        var tree = new Tree(
            "tsconfig.json = {'extends':['./base/a','plain','@x/exported/strict','field','plain/other'],'compilerOptions':{'jsx':null}}",
            "base/a.json = {'compilerOptions':{'jsx':'react','target':'ES5','module':'amd'}}",
            "node_modules/plain/tsconfig.json = {'compilerOptions':{'target':'ES2022'}}",
            "node_modules/plain/other.json = {'compilerOptions':{'isolatedModules':true}}",
            "node_modules/@x/exported/package.json = {'exports':{'./strict':'./s.json'}}",
            "node_modules/@x/exported/s.json = {'compilerOptions':{'strict':true}}",
            "node_modules/field/package.json = {'tsconfig':'f.json'}",
            "node_modules/field/f.json = {'compilerOptions':{'alwaysStrict':false}}"
        );
        Assert.True(
            tree.Traits("a.ts").TsConfig
                is { Jsx: null, Target: "es2022", Module: "amd", Strict: true, AlwaysStrict: false, IsolatedModules: true }
        );
        Assert.Empty(tree.Reports);
        Assert.Contains(Tree.At("base/a.json"), tree.Resolver.ConsultedFiles);
    }

    [Theory]
    [InlineData("@/a.js", "src/a.ts")]
    [InlineData("@/ui/b", "base/ui/b.tsx")]
    [InlineData("@/ui/exact", "src/a.ts")]
    [InlineData("@/generated", "gen/generated.ts")]
    [InlineData("typed", "node_modules/typed/index.js")]
    [InlineData("only-types", "base/t.d.ts")]
    [InlineData("@/missing", "ERR_MODULE_NOT_FOUND")]
    public void Paths_start_from_the_file_that_holds_them(string specifier, string expected) =>
        Assert.Equal(
            expected,
            new Tree(
                "tsconfig.json = {'extends':'./base/tsconfig.json'}",
                "base/tsconfig.json = {'compilerOptions':{'paths':{'@/*':['${configDir}/src/*','../gen/*'],'@/ui/*':['./ui/*'],'@/ui/exact':['../src/a'],'typed':['t.d.ts'],'only-types':['t']}}}",
                "src/a.ts",
                "gen/generated.ts",
                "base/ui/b.tsx",
                "base/t.d.ts",
                "node_modules/typed/index.js"
            ).Import(specifier, "src/main.ts")
        );

    [Fact]
    public void BaseUrl_comes_before_packages_but_not_inside_them()
    {
        var tree = new Tree(
            "tsconfig.json = {'compilerOptions':{'baseUrl':'src','paths':{'~/*':['lib/*']}}}",
            "src/p.ts",
            "src/lib/helper.ts",
            "node_modules/p/index.js"
        );
        Assert.Equal("src/p.ts", tree.Import("p", "main.ts"));
        Assert.Equal("src/lib/helper.ts", tree.Import("~/helper", "main.ts"));
        Assert.Equal("node_modules/p/index.js", tree.Import("p", "node_modules/q/index.js"));
        Assert.Equal("Did you mean \"~/helper\"?", tree.Resolve("~/hepler", "main.ts").Fix);
    }

    [Theory]
    [InlineData("src/deep/a.tsx", "tsconfig.app.json")]
    [InlineData("src/a.test.ts", "tests/tsconfig.json")]
    [InlineData("vite.config.ts", "tsconfig.node.json")]
    [InlineData("other.ts", "tsconfig.json")]
    [InlineData("own/a.ts", "own/tsconfig.json")]
    [InlineData("node_modules/p/a.js", null)]
    public void A_solution_hands_each_file_to_the_project_that_includes_it(string file, string? expected)
    {
        TsConfig? config = new Tree(
            "tsconfig.json = {'files':[],'references':[{'path':'./tsconfig.app.json'},{'path':'./tsconfig.node.json'},{'path':'tests'},{'path':'gone'}]}",
            "tsconfig.app.json = {'include':['src'],'exclude':['**/*.test.ts'],'references':[{'path':'.'}]}",
            "tsconfig.node.json = {'files':['vite.config.ts']}",
            "tests/tsconfig.json = {'include':['../src/**/*.test.ts']}",
            "own/tsconfig.json = // nothing"
        )
            .Traits(file)
            .TsConfig;
        Assert.Equal(expected, config is null ? null : Tree.Relative(config.Path));
    }

    [Fact]
    public void The_option_replaces_the_nearest_file()
    {
        Tree tree = new Tree("tsconfig.json = {", "other.json = {'compilerOptions':{'jsx':'Preserve'}}").With(
            new() { Tsconfig = "other.json" }
        );
        Assert.Equal("preserve", tree.Traits("a.ts").TsConfig!.Jsx);
        Assert.Empty(tree.Reports);

        Tree missing = new Tree().With(new() { Tsconfig = "gone.json" });
        missing.Traits("a.ts");
        Assert.Equal(["Error invalid-tsconfig -"], missing.Reports);
    }

    [Theory]
    [InlineData("{\n'extends':'./loop'}", "Error invalid-tsconfig loop.json:1", "tsconfig.json -> loop.json -> tsconfig.json")]
    [InlineData("{\n'extends':'./gone'}", "Error invalid-tsconfig tsconfig.json:2", "Cannot find")]
    [InlineData("{\n'extends':[1]}", "Error invalid-tsconfig tsconfig.json:2", "must be a string")]
    [InlineData("{/*\n\n*/'a':1\n'b':2}", "Error invalid-tsconfig tsconfig.json:4", "not expected")]
    [InlineData("{\n/* open", "Error invalid-tsconfig tsconfig.json:2", "not closed")]
    [InlineData("{'compilerOptions':{\n'strict':'yes'}}", "Warning invalid-tsconfig tsconfig.json:2", "true or false")]
    [InlineData("{'compilerOptions':{'paths':{\n'a':'b'}}}", "Warning invalid-tsconfig tsconfig.json:2", "array of strings")]
    public void Faults_are_reported_with_their_line(string text, string report, string cause)
    {
        var tree = new Tree("tsconfig.json = " + text, "loop.json = {'extends':'./tsconfig.json'}");
        tree.Traits("a.ts");
        Assert.Equal([report], tree.Reports);
        Assert.Contains(cause, tree.Log.ToSortedList()[0].Message);
    }

    [Fact]
    public void A_published_package_may_extend_a_file_that_it_left_out()
    {
        var tree = new Tree("node_modules/p/tsconfig.json = {'extends':'../../base.json','compilerOptions':{'strict':true}}");
        Assert.True(tree.Traits("node_modules/p/src/a.ts").TsConfig!.Strict);
        Assert.Empty(tree.Reports);
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(5000, true)]
    public void A_chain_that_doubles_at_each_step_is_read_once_and_has_a_limit(int length, bool isRefused)
    {
        var tree = new Tree([
            "tsconfig.json = {'extends':'./0'}",
            $"{length}.json = {{}}",
            .. Enumerable.Range(0, length).Select(i => $"{i}.json = {{'extends':['./{i + 1}','./{i + 1}']}}"),
        ]);
        tree.Traits("a.ts");
        Assert.Equal(isRefused, tree.Log.HasErrors);
    }
}
