using System.Collections;
using System.CommandLine;
using Weft.Cli.Output;
using Weft.Hosting;

namespace Weft.Cli.Commands;

internal sealed class RunVerb : Verb
{
    private const string UseNode = "Run the program on Node, with weft run --engine node.";

    /// <summary>The collector is set for builds, and would wait for gigabytes of a script's garbage.</summary>
    private const long BytesBetweenCollections = 48 << 20;

    private readonly Option<string[]> _engine,
        _profile;
    private readonly GraphFlags _graph;
    private string[] _program = [];

    public RunVerb()
        : base("run", "Run a program, with no Node and no build")
    {
        _engine = Value("--engine", "jint|node", "Run it in this process (default), or build it and run the Node on the PATH");
        _profile = Value("--profile", "FILE.html", "Write the graph page, with when each module ran and waited");
        _graph = new GraphFlags(this);
        // These say what a bundle is for, and a program that runs here is always for Node.
        foreach (
            Option option in Command
                .Options.Where(option => option.Name is "--platform" or "--inject" or "--mode" or "--env-prefix" or "--public-dir")
                .ToList()
        )
            Command.Options.Remove(option);
    }

    public override IEnumerable<Option> Configurable => base.Configurable.Intersect(Command.Options);

    public override PluginUse? UseOfPlugins => null;

    public override string Usage => "[flags] FILE [arguments]";

    public override string[] Examples =>
        ["weft run src/main.ts input.csv --verbose", "weft run --profile start.html src/main.ts", "weft run --engine node src/server.ts"];

    public override bool AsksForHelp(string[] arguments) => base.AsksForHelp(Split(arguments).Own);

    public override string[] Normalize(string[] arguments)
    {
        (string[] own, _program) = Split(arguments);
        return base.Normalize(own);
    }

    public override ExitCode Run(Flags flags)
    {
        if (_program is not [var file, .. var arguments])
            throw new UsageException("Name the file to run: weft run FILE [arguments].");
        BuildOptions build = _graph.Apply(new BuildOptions { Entries = [file], Platform = Platform.Node }, flags);
        string? profile = flags.Last(_profile);
        if (profile is not null && Path.GetExtension(profile) is not (".html" or ".htm"))
        {
            throw new UsageException($"--profile writes a page, so its file must end in .html, and \"{profile}\" does not.");
        }
        if (flags.Choice(_engine) == 1)
        {
            if (profile is not null)
                throw new UsageException("--profile measures Weft's own engine, so it cannot go with --engine node.");
            return NodeHandover.Run(build, arguments);
        }
        Hosting.Locales.TimeZoneNames.UseIds();
        AppDomain.CurrentDomain.UnhandledException += ReportLackOfThreads;
        using ModuleHost host = CreateHost(build, arguments, recordsTimeline: profile is not null);
        ExitCode result = Execute(host, file);
        if (profile is null || host.Timeline is not [_, ..] timeline)
            return result;
        ExitCode saved = GraphPage.Save(
            Inspector.Graph(_graph.Apply(new CheckOptions { Entries = [file], Platform = Platform.Node }, flags)),
            profile,
            timeline
        );
        return result == ExitCode.Success ? saved : result;
    }

    /// <summary>.NET's own pool throws where nothing can catch it when it cannot start a thread.</summary>
    private static void ReportLackOfThreads(object sender, UnhandledExceptionEventArgs fault)
    {
        if (fault.ExceptionObject is not OutOfMemoryException)
            return;
        Terminal.ReportError("The process is at its limit of memory, address space or threads.");
        Environment.Exit((int)ExitCode.Fault);
    }

