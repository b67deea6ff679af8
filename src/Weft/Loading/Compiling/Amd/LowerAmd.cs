using Weft.Binding;
using Weft.Diagnostics;
using Weft.Lowering;
using Weft.Resolution;
using Weft.Syntax;

namespace Weft.Compiling;

/// <summary>
/// Makes CommonJS of a file that is written for an AMD loader. Runtime/amd.js has the loader's rules, and this finds the files:
///   define(["./a"], f);
///   var amd = __amd("id", value => module.exports = value); amd.define([() => require("./a")], f); amd.finish();
/// </summary>
internal sealed class LowerAmd : Rewriter
{
    private readonly BoundFile _file;
    private readonly AmdSurvey _survey;
    private readonly AmdLayout? _layout;
    private readonly AmdDependencies _dependencies;
    private readonly Symbol _loader;
    private readonly string _id;

    /// <summary>The parameters that are given a local <c>require</c>, and the id that each one's relative ids start from.</summary>
    private readonly Dictionary<Symbol, string?> _requires = [];
    private readonly HashSet<ArrayExpr> _lowered = [];

    /// <summary>False for CommonJS that only borrows <c>require([…])</c>, as webpack allows.</summary>
    private readonly bool _isScript;
    private int _thisDepth;

    private LowerAmd(BoundFile file, AmdSurvey survey, CompileSettings settings, bool isScript)
    {
        (_file, _survey, _layout, _isScript) = (file, survey, settings.Amd, isScript);
        _id = _layout?.IdOf(file.Source.Path) ?? Path.ChangeExtension(settings.Display(file.Source.Path), null);
        _loader = file.Declare(file.Scope, "amd", SymbolKind.Var);
        _loader.Flags |= SymbolFlags.Captured;
        _dependencies = new AmdDependencies(file, survey, _layout, () => OfLoader("require", Node.Nowhere));
    }

    /// <summary>The global <c>require</c> starts from <c>baseUrl</c>, if there is one.</summary>
    private string? GlobalReferrer => _layout is null ? _id : null;

    public static void Run(BoundFile file, CompileSettings settings, FileFacts facts)
    {
        if (
            !settings.Bundles
            || file.CommonJs is not var (exports, module)
            || file.Source.Length == 0
            || file.Tree.Has(Features.ModuleDeclarations)
        )
            return;
        bool usesExports = Array.Exists([exports, module], static symbol => symbol.Uses > 0 && AmdSurvey.IsWrappers(symbol));
        if (settings.Amd is null && !MayNeedLoader(file, usesExports))
            return;
        var survey = new AmdSurvey(file);
        survey.VisitBody(file.Tree.Body);
        bool callsLoader = survey.LoadsLists || survey.Configures;
        bool isCommonJs = usesExports || (survey.Requires && !callsLoader);
        bool countsOnLoader = callsLoader && !survey.TestsForLoader && !facts.IsInNodeModules;
        // Under RequireJS a UMD file takes its AMD branch, in which jQuery sets the global that its plugins need.
        bool isScriptToLoader = settings.Amd is null
            ? !isCommonJs && (survey.Definitions.Count > 0 || countsOnLoader)
            : !isCommonJs || settings.Amd.ShimOf(file.Source.Path) is not null || (survey.Definitions.Count > 0 && survey.TestsForCommonJs);
        bool isScript = isScriptToLoader || Array.Exists(file.Tree.Body, IsDefinition);
        if (!isScript && !countsOnLoader)
            return;
        file.Amd = new AmdOutline { Starts = isScript && survey.LoadsLists && !survey.TestsForLoader };
        new LowerAmd(file, survey, settings, isScript).Lower(facts);
    }

    /// <summary>
    /// Under <c>"type": "module"</c> a file with no import or export is still AMD if it says so at its top level, and a script if
    /// a <c>shim</c> names it.
    /// </summary>
    public static void NoticeAmdAsModule(SyntaxTree tree, CompileSettings settings)
    {
        const Features moduleSyntax = Features.ModuleDeclarations | Features.ImportMeta | Features.TopLevelAwait;
        if (tree.IsModule && !tree.Has(moduleSyntax) && !tree.Source.Path.EndsWith(".mjs", StringComparison.OrdinalIgnoreCase))
            tree.IsModule = settings.Amd?.ShimOf(tree.Source.Path) is null && !CallsLoader(tree);
    }

