using System.Collections.Concurrent;
using Weft.Text;

namespace Weft.Watching;

/// <summary>What differs between a snapshot and the files now.</summary>
internal sealed class Changes
{
    /// <summary>Files whose content is different.</summary>
    public List<string> Edited { get; } = [];

    /// <summary>Whether a name has come, gone or changed its kind.</summary>
    public bool AffectsNames { get; set; }

    public bool IsEmpty => Edited.Count == 0 && !AffectsNames;

    public void Add(Changes later)
    {
        Edited.AddRange([.. later.Edited.Except(Edited)]);
        AffectsNames |= later.AffectsNames;
    }
}

/// <summary>
/// Remembers every answer that a file system gave. Builds read through it, so it knows exactly what they depend on, the files that they
/// looked for in vain too, and a file that has not changed comes back as the same object.
/// </summary>
internal sealed class Snapshot(FileSystem inner) : FileSystem
{
    /// <summary>
    /// A file's size and time. It is only trusted once the file is so old that another write could not get the same time.
    /// </summary>
    private readonly record struct Stamp(long Length, DateTime Time);

    private sealed record Known<T>(T Value, Stamp? Stamp);

    private static readonly Comparer<FileEntry> ByName = Comparer<FileEntry>.Create((a, b) => string.CompareOrdinal(a.Name, b.Name));

    private readonly ConcurrentDictionary<string, Known<SourceText?>> _texts = new();
    private readonly ConcurrentDictionary<string, Known<byte[]?>> _bytes = new();
    private readonly ConcurrentDictionary<string, Known<FileEntry[]?>> _listings = new();
    private readonly ConcurrentDictionary<string, string?> _links = new();
    private readonly ConcurrentDictionary<string, FileKind?> _kinds = new();

    /// <summary>The files that could not be read, and so may be readable at any time.</summary>
    private readonly ConcurrentDictionary<string, bool> _unreadable = new();

    /// <summary>Says which paths are the build's own outputs, whose coming and going is no change.</summary>
    public Func<string, bool> IsOutput { get; set; } = _ => false;

    /// <summary>How many paths it knows.</summary>
    public int Count => _texts.Count + _bytes.Count + _listings.Count + _links.Count + _kinds.Count;

    /// <summary>The folders in which a change would matter.</summary>
    public HashSet<string> Folders() =>
        [
            .. _listings.Keys,
            .. _texts.Keys.Concat(_bytes.Keys).Concat(_kinds.Keys).Concat(_links.Keys).Select(path => Path.GetDirectoryName(path) ?? path),
        ];

    public override byte[]? ReadFile(string path) => Remember(_bytes, path, inner.ReadFile);

    public override IReadOnlyList<FileEntry>? ListDirectory(string path) => Remember(_listings, path, List);

    public override string? ReadLink(string path) => _links.GetOrAdd(path, inner.ReadLink);

    internal override FileKind? KindOf(string path) => _kinds.GetOrAdd(path, inner.KindOf);

    internal override SourceText? ReadText(string path) =>
        _texts.TryGetValue(path, out Known<SourceText?>? known) ? known.Value : Remember(_texts, path, inner.ReadText);

    /// <summary>Asks again, about everything or only about some paths and their folders, and forgets what is no longer true.</summary>
    public Changes Refresh(IReadOnlyCollection<string>? paths)
    {
        var changes = new Changes();
        foreach (string path in paths ?? [.. _texts.Keys.Union(_bytes.Keys)])
        {
            // A file that the system names may have changed and still have its size and time, as unpacked files do.
            if (paths is not null)
            {
                ForgetStamp(_texts, path);
                ForgetStamp(_bytes, path);
            }
            bool isSame =
                IsCurrent(_texts, path, inner.ReadText, (a, b) => a.Span.SequenceEqual(b.Span))
                & IsCurrent(_bytes, path, inner.ReadFile, (a, b) => a.AsSpan().SequenceEqual(b));
            if (!isSame)
                changes.Edited.Add(path);
        }
        IEnumerable<string>? folders = paths?.Concat(paths.Where(MayChangeListing).Select(path => Path.GetDirectoryName(path) ?? path));
        foreach (string folder in folders?.Distinct() ?? _listings.Keys)
        {
            IEnumerable<FileEntry> Inputs(FileEntry[] entries) => entries.Where(entry => !IsOutput(Path.Join(folder, entry.Name)));
            changes.AffectsNames |= !IsCurrent(_listings, folder, List, (a, b) =>
                a.AsSpan().SequenceEqual(b) || Inputs(a).SequenceEqual(Inputs(b))
            );
        }
        foreach (string path in paths ?? [.. _links.Keys.Union(_kinds.Keys)])
        {
            changes.AffectsNames |=
                _links.TryGetValue(path, out string? target) && target != inner.ReadLink(path) && _links.TryRemove(path, out _);
            changes.AffectsNames |=
                _kinds.TryGetValue(path, out FileKind? kind) && kind != inner.KindOf(path) && _kinds.TryRemove(path, out _);
        }
        changes.Edited.AddRange(_unreadable.Keys.Where(path => Try(inner.ReadFile, path, out _) && _unreadable.TryRemove(path, out _)));
        return changes;
    }

