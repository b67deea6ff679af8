using System.Text;

namespace Weft.Developing;

/// <summary>What a site that writes its own pages needs for an entry.</summary>
internal static class DevEntries
{
    /// <summary>For a page its HTML. For any other entry two lines: the URLs of its script and of its stylesheet.</summary>
    public static DevFile? Find(DevSession session, string source)
    {
        if (session.Program is not { } program || !program.Options.Entries.Any(entry => Full(program, entry) == Full(program, source)))
            return null;
        if (Site.IsPage(source))
            return session.Site.FindPage(Path.GetRelativePath(program.Site.Root, Full(program, source)).Replace('\\', '/'), isRoute: false)
                ?? new DevFile("page.html", [DevPages.Bare([program.Urls.OfEntry(null)])]);
        string? id = program.IdOfEntry(source);
        bool isStylesheet = id is not null && program.Records.GetValueOrDefault(id)?.Css is not null;
        string script = program.Urls.OfEntry(isStylesheet ? null : id),
            stylesheet = isStylesheet ? program.Urls.OfFile(DevUrls.NameOfStylesheet(id!)) : program.Urls.OfFirstPaint(id ?? "");
        return new DevFile("entry.txt", [Encoding.UTF8.GetBytes($"{script}\n{stylesheet}")]);
    }

    /// <summary>
    /// The rules that an entry's modules will add when they run, so that a page which the server has drawn is not bare until then. The
    /// client knows it by its last rule, and removes it.
    /// </summary>
    public static DevFile FirstPaint(DevProgram? program, string id)
    {
        var css = new StringBuilder();
        HashSet<string> seen = [];
        void Visit(string each)
        {
            if (!seen.Add(each) || program?.Records.GetValueOrDefault(each) is not { } record)
                return;
            record.Needs.ForEach(Visit);
            css.Append(record.Css?.Split("/*# sourceMappingURL=")[0]);
        }
        Visit(id);
        return new DevFile("first.css", [Encoding.UTF8.GetBytes($"{css}\n{Mark("first", id)}")]);
    }

    /// <summary>A rule that does nothing, by which the client finds a stylesheet whatever URL the page links it by.</summary>
    public static string Mark(string kind, string id) => $"weft-{kind}[id=\"{Uri.EscapeDataString(id)}\"] {{}}\n";

    private static string Full(DevProgram program, string path) => Path.GetFullPath(path, program.Options.WorkingDirectory!);
}