    private static bool CallsLoader(SyntaxTree tree)
    {
        List<Identifier> declared = [];
        Array.ForEach(tree.Body, statement => Declarations.AddNamesOf(statement, declared));
        bool IsLoader(Expr callee, Expr first) =>
            (callee is MemberExpr { Name.Bytes: var method } member && method.SequenceEqual("config"u8) ? member.Target : callee)
                is Identifier id
            && (id.Name == Names.Define || id.Name == Names.RequireJs || (id.Name == Names.Require && first is ArrayExpr or ObjectExpr))
            && !declared.Exists(other => other.Name == id.Name);
        return Array.Exists(tree.Body, statement =>
            statement is ExpressionStmt { Value: CallExpr { Arguments: [var first, ..] } call } && IsLoader(call.Callee, first)
        );
    }

    /// <summary>Spares ordinary CommonJS, and UMD that has a branch for it, the survey.</summary>
    private static bool MayNeedLoader(BoundFile file, bool usesExports)
    {
        if (
            file.Tree.Has(Features.AmdNames)
            && file.Globals.Exists(static global => global.Name == Names.Define || global.Name == Names.RequireJs)
        )
            return !usesExports || file.Source.Span.IndexOf("typeof define"u8) < 0 || Array.Exists(file.Tree.Body, IsDefinition);
        return file.RequestSites > 0 && AmdSurvey.MayUseRequire(file.Source.Span);
    }

    private static bool IsDefinition(Stmt statement) =>
        statement is ExpressionStmt { Value: CallExpr call } && AmdSurvey.IsGlobal(call.Callee, Names.Define);

    private void Lower(FileFacts facts)
    {
        List<CallExpr> definitions = _isScript ? _survey.Definitions : [];
        _file.Amd!.Names.AddRange(definitions.Select(call => _survey.TextOf(call.Arguments[0])).OfType<string>());
        bool takesAnyName =
            (_layout is null && !_survey.LoadsLists)
            || definitions.Exists(call => HasName(call) && _survey.TextOf(call.Arguments[0]) is null);
        definitions.ForEach(LowerDefinition);
        Stmt[] body = VisitBody(_file.Tree.Body);
        Symbol value = new(_file.FreshName("value"), SymbolKind.Parameter, null, Node.Nowhere);
        FunctionExpr publish = Make.Arrow(
            Make.Assign(Make.Member(Make.Reference(ModuleVariable()), Names.Exports), Make.Reference(value)),
            Make.Declared(value)
        );
        (value.Scope = publish.Scope = new Scope(null)).Add(value);
        List<Stmt> start =
        [
            Make.Var(_loader, Make.Call(_file.Helper(RuntimeHelper.Amd), Make.String(_id), publish, Make.Boolean(takesAnyName))),
        ];
        if (_layout is not null && _isScript)
            start.Add(StartScript(ref body, facts));
        _file.Tree.Body = [.. start, .. body, Make.Statement(Make.Call(OfLoader("finish", Node.Nowhere)))];
        _file.Tree.Features |= Features.ConstantConditions;
    }

    /// <summary>The file may have a variable of its own that is called <c>module</c>, and that the binder took for the wrapper's.</summary>
    private Symbol ModuleVariable()
    {
        (Symbol exports, Symbol module) = _file.CommonJs!.Value;
        if (!AmdSurvey.IsWrappers(module))
        {
            module.Kind = SymbolKind.Var;
            module = _file.Declare(_file.Scope, "module", SymbolKind.Parameter);
            _file.CommonJs = (exports, module);
        }
        module.Flags |= SymbolFlags.Captured;
        return module;
    }

    /// <summary>RequireJS runs each file as a classic script, after what its shim asks for.</summary>
    private ExpressionStmt StartScript(ref Stmt[] body, FileFacts facts)
    {
        AmdShim? shim = _layout!.ShimOf(_file.Source.Path);
        List<Name> globals = [];
        if (!facts.IsTypeScript)
            body = new ShareTopLevel(_file, globals).Run(body);
        Expr[] arguments =
        [
            Make.Array([.. globals.Select(name => Make.String(name))]),
            Make.Array([.. (shim?.Needs ?? []).Select(id => _dependencies.Eager(new StringLiteral(0, id), _id))]),
        ];
        return Make.Statement(
            Make.Call(OfLoader("script", Node.Nowhere), shim?.Exports is { } path ? [.. arguments, Make.String(path)] : arguments)
        );
    }

