using Weft.Binding;
using Weft.Resolution;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Linking;

/// <summary>The newer syntax that the linker writes, in the form that the target has.</summary>
internal static class MeetTarget
{
    /// <summary>Whether the output is an ES module, and the target's modules lack a feature.</summary>
    public static bool ModuleLacks(Link link, Feature feature) => link.Format == OutputFormat.Esm && link.Settings.Target.Lacks(feature);

    /// <summary>Makes a body that awaits a generator, in which the printer writes each <c>await</c> as a <c>yield</c>.</summary>
    public static Expr? ModuleBody(Link link, Unit unit, FunctionExpr? body)
    {
        if (body?.Is(FunctionFlags.Async) != true || !link.Settings.Target.Lacks(Feature.AsyncFunctions))
            return body;
        body.Traits = FunctionFlags.Generator;
        return Make.Arrow(link.Call(unit, RuntimeHelper.Async, Make.Null(), Make.Null(), body));
    }

    public static Expr AwaitEntry(Link link, Chunk chunk, Expr record) =>
        ModuleLacks(link, Feature.TopLevelAwait)
            ? link.Call(chunk.Glue, RuntimeHelper.RunUnawaited, record)
            : Make.Unary(Operator.Await, link.Call(chunk.Glue, RuntimeHelper.Evaluate, record));

    /// <summary>The other formats await in a function of their own.</summary>
    public static void KeepForFrame(Link link, Chunk chunk)
    {
        if (chunk.IsAsync && link.Format != OutputFormat.Esm && link.Settings.Target.Lacks(Feature.AsyncFunctions))
            link.Keep(chunk.Glue, link.Helper(RuntimeHelper.Async));
    }

    /// <summary>What an external is loaded by. A built-in module loses its <c>node:</c> for a Node that does not know it.</summary>
    public static string SpecifierOf(Link link, Unit external) =>
        external.Module!.Path is var path
        && link.Settings.Target.LacksNodePrefix
        && path.StartsWith(NodeBuiltins.Prefix, StringComparison.Ordinal)
        && NodeBuiltins.Contains(path[NodeBuiltins.Prefix.Length..])
            ? path[NodeBuiltins.Prefix.Length..]
            : path;

    /// <summary><c>first ?? second</c>, where reading the first twice does no harm.</summary>
    public static Expr Coalesce(Link link, Func<Expr> first, Expr second) =>
        link.Settings.Target.Lacks(Feature.Coalescing)
            ? new ConditionalExpr(Node.Nowhere, Make.Binary(first(), Operator.LooseNotEqual, Make.Null()), first(), second)
            : Make.Binary(first(), Operator.Coalesce, second);

    /// <summary><c>{ before, ...source, after }</c></summary>
    public static Expr Spread(Link link, Unit unit, Property before, Expr source, Property after) =>
        link.Settings.Target.Lacks(Feature.ObjectRestSpread)
            ? link.Call(unit, RuntimeHelper.Spread, link.Call(unit, RuntimeHelper.Spread, Make.Object(before), source), Make.Object(after))
            : Make.Object(before, Make.Spread(source), after);
}
