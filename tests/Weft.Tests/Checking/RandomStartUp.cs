using System.Globalization;
using System.Text;

namespace Weft.Tests.Checking;

/// <summary>
/// A seeded program whose modules read each other's exports and await each other's imports, in all the ways that a check must follow.
/// </summary>
internal sealed class RandomStartUp
{
    private readonly Random _random;
    private readonly int _count;
    private readonly bool _readsEarly;

    public RandomStartUp(int seed)
    {
        _random = new Random(seed);
        (_count, _readsEarly) = (_random.Next(2, 7), seed % 3 != 0);
        for (int module = 0; module < _count; module++)
            Files[$"m{module}.mjs"] = Module(module);
    }

    public Dictionary<string, string> Files { get; } = [];

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Module(int own)
    {
        int[] imports =
        [
            .. Enumerable
                .Range(0, _count)
                .Where(other => other != own && _random.Next(100) < (other > own ? 55 : 35))
                .OrderBy(_ => _random.Next()),
        ];
        var text = new StringBuilder(
            string.Concat(
                imports.Select(other =>
                    $"import * as n{other} from './m{other}.mjs'; import {{ v{other}, get{other}, load{other} }} from './m{other}.mjs';\n"
                )
            )
        );
        string[] readable =
        [
            .. imports.SelectMany(other => (string[])[$"v{other}", $"n{other}.v{other}", $"get{other}()", $"n{other}.get{other}()"]),
            "1",
        ];
        List<string> statements =
        [
            $"export {Pick($"const v{own} = 1;", $"let v{own} = 1;", $"var v{own} = 1;", $"class v{own} {{}}", $"function v{own}() {{}}")}",
        ];
        for (int count = _random.Next(4); count > 0; count--)
        {
            string load = Pick([Import(), Import(), .. imports.Select(other => $"load{other}()")]);
            statements.Insert(
                _random.Next(statements.Count + 1),
                _random.Next(10) switch
                {
                    < 2 => Pick("await null;", "await Promise.resolve().then(() => {});", "await new Promise(r => setTimeout(r, 1));"),
                    < 8 when _readsEarly => Read(Pick(readable)),
                    _ => Pick(
                        $"await {load};",
                        $"{load};",
                        $"await Promise.all([1, {load}]);",
                        $"{{ const p = {load}; await 0; await p; }}",
                        $"await (async () => {{ {load}; }})();",
                        $"await {load}.then(() => 1);"
                    ),
                }
            );
        }
        return text.AppendJoin('\n', statements)
            .Append('\n')
            .Append(
                CultureInfo.InvariantCulture,
                $"export function get{own}() {{ return {(_readsEarly ? Pick($"v{own}", Pick([.. imports.Select(other => $"v{other}"), "1"])) : "1")}; }}\n"
            )
            .Append(
                CultureInfo.InvariantCulture,
                $"export {Pick($"function load{own}() {{ return {Import()}; }}", $"async function load{own}() {{ await 0; await {Import()}; }}", $"async function load{own}() {{}}")}\n"
            )
            .ToString();
    }

    private string Import() => $"import('./m{_random.Next(_count)}.mjs')";

    private string Read(string value) =>
        Pick(
            $"sink({value});",
            $"(() => sink({value}))();",
            $"sink(() => {value});",
            $"try {{ sink({value}); }} catch {{}}",
            $"[0].forEach(() => sink({value}));",
            $"await (async () => {{ await 0; sink({value}); }})();",
            $"new (class {{ a = {value}; }})();",
            $"if (false) sink({value});",
            $"({{ get a() {{ return {value}; }} }}).a;"
        );
}