    private bool HasName(CallExpr call) =>
        call.Arguments.Length > 2 || (call.Arguments.Length == 2 && _survey.TextOf(call.Arguments[0]) is not null);

    private void LowerDefinition(CallExpr call)
    {
        string referrer = _survey.TextOf(call.Arguments[0]) ?? _id;
        int first = HasName(call) ? 1 : 0;
        var factory = _survey.ValueOf(call.Arguments[^1]) as FunctionExpr;
        if (call.Arguments.Length - first > 1)
        {
            LowerList(call.Arguments[first], factory, referrer, item => _dependencies.Eager(item, referrer));
        }
        else if (factory is { Parameters: [Identifier require, ..] })
        {
            // With no list, the dependencies are what the factory requires, and they all run before it does.
            string[] specials = factory.Parameters.Length == 1 ? ["require"] : ["require", "exports", "module"];
            IEnumerable<Expr> required = require.Name == Names.Require ? new RequiredIds(require.Symbol).In(factory) : [];
            ArrayExpr list = Make.Array([.. specials.Select(Make.String), .. required.Select(id => _dependencies.Eager(id, referrer))]);
            call.Arguments = [.. call.Arguments[..^1], list, call.Arguments[^1]];
            AddRequire(require.Symbol, referrer);
        }
    }

    private void LowerList(Expr argument, FunctionExpr? receiver, string? referrer, Func<Expr, Expr> lower)
    {
        // A variable that is used again may be added to.
        if (_survey.ValueOf(argument) is not ArrayExpr list || argument is Identifier { Symbol.Uses: > 1 })
        {
            if (!argument.IsConstant)
                _dependencies.Unknown(argument);
            return;
        }
        if (!_lowered.Add(list))
            return;
        foreach ((Expr item, Expr parameter) in list.Items.Zip(receiver?.Parameters.ToArray() ?? []))
        {
            if (parameter is Identifier id && _survey.TextOf(item) == "require")
                AddRequire(id.Symbol, referrer);
        }
        list.Items = Array.ConvertAll(list.Items, item => lower(item));
    }

    private void AddRequire(Symbol parameter, string? referrer)
    {
        // It would hide the host's own require from a module that is left to run time.
        if (_requires.TryAdd(parameter, referrer) && parameter.Name == Names.Require && !parameter.Has(SymbolFlags.Pinned))
            _file.Rename(parameter);
    }

    public override Expr Visit(Expr node)
    {
        switch (node)
        {
            case ModuleCall { Written: >= 0 } request:
                Rewrite(ref request.Specifier);
                return node;
            case CallExpr { Kind: NodeKind.Call, Arguments.Length: > 0 } call when VisitLoaderCall(call) is { } lowered:
                return lowered;
            case UnaryExpr { Operator: Operator.Typeof, Operand: var tested } when _isScript && TypeOf(tested) is { } type:
                return new StringLiteral(node.Position, type);
            case Identifier when AmdSurvey.IsGlobal(node, Names.RequireJs) || (_isScript && AmdSurvey.IsGlobalRequire(node)):
                return OfLoader("require", node.Position);
            case Identifier when _isScript && AmdSurvey.IsGlobal(node, Names.Define):
                return OfLoader("define", node.Position);
            case { Kind: NodeKind.This } when _isScript && _thisDepth == 0:
                return OfLoader("host", node.Position);
            default:
                VisitChildren(node);
                return node;
        }
    }

    protected override void VisitFunction(FunctionExpr function)
    {
        int own = function.Is(FunctionFlags.Arrow) ? 0 : 1;
        _thisDepth += own;
        base.VisitFunction(function);
        _thisDepth -= own;
    }

    protected override void VisitInitializer(ClassMember field)
    {
        _thisDepth++;
        base.VisitInitializer(field);
        _thisDepth--;
    }

