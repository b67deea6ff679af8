using Weft.Resolution;

namespace Weft.Tests.Resolution;

public class PackageTests
{
    private const string NotExported = "ERR_PACKAGE_PATH_NOT_EXPORTED",
        InvalidTarget = "ERR_INVALID_PACKAGE_TARGET";

    private static Tree Package(string json, Platform platform = Platform.Node) =>
        new Tree(
            "node_modules/p/package.json = " + json,
            "node_modules/p/a.js",
            "node_modules/p/b.js",
            "node_modules/p/c.js",
            "node_modules/p/index.js",
            "node_modules/p/lib/x.js",
            "node_modules/p/x/x.js",
            "node_modules/p/s.ts",
            "node_modules/p/t.d.ts",
            "node_modules/q/index.js"
        ).With(new() { Platform = platform });

    private static string Short(string result) => result.Replace("node_modules/p/", "");

    [Theory]
    [InlineData("'./a.js'", "p", "a.js")]
    [InlineData("'./a.js'", "p/a.js", NotExported)]
    [InlineData("'./a.js'", "p/", NotExported)]
    [InlineData("null", "p", "index.js")]
    [InlineData("{}", "p", NotExported)]
    [InlineData("[]", "p", NotExported)]
    [InlineData("{'require':'./b.js','import':'./a.js'}", "p", "a.js")]
    [InlineData("{'default':'./b.js','import':'./a.js'}", "p", "b.js")]
    [InlineData("{'node':{'require':'./b.js'},'default':'./a.js'}", "p", "a.js")]
    [InlineData("{'node':null,'default':'./a.js'}", "p", NotExported)]
    [InlineData("{'module':'./b.js','module-sync':'./a.js'}", "p", "a.js")]
    [InlineData("{'node':'./c.js','default':'./b.js','node':'./a.js'}", "p", "a.js")]
    [InlineData("['bad',null,{'deno':'./b.js'},'./a.js']", "p", "a.js")]
    [InlineData("['./missing.js','./a.js']", "p", "ERR_MODULE_NOT_FOUND")]
    [InlineData("['bad']", "p", InvalidTarget)]
    [InlineData("{'./*':'./*.js','./l/*':'./lib/*.js'}", "p/l/x", "lib/x.js")]
    [InlineData("{'./*':'./b.js','./*.js':'./a.js'}", "p/z.js", "a.js")]
    [InlineData("{'./*':'./*/*.js'}", "p/x", "x/x.js")]
    [InlineData("{'./*':'./*','./lib/*':null}", "p/lib/x.js", NotExported)]
    [InlineData("{'./a*':'./a*.js'}", "p/a", NotExported)]
    [InlineData("{'./lib/':'./lib/'}", "p/lib/x.js", NotExported)]
    [InlineData("{'./*':'./*'}", "p/a", "ERR_MODULE_NOT_FOUND")]
    [InlineData("{'./*':'./*'}", "p/s.js", "s.ts")]
    [InlineData("{'./a':'./a.js'}", "p/a?raw", "a.js + ?raw")]
    [InlineData("{'./*':'./*.js'}", "p/%61", "a.js")]
    [InlineData("{'./*':'./*'}", "p/lib/../a.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("{'./*':'./*'}", "p/lib/%2E%2e/a.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("{'./*':'./*'}", "p/lib%2fx.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("'../q/index.js'", "p", InvalidTarget)]
    [InlineData("'./lib/../a.js'", "p", InvalidTarget)]
    [InlineData("'./NODE_MODULES/a.js'", "p", InvalidTarget)]
    [InlineData("'q'", "p", InvalidTarget)]
    [InlineData("{'.':1}", "p", InvalidTarget)]
    [InlineData("{'.':'./a.js','import':'./a.js'}", "p", "ERR_INVALID_PACKAGE_CONFIG")]
    [InlineData("{'default':'./a.js','0':'./b.js'}", "p", "ERR_INVALID_PACKAGE_CONFIG")]
    public void Exports(string exports, string specifier, string expected) =>
        Assert.Equal(expected, Short(Package($"{{'exports':{exports}}}").Import(specifier)));

    [Theory]
    [InlineData("#a", "a.js")]
    [InlineData("#l/x", "lib/x.js")]
    [InlineData("#q", "node_modules/q/index.js")]
    [InlineData("#fs", "external fs")]
    [InlineData("#up", InvalidTarget)]
    [InlineData("#other", "ERR_PACKAGE_IMPORT_NOT_DEFINED")]
    [InlineData("#", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("me/b", "b.js")]
    [InlineData("me/c", NotExported)]
    [InlineData("@scope", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("node:test", "external node:test")]
    [InlineData("test", "ERR_MODULE_NOT_FOUND")]
    [InlineData("node:nope", "ERR_UNKNOWN_BUILTIN_MODULE")]
    public void Imports_self_reference_and_builtins(string specifier, string expected) =>
        Assert.Equal(
            expected,
            Short(
                Package(
                        "{'name':'me','exports':{'./b':'./b.js'},'imports':{'#a':'./a.js','#l/*':'./lib/*.js','#q':'q','#fs':{'node':'fs'},'#up':'../q/index.js'}}"
                    )
                    .Import(specifier, "node_modules/p/lib/x.js")
            )
        );

    [Theory]
    [InlineData("{'main':'a','module':'b','browser':'c'}", Platform.Browser, "c.js", "c.js")]
    [InlineData("{'main':'a','module':'b'}", Platform.Browser, "b.js", "a.js")]
    [InlineData("{'main':'a','module':'b','browser':'c'}", Platform.Neutral, "b.js", "a.js")]
    [InlineData("{'main':'a','module':'b','browser':'c'}", Platform.Node, "a.js", "a.js")]
    [InlineData("{'main':'gone','module':'b'}", Platform.Node, "index.js", "index.js")]
    [InlineData("{'main':'.'}", Platform.Node, "index.js", "index.js")]
    [InlineData("{'main':['a']}", Platform.Node, "index.js", "index.js")]
    [InlineData("{'main':'a','browser':{'./a.js':'./c.js'}}", Platform.Browser, "c.js", "c.js")]
    [InlineData("{'exports':{'node':'./a.js','browser':'./b.js','module':'./c.js'}}", Platform.Browser, "b.js", "b.js")]
    [InlineData("{'exports':{'node':'./a.js','browser':'./b.js','module':'./c.js'}}", Platform.Neutral, "c.js", "c.js")]
    [InlineData("{'exports':{'import':'./a.js','require':'./b.js'}}", Platform.Node, "a.js", "b.js")]
    public void Platforms_choose_the_entry_point(string json, Platform platform, string imported, string required)
    {
        Tree tree = Package(json, platform);
        Assert.Equal((imported, required), (Short(tree.Import("p")), Short(tree.Require("p"))));
    }

    [Fact]
    public void Node_falls_back_on_module_and_takes_extra_conditions()
    {
        Assert.Equal("node_modules/p/m.js", new Tree("node_modules/p/package.json = {'module':'m.js'}", "node_modules/p/m.js").Import("p"));
        Assert.Equal(
            "b.js",
            Short(Package("{'exports':{'dev':'./b.js','default':'./a.js'}}").With(new() { Conditions = ["dev"] }).Import("p"))
        );
    }

    [Fact]
    public void Only_require_looks_past_the_nearest_package()
    {
        var tree = new Tree(
            "node_modules/p/x.js",
            "app/node_modules/p/index.js",
            "node_modules/one.js",
            "node_modules/punycode/index.js",
            "node_modules/.prisma/client/index.js"
        );
        Assert.Equal("ERR_MODULE_NOT_FOUND", tree.Import("p/x.js", "app/main.js"));
        Assert.Equal("node_modules/p/x.js", tree.Require("p/x.js", "app/main.js"));
        Assert.Equal("node_modules/one.js", tree.Require("one"));
        Assert.Equal("external punycode", tree.Require("punycode"));
        Assert.Equal("node_modules/punycode/index.js", tree.Require("punycode/"));
        Assert.Equal("node_modules/.prisma/client/index.js", tree.Require(".prisma/client"));
    }

    [Fact]
    public void Types_stand_in_only_for_a_package_that_has_no_code()
    {
        Assert.Equal("t.d.ts", Short(Package("{'exports':{'types':'./t.d.ts'}}").Import("p", "main.ts")));
        Assert.Equal(NotExported, Package("{'exports':{'types':'./t.d.ts','require':'./a.js'}}").Import("p", "main.ts"));
        Assert.Equal(
            "t.d.ts",
            Short(new Tree("node_modules/p/package.json = {'types':'t.d.ts'}", "node_modules/p/t.d.ts").Import("p", "main.ts"))
        );
        Assert.Equal(
            "ERR_MODULE_NOT_FOUND",
            new Tree("node_modules/p/package.json = {'main':'t.js','types':'t.d.ts'}", "node_modules/p/t.d.ts").Import("p", "main.ts")
        );
    }

    [Theory]
    [InlineData("fs", "index.js", "empty")]
    [InlineData("fs", "lib/x.js", "empty")]
    [InlineData("node:os", "index.js", "c.js")]
    [InlineData("http", "index.js", "node_modules/q/index.js")]
    [InlineData("./a", "index.js", "b.js")]
    [InlineData("./a", "b.js", "a.js")]
    [InlineData("./b.js", "index.js", "a.js")]
    [InlineData("./lib/x.js", "index.js", "empty")]
    [InlineData("./gone", "index.js", "c.js")]
    [InlineData("./c", "index.js", "c.js")]
    public void The_browser_map_replaces_packages_and_files(string specifier, string from, string expected)
    {
        Tree tree = Package(
            "{'browser':{'fs':false,'c':false,'node:os':'./c','http':'q','./a':'./b.js','./b.js':'a.js','lib/x.js':false,'./gone.js':'./c.js'}}",
            Platform.Browser
        );
        tree.Files.Set(Tree.At("node_modules/p/lib/package.json"), "{}");
        Assert.Equal(expected, Short(tree.Import(specifier, "node_modules/p/" + from)));
    }

    [Theory]
    [InlineData("react", "node_modules/preact/compat/index.js")]
    [InlineData("react/jsx", "node_modules/preact/compat/jsx.js")]
    [InlineData("react/special", "src/x.ts")]
    [InlineData("~/x", "src/x.ts")]
    [InlineData("reactive", "ERR_MODULE_NOT_FOUND")]
    [InlineData("old/sub", "external left/sub")]
    [InlineData("leftover", "ERR_MODULE_NOT_FOUND")]
    [InlineData("./logo.png", "external ./logo.png")]
    [InlineData("events", "node_modules/events/index.js")]
    public void Aliases_come_before_externals(string specifier, string expected)
    {
        var aliases = new Dictionary<string, string>
        {
            ["react"] = "preact/compat",
            ["react/special"] = "./src/x",
            ["~/"] = "./src/",
            ["old"] = "left",
        };
        Tree tree = new Tree(
            "node_modules/preact/compat/index.js",
            "node_modules/preact/compat/jsx.js",
            "src/x.ts",
            "node_modules/events/index.js"
        );
        Assert.Equal(expected, tree.With(new() { Alias = aliases, External = ["left", "*.png"] }).Import(specifier, "src/deep/main.js"));
    }

    [Theory]
    [InlineData("p/x", "external p/x")]
    [InlineData("node:fs", "external node:fs")]
    [InlineData("#dep", "external p")]
    [InlineData("#own", "a.js")]
    [InlineData("@/a", "a.js")]
    [InlineData("app", "a.js")]
    public void External_packages_leave_the_project_bundled(string specifier, string expected) =>
        Assert.Equal(
            expected,
            new Tree(
                "a.js",
                "package.json = {'name':'app','exports':'./a.js','imports':{'#dep':'p','#own':'./a.js'}}",
                "tsconfig.json = {'compilerOptions':{'paths':{'@/*':['./*']}}}"
            )
                .With(new() { ExternalPackages = true })
                .Import(specifier)
        );

    [Theory]
    [InlineData("false", "a.js", false)]
    [InlineData("true", "a.js", true)]
    [InlineData("[]", "a.js", false)]
    [InlineData("['*.css']", "deep/er/a.css", true)]
    [InlineData("['*.css']", "a.js", false)]
    [InlineData("['./a.js']", "lib/a.js", false)]
    [InlineData("['a.js']", "lib/a.js", true)]
    [InlineData("['lib/*.js']", "lib/a.js", true)]
    [InlineData("['lib/*.js']", "lib/deep/a.js", false)]
    [InlineData("['./lib/**/init.?s']", "lib/init.js", true)]
    [InlineData("['./lib/**']", "lib/a/b.js", true)]
    [InlineData("['./{es,lib/{x,y}}/[a-c].js']", "lib/y/b.js", true)]
    [InlineData("['./{es,lib}/[!a-c].js']", "es/b.js", false)]
    [InlineData("['*.+(css|less)']", "a.css", true)]
    public void Side_effects(string field, string file, bool expected) =>
        Assert.Equal(expected, Package($"{{'sideEffects':{field}}}").Traits("node_modules/p/" + file).HasSideEffects);

    [Theory]
    [InlineData("node_modules/p", "false", "{'type':'module'}", false)]
    [InlineData("node_modules/p", "['./esm/a.js']", "{'type':'module'}", true)]
    [InlineData("node_modules/p", "['./a.js']", "{'type':'module'}", false)]
    [InlineData("node_modules/p", "false", "{'sideEffects':true}", true)]
    [InlineData("node_modules/p", "false", "{'name':'another'}", true)]
    [InlineData("node_modules/p", "false", "{'type':'module','main':'a.js'}", true)]
    [InlineData("mine", "false", "{'type':'module'}", true)]
    public void A_manifest_that_only_sets_the_type_leaves_side_effects_to_its_package(
        string root,
        string field,
        string inner,
        bool expected
    )
    {
        var tree = new Tree($"{root}/package.json = {{'sideEffects':{field}}}", $"{root}/esm/package.json = {inner}", $"{root}/esm/a.js");

        Assert.Equal(expected, tree.Traits($"{root}/esm/a.js").HasSideEffects);
    }

    [Fact]
    public void A_package_scope_ends_at_node_modules()
    {
        var tree = new Tree("package.json = {'type':'module'}", "old/package.json = {'type':'commonjs'}", "node_modules/p/a.js");
        Assert.Equal(
            (PackageType.Module, Tree.At("package.json")),
            (tree.Traits("src/a.js").Type, tree.Traits("src/a.js").PackageJsonPath)
        );
        Assert.Equal(PackageType.CommonJs, tree.Traits("old/a.js").Type);
        Assert.True(
            tree.Traits("node_modules/p/a.js")
                is { Type: PackageType.None, PackageJsonPath: null, IsInNodeModules: true, HasSideEffects: true }
        );
    }

    [Theory]
    [InlineData("{\n'a':1,\n}", 3, "comma")]
    [InlineData("{\n'a' 1}", 2, "'1' is not expected")]
    [InlineData("{\n// x\n}", 2, "comment")]
    [InlineData("{\r\n'a':", 2, "ends too early")]
    [InlineData("{} x", 1, "'x'")]
    [InlineData("", 1, "empty")]
    [InlineData("\n[]", 2, "must hold an object")]
    public void A_broken_package_json_is_reported_once_with_its_line(string json, int line, string cause)
    {
        Tree tree = Package(json);
        tree.Import("p");
        tree.Require("p/a");
        Assert.Equal([$"Error invalid-package-json node_modules/p/package.json:{line}"], tree.Reports);
        Assert.Contains(cause, tree.Log.ToSortedList()[0].Message);
    }

    [Fact]
    public void Deep_nesting_and_bad_bytes_are_refused_only_where_they_matter()
    {
        Tree tree = Package("{'exports':" + new string('[', 100_000));
        tree.Files.Set(Tree.At("package.json"), [.. "{\"type\":\"module\",\"author\":\""u8, 0xE9, .. "\"}"u8]);
        tree.Files.Set(Tree.At("x/package.json"), [.. "{\"main\":\""u8, 0xE9, .. "\"}"u8]);
        tree.Import("p");
        tree.Import("./x");
        Assert.Equal(PackageType.Module, tree.Traits("a.js").Type);
        Assert.Collection(
            tree.Log.ToSortedList(),
            deep => Assert.Contains("nested more than", deep.Message),
            bytes => Assert.Contains("encoding", bytes.Message)
        );
    }
}
