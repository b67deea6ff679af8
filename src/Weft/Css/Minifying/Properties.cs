namespace Weft.Css;

/// <summary>What the minifier may take for granted of a property's value. It leaves the value of one that it does not know alone.</summary>
[Flags]
internal enum ValueTraits : ushort
{
    None = 0,

    /// <summary>A name or a <c>#hash</c> that could be a colour is one.</summary>
    Colors = 1,

    /// <summary>A zero needs no unit.</summary>
    Lengths = 2,

    /// <summary>Its lengths may be negative.</summary>
    Signed = 4,

    /// <summary><c>1.0</c> is refused where <c>1</c> is not.</summary>
    Integers = 8,

    /// <summary>It has one to four values, for the top, the right, the bottom and the left.</summary>
    Sides = 16,
    FontFamily = 32,
    FontWeight = 64,
    Transform = 128,
    Flex = 256,
    Transition = 512,

    /// <summary>It is text for another property, or for a script, to read.</summary>
    Variable = 1024,

    /// <summary>Its tokens are not what they seem: <c>U+0025-00FF</c>.</summary>
    Verbatim = 2048,
}

internal static class Properties
{
    private const ValueTraits Offsets = ValueTraits.Lengths | ValueTraits.Signed;

    private static readonly WordTable<ValueTraits> Table = new(
        (
            "color background-color border-top-color border-right-color border-bottom-color border-left-color border-inline-color "
                + "border-block-color border-inline-start-color border-inline-end-color border-block-start-color border-block-end-color "
                + "outline-color text-decoration-color text-emphasis-color column-rule-color caret-color accent-color scrollbar-color "
                + "fill stroke stop-color flood-color lighting-color tap-highlight-color text-fill-color text-stroke-color "
                + "background background-image mask-image text-decoration",
            ValueTraits.Colors
        ),
        (
            "border border-top border-right border-bottom border-left border-inline border-block border-inline-start border-inline-end "
                + "border-block-start border-block-end outline column-rule box-shadow text-shadow text-stroke",
            ValueTraits.Colors | ValueTraits.Lengths
        ),
        (
            "width height min-width min-height max-width max-height inline-size block-size min-inline-size min-block-size max-inline-size "
                + "max-block-size padding-top padding-right padding-bottom padding-left padding-inline padding-block padding-inline-start "
                + "padding-inline-end padding-block-start padding-block-end border-top-width border-right-width border-bottom-width "
                + "border-left-width border-top-left-radius border-top-right-radius border-bottom-right-radius border-bottom-left-radius "
                + "border-spacing outline-width font-size gap row-gap column-gap flex-basis background-size",
            ValueTraits.Lengths
        ),
        (
            "top right bottom left margin-top margin-right margin-bottom margin-left margin-inline margin-block margin-inline-start "
                + "margin-inline-end margin-block-start margin-block-end inset-inline inset-block inset-inline-start inset-inline-end "
                + "outline-offset letter-spacing word-spacing text-indent vertical-align background-position transform-origin translate",
            Offsets
        ),
        ("margin inset scroll-margin", Offsets | ValueTraits.Sides),
        ("padding border-width border-radius scroll-padding", ValueTraits.Lengths | ValueTraits.Sides),
        ("border-color", ValueTraits.Colors | ValueTraits.Sides),
        ("border-style", ValueTraits.Sides),
        (
            "z-index order orphans widows columns column-count line-clamp math-depth counter-reset counter-set counter-increment "
                + "grid-area grid-row grid-column grid-row-start grid-row-end grid-column-start grid-column-end font-feature-settings "
                + "initial-letter box-ordinal-group hyphenate-limit-chars reading-order range pad system additive-symbols base-palette",
            ValueTraits.Integers
        ),
        ("font font-family", ValueTraits.FontFamily),
        ("font-weight", ValueTraits.FontWeight),
        ("transform", ValueTraits.Transform),
        ("flex", ValueTraits.Flex),
        ("transition", ValueTraits.Transition),
        ("initial-value", ValueTraits.Variable | ValueTraits.Integers),
        ("unicode-range", ValueTraits.Verbatim)
    );

    public static ValueTraits TraitsOf(ReadOnlySpan<byte> property) =>
        CssWords.IsCustom(property) ? ValueTraits.Variable | ValueTraits.Integers : Table[CssWords.WithoutVendor(property)];
}
