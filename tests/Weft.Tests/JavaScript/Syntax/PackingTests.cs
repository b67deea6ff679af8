using System.Reflection;
using System.Text;
using Weft.Binding;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Lowering;
using Weft.Syntax;
using Weft.Tests.Harness;
using Weft.Tests.Minifying;
using Weft.Text;
using Weft.Threading;

namespace Weft.Tests.Syntax;

/// <summary>
/// A node that outlived its file would be overwritten by the next file's, and a field that is not packed would be lost. Both are looked
/// for by reflection, so that a new field or pass is covered with no change here.
/// </summary>
public sealed class PackingTests
{
    private const string EveryKind = """
        import * as space from "./space.js";
        import { one, Base } from "./one.js";
        export let count = 0;
        export const concise = (a, { b = () => a, ...rest }, [c, , d] = []) => ({ a, b, [c]: d, ...rest });
        export function literals(f) {
          "use server";
          f(0, 62, 63, 65535, 65536, -0, 0.5, 1e21, 10n, "s", /r/g, true, null, void 0, `a${f}b`, f`c${1}`, [, f, ...f], this, new.target);
          f({ a: 1, "b c": 2, get d() { return 3; }, set d(v) {}, async *e() { yield* f; yield; await f; } });
          return f(space.x.y(), space["z"], one, f?.a?.[0]?.(), new f, new f(f), typeof f, count++, (f, f), f ? f : -f, f ||= f ** 2);
        }
        export function statements(f) {
          outer: for (let i = 0, j; i < 3; i++) { for (const k in f) continue outer; for (f.x of f) break outer; }
          do { var v = f(); debugger; } while (v);
          while (f()) { let own = f(); f(() => own); }
          switch (f()) { case 1: let s = f(); f(s, s); break; default: f(); }
          try { throw f; } catch ({ message }) { f(message); } finally { f(); }
          if (f()) { f(); } else if (v) return inner; else { const [p, q] = f(); f(q, p); }
          function inner() { return arguments; }
          class Own extends Base { static s = 1; #p = 2; static { f(); } constructor() { super(); super.m(#p in this, this.#p); } }
          return [Own, inner, class Named { m() { return Named; } }];
        }
        export class Top { field = () => this; static { count = (() => count + 1)(); } method(a = function () { return a; }) { return a; } }
        if (false) (function dropped() { return count; })();
        """;

    private static readonly string Padding = $"\n/* {new string('.', 2100)} */";

    private static readonly Minification[] Modes = [Minification.None, Minification.All];

    [Fact]
    public void Every_kind_of_node_comes_back_as_it_was()
    {
        string longList = $"export const many = f => f({string.Join(", ", Enumerable.Range(0, 34_000).Select(i => "''"))});";
        Assert.All(Modes, minify => Assert.True(Compare(EveryKind + Padding, minify)));
        Assert.True(Compare(longList, Minification.None));
    }

    [Theory]
    [InlineData("export const f = x => [import('./a.js'), x.y];", null)]
    [InlineData("export const f = x => [new URL('./a.png', import.meta.url), x.y];", null)]
    [InlineData("export const f = async (x, ...y) => x?.y ?? await x(...y);", "es2016")]
    [InlineData("export const f = x => x; f(1); export const g = () => { using a = f(); return a; };", "es2022")]
    public void A_file_that_others_point_into_keeps_its_nodes(string code, string? target) =>
        Assert.All(Modes, minify => Assert.False(Compare(code + Padding, minify, target)));

    [Theory]
    [InlineData("export const f = x => <a b={x.y}>{() => x}</a>; const React = {};")]
    [InlineData("const d = x => x; export class A { @d m() { return this.x; } @d accessor a = () => d(1); }")]
    [InlineData("export function f(d) { class A { @d m() { return this.x; } } return A; }")]
    [InlineData("if (import.meta.hot) import.meta.hot.accept(next => next.x(1)); export const f = x => x.y;")]
    public void Lowering_puts_no_lent_node_outside_its_body(string code) => Assert.All(Modes, minify => Compare(code + Padding, minify));

    [Fact]
    public void Random_programs_come_back_as_they_were()
    {
        int packed = Enumerable.Range(0, 40).Count(seed => Compare(new RandomProgram(seed, false).Main() + Padding, Modes[seed % 2]));
        Assert.InRange(packed, 30, 40);
    }

