using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Formats;

/// <summary>
/// A classic script for a script manager. Externals are fetched side by side with <c>import()</c>, and checked, before any module runs.
/// </summary>
internal sealed class UserscriptFrame(Link link, Chunk chunk) : ScriptFrame(link, chunk)
{
    protected override bool HasExports => false;

    /// <summary>The <c>// ==UserScript==</c> block of a file, as it is written.</summary>
    public static ReadOnlySpan<byte> MetadataOf(ReadOnlySpan<byte> text)
    {
        int open = text.IndexOf("==UserScript=="u8),
            close = open < 0 ? -1 : text[open..].IndexOf("==/UserScript=="u8);
        if (close < 0)
            return [];
        int start = text[..open].LastIndexOf((byte)'\n') + 1,
            end = open + close + "==/UserScript=="u8.Length;
        ReadOnlySpan<byte> block = text[start..end];
        foreach (Range line in block.Split((byte)'\n'))
        {
            if (block[line].Trim(" \t\r"u8) is not ([] or [(byte)'/', (byte)'/', ..]))
                return [];
        }
        return block;
    }

    public override void Open()
    {
        List<Dependency> dependencies = Dependencies();
        Code($"({(dependencies.Count > 0 ? "async " : "")}function () {{\n");
        Prologue();
        if (dependencies.Count == 0)
            return;
        Code("var [");
        Each(dependencies, dependency => Variable(dependency.Holder!));
        Code("] = await Promise.all([");
        Each(dependencies, dependency => Printer.Print(ImportOf(dependency.External!)));
        Code("]);\n");
        // The graph also holds the modules of other entries.
        HashSet<ModuleSymbol> imported =
        [
            .. Link.Units.Where(unit => unit.IsReached).SelectMany(unit => unit.File?.Symbols ?? []).Select(Link.TargetOf),
        ];
        foreach (Dependency dependency in dependencies)
        {
            Expr[] names =
            [
                .. Link
                    .Interop.ViewOf(dependency.External!)
                    .ForCompilers.Where(import => imported.Contains(import.Value))
                    .Select(import => Make.String(import.Key)),
            ];
            if (names.Length == 0)
                continue;
            Printer.Print(
                Make.Statement(
                    Make.Call(
                        Reference(Link.Helper(RuntimeHelper.CheckExports)),
                        Reference(dependency.Holder!),
                        Make.String(dependency.External!.Module!.Path),
                        Make.Array(names)
                    )
                )
            );
        }
    }

    public override void Close()
    {
        Epilogue();
        Code("})();\n");
    }

    private static Identifier Reference(ModuleSymbol symbol) => new(Node.Nowhere, symbol);

    private ModuleCall ImportOf(Unit external) =>
        new(Node.Nowhere, Make.String(external.Module!.Path))
        {
            Options = external.Module.Attributes is not { Length: > 0 } attributes
                ? null
                : Make.Object(
                    Make.Property(
                        Names.With,
                        Make.Object([
                            .. attributes.Select(attribute =>
                                Make.Property(Link.Settings.Names.Intern(attribute.Key), Make.String(attribute.Value))
                            ),
                        ])
                    )
                ),
        };
}
