using System.Collections.Concurrent;
using Weft.Compiling;
using Weft.Diagnostics;
using Weft.Hosting.Scheduling;
using Weft.Resolution;

namespace Weft.Hosting.Compiling;

/// <summary>
/// The modules that have been compiled under one set of options. The hosts of a pool share it, so each file is read and parsed once.
/// </summary>
internal sealed class ModuleCatalog
{
    private readonly ConcurrentDictionary<ModuleId, Entry> _entries = new();
    private readonly Lazy<ModuleResolver> _resolver;

    public ModuleCatalog(ModuleHostOptions options)
    {
        if (options.TimeLimit <= TimeSpan.Zero || options.MemoryLimit <= 0 || options.RecursionLimit <= 0)
        {
            throw new ArgumentOutOfRangeException(nameof(options), "A limit must be above zero, or null for none.");
        }
        var log = new DiagnosticLog();
        Options = options;
        Settings = SharedSettings.For(options, Minification.None, keepNames: true, log) with { Platform = Platform.Node, Bundles = true };
        if (log.HasErrors)
            throw new ArgumentException(log.ToSortedList()[0].Message, nameof(options));
        _resolver = new(() => new ModuleResolver(options, Settings.WorkingDirectory, Settings.Names));
    }

    public ModuleHostOptions Options { get; }

    public CompileSettings Settings { get; }

    public ModuleResolver Resolver => _resolver.Value;

    public ModuleId ResolveEntry(string specifier) => Resolver.Resolve(specifier, null, ImportKind.Entry, null);

    /// <summary>A module's first stage, which needs no other. Only for the compiler's threads.</summary>
    public ParsedModule Parse(ModuleId id) => EntryOf(id).Parsed.Value;

    /// <summary>Gives a module, and waits for the compiler if it must, as <c>require</c> does.</summary>
    /// <exception cref="LoadFailure">It cannot be loaded.</exception>
    public CompiledModule Get(ModuleId id)
    {
        Entry entry = EntryOf(id);
        if (!entry.IsPreloaded)
            Preload(id).Wait();
        return entry.Compiled.Value;
    }

    /// <summary>Compiles a module and its static imports on all cores. Failures are kept for whoever gets the module.</summary>
    public Task Preload(ModuleId root)
    {
        if (EntryOf(root).IsPreloaded)
            return Task.CompletedTask;
        var done = new TaskCompletionSource();
        var reached = new ConcurrentDictionary<ModuleId, Entry>();
        int unfinished = 1;
        Reach(root);
        FinishOne();
        return done.Task;

        void Reach(ModuleId id)
        {
            Entry entry = EntryOf(id);
            if (entry.IsPreloaded || !reached.TryAdd(id, entry))
                return;
            Interlocked.Increment(ref unfinished);
            ThreadCache.Compilers.Run(() =>
            {
                foreach (ModuleLink link in ImportsOf(entry))
                    Reach(link.Target);
                FinishOne();
            });
        }

        void FinishOne()
        {
            if (Interlocked.Decrement(ref unfinished) > 0)
                return;
            foreach (Entry entry in reached.Values)
                entry.IsPreloaded = true;
            done.SetResult();
        }
    }

    private static ModuleLink[] ImportsOf(Entry entry)
    {
        try
        {
            return [.. entry.Compiled.Value.Imports.Values];
        }
        catch (Exception)
        {
            // Lazy throws it again for the host that needs the module.
            return [];
        }
    }

    private Entry EntryOf(ModuleId id) => _entries.GetOrAdd(id, static (id, catalog) => new Entry(id, catalog), this);

    private sealed class Entry(ModuleId id, ModuleCatalog catalog)
    {
        public volatile bool IsPreloaded = id.IsExternal;

        public Lazy<ParsedModule> Parsed { get; } = new(() => ParsedModule.Read(id, catalog));

        public Lazy<CompiledModule> Compiled { get; } = new(() => ModuleCompiler.Compile(catalog.Parse(id), catalog));
    }
}
