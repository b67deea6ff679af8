using Weft.Binding;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Formats;

internal sealed class CommonJsFrame(Link link, Chunk chunk) : ScriptFrame(link, chunk)
{
    protected override string Giving => "module.exports = ";

    public override void Open()
    {
        Prologue();
        ExportsAndDependencies(dependency =>
        {
            Code("require(");
            Specifier(dependency);
            Code(")");
        });
    }

    public override void Close()
    {
        Epilogue();
        List<Name> names =
            Chunk.Entry is { Kind: UnitKind.Facade } facade
                ? [.. Link.Interop.DetectedNames(facade).Order(Comparer<Name>.Create(Name.Compare))]
            : Link.Settings.Bundles ? Chunk.Exports.ConvertAll(export => export.Name)
            : [];
        if (Chunk.IsAsync || names.Count + Chunk.ExportedStars.Count == 0)
            return;
        // This never runs. Node reads it to learn the names that it cannot see being defined.
        List<Unit> spread = Lacks(Feature.ObjectRestSpread) ? [] : Chunk.ExportedStars;
        Code("0 && (module.exports = { ");
        Each(names, name =>
        {
            Out.WriteString(name.Bytes);
            Code(": exports");
        });
        Each(
            spread,
            star =>
            {
                Code("...require(");
                Text(star.Module!.Path);
                Code(")");
            },
            afterOthers: names.Count > 0
        );
        Code(" });\n");
        foreach (Unit star in Chunk.ExportedStars.Except(spread))
        {
            Code("0 && __exportStar(require(");
            Text(star.Module!.Path);
            Code("));\n");
        }
    }

    /// <summary>
    /// A tracing layer wraps a handler by redefining it or by assigning to it, which tsc's output allows. So each getter gives way:
    /// <c>exports.handler = trace(exports.handler)</c>.
    /// </summary>
    protected override void DefineEntryExports(List<(Name Name, ModuleSymbol Symbol)> exports)
    {
        if (!Link.Settings.Bundles || exports.Count == 0)
        {
            base.DefineEntryExports(exports);
            return;
        }
        Code("((getters) => Object.keys(getters).forEach((name) => Object.defineProperty(exports, name, {\n");
        Code("  enumerable: true, configurable: true, get: getters[name],\n");
        Code("  set: (value) => Object.defineProperty(exports, name, { value, writable: true })\n})))({\n");
        foreach ((Name name, ModuleSymbol symbol) in exports)
        {
            Code(name == Names.Proto ? "  [" : "  ");
            Out.WriteString(name.Bytes);
            Code(name == Names.Proto ? "]: () => " : ": () => ");
            Variable(symbol);
            Code(",\n");
        }
        Code("});\n");
    }
}
