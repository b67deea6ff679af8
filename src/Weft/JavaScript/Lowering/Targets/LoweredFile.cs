using Weft.Binding;
using Weft.Diagnostics;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>A file that is being lowered to a target, and the ways in which its passes build code for it.</summary>
internal sealed class LoweredFile(BoundFile file, Target target, bool keepsNames)
{
    private readonly Dictionary<RuntimeHelper, ModuleSymbol> _helpers = [];
    private HashSet<Feature>? _warned;

    public BoundFile Bound => file;

    public bool KeepsNames => keepsNames;

    public bool LowersPrivateNames { get; } = target.LacksPrivateNames;

    /// <summary>A generator that stands for an async one cannot hold the real loop.</summary>
    public bool LowersForAwait => Lacks(Feature.ForAwait) || Lacks(Feature.AsyncGenerators);

    public bool Lacks(Feature feature) => target.Lacks(feature);

    public Name Intern(string text) => file.Names.Intern(text);

    /// <summary>A helper's call is reported at the place of what it stands for.</summary>
    public CallExpr Call(RuntimeHelper helper, int position, params Expr[] arguments)
    {
        if (!_helpers.TryGetValue(helper, out ModuleSymbol? symbol))
            _helpers[helper] = symbol = file.Helper(helper);
        return Make.Call(Make.Reference(symbol, position), arguments);
    }

    public CallExpr CallMethod(Symbol owner, string method, params Expr[] arguments) =>
        Make.Call(Make.Member(Make.Reference(owner), Intern(method)), arguments);

    /// <summary>A built-in, even where the file has a variable of its name.</summary>
    public Expr Global(string text, int position)
    {
        Name name = Intern(text);
        return file.InnerNames.Contains(name) || file.Symbols.Exists(symbol => symbol.Name == name)
            ? Make.Member(Call(RuntimeHelper.Global, position), name)
            : Make.Reference(file.Global(name), position);
    }

    /// <summary>A variable that the caller declares, and that keeps its first value.</summary>
    public Symbol Declare(Scope scope, string stem, SymbolKind kind)
    {
        Symbol symbol = file.Declare(scope, stem, kind);
        symbol.Flags &= ~SymbolFlags.Reassigned;
        return symbol;
    }

    /// <summary>An anonymous function that leaves the place that named it takes its name from a key: <c>{ a: () =&gt; {} }.a</c>.</summary>
    public Expr Named(Expr value, Name name) =>
        keepsNames && value.IsAnonymousFunction ? Make.Member(Make.Object(Make.Property(name, value)), name) : value;

    public Expr Named(Expr value, Func<Expr> key)
    {
        if (!keepsNames || !value.IsAnonymousFunction)
            return value;
        if (key() is StringLiteral text)
            return Named(value, file.Names.Intern(text.Value));
        var property = new Property(Node.Nowhere, PropertyKind.Value, key(), value) { Flags = NodeFlags.Computed };
        return new IndexExpr(Node.Nowhere, Make.Object(property), key());
    }

    /// <summary>For a key that is not computed, the string that it stands for.</summary>
    public static Expr KeyOf(Expr key) =>
        key switch
        {
            PropertyName name => Make.String(name.Name, name.Position),
            VerbatimLiteral bigInt => new StringLiteral(key.Position, LowerLiterals.DigitsOf(bigInt)),
            _ => Evaluation.Constants.ToText(key)?.At(key.Position) ?? Make.Copy(key, key.Position),
        };

    /// <summary>Warns at the first use of a feature in the file.</summary>
    public void Warn(Feature feature, int start, int end, string message, string fix)
    {
        if (!Suppressions.Covers(file.Source, start, Catalogue.TargetLacks.Code) && (_warned ??= []).Add(feature))
            file.Report(Catalogue.TargetLacks.AsWarning, start, end, message, fix);
    }

    /// <summary>Takes <c>export</c> off a declaration that is about to change, and gives the list that exports the same names.</summary>
    public static Stmt TakeExports(Stmt declaration)
    {
        if (!declaration.Has(NodeFlags.Exported))
            return KeywordStmt.Empty;
        bool isDefault = declaration.Has(NodeFlags.DefaultExport);
        declaration.Flags &= ~(NodeFlags.Exported | NodeFlags.DefaultExport);
        List<Identifier> names = [];
        Declarations.AddNamesOf(declaration, names);
        return new ExportNamesStmt(
            Node.Nowhere,
            [.. names.Select(id => new ExportItem(Make.Reference(id.Symbol), isDefault ? Names.Default : id.Name, id.Position))],
            null
        );
    }

    /// <summary>Puts statements at the start of a body, after its directives.</summary>
    public static Stmt[] Prepend(Stmt[] body, params IEnumerable<Stmt> statements) =>
        [.. body.TakeWhile(each => each is DirectiveStmt), .. statements, .. body.SkipWhile(each => each is DirectiveStmt)];

    /// <summary><c>(() =&gt; { … })()</c>, which keeps <c>this</c>, <c>super</c> and <c>arguments</c>.</summary>
    public static CallExpr Enclosed(Scope? scope, Stmt[] body)
    {
        FunctionExpr arrow = Make.Function(FunctionFlags.Arrow, body);
        arrow.Scope = scope;
        return Make.Call(arrow);
    }
}
