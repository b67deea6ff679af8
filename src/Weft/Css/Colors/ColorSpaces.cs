using Triple = (double X, double Y, double Z);

namespace Weft.Css;

/// <summary>Converts into sRGB, with the constants of https://drafts.csswg.org/css-color-4/#color-conversion-code</summary>
internal static class ColorSpaces
{
    private static ReadOnlySpan<double> XyzToLinear =>
        [3.2409699419, -1.5373831776, -0.4986107603, -0.9692436363, 1.8759675015, 0.0415550574, 0.0556300797, -0.2039769589, 1.0569715142];

    private static ReadOnlySpan<double> D50ToD65 =>
        [0.9554734215, -0.0230984549, 0.0632592432, -0.0283697093, 1.0099953981, 0.0210414412, 0.0123140149, -0.0205076493, 1.3303659262];

    private static ReadOnlySpan<double> P3ToXyz =>
        [0.4865709486, 0.2656676932, 0.1982172852, 0.2289745641, 0.6917385218, 0.0792869141, 0, 0.0451133819, 1.0439443689];

    private static ReadOnlySpan<double> OklabToCones =>
        [1, 0.3963377774, 0.2158037573, 1, -0.1055613458, -0.0638541728, 1, -0.0894841775, -1.2914855480];

    private static ReadOnlySpan<double> ConesToLinear =>
        [4.0767416621, -3.3077115913, 0.2309699292, -1.2684380046, 2.6097574011, -0.3413193965, -0.0041960863, -0.7034186147, 1.7076147010];

    private static ReadOnlySpan<double> LinearToCones =>
        [0.4122214708, 0.5363325363, 0.0514459929, 0.2119034982, 0.6806995451, 0.1073969566, 0.0883024619, 0.2817188376, 0.6299787005];

    private static ReadOnlySpan<double> ConesToOklab =>
        [0.2104542553, 0.7936177850, -0.0040720468, 1.9779984951, -2.4285922050, 0.4505937099, 0.0259040371, 0.7827717662, -0.8086757660];

    public static Triple FromHsl(double hue, double saturation, double lightness)
    {
        double Channel(int offset)
        {
            double k = (offset + (((hue % 360) + 360) / 30)) % 12;
            return lightness - (saturation * Math.Min(lightness, 1 - lightness) * Math.Clamp(Math.Min(k - 3, 9 - k), -1, 1));
        }
        return (Channel(0), Channel(8), Channel(4));
    }

    public static Triple FromHwb(double hue, double white, double black) =>
        Each(FromHsl(hue, 1, 0.5), c => white + black >= 1 ? (c * 0) + (white / (white + black)) : (c * (1 - white - black)) + white);

    public static Triple FromLab(Triple lab)
    {
        double y = (lab.X + 16) / 116;
        Triple relative = Each((y + (lab.Y / 500), y, y - (lab.Z / 200)), f => f > 6.0 / 29 ? f * f * f : ((116 * f) - 16) * 27 / 24389);
        return From("xyz-d50", (relative.X * 0.3457 / 0.3585, relative.Y, relative.Z * 0.2958 / 0.3585));
    }

    public static Triple FromOklab(Triple lab) => Each(Times(ConesToLinear, Each(Times(OklabToCones, lab), c => c * c * c)), Encode);

    /// <summary>Gives no numbers for a space that it does not know.</summary>
    public static Triple From(string space, Triple color) =>
        space switch
        {
            "srgb" => color,
            "srgb-linear" => Each(color, Encode),
            "display-p3" => From("xyz", Times(P3ToXyz, Each(color, Decode))),
            "xyz" or "xyz-d65" => Each(Times(XyzToLinear, color), Encode),
            "xyz-d50" => From("xyz", Times(D50ToD65, color)),
            _ => (double.NaN, 0, 0),
        };

    public static CssColor? Mix(string space, CssColor a, CssColor b, double shareOfA)
    {
        Func<Triple, Triple>? into = space switch
        {
            "srgb" => color => color,
            "srgb-linear" => color => Each(color, Decode),
            "oklab" => color => Times(ConesToOklab, Each(Times(LinearToCones, Each(color, Decode)), Math.Cbrt)),
            _ => null,
        };
        if (into is null)
            return null;
        double alpha = (a.Alpha * shareOfA) + (b.Alpha * (1 - shareOfA)),
            weight = alpha == 0 ? shareOfA : a.Alpha * shareOfA / alpha;
        Triple x = into((a.Red, a.Green, a.Blue)),
            y = into((b.Red, b.Green, b.Blue)),
            mixed = (double.Lerp(y.X, x.X, weight), double.Lerp(y.Y, x.Y, weight), double.Lerp(y.Z, x.Z, weight));
        (double red, double green, double blue) = space == "oklab" ? FromOklab(mixed) : From(space, mixed);
        return new CssColor(red, green, blue, alpha);
    }

    private static Triple Each(Triple color, Func<double, double> map) => (map(color.X), map(color.Y), map(color.Z));

    private static Triple Times(ReadOnlySpan<double> m, Triple v) =>
        (
            (m[0] * v.X) + (m[1] * v.Y) + (m[2] * v.Z),
            (m[3] * v.X) + (m[4] * v.Y) + (m[5] * v.Z),
            (m[6] * v.X) + (m[7] * v.Y) + (m[8] * v.Z)
        );

    private static double Encode(double c) =>
        Math.Abs(c) <= 0.0031308 ? 12.92 * c : Math.CopySign((1.055 * Math.Pow(Math.Abs(c), 1 / 2.4)) - 0.055, c);

    private static double Decode(double c) =>
        Math.Abs(c) <= 0.04045 ? c / 12.92 : Math.CopySign(Math.Pow((Math.Abs(c) + 0.055) / 1.055, 2.4), c);
}
