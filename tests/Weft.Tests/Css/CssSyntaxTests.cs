using System.Text;

namespace Weft.Tests.Css;

public sealed class CssSyntaxTests
{
    [Theory]
    [InlineData("a {\n  color: red;", "a{color:red}", 1, "{ is still open")]
    [InlineData("a { b: c }\n/* open", "a{b:c}", 2, "comment is still open")]
    [InlineData("a {\n b: f(\"c", "a{b:f(\"c\")}", 2, "string is still open")]
    [InlineData("a {\n b: url(/c", "a{b:url(/c)}", 2, "url( is still open")]
    [InlineData("a { b: c }\n}", "a{b:c}", 2, "} closes nothing")]
    [InlineData("a { b: c }\n; d { e: f } g { h: i }", "a{b:c}g{h:i}", 2, "semicolon")]
    [InlineData("a { b: c }\n// it's\nd { e: f } g { h: i }", "a{b:c}g{h:i}", 2, "// starts no comment")]
    [InlineData("a {\n b: \"c\n; d: e }", "a{d:e}", 2, "string does not end")]
    [InlineData("a {\n b: url(c d); d: e }", "a{d:e}", 2, "URL needs quotes")]
    [InlineData("a {\n color red; d: e }", "a{color red;d:e}", 2, "neither a declaration nor a rule")]
    [InlineData("a { b: c }\n@import 'late.css';", "a{b:c}", 2, "comes after other rules")]
    [InlineData("@media print {\n@import 'inner.css'; a { b: c } }", "@media print{a{b:c}}", 2, "comes after other rules")]
    public void Recovers_as_a_browser_does_with_a_warning(string source, string expected, int line, string cause)
    {
        BuildResult result = Sheets.Build(source);
        Diagnostic warning = Assert.Single(result.Diagnostics);
        Assert.Equal((Severity.Warning, "invalid-css", line), (warning.Severity, warning.Code, warning.Location!.Line));
        Assert.Contains(cause, warning.Message);
        Assert.Equal(expected + "\n", result.Outputs[0].ToText());
    }

    [Theory]
    [InlineData("/* note */\na   { b : c ; *zoom: 1 }\r\n\r\n@future x { y z }\n")]
    [InlineData("a { &:hover { --b: { c: d }; } e:focus { f: g } }\n")]
    public void Keeps_the_text_of_a_sound_file_that_is_not_minified(string source)
    {
        BuildResult result = Sheets.Build(source, Minification.None);
        Assert.Empty(result.Diagnostics);
        Assert.Equal(source.ReplaceLineEndings("\n"), result.Outputs[0].ToText());
    }

    [Fact]
    public void Reads_the_encodings_that_a_browser_can_tell()
    {
        const string expected = "@charset \"UTF-8\";\na{content:\"é€\"}\n";
        Assert.Equal(
            expected,
            Sheets.Build([.. "@charset \"ISO-8859-1\"; a { content: \""u8, 0xE9, 0x80, .. "\" }"u8]).Outputs[0].ToText()
        );
        Assert.Equal(expected, Sheets.Build([0xFF, 0xFE, .. Encoding.Unicode.GetBytes("a { content: \"é€\" }")]).Outputs[0].ToText());
        Assert.Equal("a{b:c}\n", Sheets.Build([.. "/* "u8, 0xE9, .. " */ a { b: c }"u8]).Outputs[0].ToText());
        Diagnostic error = Assert.Single(Sheets.Build([.. "a {\n content: \""u8, 0xE9, .. "\" }"u8]).Diagnostics);
        Assert.Equal(("invalid-encoding", 2), (error.Code, error.Location!.Line));
    }

    [Theory]
    [InlineData("a{", "b:c", "}")]
    [InlineData("a{b:", "calc(", "")]
    [InlineData("", ":not(", "")]
    public void Nesting_has_a_limit_and_works_up_to_it(string start, string repeated, string end)
    {
        string Nested(int depth) =>
            end == ""
                ? start + string.Concat(Enumerable.Repeat(repeated, depth))
                : string.Concat(Enumerable.Repeat(start, depth)) + repeated;
        Assert.True(Sheets.Build(Nested(19_990)).Succeeded);
        Assert.Equal("limit-exceeded", Assert.Single(Sheets.Build(Nested(20_001)).Diagnostics).Code);
    }
}
