using System.Net.Sockets;

namespace Weft.Hosting.Isolating;

/// <summary>An exception of the application's, as a child process knows it. The pool keeps the real one under this number.</summary>
internal sealed class ApplicationFault(string message, int number) : Exception(message)
{
    public int Number => number;
}

/// <summary>Carries exceptions across, so that a caller catches the same types with the same facts in either mode.</summary>
internal static class WireExceptions
{
    private enum Kind : byte
    {
        Other,
        Host,
        Script,
        Limit,
        Exit,
        Unsettled,
        Application,
        Socket,
        File,
        Denied,
    }

    public static void WriteException(this BinaryWriter writer, Exception error)
    {
        writer.Write(error.Message);
        writer.WriteOptional(error.InnerException, writer.WriteException);
        switch (error)
        {
            case ScriptException script:
                writer.Write((byte)Kind.Script);
                writer.WriteText(script.Name);
                writer.WriteText(script.Code);
                writer.WriteText(script.ScriptStack);
                writer.Write(script.Details);
                writer.WriteOptional(script.Diagnostic, writer.WriteDiagnostic);
                break;
            case UnsettledAwaitException unsettled:
                writer.Write((byte)Kind.Unsettled);
                writer.WriteList(unsettled.Awaits, each =>
                {
                    writer.WriteLocation(each.Location);
                    writer.WriteList(each.WaitingModules, writer.Write);
                });
                break;
            default:
                (Kind kind, int number) = error switch
                {
                    ScriptLimitException limit => (Kind.Limit, (int)limit.Limit),
                    ScriptExitException exit => (Kind.Exit, exit.ExitCode),
                    ModuleHostException host => (Kind.Host, host.CameTooLate ? 1 : 0),
                    ApplicationFault fault => (Kind.Application, fault.Number),
                    SocketException socket => (Kind.Socket, (int)socket.SocketErrorCode),
                    IOException => (Kind.File, 0),
                    UnauthorizedAccessException => (Kind.Denied, 0),
                    _ => (Kind.Other, 0),
                };
                writer.Write((byte)kind);
                writer.Write(number);
                break;
        }
    }

    /// <param name="reader">The message.</param>
    /// <param name="findKept">Gives the application's own exception for a number, if it is still known.</param>
    public static Exception ReadException(this BinaryReader reader, Func<int, Exception?>? findKept = null)
    {
        string message = reader.ReadString();
        Exception? cause = reader.ReadOptional(() => reader.ReadException(findKept));
        var kind = (Kind)reader.ReadByte();
        int number = kind is Kind.Script or Kind.Unsettled ? 0 : reader.ReadInt32();
        return kind switch
        {
            Kind.Script => new ScriptException(message, cause)
            {
                Name = reader.ReadText(),
                Code = reader.ReadText(),
                ScriptStack = reader.ReadText(),
                Details = reader.ReadString(),
                Diagnostic = reader.ReadOptional(reader.ReadDiagnostic),
            },
            Kind.Unsettled => new UnsettledAwaitException(
                message,
                reader.ReadList(() => new UnsettledAwait(reader.ReadLocation(), reader.ReadList(reader.ReadString)))
            ),
            Kind.Limit => new ScriptLimitException((ScriptLimit)number, message),
            Kind.Exit => new ScriptExitException(number),
            Kind.Application => findKept?.Invoke(number) ?? new ApplicationFault(message, number),
            Kind.Socket => new SocketException(number, message),
            Kind.File => new IOException(message, cause),
            Kind.Denied => new UnauthorizedAccessException(message, cause),
            _ => new ModuleHostException(message, cause) { CameTooLate = kind == Kind.Host && number == 1 },
        };
    }

    private static void WriteDiagnostic(this BinaryWriter writer, Diagnostic diagnostic)
    {
        writer.Write(diagnostic.Code);
        writer.Write((int)diagnostic.Severity);
        writer.Write(diagnostic.Message);
        writer.WriteOptional(diagnostic.Location, writer.WriteLocation);
        writer.WriteText(diagnostic.Fix);
        writer.WriteList(diagnostic.Notes, note =>
        {
            writer.Write(note.Message);
            writer.WriteOptional(note.Location, writer.WriteLocation);
        });
    }

    private static Diagnostic ReadDiagnostic(this BinaryReader reader) =>
        new(
            reader.ReadString(),
            (Severity)reader.ReadInt32(),
            reader.ReadString(),
            reader.ReadOptional(reader.ReadLocation),
            reader.ReadText(),
            reader.ReadList(() => new DiagnosticNote(reader.ReadString(), reader.ReadOptional(reader.ReadLocation)))
        );

    private static void WriteLocation(this BinaryWriter writer, SourceLocation location)
    {
        writer.Write(location.File);
        writer.Write(location.Line);
        writer.Write(location.Column);
        writer.Write(location.Length);
        writer.Write(location.LineText);
    }

    private static SourceLocation ReadLocation(this BinaryReader reader) =>
        new(reader.ReadString(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadString());
}
