using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Reads the argument of <c>require.config</c>, and warns of what is only known as the program runs.</summary>
internal sealed class AmdConfigReader(BoundFile file, AmdSurvey survey)
{
    private readonly AmdConfig _config = new();

    /// <summary>The value of <c>deps</c>.</summary>
    public Expr? Needs { get; private set; }

    public AmdConfig Read(Expr argument)
    {
        foreach ((string key, Expr value) in EntriesOf(argument))
        {
            switch (key)
            {
                case "baseUrl":
                    _config.BaseUrl = TextOf(value);
                    break;
                case "paths":
                    foreach ((string id, Expr places) in EntriesOf(value))
                    {
                        if (TextsOf(places) is [_, ..] known)
                            _config.Paths[id] = known;
                    }
                    break;
                case "map":
                    ReadMap(value);
                    break;
                case "shim":
                    foreach ((string id, Expr shim) in EntriesOf(value))
                        ReadShim(id, shim);
                    break;
                case "packages":
                    Array.ForEach(ItemsOf(value), ReadPackage);
                    break;
                case "bundles":
                    foreach ((string bundle, Expr ids) in EntriesOf(value))
                        Array.ForEach(TextsOf(ids), id => _config.Bundles[id] = bundle);
                    break;
                case "deps":
                    Needs = value;
                    break;
                case "context":
                    Warn(
                        value,
                        "A build has one context, so this configuration holds for all of its modules",
                        "Use map for two versions of a module."
                    );
                    break;
            }
        }
        return _config;
    }

    private void ReadMap(Expr map)
    {
        foreach ((string referrer, Expr ids) in EntriesOf(map))
        {
            foreach ((string id, Expr other) in EntriesOf(ids))
            {
                if (TextOf(other) is { } text)
                    _config.Map[(referrer, id)] = text;
            }
        }
    }

    private void ReadShim(string id, Expr shim)
    {
        Dictionary<string, Expr> parts = survey.ValueOf(shim) is ArrayExpr ? new() { ["deps"] = shim } : EntriesOf(shim);
        _config.Shims[id] = new AmdShim(id, parts.TryGetValue("deps", out Expr? needs) ? TextsOf(needs) : [], TextAt(parts, "exports"));
    }

    private void ReadPackage(Expr package)
    {
        Dictionary<string, Expr> parts = survey.ValueOf(package) is ObjectExpr ? EntriesOf(package) : new() { ["name"] = package };
        if (TextAt(parts, "name") is not { } name)
            return;
        if (TextAt(parts, "location") is { } location)
            _config.Paths[name] = [location];
        string main = Resolution.AmdLayout.Join(TextAt(parts, "main") ?? "main", null);
        _config.Mains[name] = $"{name}/{(main.EndsWith(".js", StringComparison.Ordinal) ? main[..^".js".Length] : main)}";
    }

    private Dictionary<string, Expr> EntriesOf(Expr node)
    {
        Dictionary<string, Expr> entries = [];
        if (survey.ValueOf(node) is not ObjectExpr literal)
        {
            WarnOfComputed(node);
            return entries;
        }
        foreach (Property property in literal.Properties)
        {
            string? key = property.Key is PropertyName name
                ? name.Name.ToString()
                : TextOf(property.Key ?? new SpreadExpr(property.Position, property.Value!));
            if (key is not null)
                entries[key] = property.Value!;
        }
        return entries;
    }

    private Expr[] ItemsOf(Expr node) => survey.ValueOf(node) is ArrayExpr list ? list.Items : [node];

    private string[] TextsOf(Expr node) => [.. ItemsOf(node).Select(TextOf).OfType<string>()];

    private string? TextAt(Dictionary<string, Expr> parts, string key) => parts.TryGetValue(key, out Expr? value) ? TextOf(value) : null;

    private string? TextOf(Expr node)
    {
        string? text = survey.TextOf(node);
        if (text is null)
            WarnOfComputed(node);
        return text;
    }

    private void WarnOfComputed(Expr node) =>
        Warn(
            node,
            "This part of the AMD configuration is computed, so the build goes without it",
            "Write it as a literal, or give its value with --define."
        );

    private void Warn(Expr node, string message, string fix)
    {
        if (!Suppressions.Covers(file.Source, node.Start, Catalogue.AmdAtRunTime.Code))
            file.Report(Catalogue.AmdAtRunTime, node.Start, node.Start + 1, message, fix);
    }
}
