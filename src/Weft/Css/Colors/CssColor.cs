using System.Text;

namespace Weft.Css;

/// <summary>A colour in sRGB, with channels from 0 to 1. One from a wider space may have them outside that.</summary>
internal readonly record struct CssColor(double Red, double Green, double Blue, double Alpha)
{
    public const int LongestText = 9;

    public bool IsInGamut => Math.Min(Red, Math.Min(Green, Blue)) > -0.001 && Math.Max(Red, Math.Max(Green, Blue)) < 1.001;

    /// <summary>Whether no channel lies halfway between two bytes, where browsers may round either way, and a faint colour stays visible.</summary>
    public bool HasClearBytes => IsClear(Red) && IsClear(Green) && IsClear(Blue) && (ByteOf(Alpha) is > 0 and < 255 || Alpha is 0 or 1);

    public uint Rgba => (ByteOf(Red) << 24) | (ByteOf(Green) << 16) | (ByteOf(Blue) << 8) | ByteOf(Alpha);

    public static CssColor FromBytes(uint rgba) =>
        new((rgba >> 24) / 255.0, ((rgba >> 16) & 0xFF) / 255.0, ((rgba >> 8) & 0xFF) / 255.0, (rgba & 0xFF) / 255.0);

    public static bool HasDoubledDigits(uint rgba) => ((rgba >> 4) & 0x0F0F0F0F) == (rgba & 0x0F0F0F0F);

    /// <summary>Writes its shortest name or digits, and gives their length, which is 0 if it needs a function.</summary>
    public int Spell(Span<byte> text, bool hasHexAlpha)
    {
        uint rgba = Rgba;
        bool isOpaque = (rgba & 0xFF) == 0xFF;
        if (!isOpaque && !hasHexAlpha)
            return 0;
        if (NamedColors.ShortNameOf(rgba) is { } name)
            return Encoding.ASCII.GetBytes(name, text);
        int length = 0;
        text[length++] = (byte)'#';
        for (int shift = 28, step = HasDoubledDigits(rgba) ? 8 : 4; shift >= (isOpaque ? 8 : 0); shift -= step)
            text[length++] = "0123456789abcdef"u8[(int)(rgba >> shift) & 15];
        return length;
    }

    /// <summary>In a spelling that every browser has. Channels are clipped, as browsers clip them on an sRGB screen.</summary>
    public string ToLegacy() =>
        Alpha >= 1
            ? $"#{Rgba >> 8:x6}"
            : $"rgba({ByteOf(Red)}, {ByteOf(Green)}, {ByteOf(Blue)}, {CssNumbers.Rounded(Math.Round(Alpha, 3))})";

    private static uint ByteOf(double channel) => (uint)((Math.Clamp(channel, 0, 1) * 255) + 0.5);

    private static bool IsClear(double channel) => Math.Abs((channel * 255 % 1) - 0.5) > 0.001;
}
