namespace Weft.Tests.Linking;

/// <summary>
/// A seeded graph of modules that log when they run and what they see, for <see cref="Host"/>. Each seed has its own mix of awaits, cycles,
/// errors, CommonJS and <c>import()</c>.
/// </summary>
public sealed class RandomProgram
{
    private readonly Random _random;
    private readonly bool[] _isCommonJs;
    private readonly double _awaits,
        _cycles,
        _errors,
        _lazy,
        _quiet;

    public RandomProgram(int seed, int entries = 1)
    {
        _random = new Random(seed);
        (_awaits, _cycles, _errors, _lazy, _quiet) = (
            Pick(0, 0.2, 0.5),
            Pick(0, 0.1, 0.3),
            Pick(0, 0, 0.12),
            Pick(0, 0.2, 0.4),
            Pick(0, 0.3, 0.6)
        );
        double commonJs = Pick(0, 0, 0.3);
        _isCommonJs = [.. Enumerable.Range(0, entries + _random.Next(2, 9)).Select(index => index >= entries && Chance(commonJs))];
        for (int index = 0; index < Count; index++)
            Files[NameOf(index)] = string.Join('\n', _isCommonJs[index] ? CommonJs(index) : Module(index)) + "\n";
        // True to what the files do, so it may change nothing that they log.
        if (Chance(0.5))
        {
            Files["package.json"] =
                $"{{ \"sideEffects\": [{string.Join(", ", Files.Where(file => file.Value.Contains("log", StringComparison.Ordinal)).Select(file => $"\"{file.Key}\""))}] }}\n";
        }

        Entries = [.. Enumerable.Range(0, entries).Select(NameOf).OrderBy(_ => _random.Next())];
    }

    /// <summary>File names, and their text.</summary>
    public Dictionary<string, string> Files { get; } = [];

    public IReadOnlyList<string> Entries { get; }

    private int Count => _isCommonJs.Length;

    public override string ToString() => string.Concat(Files.Select(file => $"--- {file.Key}\n{file.Value}"));

    private bool Chance(double probability) => _random.NextDouble() < probability;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string NameOf(int index) => $"m{index}.{(_isCommonJs[index] ? "cjs" : "mjs")}";

    /// <summary>Node refuses to require what awaits or leads back to the caller, so nothing after a CommonJS file does either.</summary>
    private int FirstAllowedFor(int index) => Array.LastIndexOf(_isCommonJs, true, index) + 1;

    private bool MayAwait(int index) => FirstAllowedFor(index) == 0;

    private List<int> TargetsOf(int index) =>
        [
            .. Enumerable
                .Range(FirstAllowedFor(index), Count - FirstAllowedFor(index))
                .Where(other => Chance(other > index ? (index == 0 ? 0.5 : 0.35) : _cycles))
                .OrderBy(_ => _random.Next()),
        ];

    private List<string> Module(int index)
    {
        List<string> imports = [],
            uses = [];
        foreach (int target in TargetsOf(index))
            Import(target, imports, uses, isSelf: target == index);
        List<string> body =
        [
            $"export {Pick("let", "var")} v{index} = {index};",
            Pick(
                $"export const c{index} = \"c{index}\";",
                $"export const c{index} = [{index}].length;",
                $"const local = {index}; export {{ local as c{index} }};"
            ),
            $"export function f{index}() {{ return {Pick($"v{index}", $"++v{index}", "hidden", "Shape.size", $"v{index} = 7")}; }}",
            $"{Pick("let", "const", "var")} hidden = \"h{index}\";",
            $"class Shape {{ static size = {index}; }}",
            Pick($"export default {index};", $"export default function () {{ return hidden; }}", "export default class {}"),
        ];
        if (!Chance(_quiet))
        {
            body.Add($"log(\"run {index}\");");
            body.AddRange(uses.Append($"f{index}()").Select(use => $"log({index}, attempt(() => {use}));"));
            if (Chance(0.4))
            {
                body.Add(
                    $"Promise.resolve().then(() => log(\"tick {index}\")).then(() => log(\"tock {index}\")).then(() => log(\"tuck {index}\"));"
                );
            }

            if (Chance(0.1))
                body.Add($"log(attempt(() => {{ [Shape, hidden] = [Shape, 1]; }}));");
        }
        while (MayAwait(index) && Chance(_awaits))
        {
            body.Add(
                $"{Pick("await 0;", "await Promise.resolve().then(() => {});", "await alone();", "for await (const item of [1]);")} log(\"woke {index}\");"
            );
        }

        while (Chance(_lazy))
            body.Add(LazyImport(index, MayAwait(index) && Chance(_awaits)));
        if (Chance(_errors))
            body.Add($"if (log) throw new Error(\"from {index}\");");
        return [.. imports, .. body.OrderBy(_ => _random.Next())];
    }

    private void Import(int target, List<string> imports, List<string> uses, bool isSelf)
    {
        string from = $"\"./{NameOf(target)}\"";
        switch (_random.Next(isSelf ? 3 : 7))
        {
            case 0:
                imports.Add($"import {from};");
                break;
            case 1:
                imports.Add($"import * as n{target} from {from};");
                uses.Add(
                    Pick(
                        $"n{target}.v{target}",
                        $"n{target}.f{target}()",
                        $"n{target}[[\"c{target}\"][0]]",
                        $"Reflect.ownKeys(n{target}).length",
                        $"typeof n{target}.default"
                    )
                );
                break;
            case 2:
                imports.Add($"import d{target} from {from};");
                uses.Add($"typeof d{target}");
                break;
            case 3:
                imports.Add(
                    Pick($"export * from {from};", $"export {{ v{target} as w{target} }} from {from};")
                        .Replace("*", _isCommonJs[target] ? $"{{ c{target} }}" : "*")
                );
                break;
            default:
                imports.Add($"import {{ v{target}, c{target}, f{target} }} from {from};");
                uses.Add(Pick($"v{target}", $"c{target}", $"f{target}()", $"f{target}()", $"v{target} = 1"));
                uses.Add(Pick($"v{target}", $"typeof c{target}"));
                break;
        }
    }

    private string LazyImport(int index, bool awaits)
    {
        // CommonJS sees CommonJS as compilers have it, and not as Node does.
        int target = Pick([.. Enumerable.Range(0, Count).Where(other => !_isCommonJs[index] || !_isCommonJs[other])]);
        string load = $"import(\"./{NameOf(target)}\")";
        load = Pick(
            $"{load}.then((n) => n.f{target}())",
            $"{load}.then(({{ v{target} }}) => v{target})",
            $"{load}.then((n) => Reflect.ownKeys(n).length)"
        );
        return $"{(awaits ? "await " : "")}alone(() => [{load}, log(\"asked\")][0]).then((value) => log(\"{index} got\", value), (error) => log(\"{index} caught\", error));";
    }

    private List<string> CommonJs(int index)
    {
        List<string> body =
        [
            $"log(\"run {index}\");",
            $"exports.v{index} = {index};",
            $"exports.c{index} = \"c{index}\";",
            $"exports.f{index} = function () {{ return ++exports.v{index}; }};",
        ];
        foreach (int target in TargetsOf(index))
        {
            string use = $"log({index}, attempt(() => require(\"./{NameOf(target)}\").f{target}()));";
            body.Add(Pick(use, use, $"alone(() => {{ {use} }});", $"require(\"./{NameOf(target)}\");"));
        }
        if (Chance(_lazy))
            body.Add(LazyImport(index, awaits: false));
        return [.. body.OrderBy(_ => _random.Next())];
    }
}
