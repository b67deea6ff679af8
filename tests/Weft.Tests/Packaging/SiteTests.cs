using Weft.Tests.Harness;

namespace Weft.Tests.Packaging;

public sealed class SiteTests
{
    [BrowserFact]
    public void The_published_example_site_works_in_Chromium()
    {
        using var project = new Project();
        Copy(Path.Join(Tools.Repository, "examples", "site"), project.Folder, "bin", "obj", "dist", "node_modules");
        Copy(Tools.Package("preact"), project.PathOf("node_modules/preact"));
        Dotnet.AddWeft(project);
        Dotnet.Run(project, "publish", "-o", "bin/published").Succeeded();

        string driver = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Packaging", "drive-site.cjs");
        Assert.Equal(
            "the site works\n",
            project.Node(driver, project.PathOf("bin/published"), Tools.Package("playwright-core"), Browser.Chromium!).Succeeded()
        );
    }

    private static void Copy(string from, string to, params string[] skippedFolders)
    {
        Directory.CreateDirectory(to);
        foreach (
            FileSystemInfo entry in new DirectoryInfo(from).EnumerateFileSystemInfos().Where(entry => !skippedFolders.Contains(entry.Name))
        )
        {
            if (entry is FileInfo file)
                file.CopyTo(Path.Join(to, file.Name));
            else
                Copy(entry.FullName, Path.Join(to, entry.Name), skippedFolders);
        }
    }
}
