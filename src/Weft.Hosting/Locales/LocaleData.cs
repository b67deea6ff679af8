using System.Globalization;

namespace Weft.Hosting.Locales;

/// <summary>What a script can ask of a locale.</summary>
internal enum LocaleUse
{
    /// <summary>Only the tag is looked at, or rules that all languages share.</summary>
    None,
    Comparing,
    Casing,
    Decimals,
    Euros,
    Percents,
    OtherNumbers,
    PlainDates,
    OtherDates,
    Names,
    Phrases,
}

/// <summary>
/// Says where the engine gives what Node gives. It has the patterns of American English, and makes those of other locales from .NET's
/// cultures, which is only right for the simplest. LocaleTests compares all that is listed here with Node.
/// </summary>
internal static class LocaleData
{
    public const string Fallback = "en-US";

    private const string DecimalLocales =
        " en-GB en-CA en-AU de de-DE de-AT fr fr-FR fr-CA es-MX nl nl-NL pt pt-BR sv sv-SE da da-DK nb nb-NO fi fi-FI pl pl-PL cs cs-CZ"
        + " ru ru-RU uk uk-UA tr tr-TR el el-GR ja ja-JP ko ko-KR zh zh-CN zh-TW id id-ID th th-TH vi vi-VN ";
    private const string EuroLocales = " en-GB en-CA de de-DE fr fr-FR fr-CA pt pt-BR da da-DK pl pl-PL cs cs-CZ el el-GR ";
    private const string DateLocales =
        " en-IN de de-DE de-AT es es-ES es-MX nl nl-NL da da-DK nb nb-NO fi fi-FI el el-GR ja ja-JP zh zh-CN zh-TW ";

    /// <summary>False in .NET's invariant mode, where a culture is only a name and text is compared by code units.</summary>
    public static bool HasIcu => CultureInfo.InvariantCulture.CompareInfo.Compare("a", "B", CompareOptions.None) < 0;

    /// <summary>What is missing, as the end of a sentence; null if nothing is.</summary>
    public static string? Lack(string tag, LocaleUse use)
    {
        string locale = tag.Split("-u-")[0];
        bool isKnown = IsAmerican(tag);
        bool hasPatterns = use switch
        {
            LocaleUse.None or LocaleUse.Comparing or LocaleUse.Casing => true,
            LocaleUse.Decimals => isKnown || Lists(DecimalLocales, tag),
            LocaleUse.Euros => isKnown || Lists(EuroLocales, tag),
            LocaleUse.PlainDates => isKnown || Lists(DateLocales, tag),
            _ => isKnown,
        };
        if (!hasPatterns)
            return $"the data of the locale \"{tag}\", which this host does not have";
        bool needsIcu = use switch
        {
            LocaleUse.None => false,
            LocaleUse.Comparing => !isKnown && !locale.StartsWith("en-", StringComparison.Ordinal),
            LocaleUse.Casing => locale.Split('-')[0] is "tr" or "az" or "lt" or "el",
            LocaleUse.Percents or LocaleUse.Names => true,
            _ => !isKnown,
        };
        return needsIcu && !HasIcu ? LackOfIcu($"the locale \"{tag}\"") : null;
    }

    public static bool IsAmerican(string tag) => tag.Split("-u-")[0] is "en" or Fallback;

    public static string LackOfIcu(string purpose) => $"the ICU library for {purpose}, and this process runs without it";

    private static bool Lists(string locales, string tag) => locales.Contains($" {tag} ", StringComparison.Ordinal);
}
