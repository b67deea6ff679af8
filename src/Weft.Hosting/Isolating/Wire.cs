namespace Weft.Hosting.Isolating;

/// <summary>The shapes that messages are made of, beyond what <see cref="BinaryWriter"/> has.</summary>
internal static class Wire
{
    public static void WriteOptional<T>(this BinaryWriter writer, T? value, Action<T> write)
        where T : class
    {
        writer.Write(value is not null);
        if (value is not null)
            write(value);
    }

    public static T? ReadOptional<T>(this BinaryReader reader, Func<T> read)
        where T : class => reader.ReadBoolean() ? read() : null;

    public static void WriteText(this BinaryWriter writer, string? text) => writer.WriteOptional(text, writer.Write);

    public static string? ReadText(this BinaryReader reader) => reader.ReadOptional(reader.ReadString);

    public static void WriteNumber(this BinaryWriter writer, long? number)
    {
        writer.Write(number is not null);
        writer.Write(number ?? 0);
    }

    public static long? ReadNumber(this BinaryReader reader) =>
        (reader.ReadBoolean(), reader.ReadInt64()) is (true, var number) ? number : null;

    public static void WriteBlock(this BinaryWriter writer, ReadOnlySpan<byte> bytes)
    {
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    public static byte[] ReadBlock(this BinaryReader reader) => reader.ReadBytes(reader.ReadInt32());

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
            write(item);
    }

    public static List<T> ReadList<T>(this BinaryReader reader, Func<T> read)
    {
        List<T> items = [];
        for (int left = reader.ReadInt32(); left > 0; left--)
            items.Add(read());
        return items;
    }

    public static void WritePairs<T>(this BinaryWriter writer, IReadOnlyCollection<KeyValuePair<string, T>> pairs, Action<T> write) =>
        writer.WriteList(pairs, pair =>
        {
            writer.Write(pair.Key);
            write(pair.Value);
        });

    public static List<KeyValuePair<string, T>> ReadPairs<T>(this BinaryReader reader, Func<T> read) =>
        reader.ReadList(() => KeyValuePair.Create(reader.ReadString(), read()));
}
