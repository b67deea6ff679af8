using System.Text.RegularExpressions;
using Weft.Tests.Harness;

namespace Weft.Tests.Css;

public sealed partial class CssModuleTests
{
    private const string PrintsAll = "--- main.mjs\nimport all from './a.module.css';\nconsole.log(JSON.stringify(all));\n";

    [Theory]
    [InlineData(".a #b:not(.c) [d='.e'] { f: g }", ".a_ #b_:not(.c_) [d='.e']{f:g}", """{"a":"a_","b":"b_","c":"c_"}""")]
    [InlineData(
        ":global(.a) .b, .c :global .d :local(.e), .f:global(.g, .h) { i: j }",
        ".a .b_,.c_ .d .e_,.f_:is(.g,.h){i:j}",
        """{"b":"b_","c":"c_","e":"e_","f":"f_"}"""
    )]
    [InlineData(":global { .a { b: c } } .d { :global { .e { f: g } } }", ".a{b:c}.d_{.e{f:g}}", """{"d":"d_"}""")]
    [InlineData(
        ".sm\\:a, .default, .__proto__ { b: c }",
        ".sm\\:a_,.default_,.__proto___{b:c}",
        """{"sm:a":"sm:a_","default":"default_","__proto__":"__proto___"}"""
    )]
    [InlineData(
        "a { animation: in 1s, shared 1s } @keyframes in {} @keyframes :global(shared) {}",
        "a{animation:in_ 1s,shared 1s}@keyframes in_{}@keyframes shared{}",
        """{"in":"in_"}"""
    )]
    [InlineData(
        ".a { composes: b; composes: x y from global } .b { composes: c global(z); d: e } .c { composes: a }",
        ".b_{d:e}",
        """{"a":"a_ b_ c_ z x y","b":"b_ c_ a_ x y z","c":"c_ a_ b_ z x y"}"""
    )]
    [InlineData(
        "@value gap: 2px; @value wide (min-width: gap); @media wide { a { top: calc(gap * 2) } } :export { twice: gap gap }",
        "@media(min-width:2px){a{top:4px}}",
        """{"gap":"2px","wide":"(min-width: 2px)","twice":"2px 2px"}"""
    )]
    public void Makes_names_its_own_and_exports_them(string source, string css, string exports)
    {
        using var project = new Project($"{PrintsAll}--- a.module.css\n{source}");
        Assert.Equal(exports, WithoutHashes(project.RunBundle(project.Options with { Minify = Minification.All })));
        Assert.Equal(css, WithoutHashes(project.Read("out/main.css")));
    }

    [Theory]
    [InlineData(Minification.None)]
    [InlineData(Minification.All)]
    public void Takes_classes_and_values_from_other_modules_whose_rules_come_first(Minification minify)
    {
        using var project = new Project(
            """
            --- main.mjs
            import { title, "wide-card" as card, double } from './a.module.css';
            import * as base from './base.module.css';
            console.log(title.endsWith(base.pad), title.split(' ').length, card === base['wide-card'], double);
            --- a.module.css
            @value path: "./base.module.css";
            @value gap as unit, pad from path;
            @value double: calc(unit * 2);
            .title { composes: pad from path; width: unit }
            .pad .wide-card { height: unit }
            --- base.module.css
            @value gap from "./sizes.css";
            .pad { composes: wide-card; order: 1 }
            .wide-card { order: 2 }
            --- sizes.css
            @value gap: 3px;
            """
        );
        Assert.Equal("true 3 false calc(3px * 2)\n", project.RunBundle(project.Options with { Minify = minify }));
        string css = Regex.Replace(project.Read("out/main.css"), @"\s|;", "");
        Assert.Equal(".pad_{order:1}.wide-card_{order:2}.title_{width:3px}.pad_.wide-card_{height:3px}", WithoutHashes(css));
        Assert.Single(Regex.Matches(css, @"\.pad_\w+").Select(match => match.Value).Distinct());
    }

    [Fact]
    public void The_names_in_a_file_that_it_imports_are_its_own()
    {
        using var project = new Project(
            $$"""
            {{PrintsAll}}--- a.module.css
            @import "./plain.css" print;
            .own { composes: plain; animation: spin 1s }
            --- plain.css
            @import "./deep.css";
            .plain { top: 0 }
            --- deep.css
            @import "./plain.css";
            @keyframes spin { to { top: 1px } }
            """
        );
        string exports = project.RunBundle(project.Options with { Minify = Minification.All }),
            css = project.Read("out/main.css");
        Assert.Equal("""{"spin":"spin_","plain":"plain_","own":"own_ plain_"}""", WithoutHashes(exports));
        Assert.Equal("@media print{@keyframes spin_{to{top:1px}}.plain_{top:0}}.own_{animation:spin_ 1s}", WithoutHashes(css));
        Assert.Single(Hash().Matches(exports + css).Select(match => match.Value).Distinct());
    }

    [Fact]
    public void Its_text_has_the_rules_that_it_composes()
    {
        using var project = new Project(
            """
            --- main.mjs
            import text from './a.module.css?inline';
            console.log(text);
            --- a.module.css
            .a { composes: b from "./b.module.css"; composes: c from "./c.css"; top: 1px }
            --- b.module.css
            .b { composes: c from "./c.css"; top: 2px }
            --- c.css
            .c { top: 3px }
            """
        );
        Assert.Equal(
            ".c_{top:3px}.b_{top:2px}.a_{top:1px}",
            WithoutHashes(project.RunBundle(project.Options with { Minify = Minification.All }))
        );
    }

    [Fact]
    public void Names_depend_only_on_the_path_in_the_project()
    {
        static string NameWith(string rules, Minification minify)
        {
            using var project = new Project(
                $"--- main.mjs\nimport {{ a }} from './a.module.css'; console.log(a);\n--- a.module.css\n{rules}"
            );
            return project.RunBundle(project.Options with { Minify = minify });
        }
        Assert.Equal(NameWith(".a { b: c }", Minification.None), NameWith(".first {}\n.a { d: e }", Minification.All));
    }

    [Theory]
    [InlineData(".a {\n composes: gone }", "invalid-css")]
    [InlineData(".a .b {\n composes: a }", "invalid-css")]
    [InlineData(".a {\n composes: .b }", "invalid-css")]
    [InlineData("\n@value;", "invalid-css")]
    [InlineData(".a {\n composes: gone from './b.module.css' }", "missing-export")]
    [InlineData("\n@value gone from './b.module.css';", "missing-export")]
    [InlineData(".a {\n composes: b from './gone.css' }", "unresolved-import")]
    [InlineData(".a {\n composes: b from 'https://x.invalid/b.css' }", "unresolved-import")]
    public void Names_the_line_of_a_fault(string source, string code)
    {
        using var project = new Project($"{PrintsAll}--- a.module.css\n{source}\n--- b.module.css\n.b {{}}");
        Diagnostic error = Assert.Single(Bundler.Build(project.Options).Diagnostics);
        Assert.Equal(
            (Severity.Error, code, "a.module.css", 2),
            (error.Severity, error.Code, Path.GetFileName(error.Location!.File), error.Location.Line)
        );
    }

    private static string WithoutHashes(string text) => Hash().Replace(text, "_").TrimEnd();

    [GeneratedRegex("_[a-z0-9]{6}(?![a-z0-9])")]
    private static partial Regex Hash();
}
