using Weft.Tests.Harness;

namespace Weft.Tests.Hosting;

public class LocaleTests
{
    [Theory]
    [InlineData(null, "decimal de", "euros fr", "date ja", "letters sv", "upper tr", "percent en", "accents", "normal")]
    [InlineData("1", "decimal en-US", "dollars en", "long en-US", "numeric en", "upper de", "ascii", "base", "normalAscii")]
    public void Each_use_of_a_locale_is_right_or_names_what_is_missing(string? isInvariant, params string[] mustBeRight)
    {
        string folder = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Hosting", "Programs");
        var environment = new Dictionary<string, string?> { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = isInvariant, ["LC_ALL"] = "C" };
        string[] expected = Processes.Run(Tools.Node, ["locales.mjs"], folder, environment: environment).Succeeded().Split('\n');
        string[] actual = Tools.Cli(folder, ["run", "locales.mjs"], environment: environment).Succeeded().Split('\n');

        Assert.Equal(expected.Length, actual.Length);
        string[] wrong = [.. actual.Where((line, i) => line != expected[i] && !line.Contains(" missing: ", StringComparison.Ordinal))];
        Assert.True(wrong.Length == 0, string.Join('\n', wrong));
        Assert.All(mustBeRight, name =>
            Assert.Contains(expected.Single(line => line.StartsWith($"{name} ", StringComparison.Ordinal)), actual)
        );
        Assert.Contains(
            "relative fr missing: Intl.RelativeTimeFormat needs the data of the locale \"fr\", which this host does not have",
            actual
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData("1")]
    public void English_dates_and_money_are_as_on_Node(string? isInvariant)
    {
        string folder = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Hosting", "Programs");
        var environment = new Dictionary<string, string?> { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = isInvariant, ["TZ"] = "UTC" };
        string[] expected = Processes.Run(Tools.Node, ["english.mjs"], folder, environment: environment).Succeeded().Split('\n');
        string[] actual = Tools.Cli(folder, ["run", "english.mjs"], environment: environment).Succeeded().Split('\n');

        Assert.Equal(expected.Length, actual.Length);
        Assert.All(actual.Zip(expected), pair => Assert.Equal(pair.First == "rare missing" ? pair.First : pair.Second, pair.First));
    }

    [Fact]
    public async Task A_script_that_names_no_locale_gets_one_that_the_host_has_and_can_ask_which()
    {
        using var scripts = new Scripts(
            """
            --- main.mjs
            const relative = new Intl.RelativeTimeFormat();
            export default [(1234.5).toLocaleString(), relative.format(1, "day"), relative.resolvedOptions().locale,
              Intl.ListFormat.supportedLocalesOf(["fr", "en-US"]), new Intl.ListFormat(["fr", "en"]).format(["a", "b"])];
            """,
            options => options with { Language = "de-DE" }
        );
        Assert.Equal("""["1.234,5","in 1 day","en-US",["en-US"],"a and b"]""", await scripts.DefaultAsync());
    }
}
