using System.Text;

namespace Weft.Cli.Output;

/// <summary>The standard streams, as bytes.</summary>
internal static class Terminal
{
    public static Palette Colors => field ??= new Palette(UsesColor());

    public static void WriteOut(string text) => WriteOut(stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public static void WriteOut(OutputFile output) => WriteOut(output.CopyTo);

    public static void WriteError(string text)
    {
        if (text.Length == 0)
            return;
        try
        {
            using Stream stream = Open(2);
            stream.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so.
        }
    }

    public static void ReportError(string message) => WriteError($"{Colors.Red("error")}: {DiagnosticText.Harmless(message)}\n");

    /// <summary>A writer that keeps nothing back, so that standard output and standard error stay in order.</summary>
    public static TextWriter OpenWriter(int descriptor) =>
        new StreamWriter(Open(descriptor), new UTF8Encoding(false), 1 << 14) { AutoFlush = true };

    public static byte[] ReadInput()
    {
        using Stream input = Console.OpenStandardInput();
        using var content = new MemoryStream();
        input.CopyTo(content);
        return content.ToArray();
    }

    /// <summary>A path as the user would type it here.</summary>
    public static string Shorten(string path) =>
        Path.IsPathRooted(path)
        && Path.GetRelativePath(Environment.CurrentDirectory, path) is var relative
        && relative.Length <= path.Length
            ? relative
            : path;

    private static void WriteOut(Action<Stream> write)
    {
        try
        {
            using var stream = new BufferedStream(Open(1), 1 << 16);
            write(stream);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Standard output cannot be written: {error.Message}", error);
        }
    }

    private static Stream Open(int descriptor) =>
        (Stream?)DescriptorStream.TryOpen(descriptor)
        ?? WindowsConsole.TryOpen(descriptor)
        ?? (descriptor == 1 ? Console.OpenStandardOutput() : Console.OpenStandardError());

    private static bool UsesColor() =>
        string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && (
            Environment.GetEnvironmentVariable("FORCE_COLOR") is not (null or "" or "0")
            || (!Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb")
        )
        && WindowsConsole.TryEnableColors(2);
}
