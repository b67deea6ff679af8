using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Targets;

/// <summary>Reads the value of <c>--target</c>: a list of editions, engines and queries, of which the output must suit all.</summary>
internal sealed class TargetReader(FileSystem files, string workingDirectory, DiagnosticLog log)
{
    public const int FirstEdition = 2015,
        LastEdition = 2026;

    private const string NoEs5 = "Weft lowers to ES2015 and no further. For older engines, pass its output through Babel or SWC.";

    private readonly long[] _oldest = [.. FeatureTable.Engines.Select(_ => EngineVersion.Never)];
    private readonly BrowserslistConfig _config = new(files);
    private readonly List<string> _queries = [];
    private int? _edition;

    private static long[] FirstWithEs2015 => FeatureTable.Features[(int)Feature.Es2015].Since;

    /// <summary>A fault is reported, and gives a target that lacks nothing.</summary>
    public Target Read(string text)
    {
        try
        {
            string[] items = ItemsOf(text);
            if (items.Length == 0)
                throw new TargetException("--target needs a value");
            Array.ForEach(items, Add);
            if (_queries.Count > 0)
                AddQueries();
        }
        catch (TargetException fault)
        {
            log.Add(Catalogue.InvalidOption.Anywhere(fault.Message, fault.Fix));
            return new Target { ConsultedFiles = _config.Consulted };
        }
        return _edition is null && Array.TrueForAll(_oldest, version => version == EngineVersion.Never)
            ? Target.Newest
            : new Target(text, _edition, _oldest) { ConsultedFiles = _config.Consulted };
    }

    private static string[] ItemsOf(string text) =>
        text.ToLowerInvariant().Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private void Add(string item)
    {
        int digits = item.AsSpan().IndexOfAnyInRange('0', '9');
        string name = digits < 0 ? item : item[..digits];
        if (item is "browserslist" or "browserslist config")
            _queries.AddRange(_config.Find(workingDirectory).SelectMany(ItemsOf));
        else if (item is "baseline-widely-available" or "baseline-newly-available")
            _queries.Add(item.Replace('-', ' '));
        else if (digits > 0 && name is "baseline" or "baseline-")
            _queries.Add($"baseline {item[digits..]}");
        else if (digits > 0 && name == "es")
            AddEdition(item);
        else if (digits > 0 && name.All(letter => char.IsAsciiLetter(letter) || letter == '_') && !item.Contains(' '))
            AddEngine(Queries.EngineNamed(name), item[digits..]);
        else if (FeatureTable.Engines.Contains(item))
            throw new TargetException($"The target \"{item}\" needs a version", $"Write it as in {item}20.");
        else if (item != "esnext")
            _queries.Add(item);
    }

    private void AddEdition(string item)
    {
        const int yearOfEditionZero = 2009;
        int year = int.TryParse(item.AsSpan("es".Length), out int number)
            ? (number < 100 ? yearOfEditionZero + number : number)
            : int.MaxValue;
        if (year < FirstEdition)
            throw new TargetException($"There is no lowering to {item}", NoEs5);
        if (year > LastEdition)
            throw new TargetException($"There is no edition {item}", $"Give es{FirstEdition} to es{LastEdition}, or esnext.");
        _edition = Math.Min(year, _edition ?? year);
    }

    private void AddEngine(string name, string text)
    {
        int engine = Array.IndexOf(FeatureTable.Engines, name);
        if (name == "ie")
            throw new TargetException("Internet Explorer does not have ES2015", NoEs5);
        if (engine < 0)
        {
            throw new TargetException(
                $"There is no data on the engine \"{name}\"",
                Suggestions.Closest(name, FeatureTable.Engines) is { } near
                    ? $"Did you mean {near}?"
                    : $"The engines are {string.Join(", ", FeatureTable.Engines)}."
            );
        }
        long version = EngineVersion.Parse(text) ?? throw new TargetException($"\"{text}\" is not a version of {name}");
        if (version < FirstWithEs2015[engine])
            throw new TargetException(
                $"{name} {text} does not have all of ES2015, as {name} {EngineVersion.Show(FirstWithEs2015[engine])} does",
                NoEs5
            );
        _oldest[engine] = Math.Min(_oldest[engine], version);
    }

    private void AddQueries()
    {
        List<Release> tooOld = [];
        bool isAnyKnown = false;
        foreach (Release release in Queries.Answer(_queries))
        {
            int engine = Array.IndexOf(FeatureTable.Engines, release.Engine);
            if (engine < 0 ? release.Engine is "ie" or "ie_mob" or "bb" or "op_mini" : release.Version < FirstWithEs2015[engine])
                tooOld.Add(release);
            if (engine < 0)
                continue;
            _oldest[engine] = Math.Min(_oldest[engine], Math.Max(release.Version, FirstWithEs2015[engine]));
            isAnyKnown = true;
        }
        if (!isAnyKnown)
            throw new TargetException(
                $"\"{string.Join(", ", _queries)}\" chooses no engine that Weft can build for",
                tooOld.Count > 0 ? NoEs5 : null
            );
        if (tooOld.Count == 0)
            return;
        List<Release> newest = [.. tooOld.GroupBy(release => release.Engine, (_, all) => all.MaxBy(release => release.Version)!)];
        log.Add(
            Catalogue.TargetLacks.AsWarning.Anywhere(
                $"The target includes browsers with no ES2015, where the output will not run: {string.Join(", ", newest)}",
                $"Leave them out, as with \"not {(newest[0].Version == 0 ? newest[0] : $"{newest[0].Engine} <= {EngineVersion.Show(newest[0].Version)}")}\"."
            )
        );
    }
}
