using Weft.Binding;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>Finds how a file uses the globals of an AMD loader, and whether it has another way to run.</summary>
internal sealed class AmdSurvey(BoundFile file) : Rewriter
{
    /// <summary>What each parameter of a function that is called at once is given, as in a UMD header.</summary>
    private readonly Dictionary<Symbol, Expr> _arguments = [];

    /// <summary>Otherwise only the functions that name <c>require</c> can matter.</summary>
    private readonly bool _namesLoader = file.Globals.Exists(static global =>
        global.Name == Names.Define || global.Name == Names.RequireJs
    );

    public List<CallExpr> Definitions { get; } = [];

    /// <summary>Whether it calls the global <c>require</c> with a list.</summary>
    public bool LoadsLists { get; private set; }

    public bool Configures { get; private set; }

    /// <summary>Whether it calls the global <c>require</c> with a string.</summary>
    public bool Requires { get; private set; }

    /// <summary>Whether it asks if there is a loader.</summary>
    public bool TestsForLoader { get; private set; }

    public bool TestsForCommonJs { get; private set; }

    public static bool IsGlobal(Expr node, Name name) =>
        node is Identifier { Symbol: { Kind: SymbolKind.Global } symbol } && symbol.Name == name && !symbol.Has(SymbolFlags.Reassigned);

    public static bool IsGlobalRequire(Expr node) => IsGlobal(node, Names.Require) || IsGlobal(node, Names.RequireJs);

    public static bool IsConfig(Expr callee) =>
        callee is MemberExpr member && member.Name.Bytes.SequenceEqual("config"u8) && IsGlobalRequire(member.Target);

    /// <summary>Whether the text has <c>require</c> before something other than <c>("</c> that AMD or webpack gives a meaning.</summary>
    public static bool MayUseRequire(ReadOnlySpan<byte> text)
    {
        while (text.IndexOf("require"u8) is >= 0 and var at)
        {
            text = text[(at + "require".Length)..].TrimStart(" \t\r\n"u8);
            if (
                text.StartsWith(".con"u8)
                || (text is [(byte)'(', ..] && text[1..].TrimStart(" \t\r\n"u8) is not [(byte)'"' or (byte)'\'', ..])
            )
                return true;
        }
        return false;
    }

    public bool IsCommonJsVariable(Expr node) =>
        node is Identifier { Symbol: var symbol }
        && file.CommonJs is var (exports, module)
        && (symbol == exports || symbol == module)
        && IsWrappers(symbol);

    /// <summary>Not so after <c>var module = angular.module("a")</c>.</summary>
    public static bool IsWrappers(Symbol symbol) => !symbol.Has(SymbolFlags.Redeclared);

    /// <summary>Follows variables that are given one value.</summary>
    public Expr ValueOf(Expr node)
    {
        for (int hops = 0; hops < 8 && node is Identifier { Symbol: var symbol } && !symbol.Has(SymbolFlags.Reassigned); hops++)
            node = symbol.Value ?? _arguments.GetValueOrDefault(symbol, node);
        return node;
    }

    public string? TextOf(Expr node) =>
        Evaluation.Constants.Evaluate(node, leaf => ValueOf(leaf) is { IsConstant: true } value ? value : null) is StringLiteral text
            ? text.ToString()
            : null;

    public override Expr Visit(Expr node)
    {
        if (node is UnaryExpr { Operator: Operator.Typeof, Operand: var tested })
        {
            TestsForLoader |= IsGlobal(tested, Names.Define) || IsGlobalRequire(tested);
            TestsForCommonJs |= IsCommonJsVariable(tested);
        }
        else if (node is CallExpr { Kind: NodeKind.Call, Arguments: [var first, ..] } call)
        {
            Notice(call, first);
        }
        VisitChildren(node);
        return node;
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        if (_namesLoader || !function.Is(FunctionFlags.RequestsNothing))
            base.VisitFunction(function);
    }

    private void Notice(CallExpr call, Expr first)
    {
        if (IsGlobal(call.Callee, Names.Define))
        {
            Definitions.Add(call);
        }
        else if (IsGlobalRequire(call.Callee))
        {
            Requires |= first is StringLiteral;
            LoadsLists |= ValueOf(first) is ArrayExpr;
            Configures |= ValueOf(first) is ObjectExpr;
        }
        else if (IsConfig(call.Callee))
        {
            Configures = true;
        }
        else if (call.Callee is FunctionExpr function)
        {
            NoticeArguments(function, call.Arguments);
        }
        else if (call.Callee is MemberExpr { Target: FunctionExpr called } method && method.Name == Names.Call)
        {
            NoticeArguments(called, call.Arguments[1..]);
        }
    }

    private void NoticeArguments(FunctionExpr function, ReadOnlySpan<Expr> arguments)
    {
        foreach (
            (Expr parameter, Expr argument) in function
                .Parameters.ToArray()
                .Zip(arguments.ToArray().TakeWhile(each => each is not SpreadExpr))
        )
        {
            if (parameter is Identifier id)
                _arguments[id.Symbol] = argument;
        }
    }
}
