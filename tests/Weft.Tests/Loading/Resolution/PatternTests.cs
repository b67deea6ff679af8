using Weft.Resolution;

namespace Weft.Tests.Resolution;

public class PatternTests
{
    private static Tree Sample(bool externalPackages = false) =>
        new Tree(
            "animals/goat.js",
            "animals/goat.js.map",
            "animals/goat.d.ts",
            "animals/goose/index.js",
            "animals/bee.json",
            "animals/README.md",
            "animals/.cache/x.js",
            "animals/node_modules/x.js",
            "pages/home.tsx",
            "pages/admin/users.ts",
            "l/en.json",
            "l/msg-de.json",
            "l/msg-old/fr.json",
            "icons/a.svg",
            "package.json = {'imports':{'#pages/*':'./pages/*.js','#plain/*':'plain/l/*'}}",
            "tsconfig.json = {'compilerOptions':{'paths':{'@/*':['./pages/*']}}}",
            "map.json = {'imports':{'mapped/':'./pages/','cdn/':'https://example.com/'}}",
            "node_modules/plain/l/en.js",
            "node_modules/kit/package.json = {'exports':{'./l/*':{'import':'./dist/*/index.mjs'},'./l/secret':null,'./l/fixed':'./dist/en/index.mjs'}}",
            "node_modules/kit/dist/en/index.mjs",
            "node_modules/kit/dist/secret/index.mjs"
        ).With(
            new()
            {
                Alias = new Dictionary<string, string> { ["~"] = "./pages" },
                External = ["left"],
                ImportMap = "map.json",
                ExternalPackages = externalPackages,
            }
        );

    private static IReadOnlyList<PatternMatch>? Match(Tree tree, string pattern, out string? problem) =>
        tree.Resolver.ResolvePattern(pattern.Split('*'), Tree.At("main.ts"), ImportKind.Dynamic, out problem);

    [Theory]
    [InlineData(
        "./animals/*",
        "./animals/bee ./animals/bee.json ./animals/goat ./animals/goat.js ./animals/goose ./animals/goose/index ./animals/goose/index.js"
    )]
    [InlineData("./animals/g*", "./animals/goat ./animals/goat.js ./animals/goose")]
    [InlineData("./l/*.json", "./l/en.json ./l/msg-de.json ./l/msg-old/fr.json")]
    [InlineData("./l/msg-*.json", "./l/msg-de.json")]
    [InlineData("./l/msg-*/*.json", "./l/msg-old/fr.json")]
    [InlineData("./l/en.*", "./l/en.json")]
    [InlineData("./icons/*.svg?raw", "./icons/a.svg?raw")]
    [InlineData("./icons/*", "./icons/a.svg")]
    [InlineData("./gone/*.js", "")]
    [InlineData("./pages/**.js", "./pages/admin/users.js ./pages/home.js")]
    [InlineData("@/*.js", "@/admin/users.js @/home.js")]
    [InlineData("~/h*.js", "~/home.js")]
    [InlineData("mapped/admin/*.js", "mapped/admin/users.js")]
    [InlineData("#pages/*", "#pages/admin/users #pages/home")]
    [InlineData("#plain/*.js", "#plain/en.js")]
    [InlineData("plain/l/*", "plain/l/en plain/l/en.js")]
    [InlineData("kit/l/*", "kit/l/en kit/l/fixed")]
    [InlineData("kit/l/e*", "kit/l/en")]
    public void Every_spelling_that_resolves_is_listed(string pattern, string expected)
    {
        Tree tree = Sample();
        IReadOnlyList<PatternMatch>? matches = Match(tree, pattern, out string? problem);
        Assert.Null(problem);
        Assert.Equal(expected, string.Join(' ', matches!.Select(match => match.Specifier)));
        Assert.All(matches!, match => Assert.Equal(tree.Import(match.Specifier, "main.ts"), Tree.Describe(match.Target)));
    }

    [Theory]
    [InlineData("*", true)]
    [InlineData("*/x.js", true)]
    [InlineData("/*", true)]
    [InlineData("plugin-*", true)]
    [InlineData("absent/*", true)]
    [InlineData("left/*", false)]
    [InlineData("cdn/*.js", false)]
    [InlineData("https://example.com/*.js", false)]
    public void Other_patterns_are_left_to_run_time(string pattern, bool hasProblem)
    {
        Assert.Null(Match(Sample(), pattern, out string? problem));
        Assert.Equal(hasProblem, problem is not null);
    }

    [Fact]
    public void External_packages_leave_the_projects_own_patterns_alone()
    {
        Assert.Null(Match(Sample(externalPackages: true), "plain/l/*", out string? problem));
        Assert.Null(problem);
        Assert.Equal(2, Match(Sample(externalPackages: true), "@/*.js", out _)!.Count);
    }

    [Fact]
    public void The_number_of_matches_has_a_limit()
    {
        var tree = new Tree(["x/more/a.json", .. Enumerable.Range(0, 10_000).Select(i => $"x/a{i}.json")]);
        Assert.Equal(10_000, Match(tree, "./x/a*.json", out _)!.Count);
        Assert.Null(Match(tree, "./x/*.json", out string? problem));
        Assert.Contains("10,000", problem);
    }
}
