using Weft.Tests.Harness;

namespace Weft.Tests.Loading.Plugins;

internal static class PluginProjects
{
    /// <summary>Lets a project import the packages of tools/package.json.</summary>
    public static Project WithPackages(this Project project)
    {
        Directory.CreateSymbolicLink(project.PathOf("node_modules"), Path.TrimEndingDirectorySeparator(Tools.Package("")));
        return project;
    }

    public static ProcessResult Weft(this Project project, params string[] arguments) => Tools.Cli(project.Folder, arguments);

    public static string Css(this BuildResult result)
    {
        Assert.True(result.Succeeded, string.Join('\n', result.Diagnostics));
        return string.Concat(result.Outputs.Where(output => output.Kind == OutputKind.Stylesheet).Select(output => output.ToText()));
    }

    /// <summary>The one diagnostic, as <c>file:line:column code: message</c>.</summary>
    public static string OnlyDiagnostic(this BuildResult result)
    {
        Diagnostic only = Assert.Single(result.Diagnostics);
        return $"{(only.Location is { } at ? $"{Path.GetFileName(at.File)}:{at.Line}:{at.Column} " : "")}{only.Code}: {only.Message}";
    }
}
