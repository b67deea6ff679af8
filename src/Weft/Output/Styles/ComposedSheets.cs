using Weft.Binding;
using Weft.Graph;

namespace Weft.Styles;

/// <summary>For a CSS module that is linked or used as text, where no script's imports bring in what it composes.</summary>
internal static class ComposedSheets
{
    /// <summary>The files that a stylesheet takes names from, each once and before its users, and last the stylesheet itself.</summary>
    public static List<Module> With(Module root)
    {
        List<Module> sheets = [];
        HashSet<Module> seen = [];
        void Visit(Module sheet)
        {
            if (!seen.Add(sheet))
                return;
            for (int i = 0; sheet.Styles?.Interface is not null && i < sheet.Edges.Length; i++)
            {
                if (sheet.File!.Requests[i].Kind == RequestKind.Static && sheet.Edges[i].Target is { } source)
                    Visit(source);
            }
            sheets.Add(sheet);
        }
        Visit(root);
        return sheets;
    }
}
