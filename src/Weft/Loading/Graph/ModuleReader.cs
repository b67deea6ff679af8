using Weft.Compiling;
using Weft.Content;
using Weft.Diagnostics;
using Weft.Plugins;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>Gives a module its compiled file, from an earlier build if it can. It is used from all threads at once.</summary>
internal sealed class ModuleReader(CompileSettings settings, FileSystem files, bool readsSourceMaps)
{
    private readonly ContentReader _reader = new(files, readsSourceMaps);

    /// <summary>What earlier builds compiled, if this is one of a series.</summary>
    public CompiledFiles? Cache { get; init; }

    public TypeOutlines? Types { get; init; }

    public Resolver? Resolver { get; init; }

    public PluginDriver? Plugins { get; init; }

    public void Read(Module module, IReadOnlyDictionary<Name, Expr>? constantImports = null)
    {
        FileFacts facts = module.Facts ??= FileFacts.Of(module.Path, module.Traits, settings);
        if (module.Form != TscForm.AsWritten)
            facts = facts with { Form = module.Form };
        var content = new FileContent(module.Path, module.Suffix, facts, settings, files) { Types = Types, Resolver = Resolver };
        try
        {
            if (!ConvertedModules.Convert(Plugins, module, content, readsSourceMaps))
                return;

            // A second compilation must see the text that the first saw.
            if (constantImports is not null && module.File is not null)
                content.Text = module.File.Source;
            CompiledFile compiled =
                Cache is null || !module.Content.IsText
                    ? _reader.Read(content, module.Content, constantImports)
                    : Cache.Get(module, content, files, constantImports, _reader);
            (module.File, module.InputMap, module.OtherFiles, module.Failure) = compiled;
            module.Styles = compiled.Styles;
            module.CopiesConstants = constantImports?.Count > 0;
            if (module.Conversion is { } conversion)
                (module.InputMap, module.OtherFiles) = (content.Map ?? compiled.Map, [.. conversion.Effects.Files, .. compiled.OtherFiles]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            module.File = null;
            module.Failure = Catalogue.UnreadableFile.Anywhere($"{settings.Display(module.Path)} cannot be read: {error.Message}");
        }
    }
}
