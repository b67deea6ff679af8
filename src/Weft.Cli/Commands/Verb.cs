using System.CommandLine;
using Weft.Text;

namespace Weft.Cli.Commands;

/// <summary>A command of the CLI, with its flags.</summary>
internal abstract class Verb(string name, string summary)
{
    private Option[] _shared = [];

    public Command Command { get; } = new(name, summary);

    /// <summary>What follows <c>weft name</c> in the usage line.</summary>
    public abstract string Usage { get; }

    public abstract string[] Examples { get; }

    /// <summary>The flags that weft.json can give.</summary>
    public virtual IEnumerable<Option> Configurable => _shared;

    /// <summary>The flag that names weft.json, if the verb reads one.</summary>
    public Option<string[]>? Config { get; private set; }

    /// <summary>Null for a verb that never runs weft.config.*.</summary>
    public virtual PluginUse? UseOfPlugins => PluginUse.Build;

    public abstract ExitCode Run(Flags flags);

    public virtual bool AsksForHelp(string[] arguments) =>
        arguments.TakeWhile(argument => argument != "--").Any(argument => argument is "--help" or "-h" or "-?");

    /// <summary>
    /// Refuses unknown flags, which would otherwise be taken for files, and gives a bare optional flag its default so that it takes no file
    /// as its value.
    /// </summary>
    public virtual string[] Normalize(string[] arguments)
    {
        string[] normal = [.. arguments];
        for (int i = 0; i < normal.Length && normal[i] != "--"; i++)
        {
            if (normal[i] is not ['-', _, ..])
                continue;
            string flag = normal[i].Split(['=', ':'], 2)[0];
            Option option = Command.Options.FirstOrDefault(option => option.Name == flag || option.Aliases.Contains(flag))
                ?? throw Unknown(flag);
            if (normal[i] != flag && option is Option<bool>)
                throw new UsageException($"{flag} takes no value. Give it, or leave it out.");
            if (normal[i] != flag)
                continue;
            if (option is OptionalValue optional)
                normal[i] = $"{flag}={optional.Implied}";
            else if (option is not Option<bool> && ++i == normal.Length)
                throw new UsageException($"{flag} needs a value: {flag} {option.HelpName}");
        }
        return normal;
    }

    public Option<bool> Switch(string flag, string description) =>
        Add(new Option<bool>(flag) { Description = description, Arity = ArgumentArity.Zero });

    /// <summary>A flag with a value. It may be repeated; where only one value makes sense, the last counts.</summary>
    public Option<string[]> Value(string flag, string valueName, string description) =>
        Add(new Option<string[]>(flag) { Description = description, HelpName = valueName });

    public Option<string[]> Optional(string flag, string valueName, string implied, string description) =>
        Add(new OptionalValue(flag, implied) { Description = description, HelpName = valueName });

    /// <summary>
    /// Lets weft.json give the flags from the named one to the last so far, which mean here what they mean for <c>weft build</c>.
    /// </summary>
    public Option<string[]> EndConfigurable(string first)
    {
        _shared = [.. Command.Options.SkipWhile(option => option.Name != first)];
        return Config = Value("--config", "FILE", $"Read flags from this file (default: {ConfigFile.DefaultName}, if there is one)");
    }

    protected Argument<string[]> Operands()
    {
        var operands = new Argument<string[]>("files") { Arity = ArgumentArity.ZeroOrMore };
        Command.Arguments.Add(operands);
        return operands;
    }

    private T Add<T>(T option)
        where T : Option
    {
        Command.Options.Add(option);
        return option;
    }

    private UsageException Unknown(string flag) =>
        new(
            $"weft {Command.Name} has no flag {flag}. "
                + (
                    Suggestions.Closest(flag, Command.Options.Select(option => option.Name)) is { } near
                        ? $"Did you mean {near}?"
                        : $"See weft {Command.Name} --help."
                )
        );
}

/// <summary>A flag whose value, if it has one, must follow an equals sign.</summary>
internal sealed class OptionalValue(string name, string implied) : Option<string[]>(name)
{
    public string Implied => implied;
}
