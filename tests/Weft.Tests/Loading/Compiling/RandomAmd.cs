using System.Text;
using System.Text.Json;

namespace Weft.Tests.Loading.Compiling;

/// <summary>A program for RequireJS, in which each module notes what it was given. It has cycles, and every form of <c>define</c>.</summary>
internal sealed class RandomAmd(int seed)
{
    private readonly Random _random = new(seed);

    public void WriteTo(Harness.Project project, string folder)
    {
        int count = _random.Next(3, 9);
        string[] ids = [.. Enumerable.Range(0, count).Select(i => $"{Pick("", "app/", "app/deep/", "vendor/")}m{i}")];
        for (int i = 0; i < count; i++)
        {
            string[] needs =
            [
                .. ids.Where((_, other) => other != i && _random.Next(other > i ? 3 : 7) == 0).Select(id => Spell(id, ids[i])),
            ];
            needs = [.. needs, .. Pick<string[]>([], [], ["text!notes/a.html"], ["old"], ["mapped"], ["inline"])];
            project.Write(
                $"{folder}/js/{ids[i].Replace("vendor/", "../third-party/", StringComparison.Ordinal)}.js",
                Module(ids[i], needs)
            );
        }
        project.Write($"{folder}/js/notes/a.html", "<p>\"é\"\n</p>");
        project.Write(
            $"{folder}/js/text.js",
            "define({ load(name, require, done) { fetch(require.toUrl(name)).then(r => r.text()).then(done); } });"
        );
        project.Write($"{folder}/js/base.js", "var Base = { name: 'base' }; function named() { return Base.name; }");
        project.Write($"{folder}/third-party/old-1.0.js", "var Old = Old || {}; Old.name = 'old on ' + named() + (this === window);");
        project.Write($"{folder}/js/one.js", "define({ name: 'one' });");
        project.Write($"{folder}/js/two.js", "define(['module'], module => ({ name: module.id + module.config().size }));");
        string first = Pick(ids),
            later = Pick(ids);
        project.Write(
            $"{folder}/js/main.js",
            $$"""
            require.config({
              baseUrl: "{{folder}}/js",
              paths: { vendor: "../third-party", old: "../third-party/old-1.0" },
              map: { "*": { mapped: "one" }, "app/deep": { mapped: "two" } },
              shim: { old: { deps: ["base"], exports: "Old" } },
              config: { two: { size: 2 } },
            });
            // RequireJS throws for a module of a cycle that has no value yet.
            function orNone(get) { try { return get(); } catch {} }
            define("inline", { name: "inline" });
            require(["{{first}}"], function (first) {
              note("first", [first]);
              require(["require", "{{later}}"], function (require, later) { note("later", [later, require("{{first}}")]); done(); });
            });
            """
        );
    }

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Spell(string id, string from) =>
        _random.Next(2) == 0 ? id : "./" + string.Concat(Enumerable.Repeat("../", from.Count(c => c == '/'))) + id;

    private string Module(string id, string[] needs)
    {
        string list = string.Concat(needs.Select(need => $", {JsonSerializer.Serialize(need)}")),
            name = Pick("", "", $"'{id}', ");
        string Note(int skipped) => $"note('{id}', [].slice.call(arguments, {skipped}));";
        var required = new StringBuilder().AppendJoin(", ", needs.Select(need => $"orNone(() => require('{need}'))"));
        return _random.Next(8) switch
        {
            0 => $"define({name}{{ name: '{id}' }});",
            1 =>
                $"define({name}['require'{list}], function () {{ {Note(1)} return {{ name: late{id[^1]} }}; }});\nvar late{id[^1]} = '{id}';",
            2 => $"define({name}['exports'{list}], function (exports) {{ {Note(1)} this.name = '{id}'; }});",
            3 => $"define({name}['module'{list}], function (module) {{ {Note(1)} module.exports = {{ name: module.id }}; }});",
            4 => $"define({name}function (require, exports) {{ exports.early = 1; note('{id}', [{required}]); exports.name = '{id}'; }});",
            5 =>
                $"define({name}['require'{list}], function () {{ {Note(1)} return {Pick("undefined", "null", "0", "Promise.resolve()", "{ __esModule: true, default: 1 }")}; }});",
            _ => $$"""
                (function (root, factory) {
                  {{Pick("", "if (typeof module === 'object') module.exports = require('absent'); else")}}
                  if (typeof define === 'function' && define.amd) define({{name}}['require'{{list}}], factory);
                  else root.never = factory();
                })(this, function () { {{Note(1)}} return { name: '{{id}}' }; });
                """,
        };
    }
}
