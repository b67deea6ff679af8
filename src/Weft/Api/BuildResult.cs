using Weft.Diagnostics;
using Weft.Files;

namespace Weft;

/// <summary>How long one phase of a build took.</summary>
/// <param name="Name">The phase.</param>
/// <param name="Elapsed">Its wall-clock time.</param>
/// <param name="AllocatedBytes">What the whole process allocated meanwhile.</param>
public readonly record struct PhaseTiming(string Name, TimeSpan Elapsed, long AllocatedBytes);

/// <summary>What a build or a transform made, and what it found wrong. Nothing is on disk until <see cref="Write"/> is called.</summary>
public sealed class BuildResult
{
    internal BuildResult(IReadOnlyList<OutputFile> outputs, DiagnosticLog log, IReadOnlyList<PhaseTiming> timings) =>
        (Succeeded, Outputs, Diagnostics, Timings) = (!log.HasErrors, log.HasErrors ? [] : outputs, log.ToSortedList(), timings);

    /// <summary>Whether there was no error.</summary>
    public bool Succeeded { get; }

    /// <summary>The files that were made, entries first; none if there was an error.</summary>
    public IReadOnlyList<OutputFile> Outputs { get; }

    /// <summary>The errors and warnings of all files, in the order of file and line.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>What <see cref="BuildOptions.Standalone"/> has carried into the output, and why.</summary>
    public IReadOnlyList<CarriedFiles> Carried { get; internal init; } = [];

    /// <summary>The phases, in order.</summary>
    public IReadOnlyList<PhaseTiming> Timings { get; }

    /// <summary>The absolute paths of the files that a build read or looked for, in order. A change to any may change the output.</summary>
    public IReadOnlyList<string> Inputs => field ??= Sorted(FindInputs);

    /// <summary>The folders that a build listed, in order. A new or deleted file in any may change the output.</summary>
    public IReadOnlyList<string> InputDirectories => field ??= Sorted(FindInputDirectories);

    /// <summary>How the names of the environment variables start that the output depends on, if any file asked for them.</summary>
    internal IEnumerable<string> InputVariables => Inputs.Any(path => Path.GetFileName(path) == ".env") ? EnvPrefixes : [];

    internal IReadOnlyList<string> EnvPrefixes { get; init; } = [];

    internal OutputLedger? Ledger { get; init; }

    /// <summary>It is only worked out if it is asked for.</summary>
    internal IEnumerable<EntryOutputs> Entries { get; init; } = [];

    /// <summary>Tells plugins that the outputs are written, and gives what they report.</summary>
    internal Func<IReadOnlyList<Diagnostic>>? AfterWriting { get; init; }

    internal WrittenFiles? Written { get; set; }

    internal Func<IEnumerable<string>>? FindInputs { get; init; }

    internal Func<IEnumerable<string>>? FindInputDirectories { get; init; }

    /// <summary>Writes each output that has a path. Earlier files are replaced atomically, and are left alone if anything fails.</summary>
    /// <returns>What went wrong; nothing if all were written.</returns>
    public IReadOnlyList<Diagnostic> Write() =>
        (Written?.Write(Outputs) ?? OutputWriter.Write(Outputs)) is { Count: > 0 } failures ? failures
        : Succeeded ? [.. Ledger?.Enter(Outputs, Inputs) ?? [], .. AfterWriting?.Invoke() ?? []]
        : [];

    private static List<string> Sorted(Func<IEnumerable<string>>? find) =>
        [.. find?.Invoke().Where(Path.IsPathRooted).Distinct().Order(StringComparer.Ordinal) ?? Enumerable.Empty<string>()];
}
