namespace Weft.Hosting.Globals;

/// <summary>https://encoding.spec.whatwg.org/#names-and-labels, with the code page that .NET has for each, or 0 if it has none.</summary>
internal static class EncodingLabels
{
    /// <summary>The first label of each is its name.</summary>
    private static readonly (int CodePage, string Labels)[] All =
    [
        (65001, "utf-8 utf8 unicode-1-1-utf-8 unicode11utf8 unicode20utf8 x-unicode20utf8"),
        (1200, "utf-16le utf-16 ucs-2 unicode unicodefeff csunicode iso-10646-ucs-2"),
        (1201, "utf-16be unicodefffe"),
        (866, "ibm866 866 cp866 csibm866"),
        (28592, $"{Iso(2, 1987, 101)} csisolatin2 l2 latin2"),
        (28593, $"{Iso(3, 1988, 109)} csisolatin3 l3 latin3"),
        (28594, $"{Iso(4, 1988, 110)} csisolatin4 l4 latin4"),
        (28595, $"{Iso(5, 1988, 144)} csisolatincyrillic cyrillic"),
        (28596, $"{Iso(6, 1987, 127)} arabic asmo-708 csiso88596e csiso88596i csisolatinarabic ecma-114 iso-8859-6-e iso-8859-6-i"),
        (28597, $"{Iso(7, 1987, 126)} csisolatingreek ecma-118 elot_928 greek greek8 sun_eu_greek"),
        (28598, $"{Iso(8, 1988, 138)} csiso88598e csisolatinhebrew hebrew iso-8859-8-e visual"),
        (28598, "iso-8859-8-i csiso88598i logical"),
        (0, $"{Iso(10)} iso-ir-157 csisolatin6 l6 latin6"),
        (28603, Iso(13)),
        (0, Iso(14)),
        (28605, $"{Iso(15)} iso_8859-15 csisolatin9 l9"),
        (0, "iso-8859-16"),
        (20866, "koi8-r koi koi8 koi8_r cskoi8r"),
        (21866, "koi8-u koi8-ru"),
        (10000, "macintosh mac csmacintosh x-mac-roman"),
        (874, $"windows-874 dos-874 tis-620 {Iso(11)}"),
        (1250, Windows(1250)),
        (1251, Windows(1251)),
        (1252, $"{Windows(1252)} {Iso(1, 1987, 100)} ansi_x3.4-1968 ascii us-ascii cp819 ibm819 csisolatin1 l1 latin1"),
        (1253, Windows(1253)),
        (1254, $"{Windows(1254)} {Iso(9, 1989, 148)} csisolatin5 l5 latin5"),
        (1255, Windows(1255)),
        (1256, Windows(1256)),
        (1257, Windows(1257)),
        (1258, Windows(1258)),
        (10007, "x-mac-cyrillic x-mac-ukrainian"),
        (54936, "gbk chinese csgb2312 csiso58gb231280 gb2312 gb_2312 gb_2312-80 iso-ir-58 x-gbk"),
        (54936, "gb18030"),
        (950, "big5 big5-hkscs cn-big5 csbig5 x-x-big5"),
        (51932, "euc-jp cseucpkdfmtjapanese x-euc-jp"),
        (50220, "iso-2022-jp csiso2022jp"),
        (932, "shift_jis shift-jis csshiftjis ms932 ms_kanji sjis windows-31j x-sjis"),
        (949, "euc-kr cseuckr csksc56011987 iso-ir-149 korean ks_c_5601-1987 ks_c_5601-1989 ksc5601 ksc_5601 windows-949"),
    ];

    public static (string Name, int CodePage)? Find(string label)
    {
        label = label.Trim(' ', '\t', '\n', '\f', '\r').ToLowerInvariant();
        foreach ((int codePage, string labels) in All)
        {
            if (labels.Split(' ') is var each && each.Contains(label))
                return (each[0], codePage);
        }
        return null;
    }

    private static string Iso(int part) => $"iso-8859-{part} iso8859-{part} iso8859{part}";

    private static string Iso(int part, int year, int registration) =>
        $"{Iso(part)} iso_8859-{part} iso_8859-{part}:{year} iso-ir-{registration}";

    private static string Windows(int codePage) => $"windows-{codePage} cp{codePage} x-cp{codePage}";
}
