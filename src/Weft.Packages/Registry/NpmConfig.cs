using System.Globalization;
using System.Text.RegularExpressions;
using Weft.Packages.Manifests;

namespace Weft.Packages.Registry;

/// <summary>npm's settings: from the environment, then the .npmrc of the project, of the user and of the machine.</summary>
internal sealed partial class NpmConfig
{
    public const string PublicRegistry = "https://registry.npmjs.org/";

    private const string VariablePrefix = "npm_config_";

    private readonly Dictionary<string, List<string>> _values = [];
    private readonly IReadOnlyDictionary<string, string> _environment;
    private readonly string _root;

    public NpmConfig(string root, IReadOnlyDictionary<string, string> environment)
    {
        (_root, _environment) = (root, environment);
        foreach ((string name, string value) in environment.OrderBy(variable => variable.Key, StringComparer.Ordinal))
        {
            if (name.StartsWith(VariablePrefix, StringComparison.OrdinalIgnoreCase) && value.Length > 0)
                _values[KeyOfVariable(name[VariablePrefix.Length..])] = [.. value.Split("\n\n")];
        }
        Read(Path.Join(root, ".npmrc"));
        Read(PathOf("userconfig") ?? Path.Join(Home, ".npmrc"));
        if ((PathOf("globalconfig") ?? (Prefix is { } prefix ? Path.Join(prefix, "etc", "npmrc") : null)) is { } global)
            Read(global);
    }

    public string Home =>
        Variable(OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);

    /// <summary>The default registry and those of scopes.</summary>
    public IEnumerable<Uri> Registries =>
        _values
            .Keys.Where(key => key is ['@', ..] && key.EndsWith(":registry", StringComparison.Ordinal))
            .Append("registry")
            .Select(UrlOf)
            .OfType<Uri>();

    /// <summary>Where npm is installed, if it is.</summary>
    private string? Prefix =>
        PathOf("prefix")
        ?? Variable("PREFIX")
        ?? (
            OperatingSystem.IsWindows()
                ? Variable("APPDATA") is { } data
                    ? Path.Join(data, "npm")
                    : null
                : (Variable("PATH") ?? "")
                    .Split(':')
                    .Where(folder => File.Exists(Path.Join(folder, "node")))
                    .Select(Path.GetDirectoryName)
                    .FirstOrDefault()
        );

    public string? this[string key] => All(key) is [.., var last and not ("" or "null")] ? last : null;

    public string? Variable(string name) => _environment.GetValueOrDefault(name) is [_, ..] value ? value : null;

    public List<string> All(string key) => _values.GetValueOrDefault(key) ?? [];

    public bool IsOn(string key, bool byDefault = false) => this[key] is { } value ? value != "false" : byDefault;

    public int Number(string key, int byDefault) =>
        this[key] is not { } text ? byDefault
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number
        : throw new InstallException(InstallCodes.InvalidConfig, $"npm's setting \"{key}\" must be a whole number.");

    public string? PathOf(string key) =>
        this[key] switch
        {
            null => null,
            ['~', '/' or '\\', .. var rest] => Path.Join(Home, rest),
            var path => Path.GetFullPath(path, _root),
        };

    public Uri RegistryOf(string package) =>
        (package is ['@', ..] ? UrlOf(package.Split('/')[0] + ":registry") : null) ?? UrlOf("registry") ?? new Uri(PublicRegistry);

    private Uri? UrlOf(string key) =>
        this[key] is not { } text ? null
        : Uri.TryCreate(text.TrimEnd('/') + "/", UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https" ? url
        : throw new InstallException(InstallCodes.InvalidConfig, $"npm's setting \"{key}\" must be an http or https URL.");

    private static string KeyOfVariable(string name) =>
        name is [] or ['/', '/', ..] ? name : (name[0] + name[1..].Replace('_', '-')).ToLowerInvariant();

    /// <summary>What an earlier source has set stays.</summary>
    private void Read(string path)
    {
        if (!File.Exists(path))
            return;
        Dictionary<string, List<string>> values = [];
        foreach (string line in File.ReadLines(path).Select(line => line.Trim()).TakeWhile(line => line is not ['[', .., ']']))
        {
            if (line is "" or ['#' or ';', ..])
                continue;
            string[] parts = line.Split('=', 2, StringSplitOptions.TrimEntries);
            (string key, string value) = (Expand(Unquote(parts[0])), parts.Length > 1 ? Expand(Unquote(parts[1])) : "true");
            if (key is [.. var list, '[', ']'])
                values[list] = [.. values.GetValueOrDefault(list) ?? [], value];
            else
                values[key] = [value];
        }
        foreach ((string key, List<string> value) in values)
            _values.TryAdd(key, value);
    }

    private static string Unquote(string text) =>
        text switch
        {
            ['\'', .. var inner, '\''] => inner,
            ['"', .. var inner, '"'] => Json.TryParseObject(System.Text.Encoding.UTF8.GetBytes($"{{\"text\":{text}}}")).Text("text")
                ?? inner,
            _ => EscapeOrComment().Replace(text, "$1").TrimEnd(),
        };

    /// <summary>As in npm, a variable that is not set stays as it is written, unless it is marked <c>${NAME?}</c>.</summary>
    private string Expand(string text) =>
        VariablePattern()
            .Replace(text, match => _environment.GetValueOrDefault(match.Groups[1].Value) ?? (match.Groups[2].Success ? "" : match.Value));

    [GeneratedRegex(@"\\([\\;#])|[;#].*")]
    private static partial Regex EscapeOrComment();

    [GeneratedRegex(@"\$\{([^${}?]+)(\?)?\}")]
    private static partial Regex VariablePattern();
}
