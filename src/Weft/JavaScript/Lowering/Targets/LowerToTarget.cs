using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>
/// Rewrites the syntax that a target lacks. It runs after the minifier, so that it has the last word on what a file holds. Each pass may
/// write what a later one lowers.
/// </summary>
internal static class LowerToTarget
{
    public static void Run(BoundFile file, Target target, bool keepsNames)
    {
        if (target.IsNewest)
            return;
        var lowered = new LoweredFile(file, target, keepsNames);
        Work work = FindWork.In(lowered);
        // These passes move code from one function to another.
        if (work != Work.None)
            LentBodies.Keep(file.Tree);
        if (work.HasFlag(Work.Using))
            new LowerUsing(lowered).Run();
        if (work.HasFlag(Work.ForAwait))
            new LowerForAwait(lowered).Run();
        if (work.HasFlag(Work.Operators))
            new LowerOperators(lowered).Run();
        if (work.HasFlag(Work.Literals))
            new LowerLiterals(lowered).Run();
        if (work.HasFlag(Work.Classes))
            new LowerClassMembers(lowered).Run();
        if (work.HasFlag(Work.Patterns))
            new LowerPatterns(lowered).Run();
        if (work.HasFlag(Work.Async))
            new LowerAsync(lowered).Run();
    }

    /// <summary>
    /// Decorators change what a module declares, so they go before its exports are listed. TypeScript's are gone by then. It only moves
    /// whole functions, so their bodies can still be packed.
    /// </summary>
    public static void RunForDecorators(BoundFile file, Target target)
    {
        if (!target.Lacks(Feature.Decorators) || !file.Tree.Has(Features.ClassExtras))
            return;
        if (file.Source.Span.Contains((byte)'@') || file.Source.Span.IndexOf("accessor"u8) >= 0)
            new LowerDecorators(file).Run();
    }

    private sealed class LowerDecorators(BoundFile file) : ClassRewriter(file)
    {
        protected override LoweredClass Lower(ClassExpr value, bool isDeclaration)
        {
            LoweredClass lowered = StandardDecorators.AreOn(value) ? new StandardDecorators(File, Temporaries).Lower(value) : default;
            ClassParts.SplitAccessors(value, File, Temporaries);
            return lowered;
        }
    }
}
