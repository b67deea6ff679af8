using Weft.Compiling;
using Weft.Resolution;
using Weft.Text;
using Found = Weft.Resolution.Resolution;

namespace Weft.Content;

/// <summary>Finds the file that a URL in a stylesheet names. One with no <c>./</c> is relative too, and failing that a package's.</summary>
internal static class StyleLookup
{
    /// <summary>Gives null for a URL that is left as it is, and for one whose file is missing.</summary>
    public static Found? Find(Resolver resolver, string url, string sheet, bool wantsStyles, out bool isMissing)
    {
        isMissing = false;
        if (Urls.IsAbsolute(url))
            return resolver.FindUnderRoot(url, sheet);
        string path = Urls.WithoutSuffix(url);
        foreach (string candidate in CandidatesFor(path, wantsStyles))
        {
            foreach (ImportKind kind in wantsStyles ? (ImportKind[])[ImportKind.Style, ImportKind.Static] : [ImportKind.Static])
            {
                Found found = resolver.Resolve(candidate, sheet, kind);
                if (found.IsResolved && found.Kind != ResolutionKind.File)
                    return null;
                // A fragment never reaches a server, so it makes no other stylesheet.
                if (found.IsResolved && !(wantsStyles && FileFacts.IsCode(Path.GetExtension(found.Path))))
                    return found.WithSuffix(url[path.Length..].Split('#')[0]);
            }
        }
        isMissing = true;
        return null;
    }

    public static string AsRelative(string path) => path is "." or ".." or ['.', '/', ..] or ['.', '.', '/', ..] ? path : "./" + path;

    private static string[] CandidatesFor(string path, bool wantsStyles)
    {
        string[] names = [AsRelative(path), path.TrimStart('~')];
        return wantsStyles && !Path.HasExtension(path) ? [.. names.Select(name => name + ".css"), .. names] : names;
    }
}
