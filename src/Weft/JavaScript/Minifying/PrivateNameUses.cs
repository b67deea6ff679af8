using System.Runtime.InteropServices;
using Weft.Syntax;

namespace Weft.Minifying;

/// <summary>How a file uses its private names, which decides their short ones.</summary>
internal sealed class PrivateNameUses
{
    private struct Uses
    {
        public int All;

        /// <summary>The declarations and calls, through which nobody can get at a function's name.</summary>
        public int Harmless;
        public bool NamesFunction;
    }

    private readonly Dictionary<Name, Uses> _uses = [];

    public void Count(Name name) => Of(name).All++;

    public void CountHarmless(Name name) => Of(name).Harmless++;

    public void Declare(Name name, ClassMember member)
    {
        Count(name);
        // A decorator is told the name, and a class in a field can read its own.
        if (member.Decorators is [] && member.Value is not ClassExpr)
            CountHarmless(name);
        Of(name).NamesFunction |= member.Decorators is not [] || member.Value?.IsAnonymousFunction == true;
    }

    public void Add(PrivateNameUses other)
    {
        foreach ((Name name, Uses more) in other._uses)
        {
            ref Uses uses = ref Of(name);
            (uses.All, uses.Harmless, uses.NamesFunction) = (
                uses.All + more.All,
                uses.Harmless + more.Harmless,
                uses.NamesFunction || more.NamesFunction
            );
        }
    }

    /// <summary>If names are kept, so are those that a program can read: <c>class A { #run() {} static n = new A().#run.name }</c>.</summary>
    public Dictionary<Name, Name> Shorten(NameTable table, bool keepsNames)
    {
        HashSet<Name> kept =
        [
            .. _uses.Where(use => keepsNames && use.Value.NamesFunction && use.Value.All > use.Value.Harmless).Select(use => use.Key),
        ];
        return _uses
            .OrderByDescending(use => use.Value.All)
            .Select(use => use.Key)
            .Except(kept)
            .Zip(ShortNames.Take(_uses.Count, table, kept))
            .Concat(kept.Select(name => (name, name)))
            .ToDictionary();
    }

    private ref Uses Of(Name name) => ref CollectionsMarshal.GetValueRefOrAddDefault(_uses, name, out _);
}
