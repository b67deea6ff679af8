using Weft.Binding;
using Weft.Linking;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Printing;

// Functions, classes and object literals.
internal sealed partial class Printer
{
    private void PrintFunctionExpression(FunctionExpr function, Precedence floor, Forbid forbid)
    {
        bool isArrow = function.Is(FunctionFlags.Arrow);
        bool wraps = Open(isArrow ? floor > Precedence.Assignment : AtDeclarationStart);
        if (isArrow)
            PrintArrow(function, wraps ? Forbid.Nothing : forbid & Forbid.In);
        else
            PrintFunction(function);
        Close(wraps);
    }

    private void PrintFunction(FunctionExpr function)
    {
        if (function.Is(FunctionFlags.Async))
            _out.Word(Names.Async, function.Position);
        _out.Word(Names.Function, function.Is(FunctionFlags.Async) ? Node.Nowhere : function.Position);
        if (function.Is(FunctionFlags.Generator))
            _out.Write('*');
        _out.Space();
        PrintDeclaredName(function.Id);
        PrintArguments(function.Parameters);
        _out.Space();
        PrintFunctionBody(function);
    }

    /// <summary>A file that is printed whole has no name for its anonymous default export.</summary>
    private void PrintDeclaredName(Identifier? id)
    {
        if (id is null)
            return;
        if (id.Symbol is not ModuleSymbol shared)
            PrintIdentifier(id, Precedence.Member);
        else if (context.Link is not null || shared.Name != Names.Default)
            PrintVariable(shared, id.Position, shared.Name);
    }

    private void PrintArrow(FunctionExpr arrow, Forbid forbid)
    {
        if (arrow.Is(FunctionFlags.Async))
        {
            _out.Word(Names.Async, arrow.Position);
            _out.Space();
        }
        if (_out.Minifies && arrow.Parameters is [Identifier only])
        {
            PrintIdentifier(only, Precedence.Assignment);
        }
        else
        {
            if (!arrow.Is(FunctionFlags.Async))
                _out.Map(arrow.Position);
            PrintArguments(arrow.Parameters);
        }
        _out.Spaced("=>"u8);
        PrintFunctionBody(arrow, forbid);
    }

    private void PrintFunctionBody(FunctionExpr function, Forbid forbid = Forbid.Nothing)
    {
        if (!function.IsPacked)
        {
            PrintFunctionBody(function, function.Body, forbid);
            return;
        }
        var nodes = NodePool.Rent();
        PrintFunctionBody(function, function.BodyFrom(nodes), forbid);
        nodes.Return(givesAway: false);
    }

    private void PrintFunctionBody(FunctionExpr function, Stmt[] body, Forbid forbid)
    {
        if (
            function.Is(FunctionFlags.Arrow)
            && function.Is(FunctionFlags.Concise)
            && !function.Is(FunctionFlags.HasUseStrict)
            && body is [ExitStmt { Kind: NodeKind.Return, Value: { } result }]
        )
        {
            _arrowBodyStart = _out.Length;
            Print(result, Precedence.Assignment, forbid);
            return;
        }
        // Output that is strict as a whole need not say so again.
        bool saysStrict = function.Is(FunctionFlags.HasUseStrict) && (context.Chunk is null or { IsSloppy: true } || !_shortens);
        if (body.Length == 0 && !saysStrict)
        {
            _out.Write("{}"u8);
            return;
        }
        _out.OpenBrace();
        if (saysStrict)
            PrintDirective("\"use strict\""u8);
        PrintStatements(body);
        _out.CloseBrace();
    }

    private void PrintClass(ClassExpr value)
    {
        PrintDecorators(value.Decorators);
        _out.Word(Names.Class, value.Position);
        if (value.Id is not null)
            _out.Space();
        PrintDeclaredName(value.Id);
        if (value.Heritage is not null)
        {
            _out.Space();
            _out.Word(Names.Extends);
            _out.Space();
            Print(value.Heritage, Precedence.Call);
        }
        _out.Space();
        ClassMember? restoresName = MemberRestoringName(value);
        if (value.Members.Length == 0 && restoresName is null)
        {
            _out.Write("{}"u8);
            return;
        }
        _out.OpenBrace();
        if (restoresName is not null)
            PrintMember(restoresName);
        foreach (ClassMember member in value.Members)
            PrintMember(member);
        _out.CloseBrace();
    }

    /// <summary>With no static blocks, a class that runs no code as it is made can get its name back afterwards.</summary>
    private bool RestoresNameAfter(ClassExpr value) =>
        Lacks(Feature.StaticBlocks)
        && !Array.Exists(value.Members, static member => member.PropertyKind == PropertyKind.Field && member.Has(NodeFlags.Static));

    private ClassMember? MemberRestoringName(ClassExpr value)
    {
        if (RestoreNameOf(value, isInside: true) is not ExpressionStmt restore)
            return null;
        ClassMember member = Lacks(Feature.StaticBlocks)
            ? new(
                Node.Nowhere,
                PropertyKind.Field,
                new PropertyName(NodeKind.PrivateName, Node.Nowhere, file!.Names.Intern("$$name$$")),
                restore.Value
            )
            : new(Node.Nowhere, PropertyKind.StaticBlock, null, Make.Function(FunctionFlags.Method, [restore]));
        member.Flags = NodeFlags.Static;
        return member;
    }

