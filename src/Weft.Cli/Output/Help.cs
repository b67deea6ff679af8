using System.CommandLine;
using Weft.Cli.Commands;

namespace Weft.Cli.Output;

/// <summary>The text of <c>--help</c>.</summary>
internal static class Help
{
    private const int FlagWidth = 30;

    public static string Overview(Verb[] verbs) =>
        $"""
            Weft: a module toolchain for JavaScript and TypeScript.

            Usage: weft COMMAND [flags]

            Commands:
            {Lines(verbs.Select(verb => $"{verb.Command.Name, -11}{verb.Command.Description}"))}

            Examples:
            {Lines(verbs.Select(verb => verb.Examples[0]))}

            weft COMMAND --help lists a command's flags, and weft --version gives the version.

            """;

    public static string Of(Verb verb) =>
        $"""
            {verb.Command.Description}.

            Usage: weft {verb.Command.Name} {verb.Usage}

            Flags:
            {Lines(verb.Command.Options.Select(Describe))}

            Examples:
            {Lines(verb.Examples)}

            """;

    private static string Describe(Option option)
    {
        string flag = option is OptionalValue ? $"{option.Name}[={option.HelpName}]" : $"{option.Name} {option.HelpName}".TrimEnd();
        return (flag.Length < FlagWidth ? flag.PadRight(FlagWidth) : $"{flag}\n  {new string(' ', FlagWidth)}") + option.Description;
    }

    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines.Select(line => "  " + line));
}