    /// <summary>Forgets the content of files that builds no longer read.</summary>
    public void KeepOnly(HashSet<string> inputs)
    {
        foreach (string path in _texts.Keys.Concat(_bytes.Keys).Where(path => !inputs.Contains(path)))
        {
            _texts.TryRemove(path, out _);
            _bytes.TryRemove(path, out _);
        }
    }

    /// <summary>Saving one of a folder's ten thousand files must not cost a listing of them all.</summary>
    private bool MayChangeListing(string path)
    {
        if (!_listings.TryGetValue(Path.GetDirectoryName(path) ?? path, out Known<FileEntry[]?>? known) || known.Value is not { } entries)
            return true;
        int index = Array.BinarySearch(entries, new FileEntry(Path.GetFileName(path), FileKind.File), ByName);
        return !IsOutput(path) && (index < 0 ? null : entries[index].Kind) != inner.KindOf(path);
    }

    private static void ForgetStamp<T>(ConcurrentDictionary<string, Known<T>> known, string path)
    {
        if (known.TryGetValue(path, out Known<T>? old))
            known[path] = old with { Stamp = null };
    }

    private static bool Try<T>(Func<string, T?> read, string path, out T? value)
    {
        try
        {
            value = read(path);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            value = default;
            return false;
        }
    }

    private FileEntry[]? List(string folder) => inner.ListDirectory(folder)?.Order(ByName).ToArray();

    private T Remember<T>(ConcurrentDictionary<string, Known<T>> known, string path, Func<string, T> read)
    {
        try
        {
            // The stamp is taken first, so that a write during the read shows next time.
            return known.GetOrAdd(path, _ => new Known<T>(Stamp: StampOf(path), Value: read(path))).Value;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _unreadable[path] = true;
            throw;
        }
    }

    private bool IsCurrent<T>(ConcurrentDictionary<string, Known<T?>> known, string path, Func<string, T?> read, Func<T, T, bool> areSame)
        where T : class
    {
        if (!known.TryGetValue(path, out Known<T?>? old))
            return true;
        Stamp? stamp = StampOf(path);
        if (stamp is not null && stamp == old.Stamp)
            return true;
        if (!Try(read, path, out T? now))
            return !known.TryRemove(path, out _);
        bool isSame = old.Value is null || now is null ? old.Value == now : areSame(old.Value, now);
        known[path] = new Known<T?>(isSame && now is not FileEntry[] ? old.Value : now, stamp);
        return isSame;
    }

    private Stamp? StampOf(string path)
    {
        if (inner != Physical)
            return null;
        var info = new FileInfo(path);
        if ((int)info.Attributes == -1 || info.Attributes.HasFlag(FileAttributes.ReparsePoint))
            return null;
        DateTime time = info.LastWriteTimeUtc;
        // Some disks keep times to two seconds, and those never have a fraction.
        TimeSpan resolution = time.Ticks % TimeSpan.TicksPerSecond == 0 ? TimeSpan.FromSeconds(2) : TimeSpan.FromMilliseconds(20);
        return DateTime.UtcNow - time > resolution ? new Stamp(info.Exists ? info.Length : 0, time) : null;
    }
}
