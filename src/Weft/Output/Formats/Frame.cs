using Weft.Binding;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;
using Weft.Targets;
using Weft.Text;

namespace Weft.Formats;

/// <summary>What the options say of the names around a script.</summary>
internal sealed record GlobalNames(string? Own, IReadOnlyDictionary<string, string> Externals);

/// <summary>
/// The text that a format puts around a chunk's pieces. The order is: <see cref="Open"/>, the outer pieces, <see cref="BeforeDeclared"/>,
/// the declared pieces, <see cref="BeforeRunning"/>, the running pieces, <see cref="Close"/>.
/// </summary>
internal abstract class Frame(Link link, Chunk chunk)
{
    protected Link Link => link;

    protected Chunk Chunk => chunk;

    protected Writer Out { get; private set; } = null!;

    protected Printer Printer { get; private set; } = null!;

    public static Frame Of(Link link, Chunk chunk, GlobalNames globals) =>
        link.Format switch
        {
            OutputFormat.Esm => new EsmFrame(link, chunk),
            OutputFormat.Cjs => new CommonJsFrame(link, chunk),
            OutputFormat.Amd => new AmdFrame(link, chunk),
            OutputFormat.System => new SystemFrame(link, chunk),
            OutputFormat.Umd => new UmdFrame(link, chunk, globals),
            OutputFormat.Iife => new IifeFrame(link, chunk, globals),
            _ => new UserscriptFrame(link, chunk),
        };

    /// <summary>Prints one of the four parts.</summary>
    public PrintedPiece Print(PrintContext context, Action<Frame> part) => PrintedPiece.Of(context.Minify, null, 0, writer =>
        {
            (Out, Printer) = (writer, new Printer(writer, context, null, chunk.Glue));
            part(this);
            return Printer;
        });

    public abstract void Open();

    public virtual void BeforeDeclared() { }

    public virtual void BeforeRunning() { }

    public abstract void Close();

    /// <summary>Writes fixed JavaScript, without its optional white space when that is minified.</summary>
    protected void Code(string text)
    {
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n')
                Out.Newline();
            else if (text[i] != ' ' || !Out.Minifies)
                WriteCharacter(text[i], startsWord: i == 0 || text[i - 1] is ' ' or '\n');
        }
    }

    private void WriteCharacter(char c, bool startsWord)
    {
        Out.PaySemicolon();
        if (startsWord && Characters.IsAsciiIdentifierPart(c))
            Out.BeginWord();
        Out.Write(c);
    }

    protected bool Lacks(Feature feature) => link.Settings.Target.Lacks(feature);

    protected string GlobalObject => Lacks(Feature.GlobalThis) ? "(typeof self === \"object\" ? self : global)" : "globalThis";

    /// <summary>Whether the chunk awaits in a generator, which a helper drives.</summary>
    protected bool AwaitsByYield => chunk.IsAsync && Lacks(Feature.AsyncFunctions);

    /// <summary>Starts a function that runs at once, and in which the chunk can await.</summary>
    protected void OpenInnerFunction()
    {
        if (AwaitsByYield)
            Variable(link.Helper(RuntimeHelper.Async));
        Code(AwaitsByYield ? "(this, null, function* () {\n" : $"({(chunk.IsAsync ? "async " : "")}() => {{\n");
        Code(chunk.IsSloppy ? "\"use strict\";\n" : "");
    }

    protected void CloseInnerFunction() => Code(AwaitsByYield ? "});\n" : "})();\n");

    protected void Text(string value) => Out.WriteString(Wtf8.FromString(value));

    protected void Variable(ModuleSymbol symbol) => Printer.PrintVariable(symbol);

    protected void Each<T>(IEnumerable<T> items, Action<T> write, bool afterOthers = false)
    {
        foreach (T item in items)
        {
            if (afterOthers)
                Code(", ");
            write(item);
            afterOthers = true;
        }
    }

    /// <summary>The entry's directives other than <c>"use strict"</c>, which tools further on may look for.</summary>
    protected void Directives()
    {
        if (chunk.Entry?.Module?.File is not { } file)
            return;
        foreach ((int start, int end) in file.Tree.Directives)
            Printer.PrintDirective(file.Source.Slice(start, end));
    }

    /// <summary>What the chunk exports: an entry's names, or the variables that other chunks use.</summary>
    protected List<(Name Name, ModuleSymbol Symbol)> Exports()
    {
        if (chunk.Entry is not null)
            return chunk.Exports;
        List<(Name Name, ModuleSymbol Symbol)> shared =
        [
            .. chunk.Shared.Select(symbol => (NameVariables.ExportNameOf(Link, symbol), symbol)),
        ];
        shared.Sort((a, b) => Name.Compare(a.Name, b.Name));
        return shared;
    }

    /// <summary>A chunk or an external that is loaded before this one runs, and the variable that holds it, if any.</summary>
    protected readonly record struct Dependency(Chunk? Chunk, Unit? External, ModuleSymbol? Holder);

    protected List<Dependency> Dependencies() =>
        [
            .. chunk.Externals.Select(import => new Dependency(
                null,
                import.From,
                link.Interop.ViewOf(import.From).Raw is { } raw && import.Symbols.Contains(raw) ? raw : null
            )),
            .. chunk.Imports.Select(import => new Dependency(import.From, null, import.Holder)),
        ];

    protected void Specifier(Dependency dependency)
    {
        if (dependency.Chunk is not null)
            Printer.PrintChunkText(new ChunkText(dependency.Chunk));
        else
            Text(MeetTarget.SpecifierOf(link, dependency.External!));
    }
}
