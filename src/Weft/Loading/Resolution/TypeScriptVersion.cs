using Weft.Diagnostics;
using Weft.Files;

namespace Weft.Resolution;

/// <summary>Finds which major version of TypeScript a project uses, since the defaults of a tsconfig changed with 6.</summary>
internal static class TypeScriptVersion
{
    /// <summary>What a project that names no version gets.</summary>
    private const int Assumed = 5;

    private const int Newest = 7;

    /// <summary>The second is the preview of 7, which projects install beside an older <c>typescript</c> or alone.</summary>
    private static readonly string[] Compilers = ["typescript", "@typescript/native-preview"];

    private static readonly string[] Lists = ["devDependencies", "dependencies"];

    /// <summary>The nearest folder that installs or declares a compiler decides, and what is installed there wins.</summary>
    public static int Of(Folder start, Packages packages, ConfigFiles configs)
    {
        for (Folder? folder = start; folder is not null; folder = folder.Parent)
        {
            foreach (string name in Compilers)
            {
                Folder? installed = folder.FileAt($"node_modules/{name}/package.json")?.Folder;
                string? version = installed is null ? null : packages.In(installed)?.Text("version");
                if ((MajorOf(version) ?? MajorOf(RangeOf(name, packages.In(folder), configs))) is { } major)
                    return major;
            }
        }
        return Assumed;
    }

    /// <summary>The resolver skips these lists when it reads a package.json, since they are long and only this needs them.</summary>
    private static string? RangeOf(string name, PackageJson? package, ConfigFiles configs) =>
        package is not null && configs.Read(package.Path, Catalogue.InvalidPackageJson, wantedKeys: Lists)?.Root is { } root
            ? Lists.Select(list => root[list]?[name]?.AsString).FirstOrDefault(range => range is not null)
            : null;

    /// <summary>The major version that npm would install for a range. Null if something else decides, as with <c>catalog:</c>.</summary>
    private static int? MajorOf(string? range)
    {
        if (range is null)
            return null;
        if (range.StartsWith("npm:", StringComparison.Ordinal))
            range = range[(range.LastIndexOf('@') + 1)..];
        range = range.Split("||")[^1].Split(" - ")[^1].Trim();
        if (range is "" or "*" or "latest" or "next" or "beta" or "rc" || (range.StartsWith('>') && !range.Contains('<')))
            return Newest;
        int below = range.IndexOf('<');
        string[] numbers = range[(below + 1)..].TrimStart('^', '~', '=', 'v', ' ').Split('.');
        if (!int.TryParse(numbers[0], out int major))
            return null;
        bool excludesMajor = below >= 0 && !range.Contains("<=") && numbers.Skip(1).All(number => number == "0");
        return excludesMajor ? major - 1 : major;
    }
}
