using System.Collections.Concurrent;
using System.Formats.Tar;
using System.IO.Compression;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;

namespace Weft.Tests.Installing;

internal sealed record Asked(string Target, string? Authorization)
{
    public bool IsArchive => Target.EndsWith(".tgz", StringComparison.Ordinal);
}

/// <summary>With <paramref name="IsCut"/>, the connection ends after half of the body.</summary>
internal sealed record Answer(int Status, byte[]? Body = null, string Headers = "", bool IsCut = false);

/// <summary>An npm registry on loopback. It speaks HTTP on a bare socket, so that it can also break off.</summary>
internal sealed class TestRegistry : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<string, JsonObject> _packuments = [];
    private readonly ConcurrentDictionary<string, byte[]> _files = [];
    private readonly X509Certificate2? _certificate;

    public TestRegistry(X509Certificate2? certificate = null)
    {
        _certificate = certificate;
        _listener.Start();
        new Thread(Accept) { IsBackground = true }.Start();
    }

    public string Host => _listener.LocalEndpoint.ToString()!;

    public string Url => $"{(_certificate is null ? "http" : "https")}://{Host}/";

    public ConcurrentQueue<Asked> Requests { get; } = [];

    /// <summary>Is given the right answer, and gives the one to send.</summary>
    public Func<Asked, Answer, Answer> Answers { get; set; } = (_, answer) => answer;

    public static TarEntry FileEntry(string name, string text) =>
        new PaxTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(Encoding.UTF8.GetBytes(text)) };

    /// <summary>Publishes <c>name@version</c>, whose index.js exports that text. The highest version is the latest.</summary>
    public byte[] Publish(string id, string fields = "", params TarEntry[] more)
    {
        (string name, string version) = (id[..id.LastIndexOf('@')], id[(id.LastIndexOf('@') + 1)..]);
        JsonObject manifest = JsonNode.Parse($"{{{fields.Replace('\'', '"')}}}")!.AsObject();
        (manifest["name"], manifest["version"]) = (name, version);
        var archive = new MemoryStream();
        using (var writer = new TarWriter(new GZipStream(archive, CompressionLevel.Fastest)))
        {
            writer.WriteEntry(FileEntry("package/package.json", manifest.ToJsonString()));
            writer.WriteEntry(FileEntry("package/index.js", $"#!/usr/bin/env node\nmodule.exports = '{id}';"));
            Array.ForEach(more, writer.WriteEntry);
        }
        string path = $"{name}/-/{name.Split('/')[^1]}-{version}.tgz";
        byte[] bytes = _files["/" + path] = archive.ToArray();
        manifest["dist"] = new JsonObject
        {
            ["tarball"] = Url + path,
            ["integrity"] = "sha512-" + Convert.ToBase64String(SHA512.HashData(bytes)),
        };
        JsonObject packument = _packuments.GetOrAdd(name, _ => new() { ["name"] = name, ["versions"] = new JsonObject() });
        packument["versions"]![version] = manifest;
        string latest = packument["versions"]!
            .AsObject()
            .Select(pair => pair.Key)
            .MaxBy(key => Version.TryParse(key, out Version? parsed) ? parsed : null)!;
        packument["dist-tags"] = new JsonObject { ["latest"] = latest, ["next"] = version };
        _files["/" + name] = Encoding.UTF8.GetBytes(packument.ToJsonString());
        return bytes;
    }

    public void Dispose() => _listener.Dispose();

    private void Accept()
    {
        try
        {
            while (_listener.AcceptTcpClient() is var client)
                new Thread(() => Serve(client)) { IsBackground = true }.Start();
        }
        catch (Exception error) when (error is SocketException or InvalidOperationException)
        {
            // The test is over.
        }
    }

    private void Serve(TcpClient client)
    {
        try
        {
            using Stream stream = _certificate is null ? client.GetStream() : new SslStream(client.GetStream());
            (stream as SslStream)?.AuthenticateAsServer(_certificate!);
            var reader = new StreamReader(stream);
            List<string> lines = [];
            while (reader.ReadLine() is [_, ..] line)
                lines.Add(line);
            if (lines.Count == 0)
                return;
            var asked = new Asked(
                Uri.UnescapeDataString(lines[0].Split(' ')[1]),
                lines.Find(line => line.StartsWith("authorization: ", StringComparison.OrdinalIgnoreCase))?.Split(' ', 2)[1]
            );
            Requests.Enqueue(asked);
            // A request to a proxy has the whole URL.
            string path = asked.Target.StartsWith('/') ? asked.Target : new Uri(asked.Target).AbsolutePath;
            Answer answer = Answers(asked, _files.TryGetValue(path, out byte[]? file) ? new(200, file) : new(404));
            byte[] body = answer.Body ?? [];
            stream.Write(
                Encoding.ASCII.GetBytes(
                    $"HTTP/1.1 {answer.Status} -\r\nConnection: close\r\nContent-Length: {body.Length}\r\n{answer.Headers}\r\n"
                )
            );
            stream.Write(body, 0, answer.IsCut ? body.Length / 2 : body.Length);
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            // The client has gone.
        }
        finally
        {
            client.Dispose();
        }
    }
}
