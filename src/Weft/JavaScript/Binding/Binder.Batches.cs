using Weft.Syntax;

namespace Weft.Binding;

// Binding the functions of a very long list on several threads. Each batch has a binder of its own, which changes nothing outside its
// functions: it keeps its notes in a file of its own and on tallies, and the binder of the list adds them up in order.
internal sealed partial class Binder
{
    /// <summary>In a batch, takes the uses and the flags that are meant for a variable from outside it.</summary>
    private sealed class Tally(Symbol symbol) : Symbol(symbol.Name, symbol.Kind, symbol.Scope, symbol.Position)
    {
        public Symbol Symbol => symbol;
    }

    /// <summary>The binder that waits for this batch.</summary>
    private readonly Binder? _outer;
    private readonly List<Symbol>? _tallies;

    /// <summary>The globals that batches were the first to meet. It is their lock too.</summary>
    private Dictionary<Name, Symbol>? _sharedGlobals;

    private Binder(Binder outer)
        : this(new BoundFile(outer._file.Tree, outer._file.Names), outer._options)
    {
        (_outer, _tallies, _sharedGlobals) = (outer, [], outer._sharedGlobals);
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
            foreach (Tally tally in batch._tallies!.Cast<Tally>())
            {
                Symbol own = Find(tally.Name) ?? Adopt(tally.Symbol, tally.Position);
                (own.Uses, own.Flags) = (own.Uses + tally.Uses, own.Flags | (tally.Flags & ~SymbolFlags.Declared));
            }
            AddNotes(batch._file);
            _constantConditions += batch._constantConditions;
            _callsEval |= batch._callsEval;
            _sawFunctionUsingThis |= batch._sawFunctionUsingThis;
        }
    }

    private Binder EndBatch()
    {
        _file.InnerNames.AddRange(_visible.Inner);
        _visible.Return(_tallies!);
        return this;
    }

    private void AddNotes(BoundFile notes)
    {
        foreach (Name name in notes.InnerNames)
            _visible.NoteInner(name);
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
                return AddTally(found is Tally tally ? tally.Symbol : found);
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
        Symbol own = _outer is null ? global : AddTally(global);
        own.Position = position;
        if (_outer is null)
            _file.Globals.Add(global);
        _visible.ShowGlobal(own);
        return own;
    }

    private Tally AddTally(Symbol symbol)
    {
        var tally = new Tally(symbol) { Flags = symbol.Flags & SymbolFlags.Declared };
        _tallies!.Add(tally);
        _visible.ShowGlobal(tally);
        return tally;
    }

    /// <summary>Whether the walk has passed a declaration. A batch runs after all of its list, so it must look where it stands.</summary>
    private static bool IsPassed(Symbol symbol, Identifier use) =>
        symbol.Has(SymbolFlags.Declared) && (symbol is not Tally || (symbol.Position >= 0 && symbol.Position < use.Position));

    private void Mark(Identifier id, SymbolFlags flags) =>
        (_outer is not null && Find(id.Symbol.Name) is Tally tally && tally.Symbol == id.Symbol ? tally : id.Symbol).Flags |= flags;
}
