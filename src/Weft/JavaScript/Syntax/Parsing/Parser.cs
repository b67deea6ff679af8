using System.Runtime.CompilerServices;
using System.Text;
using Weft.Diagnostics;
using Weft.Text;

namespace Weft.Syntax;

internal readonly record struct ParseOptions(bool IsModule, bool TypeScript = false, bool Jsx = false)
{
    /// <summary>A <c>.d.ts</c> file, in which everything is ambient.</summary>
    public bool IsDeclarationFile { get; init; }

    /// <summary>A script that is the body of a function, and so may <c>return</c>.</summary>
    public bool IsCommonJs { get; init; }

    public bool RecordsTypeReferences { get; init; }

    /// <summary>Whether the tree gets <see cref="SyntaxTree.Types"/>.</summary>
    public bool RecordsTypes { get; init; }

    /// <summary>Whether to make no nodes for what the minifier would drop at once: needless braces, and the parts of <c>void 0</c>.</summary>
    public bool IsForMinifier { get; init; }

    /// <summary>Whether the tree gets <see cref="SyntaxTree.Lent"/>, if its length suits that. TypeScript never does.</summary>
    public bool UsesPool { get; init; }
}

/// <summary>
/// A recursive-descent parser for ECMAScript, TypeScript and JSX, split by grammar topic. It reports every early error that needs
/// no scopes; the binder reports the rest.
/// </summary>
internal sealed partial class Parser
{
    /// <summary>The grammar's parameters, and what the enclosing constructs allow.</summary>
    [Flags]
    private enum Context
    {
        None = 0,
        NoIn = 1 << 0,
        Await = 1 << 1,
        Yield = 1 << 2,
        Return = 1 << 3,
        SuperProperty = 1 << 4,
        SuperCall = 1 << 5,
        NewTarget = 1 << 6,
        NoArguments = 1 << 7,
        Strict = 1 << 8,
        Loop = 1 << 9,
        Breakable = 1 << 10,
        Parameters = 1 << 11,
        StaticBlock = 1 << 12,
        Function = 1 << 13,
        Ambient = 1 << 14,

        /// <summary>Between the <c>?</c> and the <c>:</c> of a conditional, where a colon need not start a return type.</summary>
        BeforeColon = 1 << 15,

        /// <summary>Inside something that binds <c>this</c>.</summary>
        OwnThis = 1 << 16,
    }

    /// <summary>A long file has about one name of its own in so many bytes.</summary>
    private const int BytesPerName = 256;

    private readonly SourceText _source;
    private readonly NameTable _names;
    private readonly ParseOptions _options;
    private readonly Lexer _lexer;
    private readonly TypeSkipper _types;
    private readonly TypeRecorder? _recorder;
    private readonly ScratchList<Expr> _expressions = ScratchList<Expr>.Rent();
    private readonly ScratchList<Stmt> _statements = ScratchList<Stmt>.Rent();
    private readonly ScratchList<Property> _properties = ScratchList<Property>.Rent();
    private readonly ScratchList<Declarator> _declarators = ScratchList<Declarator>.Rent();
    private readonly LentBodies? _lent;

    /// <summary>Where nodes come from: a pool inside the body of a function, and none outside.</summary>
    private NodePool _nodes = NodePool.None;
    private Context _context;
    private Features _features;
    private int _depth;
    private int _deepest;
    private int _topLevelAwait = -1;

    private Parser(SourceText source, NameTable names, ParseOptions options)
    {
        (_source, _names, _options) = (source, names, options);
        _lexer = new Lexer(source, names, allowsHtmlComments: !options.IsModule);
        _lexer.Comments.Documentation = options.RecordsTypeReferences ? [] : null;
        _types = new TypeSkipper(_lexer, options.RecordsTypeReferences ? [] : null);
        _recorder = options.RecordsTypes ? new TypeRecorder(source, options.IsDeclarationFile) : null;
        _lent = options is { UsesPool: true, TypeScript: false } && LentBodies.Suit(source.Length) ? new LentBodies() : null;
        _context =
            (options.IsModule ? Context.Strict | Context.Await : Context.None)
            | (options.IsCommonJs ? Context.Return | Context.NewTarget : Context.None)
            | (options.IsDeclarationFile ? Context.Ambient : Context.None);
    }

    private Token Token => _lexer.Token;

