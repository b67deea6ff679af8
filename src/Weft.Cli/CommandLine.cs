using System.CommandLine;
using Weft.Cli.Commands;
using Weft.Cli.Output;
using Weft.Text;

namespace Weft.Cli;

internal enum ExitCode
{
    Success = 0,
    Fault = 1,
    Usage = 2,
}

/// <summary>The user asked for something that makes no sense.</summary>
internal sealed class UsageException(string message) : Exception(message);

/// <summary>Finds the verb, reads its flags, and turns every way of failing into a message and an exit code.</summary>
internal static class CommandLine
{
    // Only the verb that is asked for is built, since start-up time counts. As a field, it would bring all of them into MSBuild's runner.
    private static (string Name, Func<Verb> Create)[] Verbs =>
        [
            ("build", () => new BuildVerb()),
            ("dev", () => new DevVerb()),
            ("preview", () => new PreviewVerb()),
            ("transform", () => new TransformVerb()),
            ("check", () => new CheckVerb()),
            ("graph", () => new GraphVerb()),
            ("types", () => new TypesVerb()),
            ("install", () => new InstallVerb()),
            ("run", () => new RunVerb()),
        ];

    public static int Run(string[] arguments)
    {
        try
        {
            return (int)Dispatch(arguments);
        }
        catch (UsageException error)
        {
            Terminal.ReportError(error.Message);
            return (int)ExitCode.Usage;
        }
        catch (PluginException error)
        {
            Terminal.WriteError(DiagnosticText.Render([error.Diagnostic], Terminal.Colors));
            return (int)ExitCode.Fault;
        }
        catch (IOException error)
        {
            Terminal.ReportError(error.Message);
            return (int)ExitCode.Fault;
        }
        catch (OutOfMemoryException)
        {
            Terminal.ReportError("There is not enough memory for this input.");
            return (int)ExitCode.Fault;
        }
        catch (Exception error) when (Environment.GetEnvironmentVariable("WEFT_DEBUG") is null)
        {
            Terminal.ReportError($"This is a fault in Weft, not in your code: {error.Message} Set WEFT_DEBUG=1 for the details to report.");
            return (int)ExitCode.Fault;
        }
    }

    private static ExitCode Dispatch(string[] arguments)
    {
        string first = arguments.Length > 0 ? arguments[0] : "";
        foreach ((string name, Func<Verb> create) in Verbs)
        {
            if (name == first)
                return Run(create(), arguments[1..]);
        }
        if (first == Service.Name)
            return Service.Run();
        if (first is "--version" or "-v")
        {
            Terminal.WriteOut($"{typeof(Bundler).Assembly.GetName().Version!.ToString(3)}\n");
            return ExitCode.Success;
        }
        if (first is not ("" or "help" or "--help" or "-h" or "-?"))
        {
            string? near = Suggestions.Closest(first, Verbs.Select(verb => verb.Name));
            throw new UsageException(
                $"There is no command \"{first}\". {(near is not null ? $"Did you mean \"{near}\"?" : Path.HasExtension(first) ? $"Did you mean \"weft build {first}\"?" : "See weft --help.")}"
            );
        }
        Terminal.WriteOut(Help.Overview([.. Verbs.Select(verb => verb.Create())]));
        return first == "" ? ExitCode.Usage : ExitCode.Success;
    }

    private static ExitCode Run(Verb verb, string[] arguments)
    {
        if (verb.AsksForHelp(arguments))
        {
            Terminal.WriteOut(Help.Of(verb));
            return ExitCode.Success;
        }
        return verb.Run(Parse(verb, arguments));
    }

    public static Flags Parse(Verb verb, string[] arguments)
    {
        ParseResult parsed = verb.Command.Parse(
            verb.Normalize(arguments),
            new ParserConfiguration { EnablePosixBundling = false, ResponseFileTokenReplacer = null }
        );
        return parsed.Errors.Count > 0
            ? throw new UsageException($"{parsed.Errors[0].Message} See weft {verb.Command.Name} --help.")
            : new Flags(parsed, verb);
    }
}
