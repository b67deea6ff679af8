using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;
using Weft.Targets;
using Weft.Text;

namespace Weft.Formats;

/// <summary>A format that can find its externals, and leave its exports, in globals.</summary>
internal abstract class GlobalFrame(Link link, Chunk chunk, GlobalNames globals) : ScriptFrame(link, chunk)
{
    protected string? OwnName => globals.Own;

    protected string? GlobalOf(Unit external) => globals.Externals.GetValueOrDefault(external.Module!.Path);

    /// <summary>Writes <c>.a.b</c>. With <paramref name="creates"/>, the objects on the way are made if they are missing.</summary>
    protected void Path(string root, string dotted, bool creates = false)
    {
        string[] parts = dotted.Split('.');
        if (creates && parts.Length > 1 && Lacks(Feature.LogicalAssignment))
        {
            Code("[");
            Each(parts[..^1], Text);
            root = $"].reduce((owner, key) => owner[key] || (owner[key] = {{}}), {root})";
            parts = parts[^1..];
        }
        Code((creates ? new string('(', parts.Length - 1) : "") + root);
        for (int i = 0; i < parts.Length; i++)
        {
            var name = new Name(Wtf8.FromString(parts[i]));
            Out.Write(name.IsIdentifierName ? '.' : '[');
            Out.WriteKey(name);
            Code((name.IsIdentifierName ? "" : "]") + (creates && i < parts.Length - 1 ? " ||= {})" : ""));
        }
    }
}

internal sealed class IifeFrame(Link link, Chunk chunk, GlobalNames globals) : GlobalFrame(link, chunk, globals)
{
    protected override bool HasExports => OwnName is not null;

    public override void Open()
    {
        if (OwnName is not null)
        {
            var name = new Name(Wtf8.FromString(OwnName));
            if (Link.Settings.Names.Intern(name.Bytes).CanBeBinding)
            {
                Code("var ");
                Out.Word(name);
            }
            else
            {
                Path(GlobalObject, OwnName, creates: true);
            }
            Code(" = ");
        }
        bool takesExports = HasExports && !GivesValue;
        Code($"(function ({(takesExports ? "exports" : "")}) {{\n");
        Prologue();
        ExportsAndDependencies(dependency =>
        {
            if (GlobalOf(dependency.External!) is { } global)
            {
                Path(GlobalObject, global);
                return;
            }
            Code("require(");
            Specifier(dependency);
            Code(")");
        });
    }

    public override void Close()
    {
        Epilogue();
        Code(HasExports && !GivesValue ? "return exports;\n})({});\n" : "})();\n");
    }
}

internal sealed class UmdFrame(Link link, Chunk chunk, GlobalNames globals) : GlobalFrame(link, chunk, globals)
{
    public override void Open()
    {
        List<Dependency> dependencies = Dependencies();
        AmdDirectives directives = AmdDirectives.Of(Chunk);
        List<string> paths =
        [
            .. dependencies.Select(dependency => MeetTarget.SpecifierOf(Link, dependency.External!)),
            .. directives.Dependencies.Select(dependency => dependency.Path),
        ];
        Code(
            $"(function (root, factory) {{\n  if (typeof exports === \"object\" && typeof module !== \"undefined\") {(GivesValue ? "module.exports = " : "")}factory(exports"
        );
        // A file on its own may be in a cycle, whose other members must find its exports.
        bool requiresInside = !Link.Settings.Bundles && paths.Count == dependencies.Count;
        Each(
            requiresInside ? [] : paths,
            path =>
            {
                Code("require(");
                Text(path);
                Code(")");
            },
            afterOthers: true
        );
        Code(");\n  else if (typeof define === \"function\" && define.amd) define(");
        if (directives.Name is not null)
            Text(directives.Name);
        Code($"{(directives.Name is null ? "" : ", ")}[\"exports\"");
        Each(paths, Text, afterOthers: true);
        Code("], factory);\n  else ");
        CallWithGlobals(dependencies);
        Code($";\n}})({GlobalObject}, function (exports");
        OpenFactory(dependencies, directives, requiresInside ? RequireUnlessGiven : null);
    }

    public override void Close() => CloseFactory();

    private void RequireUnlessGiven(Dependency dependency)
    {
        Code("arguments.length > 1 ? ");
        Variable(dependency.Holder!);
        Code(" : require(");
        Specifier(dependency);
        Code(")");
    }

    private void CallWithGlobals(List<Dependency> dependencies)
    {
        if (!GivesValue)
            Code("factory(");
        if (OwnName is not null)
        {
            Path("root", OwnName, creates: true);
            Code(" = ");
        }
        Code(GivesValue ? "factory({}" : "{}");
        Each(
            dependencies,
            dependency => Path("root", GlobalOf(dependency.External!) ?? Link.StemOf(dependency.External!)),
            afterOthers: true
        );
        Code(")");
    }
}
