using Weft.Tests.Harness;

namespace Weft.Tests.Packaging;

public sealed class SiteTests
{
    [BrowserFact]
    public void The_published_example_site_works_in_Chromium()
    {
        using var project = new Project();
        Tools.Copy(Path.Join(Tools.Repository, "examples", "site"), project.Folder, "bin", "obj", "dist", "node_modules");
        Tools.Copy(Tools.Package("preact"), project.PathOf("node_modules/preact"));
        Tools.AddTypeScript7(project);
        Dotnet.AddWeft(project);
        Dotnet.Run(project, "publish", "-o", "bin/published", "-p:WeftRestore=false").Succeeded();

        string driver = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Packaging", "drive-site.cjs");
        Assert.Equal(
            "the site works\n",
            project.Node(driver, project.PathOf("bin/published"), Tools.Package("playwright-core"), Browser.Chromium!).Succeeded()
        );
    }
}
