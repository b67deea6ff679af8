using System.Text;
using System.Text.Json;
using Weft.Files;
using Weft.Tests.Harness;
using Weft.Text;

namespace Weft.Tests.Core;

/// <summary>The loops that take many bytes at a time, against plain ways to the same answers.</summary>
public sealed class OutputTextTests
{
    private static readonly string[] Common = ["a", " ", "word", "\n", "\t", "\"", "\\", "é", "😀", "\n\n\n\n\n"],
        Rare = ["\r", "\r\n", "\0", "\u001f", "\u2028", "\u007f"];

    [Fact]
    public void A_source_is_escaped_to_the_length_that_was_promised()
    {
        var random = new Random(1);
        for (int round = 0; round < 600; round++)
        {
            string text = RandomText(random, round % 100 == 0 ? 150_000 : random.Next(700));
            var output = new OutputFile(null, OutputKind.SourceMap, [OutputPiece.AsJson(SourceText.FromString("a.js", text))]);
            using var written = new MemoryStream();
            output.CopyTo(written);
            Assert.Equal(output.Length, written.Length);
            Assert.Equal(text, JsonDocument.Parse(written.ToArray()).RootElement.GetString());
        }
    }

    [Theory]
    [InlineData(600, 0)]
    [InlineData(20, 3000)]
    [InlineData(20, 140_000)]
    public void Lines_start_after_each_terminator(int rounds, int longestLine)
    {
        var random = new Random(2);
        for (int round = 0; round < rounds; round++)
        {
            string text = RandomText(random, random.Next(200)).Replace("word", new string('w', 4 + random.Next(longestLine)));
            IEnumerable<int> ends = System
                .Text.RegularExpressions.Regex.Matches(text, "\r\n|[\r\n\u2028]")
                .Select(match => Encoding.UTF8.GetByteCount(text[..(match.Index + match.Length)]));
            LineStarts starts = SourceText.FromString("a.js", text).LineStarts;
            int[] lines = [.. Enumerable.Range(0, starts.Length)];
            Assert.Equal([0, .. ends], lines.Select(line => starts[line]));
            Assert.Equal(lines, lines.Select(line => starts.LineOf(starts[line])));
            Assert.Equal(lines[..^1], lines[1..].Select(line => starts.LineOf(starts[line] - 1)));
        }
    }

    [Fact]
    public void A_large_file_that_several_threads_write_is_whole()
    {
        var random = new Random(3);
        SourceText[] texts = [.. Enumerable.Range(0, 8).Select(i => SourceText.FromString("a.js", RandomText(random, i * 30_000)))];
        using var project = new Project();
        var output = new OutputFile(
            project.PathOf("a.map"),
            OutputKind.SourceMap,
            [.. Enumerable.Range(0, 80).Select(i => i % 3 == 0 ? texts[i % 8].Span.ToArray() : OutputPiece.AsJson(texts[i % 8]))]
        );
        Assert.True(output.Length > 16 << 20);
        Assert.Empty(OutputWriter.Write([output]));
        Assert.True(output.ToArray().AsSpan().SequenceEqual(File.ReadAllBytes(output.Path!)));
    }

    private static string RandomText(Random random, int length) =>
        string.Concat(random.GetItems<string>(random.Next(3) == 0 ? [.. Common, .. Rare] : Common, length));
}
