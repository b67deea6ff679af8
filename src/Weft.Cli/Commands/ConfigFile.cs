using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Weft.Cli.Output;
using Weft.Text;

namespace Weft.Cli.Commands;

/// <summary>Reads weft.json, whose keys are the flags of <c>weft build</c> in camel case, as the arguments that it stands for.</summary>
internal sealed class ConfigFile
{
    public const string DefaultName = "weft.json";

    private const string EntriesKey = "entries";

    private readonly string _path;
    private readonly byte[] _text;

    /// <summary>Whether the text is not the file's own, so that places in it mean nothing.</summary>
    private bool _isComputed;

    private ConfigFile(string path, string text) => (_path, _text) = (path, Encoding.UTF8.GetBytes(text));

    public string FullPath => _path;

    public List<string> Entries { get; } = [];

    public List<(string Flag, string? Value)> Flags { get; } = [];

    /// <summary>The flags that have a key, those that are set to false too.</summary>
    public HashSet<string> Mentioned { get; } = [];

    public static string KeyOf(string flag) =>
        JsonNamingPolicy.CamelCase.ConvertName(
            string.Concat(flag.Split('-', StringSplitOptions.RemoveEmptyEntries).Select(word => char.ToUpperInvariant(word[0]) + word[1..]))
        );

    /// <summary>Gives null if no file is named and the current folder has none.</summary>
    public static ConfigFile? Read(string? named)
    {
        if (!File.Exists(named ?? DefaultName))
            return named is null ? null : throw new UsageException($"There is no file {named}.");
        return Parse(new ConfigFile(Path.GetFullPath(named ?? DefaultName), File.ReadAllText(named ?? DefaultName)));
    }

    /// <summary>The keys that a program gave, each in place of the same key of an earlier configuration.</summary>
    public static ConfigFile Over(ConfigFile? earlier, string path, string json)
    {
        ConfigFile config = Parse(new ConfigFile(path, json) { _isComputed = true });
        if (config.Mentioned.Overlaps(["--outfile", "--outdir"]))
            earlier?.Flags.RemoveAll(flag => flag.Flag is "--outfile" or "--outdir");
        config.Flags.InsertRange(0, earlier?.Flags.Where(flag => !config.Mentioned.Contains(flag.Flag)) ?? []);
        config.Mentioned.UnionWith(earlier?.Mentioned ?? []);
        config.Entries.AddRange(config.Entries.Count == 0 ? earlier?.Entries ?? [] : []);
        return config;
    }

    private static ConfigFile Parse(ConfigFile config)
    {
        try
        {
            config.ReadKeys([.. new BuildVerb().Configurable, .. new PreviewVerb().ServerKeys]);
        }
        catch (JsonException fault)
        {
            throw new UsageException(
                $"{Terminal.Shorten(config._path)}:{fault.LineNumber + 1}:{fault.BytePositionInLine + 1}: This is not valid JSON."
            );
        }
        return config;
    }

