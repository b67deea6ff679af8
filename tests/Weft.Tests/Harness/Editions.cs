using Acornima;

namespace Weft.Tests.Harness;

/// <summary>Parses outputs as an old edition would, since the Node that runs them would take any syntax.</summary>
public static class Editions
{
    private const int First = 2015,
        YearOfEditionZero = 2009;

    public static IReadOnlyList<string> All { get; } = [.. Enumerable.Range(First, 12).Select(year => $"es{year}")];

    /// <summary>It does nothing for a target that is no edition.</summary>
    public static void AssertMet(BuildResult result, string? target, bool isModule)
    {
        int index = All.ToList().IndexOf(target!);
        if (index < 0)
            return;
        var options = new ParserOptions
        {
            EcmaVersion = (EcmaVersion)Math.Min(First + index - YearOfEditionZero, (int)EcmaVersion.Latest),
            AllowHashBang = true,
        };
        foreach (
            string text in result
                .Outputs.Where(output => output.Kind is OutputKind.Entry or OutputKind.Chunk)
                .Select(output => output.ToText())
        )
        {
            try
            {
                _ = isModule ? new Parser(options).ParseModule(text) : (object)new Parser(options).ParseScript(text);
            }
            catch (ParseErrorException error)
            {
                Assert.Fail(
                    $"The output is not {target}: {error.Message}\n{text[Math.Max(0, error.Error.Index - 200)..Math.Min(text.Length, error.Error.Index + 100)]}"
                );
            }
        }
    }
}
