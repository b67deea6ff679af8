using Weft.Diagnostics;
using Weft.Text;
using Weft.Threading;

namespace Weft;

/// <summary>Converts files one by one between TypeScript, ES modules, CommonJS and the older formats, with no bundling.</summary>
public static class Transformer
{
    /// <summary>Converts a file, or every JavaScript and TypeScript file under a folder.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static BuildResult Transform(string path, TransformOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Run(options, (run, workers) => run.TransformPath(path, workers), cancellation);
    }

    /// <summary>
    /// Converts text. The file need not exist: its name says what the text is, and which tsconfig.json and package.json govern it.
    /// </summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static BuildResult TransformText(
        string text,
        string fileName,
        TransformOptions? options = null,
        CancellationToken cancellation = default
    ) => TransformBytes(System.Text.Encoding.UTF8.GetBytes(text), fileName, options, cancellation);

    /// <summary>Converts the content of a file, in UTF-8 or with a byte-order mark. See <see cref="TransformText"/>.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static BuildResult TransformBytes(
        ReadOnlySpan<byte> content,
        string fileName,
        TransformOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(fileName);
        SourceText source = SourceText.Decode(
            Path.GetFullPath(fileName, SharedSettings.WorkingDirectoryOf(options ?? new TransformOptions())),
            content
        );
        return Run(options, (run, _) => run.TransformSource(source), cancellation);
    }

    private static BuildResult Run(
        TransformOptions? options,
        Func<TransformRun, Workers, List<OutputFile>> work,
        CancellationToken cancellation
    ) =>
        Workers.Run(
            options?.Threads,
            workers =>
            {
                var log = new DiagnosticLog();
                var clock = new PhaseClock();
                var run = new TransformRun(options ?? new TransformOptions(), log);
                List<OutputFile> outputs = log.HasErrors ? [] : work(run, workers);
                clock.End("transform");
                return new BuildResult(outputs, log, clock.Phases);
            },
            cancellation
        );
}
