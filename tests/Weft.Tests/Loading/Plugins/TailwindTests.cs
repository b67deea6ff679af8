using System.Text.RegularExpressions;
using Weft.Hosting;
using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Plugins;

public sealed class TailwindTests : IDisposable
{
    private const string Utilities = "@import 'tailwindcss/theme.css'; @import 'tailwindcss/utilities.css'";

    private readonly TailwindPlugin _tailwind = new();

    public void Dispose() => _tailwind.Dispose();

    [Fact]
    public void The_classes_are_those_that_Tailwinds_own_scanner_and_compiler_give_on_Node()
    {
        using Project project = new Project(
            $$$"""
            --- site.css
            {{{Utilities}}} source('./src');
            --- src/page.html
            <div class="data-[state=open]:bg-red-500/50 group-hover/item:underline @container @md:grid-cols-[1fr_2fr] *:p-1 **:m-1.5 !mt-2
              mb-3! bg-(--brand) text-(length:--s)/7 [mask-type:alpha] 2xl:w-1/2 before:content-['a_b'] -translate-x-1/2 from-10%
              has-[>svg]:px-3 [&_svg:not([class*='size-'])]:size-4 w-[calc(100%-2rem)] bg-red-500/[0.3]"
              :class="{ italic: a, 'p-9': b }" x-bind:class="[on ? 'p-11' : 'p-12']" [class.p-13]="x" style="color:var(--color-teal-300)">
            --- src/code.ts
            const look = `${a ? "p-14" : 'p-15'} p-16`; call(p-19);
            --- src/Page.razor
            <p class="@@md:p-23 @(a ? "p-24" : null)">
            --- src/Thing.svelte
            <p class:uppercase={on}>
            --- src/page.pug
            div.p-25.p-26(title="x")
            --- reference.mjs
            import fs from 'node:fs';
            import { compile } from 'tailwindcss';
            import { Scanner } from '@tailwindcss/oxide';
            const loadStylesheet = async id => ({ path: id, base: '.', content: fs.readFileSync(`node_modules/${id}`, 'utf8') });
            const compiler = await compile(fs.readFileSync('site.css', 'utf8'), { base: '.', loadStylesheet });
            fs.writeFileSync('reference.css', compiler.build(new Scanner({ sources: [{ base: `${process.cwd()}/src`, pattern: '**/*', negated: false }] }).scan()));
            """
        ).WithPackages();
        project.Node("reference.mjs").Succeeded();
        string css = Bundler.Build(Options(project)).Css();
        Assert.Equal(Bundler.Build(Options(project) with { Entries = ["reference.css"], Plugins = [] }).Css(), css);
        Assert.All([".p-23", ".p-26", "--color-teal-300"], part => Assert.Contains(part[1..], css));
    }

    [Fact]
    public void Ignored_files_and_outputs_are_not_searched_unless_a_source_names_them()
    {
        using Project project = new Project(
            $"""
            --- site.css
            {Utilities};
            @source './ignored/asked'; @source not './**/*.test.js'; @source './**/*.log';
            --- .gitignore
            ignored/
            *.gen.*
            !kept.gen.js
            --- App.csproj
            --- Views/Index.cshtml
            p-1
            --- kept.gen.js
            p-2
            --- ignored/asked/a.js
            p-3
            --- a.log
            p-4
            --- Views/.gitignore
            /local.html
            --- Views/deep/local.html
            p-5
            --- Views/local.html
            p-90
            --- Views/a.gen.js
            p-91
            --- ignored/b.js
            p-92
            --- obj/a.js
            p-93
            --- out/old.js
            p-94
            --- Views/a.test.js
            p-95
            """
        ).WithPackages();
        Assert.Equal("1 2 3 4 5", Paddings(Bundler.Build(Options(project))));
    }

    [Fact]
    public void Rebuilds_follow_classes_files_imports_and_plugins()
    {
        using Project project = new Project(
            $$"""
            --- site.css
            @import './parts/all.css';
            --- parts/all.css
            {{Utilities}};
            @plugin './plugin.js';
            a { background: url(dot.svg); }
            --- parts/plugin.js
            export default ({ addBase }) => addBase({ b: { top: '1px' } });
            --- parts/dot.svg
            <svg/>
            --- a.html
            p-1 p-2
            """
        ).WithPackages();
        var builds = new BuildContext(Options(project) with { SourceMap = SourceMapMode.Linked });
        BuildResult first = builds.Build();
        Assert.Equal("1 2", Paddings(first));
        Assert.Matches(@"dot-\w+\.svg", first.Css());
        project.Write("new/b.html", "p-3");
        Assert.Equal("1 2 3", Paddings(builds.Build()));
        project.Write("a.html", "p-2");
        Assert.Equal("2 3", Paddings(builds.Build()));
        project.Write("parts/plugin.js", "export default ({ addBase }) => addBase({ b: { top: '77px' } });");
        Assert.Contains("77px", builds.Build().Css());
        project.Write("parts/all.css", $"{Utilities};\na {{ @apply nope; }}");
        Assert.StartsWith("all.css:2:12 tailwind-error: Cannot apply unknown utility class `nope`", builds.Build().OnlyDiagnostic());
    }

    [Fact]
    public void An_earlier_output_that_was_searched_can_be_replaced()
    {
        using Project project = new Project(
            $"--- site.css\n{Utilities}; a {{ background: url(dot.svg); }}\n--- dot.svg\n<svg/>"
        ).WithPackages();
        BuildOptions options = Options(project) with { OutDirectory = null, OutFile = "out/site.css" };
        Assert.Equal(project.Build(options).Css(), project.Build(options).Css());
    }

    [Fact]
    public void A_missing_package_is_an_error_only_for_a_stylesheet_that_needs_it()
    {
        using var project = new Project("--- site.css\n/* @import 'tailwindcss'; */ a { @apply --old; }");
        Assert.True(Bundler.Build(Options(project)).Succeeded);
        project.Write("site.css", "@import 'tailwindcss';");
        Assert.Equal("Install it: npm install --save-dev tailwindcss", Assert.Single(Bundler.Build(Options(project)).Diagnostics).Fix);
    }

    [Fact]
    public void The_search_for_classes_takes_any_text()
    {
        var random = new Random(7);
        string[] pieces = ["a", "-", "[", "]", "(", ")", ":", "/", ".", "1", "!", "@", "*", "%", "\\", "'", "\"", " ", "--", "é", "{"];
        for (int round = 0; round < 20_000; round++)
        {
            string noise = string.Concat(random.GetItems(pieces, random.Next(12)));
            Assert.Contains(
                "p-1",
                Weft.Hosting.Tailwind.CandidateFinder.In(Weft.Text.SourceText.FromString("a.html", $"{noise} p-1 {noise}"))
            );
        }
    }

    private static string Paddings(BuildResult result) =>
        string.Join(' ', Regex.Matches(result.Css(), @"\.p-(\d+)").Select(found => found.Groups[1].Value));

    private BuildOptions Options(Project project) => project.Options with { Plugins = [_tailwind], OutFile = null, OutDirectory = "out" };
}
