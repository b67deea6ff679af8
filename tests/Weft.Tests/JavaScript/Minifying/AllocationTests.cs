namespace Weft.Tests.Minifying;

/// <summary>Allocation is counted for the whole process, so nothing may run beside these.</summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;

/// <summary>
/// Fresh memory is what a build's time mostly goes to, and unlike time it can be counted exactly. docs/performance.md lists these budgets.
/// </summary>
[Collection(nameof(Alone))]
public sealed class AllocationTests
{
    [Theory]
    [InlineData(".js", false, 9.0)]
    [InlineData(".js", true, 9.8)]
    [InlineData(".ts", false, 11.9)]
    public void Allocates_no_more_than_its_budget_for_each_source_byte(string extension, bool isRelease, double budget)
    {
        double small = BytesPerSourceByte(200, extension, isRelease),
            large = BytesPerSourceByte(2000, extension, isRelease);
        Assert.True(large <= budget, $"{large:F1} bytes for each source byte, against a budget of {budget}");
        Assert.True(large <= small * 1.1, $"ten times the input takes {large:F1} bytes for each source byte, against {small:F1}");
    }

    [Theory]
    [InlineData("")]
    [InlineData("for (var i = 0; i < 3; i++) g(i);")]
    public void Joining_declarations_copies_each_a_fixed_number_of_times(string after)
    {
        long Allocated(int count)
        {
            string Each(Func<int, string> statement) => string.Concat(Enumerable.Range(0, count).Select(statement));
            var files = new MemoryFileSystem();
            string root = Path.GetFullPath("/app");
            files.Set(
                Path.Join(root, "a.js"),
                $"export function f(g) {{ {Each(i => $"var v{i} = g({i});")} {after} {Each(i => $"g(v{i}, v{i});")} }}"
            );
            long before = GC.GetTotalAllocatedBytes(precise: true);
            Assert.True(
                Bundler
                    .Build(
                        new BuildOptions
                        {
                            WorkingDirectory = root,
                            FileSystem = files,
                            Entries = ["a.js"],
                            Minify = Minification.All,
                            // A second thread would fill a pool of its own, but only for the longer file.
                            Threads = 1,
                        }
                    )
                    .Succeeded
            );
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }

        Assert.InRange(Allocated(4000), 0, 11 * Allocated(400));
    }

    private static double BytesPerSourceByte(int count, string extension, bool isRelease)
    {
        var files = new MemoryFileSystem();
        string root = Path.GetFullPath("/app");
        long size = 0;
        for (int i = 0; i < count; i++)
        {
            string text = Module(i, count, extension == ".ts" ? ": number" : "");
            files.Set(Path.Join(root, $"m{i}{extension}"), text);
            size += text.Length;
        }
        var options = new BuildOptions
        {
            WorkingDirectory = root,
            FileSystem = files,
            Entries = [$"m0{extension}"],
            OutFile = "out.js",
            Threads = 2,
            Minify = isRelease ? Minification.All : Minification.None,
            SourceMap = isRelease ? SourceMapMode.Linked : SourceMapMode.None,
        };
        Assert.True(Bundler.Build(options).Outputs[0].Length > size / 5);
        long before = GC.GetTotalAllocatedBytes(precise: true);
        Bundler.Build(options);
        return (double)(GC.GetTotalAllocatedBytes(precise: true) - before) / size;
    }

    private static string Module(int index, int count, string type)
    {
        int[] children = [.. Enumerable.Range((index * 3) + 1, 3).Where(child => child < count)];
        return string.Concat(children.Select(child => $"import {{ Part{child} }} from './m{child}.js';\n"))
            + $$"""
            const defaults = { width: {{index}}, height: 2, label: 'part {{index}}' };

            /** A part of a scene, which knows the parts that it is made of. */
            export class Part{{index}} {
              constructor(options = defaults) {
                this.options = { ...defaults, ...options };
                this.children = [{{string.Join(", ", children.Select(child => $"new Part{child}()"))}}];
              }
            {{string.Concat(Enumerable.Range(0, 6).Select(method => $$"""

              /** Adds up the areas, each scaled by its depth. */
              measure{{method}}(scale{{type}}, depth{{type}} = 0){{type}} {
                let total{{type}} = this.options.width * this.options.height * scale;
                for (const child of this.children) {
                  if (child.options.label !== undefined && depth < {{method}}) total += child.measure{{method}}(scale / 2, depth + 1);
                }
                return total > 0 ? total : Math.abs(total);
              }

            """))}}}

            """;
    }
}
