namespace Weft.Tests.Css;

/// <summary>Writes stylesheets from few names, so that rules often meet, and with values that are valid or nearly so.</summary>
internal sealed class RandomSheet(Random random)
{
    /// <summary>What the selectors are about.</summary>
    public const string Page =
        """<div class="a" id="x" data-k="v"><p class="b"><i class="a c"></i><i class="b"></i></p><p class="c" data-k="1"></p></div><p class="a b"></p>""";

    private static readonly string[] Lengths =
    [
        "0",
        "0px",
        "0.0em",
        "1px",
        "2.50px",
        "-3px",
        "0.5em",
        "10%",
        "0%",
        "auto",
        "5",
        "1e1px",
        "+4px",
        "1vh",
        "var(--n)",
        "inherit",
        "calc(1px + 2px)",
        "calc(1px - 2px)",
        "calc(2 * (3px + 1px))",
        "calc(0)",
        "calc(1px+2px)",
        "calc(10% / 4)",
        "calc(1em + calc(2px * 2))",
        "min(1px, calc(2px - 5px))",
        "calc(var(--n) * -1)",
        "1future",
    ];

    private static readonly string[] Colors =
    [
        "red",
        "WHITE",
        "#ff0000",
        "#AABBCC",
        "#12345678",
        "#1234",
        "#12345",
        "transparent",
        "currentcolor",
        "rgb(0, 128, 0)",
        "rgb(0 0 255 / 40%)",
        "rgba(1, 2, 3, 0.20)",
        "rgb(20%, 40%, 60%)",
        "rgb(1, 2%, 3)",
        "rgb(300 -5 20%)",
        "hsl(120, 100%, 20%)",
        "hsl(0.5turn 60 40)",
        "hsl(10, 20, 30)",
        "hwb(200 20% 20%)",
        "rgb(1 2 3, 4)",
        "var(--c)",
        "rgb(1 2 3 / var(--o, 1))",
        "rebeccapurple",
    ];

    private static readonly string[] Simple =
    [
        ".a",
        ".b",
        ".c",
        ".a",
        ".b",
        "#x",
        "p",
        "i",
        "*",
        "*.a",
        "[data-k=\"v\"]",
        "[ data-k = '1' ]",
        ":first-child",
        "*:nth-child(even)",
        ":not(.a, .c)",
        ":is(p, #x)",
        ":where( .b )",
        "p.b",
    ];

    private static readonly string[] Conditions =
    [
        "@media screen",
        "@media print",
        "@media (min-width: 0.50px)",
        "@media (width >= 10px) and (height < 9000px)",
        "@media (10px < width <= 20px)",
        "@media not (1px <= width <= 2px)",
        "@media (width > 800px)",
        "@media (800px <= width)",
        "@media (width < 50em)",
        "@media (aspect-ratio > 4/3)",
        "@supports (display: grid) or (a: b)",
        "@supports not (color: red)",
        "@layer a",
        "@layer b",
        "@layer",
    ];

    /// <summary>Whether it may have what only a browser with nesting reads as it is meant: a list with an invalid selector and rules in it.</summary>
    public bool HasInvalidSelectors { get; init; }

    public string Rules(int count, int depth = 0) => string.Join(Pick(" ", "\n", ""), Many(count, () => Rule(depth)));

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private static IEnumerable<string> Many(int count, Func<string> make) => Enumerable.Range(0, count).Select(_ => make());

    private string Some(int most, string[] values) => string.Join(' ', Many(random.Next(1, most + 1), () => Pick(values)));

    private string Rule(int depth)
    {
        if (depth < 2 && random.Next(5) == 0)
            return $"{Pick(Conditions)} {{ {Rules(random.Next(3), depth + 1)} }}";
        string selectors = Selectors(),
            block = Block(depth);
        return random.Next(8) switch
        {
            0 => $"{selectors} {{ {block} }} {Selectors()} {{ {block} }}",
            1 => $"{selectors} {{ {block} }} {selectors} {{ {Block(depth)} }}",
            2 => $"{selectors} {{ {block} }} {Rule(depth + 1)} {selectors} {{ {block} }}",
            3 => $"{Pick(Simple)}{Pick("::before", ":before")} {{ content: ''; {Declaration()} }}",
            _ => $"{selectors} {{ {block} }}",
        };
    }

