using System.Buffers;
using System.Text;
using Weft.Diagnostics;
using Weft.Html;
using Weft.Text;

namespace Weft.Content;

/// <summary>Puts the values of <c>import.meta.env</c> in place of <c>%NAME%</c> in a page. A value never becomes markup.</summary>
internal static class PageVariables
{
    private static readonly SearchValues<byte> NameParts = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"u8
    );

    public static SourceText FillIn(SourceText source, FileContent content)
    {
        if (!Find(source).Any())
            return source;
        SortedDictionary<string, object> variables = PublicVariables.Read(content);
        List<HtmlTag> tags = HtmlScanner.Scan(source).Tags;
        var text = new ByteBuffer();
        int copied = 0,
            tag = -1;
        foreach ((int start, string name) in Find(source))
        {
            if (start < copied || ValueOf(name, variables, content) is not { } value)
                continue;
            while (tag + 1 < tags.Count && tags[tag + 1].Start < start)
                tag++;
            text.Append(source.Slice(copied, start));
            text.Append(Escape(value, start, tags.ElementAtOrDefault(tag)));
            copied = start + name.Length + 2;
        }
        text.Append(source.Slice(copied, source.Length));
        return SourceText.Decode(source.Path, text.Span);
    }

    /// <summary>Warns of the names that are still there and look public.</summary>
    public static IEnumerable<Diagnostic> Unset(SourceText filled, GraphOptions options) =>
        from found in Find(filled)
        where PublicVariables.PrefixesOf(options).Any(prefix => found.Name.StartsWith(prefix, StringComparison.Ordinal))
        select Catalogue.UnsetVariable.At(
            filled.Locate(found.Start, found.Start + found.Name.Length + 2),
            $"{found.Name} is not set, so %{found.Name}% stays in the page",
            "Set it in .env, or in the environment."
        );

    private static IEnumerable<(int Start, string Name)> Find(SourceText source)
    {
        for (int at = 0; source.Span[at..].IndexOf((byte)'%') is >= 0 and var found; )
        {
            at += found + 1;
            if (source.Span[at..].IndexOfAnyExcept(NameParts) is > 0 and var length && source.Bytes[at + length] == '%')
                yield return (at - 1, Encoding.ASCII.GetString(source.Slice(at, at + length)));
        }
    }

    private static string? ValueOf(string name, SortedDictionary<string, object> variables, FileContent content)
    {
        if (content.Settings.Options.Define.GetValueOrDefault($"{ReplaceEnv.Whole}.{name}") is { } defined)
            return JsonText.Parse(SourceText.FromString("<define>", defined), out _)?.AsString ?? defined.Trim('\'');
        return variables.GetValueOrDefault(name) switch
        {
            bool truth => truth ? "true" : "false",
            var value => value as string,
        };
    }

    /// <summary>Scripts and styles decode no references, so there it is only the end of the element that a value must not hold.</summary>
    private static string Escape(string value, int position, HtmlTag? before)
    {
        if (before is { Name: "script" or "style" } && position >= before.End && position < before.TextEnd)
            return value.Replace("</", @"<\/").Replace("<!--", @"<\u0021--");
        bool isQuoted =
            before?.Attributes.Exists(each => each.ValueStart <= position && position < each.ValueEnd && each.ValueEnd < each.End) == true;
        return CharacterReferences.Escape(value, isUnquoted: position < before?.End && !isQuoted);
    }
}
