using Weft.Compiling;
using Weft.Diagnostics;

namespace Weft.Content;

/// <summary>What <c>import.meta.env</c> holds. Only a file that asks reads the <c>.env</c> files, and so only it depends on them.</summary>
internal static class PublicVariables
{
    public static IReadOnlyList<string> PrefixesOf(GraphOptions options) =>
        options.EnvPrefixes is [] ? ["VITE_", "WEFT_PUBLIC_"] : options.EnvPrefixes;

    public static void Check(GraphOptions options, DiagnosticLog log)
    {
        void Refuse(string message, string fix) => log.Add(Catalogue.InvalidOption.Anywhere(message, fix));
        if (options.EnvPrefixes.Contains(""))
            Refuse("An empty prefix would make every variable of the environment public", "Give one such as PUBLIC_.");
        if (options.Mode is { } mode && (mode is "" or "local" || mode.AsSpan().ContainsAny('/', '\\', '\0')))
            Refuse($"\"{mode}\" cannot be a mode, since .env.{mode} cannot be its file", "Give a name such as staging.");
    }

    /// <summary>Each value is a string or a Boolean. No name that lacks a public prefix leaves this method.</summary>
    /// <exception cref="IOException">A file cannot be read.</exception>
    public static SortedDictionary<string, object> Read(FileContent content)
    {
        CompileSettings settings = content.Settings;
        var options = (GraphOptions)settings.Options;
        string mode = options.Mode ?? (settings.Minify == Minification.All ? "production" : "development");
        var files = new DotEnv(Environment.GetEnvironmentVariable);
        if (!AddFiles(files, content, settings.Site.Root, mode) && settings.Site.Root != settings.WorkingDirectory)
            AddFiles(files, content, settings.WorkingDirectory, mode);

        SortedDictionary<string, object> variables = new(StringComparer.Ordinal);
        foreach (string name in files.Names.Concat(Environment.GetEnvironmentVariables().Keys.Cast<string>()))
        {
            if (PrefixesOf(options).Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal)))
                variables[name] = ValueOf(files, name);
        }
        bool isProduction = options.IsProduction(settings.Minify);
        (variables["MODE"], variables["BASE_URL"]) = (mode, settings.Site.BaseUrl);
        (variables["PROD"], variables["DEV"], variables["SSR"]) = (isProduction, !isProduction, false);
        return variables;
    }

    private static string ValueOf(DotEnv files, string name)
    {
        try
        {
            return files.ValueOf(name) ?? "";
        }
        catch (InvalidDataException error)
        {
            throw new IOException($"it needs {name} from a .env file, and {error.Message}");
        }
    }

    private static bool AddFiles(DotEnv files, FileContent content, string folder, string mode)
    {
        bool hasAny = false;
        foreach (string name in (string[])[".env", ".env.local", $".env.{mode}", $".env.{mode}.local"])
        {
            if (content.ReadOther(Path.Join(folder, name)) is not { } text)
                continue;
            files.Add(text.ToString());
            files.HasOtherEncoding |= !text.IsValidUtf8;
            hasAny = true;
        }
        return hasAny;
    }
}