    private string Selectors() => string.Join(" , ", Many(random.Next(1, 3), Selector));

    private string Selector() =>
        HasInvalidSelectors && random.Next(10) == 0
            ? Pick("p:future", "::-moz-x", "#1", ". a", "p >", "[a=1]", "p::before i", ":nth-child(1.5)", "p: :before")
        : random.Next(3) == 0 ? Pick(Simple) + Pick(" ", " > ", " + ", " ~ ") + Pick(Simple)
        : Pick(Simple);

    private string Block(int depth) =>
        string.Concat(Many(random.Next(6), () => depth < 3 && random.Next(7) == 0 ? Nested(depth + 1) : Declaration() + "; "));

    private string Nested(int depth) =>
        random.Next(4) == 0
            ? $"{Pick(Conditions[..^3])} {{ {Block(depth)} }}"
            : $"{Pick("&.b", "& > .b", "> p", ".a", "i:first-child", ".a &", ".c&", "& + &", ":not(&)", "& .c, &.a", "~ p", "&", ":is(& > i)")} {{ {Block(depth)} }}";

    private string Declaration()
    {
        string side = Pick("top", "right", "bottom", "left"),
            box = Pick("margin", "padding");
        string[] plain = Lengths[..10];
        string declaration = random.Next(16) switch
        {
            0 or 1 => $"{box}: {Some(4, random.Next(2) == 0 ? plain : Lengths)}",
            2 or 3 => $"{box}-{Pick(side, side, side, "inline", "block-start")}: {Pick(Lengths)}",
            4 => $"position: relative; top: {Pick(plain)}; right: {Pick(plain)}; bottom: {Pick(Lengths)}; left: {Pick(plain)}",
            5 => $"{Pick("width", "letter-spacing", "line-height", "font-size", "border-top-left-radius", "flex-basis")}: {Pick(Lengths)}",
            6 or 7 => $"{Pick("color", "background-color", "background")}: {Pick(Colors)}",
            8 => $"border: {Pick(Lengths)} solid {Pick(Colors)}",
            9 => Pick(
                $"border-color: {Some(4, Colors)}",
                $"border-radius: {Some(4, plain)}",
                $"box-shadow: {Some(3, plain)} 0px {Pick(Colors)}"
            ),
            10 => $"--n: {Pick(Lengths[..14])}; --c: {Pick(Colors[..10])}",
            11 =>
                $"transform: {Pick("translateX(1px)", "translate(0px, 2px)", "translate3d(0, 0, 1px)", "scale(2.0, 2)", "translate(3px, 0)", "translate(0 1px)")} rotate(0.50turn)",
            12 =>
                $"{Pick("z-index", "order", "opacity", "flex")}: {Pick("1.0", "2", "0.50", "calc(3 / 2)", "1 1 auto", "0 0 auto", "1 0px")}",
            13 =>
                $"transition: {Pick("top", "ease", "linear", "all")} {Pick("500ms", "0ms", "1.50s", "10ms")} {Pick("ease", "steps(2.0)", "cubic-bezier(0.10, 0, 1.0, 1)")}",
            14 =>
                $"{Pick("font-family:", "font: 12px", "font: bold 1em / 1.50")} {Pick("'A B'", "\"serif\"", "'inherit'", "'a  b'")} , {Pick("'C'", "serif", "'1'")}",
            _ => Pick(
                "font-weight: bold",
                "font-weight: normal",
                "all: unset",
                $"background: linear-gradient({Pick(Colors)} 0%, {Pick(Colors)})"
            ),
        };
        return random.Next(8) == 0 ? declaration + " ! important" : declaration;
    }
}
