namespace Weft.Tests.Output;

/// <summary>Classic scripts that declare, replace and look for each other's globals, and note what they find. None of them throws.</summary>
internal sealed class RandomScripts(int seed)
{
    private static readonly string[] Variables = ["a", "e", "t", "module", "App"],
        Functions = ["f", "n", "status", "onresize"],
        Lexical = ["r", "K", "Option", "o", "i"];

    private readonly Random _random = new(seed);
    private readonly HashSet<string> _taken = [];
    private int _values;

    /// <summary>An expression that notes every name.</summary>
    public static string LookAtAll =>
        string.Join(", ", Variables.Concat(Functions).Concat(Lexical).Select(name => $"look(() => {name}), look(() => window.{name})"));

    public List<string> Write()
    {
        List<string> scripts = [];
        bool allStrict = _random.Next(8) == 0;
        for (int count = _random.Next(2, 6); scripts.Count < count; )
        {
            string[] statements = [.. Enumerable.Range(0, _random.Next(2, 9)).Select(_ => Statement())];
            string start = allStrict ? "'use strict';\n" : Pick("", "", "'use strict';\n", "#!/usr/bin/env node\n", "\uFEFF");
            scripts.Add(start + string.Join('\n', statements) + Pick("", "\nnote(0) // no semicolon"));
        }
        return scripts;
    }

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private string Value() =>
        Pick(
            $"{++_values}",
            $"[{++_values}, {Mode}]",
            $"() => {Mode}",
            $"function (x = 1) {{ return {Mode}; }}",
            "this === window",
            "window.none?.x ?? 2 ** 3"
        );

    private static string Mode => "(function () { return this ? 'sloppy' : 'strict'; })()";

    private string Statement()
    {
        (string variable, string function, string lexical) = (Pick(Variables), Pick(Functions), Pick(Lexical));
        string any = Pick(variable, function, lexical);
        return _random.Next(14) switch
        {
            0 => $"var {variable} = {Value()}, {Pick(Variables)};",
            1 or 2 => $"function {function}({Pick("", "...rest")}) {{ return [{++_values}, {Mode}]; }}",
            3 or 4 when _taken.Add(lexical) => Pick(
                $"let {lexical} = {Value()};",
                $"const {lexical} = {Value()};",
                $"const {{ x: {lexical} = {Value()} }} = {{}};",
                $"class {lexical} {{ static #n = {++_values}; static toString() {{ return 'class ' + {lexical}.#n; }} }}"
            ),
            5 => $"for (var {variable} {Pick("of [1, 2]", "in { k: 1 }", "= 5; !1; ")}) note({variable});",
            6 => $"if (!window.none) {{ var [{variable}] = [{Value()}]; }}",
            7 => $"var {variable} = {variable} || ({Value()});",
            8 => $"note('{any}' in window);",
            9 => $"look(() => typeof {any});",
            10 => $"look(() => {any});",
            11 => $"look(() => {variable} = {++_values});",
            12 => $"(function (local) {{ let other = local + 1; note(other, {Mode}); }})({++_values});",
            _ => $"note({Mode});",
        };
    }
}
