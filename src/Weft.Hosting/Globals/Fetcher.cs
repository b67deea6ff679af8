using System.Net.Sockets;
using Jint;
using Jint.Native;
using Jint.Native.Object;
using Weft.Hosting.Running;

namespace Weft.Hosting.Globals;

/// <summary>
/// Sends one HTTP request for <c>fetch</c>. Redirects come back to fetch.js, so each one passes the application's check again.
/// </summary>
internal sealed class Fetcher(ScriptRealm realm)
{
    /// <summary>Gives a promise of the response's head, and the function that ends the exchange.</summary>
    public JsValue Start(ObjectInstance request)
    {
        IExchange exchange = realm.Options.OpenExchange?.Invoke() ?? new Exchange(realm.Options, realm.Supervisor.Stopping);
        Task<ResponseHead> response = exchange.SendAsync(Read(request));
        return realm.NewObject(
            ("head", realm.PromiseOf(response, head => Describe(head, exchange), Explain)),
            ("close", realm.Procedure("close", _ => exchange.Dispose()))
        );
    }

    private static FetchRequest Read(ObjectInstance request) =>
        new(
            request.Get("url").ToString(),
            request.Get("method").ToString(),
            (request.Get("body") as JsTypedArray)?.AsUint8Array(),
            [.. request.Get("headers").AsArray().Select(pair => KeyValuePair.Create(pair.Get(0).ToString(), pair.Get(1).ToString()))]
        );

    private JsObject Describe(ResponseHead head, IExchange exchange)
    {
        return realm.NewObject(
            ("status", head.Status),
            ("statusText", head.StatusText),
            ("headers", realm.NewArray(head.Headers.Select(header => realm.NewArray([header.Key, header.Value])))),
            (
                "read",
                realm.Function("read", _ =>
                    realm.PromiseOf(
                        exchange.ReadAsync(),
                        chunk => chunk.IsEmpty ? JsValue.Undefined : realm.Engine.Intrinsics.Uint8Array.Construct(chunk.Span),
                        Explain
                    )
                )
            )
        );
    }

    private JsValue Explain(Exception error)
    {
        string? code =
            error is UnauthorizedAccessException
                ? "ERR_ACCESS_DENIED"
                : (error.InnerException as SocketException)?.SocketErrorCode switch
                {
                    SocketError.ConnectionRefused => "ECONNREFUSED",
                    SocketError.ConnectionReset => "ECONNRESET",
                    SocketError.HostNotFound or SocketError.TryAgain => "ENOTFOUND",
                    SocketError.TimedOut => "ETIMEDOUT",
                    _ => null,
                };
        // Node's message is bare, but a refusal is no accident of the network, and should say what it is.
        ObjectInstance failure = realm.Errors.Create(
            "TypeError",
            error is UnauthorizedAccessException ? $"fetch failed: {error.Message}" : "fetch failed"
        );
        failure.DefineOwnProperty(
            "cause",
            new Jint.Runtime.Descriptors.PropertyDescriptor(
                realm.Errors.Create("Error", error.GetBaseException().Message, code),
                true,
                false,
                true
            )
        );
        return failure;
    }
}
