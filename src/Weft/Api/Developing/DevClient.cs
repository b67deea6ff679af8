using Weft.Development;
using Weft.Targets;

namespace Weft.Developing;

/// <summary>Bundles Output/Development/Client, with the helpers that it shares with builds, into the script that pages load.</summary>
internal static class DevClient
{
    private const string Prefix = "client/";

    public static byte[] Build(Target target)
    {
        var files = new MemoryFileSystem();
        string root = Path.GetFullPath("/weft");
        System.Reflection.Assembly library = typeof(ModuleCode).Assembly;
        foreach (string name in library.GetManifestResourceNames().Where(name => name.EndsWith(".js", StringComparison.Ordinal)))
        {
            using var text = new StreamReader(library.GetManifestResourceStream(name)!);
            string path = name.StartsWith(Prefix, StringComparison.Ordinal)
                ? $"Development/Client/{name[Prefix.Length..]}"
                : $"Runtime/{name}";
            files.Set(Path.GetFullPath(path, root), text.ReadToEnd());
        }
        var options = new BuildOptions
        {
            WorkingDirectory = root,
            FileSystem = files,
            Entries = ["Development/Client/client.js"],
            KnownTarget = target,
        };
        BuildResult result = Bundler.Build(options);
        return result.Succeeded ? result.Outputs[0].ToArray() : throw new InvalidOperationException(result.Diagnostics[0].ToString());
    }
}
