using System.Buffers;
using System.Globalization;
using System.Text;

namespace Weft.Packages.Registry;

/// <summary>
/// Reads the names, modes and contents in a tar stream, and no other field. System.Formats.Tar parses them all, and so refuses archives that
/// old versions of npm published with nonsense for an owner, such as identity-obj-proxy 3.0.0.
/// </summary>
internal sealed class TarFiles(Stream stream)
{
    private const int Block = 512,
        LongestExtension = 1 << 24;

    private readonly byte[] _header = new byte[Block];
    private long _unread,
        _padding;

    public string Name { get; private set; } = "";

    public bool IsFile => _header[156] is 0 or (byte)'0' or (byte)'7' && !Name.EndsWith('/');

    public UnixFileMode Mode => (UnixFileMode)(Octal(100, 8) ?? 0);

    /// <exception cref="InvalidDataException">It is no tar stream.</exception>
    /// <exception cref="EndOfStreamException">It ends inside an entry.</exception>
    public bool MoveNext()
    {
        for (string? longName = null; ReadHeader(); )
        {
            if (_header[156] is (byte)'x' or (byte)'L')
            {
                var extension = new MemoryStream();
                CopyTo(_unread <= LongestExtension ? extension : throw new InvalidDataException());
                longName = (_header[156] == 'L' ? TextOf(extension.ToArray()) : PathIn(extension.ToArray())) ?? longName;
            }
            else if (_header[156] is not ((byte)'g' or (byte)'K'))
            {
                string prefix = _header.AsSpan(257).StartsWith("ustar\0"u8) ? TextOf(_header.AsSpan(345, 155)) : "";
                Name = longName ?? (prefix is "" ? "" : prefix + "/") + TextOf(_header.AsSpan(0, 100));
                return true;
            }
        }
        return false;
    }

    public void CopyTo(Stream target)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 17);
        for (int count; (count = (int)Math.Min(buffer.Length, _unread)) > 0; _unread -= count)
        {
            stream.ReadExactly(buffer, 0, count);
            target.Write(buffer, 0, count);
        }
        ArrayPool<byte>.Shared.Return(buffer);
    }

    private bool ReadHeader()
    {
        _unread += _padding;
        CopyTo(Stream.Null);
        int length = stream.ReadAtLeast(_header, Block, throwOnEndOfStream: false);
        if (!_header.AsSpan(0, length).ContainsAnyExcept((byte)0))
            return false;
        // The sum is taken as if its own field held spaces.
        long sum = 0;
        for (int i = 0; i < Block; i++)
            sum += i is >= 148 and < 156 ? ' ' : _header[i];
        if (length < Block || Octal(148, 8) != sum || Octal(124, 12) is not { } size)
            throw new InvalidDataException();
        // A folder has no content, whatever its size says.
        _unread = _header[156] == '5' ? 0 : size;
        _padding = -_unread & (Block - 1);
        return true;
    }

    private long? Octal(int start, int length)
    {
        long value = 0;
        foreach (char digit in TextOf(_header.AsSpan(start, length)).Trim())
        {
            if (digit is < '0' or > '7')
                return null;
            value = (value * 8) + (digit - '0');
        }
        return value;
    }

    private static string TextOf(ReadOnlySpan<byte> field) =>
        Encoding.UTF8.GetString(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field);

    /// <summary>Each record of an extended header is its own length, a space, <c>key=value</c> and a line feed.</summary>
    private static string? PathIn(ReadOnlySpan<byte> records)
    {
        while (
            records.IndexOf((byte)' ') is > 0 and var space
            && int.TryParse(records[..space], NumberStyles.None, CultureInfo.InvariantCulture, out int length)
        )
        {
            if (length < space + 2 || length > records.Length)
                break;
            if (records[(space + 1)..(length - 1)] is var record && record.StartsWith("path="u8))
                return Encoding.UTF8.GetString(record["path=".Length..]);
            records = records[length..];
        }
        return null;
    }
}
