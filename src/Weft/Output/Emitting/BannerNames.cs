using Weft.Syntax;
using Weft.Text;

namespace Weft.Emitting;

/// <summary>
/// A banner shares the output's top level, so no variable may take a name that it declares:
/// <c>import { createRequire } from "module"; const require = createRequire(import.meta.url);</c>
/// </summary>
internal static class BannerNames
{
    public static List<Name> Of(string? banner, string? footer, NameTable names)
    {
        if (banner is null && footer is null)
            return [];
        // Read together, since one may close what the other opens.
        SyntaxTree? tree = Parser.Parse(
            SourceText.FromString("<banner>", $"{banner}\n;\n{footer}"),
            names,
            new ParseOptions(IsModule: true),
            out _
        );
        List<Identifier> declared = [];
        foreach (Stmt statement in tree?.Body ?? [])
        {
            Declarations.AddNamesOf(statement, declared);
            Declarations.AddHoisted(statement, declared);
            declared.AddRange((statement as ImportStmt)?.Items.Select(item => item.Local) ?? []);
        }
        return declared.ConvertAll(id => id.Name);
    }
}
