using System.Diagnostics;
using System.Text;

namespace Weft.Tests.Harness;

public sealed record ProcessResult(int ExitCode, string Output, string Error)
{
    /// <summary>The output of a run that must have succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"exit code {ExitCode}\n{Output}\n{Error}");
        return Output;
    }
}

public static class Processes
{
    /// <summary>Only there so that a hang ends the run.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public static ProcessResult Run(
        string program,
        IEnumerable<string> arguments,
        string folder,
        string? input = null,
        IReadOnlyDictionary<string, string?>? environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach ((string name, string? value) in environment ?? new Dictionary<string, string?>())
            start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        string output = "",
            error = "";
        // Threads of their own, since the pool's are all taken by tests that wait here.
        Thread[] readers = [new(() => output = process.StandardOutput.ReadToEnd()), new(() => error = process.StandardError.ReadToEnd())];
        foreach (Thread reader in readers)
            reader.Start();
        if (input is not null)
            process.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(input));
        process.StandardInput.Close();
        if (!process.WaitForExit(Patience))
            process.Kill(entireProcessTree: true);
        foreach (Thread reader in readers)
            reader.Join();
        process.WaitForExit();
        return new ProcessResult(process.ExitCode, output.ReplaceLineEndings("\n"), error.ReplaceLineEndings("\n"));
    }
}
