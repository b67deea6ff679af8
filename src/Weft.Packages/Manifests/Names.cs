using System.Buffers;

namespace Weft.Packages.Manifests;

/// <summary>The names of packages, which become the names of folders.</summary>
internal static class Names
{
    private const string Punctuation = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$";

    private static readonly SearchValues<char> Allowed = SearchValues.Create(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.!~*'()"
    );

    /// <summary>The order of English in the Unicode collation, by which npm sorts what it writes.</summary>
    public static IComparer<string> Order { get; } = Comparer<string>.Create(Compare);

    public static bool IsValid(string name) =>
        name.Split('/') switch
        {
            [var plain] => IsPart(plain) && !plain.Equals("node_modules", StringComparison.OrdinalIgnoreCase),
            [['@', .. var scope], var plain] => IsPart(scope) && IsPart(plain),
            _ => false,
        };

    public static string WithoutScope(string name) => name[(name.LastIndexOf('/') + 1)..];

    /// <summary>The name that a package in this folder is taken to have: the last part, after its scope if it has one.</summary>
    public static string OfFolder(string path) =>
        path.Split('/', '\\') is [.., ['@', ..] scope, var last] ? $"{scope}/{last}" : Path.GetFileName(path);

    private static bool IsPart(string part) => part is [not '.', ..] && !part.AsSpan().ContainsAnyExcept(Allowed);

    private static int Compare(string left, string right)
    {
        static int Rank(char c) => Punctuation.IndexOf(c) is >= 0 and var place ? place : Punctuation.Length + char.ToLowerInvariant(c);
        for (int i = 0; i < left.Length && i < right.Length; i++)
        {
            if (left[i] != right[i] && Rank(left[i]) - Rank(right[i]) is not 0 and var order)
                return order;
        }
        return left.Length != right.Length ? left.Length - right.Length : string.CompareOrdinal(right, left);
    }
}
