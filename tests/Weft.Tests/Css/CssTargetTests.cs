namespace Weft.Tests.Css;

public sealed class CssTargetTests
{
    [Theory]
    [InlineData("chrome100", "a { b: c; &:hover, > d { e: f } g: h }", "a{b:c}a:hover,a>d{e:f}a{g:h}")]
    [InlineData("chrome100", "a, #b { c { d: e } @media print { f: g } }", ":is(a,#b) c{d:e}@media print{a,#b{f:g}}")]
    [InlineData("chrome100", "a b { .c & { d: e } } i { .j& { k: l } }", ".c :is(a b){d:e}.j:is(i){k:l}")]
    [InlineData("chrome80", "a, b { & + & { c: d } :not(&) { e: f } }", "a+a,b+a,a+b,b+b{c:d}:not(a,b),:not(a,b){e:f}")]
    [InlineData(
        "safari15",
        "@media (width >= 40em) and (100px < height <= 200px) { a { b: c } }",
        "@media(min-width:40em)and (min-height:100.02px)and (max-height:200px){a{b:c}}"
    )]
    [InlineData(
        "safari15",
        "@media not (1px <= width <= 2px) { a { b: c } }",
        "@media not all and (min-width:1px)and (max-width:2px){a{b:c}}"
    )]
    [InlineData("safari15", "@media print, not (width >= 1px) { a { b: c } }", "@media print,not all and (min-width:1px){a{b:c}}")]
    [InlineData(
        "safari15",
        "@media (1px <= width <= 2px) or (hover) { a { b: c } }",
        "@media(min-width:1px)and (max-width:2px),(hover){a{b:c}}"
    )]
    [InlineData("safari15", "@media not ((color) or (hover)) { a { b: c } }", "@media not ((color)or (hover)){a{b:c}}")]
    [InlineData(
        "chrome60",
        "a { color: #0008; top: 0; right: 0; bottom: 0; left: 0 }",
        "a{color:rgba(0,0,0,.533);top:0;right:0;bottom:0;left:0}"
    )]
    [InlineData(
        "chrome60",
        "a { color: rgb(1 2 3 / var(--a)); inset: 1px 2px }",
        "a{color:rgba(1,2,3,var(--a));top:1px;right:2px;bottom:1px;left:2px}"
    )]
    [InlineData("chrome100", "a { color: oklch(62.8% 0.2577 29.23); fill: color-mix(in srgb, #000 20%, #fff) }", "a{color:red;fill:#ccc}")]
    [InlineData("chrome100", "a { color: color(display-p3 0 1 0) }", "a{color:#0f0;color:color(display-p3 0 1 0)}")]
    [InlineData(
        "chrome100",
        "a { --b: color(display-p3 0 1 0) }",
        "a{--b:#00ff00}@supports(color:color(display-p3 0 0 0)){a{--b:color(display-p3 0 1 0)}}"
    )]
    [InlineData(
        "safari12",
        "a { user-select: none; position: sticky }",
        "a{-webkit-user-select:none;user-select:none;position:-webkit-sticky;position:sticky}"
    )]
    [InlineData("safari12", "a { -webkit-user-select: text; user-select: none }", "a{-webkit-user-select:text;user-select:none}")]
    [InlineData(
        "safari14",
        "a::file-selector-button { margin: 0px 0px }",
        "a::-webkit-file-upload-button{margin:0}a::file-selector-button{margin:0}"
    )]
    [InlineData(
        "safari17",
        "@supports (backdrop-filter: none) { a { b: c } }",
        "@supports((-webkit-backdrop-filter:none)or (backdrop-filter:none)){a{b:c}}"
    )]
    [InlineData("es2015,node18", "a { & b { user-select: none } }", "a{& b{user-select:none}}")]
    public void Follows_the_browsers_of_the_target(string target, string source, string expected) =>
        Assert.Equal(expected, Sheets.Text(source, target: target));

    [Fact]
    public void Warns_of_layers_which_cannot_be_lowered() =>
        Assert.Contains(
            "no cascade layers",
            Assert.Single(Sheets.Build("@layer a { b { c: d } }", target: "safari14").Diagnostics).Message
        );

    [Theory]
    [InlineData("& & {", "chrome80")]
    [InlineData(":fullscreen {", "safari12")]
    public void Refuses_nesting_that_would_multiply_too_far(string level, string target)
    {
        BuildResult result = Sheets.Build(
            $"a, b {{{string.Concat(Enumerable.Repeat(level, 40))} c: d {new string('}', 41)}",
            target: target
        );
        Assert.Equal("limit-exceeded", Assert.Single(result.Diagnostics).Code);
    }
}
