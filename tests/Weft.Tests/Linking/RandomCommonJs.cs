using System.Globalization;
using System.Text;

namespace Weft.Tests.Linking;

/// <summary>A seeded program of CommonJS files that export and use names in the ways that compilers and people write.</summary>
public sealed class RandomCommonJs
{
    private static readonly string[] Names = ["a", "b", "c", "d"];

    private readonly Random _random;
    private readonly int _count;

    public RandomCommonJs(int seed)
    {
        _random = new Random(seed);
        _count = _random.Next(2, 7);
        Files.Add(("main.mjs", Main()));
        for (int i = 0; i < _count; i++)
            Files.Add(($"m{i}.cjs", Module(i)));
    }

    public List<(string Name, string Text)> Files { get; } = [];

    public override string ToString() => string.Concat(Files.Select(file => $"--- {file.Name}\n{file.Text}"));

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private bool Sometimes(int percent) => _random.Next(100) < percent;

    private string Main()
    {
        var text = new StringBuilder("import m from './m0.cjs';\nconst see = (v) => typeof v === 'function' ? see(attempt(v)) : ");
        text.Append("v && typeof v === 'object' && !(v instanceof Error) ? Object.keys(v).join() : v;\n");
        for (int i = _random.Next(1, 4); i > 0; i--)
        {
            string use = Sometimes(8) ? "m" : Pick($"m.{Pick(Names)}", $"m.{Pick(Names)}", $"m.{Pick(Names)}()");
            text.Append(CultureInfo.InvariantCulture, $"try {{ log(see({use})); }} catch (error) {{ log(error); }}\n");
        }
        return text.ToString();
    }

    private string Module(int index)
    {
        var text = new StringBuilder("'use strict';\n");
        bool isCompiled = Sometimes(60);
        if (isCompiled)
        {
            text.Append("var __exportStar = (this && this.__exportStar) || function (from, to) { for (const key in from) ");
            text.Append("if (!Object.hasOwn(to, key)) Object.defineProperty(to, key, { enumerable: true, get: () => from[key] }); };\n");
            text.Append("Object.defineProperty(exports, '__esModule', { value: true });\n");
        }
        string[] own = [.. Names.Where(_ => Sometimes(70))];
        if (isCompiled && own.Length > 0)
            text.Append(CultureInfo.InvariantCulture, $"{string.Concat(own.Select(name => $"exports.{name} = "))}void 0;\n");
        List<string> values = [$"'m{index}'", $"exports.{Pick(Names)}"],
            holders = [];
        for (int i = _random.Next(4); i > 0 && index + 1 < _count; i--)
        {
            string require = $"require('./m{(Sometimes(6) ? _random.Next(_count) : _random.Next(index + 1, _count))}.cjs')";
            string name = Pick(Names),
                form = Pick("holder", "holder", "holder", "pattern", "member", "bare", isCompiled ? "star" : "bare");
            text.Append(
                form switch
                {
                    "holder" => $"{Pick("var", "const")} h{i} = {require};\n",
                    "pattern" => $"const {{ {name}: v{i} }} = {require};\n",
                    "member" => $"var v{i} = {require}.{name};\n",
                    "star" => $"__exportStar({require}, exports);\n",
                    _ => $"{require};\n",
                }
            );
            if (form == "holder")
                holders.Add($"h{i}");
            if (form is "pattern" or "member")
                values.Add($"v{i}");
        }
        values.AddRange(holders.SelectMany(holder => (string[])[$"{holder}.{Pick(Names)}", $"{holder}.{Pick(Names)}"]));
        foreach (string name in own)
            text.Append(Export(name, values, holders)).Append('\n');
        if (Sometimes(25))
            text.Append(Effect(index, values, holders)).Append('\n');
        return text.ToString();
    }

    private string Export(string name, List<string> values, List<string> holders)
    {
        string value = Pick([.. values]),
            other = Pick(Names);
        string result = Pick(value, value, $"this.{other}", $"{Pick([.. holders, "h0"])}.{other}()", $"typeof {value}");
        string function = $"function f{name}() {{ return {result}; }}";
        string getter = holders.Count > 0 ? $"{Pick([.. holders])}.{other}" : "'plain'";
        return Pick(
            $"exports.{name} = {value};",
            $"module.exports.{name} = {function};",
            $"{function}\nexports.{name} = f{name};",
            $"exports.{name} = f{name};\n{function}",
            $"const c{name} = exports.{name} = () => {result};",
            $"class K{name} {{ static s = {value}; }}\nthis.{name} = () => K{name}.s;",
            $"let n{name} = 0;\nexports.{name} = () => (exports.{name}2 = ++n{name}, exports.{name}2);",
            $"Object.defineProperty(exports, '{name}', {{ enumerable: true, configurable: true, get: function () {{ return {getter}; }} }});",
            Sometimes(15) && holders.Count > 0 ? $"exports.{name} = {Pick([.. holders])};" : $"exports['{name}'] = '{name}';"
        );
    }

    private string Effect(int index, List<string> values, List<string> holders)
    {
        string holder = Pick([.. holders, "exports"]),
            name = Pick(Names);
        return Pick(
            $"log('m{index}');",
            $"log('m{index}', typeof {Pick([.. values])});",
            $"attempt(() => {{ {holder}.{name} = function () {{ return this.{Pick(Names)}; }}; }});",
            $"log(Object.keys({holder}).join());",
            $"log(attempt(() => {{ {holder}.{name} = 'patched'; }}));",
            $"log(attempt(() => delete {holder}.{name}));",
            $"log({holder}.hasOwnProperty('{name}'), '{Pick(Names)}' in {holder});",
            $"if (typeof {holder}.{name} === 'string') log({holder}.{name});",
            $"Object.defineProperty(exports, 'e', {{ enumerable: true, get() {{ log('read m{index}'); }} }});",
            $"module.exports = {{ {name}: {Pick([.. values])} }};"
        );
    }
}
