using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Code that must run in its turn among the computed keys of a class, though its own member has none: a decorator, or the key of a field
/// that moved. It rides on the next key that stays:
/// <c>class { [a()] = 1; [b()]() {} }</c> becomes <c>class { [(key = a(), b())]() {} }</c>.
/// </summary>
internal sealed class KeySteps(BoundFile file)
{
    private Expr? _waiting;

    public static bool HasRunningKey(ClassMember member) =>
        member.Has(NodeFlags.Computed) && !member.Has(NodeFlags.Ambient) && !member.Key!.IsConstant;

    public void Add(Expr step) => _waiting = Make.Sequence(_waiting, step);

    /// <summary>Call it, in order, for each member that stays in the class.</summary>
    public void Pass(ClassMember member)
    {
        if (_waiting is null || !HasRunningKey(member))
            return;
        (member.Key, _waiting) = (Make.Sequence(_waiting, member.Key!), null);
    }

    /// <summary>Runs what is left before any static member.</summary>
    public void Finish(List<ClassMember> members)
    {
        if (_waiting is null)
            return;
        if (Surroundings.Of(_waiting) is { FitsStaticBlock: true } used)
        {
            used.MarkCaptured();
            members.Insert(0, ClassParts.StaticBlock(_waiting));
            return;
        }
        // Only a key sees the outer this, await and yield, so a method is added for its key, and removed at once.
        Name carrier = file.FreshName("step");
        members.Add(
            new ClassMember(Node.Nowhere, PropertyKind.Method, Make.Sequence(_waiting, Make.String(carrier)), ClassParts.Method())
            {
                Flags = NodeFlags.Static | NodeFlags.Computed,
            }
        );
        members.Insert(0, ClassParts.StaticBlock(Make.Unary(Operator.Delete, Make.Member(Make.This(), carrier))));
    }
}
