using Weft.Linking;
using Weft.Printing;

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
        List<Syntax.Name> names = Chunk.Entry is { Kind: UnitKind.Facade } facade
            ? [.. Link.Interop.DetectedNames(facade).Order(Comparer<Syntax.Name>.Create(Syntax.Name.Compare))]
            : [];
        if (Chunk.IsAsync || names.Count + Chunk.ExportedStars.Count == 0)
            return;
        // This never runs. Node reads it to learn the names that it cannot see being defined.
        Code("0 && (module.exports = { ");
        Each(names, name =>
        {
            Out.WriteString(name.Bytes);
            Code(": exports");
        });
        Each(
            Chunk.ExportedStars,
            star =>
            {
                Code("...require(");
                Text(star.Module!.Path);
                Code(")");
            },
            afterOthers: names.Count > 0
        );
        Code(" });\n");
    }
}
