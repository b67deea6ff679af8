using System.Text;
using System.Text.Json;
using Weft.Syntax;
using Weft.Tests.Harness;

namespace Weft.Tests.Syntax;

public sealed class EarlyErrorTests
{
    [Theory]
    [InlineData("let a;\nvar a;", "2:5", "already declared")]
    [InlineData("'é😀'; break;", "1:8", "loop or a switch")]
    [InlineData("export { a };", "1:10", "does not declare")]
    [InlineData("export const a = 1; export { a };", "1:30", "exported twice")]
    [InlineData("class A { m() { this.#b; } }", "1:22", "#b")]
    [InlineData("({ a = 1 });", "1:6", "Only a pattern")]
    [InlineData("({ eval = 1 } = a);", "1:4", "cannot declare or assign")]
    [InlineData("/(?<a>)\\k<b>/;", "1:1", "no group is named b")]
    [InlineData("a ?? b || c;", "1:3", "parentheses")]
    [InlineData("function f() {\r\n  await g();\r\n}", "2:3", "async function")]
    [InlineData("/(?<a>.)(?<a>.)/;", "1:1", "two groups")]
    [InlineData("import a from 'a' assert { type: 'json' };", "1:19", "withdrawn")]
    [InlineData("a?.b``;", "1:5", "template")]
    [InlineData("x = `a${b`;", "1:10", "never closed")]
    public void An_error_names_its_place_and_its_cause(string text, string place, string cause)
    {
        Diagnostic error = Assert.Single(ParsePrintTests.Transform(text, "a.mjs").Diagnostics);
        Assert.Equal(("syntax-error", place), (error.Code, $"{error.Location!.Line}:{error.Location.Column}"));
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_enum_member_cannot_await() =>
        Assert.Equal("syntax-error", Assert.Single(ParsePrintTests.Transform("export enum A { B = await 1 }", "a.ts").Diagnostics).Code);

    [Fact]
    public void Hashbangs_licences_and_decorators_pass_through() =>
        Assert.Equal(
            "#!/bin/node\n/*! one */\n// @license two\n@a.b(c) class D{@(e[0]) f(){}accessor g=1}\n",
            ParsePrintTests
                .Transform(
                    "#!/bin/node\n/*! one */ /* gone */ // @license two\n@a.b(c) class D { @(e[0]) f() {} accessor g = 1 }",
                    "a.mjs",
                    Minification.Whitespace
                )
                .Outputs[0]
                .ToText()
        );

    [Fact]
    public void Random_regular_expressions_get_the_verdict_of_Node()
    {
        string[] pieces =
            @"a z 0 9 😀 . ^ $ | * + ? { } {1} {2,1} {1,} ( ( ) ) (?: (?= (?<! (?<n> (?<m> (?i: (?-i: (?ii: [ [ [^ ] ] - - -- && \ \d \b \1 \k<n> \k \c \cA \0 \01 \x4 \x41 \u0041 \u{41} \ud83d\ude00 \- \q{a|bc} \p{L} \P{RGI_Emoji} \p{RGI_Emoji} \p{No_Such}".Split(
                ' '
            );
        Random random = Seeds.NewRandom();
        string[][] cases =
        [
            .. Enumerable
                .Range(0, Seeds.Count * 10)
                .Select(i => (string[])[string.Concat(random.GetItems(pieces, random.Next(1, 7))), ((string[])["", "u", "v"])[i % 3]]),
        ];
        using var project = new Project(
            "--- judge.cjs\nconsole.log(JSON.stringify(require('./cases.json').map(([text, flags]) => { try { return !!new RegExp(text, flags); } catch { return false; } })));"
        );
        project.Write("cases.json", JsonSerializer.Serialize(cases));
        bool[] verdicts = JsonSerializer.Deserialize<bool[]>(project.Node("judge.cjs").Succeeded())!;
        string[] wrong =
        [
            .. cases
                .Where(
                    (pattern, i) =>
                        (RegExpValidator.FindError(Encoding.UTF8.GetBytes(pattern[0]), Encoding.UTF8.GetBytes(pattern[1])) is null)
                        != verdicts[i]
                )
                .Take(12)
                .Select(pattern => $"/{pattern[0]}/{pattern[1]}"),
        ];
        Assert.True(wrong.Length == 0, string.Join("   ", wrong));
    }
}
