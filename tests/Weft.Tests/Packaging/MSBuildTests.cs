using Weft.Tests.Harness;
using Weft.Tests.Installing;

namespace Weft.Tests.Packaging;

/// <summary>Most of these run Weft's targets alone, since restoring and compiling take far longer.</summary>
public sealed class MSBuildTests
{
    private const string UpToDate = "the bundle is up to date";

    [Fact]
    public void Bundles_again_only_when_something_that_it_read_or_wrote_has_changed()
    {
        using Project project = WebProject(
            """
            --- Scripts/app.ts
            import { value } from './value';
            console.log(value);
            --- Scripts/value.js
            export const value = 'first';
            """
        );
        Assert.DoesNotContain(UpToDate, Bundle(project), StringComparison.Ordinal);
        project.Write("Scripts/app.ts", project.Read("Scripts/app.ts"));
        Assert.Contains(UpToDate, Bundle(project), StringComparison.Ordinal);

        DateTime old = File.GetLastWriteTimeUtc(project.PathOf("Scripts/value.js"));
        project.Write("Scripts/value.js", "export const value = 'other';\n");
        File.SetLastWriteTimeUtc(project.PathOf("Scripts/value.js"), old);
        Assert.Equal("other\n", BundleAndRun(project));

        project.Write("Scripts/value.ts", "export const value = 'preferred';");
        Assert.Equal("preferred\n", BundleAndRun(project));

        project.Write("weft.json", """{ "banner": "console.log('banner');" }""");
        Assert.Equal("banner\npreferred\n", BundleAndRun(project));

        File.Delete(project.PathOf("wwwroot/dist/app.js"));
        Assert.Equal("banner\npreferred\n", BundleAndRun(project));
    }

    [Fact]
    public void The_target_comes_from_the_property_or_else_from_the_configuration()
    {
        using Project project = WebProject(
            """
            --- Scripts/app.ts
            console.log(globalThis.missing?.value ?? 'none');
            --- weft.json
            { "target": "es2019" }
            """
        );
        Assert.Equal("none\n", BundleAndRun(project));
        Assert.DoesNotContain("?.", project.Read("wwwroot/dist/app.js"), StringComparison.Ordinal);
        Bundle(project, "-p:WeftTarget=es2022");
        Assert.Contains("?.", project.Read("wwwroot/dist/app.js"), StringComparison.Ordinal);
        Assert.Equal("none\n", BundleAndRun(project, "-p:WeftTarget=chrome100%3Bsafari12"));
        Assert.DoesNotContain("?.", project.Read("wwwroot/dist/app.js"), StringComparison.Ordinal);
    }

    [Fact]
    public void Scripts_are_joined_in_the_order_of_their_items_and_without_the_last_bundle()
    {
        using Project project = WebProject(
            """
            --- Scripts/app.ts
            --- weft.json
            { "outdir": "wwwroot/dist", "globalName": "App" }
            --- wwwroot/js/a.js
            console.log(first);
            --- wwwroot/js/z.js
            var first = "from z";
            """,
            """<WeftScript Include="wwwroot/js/z.js;wwwroot/js/*.js" Bundle="wwwroot\js\site.min.js" />"""
        );
        Bundle(project);
        Assert.Contains(UpToDate, Bundle(project), StringComparison.Ordinal);
        project.Write("wwwroot/js/b.js", "console.log('new');");
        Bundle(project);
        Assert.Equal("from z\nnew\n", project.Node("wwwroot/js/site.min.js").Succeeded());
    }

    [Fact]
    public void A_page_has_the_URLs_that_the_site_serves_and_follows_the_environment()
    {
        using Project project = WebProject(
            """
            --- Client/index.html
            <title>%PAGE_FROM_MSBUILD%</title><img src="/logo.svg"><script type="module" src="../Scripts/app.ts"></script>
            --- Client/public/logo.svg
            --- Scripts/app.ts
            """,
            """<WeftEntry Remove="Scripts/app.ts" /><WeftEntry Include="Client/index.html" />"""
        );
        try
        {
            foreach (string title in (string[])["first", "second"])
            {
                Environment.SetEnvironmentVariable("PAGE_FROM_MSBUILD", title);
                Bundle(project, "-p:WeftArgs=--env-prefix PAGE_FROM");
                Assert.StartsWith(
                    $"""<title>{title}</title><img src="/dist/logo.svg"><script type="module" src="/dist/assets/app-""",
                    project.Read("wwwroot/dist/index.html")
                );
            }
            Assert.Contains(UpToDate, Bundle(project, "-p:WeftArgs=--env-prefix PAGE_FROM"), StringComparison.Ordinal);
        }
        finally
        {
            Environment.SetEnvironmentVariable("PAGE_FROM_MSBUILD", null);
        }
    }

