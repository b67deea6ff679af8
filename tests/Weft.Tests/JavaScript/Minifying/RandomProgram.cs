namespace Weft.Tests.Minifying;

/// <summary>
/// A seeded program that always ends, and records what it does with <c>log</c>. It is dense in what a minifier can get wrong: shadowed and
/// early names, getters, conversions, short circuits and jumps.
/// </summary>
public sealed class RandomProgram(int seed, bool isSloppy)
{
    private static readonly string[] Names = ["a", "b", "c", "e", "t", "n"];
    private static readonly string[] Literals =
    [
        "0",
        "1",
        "2",
        "-1",
        "0.5",
        "-0",
        "1e21",
        "255",
        "\"\"",
        "\"a\"",
        "\"1\"",
        "'u'",
        "\"undefined\"",
        "true",
        "false",
        "null",
        "undefined",
        "void 0",
        "NaN",
        "Infinity",
        "1n",
        "[]",
        "({})",
    ];
    private static readonly string[] Operators =
    [
        "+",
        "+",
        "-",
        "*",
        "/",
        "%",
        "**",
        "&",
        "|",
        "^",
        "<<",
        ">>",
        ">>>",
        "<",
        ">=",
        "==",
        "!=",
        "===",
        "===",
        "!==",
        "&&",
        "&&",
        "||",
        "||",
        "??",
    ];

    private readonly Random _random = new(seed);
    private int _marks,
        _loops,
        _functions;
    private List<string> _labels = [];

    /// <summary>The module that <see cref="Main"/> imports from.</summary>
    public string Library() =>
        $$"""
            export const K = {{Pick(Literals)}}, L = {{Pick(Literals)}};
            export let counter = 0;
            export function bump() { return ++counter; }
            export class Box { static made = 0; constructor(value) { this.value = value; } get seen() { log("seen"); return this.value; } }
            const a = {{Pick(Literals)}}, b = 1, c = 2, e = 3, t = 4, n = 5;
            export const unused = {{Expression(2)}};
            """;

    public string Main() =>
        (
            isSloppy
                ? "var { K, L, bump, Box } = require('./lib.mjs'), counter = 0, lib = { K };\n"
                : "import { K, L, counter, bump, Box } from './lib.mjs'; import * as lib from './lib.mjs';\n"
        )
        + "let a = 1, b = spy('b'), c = null; var e = 'e'; const t = 0; function n(x) { log('n', x); return x; }\n"
        + string.Concat(
            Enumerable
                .Range(0, 6)
                .Select(_ =>
                    $"try {{ log('result', {Function(3)}({Expression(0)}, {Expression(0)})); }} catch (error) {{ log('threw', error?.name ?? error); }}\n"
                )
        )
        + $"const last = {Expression(2)};\n{Expression(2)};\nlog(a, c, e);\n";

    private string Pick(params string[] choices) => choices[_random.Next(choices.Length)];

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private string Function(int depth)
    {
        (int loops, List<string> labels) = (_loops, _labels);
        (_loops, _labels, _functions) = (0, [], _functions + 1);
        string[] parameters = [.. Names.OrderBy(_ => _random.Next()).Take(_random.Next(3))];
        string list = string.Join(", ", parameters.Select(name => Chance(0.15) ? $"{name} = {Expression(0)}" : name)),
            body = Body(depth, [.. parameters], isFunction: true);
        (_loops, _labels, _functions) = (loops, labels, _functions - 1);
        return Chance(0.5) ? $"(function ({list}) {{ {body} }})" : $"(({list}) => {{ {body} }})";
    }

    /// <summary>Variables of <c>var</c> have names of their own, so that they never collide with a <c>let</c>.</summary>
    private string Body(int depth, HashSet<string> declared, bool isFunction = false)
    {
        List<string> statements = isFunction ? ["var v, w;"] : [];
        for (int count = 1 + _random.Next(5); count > 0; count--)
        {
            string name = Pick(Names);
            if (!Chance(0.4) || !declared.Add(name))
            {
                statements.Add(Statement(depth));
                continue;
            }
            statements.Add(
                _random.Next(10) switch
                {
                    < 4 => $"const {name} = {Expression(_random.Next(3))};",
                    < 7 => $"let {name} = {Expression(_random.Next(3))};",
                    7 => $"let {name};",
                    8 => $"const {{ p: {name} = {Expression(0)} }} = {Pick("spy('d')", "({})")};",
                    _ => $"function {name}(x) {{ return log({++_marks}, x, {Pick([.. Names.Where(other => other != name)])}); }}",
                }
            );
            if (Chance(0.5))
            {
                statements.Add(
                    Pick(
                        $"log({name});",
                        $"log({Expression(1)}, {name});",
                        $"if ({name}) {Statement(0)}",
                        $"return {name}.p;",
                        $"v = {name};"
                    )
                );
            }
        }
        return string.Join(' ', statements);
    }

    private string Block(int depth) => Chance(0.5) ? Statement(depth) : $"{{ {Body(depth, [])} }}";

