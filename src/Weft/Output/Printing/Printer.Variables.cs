using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;

namespace Weft.Printing;

// References to variables, as the linker wants them written.
internal sealed partial class Printer
{
    private readonly Name[] _slotNames = context.SlotNames;
    private readonly Dictionary<ModuleSymbol, (Name Variable, Name? Property)>? _foreign = context.Chunk?.Foreign;

    /// <summary>Whether the statement being printed may run before the lifted variables that it reads are ready.</summary>
    private bool _guardsReads;

    private ref readonly SymbolLink Linked(ModuleSymbol symbol) => ref context.Linked(symbol);

    private ModuleSymbol TargetOf(ModuleSymbol symbol) => Linked(symbol).Target ?? symbol;

    private void PrintIdentifier(Identifier id, Precedence floor)
    {
        Symbol symbol = id.Symbol;
        if (symbol is ModuleSymbol shared)
        {
            if (id.Has(NodeFlags.Written) && context.Link is not null && BuildBodies.NeedsCheckedWrite(context.Link, shared, _guardsReads))
                PrintCheckedTarget(shared, id.Position);
            else
                PrintReference(shared, id.Position, floor, isRead: !id.Has(NodeFlags.Declares));
            return;
        }
        Name name = symbol.Slot < 0 ? symbol.Name : _slotNames[symbol.Slot];
        // let[a] would start a declaration.
        bool wraps = Open(name == Names.Let && _out.Length == _statementStart);
        _out.BeginWord();
        _out.Map(id.Position, name == symbol.Name ? null : symbol.Name);
        _out.Write(name);
        Close(wraps);
    }

    private void PrintImportedMember(ImportedMember member, Precedence floor, Forbid forbid)
    {
        if (member.Symbol is ModuleSymbol resolved && Linked(resolved).IsBound)
            PrintReference(resolved, member.Position, floor, isRead: true);
        else
            PrintMember(member.Access, forbid);
    }

    private void PrintReference(ModuleSymbol reference, int position, Precedence floor, bool isRead)
    {
        ModuleSymbol variable = TargetOf(reference);
        if (isRead && (Linked(reference).Constant ?? Linked(variable).Constant) is { } constant)
        {
            PrintConstant(constant, position, floor);
        }
        else if (isRead && _guardsReads && Linked(variable).Has(LinkFlags.Guarded))
        {
            bool wraps = Open(floor == Precedence.Member);
            PrintHelper(RuntimeHelper.Read, position);
            _out.Write('(');
            PrintVariable(variable, Node.Nowhere);
            _out.Separator(',');
            _out.WriteString(reference.Name.Bytes);
            _out.Write(')');
            Close(wraps);
        }
        else
        {
            PrintVariable(variable, position, reference.Name);
        }
    }

    public void PrintVariable(ModuleSymbol variable, int position = Node.Nowhere, Name? written = null)
    {
        if (Linked(variable).Holder is { } holder)
        {
            PrintVariable(holder, position);
            PrintProperty(variable.Name, position);
            return;
        }
        (Name name, Name? property) = Spell(variable);
        _out.BeginWord();
        _out.Map(position, name == written || written == Names.Default ? null : written);
        _out.Write(name);
        if (property is not null)
            PrintProperty(property, position);
    }

    private (Name Variable, Name? Property) Spell(ModuleSymbol variable) =>
        _foreign is not null && _foreign.TryGetValue(variable, out (Name, Name?) local)
            ? local
            : (Linked(variable).OutputName ?? variable.Name, null);

    private void PrintProperty(Name name, int position)
    {
        _out.Write(name.IsIdentifierName ? '.' : '[');
        _out.Map(position);
        _out.WriteKey(name);
        if (!name.IsIdentifierName)
            _out.Write(']');
    }

    private void PrintGetters(Getters getters)
    {
        if (getters.Exports.Count == 0)
        {
            _out.Write("{}"u8);
            return;
        }
        _out.OpenBrace();
        for (int i = 0; i < getters.Exports.Count; i++)
        {
            (Name name, ModuleSymbol symbol) = getters.Exports[i];
            _out.BeginLine();
            // Written plainly, it would set the prototype.
            if (name == Names.Proto)
                _out.Write("[\"__proto__\"]"u8);
            else
                _out.WriteKey(name);
            _out.Separator(':');
            _out.Write("()"u8);
            _out.Spaced("=>"u8);
            PrintReference(symbol, Node.Nowhere, Precedence.Assignment, isRead: true);
            if (i < getters.Exports.Count - 1)
                _out.Write(',');
            _out.Newline();
        }
        _out.CloseBrace();
    }

