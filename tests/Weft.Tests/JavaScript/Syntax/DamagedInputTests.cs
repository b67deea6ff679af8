using System.Text.Json;

namespace Weft.Tests.Syntax;

/// <summary>
/// Seeded mutations of every other kind of file that Weft reads, and of code on its way through the whole pipeline. Each must give a result
/// or a diagnostic.
/// </summary>
public sealed class DamagedInputTests
{
    private static readonly string Root = Path.GetFullPath("/app");

    private static readonly string[] Stylesheets =
    [
        "@charset \"utf-8\"; @layer a, b; @import url(other.css) layer(a) supports(display: grid) screen and (min-width: 1px); @import 'other.css'; @import url(\"https://example.com/a.css\"); a { color: red }",
        "/*! kept */ a:hover > b ~ .c\\:d, [e='f;}'] :is(g, h) { background: url( dot.png ), image-set('dot.png' 1x); width: calc(1px + -2% * 3); --x: { a: b }; content: '\\'\\\n' !important; & i { top: 0 } }",
        "@media (min-width: 1px) and (max-width: 2px) { @font-face { src: url(\"dot.png?#x\") format('a'), url(data:a;b,c) } } @namespace s url(x); <!-- u { v: 1e3px /* c */ 2 U+26 } -->",
    ];

    private static readonly (string Name, string Text)[] Settings =
    [
        (
            "tsconfig.json",
            """{ /* c */ "extends": ["./base.json"], "compilerOptions": { "baseUrl": "${configDir}", "paths": { "@/*": ["./*"] }, "jsx": "react", "jsxFactory": "h.a", "module": "nodenext", "target": "es2022", }, "include": ["**/*.t?"], "references": [{ "path": "./base.json" }] }"""
        ),
        (
            "node_modules/p/package.json",
            """{ "name": "p", "type": "module", "exports": { ".": [{ "browser": "./a.js", "default": null }], "./*": "./*.js" }, "imports": { "#a": "./a.js" }, "browser": { "./b.js": false }, "sideEffects": ["{a,b}.[jt]s"] }"""
        ),
        (
            "map.json",
            """{ "imports": { "q": "./other.ts", "r/": "/node_modules/p/", "s": null }, "scopes": { "./": { "q": "./other.ts" } }, "integrity": {} }"""
        ),
        ("data.json", """{ "a": [1, -2.5e3, true, null, "\u00e9\ud800\n"], "__proto__": { "b c": {} } }"""),
        (
            "mapped.js.map",
            """{ "version": 3, "sourceRoot": "src", "sources": ["a.ts", null], "sourcesContent": ["x", null], "names": ["n"], "ignoreList": [1], "mappings": "AAAAA,IAAI,C;;gBCCA" }"""
        ),
        (
            "mapped.js.map",
            """{ "version": 3, "sections": [{ "offset": { "line": 0, "column": 0 }, "map": { "version": 3, "sources": ["a.ts"], "names": [], "mappings": "AAAA,IAAI;AACA" } }] }"""
        ),
    ];

    [Fact]
    public void A_damaged_stylesheet_is_refused_or_prints_as_one_that_prints_the_same()
    {
        Random random = Seeds.NewRandom();
        for (int i = 0; i < Seeds.Count / 3; i++)
        {
            string text = Seeds.Mutate(random, Stylesheets);
            if (Minify(text).Outputs is not [var only])
                continue;
            string printed = only.ToText();
            // The conditions of an import keep their spaces, and their URLs, until they are read again as rules.
            BuildResult again = Minify(printed);
            Assert.True(
                again.Diagnostics.All(diagnostic => !diagnostic.Message.Contains("still open", StringComparison.Ordinal)),
                $"{text}\n{printed}"
            );
            if (again.Outputs is [var same] && !text.Contains("@import", StringComparison.Ordinal))
                Assert.Equal(printed.Replace(" ", ""), same.ToText().Replace(" ", ""));
        }
    }

