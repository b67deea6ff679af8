using Weft.Syntax;

namespace Weft.Binding;

// Binding the functions of a very long list on several threads. Each batch has a binder of its own, which changes no variable outside its
// functions: it keeps its notes in a file of its own and on tallies, and the binder of the list adds them up in order.
internal sealed partial class Binder
{
    /// <summary>What is left of a <see cref="Tally"/> when its batch is done.</summary>
    private readonly record struct Sum(Symbol Symbol, int Uses, SymbolFlags Flags);

    /// <summary>The binder that waits for this batch.</summary>
    private readonly Binder? _outer;
    private Sum[]? _sums;

    /// <summary>Where the batch first uses each global that nobody outside it had met.</summary>
    private Dictionary<Symbol, int>? _firstUses;

    /// <summary>The globals that batches were the first to meet. It is the batches' lock too.</summary>
    private Dictionary<Name, Symbol>? _sharedGlobals;

    private Binder(Binder outer)
        : this(new BoundFile(outer._file.Tree, outer._file.Names), outer._options)
    {
        (_outer, _sharedGlobals) = (outer, outer._sharedGlobals);
        (_scope, _function, _thisOwner, _isStrict) = (outer._scope, outer._function, outer._thisOwner, outer._isStrict);
    }

    /// <summary>The rarer kinds of names all add to the file as they are met.</summary>
    private bool CanShare =>
        _options is { ConstantImports: null, Injected: null, JsxFactories: null, IsTypeScript: false }
        && !_file.Tree.Has(Features.With)
        && !_options.Defines.Objects.Any();

    public override Stmt[] VisitBody(Stmt[] body)
    {
        FunctionBatches? batches = FunctionBatches.Of(body) is { } found && CanShare ? found : null;
        foreach (ref Stmt statement in body.AsSpan())
        {
            if (batches is null || !FunctionBatches.Takes(statement))
                Rewrite(ref statement);
        }
        if (batches is not null)
            Share(batches);
        return body;
    }

    private void Share(FunctionBatches batches)
    {
        _sharedGlobals ??= [];
        foreach (Binder batch in batches.Visit(() => new Binder(this), static batch => batch.EndBatch()))
        {
            foreach ((Symbol symbol, int uses, SymbolFlags flags) in batch._sums!)
            {
                Symbol own = Find(symbol.Name) ?? Adopt(symbol, batch._firstUses![symbol]);
                (own.Uses, own.Flags) = (own.Uses + uses, own.Flags | (flags & ~SymbolFlags.Declared));
            }
            AddNotes(batch._file);
            _constantConditions += batch._constantConditions;
            _callsEval |= batch._callsEval;
            _sawFunctionUsingThis |= batch._sawFunctionUsingThis;
        }
    }

    private Binder EndBatch()
    {
        lock (_sharedGlobals!)
            _outer!._visible.Inner.UnionWith(_visible.Inner);
        _sums = new Sum[_visible.Tallies.Length];
        int count = 0;
        foreach (Tally tally in _visible.Tallies)
            _sums[count++] = new Sum(tally.Symbol, tally.Uses, tally.Flags);
        _visible.Return([]);
        return this;
    }

    private void AddNotes(BoundFile notes)
    {
        foreach (Name name in notes.InnerNames)
            _visible.Inner.Add(name);
        _file.PinnedNames.AddRange(notes.PinnedNames);
        _file.Diagnostics.AddRange(notes.Diagnostics);
        _file.RequestSites += notes.RequestSites;
        _file.UsesImportMeta |= notes.UsesImportMeta;
        foreach ((FunctionStmt function, Symbol variable) in notes.HoistedFunctions ?? [])
            (_file.HoistedFunctions ??= [])[function] = variable;
    }

    /// <summary>What a name means here, if anything yet. In a batch that may be a tally.</summary>
    private Symbol? Find(Name name) => _visible[name] ?? (_outer is null ? null : FindOutside(name));

    private Tally? FindOutside(Name name)
    {
        for (Binder? outer = _outer; outer is not null; outer = outer._outer)
        {
            if (outer._visible.Peek(name) is { } found)
                return _visible.AddTally(found is Tally tally ? tally.Symbol : found);
        }
        return null;
    }

    private Symbol AddSharedGlobal(Identifier id)
    {
        lock (_sharedGlobals!)
        {
            _sharedGlobals.TryAdd(id.Name, new Symbol(id.Name, SymbolKind.Global, null, Node.Nowhere));
            return Adopt(_sharedGlobals[id.Name], id.Position);
        }
    }

    /// <summary>Takes in a global that a batch was the first to meet. The first batch in order gives it its position.</summary>
    private Symbol Adopt(Symbol global, int position)
    {
        if (_outer is not null)
        {
            (_firstUses ??= [])[global] = position;
            return _visible.AddTally(global);
        }
        global.Position = position;
        _file.Globals.Add(global);
        _visible.ShowGlobal(global);
        return global;
    }

    /// <summary>Whether the walk has passed a declaration. A batch runs after all of its list, so it must look where it stands.</summary>
    private static bool IsPassed(Symbol symbol, Identifier use) =>
        symbol.Has(SymbolFlags.Declared) && (symbol is not Tally || (symbol.Position >= 0 && symbol.Position < use.Position));

    private void Mark(Identifier id, SymbolFlags flags) =>
        (_outer is not null && Find(id.Symbol.Name) is Tally tally && tally.Symbol == id.Symbol ? tally : id.Symbol).Flags |= flags;
}