    private Stmt? RestoreNameOf(ClassExpr value, bool isInside) =>
        context is { KeepsNames: true, Link: not null }
        && value.Id?.Symbol is ModuleSymbol symbol
        && Linked(symbol).OutputName != symbol.Name
        && isInside != RestoresNameAfter(value)
        && !Array.Exists(value.Members, static member =>
            member.Has(NodeFlags.Static) && member.PropertyKind != PropertyKind.Field && member.IsNamed(Names.Name)
        )
            ? ArrangePieces.RestoreName(isInside ? Make.This() : Make.Declared(symbol), symbol.Name)
            : null;

    private void PrintMember(ClassMember member)
    {
        _out.BeginLine();
        PrintDecorators(member.Decorators);
        if (member.Has(NodeFlags.Static))
        {
            _out.Word(Names.Static, member.Position);
            _out.Space();
        }
        if (member.PropertyKind is not (PropertyKind.Field or PropertyKind.AutoAccessor))
        {
            if (member.PropertyKind == PropertyKind.StaticBlock)
                PrintFunctionBody((FunctionExpr)member.Value!);
            else
                PrintMethod(member);
            _out.Newline();
            return;
        }
        if (member.PropertyKind == PropertyKind.AutoAccessor)
        {
            _out.Word(Names.Accessor);
            _out.Space();
        }
        PrintKey(member);
        if (member.Value is not null)
        {
            _out.Spaced("="u8);
            Print(member.Value, Precedence.Assignment);
        }
        _out.EndStatement();
    }

    private void PrintDecorators(Expr[] decorators)
    {
        foreach (Expr decorator in decorators)
        {
            Expr root = decorator is CallExpr { Kind: NodeKind.Call, Flags: NodeFlags.None } call ? call.Callee : decorator;
            while (root is MemberExpr { Flags: NodeFlags.None or NodeFlags.Private } member)
                root = member.Target;
            _out.Write('@');
            bool wraps = Open(root is not Identifier id || PlainNameOf(id) is null);
            Print(decorator);
            Close(wraps);
            _out.Write(' ');
        }
    }

    private void PrintMethod(Property property)
    {
        var method = (FunctionExpr)property.Value!;
        Name? prefix =
            property.PropertyKind == PropertyKind.Getter ? Names.Get
            : property.PropertyKind == PropertyKind.Setter ? Names.Set
            : method.Is(FunctionFlags.Async) ? Names.Async
            : null;
        if (prefix is not null)
        {
            _out.Word(prefix, property.Position);
            _out.Space();
        }
        if (method.Is(FunctionFlags.Generator))
            _out.Write('*');
        PrintKey(property);
        PrintArguments(method.Parameters);
        _out.Space();
        PrintFunctionBody(method);
    }

    private void PrintKey(Property property)
    {
        Expr key = property.Key!;
        if (property.Has(NodeFlags.Computed) || key is NumberLiteral { Value: double.PositiveInfinity })
        {
            _out.Write('[');
            Print(key, Precedence.Assignment);
            _out.Write(']');
        }
        else if (key is StringLiteral text)
        {
            _out.Map(key.Position);
            _out.WriteString(text.Value);
        }
        else
        {
            Print(key, Precedence.Assignment);
        }
    }

    private void PrintObject(ObjectExpr value)
    {
        bool wraps = Open(_out.Length == _statementStart || _out.Length == _arrowBodyStart);
        bool isTall =
            !_out.Minifies
            && (
                value.Properties.Length > 4
                || Array.Exists(value.Properties, static property => property.Value is FunctionExpr { HasStatements: true } or ObjectExpr)
            );
        _out.Map(value.Position);
        if (isTall)
            _out.OpenBrace();
        else
            _out.Write('{');
        for (int i = 0; i < value.Properties.Length; i++)
        {
            if (isTall)
                _out.BeginLine();
            else
                _out.Space();
            PrintProperty(value.Properties[i]);
            if (i < value.Properties.Length - 1)
                _out.Write(',');
            if (isTall)
                _out.Newline();
        }
        if (value.Properties.Length > 0 && !isTall)
            _out.Space();
        if (isTall)
            _out.CloseBrace();
        else
            _out.Write('}');
        Close(wraps);
    }

    private void PrintProperty(Property property)
    {
        Expr value = property.Value!;
        if (property.PropertyKind == PropertyKind.Spread)
        {
            _out.Write("..."u8);
        }
        else if (property.PropertyKind != PropertyKind.Value)
        {
            PrintMethod(property);
            return;
        }
        else if (!IsShorthand(property))
        {
            // Written out, { __proto__ } would set the prototype.
            if (property.Has(NodeFlags.Shorthand) && property.IsNamed(Names.Proto))
                _out.Write("[\"__proto__\"]"u8);
            else
                PrintKey(property);
            _out.Separator(':');
        }
        Print(value, Precedence.Assignment);
    }

    private bool IsShorthand(Property property)
    {
        bool wasShorthand = property.Has(NodeFlags.Shorthand);
        return property.Key is PropertyName key
            && (wasShorthand || (_shortens && key.Name != Names.Proto))
            && (
                wasShorthand && property.Value is AssignExpr { Target.Position: var position } withDefault && position == property.Position
                    ? withDefault.Target
                    : property.Value
            )
                is Identifier id
            && PlainNameOf(id) == key.Name;
    }
}
