namespace Weft.Tests.Harness;

/// <summary>One way to build a program.</summary>
public sealed record Variant(OutputFormat Format, bool Splits, bool Minifies, string? Target = null)
{
    public static IReadOnlyList<Variant> All { get; } =
    [
        .. from format in Enum.GetValues<OutputFormat>()
        where format != OutputFormat.Script
        from splits in (bool[])(format is OutputFormat.Iife or OutputFormat.Umd or OutputFormat.Userscript ? [false] : [false, true])
        from minifies in (bool[])[false, true]
        select new Variant(format, splits, minifies),
    ];

    /// <summary>Stands for what <see cref="Developed"/> makes, which is no build.</summary>
    public static Variant Development { get; } = new(OutputFormat.Esm, false, false) { Name = "Development" };

    public string Name
    {
        get => field ?? $"{Format}{(Splits ? "-split" : "")}{(Minifies ? "-minified" : "")}{(Target is null ? "" : $"-{Target}")}";
        private init;
    }

    /// <summary>Sends the output to a folder of its own, in the form that <see cref="Host"/> loads.</summary>
    public BuildOptions Apply(BuildOptions options)
    {
        string extension = Format switch
        {
            OutputFormat.Esm => ".mjs",
            OutputFormat.Cjs or OutputFormat.Umd => ".cjs",
            _ => ".js",
        };
        return options with
        {
            Format = Format,
            Target = Target,
            Minify = Minifies ? Minification.All : Minification.None,
            OutDirectory = Splits ? $"out/{Name}" : null,
            OutFile = Splits ? null : $"out/{Name}/main{extension}",
            OutExtension = extension,
            GlobalName = Format == OutputFormat.Iife ? "Exported" : null,
        };
    }
}
