using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>What is left of a walk over a file, or over a batch of its functions, once the small scopes have their slots.</summary>
internal sealed class SlotNotes
{
    private PrivateNameUses? _privateNames;

    /// <summary>The scopes that wait, outer ones first, each with the variables from outside it that it uses.</summary>
    public List<(Scope Scope, Symbol[] Free)>? Postponed { get; set; }

    /// <summary>For a batch, the variables from outside it that it uses.</summary>
    public Symbol[] Outer { get; set; } = [];

    /// <summary>The names that stay, because a function gets its own from them.</summary>
    public List<Name>? Kept { get; set; }

    public int SlotCount { get; set; }

    public bool HasPrivateNames => _privateNames is not null;

    public PrivateNameUses PrivateNames => _privateNames ??= new();

    public void Add(SlotNotes batch)
    {
        if (batch.Postponed is not null)
            (Postponed ??= []).AddRange(batch.Postponed);
        if (batch.Kept is not null)
            (Kept ??= []).AddRange(batch.Kept);
        if (batch.HasPrivateNames)
            PrivateNames.Add(batch.PrivateNames);
        SlotCount = Math.Max(SlotCount, batch.SlotCount);
    }
}
