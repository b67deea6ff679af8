using System.Runtime.InteropServices;
using Weft.Packages.Manifests;
using Weft.Packages.Registry;
using Weft.Packages.Trees;

namespace Weft.Packages.Restoring;

/// <summary>Which packages of a tree this machine gets.</summary>
internal sealed class Selection(PackageTree tree, NpmConfig config)
{
    private readonly string _os = config["os"] ?? NodePlatform.Os;
    private readonly string _cpu = config["cpu"] ?? NodePlatform.Cpu;
    private readonly HashSet<string> _omitted = [.. config.All("omit").Except(config.All("include"))];

    private string? Libc =>
        config["libc"]
        ?? (
            _os != "linux" ? null
            : RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal) || File.Exists("/etc/alpine-release") ? "musl"
            : "glibc"
        );

    /// <summary>An optional package is left out with all that needs it, and all that only it needs.</summary>
    public List<PackageNode> Without(IEnumerable<PackageNode> unavailable)
    {
        HashSet<PackageNode> unfit = [.. tree.Nodes.Where(node => !node.IsFolder && !node.IsBundled && !Suits(node))];
        if (Required().Find(unfit.Contains) is { } needed)
        {
            string systems = string.Join(", ", ((string[])["os", "cpu", "libc"]).SelectMany(needed.Entry.Texts));
            throw new InstallException(
                InstallCodes.WrongPlatform,
                $"{needed} is only for {systems}, and this is {_os} on {_cpu}. If the project can do without it, move it to \"optionalDependencies\"."
            );
        }
        HashSet<PackageNode> left = tree.WithDependents(unfit.Concat(unavailable));
        HashSet<PackageNode> reached = [.. tree.Reach(dependency => IsWanted(dependency) && dependency.To is { } to && !left.Contains(to))];
        bool HasHolder(PackageNode node) => node.IsFolder || (reached.Contains(node.Parent!) && HasHolder(node.Parent!));
        return [.. reached.Where(node => !node.IsFolder && HasHolder(node))];
    }

    public List<PackageNode> Required() => tree.Reach(dependency => IsWanted(dependency) && !dependency.IsOptional);

    private bool IsWanted(Dependency dependency) =>
        !(dependency.IsDev && _omitted.Contains("dev"))
        && !(dependency.IsOptional && _omitted.Contains("optional"))
        && !(dependency.IsPeer && _omitted.Contains("peer"));

    private bool Suits(PackageNode node) =>
        Allows(node.Entry.Texts("os"), _os)
        && Allows(node.Entry.Texts("cpu"), _cpu)
        && (node.Entry.Texts("libc") is not [_, ..] libraries || (Libc is { } libc && Allows(libraries, libc)));

    /// <summary>A list names what is allowed, or with "!" what is not.</summary>
    private static bool Allows(string[] list, string value) =>
        !list.Contains("!" + value) && (list is ["any"] || list.Contains(value) || list.All(item => item.StartsWith('!')));
}