    [Fact]
    public void Damaged_settings_data_and_source_maps_give_a_diagnostic_or_a_bundle_with_a_map()
    {
        Random random = Seeds.NewRandom();
        for (int i = -1; i < Seeds.Count / 3; i++)
        {
            MemoryFileSystem files = Files([
                ("main.ts", "import '@/other.js'; import 'p'; import 'q'; import d from './data.json'; import './mapped.js'; use(d);"),
                ("other.ts", "use();"),
                ("base.json", "{ \"include\": [\"other.ts\"] }"),
                ("node_modules/p/a.js", "import '#a'; use();"),
                ("mapped.js", "use(1);\n\nuse(2);\n//# sourceMappingURL=mapped.js.map"),
                .. Settings,
            ]);
            (string name, string text) = Settings[Math.Max(i, 0) % Settings.Length];
            if (i >= 0)
                files.Set(Path.Join(Root, name), text = Seeds.Mutate(random, [text]));
            BuildResult result = Seeds.Explained(text, () =>
                Bundler.Build(Options(files, "main.ts") with { ImportMap = "map.json", SourceMap = SourceMapMode.Linked })
            );
            Assert.True(
                result.Succeeded || (i >= 0 && result.Diagnostics.Any(diagnostic => diagnostic.Location is not null)),
                $"{text}\n{string.Join('\n', result.Diagnostics)}"
            );
            if (result.Succeeded)
                Assert.NotEmpty(JsonDocument.Parse(result.Outputs[1].ToText()).RootElement.GetProperty("mappings").GetString()!);
        }
    }

    [Fact]
    public void Damaged_code_is_checked_and_bundled_in_every_format_into_JavaScript()
    {
        Random random = Seeds.NewRandom();
        for (int i = 0; i < Seeds.Count; i++)
        {
            (string name, string[] seeds) = (i % 5) switch
            {
                0 => ("a.tsx", Seeds.TypeScript),
                1 => ("a.cjs", [.. Seeds.Scripts, .. Seeds.Modules[3..7]]),
                _ => ("a.mjs", Seeds.Modules),
            };
            string text = Seeds.Mutate(random, seeds);
            if (!Seeds.Explained(text, () => ParsePrintTests.Transform(text, name)).Succeeded)
                continue;
            MemoryFileSystem files = Files([
                (name, text),
                ("main.mjs", random.GetItems([$"export * as a from './{name}';", $"use(await import('./{name}'));"], 1)[0]),
            ]);
            var format = (OutputFormat)random.Next(Enum.GetValues<OutputFormat>().Length);
            BuildOptions options = Options(files, "main.mjs") with
            {
                ExternalPackages = true,
                Format = format,
                Minify = (Minification)random.Next(8),
                SourceMap = SourceMapMode.External,
            };
            Seeds.Explained(text, () => Inspector
                    .Graph(
                        new CheckOptions
                        {
                            WorkingDirectory = Root,
                            FileSystem = files,
                            Entries = [name],
                            ExternalPackages = true,
                        }
                    )
                    .ToJson());
            if (Seeds.Explained($"{format} {text}", () => Bundler.Build(options)) is not { Succeeded: true, Outputs: [var bundle, ..] })
                continue;
            BuildResult again = ParsePrintTests.Transform(bundle.ToText(), format == OutputFormat.Esm ? "a.mjs" : "a.cjs");
            Assert.True(
                again.Succeeded,
                $"{format} {text}\n{string.Join('\n', again.Diagnostics.Select(diagnostic => $"{diagnostic}\n{diagnostic.Location?.LineText}"))}"
            );
        }
    }

    private static BuildResult Minify(string stylesheet)
    {
        MemoryFileSystem files = Files([("main.css", stylesheet), ("other.css", "o { p: q }"), ("dot.png", "dot")]);
        BuildOptions options = Options(files, "main.css") with
        {
            Minify = Minification.All,
            Loaders = new Dictionary<string, LoaderKind> { [".png"] = LoaderKind.DataUrl },
        };
        return Seeds.Explained(stylesheet, () => Bundler.Build(options));
    }

    private static BuildOptions Options(MemoryFileSystem files, string entry) =>
        new()
        {
            WorkingDirectory = Root,
            FileSystem = files,
            Entries = [entry],
            OutDirectory = "out",
            Threads = 1,
        };

    private static MemoryFileSystem Files((string Name, string Text)[] texts)
    {
        var files = new MemoryFileSystem();
        foreach ((string name, string text) in texts)
            files.Set(Path.Join(Root, name), text);
        return files;
    }
}