    private static ModuleHost CreateHost(BuildOptions build, string[] arguments, bool recordsTimeline)
    {
        var options = new ModuleHostOptions
        {
            Define = build.Define,
            Tsconfig = build.Tsconfig,
            Jsx = build.Jsx,
            JsxFactory = build.JsxFactory,
            JsxFragment = build.JsxFragment,
            JsxImportSource = build.JsxImportSource,
            Alias = build.Alias,
            Conditions = build.Conditions,
            ImportMap = build.ImportMap,
            Loaders = build.Loaders,
            Arguments = arguments,
            Environment = Environment
                .GetEnvironmentVariables()
                .Cast<DictionaryEntry>()
                .ToDictionary(variable => (string)variable.Key, variable => (string?)variable.Value ?? ""),
            Language = LanguageOfUser(),
            Output = Terminal.OpenWriter(1),
            ErrorOutput = Terminal.OpenWriter(2),
            AllowFetch = _ => true,
            IgnoresRoots = true,
            TimeLimit = null,
            MemoryLimit = null,
            RecordsTimeline = recordsTimeline,
            CollectsEvery = System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported ? null : BytesBetweenCollections,
            MissingBuiltinFix = UseNode,
        };
        try
        {
            return new ModuleHost(options);
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message);
        }
    }

    private static ExitCode Execute(ModuleHost host, string file)
    {
        try
        {
            return (ExitCode)host.RunAsync(file).GetAwaiter().GetResult();
        }
        catch (UnsettledAwaitException stuck)
        {
            Terminal.WriteError(
                DiagnosticText.Render([.. stuck.Awaits.Select(each => each.ToDiagnostic(Terminal.Shorten))], Terminal.Colors)
            );
            if (stuck.Awaits.Count == 0)
                Terminal.ReportError(stuck.Message);
            return (ExitCode)stuck.ExitCode;
        }
        catch (ScriptException error)
        {
            // What require() or import() could not find has its place in the stack.
            Terminal.WriteError(
                error.Diagnostic is { } fault
                && (fault.Location is not null || error.ScriptStack?.Contains("\n    at ", StringComparison.Ordinal) != true)
                    ? DiagnosticText.Render([fault], Terminal.Colors)
                    : $"{Terminal.Colors.Red("Uncaught")} {string.Join('\n', error.Details.Split('\n').Select(DiagnosticText.Harmless))}\n"
            );
            if (error.Hint is { } hint)
                Terminal.WriteError($"  fix: {hint}\n");
        }
        catch (ModuleHostException error) when (Environment.GetEnvironmentVariable("WEFT_DEBUG") is null)
        {
            Terminal.ReportError(error.Message);
        }
        return ExitCode.Fault;
    }

    /// <summary>The language of a locale such as <c>de_DE.UTF-8</c>, from the variables that Node reads.</summary>
    private static string LanguageOfUser()
    {
        string? locale = ((string[])["LC_ALL", "LC_MESSAGES", "LANG"])
            .Select(Environment.GetEnvironmentVariable)
            .FirstOrDefault(value => !string.IsNullOrEmpty(value));
        return locale?.Split('.', '@')[0] is { Length: > 1 } name and not "POSIX" ? name.Replace('_', '-') : "en-US";
    }

    /// <summary>
    /// Weft's flags come before the file, and all that follows it is the program's. The two that only <c>run</c> has may also come straight
    /// after it.
    /// </summary>
    private (string[] Own, string[] Program) Split(string[] arguments)
    {
        int LengthOfFlag(int at) => at + 1 < arguments.Length && Command.Options.Any(option => option.Name == arguments[at]) ? 2 : 1;
        int file = 0;
        while (file < arguments.Length && arguments[file] is ['-', _, ..] and not "--")
            file += LengthOfFlag(file);
        if (file == arguments.Length)
            return (arguments, []);
        if (arguments[file] == "--")
            return (arguments[..file], arguments[(file + 1)..]);

        int rest = file + 1;
        while (rest < arguments.Length && arguments[rest].Split('=')[0] is var flag && (flag == _engine.Name || flag == _profile.Name))
            rest += LengthOfFlag(rest);
        return (
            [.. arguments[..file], .. arguments[(file + 1)..rest]],
            [arguments[file], .. arguments[rest..] is ["--", .. var after] ? after : arguments[rest..]]
        );
    }
}
