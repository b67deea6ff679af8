using System.Text.RegularExpressions;
using Weft.Diagnostics;
using Weft.Tests.Harness;

namespace Weft.Tests.House;

public class LayoutTests
{
    private static readonly string Library = Path.Join(Tools.Repository, "src", "Weft");

    /// <summary>The order is the one that the manual gives, so that the two cannot part.</summary>
    [Fact]
    public void Each_folder_of_the_library_uses_only_those_before_it()
    {
        List<string> order =
        [
            .. Regex
                .Matches(Read("docs/architecture.md"), @"^\| `([\w/]+)/` \|", RegexOptions.Multiline)
                .Select(match => match.Groups[1].Value),
        ];
        List<string> stages = [.. order.Select(folder => folder.Split('/')[0]).Distinct()];
        Assert.Equal(FoldersIn(Library).Except(["bin", "obj"]).Order(), stages.Order());
        Assert.Equal(order.OrderBy(folder => stages.IndexOf(folder.Split('/')[0])), order);
        foreach (string stage in stages.Except(order))
        {
            Assert.Empty(Directory.GetFiles(Path.Join(Library, stage)));
            Assert.All(FoldersIn(Path.Join(Library, stage)), folder => Assert.Contains($"{stage}/{folder}", order));
        }
        List<(int Layer, string Path, string Code)> files =
        [
            .. from folder in order.Index()
            from path in Directory.GetFiles(Path.Join(Library, folder.Item), "*.cs", SearchOption.AllDirectories)
            select (folder.Index, path, Regex.Replace(File.ReadAllText(path), """//.*|"(\\.|[^"\n])*"|Kind\.\w+""", "")),
        ];
        // The types in the root namespace need no using, so they are looked for by name.
        Dictionary<string, int> layerOf = order
            .Index()
            .ToDictionary(folder => $"Weft.{Path.GetFileName(folder.Item)}", folder => folder.Index);
        foreach ((int layer, _, string code) in files.Where(file => file.Code.Contains("namespace Weft;", StringComparison.Ordinal)))
        {
            foreach (Match type in Regex.Matches(code, @"^\w[\w ]* (?:class|record|struct|enum) (\w+)", RegexOptions.Multiline))
                layerOf[type.Groups[1].Value] = layer;
        }
        Assert.Empty(
            from file in files
            from name in Regex
                .Matches(file.Code, @"(?<![\w.])(Weft\.)?[A-Z]\w+(\.[A-Z]\w+\.)?")
                .Select(match => match.Groups[2].Success && !match.Groups[1].Success ? $"Weft.{match.Value.Split('.')[0]}" : match.Value)
                .Distinct()
            where layerOf.GetValueOrDefault(name) > file.Layer
            select $"{Path.GetRelativePath(Library, file.Path)} uses {name}"
        );
    }

    [Fact]
    public void The_manual_explains_every_diagnostic_code_and_no_other() =>
        Assert.Equal(
            Catalogue.Codes.Order(),
            Regex
                .Matches(Read("docs/diagnostics.md"), @"^\| `([a-z-]+)` \| (?:error|warning|info|off)", RegexOptions.Multiline)
                .Select(match => match.Groups[1].Value)
                .Order()
        );

    [Fact]
    public void Links_in_the_manual_lead_somewhere_and_the_README_lists_every_page()
    {
        string[] pages = Directory.GetFiles(Path.Join(Tools.Repository, "docs"), "*.md");
        Assert.All(pages, page => Assert.Contains($"(docs/{Path.GetFileName(page)})", Read("README.md")));
        Assert.Empty(
            from page in pages.Append(Path.Join(Tools.Repository, "README.md"))
            from link in Regex.Matches(
                Regex.Replace(File.ReadAllText(page), "```.*?```|`[^`\n]*`", "", RegexOptions.Singleline),
                @"\]\((?!https?:)([^)#]+)"
            )
            where !Path.Exists(Path.Join(Path.GetDirectoryName(page), link.Groups[1].Value))
            select $"{Path.GetFileName(page)}: {link.Groups[1].Value}"
        );
    }

    private static IEnumerable<string?> FoldersIn(string folder) => Directory.GetDirectories(folder).Select(Path.GetFileName);

    private static string Read(string path) => File.ReadAllText(Path.Join(Tools.Repository, path));
}
