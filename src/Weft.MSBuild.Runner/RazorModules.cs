using System.Text;
using Weft.Text;

namespace Weft.MSBuild;

/// <summary>
/// Pages/Counter.razor.ts is loaded as /Pages/Counter.razor.js, so its output goes to that place in wwwroot. It is built with the
/// project's other entries where it can be, so that a module which they share runs once.
/// </summary>
internal static class RazorModules
{
    private const string WebRoot = "wwwroot";

    public static List<BuildOptions> AddTo(List<BuildOptions> groups, BundleRequest request)
    {
        if (request.Modules is not { } modules)
            return groups;
        BuildOptions own = GroupOptions.Read(modules, request);
        bool canShare = own is { Format: OutputFormat.Esm, OutFile: null, OutExtension: ".js" } && Site.Holds(WebRoot, own.OutDirectory!);
        int shared = canShare
            ? request.Groups.FindIndex(group => group.Flags.SequenceEqual(modules.Flags) && group.Args == modules.Args)
            : -1;
        BuildOptions options =
            shared >= 0 ? groups[shared] with { Entries = [.. groups[shared].Entries, .. own.Entries] }
            : canShare ? own
            : own with
            {
                Format = OutputFormat.Esm,
                GlobalName = null,
                OutFile = null,
                OutDirectory = GroupOptions.DefaultOutDirectory,
                OutExtension = ".js",
                PublicPath = null,
                Metafile = null,
            };
        Dictionary<string, string> places = own.Entries.ToDictionary(
            entry => Path.GetFullPath(entry),
            entry => Path.GetRelativePath(options.OutDirectory!, Path.Join(WebRoot, Path.ChangeExtension(entry, null)))
        );
        return [.. groups.Where((_, index) => index != shared), options with { PlaceOfEntry = places.GetValueOrDefault }];
    }

    /// <summary>
    /// No page links the stylesheet that such a module imports, so the module does. It cannot keep the name Counter.razor.css, which the
    /// SDK takes for scoped CSS.
    /// </summary>
    public static List<OutputFile> LinkStylesheets(List<OutputFile> outputs, BundleRequest request)
    {
        foreach (string entry in request.Modules?.Entries ?? [])
        {
            string stem = Path.GetFullPath(
                Path.Join(WebRoot, Path.ChangeExtension(Path.GetRelativePath(request.ProjectDirectory, entry), null))
            );
            int script = outputs.FindIndex(output => output.Path == stem + ".js"),
                sheet = outputs.FindIndex(output => output.Path == stem + ".css");
            if (script < 0 || sheet < 0)
                continue;
            outputs[sheet] = new OutputFile(stem + ".js.css", OutputKind.Stylesheet, outputs[sheet].Pieces);
            string url = "./" + Urls.EscapeAll(Path.GetFileName(stem)) + ".js.css";
            byte[] code = outputs[script].ToArray(),
                link = Encoding.UTF8.GetBytes(
                    $$"""{{"\n"}};document.head.append(Object.assign(document.createElement("link"),{rel:"stylesheet",href:new URL("{{url}}",import.meta.url)}));"""
                );
            // After the code, so that no line of its source map moves.
            int end =
                code.AsSpan().LastIndexOf("\n//# sourceMappingURL="u8) is >= 0 and var comment
                && !code.AsSpan(comment + 1).TrimEnd("\n"u8).Contains((byte)'\n')
                    ? comment
                    : code.Length;
            outputs[script] = new OutputFile(stem + ".js", OutputKind.Entry, [code.AsMemory(0, end), link, code.AsMemory(end)]);
        }
        return outputs;
    }
}
