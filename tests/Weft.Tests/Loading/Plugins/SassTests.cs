using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Plugins;

public sealed class SassTests : IDisposable
{
    private readonly SassPlugin _sass = new();

    public void Dispose() => _sass.Dispose();

    [Fact]
    public void Partials_packages_and_aliases_are_found_and_urls_start_where_they_are_written()
    {
        using Project project = new Project(
            """
            --- site/main.scss
            @use 'odd (é) parts';
            @use '@/indented';
            @use 'by-field';
            @use '~by-field/more';
            @use 'pkg:by-exports/theme';
            .entry { @include odd-parts.picture('entry.svg'); }
            --- site/odd (é) parts/_index.scss
            @mixin picture($url) { background: url($url); }
            .partial { background: url(./own.svg#a); content: "url(own.svg)"; }
            --- site/odd (é) parts/own.svg
            <svg id="own"/>
            --- site/entry.svg
            <svg id="entry"/>
            --- shared/_indented.sass
            .indented
              top: 1px + 1px
            --- site/node_modules/by-field/package.json
            { "main": "index.js", "sass": "scss/all" }
            --- site/node_modules/by-field/scss/_all.scss
            .field { top: lighten(#000, 0%); }
            --- site/node_modules/by-field/_more.scss
            .more { top: 0; }
            --- site/node_modules/by-exports/package.json
            { "exports": { "./theme": { "sass": "./_t.scss", "default": "./t.js" } } }
            --- site/node_modules/by-exports/_t.scss
            .exported { top: 0; }
            """.Replace("parts';", "parts' as odd-parts;")
        ).WithPackages();
        BuildResult result = Bundler.Build(Options(project) with { Alias = new Dictionary<string, string> { ["@"] = "./shared" } });
        Assert.All([".indented", "2px", ".field", ".more", ".exported", "\"url(own.svg)\""], part => Assert.Contains(part, result.Css()));
        Assert.Matches(@"(?s)\.partial.*own-\w+\.svg#a.*\.entry.*entry-\w+\.svg", result.Css());
        Assert.Empty(result.Diagnostics);
    }

    [Fact]
    public void A_partial_is_watched_and_its_errors_have_their_place()
    {
        using Project project = new Project("--- main.scss\n@use 'a';\n--- _a.scss\na { top: 1px; }").WithPackages();
        var builds = new BuildContext(Options(project));
        Assert.Contains("1px", builds.Build().Css());
        project.Write("_a.scss", "\uFEFFa {\r\n  top: $nope; }");
        Assert.Equal("_a.scss:2:8 sass-error: Undefined variable.", builds.Build().OnlyDiagnostic());
        project.Write("_a.scss", "\n\na { background: url(gone.png); }");
        Assert.StartsWith("_a.scss:3:", builds.Build().OnlyDiagnostic());
        project.Write("_a.scss", "@use 'b';");
        Assert.Contains("Can't find stylesheet", builds.Build().OnlyDiagnostic());
        project.Write("_b.scss", "b { top: 22px; }");
        Assert.Contains("22px", builds.Build().Css());
    }

    [Fact]
    public void A_missing_package_is_one_error_that_says_what_to_install()
    {
        using var project = new Project("--- main.js\nimport './a.scss'; import './b.sass';\n--- a.scss\n--- b.sass");
        Assert.Equal("Install it: npm install --save-dev sass-embedded", Assert.Single(Bundler.Build(Options(project)).Diagnostics).Fix);
        Assert.All(Bundler.Build(project.Options).Diagnostics, error => Assert.Contains("SassPlugin", error.Fix));
    }

    [Fact]
    public void The_command_line_has_Sass_and_Tailwind_with_nothing_on_the_PATH()
    {
        using Project project = new Project(
            "--- main.js\nimport './a.scss'; import './b.css'; console.log('underline');\n--- a.scss\na { b { top: 1px * 3; } }\n--- b.css\n@import 'tailwindcss';"
        ).WithPackages();
        var environment = new Dictionary<string, string?> { ["PATH"] = "" };
        Tools.Cli(project.Folder, ["build", "main.js", "--outdir", "out"], environment: environment).Succeeded();
        Assert.Matches(@"(?s)a b \{\s*top: 3px.*\.underline", project.Read("out/main.css"));
        Tools.Cli(project.Folder, ["check", "main.js"], environment: environment).Succeeded();
    }

    private BuildOptions Options(Project project) => project.Options with { Plugins = [_sass], OutFile = null, OutDirectory = "out" };
}