    [Fact]
    public void Runs_the_plugins_of_a_configuration_and_follows_what_that_imports()
    {
        using Project project = WebProject("--- Scripts/app.ts\nconsole.log('WORD');\n--- word.mjs\nexport default 'first';");
        Assert.Equal("WORD\n", BundleAndRun(project));
        project.Write(
            "weft.config.mjs",
            "import word from './word.mjs'; export default { plugins: [{ name: 'w', transform: code => code.replace('WORD', word) }] };"
        );
        Assert.Equal("first\n", BundleAndRun(project));
        Assert.Contains(UpToDate, Bundle(project), StringComparison.Ordinal);
        project.Write("word.mjs", "export default 'second';");
        Assert.Equal("second\n", BundleAndRun(project));
        project.Write("word.mjs", "throw new Error('no word'); export default 0;");
        Assert.Matches(@"word\.mjs\(1,7\): error plugin-error: .*no word", OnlyError(project));
    }

    [Fact]
    public void Compiles_Sass_and_Tailwind_and_notices_a_new_view()
    {
        using Project project = WebProject(
            "--- Scripts/app.ts\nimport './a.scss'; import './b.css';\n--- Scripts/a.scss\na { top: 1px * 3; }"
        );
        Loading.Plugins.PluginProjects.WithPackages(project).Write("Scripts/b.css", "@import 'tailwindcss/utilities.css';");
        Bundle(project);
        Assert.Contains("3px", project.Read("wwwroot/dist/app.css"), StringComparison.Ordinal);
        Assert.Contains(UpToDate, Bundle(project), StringComparison.Ordinal);
        project.Write("Pages/Home.razor", "<p class=\"underline\">");
        Bundle(project);
        Assert.Contains(".underline", project.Read("wwwroot/dist/app.css"), StringComparison.Ordinal);
    }

    [Fact]
    public void Removes_its_own_files_and_no_others()
    {
        using Project project = WebProject(
            """
            --- Scripts/app.ts
            await import('./lazy');
            --- Scripts/lazy.ts
            console.log('one');
            --- wwwroot/dist/lazy-byhand00.js
            mine
            """
        );
        Bundle(project);
        Assert.Contains("app.js.map", Outputs(project));
        project.Write("Scripts/lazy.ts", "console.log('two');");
        Assert.Equal("two\n", BundleAndRun(project, "-p:Configuration=Release"));
        Assert.Equal(3, Outputs(project).Length);
        Assert.DoesNotContain("\n ", project.Read("wwwroot/dist/app.js"), StringComparison.Ordinal);

        Dotnet.Run(project, "msbuild", "-t:Clean").Succeeded();
        Assert.Equal(["lazy-byhand00.js"], Outputs(project));
    }

    [Fact]
    public void Reports_in_the_format_of_MSBuild_and_keeps_the_last_good_bundle()
    {
        using Project project = WebProject("--- Scripts/app.ts\nconsole.log('good');\nglobalThis.never?.(import('./gone'));");
        string warning = $"{Path.Join("Scripts", "app.ts")}(2,27): warning unresolved-import: ";
        Assert.Contains(warning, Bundle(project), StringComparison.Ordinal);
        Assert.Contains(warning, Bundle(project), StringComparison.Ordinal);

        project.Write("Scripts/app.ts", "// é\nconst a = ;");
        Assert.Contains($"{Path.Join("Scripts", "app.ts")}(2,11): error syntax-error: ", OnlyError(project), StringComparison.Ordinal);
        project.Write("weft.json", "{\n  \"minfy\": true }");
        Assert.Contains(
            "weft.json(2,3): error invalid-option: There is no option \"minfy\". Did you mean \"minify\"?",
            OnlyError(project),
            StringComparison.Ordinal
        );
        Assert.Equal("good\n", project.Node("wwwroot/dist/app.js").Succeeded());
    }

    [Fact]
    public void Entries_have_options_of_their_own_and_odd_text_stays_text()
    {
        using Project project = WebProject(
            """
            --- Scripts/app.ts
            console.log(TEXT);
            --- Scripts/it's $HOME; 100%41 é.ts
            export const answer = 42;
            """,
            """
            <WeftDefine Include="TEXT" Value="&quot;a; `b` $c&quot;" />
            <WeftEntry Include="Scripts/it*.ts" Format="iife" OutDir="wwwroot\old" Args="--global-name Old --footer &quot;console.log(Old.answer + 1)&quot;" />
            """
        );
        string content = Dotnet.Run(project, "msbuild", "-t:WeftBuild", "-getItem:Content").Succeeded();
        Assert.Equal("a; `b` $c\n", project.Node("wwwroot/dist/app.js").Succeeded());
        Assert.Equal("43\n", project.Node("wwwroot/old/it's $HOME; 100%41 é.js").Succeeded());
        Assert.Contains("$HOME; 100%41 ", content, StringComparison.Ordinal);
    }

    [Fact]
    public void An_editor_learns_the_inputs_without_bundling()
    {
        using Project project = WebProject("--- Scripts/app.ts\nimport './used';\n--- Scripts/used.ts\n\n--- Scripts/unused.ts\n");
        Dotnet.Run(project, "msbuild", "-t:WeftBuild", "-p:DesignTimeBuild=true").Succeeded();
        Assert.False(Directory.Exists(project.PathOf("wwwroot")));
        Bundle(project);
        string inputs = Dotnet.Run(project, "msbuild", "-t:WeftCollectUpToDateCheckItems", "-getItem:UpToDateCheckInput").Succeeded();
        Assert.Contains("\"Filename\": \"used\"", inputs, StringComparison.Ordinal);
        Assert.DoesNotContain("unused", inputs, StringComparison.Ordinal);
    }

