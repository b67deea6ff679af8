using Weft.Tests.Harness;
using Weft.Tests.Minifying;

namespace Weft.Tests.Api.Developing;

[Collection(nameof(Alone))]
public sealed class UpdateCostTests
{
    /// <summary>Bytes stand for time, which a loaded machine cannot measure: no pass over the graph allocates nothing.</summary>
    [Fact]
    public void An_update_allocates_no_more_in_a_large_project()
    {
        (long small, long large) = (CostWith(100), CostWith(3000));
        Assert.True(large < small * 1.2, $"{small} bytes with 100 modules, and {large} with 3000");
    }

    [Fact]
    public void A_thousand_updates_hold_no_more_than_a_hundred()
    {
        using var project = new Project("--- main.js\nimport './a.js';\n--- a.js\nexport {};\n--- b.js\nexport {};");
        string filler = $"/* {new string('.', 20_000)} */";
        using var updated = new SemaphoreSlim(0);
        using var session = new Weft.Developing.DevSession(new(project.ForWeb) { Say = _ => updated.Release() });
        Assert.True(SpinWait.SpinUntil(() => session.Ready.IsCompleted, TimeSpan.FromMinutes(2)));
        long early = 0;
        for (int i = 0; i < 1000; i++)
        {
            // As editors do, so that no look finds half of the file. An import comes and goes.
            project.Write("a.tmp", $"{(i % 2 == 0 ? "import './b.js';" : "")} export const value = {i}; {filler}");
            File.Move(project.PathOf("a.tmp"), project.PathOf("a.js"), overwrite: true);
            Assert.True(updated.Wait(TimeSpan.FromMinutes(2)));
            if (i == 100)
                early = GC.GetTotalMemory(forceFullCollection: true);
        }
        long growth = GC.GetTotalMemory(forceFullCollection: true) - early;
        Assert.True(growth < 2_000_000, $"{growth} bytes more are held");
    }

    private static long CostWith(int count)
    {
        using var project = new Project();
        string Text(int index, string more) =>
            string.Concat(Enumerable.Range((index * 10) + 1, 10).Where(child => child < count).Select(child => $"import './m{child}.js';"))
            + $"import './shared.js'; export const value = {index}; {more}";
        project.Write("shared.js", "export {};");
        for (int index = 0; index < count; index++)
            project.Write($"m{index}.js", Text(index, ""));
        var program = new Developed(new() { WorkingDirectory = project.Folder, Entries = ["m0.js"] });
        long Update(int round)
        {
            // The second edit takes away an import that all modules share.
            project.Write($"m{count - 1}.js", round % 2 == 0 ? Text(count - 1, $"log({round});") : $"log({round});");
            long before = GC.GetTotalAllocatedBytes(precise: true);
            Assert.Single(program.Update(project.PathOf($"m{count - 1}.js"))!.Records);
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }
        return Enumerable.Range(0, 4).Min(pair => Update(pair * 2) + Update((pair * 2) + 1));
    }
}
