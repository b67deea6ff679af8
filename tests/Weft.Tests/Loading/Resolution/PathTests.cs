namespace Weft.Tests.Resolution;

public class PathTests
{
    private static Tree Sample() =>
        new(
            "a.js",
            "both.js",
            "both.ts",
            "view.tsx",
            "m.mts",
            "c.cts",
            "data.json",
            "dir/index.js",
            "same.js",
            "same/index.js",
            "bare/x.js",
            "pkg/package.json = {'main':'lib'}",
            "pkg/lib/index.js",
            "a b.js",
            "a%20b.js",
            "100%.js",
            "c#/x.js",
            "язык.js",
            "v1..2/x.js",
            "types.d.ts",
            "shapes/index.d.ts",
            "esm.d.mts",
            "Upper.js",
            "upper.js",
            "typed.js",
            "typed.d.ts",
            "node_modules/p/both.js",
            "node_modules/p/both.ts",
            "node_modules/p/d.json",
            "node_modules/p/d.mjs"
        );

    [Theory]
    [InlineData("./a.js", "a.js")]
    [InlineData("./a", "a.js")]
    [InlineData("./both", "both.ts")]
    [InlineData("./both.js", "both.js")]
    [InlineData("./view.js", "view.tsx")]
    [InlineData("./view.jsx", "view.tsx")]
    [InlineData("./m.mjs", "m.mts")]
    [InlineData("./c.cjs", "c.cts")]
    [InlineData("./data", "data.json")]
    [InlineData("./dir", "dir/index.js")]
    [InlineData("./same", "same.js")]
    [InlineData("./same/", "same/index.js")]
    [InlineData("./same/.", "same/index.js")]
    [InlineData("./same/missing/..", "same/index.js")]
    [InlineData("./pkg", "pkg/lib/index.js")]
    [InlineData("./missing/../a.js", "a.js")]
    [InlineData(".//dir//index.js", "dir/index.js")]
    [InlineData("../../../project/a.js", "a.js")]
    [InlineData("./v1..2/x.js", "v1..2/x.js")]
    [InlineData("./a.js?x=1#y", "a.js + ?x=1#y")]
    [InlineData("./a?/b", "a.js + ?/b")]
    [InlineData("./a%20b.js", "a b.js")]
    [InlineData("./a%2520b.js", "a%20b.js")]
    [InlineData("./100%.js", "100%.js")]
    [InlineData("./c#/x.js", "c#/x.js")]
    [InlineData("./c%23/x.js#y", "c#/x.js + #y")]
    [InlineData("./c#/x.js?raw", "c#/x.js + ?raw")]
    [InlineData("./язык", "язык.js")]
    [InlineData("./dir\\index.js", "dir/index.js")]
    [InlineData("./Upper.js", "Upper.js")]
    [InlineData("./upper.js", "upper.js")]
    [InlineData("./UPPER.js", "ERR_MODULE_NOT_FOUND")]
    [InlineData("./types", "ERR_MODULE_NOT_FOUND")]
    [InlineData("./a.js/", "ERR_MODULE_NOT_FOUND")]
    [InlineData("./a\0.js", "ERR_MODULE_NOT_FOUND")]
    [InlineData("./bare", "ERR_UNSUPPORTED_DIR_IMPORT")]
    [InlineData("./dir%2Findex.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("https://example.com/x.js?a", "external https://example.com/x.js?a")]
    [InlineData("//example.com/x.js", "external //example.com/x.js")]
    [InlineData("data:text/javascript,1", "external data:text/javascript,1")]
    public void JavaScript_imports(string specifier, string expected) => Assert.Equal(expected, Sample().Import(specifier));

    [Theory]
    [InlineData("./both.js", "both.ts")]
    [InlineData("./types", "types.d.ts")]
    [InlineData("./types.js", "types.d.ts")]
    [InlineData("./esm.mjs", "esm.d.mts")]
    [InlineData("./shapes", "shapes/index.d.ts")]
    [InlineData("./typed", "typed.js")]
    [InlineData("p/both.js", "node_modules/p/both.js")]
    [InlineData("p/both", "node_modules/p/both.js")]
    public void TypeScript_imports(string specifier, string expected) => Assert.Equal(expected, Sample().Import(specifier, "main.ts"));

    [Fact]
    public void Require_takes_a_name_as_it_stands_and_prefers_what_Node_would_find()
    {
        Assert.Equal("a%20b.js", Sample().Require("./a%20b.js"));
        Assert.Equal("node_modules/p/d.json", Sample().Require("p/d"));
        Assert.Equal("MODULE_NOT_FOUND", Sample().Require("./bare"));
    }

    [Fact]
    public void Absolute_paths_and_file_URLs_resolve()
    {
        Assert.Equal("a.js", Sample().Import(Tree.At("a")));
        Assert.Equal("a b.js + ?q", Sample().Import(new Uri(Tree.At("a b.js")).AbsoluteUri + "?q"));
    }

    [Theory]
    [InlineData("a.js", "a.js")]
    [InlineData("./dir", "dir/index.js")]
    [InlineData("a%20b.js", "a%20b.js")]
    [InlineData("c#/x.js", "c#/x.js")]
    [InlineData("p/both", "node_modules/p/both.js")]
    [InlineData("fs", "ERR_MODULE_NOT_FOUND")]
    [InlineData("https://example.com/a.js", "ERR_MODULE_NOT_FOUND")]
    public void An_entry_is_a_path_or_a_package_and_never_external(string entry, string expected)
    {
        Tree tree = Sample()
            .With(
                new()
                {
                    Platform = Platform.Node,
                    External = ["*"],
                    ExternalPackages = true,
                }
            );
        Assert.Equal(expected, Tree.Describe(tree.Resolver.ResolveEntry(entry)));
    }

    [Theory]
    [InlineData("./Helper.js", "no file \"Helper.js\"", "\"./helper.js\"? The letter case differs")]
    [InlineData("./lib/Button", "no file", "\"./Lib/button\"? The letter case differs")]
    [InlineData("./hepler", "no file", "\"./helper\"")]
    [InlineData("./helper.mjs", "no file", "\"./helper.js\"")]
    [InlineData("./Lib/buton.js", "no file", "\"./Lib/button.js\"")]
    [InlineData("helper.js", "not installed", "\"./helper.js\"")]
    [InlineData("lodahs/map", "\"lodahs\" is not installed", "\"lodash/map\"")]
    [InlineData("left-pad", "not installed", "--external left-pad")]
    [InlineData("lodash/filtre.js", "no file \"node_modules/lodash/filtre.js\"", "\"lodash/filter.js\"")]
    [InlineData("kit/dist/extra.js", "hides \"./dist/extra.js\"", "\"kit/extra\"")]
    [InlineData("kit/exrta", "does not list", "\"kit/extra\"")]
    [InlineData("kit/server", "not for the conditions", "--platform node")]
    [InlineData("fs", "built into Node", "--platform node")]
    [InlineData("node:fs", "built into Node", "--platform node")]
    public void A_failure_gives_the_cause_and_the_near_miss(string specifier, string problem, string fix)
    {
        var result = new Tree(
            "helper.js",
            "Lib/button.tsx",
            "node_modules/lodash/filter.js",
            "node_modules/kit/dist/extra.js",
            "node_modules/kit/package.json = {'exports':{'./extra':'./dist/extra.js','./server':{'node':'./dist/extra.js'}}}"
        )
            .With(new())
            .Resolve(specifier);
        Assert.Contains(problem, result.Problem);
        Assert.Contains(fix, result.Fix);
    }

    [Fact]
    public void Any_specifier_gets_an_answer_and_never_an_exception()
    {
        string[] pieces =
        [
            "./",
            "../",
            "/",
            "\\",
            "%",
            "%2e",
            "%00",
            "\0",
            "#",
            "?",
            "*",
            "@",
            ":",
            "file:",
            "file://",
            "node:",
            "p",
            "e",
            "dir",
            "a",
            ".js",
            ".",
            "\ud800",
            "//",
            "m/",
        ];
        Tree tree = new Tree(
            "a.js",
            "dir/index.ts",
            "node_modules/p/index.js",
            "node_modules/e/package.json = {'exports':{'./*':'./*'}}",
            "package.json = {'imports':{'#*':'*','#/*':'./*'},'browser':{'./a.js':'p'}}",
            "tsconfig.json = {'compilerOptions':{'baseUrl':'.','paths':{'@*':['*']}}}",
            "map.json = {'imports':{'m/':'./dir/','./a':null}}"
        ).With(
            new()
            {
                ImportMap = "map.json",
                Alias = new Dictionary<string, string> { ["a"] = "./dir" },
            }
        );
        var random = new Random(1);
        string Next() => string.Concat(random.GetItems(pieces, random.Next(6)));
        for (int i = 0; i < 20_000; i++)
        {
            var result = i % 4 == 0 ? tree.Resolver.ResolveEntry(Next()) : tree.Resolve(Next(), "main.ts");
            Assert.Equal(result.IsResolved, result.Problem is null);
            Assert.NotEqual("", result.Fix);
            var matches = tree.Resolver.ResolvePattern([Next(), Next()], Tree.At("main.ts"), Weft.Resolution.ImportKind.Dynamic, out _);
            Assert.All(matches ?? [], match => Assert.True(match.Target.IsResolved));
        }
    }
}
