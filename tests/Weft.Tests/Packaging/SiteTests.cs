using Weft.Tests.Harness;

namespace Weft.Tests.Packaging;

public sealed class SiteTests
{
    [BrowserFact]
    public void The_published_example_site_works_in_Chromium()
    {
        using Project project = CopyOfSite();
        Dotnet.Run(project, "publish", "-o", "bin/published", "-p:WeftRestore=false").Succeeded();

        string driver = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Packaging", "drive-site.cjs");
        Assert.Equal(
            "the site works\n",
            project.Node(driver, project.PathOf("bin/published"), Tools.Package("playwright-core"), Browser.Chromium!).Succeeded()
        );
    }

    /// <summary>The copy also gets a static page and a Razor component, which load the same entry in their own ways.</summary>
    [BrowserFact]
    public void An_edit_of_the_running_example_site_keeps_its_state()
    {
        using Project project = CopyOfSite();
        Tools.Copy(Tools.Package("@prefresh/core"), project.PathOf("node_modules/@prefresh/core"));
        project.Write(
            "wwwroot/static.html",
            """<link rel="stylesheet" href="/dist/app.css"><script type="module" src="/dist/app.js"></script>"""
        );
        project.Write("Shell.razor", """<!doctype html><Weft.AspNetCore.WeftEntry Src="Scripts/app.tsx" Nonce="@("a\"b")" />""");
        project.Write(
            "Program.cs",
            project
                .Read("Program.cs")
                .Replace("AddRazorPages();", "AddRazorPages(); builder.Services.AddRazorComponents();")
                .Replace(
                    "app.Run();",
                    """app.MapGet("/component", () => new Microsoft.AspNetCore.Http.HttpResults.RazorComponentResult<Site.Shell>()); app.Run();"""
                )
        );
        Dotnet.Run(project, "build", "-p:WeftRestore=false", "-p:WeftTypeCheck=false").Succeeded();

        string driver = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Packaging", "edit-site.cjs");
        Assert.Equal(
            "edits keep the state\n",
            project.Node(driver, Tools.Package("playwright-core"), Browser.Chromium!, "bin/Debug/net10.0/Site.dll").Succeeded()
        );
    }

    private static Project CopyOfSite()
    {
        var project = new Project();
        Tools.Copy(Path.Join(Tools.Repository, "examples", "site"), project.Folder, "bin", "obj", "dist", "node_modules");
        Tools.Copy(Tools.Package("preact"), project.PathOf("node_modules/preact"));
        Tools.AddTypeScript7(project);
        Dotnet.AddWeft(project, withAspNetCore: true);
        return project;
    }
}
