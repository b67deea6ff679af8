namespace Weft.Hosting.Locales;

/// <summary>One item of what <c>formatToParts</c> gives.</summary>
internal readonly record struct Part(string Type, string Value)
{
    public static Part Literal(string text) => new("literal", text);
}