    private void PrintHelper(RuntimeHelper helper, int position) => PrintVariable(context.Link!.Helper(helper), position);

    /// <summary>The one word that an identifier is printed as, or null if it becomes anything else.</summary>
    private Name? PlainNameOf(Identifier id)
    {
        if (id.Symbol is not ModuleSymbol reference)
            return id.Symbol.Slot < 0 ? id.Symbol.Name : _slotNames[id.Symbol.Slot];
        ModuleSymbol variable = TargetOf(reference);
        bool isRead = !id.Has(NodeFlags.Declares);
        if (
            Linked(variable).Holder is not null
            || (
                isRead
                && (
                    (Linked(reference).Constant ?? Linked(variable).Constant) is not null
                    || (_guardsReads && Linked(variable).Has(LinkFlags.Guarded))
                )
            )
        )
        {
            return null;
        }

        if (id.Has(NodeFlags.Written) && context.Link is not null && BuildBodies.NeedsCheckedWrite(context.Link, reference, _guardsReads))
            return null;
        return Spell(variable) is (var name, null) ? name : null;
    }

    private bool IsPrintedAsProperty(Expr callee) =>
        (callee is Identifier id ? id.Symbol : (callee as ImportedMember)?.Symbol) is ModuleSymbol reference
        && (callee is Identifier || Linked(reference).Target is not null)
        && callee.Position >= 0
        && (Linked(TargetOf(reference)).Holder is not null || Spell(TargetOf(reference)).Property is not null);

    /// <summary>Writes <c>__binding(() =&gt; a, v =&gt; a = v).value</c>, which can be assigned to and does the checks.</summary>
    private void PrintCheckedTarget(ModuleSymbol symbol, int position)
    {
        PrintHelper(RuntimeHelper.Binding, position);
        _out.Write("(()"u8);
        _out.Spaced("=>"u8);
        PrintReference(symbol, position, Precedence.Assignment, isRead: true);
        if (symbol.Kind == SymbolKind.Import)
        {
            _out.Separator(',');
            _out.Write('0');
        }
        else if (symbol.Kind != SymbolKind.Const)
        {
            Name own = Spell(symbol).Variable,
                value = own == Names.Value ? Names.Key : Names.Value;
            _out.Separator(',');
            _out.Write(value);
            _out.Spaced("=>"u8);
            Name[] announced = Linked(symbol).Has(LinkFlags.Announced)
                ? [.. context.Chunk!.Exports.Where(export => export.Symbol == symbol).Select(export => export.Name)]
                : [];
            foreach (Name name in announced)
            {
                PrintVariable(context.Chunk!.Announce!);
                _out.Write('(');
                _out.WriteString(name.Bytes);
                _out.Separator(',');
            }
            _out.Word(own);
            _out.Spaced("="u8);
            _out.Write(value);
            foreach (Name _ in announced)
                _out.Write(')');
        }
        _out.Write(").value"u8);
    }

    /// <summary>
    /// An anonymous function takes its name from its variable, so a renamed one gets it from a key: <c>{ a: () =&gt; {} }.a</c>.
    /// </summary>
    private void PrintValueOf(Expr target, Expr value, Forbid forbid)
    {
        if (
            context.KeepsNames
            && target is Identifier { Symbol: ModuleSymbol symbol } id
            && value.IsAnonymousFunction
            && symbol.Has(SymbolFlags.NamesFunction)
            && !id.Has(NodeFlags.Parenthesized)
            && PlainNameOf(id) != symbol.Name
        )
        {
            value = Make.Member(Make.Object(Make.Property(symbol.Name, value)), symbol.Name);
        }
        // (a) = () => {} names nothing.
        if (context.KeepsNames && target is Identifier && target.Has(NodeFlags.Parenthesized) && value.IsAnonymousFunction)
            value = Make.Sequence(Make.Number(0), value);
        Print(value, Precedence.Assignment, forbid);
    }

    private void PrintPropertyName(Name name, bool isPrivate, int position)
    {
        if (!isPrivate)
        {
            _out.Word(name, position);
            return;
        }
        _out.Map(position);
        _out.Write('#');
        _out.Write(file?.PrivateNames?.GetValueOrDefault(name) ?? name);
    }
}
