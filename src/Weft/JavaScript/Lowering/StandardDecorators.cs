using Weft.Binding;
using Weft.Syntax;

namespace Weft.Lowering;

/// <summary>
/// Lowers the decorators of one class as https://github.com/tc39/proposal-decorators has them. A first static block hands them all to
/// <c>__decorateClass</c>, and the fields call what that returns.
/// </summary>
internal sealed class StandardDecorators(BoundFile file, Temporaries temporaries)
{
    private readonly Symbol _state = temporaries.Add("decorated");
    private readonly List<Expr> _descriptions = [];
    private readonly List<ClassMember> _members = [];
    private readonly KeySteps _keys = new(file);

    /// <summary>Whether evaluating the decorators of members in the static block would change their order or their meaning.</summary>
    private bool _runsAmongKeys;

    public static bool AreOn(ClassExpr value) =>
        value.Decorators.Length > 0 || Array.Exists(value.Members, static member => member.Decorators.Length > 0);

    public LoweredClass Lower(ClassExpr value)
    {
        Symbol? alias = value.Decorators.Length > 0 ? ClassParts.AliasInside(value, temporaries) : null;
        if (alias is not null)
            ClassParts.ReplaceStaticThis(value, alias);
        Surroundings used = Surroundings.Of(value.Members.SelectMany(member => member.Decorators));
        used.MarkCaptured();
        _runsAmongKeys = !used.FitsStaticBlock || Array.Exists(value.Members, KeySteps.HasRunningKey);
        bool hasMethods = Array.Exists(value.Members, member =>
            member is { Decorators.Length: > 0, PropertyKind: not (PropertyKind.Field or PropertyKind.AutoAccessor) }
            && !member.Has(NodeFlags.Static)
        );
        if (hasMethods)
            _members.Add(Step(isStatic: false, State("start", Make.This())));
        foreach (ClassMember member in value.Members)
        {
            if (member.Decorators.Length > 0 && !member.Has(NodeFlags.Ambient) && member.PropertyKind != PropertyKind.Constructor)
            {
                LowerMember(member);
                continue;
            }
            _keys.Pass(member);
            _members.Add(member);
        }

        // The decorators of the class itself are evaluated outside it, before its heritage.
        (Expr? before, Symbol? own) = alias is null ? default : temporaries.Hold(List(value.Decorators), "decorators");
        Expr apply = Make.Assign(
            Make.Reference(_state),
            Make.Call(
                file.Helper(RuntimeHelper.DecorateClass),
                Make.This(),
                own is null ? Make.Array() : Make.Reference(own),
                Make.Array([.. _descriptions])
            )
        );
        if (alias is not null)
            apply = Make.Assign(Make.Reference(alias), Make.Member(apply, file.Names.Intern("result")));
        _members.Insert(0, ClassParts.StaticBlock(apply, State("startClass")));
        _members.Add(ClassParts.StaticBlock(State("finishClass")));
        _keys.Finish(_members);
        (value.Members, value.Decorators) = ([.. _members], []);
        return new LoweredClass(before, Result: alias);
    }

    private Expr DecoratorsOf(ClassMember member)
    {
        if (!_runsAmongKeys)
            return List(member.Decorators);
        (Expr store, Symbol variable) = temporaries.Hold(List(member.Decorators), "decorators");
        _keys.Add(store);
        return Make.Reference(variable);
    }

