using Weft.Binding;
using Weft.Css;
using Weft.Graph;

namespace Weft.Styles;

/// <summary>A CSS module that takes an <c>@value</c> from another is compiled again once that one has been read.</summary>
internal static class ImportedValues
{
    public static Stylesheet Apply(Module module)
    {
        Stylesheet sheet = module.Styles!;
        if (sheet.Interface is not { ImportedValues: { Count: > 0 } names } own)
            return sheet;
        Dictionary<(Module, string), string> known = [];
        var values = names.Distinct().ToDictionary(name => name, name => TextOf(module, name, known));
        return StyleCompiler.Compile(sheet.Source, own.Settings with { ImportedValues = values });
    }

    /// <summary>The linker reports a name that is missing or that leads back to itself, so here those are just empty.</summary>
    private static string TextOf(Module importer, ImportedName name, Dictionary<(Module, string), string> known)
    {
        int request = importer.File!.Requests.FindIndex(each => each.Kind == RequestKind.Static && each.Specifier.Text == name.From);
        if (
            importer.Edges[request].Target is not { } source
            || source.Styles?.Interface?.Exports.GetValueOrDefault(name.Name) is not { } parts
        )
            return "";
        if (known.TryAdd((source, name.Name), ""))
            known[(source, name.Name)] = string.Concat(
                parts.Select(part => part.Import is { } further ? TextOf(source, further, known) : part.Text)
            );
        return known[(source, name.Name)];
    }
}
