namespace Weft.Hosting;

/// <summary>
/// A script could not do what was asked. Thrown as it is, it means that the host had already stopped, for the inner exception's reason.
/// </summary>
public class ModuleHostException : Exception
{
    internal ModuleHostException(string message, Exception? cause = null)
        : base(message, cause) { }

    /// <summary>Whether the host had stopped before a call began, so that another host can take the call.</summary>
    internal bool CameTooLate { get; init; }
}

/// <summary>The script threw, or one of its modules could not be loaded.</summary>
public sealed class ScriptException : ModuleHostException
{
    internal ScriptException(string message, Exception? cause)
        : base(message, cause) { }

    /// <summary>The error's <c>name</c>, or null if what was thrown is not an error.</summary>
    public string? Name { get; internal init; }

    /// <summary>The error's <c>code</c>, such as <c>ERR_MODULE_NOT_FOUND</c>.</summary>
    public string? Code { get; internal init; }

    /// <summary>The error's <c>stack</c>, with the files, lines and columns of the original sources.</summary>
    public string? ScriptStack { get; internal init; }

    /// <summary>What was thrown, as <c>console.error</c> prints it: with its stack, its properties and its cause.</summary>
    public string Details { get; internal init; } = "";

    /// <summary>The fault in the sources, if a module could not be resolved, compiled or linked.</summary>
    public Diagnostic? Diagnostic { get; internal init; }

    /// <summary>What the host lacks, if that caused the error. The message ends with it too.</summary>
    internal string? Hint { get; init; }

    /// <summary>The script's frames, and then those of .NET.</summary>
    public override string? StackTrace =>
        ScriptStack?.IndexOf("\n    at ", StringComparison.Ordinal) is >= 0 and int first
            ? $"{ScriptStack[(first + 1)..]}\n{base.StackTrace}".TrimEnd()
            : base.StackTrace;
}

/// <summary>A limit of <see cref="ModuleHostOptions"/>.</summary>
public enum ScriptLimit
{
    /// <summary><see cref="ModuleHostOptions.TimeLimit"/></summary>
    Time,

    /// <summary><see cref="ModuleHostOptions.MemoryLimit"/></summary>
    Memory,

    /// <summary><see cref="ModuleHostOptions.RecursionLimit"/></summary>
    Recursion,
}

/// <summary>The script went over a limit. It cannot catch that, and its host has stopped.</summary>
public sealed class ScriptLimitException : ModuleHostException
{
    internal ScriptLimitException(ScriptLimit limit, string message)
        : base(message) => Limit = limit;

    /// <summary>Which limit it was.</summary>
    public ScriptLimit Limit { get; }
}

/// <summary>The script called <c>process.exit</c>, which stops its host and not the process.</summary>
public sealed class ScriptExitException : ModuleHostException
{
    internal ScriptExitException(int exitCode)
        : base($"The script called process.exit({exitCode}).") => ExitCode = exitCode;

    /// <summary>The code that it gave.</summary>
    public int ExitCode { get; }
}

/// <summary>A top-level await that nothing can settle.</summary>
/// <param name="Location">Where it is.</param>
/// <param name="WaitingModules">The paths of the modules that wait for it, the nearest first.</param>
public sealed record UnsettledAwait(SourceLocation Location, IReadOnlyList<string> WaitingModules)
{
    internal Diagnostic ToDiagnostic(Func<string, string> showPath) =>
        Diagnostics.Catalogue.UnsettledAwait.At(
            Location,
            "This top-level await can never settle: no timer, request or other work is left",
            null,
            [.. WaitingModules.Select(path => new DiagnosticNote($"{showPath(path)} waits for it"))]
        );
}

/// <summary>An import or a call waits for a promise, and no timer, request or other work is left that could settle it.</summary>
public sealed class UnsettledAwaitException : ModuleHostException
{
    /// <summary>What a program that ends so exits with.</summary>
    internal int ExitCode { get; set; }

    internal UnsettledAwaitException(string message, IReadOnlyList<UnsettledAwait> awaits)
        : base(message) => Awaits = awaits;

    /// <summary>The top-level awaits that are stuck, causes first. It may be empty for a call.</summary>
    public IReadOnlyList<UnsettledAwait> Awaits { get; }
}
