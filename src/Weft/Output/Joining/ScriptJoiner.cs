using System.Text;
using Weft.Binding;
using Weft.Compiling;
using Weft.Content;
using Weft.Emitting;
using Weft.Printing;
using Weft.Scripts;
using Weft.Syntax;
using Weft.Targets;
using Weft.Threading;

namespace Weft.Joining;

/// <summary>Prints a list of classic scripts as one, which behaves as their tags do in that order.</summary>
internal sealed class ScriptJoiner(List<ClassicScript> scripts, BuildOptions options, CompileSettings settings, FileSystem files)
{
    private readonly bool _isStrict = scripts.TrueForAll(static script => script.File.Tree.IsStrict);

    /// <param name="readsAtOnce">The free names that are read while the scripts start.</param>
    /// <param name="workers">The threads to print on.</param>
    public List<PrintedPiece> Join(HashSet<Identifier> readsAtOnce, Workers workers)
    {
        HashSet<Name> late = FindLateVariables();
        GuardLaterLexicals(readsAtOnce);
        var printed = new List<PrintedPiece>[scripts.Count];
        workers.ForEach(scripts.Count, i => printed[i] = Print(scripts[i], late, isFirst: i == 0));
        string opening =
            $"{Line(options.Banner)}{(_isStrict ? "\"use strict\";" : "")}{(_isStrict && !settings.Minify.HasFlag(Minification.Whitespace) ? "\n" : "")}";
        HashSet<string> helpers = [];
        // Between its comments and its code a script has the helpers that it calls, which the first to need one brings for all.
        IEnumerable<PrintedPiece> WithNewHelpers(List<PrintedPiece> pieces) =>
            pieces.Where((piece, i) => i == 0 || i == pieces.Count - 1 || helpers.Add(Encoding.UTF8.GetString(piece.Text.Span)));
        return
        [
            Verbatim(opening),
            .. printed.SelectMany(WithNewHelpers),
            Verbatim(Line(options.Footer) is [_, ..] footer ? "\n" + footer : ""),
        ];
    }

    private static string Line(string? text) => string.IsNullOrEmpty(text) ? "" : text.TrimEnd('\n') + "\n";

    private PrintedPiece Verbatim(string text) => PrintedPiece.Of(settings.Minify, null, 0, writer =>
        {
            writer.WriteText(Encoding.UTF8.GetBytes(text));
            return null;
        });

    /// <summary>The variables that a script names before any has declared them, as in <c>"App" in window</c>.</summary>
    private HashSet<Name> FindLateVariables()
    {
        HashSet<Name> named = [],
            declared = [],
            late = [];
        foreach (ClassicScript script in scripts)
        {
            late.UnionWith(script.Variables.Keys.Where(name => declared.Add(name) && named.Contains(name)));
            named.UnionWith(script.FreeNames.Concat(script.Writes.Asked));
        }
        return late;
    }

    private void GuardLaterLexicals(HashSet<Identifier> readsAtOnce)
    {
        Name globalObject = settings.Target == Target.Newest ? Names.GlobalThis : settings.Names.Intern("self");
        HashSet<Name> later = [];
        foreach (ClassicScript script in Enumerable.Reverse(scripts))
        {
            bool MayExist(Identifier id) =>
                readsAtOnce.Contains(id)
                || HostGlobals.Has(id.Name)
                || scripts.TakeWhile(each => !each.Lexical.ContainsKey(id.Name)).Any(each => each.Writes.Likely.ContainsKey(id.Name));
            if (later.Overlaps(script.FreeNames))
                new LaterLexicals(script, later, MayExist, globalObject).VisitBody(script.File.Tree.Body);
            later.UnionWith(script.Lexical.Keys);
        }
    }

    private List<PrintedPiece> Print(ClassicScript script, HashSet<Name> late, bool isFirst)
    {
        BoundFile file = script.File;
        bool wraps = file.Tree.IsStrict && !_isStrict;
        if (wraps || !isFirst)
            file.Tree.Body = new OwnTurn(script, late, wraps).Rewrite();
        // Neither means anything in the middle of a file.
        file.Tree.Features &= ~Features.UseStrict;
        file.Tree.Directives = [];
        file.Tree.Comments.Hashbang = null;
        MappedSource? source =
            options.SourceMap == SourceMapMode.None
                ? null
                : new MappedSource(file.Source, ContentReader.LoadMap(file, script.Facts, files), settings.Names);
        return WholeFilePrinter.Print(file, settings, source, saysStrict: false, keepsJsx: false);
    }
}
