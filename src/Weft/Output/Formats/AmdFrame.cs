using Weft.Linking;

namespace Weft.Formats;

internal sealed class AmdFrame(Link link, Chunk chunk) : ScriptFrame(link, chunk)
{
    public override void Open()
    {
        List<Dependency> dependencies = Dependencies();
        AmdDirectives directives = AmdDirectives.Of(Chunk);
        Code("define(");
        if (directives.Name is not null)
        {
            Text(directives.Name);
            Code(", ");
        }
        Code("[\"require\", \"exports\"");
        Each(dependencies, Specifier, afterOthers: true);
        Each(directives.Dependencies, dependency => Text(dependency.Path), afterOthers: true);
        Code("], function (");
        Variable(Chunk.Host!);
        Code(", exports");
        OpenFactory(dependencies, directives, load: null);
    }

    public override void Close() => CloseFactory();
}
