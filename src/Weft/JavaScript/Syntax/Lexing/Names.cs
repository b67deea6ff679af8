using System.Text;

namespace Weft.Syntax;

/// <summary>The names that Weft itself looks for. Every <see cref="NameTable"/> starts with them.</summary>
internal static class Names
{
    private static readonly List<Name> Known = new(128);

    public static readonly Name Empty = Plain("");

    // The variables of CommonJS, which have consecutive ids
    public static readonly Name Module = Plain("module"),
        Exports = Plain("exports"),
        Require = Plain("require");
    public static readonly Name DirnameVariable = Plain("__dirname"),
        FilenameVariable = Plain("__filename");

    // Those of an AMD loader, whose ids follow
    public static readonly Name Define = Plain("define"),
        RequireJs = Plain("requirejs");

    // Reserved words
    public static readonly Name In = Keyword("in", Token.In),
        Instanceof = Keyword("instanceof", Token.Instanceof);
    public static readonly Name Break = Keyword("break", Token.Break),
        Case = Keyword("case", Token.Case),
        Catch = Keyword("catch", Token.Catch);
    public static readonly Name Class = Keyword("class", Token.Class),
        Const = Keyword("const", Token.Const);
    public static readonly Name Continue = Keyword("continue", Token.Continue),
        Debugger = Keyword("debugger", Token.Debugger);
    public static readonly Name Default = Keyword("default", Token.Default),
        Delete = Keyword("delete", Token.Delete),
        Do = Keyword("do", Token.Do);
    public static readonly Name Else = Keyword("else", Token.Else),
        Enum = Keyword("enum", Token.Enum),
        Export = Keyword("export", Token.Export);
    public static readonly Name Extends = Keyword("extends", Token.Extends),
        False = Keyword("false", Token.False);
    public static readonly Name Finally = Keyword("finally", Token.Finally),
        For = Keyword("for", Token.For);
    public static readonly Name Function = Keyword("function", Token.Function),
        If = Keyword("if", Token.If),
        Import = Keyword("import", Token.Import);
    public static readonly Name New = Keyword("new", Token.New),
        Null = Keyword("null", Token.Null),
        Return = Keyword("return", Token.Return);
    public static readonly Name Super = Keyword("super", Token.Super),
        Switch = Keyword("switch", Token.Switch),
        This = Keyword("this", Token.This);
    public static readonly Name Throw = Keyword("throw", Token.Throw),
        True = Keyword("true", Token.True),
        Try = Keyword("try", Token.Try);
    public static readonly Name Typeof = Keyword("typeof", Token.Typeof),
        Var = Keyword("var", Token.Var),
        Void = Keyword("void", Token.Void);
    public static readonly Name While = Keyword("while", Token.While),
        With = Keyword("with", Token.With);

    // Names that strict or module code may not declare
    public static readonly Name Arguments = Restricted("arguments"),
        Await = Restricted("await"),
        Eval = Restricted("eval");
    public static readonly Name Implements = Restricted("implements"),
        Interface = Restricted("interface"),
        Let = Restricted("let");
    public static readonly Name Package = Restricted("package"),
        Private = Restricted("private"),
        Protected = Restricted("protected");
    public static readonly Name Public = Restricted("public"),
        Static = Restricted("static"),
        Yield = Restricted("yield");

    // Contextual keywords
    public static readonly Name Accessor = Plain("accessor"),
        As = Plain("as"),
        Assert = Plain("assert"),
        Async = Plain("async");
    public static readonly Name Constructor = Plain("constructor"),
        Defer = Plain("defer"),
        From = Plain("from"),
        Get = Plain("get");
    public static readonly Name Meta = Plain("meta"),
        Of = Plain("of"),
        Set = Plain("set"),
        Source = Plain("source"),
        Target = Plain("target");
    public static readonly Name Using = Plain("using");

    // TypeScript
    public static readonly Name Abstract = Plain("abstract"),
        Asserts = Plain("asserts"),
        Declare = Plain("declare"),
        Global = Plain("global");
    public static readonly Name Infer = Plain("infer"),
        Is = Plain("is"),
        Keyof = Plain("keyof");
    public static readonly Name Namespace = Plain("namespace"),
        Out = Plain("out"),
        Override = Plain("override"),
        Readonly = Plain("readonly");
    public static readonly Name Satisfies = Plain("satisfies"),
        Type = Plain("type"),
        Unique = Plain("unique");

    // Globals
    public static readonly Name GlobalThis = Plain("globalThis"),
        Infinity = Plain("Infinity");
    public static readonly Name NaN = Plain("NaN"),
        Object = Plain("Object"),
        Promise = Plain("Promise");
    public static readonly Name Symbol = Plain("Symbol"),
        Undefined = Plain("undefined"),
        UrlClass = Plain("URL");

    // Properties
    public static readonly Name Call = Plain("call"),
        Callee = Plain("callee"),
        Context = Plain("context"),
        Children = Plain("children");
    public static readonly Name CreateRequire = Plain("createRequire"),
        DefineProperty = Plain("defineProperty"),
        Dirname = Plain("dirname");
    public static readonly Name Enumerable = Plain("enumerable"),
        Filename = Plain("filename"),
        Key = Plain("key"),
        Length = Plain("length");
    public static readonly Name Main = Plain("main"),
        Name = Plain("name"),
        Prototype = Plain("prototype"),
        Resolve = Plain("resolve");
    public static readonly Name Then = Plain("then"),
        Url = Plain("url"),
        Value = Plain("value"),
        EsModule = Plain("__esModule");
    public static readonly Name Proto = Plain("__proto__");
    public static readonly Name ModuleExports = Plain("module.exports");

    public static IReadOnlyList<Name> All => Known;

    public static bool IsScriptVariable(Name name) => name.Id is >= 1 and <= 5;

    public static bool IsLoaderVariable(Name name) => name.Id is >= 1 and <= 7;

    private static Name Plain(string text) => Add(text, Token.Identifier, isRestricted: false);

    private static Name Restricted(string text) => Add(text, Token.Identifier, isRestricted: true);

    private static Name Keyword(string text, Token token) => Add(text, token, isRestricted: false);

    private static Name Add(string text, Token token, bool isRestricted)
    {
        Known.Add(new Name(Encoding.ASCII.GetBytes(text), Known.Count, token, isRestricted));
        return Known[^1];
    }
}