    private string? TypeOf(Expr node) =>
        _survey.IsCommonJsVariable(node) ? "undefined"
        : AmdSurvey.IsGlobal(node, Names.Define) || AmdSurvey.IsGlobalRequire(node) ? "function"
        : null;

    private MemberExpr OfLoader(string name, int position) =>
        Make.Member(Make.Reference(_loader, position), _file.Names.Intern(name), position);

    /// <summary>Says whether it is a <c>require</c>, and what its relative ids start from.</summary>
    private bool IsRequire(Expr node, out string? referrer)
    {
        referrer = GlobalReferrer;
        return AmdSurvey.IsGlobalRequire(node)
            || (node is CallExpr configured && AmdSurvey.IsConfig(configured.Callee))
            || (node is Identifier id && _requires.TryGetValue(id.Symbol, out referrer));
    }

    /// <summary>Gives null for a call that is not the loader's.</summary>
    private Expr? VisitLoaderCall(CallExpr call)
    {
        Expr first = call.Arguments[0];
        if (call.Callee is MemberExpr method && method.Name.Bytes.SequenceEqual("toUrl"u8) && IsRequire(method.Target, out _))
            WarnOfUrl(method);
        bool isConfig = AmdSurvey.IsConfig(call.Callee);
        if (!IsRequire(call.Callee, out string? referrer) && !isConfig)
            return null;
        if (isConfig || _survey.ValueOf(first) is ObjectExpr)
        {
            Configure(first);
            LowerLoad(call.Arguments[1..], GlobalReferrer);
        }
        else if (call.Arguments.Length > 1 || _survey.ValueOf(first) is ArrayExpr)
        {
            LowerLoad(call.Arguments, referrer);
        }
        else if (!_isScript && AmdSurvey.IsGlobal(call.Callee, Names.Require))
        {
            return null;
        }
        else if (_survey.TextOf(first) is not { } id)
        {
            _dependencies.Unknown(first);
        }
        else if (!AmdDependencies.IsSpecial(id))
        {
            Expr value = _dependencies.Now(id, first.Start, referrer);
            if (value is not StringLiteral)
                return value;
            call.Arguments[0] = value;
        }
        call.Callee = isConfig || AmdSurvey.IsGlobalRequire(call.Callee) ? OfLoader("require", call.Start) : Visit(call.Callee);
        Rewrite(call.Arguments);
        return call;
    }

    private void Configure(Expr argument)
    {
        var reader = new AmdConfigReader(_file, _survey);
        _file.Amd!.Configs.Add(reader.Read(argument));
        if (reader.Needs is { } needs)
            LowerLoad([needs], GlobalReferrer);
    }

    private void LowerLoad(ReadOnlySpan<Expr> arguments, string? referrer)
    {
        if (arguments is not [var list, .. var callbacks])
            return;
        FunctionExpr? callback = callbacks is [var first, ..] ? _survey.ValueOf(first) as FunctionExpr : null;
        bool mayFail = callbacks.Length > 1;
        LowerList(list, callback, referrer, item => _dependencies.Lazy(item, referrer, mayFail));
    }

    private void WarnOfUrl(MemberExpr method)
    {
        if (!Suppressions.Covers(_file.Source, method.Position, Catalogue.AmdAtRunTime.Code))
        {
            _file.Report(
                Catalogue.AmdAtRunTime,
                method.Position,
                method.Position + method.Name.Length,
                "In a bundle toUrl gives its argument back, since no module has a URL of its own",
                "Write the URL from the page, or list an image or a font as a dependency, which gives the URL of its copy."
            );
        }
    }

    /// <summary>Finds the strings that a factory calls its <c>require</c> with.</summary>
    private sealed class RequiredIds(Symbol require) : Rewriter
    {
        private readonly List<Expr> _ids = [];

        public IEnumerable<Expr> In(FunctionExpr factory)
        {
            VisitFunction(factory);
            return _ids.DistinctBy(id => id.ToString());
        }

        public override Expr Visit(Expr node)
        {
            if (node is CallExpr { Callee: Identifier callee, Arguments: [StringLiteral id] } && callee.Symbol == require)
                _ids.Add(id.At(id.Position));
            VisitChildren(node);
            return node;
        }
    }
}
