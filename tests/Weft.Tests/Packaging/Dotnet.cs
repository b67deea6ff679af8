using System.Reflection;
using System.Security;
using Weft.Tests.Harness;

namespace Weft.Tests.Packaging;

/// <summary>
/// Runs the SDK on projects that use the Weft.MSBuild which was built along with the tests. .ci/packages tries the packages themselves.
/// </summary>
internal static class Dotnet
{
    public static void AddWeft(Project project, bool withAspNetCore = false)
    {
        string libraries = SecurityElement.Escape(AppContext.BaseDirectory);
        string server = $"""
            <PropertyGroup><WeftAspNetCore>true</WeftAspNetCore></PropertyGroup>
            <ItemGroup><PackageReference Remove="Weft.AspNetCore" /><Reference Include="{libraries}Weft.AspNetCore.dll" /></ItemGroup>
            """;
        string sources = SecurityElement.Escape(Path.Join(Tools.Repository, "src", "Weft.MSBuild"));
        string configuration = typeof(Dotnet).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        project.Write(
            "Directory.Build.targets",
            $"""
            <Project>
              <PropertyGroup><WeftToolsDirectory>{sources}/bin/{configuration}/netstandard2.0/</WeftToolsDirectory></PropertyGroup>
              <ItemGroup><PackageReference Remove="Weft.MSBuild" /></ItemGroup>
              {(withAspNetCore ? server : "")}
              <Import Project="{sources}/build/Weft.MSBuild.targets" />
            </Project>
            """
        );
    }

    public static ProcessResult Run(Project project, params string[] arguments) => Run(project, null, arguments);

    public static ProcessResult Run(Project project, Dictionary<string, string?>? environment, params string[] arguments) =>
        Processes.Run(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [.. arguments, "-nodeReuse:false", "-p:UseSharedCompilation=false", "-tl:off"],
            project.Folder,
            environment: environment
        );
}