    [Fact]
    public void Restores_packages_when_asked_and_only_after_a_change()
    {
        using var box = new Sandbox("'dependencies': { 'a': '1' }");
        box.Registry.Publish("a@1.0.0");
        box.Registry.Publish("a@2.0.0");
        box.Project.Write("Scripts/app.ts", "import a from 'a'; console.log(a);");
        MakeWeb(box.Project, "");
        string Build(string restore) =>
            Dotnet.Run(box.Project, box.ProcessVariables, "msbuild", "-t:WeftBuild", "-v:normal", $"-p:WeftRestore={restore}").Output;
        box.Project.Write("package.json", """{ "type": "module", "dependencies": { "a": "1" } }""");
        Assert.Contains("set WeftRestore to true", Build("false"), StringComparison.Ordinal);
        Assert.Contains("1 installed", Build("true"), StringComparison.Ordinal);
        Assert.Contains("the packages are up to date", Build("true"), StringComparison.Ordinal);

        box.Project.Write("package.json", """{ "type": "module", "dependencies": { "a": "2" } }""");
        Assert.Contains("package-lock.json(1,1): error stale-lock-file: ", Build("frozen"), StringComparison.Ordinal);
        Build("true");
        Assert.Equal("a@2.0.0\n", box.Project.Node("wwwroot/dist/app.js").Succeeded());
        Directory.Delete(box.Project.PathOf("node_modules/a"), recursive: true);
        Assert.Contains("1 installed", Build("true"), StringComparison.Ordinal);
    }

    [Fact]
    public void Checks_types_again_when_a_file_changes_that_no_bundle_reads()
    {
        using Project project = WebProject(
            """
            --- Scripts/app.ts
            export const count: Count = 1;
            --- Scripts/types/count.d.ts
            type Count = number;
            --- tsconfig.json
            { "include": ["Scripts"], "compilerOptions": { "lib": ["es2020"] } }
            --- Directory.Build.props
            <Project><PropertyGroup><WeftTypeCheck>true</WeftTypeCheck></PropertyGroup></Project>
            """
        );
        Tools.AddTypeScript7(project);
        Bundle(project);
        Assert.Contains(UpToDate, Bundle(project), StringComparison.Ordinal);
        project.Write("Scripts/types/new.ts", "missing();");
        Assert.Contains("new.ts(1,1): error type-error: TS2304", OnlyError(project), StringComparison.Ordinal);
        project.Write("Scripts/types/new.ts", "");
        Bundle(project);
        project.Write("Scripts/types/count.d.ts", "type Count = string;");
        Assert.Contains("app.ts(1,14): error type-error: TS2322", OnlyError(project), StringComparison.Ordinal);
    }

    [Fact]
    public void The_record_of_the_first_release_still_says_what_to_remove()
    {
        using Project project = WebProject("--- Scripts/app.ts\nconsole.log(1);");
        project.Write("wwwroot/dist/old.js", "");
        project.Write(
            "obj/Web.weft.xml",
            $"""
            <?xml version="1.0" encoding="utf-8"?>
            <bundle>
              <request>unknown</request>
              <input content="missing">weft.json</input>
              <inputFolder content="unknown">Scripts</inputFolder>
              <output content="47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=">{Path.Join("wwwroot", "dist", "old.js")}</output>
              <madeFolder>wwwroot</madeFolder>
            </bundle>
            """
        );
        Bundle(project);
        Assert.Equal(["app.js", "app.js.map"], Outputs(project).Order(StringComparer.Ordinal));
    }

    private static Project WebProject(string files, string items = "") => MakeWeb(new Project(files), items);

    private static Project MakeWeb(Project project, string items)
    {
        project.Write(
            "Web.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><WeftEntry Include="Scripts/app.ts" />{items}</ItemGroup>
            </Project>
            """
        );
        Dotnet.AddWeft(project);
        return project;
    }

    private static string Bundle(Project project, params string[] more) =>
        Dotnet.Run(project, ["msbuild", "-t:WeftBuild", "-v:normal", .. more]).Succeeded();

    private static string BundleAndRun(Project project, params string[] more)
    {
        Bundle(project, more);
        return project.Node("wwwroot/dist/app.js").Succeeded();
    }

    private static string OnlyError(Project project)
    {
        ProcessResult result = Dotnet.Run(project, "msbuild", "-t:WeftBuild");
        Assert.Equal(1, result.ExitCode);
        return Assert.Single(result.Output.Split('\n'), line => line.Contains(": error ", StringComparison.Ordinal));
    }

    private static string[] Outputs(Project project) =>
        [.. Directory.GetFiles(project.PathOf("wwwroot/dist")).Select(path => Path.GetFileName(path))];
}
