using Weft.Diagnostics;
using Weft.Files;
using Weft.Text;

namespace Weft.Resolution;

/// <summary>
/// An import map: https://html.spec.whatwg.org/multipage/webappapis.html#import-maps
/// Files are held as <c>file:</c> URLs, and the map's folder stands for the root of the site unless another is given.
/// </summary>
internal sealed class ImportMap
{
    private readonly ConfigFile _file;
    private readonly Folder _folder;
    private readonly Folder _root;
    private readonly DiagnosticLog _log;

    /// <summary>The most specific scope first, and last the map's own <c>imports</c> under the empty prefix.</summary>
    private readonly List<(string Prefix, Dictionary<string, string?> Addresses)> _scopes = [];

    private bool _hasFileKeys;

    public ImportMap(ConfigFile file, Folder folder, DiagnosticLog log, Folder? root = null)
    {
        (_file, _folder, _root, _log) = (file, folder, root ?? folder, log);
        foreach ((string prefix, JsonItem entries) in Members(file.Root["scopes"], "\"scopes\""))
        {
            string url = ScopeUrl(prefix);
            _scopes.RemoveAll(scope => scope.Prefix == url);
            _scopes.Add((url, ReadAddresses(entries, $"The scope \"{prefix}\"")));
        }
        _scopes.Sort(static (a, b) => string.CompareOrdinal(b.Prefix, a.Prefix));
        _scopes.Add(("", ReadAddresses(file.Root["imports"], "\"imports\"")));

        foreach ((string key, JsonItem value) in file.Root.AsObject!)
        {
            if (key is "imports" or "scopes" or "integrity")
                continue;
            Warn(
                value,
                $"An import map has no \"{key}\".",
                Suggestions.Closest(key, ["imports", "scopes", "integrity"]) is { } meant ? NearMisses.Ask(meant) : null
            );
        }
    }

    /// <summary>Adds a later map's entries. As in a browser, an earlier entry for the same specifier stays.</summary>
    public void Merge(ImportMap later)
    {
        foreach ((string prefix, Dictionary<string, string?> addresses) in later._scopes)
        {
            if (_scopes.Find(scope => scope.Prefix == prefix).Addresses is not { } known)
                _scopes.Add((prefix, known = []));
            foreach ((string key, _) in addresses.Where(entry => !known.TryAdd(entry.Key, entry.Value) && known[entry.Key] != entry.Value))
            {
                later.Warn(
                    later._file.Root,
                    $"An earlier import map gives \"{key}\" another address, and that one holds for the whole build.",
                    "Make the maps agree, or build their pages apart."
                );
            }
        }
        _scopes.Sort(static (a, b) => string.CompareOrdinal(b.Prefix, a.Prefix));
        _hasFileKeys |= later._hasFileKeys;
    }

