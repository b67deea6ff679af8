using System.Text.Json;
using Weft.Tests.Harness;

namespace Weft.Tests.Css;

/// <summary>Seeded stylesheets, as they are and as they are built. WEFT_CSS_ROUNDS multiplies their number, and WEFT_SEED gives others.</summary>
public sealed class AgreesWithChromiumTests
{
    private static readonly int Rounds = Sheets.Setting("WEFT_CSS_ROUNDS", 1);

    private readonly Random _random = new(Sheets.Setting("WEFT_SEED", 1));

    [BrowserFact]
    public void Minifying_and_lowering_change_no_computed_style()
    {
        List<string[]> cases = [];
        for (int i = 0; i < 150 * Rounds; i++)
        {
            string css = new RandomSheet(_random) { HasInvalidSelectors = i % 2 == 0 }.Rules(6);
            cases.Add([
                css,
                Sheets.Text(css, i % 4 == 1 ? Minification.None : Minification.All, i % 2 == 0 ? null : "chrome100,safari15.4"),
            ]);
        }
        AssertAlike(
            cases,
            $$"""
            document.body.innerHTML = `{{RandomSheet.Page}}`;
            const names = `margin padding top right bottom left width letter-spacing line-height font-size border-radius flex color background-color background-image
              border-width border-color box-shadow transform z-index order opacity transition font-family font-weight content`.split(/\s+/);
            const sheet = new CSSStyleSheet();
            sheet.replaceSync(css + '*, ::before { transition-property: none !important }');
            document.adoptedStyleSheets = [sheet];
            const styles = [...document.body.querySelectorAll('*')].flatMap(element => [getComputedStyle(element), getComputedStyle(element, '::before')]);
            return styles.flatMap((style, i) => names.map(name => `${i} ${name}: ${style.getPropertyValue(name)}`));
            """
        );
    }

