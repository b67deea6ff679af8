using System.Text.Json.Nodes;

namespace Weft.Hosting.Isolating;

/// <summary>Carries a pool's options to a child. Those that hold the application's code become questions to <see cref="Application"/>.</summary>
internal static class WireOptions
{
    public static void WriteOptions(this BinaryWriter writer, HandlerPoolOptions pool, string workingDirectory)
    {
        ModuleHostOptions host = pool.Host;
        writer.Write(pool.Module);
        writer.Write(pool.Export);
        writer.WriteNumber(pool.InitializationTimeLimit?.Ticks);
        writer.Write(workingDirectory);
        writer.WritePairs(host.Define, writer.Write);
        writer.WriteText(host.Tsconfig);
        writer.WriteNumber((long?)host.Jsx);
        writer.WriteText(host.JsxFactory);
        writer.WriteText(host.JsxFragment);
        writer.WriteText(host.JsxImportSource);
        writer.Write((int)host.Drop);
        writer.WriteList(host.Pure, writer.Write);
        writer.WriteNumber(host.Threads);
        writer.WriteOptional(host.Roots, roots => writer.WriteList(roots, writer.Write));
        writer.WritePairs(host.Environment, writer.Write);
        writer.WriteList(host.Arguments, writer.Write);
        writer.Write(host.Language);
        writer.WriteText(host.ImportMap);
        writer.WritePairs(host.Alias, writer.Write);
        writer.WriteList(host.Conditions, writer.Write);
        writer.WritePairs(host.Loaders, loader => writer.Write((int)loader));
        writer.WriteNumber(host.TimeLimit?.Ticks);
        writer.WriteNumber(host.MemoryLimit);
        writer.WriteNumber(host.RecursionLimit);
        writer.Write(host.FailsUnsettledCalls);
        writer.Write(host.FileSystem is not null && host.FileSystem != FileSystem.Physical);
        writer.WritePairs(host.Modules, module => writer.WritePairs(module.Exports, export =>
            {
                writer.WriteText(export as string);
                writer.Write(export is Func<IReadOnlyList<JsonNode?>, JsonNode?>);
            }));
    }

    public static HandlerPoolOptions ReadOptions(this BinaryReader reader, Application application) =>
        new()
        {
            Module = reader.ReadString(),
            Export = reader.ReadString(),
            InitializationTimeLimit = reader.ReadTime(),
            Host = new ModuleHostOptions
            {
                WorkingDirectory = reader.ReadString(),
                Define = reader.ReadPairs(reader.ReadString).ToDictionary(),
                Tsconfig = reader.ReadText(),
                Jsx = (JsxMode?)reader.ReadNumber(),
                JsxFactory = reader.ReadText(),
                JsxFragment = reader.ReadText(),
                JsxImportSource = reader.ReadText(),
                Drop = (Dropped)reader.ReadInt32(),
                Pure = reader.ReadList(reader.ReadString),
                Threads = (int?)reader.ReadNumber(),
                Roots = reader.ReadOptional(() => reader.ReadList(reader.ReadString)),
                Environment = reader.ReadPairs(reader.ReadString).ToDictionary(),
                Arguments = reader.ReadList(reader.ReadString),
                Language = reader.ReadString(),
                ImportMap = reader.ReadText(),
                Alias = reader.ReadPairs(reader.ReadString).ToDictionary(),
                Conditions = reader.ReadList(reader.ReadString),
                Loaders = reader.ReadPairs(() => (LoaderKind)reader.ReadInt32()).ToDictionary(),
                TimeLimit = reader.ReadTime(),
                MemoryLimit = reader.ReadNumber(),
                RecursionLimit = (int?)reader.ReadNumber(),
                FailsUnsettledCalls = reader.ReadBoolean(),
                FileSystem = reader.ReadBoolean() ? application.Files() : null,
                Modules = reader.ReadList(() => reader.ReadModule(application)).ToDictionary(),
                OpenExchange = application.OpenExchange,
                Output = application.Output(isError: false),
                ErrorOutput = application.Output(isError: true),
            },
        };

    private static TimeSpan? ReadTime(this BinaryReader reader) => reader.ReadNumber() is { } ticks ? TimeSpan.FromTicks(ticks) : null;

    private static (string, HostModule) ReadModule(this BinaryReader reader, Application application)
    {
        (string specifier, var module) = (reader.ReadString(), new HostModule());
        foreach ((string name, (string? json, bool answersAtOnce)) in reader.ReadPairs(() => (reader.ReadText(), reader.ReadBoolean())))
        {
            if (json is not null)
                module.Exports[name] = json;
            else if (answersAtOnce)
                module.Function(name, arguments => application.CallAsync(specifier, name, arguments).GetAwaiter().GetResult());
            else
                module.AsyncFunction(name, (arguments, _) => application.CallAsync(specifier, name, arguments));
        }
        return (specifier, module);
    }
}