    /// <summary>Whether an entry matches. If it does and the URL is null, the specifier is blocked.</summary>
    public bool TryResolve(string specifier, in Request request, out string? url)
    {
        url = null;
        if (!_hasFileKeys && Specifiers.IsPath(specifier))
            return false;
        string? asUrl = ParseUrlLike(specifier, request.From);
        string key = asUrl ?? specifier;
        foreach (Dictionary<string, string?> addresses in InForce(request.Importer))
        {
            if (addresses.TryGetValue(key, out url))
                return true;
            if (asUrl is not null && !HasFolders(asUrl))
                continue;
            for (int slash = key.Length; (slash = key.AsSpan(0, slash).LastIndexOf('/')) >= 0; )
            {
                if (!addresses.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key.AsSpan(0, slash + 1), out string? address))
                    continue;
                url = address is null ? null : Append(address, key[(slash + 1)..]);
                return true;
            }
        }
        return false;
    }

    /// <summary>The tables that apply to a file, in the order in which they are asked.</summary>
    public IEnumerable<Dictionary<string, string?>> InForce(string importer)
    {
        string url = _scopes.Count > 1 ? Specifiers.FileUrlOf(importer) : "";
        foreach ((string prefix, Dictionary<string, string?> addresses) in _scopes)
        {
            if (prefix == "" || prefix == url || (prefix.EndsWith('/') && url.StartsWith(prefix, StringComparison.Ordinal)))
                yield return addresses;
        }
    }

    // The URL standard's "special" schemes.
    private static bool HasFolders(string url) =>
        url.AsSpan(0, url.IndexOf(':') + 1) is "" or "file:" or "http:" or "https:" or "ws:" or "wss:" or "ftp:";

    private string? Append(string address, string rest) =>
        !rest.StartsWith('/') && ParseUrlLike(address + rest, _folder) is { } url && url.StartsWith(address, StringComparison.Ordinal)
            ? url
            : null;

    private string? ParseUrlLike(string text, Folder from)
    {
        if (text.StartsWith("//", StringComparison.Ordinal))
            return text;
        if (Specifiers.IsUrl(text) && !Specifiers.IsFileUrl(text))
        {
            if (!HasFolders(text.ToLowerInvariant()))
                return text;
            return Uri.TryCreate(text, UriKind.Absolute, out Uri? parsed) ? parsed.AbsoluteUri : null;
        }

        int end = Specifiers.SuffixStart(text);
        string? path = text switch
        {
            ['/', ..] => Specifiers.Unescape("." + text[..end]),
            ['.', '/', ..] or ['.', '.', '/', ..] => Specifiers.Unescape(text[..end]),
            _ => Specifiers.IsFileUrl(text) ? Specifiers.PathOfFileUrl(text[..end]) : null,
        };
        return path is null ? null : Specifiers.FileUrlOf(Specifiers.Absolute(path, (text[0] == '/' ? _root : from).Path)) + text[end..];
    }

    // Importers are known by their real paths, so a scope that is reached through a link must be too.
    private string ScopeUrl(string prefix)
    {
        string url = ParseUrlLike(prefix, _folder) ?? ParseUrlLike("./" + prefix, _folder) ?? prefix;
        if (!Specifiers.IsFileUrl(url) || Specifiers.PathOfFileUrl(url) is not { } path)
            return url;
        if (url.EndsWith('/'))
            return _folder.Walk(path) is { Parent: not null } folder ? Specifiers.FileUrlOf(folder.Path) + "/" : url;
        return _folder.FileAt(path) is { } file ? Specifiers.FileUrlOf(file.Path) : url;
    }

    private Dictionary<string, string?> ReadAddresses(JsonItem? entries, string description)
    {
        Dictionary<string, string?> addresses = new(StringComparer.Ordinal);
        foreach ((string written, JsonItem value) in Members(entries, description))
        {
            if (written == "")
            {
                Warn(value, "An empty key matches nothing.");
                continue;
            }
            string? address = value.AsString is { } text ? ParseUrlLike(text, _folder) : null;
            if (address is null && !value.IsNull)
            {
                Warn(
                    value,
                    $"\"{written}\" is blocked, because its address is not a URL and does not start with \"/\", \"./\" or \"../\"."
                );
            }
            else if (address is not null && written.EndsWith('/') && !address.EndsWith('/'))
            {
                Warn(value, $"\"{written}\" is blocked, because it ends in \"/\" and its address does not.");
                address = null;
            }
            string key = ParseUrlLike(written, _folder) ?? written;
            _hasFileKeys |= Specifiers.IsFileUrl(key);
            addresses[key] = address;
        }
        return addresses;
    }

    private OrderedDictionary<string, JsonItem> Members(JsonItem? value, string description)
    {
        if (value is { AsObject: null })
            _log.Add(Catalogue.InvalidImportMap.At(_file.Locate(value), $"{description} must be an object."));
        return value?.AsObject ?? [];
    }

    private void Warn(JsonItem at, string message, string? fix = null) =>
        _log.Add(Catalogue.InvalidImportMap.AsWarning.At(_file.Locate(at), message, fix));
}
