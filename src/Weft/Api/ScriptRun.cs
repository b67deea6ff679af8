using Weft.Analysis;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Emitting;
using Weft.Joining;
using Weft.Resolution;
using Weft.Scripts;
using Weft.Threading;

namespace Weft;

/// <summary>A build or a check of a list of classic scripts.</summary>
internal static class ScriptRun
{
    public static BuildResult Build(BuildOptions options, FileSystem files, Workers workers)
    {
        var log = new DiagnosticLog();
        var clock = new PhaseClock();
        BuildOptionRules.Check(options, log);
        CompileSettings settings = SettingsFor(options, options.Minify, options.KeepNames, log);
        var resolver = new Resolver(options, files, settings.WorkingDirectory, log);
        var list = new ScriptList(settings, resolver, files, log);
        List<OutputFile> outputs = [];
        List<string> inputs = [];
        if (!log.HasErrors && list.Load(options.Entries, workers) is { } scripts)
        {
            clock.End("read and parse");
            EarlyGlobals startUp = new EarlyGlobals(scripts, settings.Display).Run();
            // The page may have such a global from a script that is not in the list.
            log.AddRange(
                startUp.Findings.Select(finding => finding.Code == Catalogue.EarlyGlobal.Code ? finding.As(Severity.Warning) : finding)
            );
            string? path = options.OutFile is null ? null : Path.GetFullPath(options.OutFile, settings.WorkingDirectory);
            if (!log.HasErrors)
                outputs = new OutputAssembler(options.SourceMap, settings.WorkingDirectory).Assemble(
                    path,
                    OutputKind.Entry,
                    new ScriptJoiner(scripts, options, settings, files).Join(startUp.Reads, workers)
                );
            clock.End("print");
        }
        inputs.AddRange([.. list.Paths, .. resolver.ConsultedFiles, .. settings.Target.ConsultedFiles]);
        SharedSettings.CheckOutputs(outputs, inputs, settings, log);
        return new BuildResult(outputs, log, clock.Phases)
        {
            FindInputs = () => inputs.Concat(resolver.ProbedPaths),
            FindInputDirectories = () => resolver.ConsultedDirectories,
        };
    }

    public static CheckResult Check(CheckOptions options, Workers workers)
    {
        var log = new DiagnosticLog();
        CompileSettings settings = SettingsFor(options, Minification.None, keepNames: true, log);
        FileSystem files = options.FileSystem ?? FileSystem.Physical;
        Levels.Validate(options, log);
        if (options is { Entries.Count: 0, Types: false })
            log.Add(Catalogue.InvalidOption.Anywhere("There is no script to examine"));
        var list = new ScriptList(settings, new Resolver(options, files, settings.WorkingDirectory, log), files, log);
        if (!log.HasErrors && list.Load(options.Entries, workers) is [_, ..] scripts)
        {
            log.AddRange(
                from finding in new EarlyGlobals(scripts, settings.Display).Run().Findings
                where !options.Allow.Contains(finding.Code)
                select options.Warn.Contains(finding.Code) ? finding.As(Severity.Warning) : finding
            );
        }
        return new CheckResult(
            log.ToSortedList(),
            settings.WorkingDirectory,
            options.Entries is [var first, ..] ? first : null,
            settings.Display
        );
    }

    private static CompileSettings SettingsFor(GraphOptions options, Minification minify, bool keepNames, DiagnosticLog log) =>
        SharedSettings.For(options, minify, keepNames, log) with
        {
            Format = OutputFormat.Script,
            Platform = options.Platform,
        };
}
