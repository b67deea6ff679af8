using System.Text.Json;
using Weft.Binding;
using Weft.Compiling;
using Weft.Tests.Harness;
using Weft.Text;

namespace Weft.Tests.Loading;

/// <summary>Compares the exports that Weft detects in CommonJS with those of the lexer that Node uses.</summary>
public class ExportLexerTests
{
    private const string Reference = """
        const { parse } = require(process.argv[1]);
        const fs = require("fs");
        const found = {};
        for (const file of fs.readFileSync(0, "utf8").split("\n")) {
          // It refuses ES modules, and what it cannot cut into tokens.
          try { const { exports, reexports } = parse(fs.readFileSync(file, "utf8")); found[file] = [exports, reexports]; } catch {}
        }
        console.log(JSON.stringify(found));
        """;

    private static readonly string[] Pieces =
    [
        "exports.a = 1;",
        "module.exports.b == 1;",
        "exports['c-\\u0064'] = 1;",
        "other.exports.no = 1;",
        "module.exports = { e, f: g, 'h': i, ...require('./spread'), ...rest, j: 1, k };",
        "module.exports = { l: m , n };",
        "module.exports = { get o() {}, p };",
        "module.exports = require('./whole');",
        "Object.defineProperty(exports, 'q', { value: 1 });",
        "Object.defineProperty(exports, 'r', { enumerable: true, get: function () { return s.t; } });",
        "Object.defineProperty(exports, 'a', { enumerable: true, get() { return effect(); } });",
        "Object.defineProperty(module.exports, 'u', { enumerable: false, value: 1 });",
        "tslib.__exportStar(require('./star'), exports);",
        "{ __export(require('./nested')); }",
        "var _v = _interopRequireWildcard(require('./v'));",
        "Object.keys(_v).forEach(function (key) { if (key === 'default' || key === '__esModule') return; if (key in exports && exports[key] === _v[key]) return; exports[key] = _v[key]; });",
        "Object.keys(_v).forEach(function (k) { if (k !== 'default' && !exports.hasOwnProperty(k)) Object.defineProperty(exports, k, { enumerable: true, get: function () { return _v[k]; } }); });",
        "/* exports.comment = 1 */ // exports.line = 1\n",
        "x = `exports.text = ${(exports.inside = { y: `}` })} exports.more = 1`;",
        "if (x) /exports.pattern = ['/]/.test(y);",
        "x = y / 2; exports.divided = x++ / 3;",
        "exports.größe = \"exports.string = 1\";",
    ];

    [Fact]
    public void Finds_what_Node_finds_in_the_installed_packages()
    {
        string folder = Environment.GetEnvironmentVariable("WEFT_LEXER_FOLDER") ?? Tools.Package("");
        Assert.InRange(
            Compare([
                .. Directory
                    .EnumerateFiles(folder, "*.*js", SearchOption.AllDirectories)
                    .Where(path => Path.GetExtension(path) is ".js" or ".cjs"),
            ]),
            50,
            int.MaxValue
        );
    }

    [Fact]
    public void Finds_what_Node_finds_in_random_mixtures_of_its_patterns()
    {
        using var project = new Project();
        var random = new Random(12);
        for (int i = 0; i < 400; i++)
            project.Write($"{i}.js", string.Join(i % 2 == 0 ? "\n" : " ", random.GetItems(Pieces, random.Next(1, 8))));
        Assert.Equal(400, Compare(Directory.GetFiles(project.Folder)));
    }

    /// <summary>Gives how many files were compared.</summary>
    private static int Compare(string[] files)
    {
        string json = Processes
            .Run(Tools.Node, ["-e", Reference, Tools.Package("cjs-module-lexer")], Tools.Repository, string.Join('\n', files))
            .Succeeded();
        Dictionary<string, string[][]> expected = JsonSerializer.Deserialize<Dictionary<string, string[][]>>(json)!;
        static string Spell(IEnumerable<string> names, IEnumerable<string> reexports) =>
            $"{string.Join(' ', names.Order(StringComparer.Ordinal))} from {string.Join(' ', reexports.Order(StringComparer.Ordinal))}";
        List<string> differences = [];
        foreach ((string file, string[][] wanted) in expected)
        {
            DetectedExports found = new ExportLexer(SourceText.Decode(file, File.ReadAllBytes(file))).Run();
            if (Spell(wanted[0], wanted[1]) != Spell(found.Names, found.Reexports))
                differences.Add(
                    $"{file}: lacks {Spell(wanted[0].Except(found.Names), wanted[1].Except(found.Reexports))}; adds {Spell(found.Names.Except(wanted[0]), found.Reexports.Except(wanted[1]))}"
                );
        }
        Assert.True(differences.Count == 0, $"{differences.Count} of {expected.Count} differ:\n{string.Join('\n', differences.Take(12))}");
        return expected.Count;
    }
}
