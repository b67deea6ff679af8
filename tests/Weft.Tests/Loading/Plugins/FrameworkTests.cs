using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Plugins;

public class FrameworkTests
{
    /// <summary>The trials are in frameworks.cjs, which starts the command and one browser.</summary>
    [BrowserFact]
    public void Components_of_each_framework_are_built_and_those_of_Vue_and_Svelte_update_with_no_reload()
    {
        using Project project = new Project().WithPackages();
        string script = Path.Join(Tools.Repository, "tests", "Weft.Tests", "Loading", "Plugins", "frameworks.cjs");
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        Assert.Equal("built\nupdated\n", project.Node(script, Tools.Package(""), Browser.Chromium!, dotnet, Tools.CliAssembly).Succeeded());
    }
}
