using Weft.Binding;
using Weft.Syntax;

namespace Weft.Graph;

/// <summary>Where the files of a side-effect-free package that nobody uses are left unread.</summary>
internal enum Skipping
{
    Nowhere,
    InNodeModules,
    Everywhere,
}

/// <summary>
/// Decides which edges are needed. In a package with no side effects that is only those behind a name that somebody imports, so most of a
/// large barrel is never read. Needs only grow, so the order in which files arrive changes nothing. The caller holds a lock.
/// </summary>
internal sealed class Demand(Action<Module> load, Skipping skipping)
{
    /// <summary>It is kept on the module, which a later build may reuse, so it says whose it is.</summary>
    public sealed class State(Demand owner)
    {
        public Demand Owner => owner;

        public HashSet<Name>? Wanted { get; set; }

        public bool WantsAll { get; set; }

        public bool IsRead { get; set; }

        /// <summary>Whether <c>import()</c> asks for it, which runs its own code whatever is read from it.</summary>
        public bool IsImported { get; set; }

        /// <summary>Whether its own code may be in the output.</summary>
        public bool IsUsed { get; set; }

        /// <summary>Whether the files that an export comes from were read.</summary>
        public bool Covers(Name name) => WantsAll || Wanted?.Contains(name) == true;
    }

    public List<Module> Loaded { get; } = [];

    public void WantAll(Module module)
    {
        State state = Reach(module);
        if (state.WantsAll)
            return;
        state.WantsAll = true;
        if (state.IsRead)
            OpenAll(module);
    }

    /// <summary>Says that a module's edges are resolved.</summary>
    public void Arrive(Module module)
    {
        State state = module.Demand!;
        (state.IsRead, state.IsUsed) = (true, false);
        if (state.WantsAll || !IsLazy(module) || module.IsCommonJs)
        {
            state.WantsAll = true;
            OpenAll(module);
            return;
        }
        for (int i = 0; i < module.Edges.Length; i++)
        {
            if (
                module.File!.Requests[i].Kind == RequestKind.Static
                && module.Edges[i].Target is { Traits.IsInPurePackage: false, HasSideEffects: true }
            )
            {
                Open(module, i);
            }
        }
        // One that awaits holds up its importers, so its code is kept too.
        if (module.File is { } file && (state.IsImported || file.Tree.Has(Features.TopLevelAwait)))
            Use(module);
        foreach (Name name in state.Wanted?.ToArray() ?? [])
            Supply(module, name);
    }

    private bool IsLazy(Module module) =>
        module.Traits.IsInPurePackage
        && !module.IsStylesheet
        && skipping > (module.Traits.IsInNodeModules ? Skipping.Nowhere : Skipping.InNodeModules);

    private State Reach(Module module)
    {
        if (module.Demand is { } known && known.Owner == this)
            return known;
        State state = module.Demand = new State(this) { WantsAll = !IsLazy(module) };
        Loaded.Add(module);
        module.Form = default;
        if (!module.IsExternal)
            load(module);
        return state;
    }

    private void Want(Module module, Name name)
    {
        State state = Reach(module);
        if (!state.WantsAll && (state.Wanted ??= []).Add(name) && state.IsRead)
            Supply(module, name);
    }

    private void Supply(Module module, Name name)
    {
        if (module.File is not { } file)
            return;
        if (!file.Exports.TryGetValue(name, out ModuleSymbol? export))
        {
            for (int i = 0; i < module.Edges.Length; i++)
            {
                if (file.Requests[i].IsExportAll && Open(module, i) is { } star)
                    Want(star, name);
            }
        }
        else if (export.Source is { } source)
        {
            if (Open(module, source.Request) is { } target)
                WantBinding(target, export, escapes: true);
        }
        else
        {
            Use(module);
        }
    }

    private void Use(Module module)
    {
        if (module.Demand!.IsUsed)
            return;
        module.Demand.IsUsed = true;
        for (int i = 0; i < module.Edges.Length; i++)
            OpenUsed(module, i);
    }

    /// <summary>Opens an edge for what the module's own code uses, and not for what it only passes on.</summary>
    private void OpenUsed(Module module, int index)
    {
        ModuleRequest request = module.File!.Requests[index];
        if (request.IsExportAll)
            return;
        if (request.Bindings.Length == 0)
            OpenWhole(module, index);
        foreach (ModuleSymbol binding in request.Bindings)
        {
            if (
                (binding.Source!.Escapes || binding.Source.Members is not null || binding.Has(SymbolFlags.Pinned))
                && Open(module, index) is { } target
            )
            {
                WantBinding(target, binding, escapes: false);
            }
        }
    }

    private void OpenAll(Module module)
    {
        for (int i = 0; i < module.Edges.Length; i++)
            OpenWhole(module, i);
    }

    private void OpenWhole(Module module, int index)
    {
        Module? target = Open(module, index);
        if (target is not null && !IsLazy(target))
            return;
        ModuleRequest request = module.File!.Requests[index];
        foreach ((_, Module match) in module.Edges[index].Matches ?? [])
            WantAll(match);
        if (target is null)
            return;
        if (module.IsPage || request.IsExportAll || request.IsDeferred || (request.Kind != RequestKind.Static && !request.UsesOnlyMembers))
            WantAll(target);
        foreach (ModuleSymbol binding in request.Bindings)
            WantBinding(target, binding, binding.Has(SymbolFlags.Exported));
        if (request.Members is null)
            return;
        target.Demand!.IsImported = true;
        if (target is { Demand: { IsRead: true, WantsAll: false }, File: not null })
            Use(target);
        // A namespace with a "then" is awaited in its turn, and sees all of itself.
        Want(target, Names.Then);
        foreach (MemberUse use in request.Members)
            Want(target, use.Name);
    }

    private void WantBinding(Module target, ModuleSymbol binding, bool escapes)
    {
        ImportSource source = binding.Source!;
        if (source.Name is not null)
            Want(target, source.Name);
        else if (escapes || source.Escapes || binding.Has(SymbolFlags.Pinned))
            WantAll(target);
        else if (source.Members is not null)
            foreach (ModuleSymbol member in source.Members.Values)
                Want(target, member.Name);
    }

    private Module? Open(Module module, int index)
    {
        module.Edges[index].IsNeeded = true;
        if (module.Edges[index].Target is { } target)
            Reach(target);
        return module.Edges[index].Target;
    }
}