    private void ReadKeys(Option[] options)
    {
        if (_text.AsSpan().IndexOf("\uFFFD"u8) is >= 0 and var odd && !IsInComment(odd))
            throw Fault(odd, "This is not valid UTF-8. Save the file as UTF-8.");
        var reader = new Utf8JsonReader(
            _text,
            new JsonReaderOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
        );
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartObject)
            throw Fault(0, "The file must hold one JSON object.");
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            int position = (int)reader.TokenStartIndex;
            try
            {
                ReadKey(options, reader.GetString()!, JsonElement.ParseValue(ref reader), position);
            }
            catch (InvalidOperationException)
            {
                throw Fault(position, "An escape here is only half of a character.");
            }
        }
        reader.Read();
    }

    private void ReadKey(Option[] options, string key, JsonElement value, int position)
    {
        if (key == EntriesKey)
        {
            Entries.AddRange(ValuesOf(value, key, position, takesPairs: false).Select(FromHere));
        }
        else if (Array.Find(options, option => KeyOf(option.Name) == key || option.Name == $"--{key}") is { } option)
        {
            Add(option, value, key, position);
        }
        else if (key != "$schema")
        {
            string? near = key is "entry" or "entryPoints" or "input"
                ? EntriesKey
                : Suggestions.Closest(key, [EntriesKey, .. options.Select(option => KeyOf(option.Name))]);
            throw Fault(position, $"There is no option \"{key}\".{DidYouMean(near)}");
        }
    }

    private static string DidYouMean(string? near) => near is null ? "" : $" Did you mean \"{near}\"?";

    private bool IsInComment(int position)
    {
        var reader = new Utf8JsonReader(
            _text,
            new JsonReaderOptions { CommentHandling = JsonCommentHandling.Allow, AllowTrailingCommas = true }
        );
        while (reader.Read() && reader.BytesConsumed <= position) { }
        return reader.TokenType == JsonTokenType.Comment;
    }

    private void Add(Option option, JsonElement value, string key, int position)
    {
        Mentioned.Add(option.Name);
        if (value.ValueKind is JsonValueKind.True or JsonValueKind.False && option is Option<bool> or OptionalValue)
        {
            if (value.GetBoolean())
                Flags.Add((option.Name, (option as OptionalValue)?.Implied));
            return;
        }
        if (option is Option<bool>)
            throw Fault(position, $"\"{key}\" must be true or false.");
        bool takesPairs = option.HelpName!.Contains('=', StringComparison.Ordinal);
        foreach (string text in ValuesOf(value, key, position, takesPairs))
        {
            string chosen = takesPairs ? text.Split('=')[^1] : text;
            if (option.HelpName.Split('=')[^1].Split('|') is { Length: > 1 } choices && !choices.Contains(chosen))
            {
                throw Fault(
                    position,
                    $"\"{key}\" takes {string.Join(", ", choices)}, not \"{chosen}\".{DidYouMean(Suggestions.Closest(chosen, choices))}"
                );
            }
            if (option.HelpName == "N" && !(int.TryParse(text, CultureInfo.InvariantCulture, out int count) && count > 0))
                throw Fault(position, $"\"{key}\" takes a number from 1.");
            if (text.Length == 0 && option.HelpName != "TEXT")
                throw Fault(position, $"\"{key}\" cannot be empty.");
            Flags.Add(
                (
                    option.Name,
                    option.HelpName is "FILE" or "DIR" ? FromHere(text)
                    : option.Name == "--alias" ? AliasFromHere(text)
                    : text
                )
            );
        }
    }

    private IEnumerable<string> ValuesOf(JsonElement value, string key, int position, bool takesPairs) =>
        value.ValueKind switch
        {
            _ when value.GetRawText().Replace(@"\\", "").Contains(@"\u0000", StringComparison.Ordinal) => throw Fault(
                position,
                $"\"{key}\" cannot hold a null character."
            ),
            JsonValueKind.String => [value.GetString()!],
            JsonValueKind.Number => [value.GetRawText()],
            JsonValueKind.Array => value.EnumerateArray().SelectMany(item => ValuesOf(item, key, position, takesPairs)),
            JsonValueKind.Object when !takesPairs => throw Fault(position, $"\"{key}\" cannot be an object."),
            JsonValueKind.Object => value
                .EnumerateObject()
                .Select(pair =>
                    $"{pair.Name}={(pair.Value.ValueKind == JsonValueKind.String ? pair.Value.GetString() : pair.Value.GetRawText())}"
                ),
            _ => throw Fault(position, $"\"{key}\" cannot be {value.GetRawText()}."),
        };

    /// <summary>A path in the file starts from the file's folder.</summary>
    private string FromHere(string path) =>
        Path.GetDirectoryName(_path) is { } folder && folder != Environment.CurrentDirectory ? Path.GetFullPath(path, folder) : path;

    private string AliasFromHere(string pair) =>
        pair.Split('=', 2) is [var from, var to] && to.Split('/', '\\')[0] is "." or ".." ? $"{from}={FromHere(to)}" : pair;

    private UsageException Fault(int position, string message)
    {
        if (_isComputed)
            return new UsageException($"{Terminal.Shorten(_path)}: {message}");
        ReadOnlySpan<byte> before = _text.AsSpan(0, position);
        return new UsageException(
            $"{Terminal.Shorten(_path)}:{before.Count((byte)'\n') + 1}:{Encoding.UTF8.GetCharCount(before[(before.LastIndexOf((byte)'\n') + 1)..]) + 1}: {message}"
        );
    }
}