    [BrowserFact]
    public void A_damaged_stylesheet_has_the_same_rules_and_spares_the_next_file()
    {
        string[] seeds =
        [
            "@layer a, b; @media (width > 1px) { .b\\31 :hover > [d=\"e\"] { --f: { g }; background: url( /i.png ); top: calc(1px + 2px) /* j */ !important; } }",
            "a { color: red; b:hover { left: 1px } @media print { top: 0 } order: 1 } @keyframes k { to { top: 1e1px } } c { content: 'd\\'' }",
            "@font-face { font-family: a; src: url('/a') } <!-- @supports (top: 0) { a { top: 0 } b { top: 1px } } --> @future x; d { color: #abc }",
        ];
        string[] pieces =
        [
            .. "{}()[]\"'\\;: \n\r\f,!@#.-+/*&é\0".Select(c => c.ToString()),
            "/*",
            "*/",
            "/**/",
            "url(",
            "@import ",
            "@charset ",
            "@layer a;",
            "\\41",
            "--",
        ];
        List<string[]> cases = [];
        for (int i = 0; i < 1200 * Rounds; i++)
        {
            string css = seeds[i % seeds.Length];
            for (int edits = _random.Next(1, 5); edits > 0 && css.Length > 0; edits--)
            {
                int at = _random.Next(css.Length);
                css = _random.Next(10) switch
                {
                    0 => css[..at],
                    < 4 => css.Remove(at, 1),
                    _ => css.Insert(at, pieces[_random.Next(pieces.Length)]),
                };
            }
            // The other passes only have to come to an end. An error is for a URL that the damage has made relative.
            Sheets.Build(css, target: "chrome60,safari12", name: "a.module.css");
            if (Sheets.Build(css, i % 2 == 0 ? Minification.None : Minification.Whitespace) is { Succeeded: true } result)
                cases.Add([css, $"@media all {{{result.Outputs[0].ToText().Replace("@charset \"UTF-8\";", "")} next {{ top: 0 }} }}"]);
        }
        Assert.InRange(cases.Count, 1000 * Rounds, int.MaxValue);
        AssertAlike(
            cases,
            """
            const sheet = new CSSStyleSheet();
            sheet.replaceSync(css);
            const rules = isBuilt ? [...sheet.cssRules[0].cssRules] : [...sheet.cssRules, { cssText: 'next{top:0px}' }];
            // A browser keeps the text of what it cannot judge, with its spaces, its comments and whatever the end left open.
            return rules.map(rule => rule.cssText.replace(/\\41/g, 'A').replace(/\/\*[^]*?\*\/|fffd|[\s;"')\]}\\\0\uFFFD]/g, ''));
            """
        );
    }

    [BrowserFact]
    public void Newer_colours_are_lowered_to_the_pixels_that_they_are()
    {
        string Number(double most) => (_random.NextDouble() * most).ToString("0.###", System.Globalization.CultureInfo.InvariantCulture);
        Func<string>[] makers =
        [
            () => $"oklch({Number(100)}% {Number(0.3)} {Number(360)})",
            () => $"oklab({Number(1)} -{Number(0.2)} {Number(50)}%)",
            () => $"lab({Number(100)} {Number(80)} -{Number(80)})",
            () => $"lch({Number(100)}% {Number(90)} {Number(6)}rad)",
            () => $"hwb({Number(400)}grad {Number(70)}% {Number(70)}%)",
            () =>
                $"color({((string[])["display-p3", "srgb", "srgb-linear", "xyz", "xyz-d50"])[_random.Next(5)]} {Number(1)} {Number(1)} {Number(100)}%)",
            () =>
                $"color-mix(in {((string[])["srgb", "oklab", "srgb-linear"])[_random.Next(3)]}, teal {Number(100)}%, hsl({Number(360)} 50% 50%))",
        ];
        List<string[]> cases = [];
        for (int i = 0; i < 140 * Rounds; i++)
        {
            string color = makers[i % makers.Length]();
            cases.Add([color, Sheets.Text($"a {{ color: {color} }}", target: "chrome90")["a{color:".Length..].Split(';', '}')[0]]);
        }
        Assert.DoesNotContain(cases, each => each[1].Contains('('));
        AssertAlike(
            cases,
            """
            const canvas = new OffscreenCanvas(1, 1).getContext('2d');
            canvas.fillStyle = css;
            canvas.fillRect(0, 0, 1, 1);
            return [...canvas.getImageData(0, 0, 1, 1).data];
            """
        );
    }

    [BrowserFact]
    public void Joining_changes_no_cascade()
    {
        using var project = new Project();
        int count = 40 * Rounds;
        for (int i = 0; i < count; i++)
        {
            for (int file = 0; file < 4; file++)
            {
                project.Write($"{i}/{file}.css", ImportingSheet(i, file));
                project.Write($"{i}/outside{file}.css", RulesOf(file + 4));
            }
            project.Build(
                project.Options with
                {
                    Entries = [$"{i}/0.css"],
                    OutFile = $"{i}/out/0.css",
                    Minify = i % 2 == 0 ? Minification.All : Minification.None,
                }
            );
        }
        string script = $$"""
            return page.evaluate(async () => {
              document.body.innerHTML = '<p class=a></p><p class=b></p><p class=c></p>';
              const ordersWith = async href => {
                const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href });
                await new Promise(resolve => document.head.append(Object.assign(link, { onload: resolve, onerror: resolve })));
                const orders = [...document.body.children].map(element => getComputedStyle(element).order).join();
                link.remove();
                return orders;
              };
              const differing = [], seen = new Set();
              for (let i = 0; i < {{count}}; i++) {
                const expected = await ordersWith(`/${i}/0.css`);
                seen.add(expected);
                if (expected !== await ordersWith(`/${i}/out/0.css`)) differing.push(i);
              }
              return seen.size > 20 ? differing[0] ?? -1 : 'the sheets are too much alike';
            });
            """;
        string first = Browser.Run(project.Folder, script);
        Assert.True(
            first == "-1",
            string.Join(
                '\n',
                Directory
                    .GetFiles(project.PathOf(first == "-1" ? "0" : first), "*", SearchOption.AllDirectories)
                    .Order()
                    .Select(path => $"{path}: {File.ReadAllText(path)}")
            )
        );
    }

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private string ImportingSheet(int folder, int file)
    {
        string Import() =>
            $"@import '{(_random.Next(6) == 0 ? $"/{folder}/outside" : "")}{_random.Next(4)}.css' "
            + $"{Pick("", "", "", "layer", "layer(a)", "layer(b)")} {Pick("", "", "", "", "supports(top: 0)", "screen", "print")};";
        string imports = string.Concat(Enumerable.Range(0, _random.Next(file == 0 ? 2 : 0, 4)).Select(_ => Import()));
        return Pick("", "", "", "@layer b, a;")
            + imports
            + RulesOf(file)
            + Pick("", "", "", ";", "}", "@import '1.css';", "@media print { .a {");
    }

    private string RulesOf(int file)
    {
        string rule = $"{Pick(".a", ".b", ".c", ".a, .b", ".b, .c", ".a, .c")} {{ order: {file + 1} {Pick("", "", "", "!important")} }}";
        return Pick("", "", "", "@layer a", "@layer b", "@layer") is { Length: > 0 } layer ? $"{layer} {{ {rule} }}" : rule;
    }

    /// <summary>Each case is a source and what it was built into. <paramref name="observe"/> gives a list for either; numbers may differ by one.</summary>
    private static void AssertAlike(List<string[]> cases, string observe)
    {
        using var project = new Project();
        project.Write("cases.json", JsonSerializer.Serialize(cases));
        string script = $$"""
            await page.setViewportSize({ width: 800, height: 600 });
            return page.evaluate(async () => {
              const observe = (css, isBuilt) => { {{observe}} };
              const faults = [];
              for (const [source, built] of await (await fetch('/cases.json')).json()) {
                const expected = observe(source, false), actual = observe(built, true);
                const at = [...expected, undefined].findIndex((value, i) => typeof value === 'number' ? Math.abs(value - actual[i]) > 1 : value !== actual[i]);
                if (at >= 0) faults.push(`${actual[at]}, not ${expected[at]}\n${JSON.stringify(source)}\n${JSON.stringify(built)}`);
              }
              return faults.sort((a, b) => a.length - b.length);
            });
            """;
        string[] faults = JsonSerializer.Deserialize<string[]>(Browser.Run(project.Folder, script))!;
        Assert.True(faults.Length == 0, $"{faults.Length} of {cases.Count} differ:\n{string.Join("\n\n", faults.Take(8))}");
    }
}
