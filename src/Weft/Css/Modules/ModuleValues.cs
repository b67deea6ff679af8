using System.Text;

namespace Weft.Css;

/// <summary>A CSS module's <c>@value</c> rules: https://github.com/css-modules/postcss-modules-values</summary>
internal sealed class ModuleValues(CssFile file, ModuleInterface module)
{
    /// <summary>Values that are made of each other can double at each step.</summary>
    private const int LongestValue = 1 << 16;

    private readonly TokenList _tokens = file.Tokens;
    private readonly Dictionary<string, (string Css, List<ExportPart> Parts)> _values = [];

    /// <summary>The classes that stand for imported values, and so are another module's.</summary>
    public HashSet<string> ForeignClasses { get; } = [];

    public static bool IsRule(TokenList tokens, CssNode node) =>
        node.Kind == CssKind.UnknownRule && tokens.Is(node.Name, TokenKind.AtKeyword, "value"u8);

    /// <summary>Takes the rules out of the file, and puts each value where its name stands.</summary>
    public void Run()
    {
        foreach (CssNode rule in file.Rules.Where(rule => IsRule(_tokens, rule)))
            Define(rule);
        file.Rules.RemoveAll(rule => IsRule(_tokens, rule));
        if (_values.Count > 0)
            file.ForEachNode(Substitute);
    }

    /// <summary>The file that a token names: a string, or a value that is one.</summary>
    public string? PathAt(int token) =>
        _tokens.KindOf(token) == TokenKind.String ? _tokens.ValueOf(token)
        : ValueAt(token)?.Css is ['"' or '\'', .., _] quoted ? quoted[1..^1]
        : null;

    /// <summary>The text of some tokens for JavaScript, with values in place of their names.</summary>
    public List<ExportPart> PartsOf(TokenRange range)
    {
        List<ExportPart> parts = [];
        for (int i = range.Start; i < range.End; i++)
        {
            if (i > range.Start && _tokens[i].FollowsSpace)
                parts.Add(new ExportPart(" "));
            parts.AddRange(ValueAt(i)?.Parts ?? [new ExportPart(Encoding.UTF8.GetString(_tokens.TextOf(i)))]);
        }
        return parts;
    }

    private (string Css, List<ExportPart> Parts)? ValueAt(int token) =>
        _tokens.KindOf(token) == TokenKind.Ident && _values.TryGetValue(_tokens.ValueOf(token), out var value) ? value : null;

    private void Define(CssNode rule)
    {
        (int start, int end) = rule.Value;
        bool hasColon = end - start > 1 && _tokens.KindOf(start + 1) == TokenKind.Colon;
        if (!hasColon && end - start > 2 && _tokens.Is(end - 2, TokenKind.Ident, "from"u8) && PathAt(end - 1) is { } path)
        {
            var names = _tokens.KindOf(start) == TokenKind.OpenParen ? _tokens.Inside(start) : new TokenRange(start, end - 2);
            _tokens.SplitAtCommas(names).ForEach(name => Import(name, path, end - 1));
        }
        else if (end > start && _tokens.KindOf(start) == TokenKind.Ident)
        {
            var value = new TokenRange(start + (hasColon ? 2 : 1), end);
            string css = _tokens.Spell(Substitute(value, isSelector: false));
            if (css.Length > LongestValue)
                file.Fail(start, $"This value is longer than {LongestValue} characters");
            else
                Add(_tokens.ValueOf(start), css, PartsOf(value));
        }
        else
        {
            file.Fail(rule.Name, "This @value has no name", "Write @value name: text; or @value name from \"./other.module.css\";");
        }
    }

    private void Import(TokenRange names, string path, int pathToken)
    {
        bool isRenamed = names.Count == 3 && _tokens.Is(names.Start + 1, TokenKind.Ident, "as"u8);
        if ((names.Count != 1 && !isRenamed) || _tokens.KindOf(names.Start) != TokenKind.Ident)
        {
            file.Fail(names.Start, "This is not a name to import", "Write name, or name as other.");
            return;
        }
        var import = new ImportedName(path, _tokens.ValueOf(names.Start));
        module.Imports.TryAdd(import, file.RangeOf(pathToken));
        module.ImportedValues.Add(import);
        string name = _tokens.ValueOf(names.End - 1);
        Add(name, module.Settings.ImportedValues?.GetValueOrDefault(import) ?? CssEscapes.AsName(name), [new ExportPart("", import)]);
    }

    private void Add(string name, string css, List<ExportPart> parts)
    {
        _values[name] = (css, parts);
        module.Exports[name] = parts;
    }

    private void Substitute(CssNode node)
    {
        bool isComposition = node.Kind == CssKind.Declaration && CssModule.IsComposition(_tokens, node);
        if (node.Kind is not (CssKind.Comment or CssKind.Opaque) && !isComposition)
            node.Value = Substitute(node.Value, node.Kind is CssKind.Style or CssKind.Scope);
    }

    private TokenRange Substitute(TokenRange range, bool isSelector) => _tokens.Rewrite(range, i =>
        {
            if (ValueAt(i) is not var (css, parts) || (isSelector && i > 0 && _tokens.KindOf(i - 1) == TokenKind.Colon))
                return null;
            if (!isSelector || parts is not [{ Import: not null }] || i == 0 || !_tokens.IsDelim(i - 1, '.'))
                return (css, i + 1);
            // A class that composes others is exported as a list, with its own name first.
            string name = css.Split(' ')[0];
            ForeignClasses.Add(name);
            return (CssEscapes.AsName(name), i + 1);
        });
}