    private void LowerMember(ClassMember member)
    {
        int index = _descriptions.Count;
        Name? secret = member.Key is PropertyName { Kind: NodeKind.PrivateName } name ? name.Name : null;
        bool isStatic = member.Has(NodeFlags.Static),
            hasValue = member.PropertyKind is PropertyKind.Field or PropertyKind.AutoAccessor;
        string kind = member.PropertyKind switch
        {
            PropertyKind.Field => "field",
            PropertyKind.AutoAccessor => "accessor",
            PropertyKind.Getter => "getter",
            PropertyKind.Setter => "setter",
            _ => "method",
        };
        List<Expr> description =
        [
            DecoratorsOf(member),
            Make.String(kind),
            secret is null ? temporaries.Capture(member)() : Make.String($"#{secret}"),
            Make.Boolean(isStatic),
        ];
        member.Decorators = [];
        _keys.Pass(member);
        if (hasValue)
            member.Value = State("initialize", Make.Number(index), Make.This(), Named(member) ?? Make.Undefined());
        List<Property> moved = [];
        foreach (
            ClassMember part in member.PropertyKind == PropertyKind.AutoAccessor
                ? ClassParts.SplitAccessor(member, file, temporaries)
                : [member]
        )
        {
            if (secret is not null && part.PropertyKind is not (PropertyKind.Field or PropertyKind.StaticBlock))
            {
                moved.Add(new Property(part.Position, part.PropertyKind, Make.String($"#{secret}"), part.Value));
                Forward(part, index);
            }
            _members.Add(part);
        }
        if (hasValue)
            _members.Add(Step(isStatic, State("finish", Make.Number(index), Make.This())));
        if (secret is not null)
            description.AddRange(AccessTo(secret), Make.Object([.. moved]));
        _descriptions.Add(Make.Array([.. description]));
    }

    /// <summary>As an argument, a function would lose the name that the field gives it.</summary>
    private static Expr? Named(ClassMember field) =>
        field is { Value.IsAnonymousFunction: true, Key: PropertyName { Kind: NodeKind.PropertyName } key }
            ? Make.Member(Make.Object(Make.Property(key.Name, field.Value)), key.Name)
            : field.Value;

    /// <summary>A private method cannot be replaced, so its code moves to an object and the class reads from there.</summary>
    private void Forward(ClassMember member, int index)
    {
        if (member.PropertyKind == PropertyKind.Setter)
        {
            member.Value = ClassParts.Method(file, value => Make.Statement(State("set", Make.Number(index), Make.This(), value)));
        }
        else
        {
            (member.PropertyKind, member.Value) = (
                PropertyKind.Getter,
                ClassParts.Method(Make.Return(State("get", Make.Number(index), Make.This())))
            );
        }
    }

    /// <summary>Methods that are called with the object as <c>this</c>.</summary>
    private ObjectExpr AccessTo(Name secret) =>
        Make.Object(
            Make.Property(
                file.Names.Intern("has"),
                ClassParts.Method(Make.Return(Make.Binary(ClassParts.PrivateName(secret), Operator.In, Make.This()))),
                PropertyKind.Method
            ),
            Make.Property(Names.Get, ClassParts.Method(Make.Return(ClassParts.Private(Make.This(), secret))), PropertyKind.Method),
            Make.Property(
                file.Names.Intern("set"),
                ClassParts.Method(file, value => Make.Statement(Make.Assign(ClassParts.Private(Make.This(), secret), value))),
                PropertyKind.Method
            )
        );

    /// <summary>A member that only runs code at its place among the fields.</summary>
    private ClassMember Step(bool isStatic, Expr code) =>
        isStatic
            ? ClassParts.StaticBlock(code)
            : new ClassMember(Node.Nowhere, PropertyKind.Field, ClassParts.PrivateName(file.FreshName("step")), code);

    private CallExpr State(string method, params Expr[] arguments) =>
        Make.Call(Make.Member(Make.Reference(_state), file.Names.Intern(method)), arguments);

    private ArrayExpr List(Expr[] decorators) => Make.Array([.. decorators.Select(WithReceiver)]);

    /// <summary><c>@a.b</c> is called with <c>a</c> as <c>this</c>.</summary>
    private Expr WithReceiver(Expr decorator)
    {
        if (decorator is not MemberExpr member)
            return decorator;
        if (member.Target.Kind == NodeKind.Super)
            return Make.Call(Make.Member(member, file.Names.Intern("bind")), Make.This());
        Symbol receiver = temporaries.Add("receiver");
        member.Target = Make.Assign(Make.Reference(receiver), member.Target);
        return Make.Call(Make.Member(member, file.Names.Intern("bind")), Make.Reference(receiver));
    }
}
