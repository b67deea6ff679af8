using System.CommandLine;
using System.Globalization;
using Weft.Text;

namespace Weft.Cli.Commands;

/// <summary>The values on a command line.</summary>
internal sealed class Flags(ParseResult parsed)
{
    public bool Has(Option<bool> option) => parsed.GetResult(option) is { Implicit: false };

    public string[] All(Option<string[]> option) => [.. parsed.GetResult(option)?.Tokens.Select(token => token.Value) ?? []];

    public string[] All(Argument<string[]> operands) => [.. parsed.GetResult(operands)?.Tokens.Select(token => token.Value) ?? []];

    public string? Last(Option<string[]> option) => All(option) is [.., var last] ? (last.Length > 0 ? last : throw new UsageException($"{option.Name} needs a value.")) : null;

    /// <summary>The values of a flag that is repeated, or lists them with commas.</summary>
    public string[] List(Option<string[]> option) => [.. All(option).SelectMany(value => value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];

    public Dictionary<string, string> Pairs(Option<string[]> option, bool splitsOnCommas = false)
    {
        Dictionary<string, string> pairs = [];
        foreach (string pair in splitsOnCommas ? List(option) : All(option))
        {
            // A URL as the key may have an equals sign of its own, and a global's name never does.
            int equals = splitsOnCommas ? pair.LastIndexOf('=') : pair.IndexOf('=', StringComparison.Ordinal);
            if (equals <= 0) throw new UsageException($"{option.Name} takes {option.HelpName}, not \"{pair}\".");
            pairs[pair[..equals]] = pair[(equals + 1)..];
        }
        return pairs;
    }

    public int? Count(Option<string[]> option) => Last(option) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count > 0 ? count
        : throw new UsageException($"{option.Name} takes a number from 1, not \"{text}\".");

    /// <summary>The place of the value among those that the flag's help lists, which are in the order of their enum.</summary>
    public int? Choice(Option<string[]> option, Func<string, string>? alias = null)
    {
        if (Last(option) is not { } given) return null;
        string[] choices = option.HelpName!.Split('|');
        int index = Array.IndexOf(choices, alias?.Invoke(given) ?? given);
        return index >= 0 ? index : throw new UsageException($"{option.Name} takes {string.Join(", ", choices)}, not \"{given}\".{(Suggestions.Closest(given, choices) is { } near ? $" Did you mean {near}?" : "")}");
    }
}
