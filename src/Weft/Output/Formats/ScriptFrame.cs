using Weft.Binding;
using Weft.Linking;
using Weft.Printing;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Formats;

/// <summary>
/// What the formats with an <c>exports</c> object have in common. ES module code goes in a function of its own if it awaits, or if sloppy
/// CommonJS must stand outside its <c>"use strict"</c>.
/// </summary>
internal abstract class ScriptFrame(Link link, Chunk chunk) : Frame(link, chunk)
{
    /// <summary>Whether what the chunk gives is not the format's own <c>exports</c>: a promise, or the value of CommonJS or JSON.</summary>
    protected bool GivesValue => Chunk.IsAsync || Chunk.Value is not null;

    protected bool HasInnerFunction => Chunk.IsAsync || Chunk.IsSloppy;

    /// <summary>Whether anything can see the exports.</summary>
    protected virtual bool HasExports => true;

    /// <summary>What goes before the result of a chunk that <see cref="GivesValue"/>.</summary>
    protected virtual string Giving => "return ";

    /// <summary>The start of the chunk's body.</summary>
    protected void Prologue()
    {
        Directives();
        if (!Chunk.IsSloppy)
            Code("\"use strict\";\n");
    }

    /// <summary>The exports come first where they can, so that a cycle through a dependency finds them.</summary>
    protected void ExportsAndDependencies(Action<Dependency>? load)
    {
        if (!HasInnerFunction)
            DefineExports();
        foreach (Dependency dependency in Dependencies())
        {
            if (load is not null)
            {
                if (dependency.Holder is not null)
                    Declare(dependency.Holder);
                load(dependency);
                Code(";\n");
            }
            if (dependency.External is not { } external)
                continue;
            // Before the next one loads, since that may import this chunk in a cycle.
            if (Chunk.Imports.Count == 0)
                Adopt(external);
        }
        // The helpers may be in one of the other chunks.
        if (Chunk.Imports.Count > 0)
            Chunk.Externals.ForEach(import => Adopt(import.From));
    }

    public override void BeforeDeclared()
    {
        if (!HasInnerFunction)
            return;
        Code(GivesValue && HasExports ? Giving : "");
        OpenInnerFunction();
        if (Chunk.IsAsync && HasExports)
            Code("var exports = {};\n");
        DefineExports();
        Chunk.ExportedStars.ForEach(ExportStar);
    }

    private void Adopt(Unit external)
    {
        Convert(Chunk.Externals.Find(import => import.From == external)!);
        if (!HasInnerFunction && Chunk.ExportedStars.Contains(external))
            ExportStar(external);
    }

    private void ExportStar(Unit star)
    {
        if (!HasExports)
            return;
        Variable(Link.Helper(RuntimeHelper.ExportStar));
        Code("(");
        Variable(Link.Interop.RawOf(star));
        Code(", exports);\n");
    }

    /// <summary>The end of the chunk's body.</summary>
    protected void Epilogue()
    {
        if (GivesValue && HasExports)
        {
            Code(HasInnerFunction ? "return " : Giving);
            if (Chunk.Value is null)
                Code("exports");
            else
                Variable(Chunk.Value);
            Code(";\n");
        }
        if (HasInnerFunction)
            CloseInnerFunction();
    }

    /// <summary>The rest of the head of the function that an AMD loader calls, after its <c>exports</c>.</summary>
    protected void OpenFactory(List<Dependency> dependencies, AmdDirectives directives, Action<Dependency>? load)
    {
        Each(dependencies, dependency => Variable(dependency.Holder!), afterOthers: true);
        Each(directives.Parameters, Out.Write, afterOthers: true);
        Code(") {\n");
        Prologue();
        ExportsAndDependencies(load);
    }

    /// <summary>The loader calls it once the script has ended, so <c>import.meta</c> gets the script's element as <c>this</c>.</summary>
    protected void CloseFactory()
    {
        Epilogue();
        string script = Lacks(Feature.OptionalChains)
            ? "typeof document === \"object\" ? document.currentScript : void 0"
            : "globalThis.document?.currentScript";
        Code(Chunk.Units.Exists(static unit => unit.Meta is not null) ? $"}}.bind({script}));\n" : "});\n");
    }

    protected void Declare(ModuleSymbol variable)
    {
        Code("var ");
        Variable(variable);
        Code(" = ");
    }

    /// <summary>Getters keep the bindings live, in the one form that Node's detection of named exports knows.</summary>
    private void DefineExports()
    {
        if (Chunk.Value is not null || !HasExports)
            return;
        List<(Name Name, ModuleSymbol Symbol)> exports = Exports();
        if (Chunk.Entry is null)
        {
            if (exports.Count == 0)
                return;
            Code("Object.defineProperties(exports, {\n");
            foreach ((Name name, ModuleSymbol symbol) in exports)
            {
                Out.Word(name);
                Code(": { get: () => ");
                Variable(symbol);
                Code(" },\n");
            }
            Code("});\n");
            return;
        }
        if (Chunk.Entry.File?.Tree.IsModule == true && !exports.Exists(export => export.Name == Names.EsModule))
            Code("Object.defineProperty(exports, \"__esModule\", { value: true });\n");
        DefineEntryExports(exports);
    }

    protected virtual void DefineEntryExports(List<(Name Name, ModuleSymbol Symbol)> exports)
    {
        foreach ((Name name, ModuleSymbol symbol) in exports)
        {
            Code("Object.defineProperty(exports, ");
            Out.WriteString(name.Bytes);
            Code(", { enumerable: true, get() { return ");
            Variable(symbol);
            Code("; } });\n");
        }
    }

    /// <summary>Makes the namespaces through which an external is seen as an ES module.</summary>
    private void Convert(ExternalImport import)
    {
        Interop.View view = Link.Interop.ViewOf(import.From);
        foreach (ModuleSymbol symbol in import.Symbols.Where(symbol => symbol == view.NodeNamespace || symbol == view.CompilerNamespace))
        {
            Declare(symbol);
            Variable(Link.Helper(symbol == view.NodeNamespace ? RuntimeHelper.NodeNamespace : RuntimeHelper.ToEsm));
            Code("(");
            Variable(view.Raw!);
            Code(");\n");
        }
    }
}
