using System.Text.Json;
using Acornima;
using Weft.Tests.Harness;

namespace Weft.Tests.Syntax;

/// <summary>Parse, print, parse: on the seeds, and on seeded mutations of them.</summary>
public sealed class ParsePrintTests
{
    private static readonly MemoryFileSystem NoFiles = new();

    public static IEnumerable<object[]> Programs =>
        Seeds.Modules.Concat(Seeds.Scripts).Select(text => (object[])[text, Seeds.Modules.Contains(text)]);

    public static BuildResult Transform(string text, string name, Minification minify = Minification.None) =>
        Transformer.TransformText(
            text,
            name,
            new TransformOptions
            {
                Minify = minify,
                FileSystem = NoFiles,
                WorkingDirectory = "/app",
            }
        );

    [Theory]
    [MemberData(nameof(Programs))]
    public void A_seed_is_accepted_and_prints_as_a_program_that_prints_the_same(string text, bool isModule) =>
        Assert.True(RoundTrips(text, isModule ? "a.mjs" : "a.cjs"));

    [Theory]
    [InlineData(
        "a = (b, c) ? (d = e) : (() => f) ?? (g || h); (a + b) * c - (d - e); (a ** b) ** c; (await a)(); (a?.b)(); new (a.b()); (async () => {})(); for (let i = (a in b);;);"
    )]
    [InlineData(
        "({}).a; (function () {}).b; (class {}).c; x = () => ({}).d; ({ a } = b); if (a) { if (b) c; } else d; export default (function () {}).name;"
    )]
    [InlineData(
        "a + +b; a - -b; a + ++b; a-- > b; a < !--b; a / /b/; /a/ in b; typeof (() => {}); 1 .a; (1).b; a`${b}`.c; [, a, , ]; [...a];"
    )]
    public void Printing_keeps_the_tree_that_Acornima_sees(string text)
    {
        static string TreeOf(string code) => string.Join(' ', Walk(new Parser().ParseModule(code)));
        static IEnumerable<string> Walk(Acornima.Ast.Node node) =>
            [
                $"({node.Type}{(node as Acornima.Ast.Identifier)?.Name}{(node as Acornima.Ast.BinaryExpression)?.Operator}",
                .. node.ChildNodes.SelectMany(Walk),
                ")",
            ];
        foreach (Minification minify in (Minification[])[Minification.None, Minification.Whitespace])
            Assert.Equal(TreeOf(text), TreeOf(Transform(text, "a.mjs", minify).Outputs[0].ToText()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Mutations_get_the_verdict_of_Acornima_or_else_of_Node_and_print_stably(bool isModule)
    {
        Random random = Seeds.NewRandom();
        List<(string Text, bool IsAccepted)> disputed = [];
        int accepted = 0;
        for (int i = 0; i < Seeds.Count; i++)
        {
            string text = Seeds.Mutate(random, isModule ? Seeds.Modules : [.. Seeds.Scripts, .. Seeds.Modules[2..7]]);
            bool isAccepted = RoundTrips(text, isModule ? "a.mjs" : "a.cjs");
            accepted += isAccepted ? 1 : 0;
            // Decorators are a proposal that neither of the others reads as the standard will.
            if (isAccepted != AcornimaAccepts(text, isModule) && !text.Contains('@', StringComparison.Ordinal))
                disputed.Add((text, isAccepted));
        }
        Assert.InRange(accepted, Seeds.Count / 30, Seeds.Count / 2);

        using var project = new Project(
            $$"""
            --- judge.mjs
            import vm from 'node:vm';
            import fs from 'node:fs';
            const accepts = text => { try { {{(
                isModule ? "new vm.SourceTextModule(text)" : "vm.compileFunction(text)"
            )}}; return true; } catch { return false; } };
            console.log(JSON.stringify(JSON.parse(fs.readFileSync('texts.json', 'utf8')).map(accepts)));
            """
        );
        project.Write("texts.json", JsonSerializer.Serialize(disputed.Select(dispute => dispute.Text)));
        bool[] verdicts = JsonSerializer.Deserialize<bool[]>(project.Node("--experimental-vm-modules", "judge.mjs").Succeeded())!;
        string[] wrong =
        [
            .. disputed
                .Where((dispute, i) => dispute.IsAccepted != verdicts[i])
                .Take(12)
                .Select(dispute =>
                    $"{Transform(dispute.Text, isModule ? "a.mjs" : "a.cjs").Diagnostics.FirstOrDefault(d => d.Severity == Severity.Error)?.ToString() ?? "accepted"}\n{dispute.Text}"
                ),
        ];
        Assert.True(wrong.Length == 0, string.Join("\n", wrong));
    }

    [Fact]
    public void Mutated_TypeScript_is_refused_or_gives_JavaScript()
    {
        Random random = Seeds.NewRandom();
        Assert.All(Seeds.TypeScript, seed => Assert.True(Transform(seed, "a.tsx").Succeeded, seed));
        for (int i = 0; i < Seeds.Count; i++)
        {
            string text = Seeds.Mutate(random, Seeds.TypeScript);
            if (Seeds.Explained(text, () => Transform(text, i % 2 == 0 ? "a.tsx" : "a.ts")) is not { Succeeded: true } result)
                continue;
            string output = result.Outputs[0].ToText();
            Assert.True(Transform(output, "a.js").Succeeded, $"{text}\n{output}");
        }
    }

    /// <summary>Gives whether the text is accepted.</summary>
    private static bool RoundTrips(string text, string name)
    {
        if (Seeds.Explained(text, () => Transform(text, name)) is not { Succeeded: true } result)
            return false;
        string printed = result.Outputs[0].ToText(),
            tight = Transform(text, name, Minification.Whitespace).Outputs[0].ToText();
        string minified = Seeds.Explained(text, () => Transform(text, name, Minification.All)).Outputs[0].ToText();
        Assert.True(Transform(tight, name).Outputs is [var again] && again.ToText() == printed, $"{text}\n{printed}\n{tight}");
        Assert.True(Transform(minified, name).Succeeded, $"{text}\n{minified}");
        return true;
    }

    private static bool AcornimaAccepts(string text, bool isModule)
    {
        var parser = new Parser(
            new ParserOptions
            {
                EcmaVersion = EcmaVersion.Latest,
                AllowReturnOutsideFunction = !isModule,
                AllowNewTargetOutsideFunction = !isModule,
            }
        );
        try
        {
            _ = isModule ? (Acornima.Ast.Program)parser.ParseModule(text) : parser.ParseScript(text);
            return true;
        }
        catch (ParseErrorException)
        {
            return false;
        }
    }
}
