using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Weft.Text;

namespace Weft.Cli.Commands;

/// <summary>The values on a command line, after those of weft.json and weft.config.*.</summary>
internal sealed class Flags(ParseResult parsed, Verb verb, string? json = null, NodePlugins? plugins = null)
{
    private readonly ProjectConfig _project = new(verb, parsed, json, plugins);

    public string? ConfigPath => Config?.FullPath;

    /// <summary>The files that the configuration was read from, or would be if they were there.</summary>
    public IReadOnlyList<string> ConfigFiles => _project.Files;

    private ConfigFile? Config => _project.Keys;

    /// <summary>The last step in making options, since plugins are told what they are.</summary>
    public T WithPlugins<T>(T options, PluginUse use = PluginUse.Build)
        where T : GraphOptions => _project.WithPlugins(options, use);

    /// <summary>Stops the processes that plugins run in.</summary>
    public void StopPlugins() => _project.StopPlugins();

    /// <summary>The same command line, with weft.json as it is now.</summary>
    public Flags Reread() => new(parsed, verb);

    public bool Has(Option<bool> option) => parsed.GetResult(option) is { Implicit: false } || Configured(option).Any();

    /// <summary>Whether the command line or weft.json says anything of a flag, even that it is off.</summary>
    public bool Mentions(string flag) =>
        parsed.GetResult(flag) is OptionResult { Implicit: false } || Config?.Mentioned.Contains(flag) == true;

    public string[] All(Option<string[]> option) => [.. Configured(option).OfType<string>(), .. Typed(option)];

    /// <summary>The values on the command line alone.</summary>
    public string[] Typed(Option<string[]> option) => [.. parsed.GetResult(option)?.Tokens.Select(token => token.Value) ?? []];

    public string[] Typed(Argument<string[]> operands) => [.. parsed.GetResult(operands)?.Tokens.Select(token => token.Value) ?? []];

    public string[] All(Argument<string[]> operands) => Typed(operands) is [_, ..] typed ? typed : [.. Config?.Entries ?? []];

    public string? Last(Option<string[]> option) =>
        All(option) is [.., var last] ? (last.Length > 0 ? last : throw new UsageException($"{option.Name} needs a value.")) : null;

    /// <summary>The values of a flag that is repeated, or lists them with commas.</summary>
    public string[] List(Option<string[]> option) =>
        [.. All(option).SelectMany(value => value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];

    public Dictionary<string, string> Pairs(Option<string[]> option, bool splitsOnCommas = false) =>
        EachPair(option, splitsOnCommas).ToDictionary(values => values.Key, values => values.Last());

    /// <summary>Pairs in which a key that is repeated gets all of its values, with commas between them.</summary>
    public Dictionary<string, string> Lists(Option<string[]> option) =>
        EachPair(option, splitsOnCommas: false).ToDictionary(values => values.Key, values => string.Join(',', values));

    private ILookup<string, string> EachPair(Option<string[]> option, bool splitsOnCommas)
    {
        List<(string Key, string Value)> pairs = [];
        foreach (string pair in splitsOnCommas ? List(option) : All(option))
        {
            // A URL as the key may have an equals sign of its own, and a global's name never does.
            int equals = splitsOnCommas ? pair.LastIndexOf('=') : pair.IndexOf('=', StringComparison.Ordinal);
            if (equals <= 0)
                throw new UsageException($"{option.Name} takes {option.HelpName}, not \"{pair}\".");
            pairs.Add((pair[..equals], pair[(equals + 1)..]));
        }
        return pairs.ToLookup(pair => pair.Key, pair => pair.Value);
    }

    public int? Count(Option<string[]> option, int least = 1) =>
        Last(option) is not { } text ? null
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count >= least ? count
        : throw new UsageException($"{option.Name} takes a number from {least}, not \"{text}\".");

    /// <summary>The place of the value among those that the flag's help lists, which are in the order of their enum.</summary>
    public int? Choice(Option<string[]> option, Func<string, string>? alias = null) =>
        Last(option) is { } given ? Choose(option, alias?.Invoke(given) ?? given) : null;

    public static int Choose(Option<string[]> option, string given)
    {
        string[] choices = option.HelpName!.Split('=')[^1].Split('|');
        int index = Array.IndexOf(choices, given);
        return index >= 0
            ? index
            : throw new UsageException(
                $"{option.Name} takes {string.Join(", ", choices)}, not \"{given}\".{(Suggestions.Closest(given, choices) is { } near ? $" Did you mean {near}?" : "")}"
            );
    }

    private IEnumerable<string?> Configured(Option option) =>
        Config is not null && verb.Configurable.Contains(option)
            ? Config.Flags.Where(flag => flag.Flag == option.Name).Select(flag => flag.Value)
            : [];
}