    private string Statement(int depth) =>
        _random.Next(depth <= 0 ? 8 : 19) switch
        {
            0 or 1 => $"log({++_marks}, {Expression(2)});",
            2 or 3 => $"({Expression(2)});",
            4 => $"var {Pick("v", "w", "z")} = {Expression(1)};",
            5 => Pick("return;", $"return {Expression(2)};", $"return {Expression(1)};", $"throw {Expression(0)};"),
            6 => _loops > 0 ? Pick("break;", "continue;")
            : _labels.Count > 0 ? $"break {Pick([.. _labels])};"
            : "return;",
            7 => $"{Pick("v", "w", "b.p", Pick(Names))} = {Expression(1)};",
            8 or 9 or 10 => $"if ({Expression(2)}) {Block(depth - 1)}",
            11 or 12 or 13 => $"if ({Expression(2)}) {{ {Body(depth - 1, [])} }} else {Block(depth - 1)}",
            14 => Loop(depth - 1),
            15 =>
                $"try {{ {Body(depth - 1, [])} }} {Pick($"catch (x) {{ {Body(depth - 1, [])} }}", $"finally {{ {Body(depth - 1, [])} }}", "catch (x) { log('caught', x?.name); }")}",
            16 =>
                $"switch ({Expression(1)}) {{ case 0: {Statement(depth - 1)} case 1: {Statement(depth - 1)} break; default: {Statement(depth - 1)} {Pick("break;", "")} }}",
            17 => Labeled(depth - 1),
            _ => Chance(0.2) ? $"log(eval({Pick("'v'", "'w = 1'", "'typeof a'")}));" : $"{{ {Body(depth - 1, [])} }}",
        };

    private string Loop(int depth)
    {
        int id = ++_marks;
        _loops++;
        string body = Block(depth);
        _loops--;
        return Pick(
            $"for (let i{id} = 0; i{id} < 2; i{id}++) {body}",
            $"for (const x of [0, 1]) {body}",
            $"{{ var j{id} = 0; while (j{id}++ < 2) {body} }}",
            $"{{ let j{id} = 0; do {body} while (j{id}++ < 1); }}"
        );
    }

    private string Labeled(int depth)
    {
        _labels.Add($"label{++_marks}");
        string statement = $"{_labels[^1]}: {{ {Body(depth, [])} }}";
        _labels.RemoveAt(_labels.Count - 1);
        return statement;
    }

    private string Variable() => _functions > 0 && Chance(0.3) ? Pick("v", "w") : Pick(Names);

    private string Expression(int depth)
    {
        if (depth <= 0)
        {
            return _random.Next(10) switch
            {
                < 4 => Pick(Literals),
                < 8 => Variable(),
                8 => Pick("K", "L", "counter", "bump()"),
                _ => $"log({++_marks})",
            };
        }

        string Inner() => $"({Expression(depth - 1 - _random.Next(2))})";
        string name = Variable();
        return _random.Next(22) switch
        {
            < 5 => $"{Inner()} {Pick(Operators)} {Inner()}",
            5 or 6 => $"{Pick("!", "!", "!!", "-", "+", "~", "typeof ", "void ")}{Inner()}",
            7 or 8 => $"{Inner()} ? {Inner()} : {Inner()}",
            9 =>
                $"{Inner()} ? {Pick("true", "false", name, $"n({Inner()})", $"{name} = 1")} : {Pick("true", "false", name, $"n({Inner()})", $"{name} = 2")}",
            10 => Pick(
                $"{name} === null || {name} === undefined",
                $"{name} !== void 0 && {name} !== null",
                $"{name} == null ? undefined : {name}.p.q",
                $"{name} != null ? {name} : {Inner()}",
                $"{name} ? {name} : {Inner()}"
            ),
            11 => Pick(
                $"typeof {name} === 'undefined'",
                "typeof missing !== 'undefined'",
                $"typeof {name} === 'string'",
                $"({Inner()} & 1) !== 0",
                $"{Inner()} === {Pick("true", "false")}"
            ),
            12 => $"({name} {Pick("=", "+=", "||=", "??=")} {Inner()})",
            13 => Pick(
                $"({name} = {name} + {Inner()})",
                $"{name} || ({name} = {Inner()})",
                $"{name}++",
                $"(b.p = b.p * {Inner()})",
                $"(b.p ?? (b.p = {Inner()}))"
            ),
            14 => $"{Inner()}{Pick(".p", "?.p", "['p']", "?.p.q", "?.m(1)", ".m()", "?.[log(0)]")}",
            15 => Pick($"({Inner()} && b.m)()", "(0, b.m)()", $"({Inner()} ? b.m : b.m)()", "(b.m)()", "(true ? b.m : 0)``"),
            16 => Pick(
                $"`x${{{Inner()}}}$${{{Inner()}}}`",
                $"{Inner()} + 'x' + {Pick(Literals)}",
                $"[{Inner()}, {Inner()}]",
                $"({{ {name}, 'k': {Inner()}, ['0']: 1 }})"
            ),
            17 => Pick(
                $"new Box({Inner()})",
                $"new Box({Inner()}).seen",
                $"Boolean({Inner()})",
                $"Math.max({Inner()}, 1)",
                $"spy({++_marks})",
                "missing"
            ),
            18 when _functions is > 0 and < 3 => $"{Function(1)}({Inner()})",
            19 => $"({Inner()}, {Inner()})",
            _ => $"log({++_marks}, {Inner()})",
        };
    }
}