    [Fact]
    public void The_files_of_a_real_package_come_back_as_they_were()
    {
        string[] files = [.. Directory.GetFiles(Tools.Package("svelte/src/internal/client"), "*.js", SearchOption.AllDirectories).Order()];
        Assert.InRange(files.Where((file, i) => Compare(File.ReadAllText(file), Modes[i % 2])).Count(), 30, files.Length);
    }

    [Fact]
    public void The_linker_follows_calls_into_packed_bodies()
    {
        using var project = new Project(
            $$"""
            --- main.mjs
            import { quiet, loud } from "./makers.mjs";
            const dropped = quiet("unused"), kept = loud("used");
            --- makers.mjs
            export function quiet(name) { function inner() { return [name]; } return inner(); }
            export function loud(name) { function inner() { console.log(name); } return inner(); }
            {{Padding}}
            """
        );
        Assert.Equal("used", project.RunBundle().Trim());
        Assert.DoesNotContain("unused", project.Build().Outputs[0].ToText());
    }

    /// <summary>Gives whether the file was packed.</summary>
    private static bool Compare(string code, Minification minify, string? target = null) =>
        Workers.Run(
            1,
            _ =>
            {
                var options = new BuildOptions { Target = target };
                CompileSettings settings = SharedSettings.For(options, minify, keepNames: false, new DiagnosticLog()) with
                {
                    Bundles = true,
                };
                // So that its nodes hold what another file left in them.
                Compile(EveryKind + Padding, settings with { PacksBodies = true });
                BoundFile plain = Compile(code, settings),
                    packed = Compile(code, settings with { PacksBodies = true });
                HashSet<object> held = Reach(packed, _ => true);
                bool isPacked = held.OfType<FunctionExpr>().Any(function => function.IsPacked);
                HashSet<object> lendable = Reach(NodePool.Rent(), each =>
                    each is not (Node or Expr[] or Stmt[] or Declarator[] or Delegate)
                );
                Assert.DoesNotContain(lendable, each => each is Node or Array { Length: > 0 } && held.Contains(each));
                Assert.Equal(Describe(plain.Tree.Body), Describe(packed.Tree.Body));
                return isPacked;
            },
            CancellationToken.None
        );

    private static BoundFile Compile(string code, CompileSettings settings)
    {
        var facts = new FileFacts(LanguageSettings.Default) { System = ModuleSystem.Esm, HasJsx = true };
        SyntaxTree tree = DetectSyntax.Parse(SourceText.FromString("/app/a.js", code), facts, settings, out _)!;
        BoundFile file = new FileCompiler(tree, facts, settings).ForLinking();
        Assert.False(file.HasErrors);
        return file;
    }

    private static HashSet<object> Reach(object root, Predicate<object> isOpened)
    {
        HashSet<object> reached = new(ReferenceEqualityComparer.Instance) { root };
        for (Stack<object> pending = new(reached); pending.TryPop(out object? next); )
        {
            foreach (object? held in ContentsOf(next))
            {
                if (
                    held is not (null or string or NameTable or byte[] or Pointer or MemberInfo)
                    && !held.GetType().IsPrimitive
                    && reached.Add(held)
                    && isOpened(held)
                )
                    pending.Push(held);
            }
        }
        return reached;
    }

    private static IEnumerable<object?> ContentsOf(object value) =>
        value is Array items ? items.Cast<object?>() : FieldsOf(value.GetType()).Select(field => field.GetValue(value));

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null
            ? []
            : type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly)
                .Concat(FieldsOf(type.BaseType));

    private static string Describe(Stmt[] body)
    {
        var text = new StringBuilder();
        void Add(object? value)
        {
            if (value is FunctionExpr function)
                (function.Body, function.Traits) = (function.Body, function.Traits & ~FunctionFlags.LentBody);
            string? whole = value switch
            {
                null => "null",
                Symbol symbol => $"{symbol.Name} {symbol.Position} {symbol.Slot}",
                Scope scope => string.Join(',', scope.Symbols.ToArray().Select(symbol => symbol.Position)),
                double number => BitConverter.DoubleToInt64Bits(number).ToString(null, null),
                byte[] bytes => bytes.Length.ToString(null, null),
                Name or string or Enum or int or bool => value.ToString(),
                _ => null,
            };
            text.Append(whole ?? value!.GetType().Name).Append('(');
            IEnumerable<object?> contents = value switch
            {
                _ when whole is not null => [],
                Array or not Node => ContentsOf(value!),
                _ => FieldsOf(value.GetType()).Where(field => field.Name != "_packedAt").Select(field => field.GetValue(value)),
            };
            foreach (object? held in contents)
                Add(held);
            text.Append(')');
        }
        Add(body);
        return text.ToString();
    }
}
