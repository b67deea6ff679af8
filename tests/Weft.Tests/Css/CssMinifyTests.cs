namespace Weft.Tests.Css;

public sealed class CssMinifyTests
{
    [Theory]
    [InlineData("color: #FFFFFF", "color:#fff")]
    [InlineData("color: rgb(255, 0, 0)", "color:red")]
    [InlineData("color: hsl(120deg 100% 20% / 20%)", "color:#0603")]
    [InlineData(
        "background: linear-gradient(WHITE, transparent) , url( 'data:,x' )",
        "background:linear-gradient(#fff,#0000),url(data:,x)"
    )]
    [InlineData("margin: 0.50em 0px 0.50em 0px !important", "margin:.5em 0!important")]
    [InlineData("margin: 1px; color: red; margin-left: 2px", "color:red;margin:1px 1px 1px 2px")]
    [InlineData("top: 0; right: 0; bottom: 0; left: 0", "inset:0")]
    [InlineData("width: calc( 100px + 2 * 50px )", "width:200px")]
    [InlineData("width: calc(100% - calc(var(--a) * 2) + (1px + 1px))", "width:calc(100% - (var(--a)*2) + 2px)")]
    [InlineData("transition: color 500ms ease, top 10ms ease-in", "transition:color .5s,top 10ms ease-in")]
    [InlineData("transform: translate3d(0px, 0, 1px) scale(2, 2) translate(0, 1px)", "transform:translateZ(1px)scale(2)translateY(1px)")]
    [InlineData("font-family: \"Segoe UI\", 'serif', \"A 1\"; font-weight: bold", "font-family:Segoe UI,'serif',\"A 1\";font-weight:700")]
    [InlineData("flex: 0 0 auto; order: 1; order: 2; order: 1", "flex:none;order:2;order:1")]
    [InlineData("--a: 0.50 , 0px  #ffffff 1.0; --b: ;", "--a:.5,0px #ffffff 1.0;--b: ")]
    public void Shortens_values(string source, string expected) => Assert.Equal($"a{{{expected}}}", Sheets.Text($"a {{ {source} }}"));

    [Theory]
    [InlineData("z-index:1.0;flex:1 0px;line-height:0px;animation-name:white;future:#ffffff 0px")]
    [InlineData("width:calc(1px - 2px);height:calc(0);top:calc(1px+2px);left:calc(0px + 1em);right:calc(100%/3)")]
    [InlineData("color:rgb(1,2%,3);color:rgb(none 0 0);color:hsl(0 0% 50%);color:color-mix(in srgb,rgb(.5 0 0),red)")]
    [InlineData("margin:var(--a) var(--a);padding:inherit inherit")]
    [InlineData("margin:0;margin-inline:1px;margin-left:2px")]
    [InlineData("padding:0;padding-top:-1px")]
    [InlineData("padding:0!important;padding-top:1px")]
    [InlineData("margin:0;margin-top:1dvh")]
    [InlineData("unicode-range:U+0025-00FF,u+4??;width:1px\\9")]
    public void Leaves_values_that_would_change(string source) => Assert.Equal($"a{{{source}}}", Sheets.Text($"a{{{source}}}"));

    [Theory]
    [InlineData("a :hover > b , *.c ~ d::before, [ e = \"f\" ], [g=\"1\" i] { b: c }", "a :hover>b,.c~d:before,[e=f],[g=\"1\"i]{b:c}")]
    [InlineData("a/**/b, .\\31  a, .\\31/**/ a { b: c } /* gone */ /*! kept */", "a/**/b,.\\31  a,.\\31  a{b:c}/*! kept */")]
    [InlineData("a { b: c } a { d: e } f {} @media print { g {} } @layer h {}", "a{b:c;d:e}@layer h{}")]
    [InlineData("a { b: c } .d:hover { b: c } ::-moz-e { b: c } f:future { b: c }", "a,.d:hover{b:c}::-moz-e{b:c}f:future{b:c}")]
    [InlineData("a { b: c } d { e: f } a { b: c }", "d{e:f}a{b:c}")]
    [InlineData("a { & b { c: d } } #e { & b { c: d } }", "a{& b{c:d}}#e{& b{c:d}}")]
    [InlineData(
        "@media (min-width: 0.5em) and (color) { a { b: c } } @media (min-width: .5em) and (color) { d { e: f } }",
        "@media(min-width:.5em)and (color){a{b:c}d{e:f}}"
    )]
    [InlineData("@layer { a { b: c } } @layer { a { b: c } }", "@layer{a{b:c}}@layer{a{b:c}}")]
    [InlineData("@keyframes a { from { b: c } 50% { b: c } 100% { b: d } }", "@keyframes a{0%,50%{b:c}to{b:d}}")]
    [InlineData(
        "@supports (mask: url(none.png)) and selector(a :b) { a { b: c } }",
        "@supports(mask:url(none.png))and selector(a :b){a{b:c}}"
    )]
    [InlineData("@future a , b { c : 0.50px ; d { e } }", "@future a,b{c : 0.50px ;d{e}}")]
    public void Shortens_rules(string source, string expected) => Assert.Equal(expected, Sheets.Text(source));
}
