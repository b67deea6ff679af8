using Weft.Syntax;
using Weft.Text;

namespace Weft.Tests.Syntax;

/// <summary>The brackets of a type are matched byte by byte in a module, and token by token in a script, which may hold HTML comments.</summary>
public sealed class SkippedTypeTests
{
    private static readonly string[] Pieces =
    [
        "a: T",
        ";",
        ",",
        "\n",
        " ",
        "=>",
        "?",
        "T[]",
        "T['}']",
        "\")\"",
        "'\\''",
        "\"\\\\\"",
        "readonly [key]: 1;",
        "[a.b](): void;",
        "/* } */",
        "// )\n",
        "// ]\u2028",
        "/*! licence */",
        "/* @__PURE__ */",
        "`}${",
        "`a${T}b`",
        "`)`",
        "é",
        "'é'",
        "import('./a').T",
        "<T>",
        "/",
        "'",
        "/*",
        ")",
        "]",
        "}",
    ];

    [Fact]
    public void Both_ways_agree_on_where_a_type_ends_and_on_what_it_holds()
    {
        var random = new Random(7);
        int sound = 0;
        for (int round = 0; round < 5000; round++)
        {
            string text = $"type A = {{ {Inside(random, depth: 0)} }}\nafter();";
            string byTokens = Describe(text, isModule: false, recordsReferences: round % 2 == 0);
            Assert.True(byTokens == Describe(text, isModule: true, recordsReferences: round % 2 == 0), text);
            sound += byTokens.StartsWith("after", StringComparison.Ordinal) ? 1 : 0;
        }
        Assert.InRange(sound, 500, 4500);
    }

    [Theory]
    [InlineData(Lexer.DeepestSkipped)]
    [InlineData(Lexer.DeepestSkipped + 1)]
    [InlineData(100)]
    public void Brackets_may_be_deeper_than_the_quick_way_goes(int depth)
    {
        string type = $"{string.Concat(Enumerable.Repeat("{ a: ", depth))}T{new string('}', depth)}";
        Assert.StartsWith(
            "after",
            Describe($"type A = {type}\nafter();", isModule: true, recordsReferences: false),
            StringComparison.Ordinal
        );
    }

    private static string Inside(Random random, int depth) =>
        string.Join(
            ' ',
            Enumerable
                .Range(0, random.Next(5))
                .Select(_ =>
                    depth < 3 && random.Next(8) is < 3 and var kind
                        ? $"{"([{"[kind]}{Inside(random, depth + 1)}{")]}"[kind]}"
                        : Pieces[random.Next(Pieces.Length)]
                )
        );

    private static string Describe(string text, bool isModule, bool recordsReferences)
    {
        var options = new ParseOptions(isModule, TypeScript: true) { RecordsTypeReferences = recordsReferences };
        if (Parser.Parse(SourceText.FromString("a.ts", text), new NameTable(), options, out SyntaxFailure? failure) is not { } tree)
            return $"{failure!.Message} at {failure.Start}";
        string last = tree.Body is [.., ExpressionStmt { Value: CallExpr { Callee: Identifier callee } call }]
            ? $"{callee.Name} {call.Flags}"
            : "";
        return $"{last}; {tree.Body.Length}; {string.Join(',', tree.TypeKeys ?? [])}; {string.Join(',', tree.Comments.Licences)}; {tree.TypeReferences?.Count}";
    }
}