    private int Start => _lexer.Start;

    private bool IsTypeScript => _options.TypeScript;

    /// <summary>Gives the tree, or null and the first fault.</summary>
    public static SyntaxTree? Parse(SourceText source, NameTable names, ParseOptions options, out SyntaxFailure? failure)
    {
        names.EnsureCapacity(source.Length / BytesPerName);
        var parser = new Parser(source, names, options);
        SyntaxTree tree = parser.IsWorthSharing ? parser.ParseFileWithHelp() : parser.ParseFile();
        parser.ReturnLists();
        failure = parser._lexer.Failure;
        return failure is null ? tree : null;
    }

    private void ReturnLists()
    {
        _expressions.Return();
        _statements.Return();
        _properties.Return();
        _declarators.Return();
    }

    private SyntaxTree ParseFile()
    {
        Next();
        List<TextRange>? directives = Token == Token.String ? [] : null;
        if (ParseDirectives(directives) >= 0)
            _features |= Features.UseStrict;
        while (Token != Token.EndOfFile)
            AddStatement(ParseModuleItem());
        return new SyntaxTree(_source, _statements.TakeFrom(0), _options.IsModule, _lexer.Comments)
        {
            IsStrict = In(Context.Strict),
            Features = _features,

            Directives = directives is null ? [] : [.. directives],
            AwaitPosition = _topLevelAwait,
            Types = _recorder,
            Lent = _lent,
            TypeNames = _typeNames,
            TypeKeys = _options.IsDeclarationFile ? null : _types.Keys,
            AmbientNames = _ambientNames,
            TypeExports = _typeExports,
            TypeStars = _typeStars,
            TypeImports = _typeImports,
            TypeReferences = _types.References,
        };
    }

    private OneOrMany<Expr> TakeOneOrMany(int mark) =>
        _expressions.Count == mark + 1 ? new(_expressions.Pop()) : new(TakeExpressions(mark));

    private Expr[] TakeExpressions(int mark) => _expressions.MoveTo(_nodes.Expressions(_expressions.Count - mark));

    private Stmt[] TakeStatements(int mark) => _statements.MoveTo(_nodes.Statements(_statements.Count - mark));

    private bool In(Context context) => (_context & context) != 0;

    /// <summary>Changes the context, and gives the old one for the caller to put back.</summary>
    private Context Enter(Context add, Context remove = Context.None)
    {
        Context outer = _context;
        _context = (outer & ~remove) | add;
        return outer;
    }

    private Context EnterBrackets() => Enter(Context.None, Context.NoIn | Context.BeforeColon);

    /// <summary>Counts one level of recursion; the caller subtracts it from <see cref="_depth"/> again.</summary>
    private void Descend()
    {
        if (++_depth <= _deepest)
            return;
        if (_depth > Limits.Nesting)
            _lexer.FailOnNesting();
        else
            _deepest = _depth;
    }

    private void Next() => _lexer.Next();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Eat(Token token) => _lexer.Eat(token);

    private bool Eat(Name word) => _lexer.Eat(word);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Expect(Token token) => _lexer.Expect(token);

    private void Expect(Name word)
    {
        if (!Eat(word))
            _lexer.FailExpected($"\"{word}\"");
    }

    /// <summary>Whether a list goes on. At its closing token it does not, and that token is left for the caller.</summary>
    private bool Before(Token close) => Token != close && Token != Token.EndOfFile;

    private bool AtStatementEnd => Token is Token.Semicolon or Token.CloseBrace or Token.EndOfFile || _lexer.NewlineBefore;

    private void ExpectSemicolon()
    {
        if (!Eat(Token.Semicolon) && !AtStatementEnd)
            _lexer.FailExpected("\";\"");
    }

    private void Fail(string message, string? fix = null) => _lexer.Fail(Start, _lexer.End, message, fix);

    private void Fail(int position, string message, string? fix = null) => _lexer.Fail(position, position, message, fix);

    private void Fail(Identifier id, string message) => _lexer.Fail(id.Position, id.Position + id.Name.Length, message);

    /// <summary>Fails, and gives a node for the caller to unwind with.</summary>
    private Expr Unexpected()
    {
        _lexer.FailUnexpected();
        return Make.Undefined(Start);
    }

    private string TextOf(int start, int end) => Encoding.UTF8.GetString(_source.Slice(start, end));
}
