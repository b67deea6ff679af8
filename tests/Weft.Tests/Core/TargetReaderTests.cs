using Weft.Diagnostics;
using Weft.Targets;
using Weft.Tests.Harness;

namespace Weft.Tests.Core;

public class TargetReaderTests
{
    private static Target Read(string text, out IReadOnlyList<Diagnostic> diagnostics, string folder = "/")
    {
        var log = new DiagnosticLog();
        Target target = new TargetReader(FileSystem.Physical, folder, log).Read(text);
        diagnostics = log.ToSortedList();
        return target;
    }

    [Theory]
    [InlineData("es2019", "OptionalChains", "OptionalCatch")]
    [InlineData("ES6", "Exponent", "CssNesting")]
    [InlineData("es2026", "Decorators", "RegExpModifiers")]
    [InlineData("safari16.3", "StaticBlocks", "PrivateIn")]
    [InlineData("safari16.4", "CssNesting", "CssMediaRanges")]
    [InlineData("chrome120,node14.8", "PrivateIn", "CssNesting")]
    [InlineData("es2022, chrome 79", "Coalescing", "BigInts")]
    [InlineData("baseline", "Using", "CssNesting")]
    [InlineData("baseline2020", "PrivateMembers", "OptionalChains")]
    [InlineData("node >= 12.5", "Coalescing", "NumericSeparators")]
    public void ATargetLacksWhatAnyOfItsPartsLacks(string text, string lacked, string had)
    {
        Target target = Read(text, out IReadOnlyList<Diagnostic> diagnostics);
        Assert.Empty(diagnostics);
        Assert.True(target.Lacks(Enum.Parse<Feature>(lacked)));
        Assert.False(target.Lacks(Enum.Parse<Feature>(had)));
    }

    [Fact]
    public void SpellingsFollowTheEngines()
    {
        Assert.Equal(["-webkit-backdrop-filter"], Read("safari17", out _).PropertySpellings("backdrop-filter"));
        Assert.Empty(Read("safari18", out _).PropertySpellings("backdrop-filter"));
        Assert.Equal(["-webkit-sticky"], Read("ios12", out _).ValueSpellings("position", "sticky"));
        Assert.Equal(["-moz-selection"], Read("firefox60", out _).SelectorSpellings("selection"));
        Assert.Equal(["-webkit-image-set"], Read("chrome100", out _).FunctionSpellings("image-set"));
        Assert.False(Read("es2015,node8", out _).NeedsPrefixes);
    }

    [Theory]
    [InlineData("es5", "no lowering to es5")]
    [InlineData("ie11", "does not have ES2015")]
    [InlineData("chrome40", "as chrome 49 does")]
    [InlineData("crome100", "no data on the engine")]
    [InlineData("chrome", "needs a version")]
    [InlineData("chrome1x", "not a version")]
    [InlineData("es2099", "no edition")]
    [InlineData("not dead", "nothing to take away")]
    [InlineData("> 1% in US", "needs data")]
    [InlineData("ie 11", "chooses no engine")]
    [InlineData(",", "needs a value")]
    [InlineData("modern", "is not a target")]
    public void ABadTargetIsExplained(string text, string message)
    {
        Read(text, out IReadOnlyList<Diagnostic> diagnostics);
        Assert.Contains(message, Assert.Single(diagnostics).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void QueriesChooseWhatBrowserslistChooses()
    {
        static string[] Sorted(IEnumerable<string> all) =>
            [.. all.Select(each => each.Replace("ios_saf", "ios")).Order(StringComparer.Ordinal)];
        foreach (string line in File.ReadLines(Path.Join(Tools.Repository, "tests", "Weft.Tests", "Core", "browserslist.txt")))
        {
            string[] parts = line.Split('\t');
            IEnumerable<string> chosen = Queries.Answer(parts[0].ToLowerInvariant().Split(',')).Select(release => release.ToString());
            Assert.Equal($"{parts[0]}: {string.Join(',', Sorted(parts[1].Split(',')))}", $"{parts[0]}: {string.Join(',', Sorted(chosen))}");
        }
    }

    [Theory]
    [InlineData(".browserslistrc", "\uFEFF# ours\r\nchrome 120\r\n[production staging]\r\nchrome >= 79\r\n[development]\r\nchrome 50\r\n")]
    [InlineData("package.json", """{ "browserslist": { "production": ["chrome >= 79"], "development": ["chrome 50"] } }""")]
    [InlineData("package.json", """{ "browserslist": "chrome >= 79, edge 100" }""")]
    public void TheProjectsOwnQueriesAreFoundAbove(string file, string text)
    {
        using var project = new Project();
        project.Write(file, text);
        project.Write("app/package.json", "{}");
        Target target = Read("browserslist", out IReadOnlyList<Diagnostic> diagnostics, project.PathOf("app"));
        Assert.Empty(diagnostics);
        Assert.True(target.Lacks(Feature.Coalescing));
        Assert.False(target.Lacks(Feature.BigInts));
    }
}
