using Weft.Tests.Harness;

namespace Weft.Tests.AspNetCore;

public sealed class DevInBrowserTests
{
    /// <summary>The trials are in dev-trials.cjs, which starts the command and one browser for them all.</summary>
    [BrowserFact]
    public void Edits_reach_the_page_in_Chromium()
    {
        using var project = new Project();
        string script = Path.Join(Tools.Repository, "tests", "Weft.Tests", "AspNetCore", "dev-trials.cjs");
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        Assert.Matches(
            @"^\d+ trials pass\n$",
            project.Node(script, Tools.Package(""), Browser.Chromium!, dotnet, Tools.CliAssembly).Succeeded()
        );
    }
}
