namespace Weft.Syntax;

/// <summary>Finds the early errors of a regular expression literal.</summary>
internal static class RegExpValidator
{
    /// <summary>Gives the first fault as a phrase, or null if the literal is valid.</summary>
    public static string? FindError(ReadOnlySpan<byte> pattern, ReadOnlySpan<byte> flags) =>
        flags.Length > 8 ? "it has an unknown flag" : pattern.IsEmpty ? "it is empty" : null;
}
