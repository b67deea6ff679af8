using System.Runtime.CompilerServices;
using Weft.Plugins;
using Weft.Resolution;
using Weft.Text;

namespace Weft.Hosting.Tailwind;

/// <summary>What an <c>@source</c> names: a folder, a file or a glob, from the folder of its stylesheet.</summary>
internal sealed record Source(string Base, string Pattern, bool IsNegated)
{
    /// <summary>The path up to the first wildcard, and the pattern for the rest, if there is any.</summary>
    public (string Start, Glob? Wildcards) Split()
    {
        string[] names = Pattern.Split('/');
        int plain = names.TakeWhile(name => !name.AsSpan().ContainsAny('*', '?', '{')).Count();
        string start = Path.TrimEndingDirectorySeparator(Specifiers.Absolute(string.Join('/', names[..plain]), Base));
        return (start, names[plain..] is [] or ["**", "*"] ? null : new Glob(string.Join('/', names[plain..]), hasGroups: true));
    }
}

/// <summary>Finds the files that may hold class names, as Tailwind's own tools do, and searches them on all cores.</summary>
internal sealed class SourceScanner
{
    private static readonly HashSet<string> SkippedFolders =
    [
        .. ".git .hg .jj .svn .next .nuxt .svelte-kit .turbo .vercel .venv .vs .yarn .parcel-cache .pnpm-store __pycache__ node_modules venv".Split(
            ' '
        ),
    ];

    private static readonly HashSet<string> SkippedFiles = ["package-lock.json", "pnpm-lock.yaml", "bun.lockb", ".gitignore", ".env"];

    private static readonly HashSet<string> SkippedExtensions = new(
        (
            ".less .lock .sass .scss .styl .log .map .png .jpg .jpeg .gif .webp .avif .bmp .ico .psd .tif .tiff .woff .woff2 .ttf .otf .eot "
            + ".mp3 .mp4 .mov .avi .webm .wav .ogg .flac .pdf .zip .gz .br .tgz .tar .7z .jar .nupkg .dll .exe .pdb .so .wasm .bin .db .sqlite"
        ).Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private readonly ConditionalWeakTable<SourceText, HashSet<string>> _found = [];

    public HashSet<string> Scan(HookContext context, List<Source> sources)
    {
        var walk = new Walk(context);
        foreach (Source source in sources)
            walk.Apply(source);
        string[] files = [.. walk.Files];
        var found = new HashSet<string>?[files.Length];
        var threads = new ParallelOptions
        {
            MaxDegreeOfParallelism = context.Driver.Workers.Count,
            CancellationToken = context.Cancellation,
        };
        Parallel.For(0, files.Length, threads, i =>
            found[i] = Read(context, files[i]) is { } text ? _found.GetValue(text, CandidateFinder.In) : null
        );
        return [.. found.SelectMany(names => names ?? [])];
    }

    private static SourceText? Read(HookContext context, string path)
    {
        try
        {
            return context.Read(path, isSource: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A file that another program has locked, or that is not ours to read, is no source of this site.
            return null;
        }
    }

    private sealed class Walk(HookContext context)
    {
        private readonly HashSet<string> _outputs = OutputsOf(context);

        public HashSet<string> Files { get; } = [];

        public void Apply(Source source)
        {
            (string start, Glob? rest) = source.Split();
            bool Covers(string path) =>
                Site.Holds(start, path)
                && (
                    rest is null
                    || Ancestors(path, start).Any(each => rest.Matches(Specifiers.WithSlashes(Path.GetRelativePath(start, each))))
                );
            if (source.IsNegated)
            {
                Files.RemoveWhere(Covers);
                return;
            }
            if (rest is null && context.Driver.Files.KindOf(start) == FileKind.File)
            {
                Files.Add(start);
                return;
            }
            // A glob asks for its files by name, and a folder that is ignored as a whole is asked for in spite of that.
            IgnoreRules? rules = RulesAbove(start, out bool isIgnored);
            Visit(start, isIgnored ? null : rules, readsRules: !isIgnored, rest is null ? null : Covers);
        }

        private static IEnumerable<string> Ancestors(string path, string? until = null)
        {
            for (string? each = path; each is not null && each != until; each = Path.GetDirectoryName(each))
                yield return each;
        }

        /// <summary>An earlier output must not feed the next.</summary>
        private static HashSet<string> OutputsOf(HookContext context)
        {
            if (context.Options is not BuildOptions options)
                return [];
            string?[] paths = [options.OutDirectory, options.OutFile, Path.ChangeExtension(options.OutFile, ".css"), options.Metafile];
            return
            [
                .. paths
                    .OfType<string>()
                    .Select(path => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, context.WorkingDirectory))),
            ];
        }

        /// <summary>Rules count from the root of the repository down. With no repository, only the project's own do.</summary>
        private IgnoreRules? RulesAbove(string start, out bool isIgnored)
        {
            List<string> chain = [.. Ancestors(start)];
            int top = chain.FindIndex(folder => context.Driver.Files.KindOf(Path.Join(folder, ".git")) is not null);
            IgnoreRules? rules = null;
            isIgnored = chain.Exists(folder => Path.GetFileName(folder) == "node_modules");
            for (int i = top >= 0 ? top : chain.IndexOf(context.WorkingDirectory); i > 0; i--)
            {
                rules = WithRulesOf(chain[i], rules);
                isIgnored |= rules?.Ignores(chain[i - 1], isFolder: true) == true;
            }
            // A project inside an ignored folder still has its own rules.
            if (isIgnored && Site.Holds(start, context.WorkingDirectory))
                (isIgnored, rules) = (false, null);
            return rules;
        }

        private IgnoreRules? WithRulesOf(string folder, IgnoreRules? above) =>
            Read(context, Path.Join(folder, ".gitignore")) is { } text ? new IgnoreRules(folder, text.ToString(), above) : above;

        private void Visit(string folder, IgnoreRules? rules, bool readsRules, Func<string, bool>? isAsked)
        {
            IReadOnlyList<FileEntry> entries = context.List(folder) ?? [];
            if (readsRules && entries.Any(entry => entry.Name == ".gitignore"))
                rules = WithRulesOf(folder, rules);
            bool isDotNet = entries.Any(entry => Path.GetExtension(entry.Name) is ".csproj" or ".fsproj" or ".vbproj");
            foreach ((string name, FileKind kind) in entries)
            {
                string path = Path.Join(folder, name);
                if (_outputs.Contains(path) || Weft.Files.OutputWriter.IsTemporary(path))
                    continue;
                if (kind == FileKind.Directory)
                {
                    if (
                        !SkippedFolders.Contains(name)
                        && !(isDotNet && name is "bin" or "obj")
                        && rules?.Ignores(path, isFolder: true) != true
                    )
                        Visit(path, rules, readsRules, isAsked);
                }
                else if (isAsked?.Invoke(path) ?? (IsSource(name) && rules?.Ignores(path, isFolder: false) != true))
                {
                    Files.Add(path);
                }
            }
        }

        private static bool IsSource(string name) =>
            !SkippedExtensions.Contains(Path.GetExtension(name))
            && !SkippedFiles.Contains(name)
            && !name.StartsWith(".env.", StringComparison.Ordinal);
    }
}
