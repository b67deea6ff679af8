namespace Weft.Tests.Resolution;

public class ImportMapTests
{
    private static Tree Site(string map) =>
        new Tree(
            "w#w/map.json = " + map,
            "w#w/a.js",
            "w#w/b.js",
            "w#w/c.ts",
            "w#w/lib/x.js",
            "w#w/lib/a b.js",
            "up.js",
            "node_modules/p/index.js"
        ).With(new() { ImportMap = "w#w/map.json" });

    [Theory]
    [InlineData("a", "main.js", "w#w/a.js")]
    [InlineData("root", "main.js", "w#w/c.ts")]
    [InlineData("up", "main.js", "up.js + ?v=1")]
    [InlineData("lib/x.js", "main.js", "w#w/lib/x.js")]
    [InlineData("lib/a%20b.js", "main.js", "w#w/lib/a b.js")]
    [InlineData("lib/cdn/y.js", "main.js", "external https://example.com/v1/y.js")]
    [InlineData("lib/../a.js", "main.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("lib/cdn/../y.js", "main.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("blocked", "main.js", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("HTTPS://EXAMPLE.com/z/../old.js", "main.js", "w#w/b.js")]
    [InlineData("../old.js", "w#w/lib/x.js", "w#w/b.js")]
    [InlineData("/old.js", "main.js", "w#w/b.js")]
    [InlineData("node:fs", "main.js", "w#w/a.js")]
    [InlineData("a", "w#w/lib/y.js", "w#w/b.js")]
    [InlineData("a", "w#w/lib/x.js", "w#w/c.ts")]
    [InlineData("root", "w#w/lib/x.js", "w#w/c.ts")]
    [InlineData("p", "main.js", "node_modules/p/index.js")]
    public void It_resolves_as_a_browser_does(string specifier, string from, string expected)
    {
        Tree tree = Site(
            """
            {'imports':{'a':'./a.js','root':'/c.js','up':'../up.js?v=1','lib/':'./lib/','lib/cdn/':'https://example.com/v1/','blocked':null,
                        'https://example.com/old.js':'./b.js','./old.js':'./b.js','node:fs':'./a.js'},
             'scopes':{'/lib/':{'a':'./b.js'},'lib/x.js':{'a':'./c.ts'}},'integrity':{}}
            """
        );
        Assert.Equal(expected, tree.Import(specifier, from));
        Assert.Empty(tree.Reports);
    }

    [Theory]
    [InlineData("{'imports':\n[]}", "Error", "node_modules/p/index.js")]
    [InlineData("{'imports':\n{,}}", "Error", "node_modules/p/index.js")]
    [InlineData("{'scopes':{'/':\n1}}", "Error", "node_modules/p/index.js")]
    [InlineData("{'import':\n{}}", "Warning", "node_modules/p/index.js")]
    [InlineData("{'imports':{'p/':\n'./a.js'}}", "Warning", "ERR_INVALID_MODULE_SPECIFIER")]
    [InlineData("{'imports':{'p/index.js':\n'a.js'}}", "Warning", "ERR_INVALID_MODULE_SPECIFIER")]
    public void A_bad_map_is_an_error_and_a_bad_entry_blocks(string map, string severity, string expected)
    {
        Tree tree = Site(map);
        Assert.Equal(expected, tree.Import("p/index.js"));
        Assert.Equal([$"{severity} invalid-import-map w#w/map.json:2"], tree.Reports);
    }
}
