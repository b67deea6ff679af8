using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Graph;
using Weft.Lowering;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Linking;

/// <summary>The files of Runtime/, each compiled like any other module when it is first needed.</summary>
internal sealed class RuntimeLibrary(CompileSettings settings)
{
    public static readonly FileFacts Facts = new(LanguageSettings.Default) { System = ModuleSystem.Esm, IsRuntime = true };

    private readonly Dictionary<string, Module> _loaded = [];

    public static SyntaxTree Parse(string name, NameTable names)
    {
        using Stream stream = typeof(RuntimeLibrary).Assembly.GetManifestResourceStream($"{name}.js")!;
        var bytes = new byte[stream.Length + SourceText.Padding];
        stream.ReadExactly(bytes, 0, (int)stream.Length);
        return Parser.Parse(SourceText.Adopt($"weft:{name}", bytes, (int)stream.Length), names, new ParseOptions(IsModule: true), out _)!;
    }

    public Module Load(string name)
    {
        if (_loaded.TryGetValue(name, out Module? module))
            return module;
        SyntaxTree tree = name == DefinedObject.File ? ParseDefinedObjects() : Parse(name, settings.Names);
        _loaded[name] = module = new Module(tree.Source.Path, "", ContentKind.Code, [])
        {
            Facts = Facts,
            File = new FileCompiler(tree, Facts, settings with { Bundles = false }).ForLinking(),
        };
        // A runtime file imports nothing but Node's own modules.
        module.Edges =
        [
            .. module.File.Requests.Select(request => new Edge
            {
                IsNeeded = true,
                Target = request.IsOpaque ? null : new Module(request.Specifier.Text, "", ContentKind.External, []),
            }),
        ];
        return module;
    }

    private SyntaxTree ParseDefinedObjects()
    {
        string code = string.Concat(settings.Defines.Objects.Select(defined => defined.Declaration));
        return Parser.Parse(
            SourceText.FromString($"weft:{DefinedObject.File}", code),
            settings.Names,
            new ParseOptions(IsModule: true),
            out _
        )!;
    }
}
