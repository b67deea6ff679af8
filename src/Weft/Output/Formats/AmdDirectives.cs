using System.Text;
using Weft.Linking;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Formats;

/// <summary>TypeScript's <c>/// &lt;amd-module name="…" /&gt;</c> and <c>/// &lt;amd-dependency path="…" name="…" /&gt;</c>.</summary>
internal sealed record AmdDirectives(string? Name, List<(string Path, Name? Variable)> Dependencies)
{
    /// <summary>The dependencies that have a name come first, so these line up with them.</summary>
    public IEnumerable<Name> Parameters => Dependencies.Select(dependency => dependency.Variable).OfType<Name>();

    public static AmdDirectives Of(Chunk chunk)
    {
        string? name = null;
        List<(string Path, Name? Variable)> dependencies = [];
        foreach (Unit unit in chunk.Units)
        {
            foreach ((int start, int end) in unit.File?.Tree.Comments.Pragmas ?? [])
            {
                string comment = Encoding.UTF8.GetString(unit.File!.Source.Slice(start, end));
                if (comment.Contains("<amd-module", StringComparison.Ordinal) && unit.Module == chunk.Entry?.Module)
                    name = Attribute(comment, "name");
                if (!comment.Contains("<amd-dependency", StringComparison.Ordinal) || Attribute(comment, "path") is not { } path)
                    continue;
                dependencies.Add(
                    (
                        path,
                        Attribute(comment, "name") is { } text && new Name(Wtf8.FromString(text)) is { CanBeBinding: true } variable
                            ? variable
                            : null
                    )
                );
            }
        }
        return new AmdDirectives(
            name,
            [
                .. dependencies
                    .DistinctBy(dependency => dependency.Variable?.ToString() ?? dependency.Path)
                    .OrderBy(dependency => dependency.Variable is null),
            ]
        );
    }

    private static string? Attribute(string comment, string key)
    {
        string[] parts = comment.Split('"', '\'');
        for (int i = 0; i + 2 < parts.Length; i += 2)
        {
            if (parts[i].TrimEnd(' ', '\t', '=').EndsWith(key, StringComparison.Ordinal))
                return parts[i + 1];
        }
        return null;
    }
}
