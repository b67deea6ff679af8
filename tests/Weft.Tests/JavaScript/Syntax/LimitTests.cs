using System.Text;
using Weft.Diagnostics;

namespace Weft.Tests.Syntax;

/// <summary>
/// Inputs of sizes at which anything worse than linear would never end, and recursion with no limit would end the process.
/// </summary>
public sealed class LimitTests
{
    [Theory]
    [InlineData("(", "a", ")")]
    [InlineData("[", "a", "]")]
    [InlineData("{", "a", "}")]
    [InlineData("f({ a: ", "a", "})")]
    [InlineData("a => ", "a", "")]
    [InlineData("a ? b() : ", "c()", "")]
    [InlineData("!", "a", "")]
    [InlineData("new ", "a", "")]
    [InlineData("`${", "a", "}`")]
    [InlineData("f(class { m() {", "a", "} })")]
    [InlineData("if (a) b(); else ", "c()", "")]
    [InlineData("<a>", "b", "</a>")]
    [InlineData("a as b<", "c", ">", "a as b<", "b<")]
    [InlineData("<T,>(a = ", "1", ") => a")]
    [InlineData("a ? (b) : c => ", "d", "")]
    public void Nesting_works_below_the_limit_and_is_refused_above_it(
        string open,
        string middle,
        string close,
        string first = "",
        string? rest = null
    )
    {
        string Nested(int depth) => first + Repeat(rest ?? open, depth) + middle + Repeat(close, depth + (rest is null ? 0 : 1));
        BuildResult result = Build(Nested(Limits.Nesting / 10), "a.tsx");
        Assert.True(result.Succeeded, string.Join('\n', result.Diagnostics));
        Assert.Equal("limit-exceeded", Assert.Single(Build(Nested(Limits.Nesting * 5), "a.tsx").Diagnostics).Code);
    }

    [Theory]
    [InlineData(" + a")]
    [InlineData(" + 'text'")]
    [InlineData(" && a()")]
    [InlineData(", a()")]
    [InlineData(".b")]
    [InlineData("()")]
    public void A_chain_of_200_000_links_works_and_a_longer_one_is_refused(string link)
    {
        Assert.True(Build("a" + Repeat(link, 200_000), "a.js").Outputs[0].Length > 200_000);
        Assert.Equal("limit-exceeded", Assert.Single(Build("a" + Repeat(link, Limits.ChainLength + 1), "a.js").Diagnostics).Code);
    }

    [Fact]
    public void A_string_of_50_MB_works() =>
        Assert.True(Build($"f('{new string('a', 50_000_000)}\\n')", "a.js").Outputs[0].Length > 50_000_000);

    [Theory]
    [InlineData("import {{ last }} from './m{0}.js'; use(last); export * from './m{0}.js';", 20_000)]
    [InlineData(
        "import {{ last as next }} from './m{0}.js'; import './m0.js'; export function last() {{ return next; }} use(last());",
        20_000
    )]
    [InlineData("export const last = () => import('./m{0}.js'); use(last);", 2_000)]
    public void Long_chains_of_modules_work(string link, int count)
    {
        var files = new MemoryFileSystem();
        for (int i = 0; i <= count; i++)
        {
            files.Set(
                Path.GetFullPath($"/app/m{i}.js"),
                i == count ? "export const last = [];" : string.Format(System.Globalization.CultureInfo.InvariantCulture, link, i + 1)
            );
        }

        BuildResult result = Bundler.Build(
            new BuildOptions
            {
                WorkingDirectory = "/app",
                FileSystem = files,
                Entries = ["m0.js"],
                OutDirectory = "out",
            }
        );
        Assert.Equal(count, result.Outputs.Sum(output => output.ToText().Split("use(").Length - 1));
    }

    [Fact]
    public void Thousands_of_faults_on_one_line_are_all_reported()
    {
        var files = new MemoryFileSystem();
        IEnumerable<int> many = Enumerable.Range(0, 20_000);
        files.Set(
            Path.GetFullPath("/app/main.js"),
            $"import * as a from './a.js'; {string.Concat(many.Select(i => $"a.x{i}();"))} /** import {Repeat("@a {", 50_000)} */"
        );
        files.Set(Path.GetFullPath("/app/a.js"), string.Concat(many.Select(i => $"export const y{i} = 1;")));
        Assert.Equal(
            20_000,
            Inspector
                .Check(
                    new CheckOptions
                    {
                        WorkingDirectory = "/app",
                        FileSystem = files,
                        Entries = ["main.js"],
                    }
                )
                .Diagnostics.Count
        );
    }

    [Fact]
    public void Files_mean_the_same_in_every_encoding_that_says_what_it_is()
    {
        const string Text = "// é\r\nexport const word = `größe\r\n😀`;\r\n";
        string Of(byte[] content) => Transformer.TransformBytes(content, "a.mjs").Outputs[0].ToText();
        Assert.All((Encoding[])[Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode], encoding =>
            Assert.Equal("export const word = `größe\n😀`;\n", Of([.. encoding.Preamble, .. encoding.GetBytes(Text)]))
        );
        Assert.Equal("f();\n", Of(Encoding.Latin1.GetBytes("/* größe */ f(); // é")));
        Diagnostic error = Assert.Single(Transformer.TransformBytes(Encoding.Latin1.GetBytes("\nf('größe');"), "a.mjs").Diagnostics);
        Assert.Equal(("invalid-encoding", 2), (error.Code, error.Location!.Line));
    }

    private static string Repeat(string text, int count) => new StringBuilder().Insert(0, text, count).ToString();

    private static BuildResult Build(string text, string name)
    {
        var files = new MemoryFileSystem();
        files.Set(Path.GetFullPath($"/app/{name}"), text);
        return Bundler.Build(
            new BuildOptions
            {
                WorkingDirectory = "/app",
                FileSystem = files,
                Entries = [name],
                OutFile = "out.js",
                Minify = Minification.All,
                SourceMap = SourceMapMode.Linked,
            }
        );
    }
}
