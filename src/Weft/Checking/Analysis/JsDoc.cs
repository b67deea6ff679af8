using System.Text;
using System.Text.RegularExpressions;
using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Analysis;

/// <summary>Reads the modules that JSDoc comments name, and the types that they declare.</summary>
internal static partial class JsDoc
{
    public static IEnumerable<TypeReference> ReferencesIn(BoundFile file)
    {
        foreach (TextRange comment in file.Tree.Comments.Documentation ?? [])
        {
            string text = Encoding.UTF8.GetString(file.Source.Slice(comment.Start, comment.End));
            int OffsetOf(Capture capture) => comment.Start + Encoding.UTF8.GetByteCount(text.AsSpan(0, capture.Index));
            foreach (
                Match match in TypesOf(text).SelectMany(type => ImportsIn(text, type.Start, type.End)).Concat(ImportTag().Matches(text))
            )
            {
                Group from = match.Groups["from"];
                var specifier = new ModuleSpecifier(
                    from.Value,
                    OffsetOf(from) - 1,
                    OffsetOf(from) + Encoding.UTF8.GetByteCount(from.Value) + 1,
                    []
                );
                yield return new TypeReference(specifier, null, specifier.Start);
                foreach (Capture name in match.Groups["name"].Captures)
                    yield return new TypeReference(specifier, file.Names.Intern(name.Value), OffsetOf(name));
                if (match.Groups["default"] is { Success: true } local)
                    yield return new TypeReference(specifier, Names.Default, OffsetOf(local));
            }
        }
    }

    /// <summary>In a JavaScript module, each <c>@typedef</c> and <c>@callback</c> is an export.</summary>
    public static IEnumerable<string> TypesDeclaredIn(BoundFile file)
    {
        string text = file.Source.ToString();
        for (int end = 0; DeclaringTag().Match(text, end) is { Success: true } tag; )
        {
            end = tag.Index + tag.Length;
            if (end < text.Length && text[end] == '{')
                end = EndOfBraces(text, end);
            if (DeclaredName().Match(text, end) is { Success: true } name)
                yield return name.Groups[1].Value;
        }
    }

    /// <summary>The braces after a tag. Prose and examples may show an <c>import()</c> too.</summary>
    private static IEnumerable<(int Start, int End)> TypesOf(string comment)
    {
        for (int end = 0; TagWithType().Match(comment, end) is { Success: true } tag; )
            yield return (tag.Index, end = EndOfBraces(comment, tag.Index + tag.Length - 1));
    }

    private static IEnumerable<Match> ImportsIn(string comment, int start, int end)
    {
        for (Match match = ImportType().Match(comment, start, end - start); match.Success; match = match.NextMatch())
            yield return match;
    }

    private static int EndOfBraces(string text, int open)
    {
        for (int at = open, depth = 0; at < text.Length; at++)
        {
            depth +=
                text[at] == '{' ? 1
                : text[at] == '}' ? -1
                : 0;
            if (depth == 0 || text.AsSpan(at).StartsWith("*/"))
                return at + 1;
        }
        return text.Length;
    }

    [GeneratedRegex(@"@(?!example\b|import\b|see\b)\w+[\s*]*\{")]
    private static partial Regex TagWithType();

    [GeneratedRegex("""\bimport\(\s*['"](?<from>[^'"\n]+)['"][^()]*\)(?:\s*\.\s*(?<name>[\w$]+))?""")]
    private static partial Regex ImportType();

    [GeneratedRegex(
        """@import\s+(?>(?<default>[\w$]+)\s*,?\s*)?(?:\*\s*as\s+[\w$]+|\{(?>[\s*,]*(?:type\s+)?(?<name>[\w$]+)(?:\s+as\s+[\w$]+)?)*[\s*,]*\})?[\s*]*from\s*['"](?<from>[^'"\n]+)['"]"""
    )]
    private static partial Regex ImportTag();

    [GeneratedRegex(@"@(?:typedef|callback)\b[\s*]*")]
    private static partial Regex DeclaringTag();

    [GeneratedRegex(@"\G[\s*]*([\w$]+)")]
    private static partial Regex DeclaredName();
}
