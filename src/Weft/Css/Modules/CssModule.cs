using System.Text;

namespace Weft.Css;

/// <summary>Makes a file's classes, IDs and keyframes its own, and lists what it exports: https://github.com/css-modules/css-modules</summary>
internal sealed class CssModule
{
    private readonly CssFile _file;
    private readonly TokenList _tokens;
    private readonly string _suffix;
    private readonly ModuleInterface _module;
    private readonly ModuleValues _values;

    /// <summary>Its own names in the order in which they appear, each with what it composes.</summary>
    private readonly OrderedDictionary<string, List<(ExportPart Part, int LocalToken)>?> _names = [];

    public CssModule(CssFile file, StyleSettings settings)
    {
        (_file, _tokens, _suffix) = (file, file.Tokens, settings.ModuleSuffix!);
        _module = new ModuleInterface(settings);
        _values = new ModuleValues(file, _module);
    }

    public static bool IsComposition(TokenList tokens, CssNode declaration) =>
        tokens.Is(declaration.Name, TokenKind.Ident, "composes"u8) || tokens.Is(declaration.Name, TokenKind.Ident, "compose-with"u8);

    public ModuleInterface Run()
    {
        _file.IsChanged = true;
        TakeImportedNames();
        List<CssNode> exports = TakeExports();
        _values.Run();
        foreach (CssNode export in exports.Where(node => node.Kind == CssKind.Declaration))
            _module.Exports[_tokens.ValueOf(export.Name)] = _values.PartsOf(export.Value);
        _file.Rules = Scope(_file.Rules, isGlobal: false, parent: null);
        if (_module.Keyframes.Count > 0)
            _file.ForEachNode(RenameAnimations);
        foreach (string name in _names.Keys)
        {
            List<ExportPart> classes = [];
            Gather(name, classes);
            _module.Exports[name] = [.. classes.SelectMany(part => (ExportPart[])[new(" "), part]).Skip(1)];
        }
        return _module;
    }

    /// <summary>What an imported file takes from a third is left out, since its path does not start here.</summary>
    private void TakeImportedNames()
    {
        foreach (ModuleInterface imported in _module.Settings.ImportedFiles)
        {
            _module.Keyframes.UnionWith(imported.Keyframes);
            foreach ((string name, List<ExportPart> parts) in imported.Exports)
                _module.Exports[name] = parts.FindAll(part => part.Import is null);
        }
    }

    /// <summary>Sass has no other way to give a value to JavaScript: <c>:export { gap: $gap }</c>.</summary>
    private List<CssNode> TakeExports()
    {
        bool IsExport(CssNode rule) =>
            rule is { Kind: CssKind.Style, Value.Count: 2 } && IsPseudo(rule.Value.Start, TokenKind.Ident, "export"u8);
        List<CssNode> declarations = [.. _file.Rules.Where(IsExport).SelectMany(rule => rule.Children!)];
        _file.Rules.RemoveAll(IsExport);
        return declarations;
    }

    private bool IsPseudo(int colon, TokenKind kind, ReadOnlySpan<byte> name) =>
        _tokens.KindOf(colon) == TokenKind.Colon && _tokens.Is(colon + 1, kind, name);

    /// <summary>Whether <c>:global</c> (true) or <c>:local</c> (false) starts at a token.</summary>
    private bool? SwitchAt(int colon, TokenKind kind) =>
        IsPseudo(colon, kind, "global"u8) ? true
        : IsPseudo(colon, kind, "local"u8) ? false
        : null;

    private List<CssNode> Scope(List<CssNode> nodes, bool isGlobal, CssNode? parent)
    {
        List<CssNode> scoped = new(nodes.Count);
        foreach (CssNode node in nodes)
        {
            if (node is { Kind: CssKind.Style, Value.Count: 2 } && SwitchAt(node.Value.Start, TokenKind.Ident) is { } mode)
            {
                scoped.AddRange(Scope(node.Children!, mode, parent));
                continue;
            }
            if (node.Kind == CssKind.Declaration && IsComposition(_tokens, node))
            {
                _file.Fail(
                    node.Name,
                    "composes only works in a rule whose selector is one class of this module, and that is in no other rule"
                );
                continue;
            }
            if (node.Kind == CssKind.Style && parent is null)
                TakeCompositions(node, isGlobal);
            if (node.Kind is CssKind.Style or CssKind.Scope)
                node.Value = ScopeSelectors(node.Value, isGlobal);
            else if (node.Kind == CssKind.Keyframes)
                ScopeKeyframes(node, isGlobal);
            if (node.Kind == CssKind.Style || node.IsGroup)
                node.Children = Scope(node.Children!, isGlobal, node.Kind == CssKind.Style ? node : parent);
            scoped.Add(node);
        }
        return scoped;
    }

    private TokenRange ScopeSelectors(TokenRange selectors, bool isGlobal)
    {
        bool hasSwitches = false;
        Rename(selectors, isGlobal, ref hasSwitches);
        return hasSwitches ? DropSwitches(selectors) : selectors;
    }

    /// <summary>A <c>:global</c> with no brackets holds to the end of its selector.</summary>
    private void Rename(TokenRange range, bool startsGlobal, ref bool hasSwitches)
    {
        bool isGlobal = startsGlobal;
        for (int i = range.Start; i < range.End; i = _tokens.After(i))
        {
            if (SwitchAt(i, TokenKind.Ident) is { } mode)
            {
                (isGlobal, hasSwitches) = (mode, true);
            }
            else if (SwitchAt(i, TokenKind.Function) is { } inner)
            {
                hasSwitches = true;
                Rename(_tokens.Inside(++i), inner, ref hasSwitches);
            }
            else if (_tokens.KindOf(i) is TokenKind.Function or TokenKind.OpenParen)
            {
                Rename(_tokens.Inside(i), isGlobal, ref hasSwitches);
            }
            else if (_tokens.KindOf(i) == TokenKind.Comma)
            {
                isGlobal = startsGlobal;
            }
            else if (!isGlobal && (_tokens.KindOf(i) == TokenKind.Hash || IsOwnClass(i)))
            {
                MakeOwn(i);
            }
        }
    }

    private bool IsOwnClass(int token) =>
        token > 0
        && _tokens.KindOf(token) == TokenKind.Ident
        && _tokens.IsDelim(token - 1, '.')
        && (_values.ForeignClasses.Count == 0 || !_values.ForeignClasses.Contains(_tokens.ValueOf(token)));

    private TokenRange DropSwitches(TokenRange range) => _tokens.Rewrite(range, i => SwitchAt(i, TokenKind.Ident) is not null ? ("", i + 2)
            : SwitchAt(i, TokenKind.Function) is null ? null
            : (Unwrap(i + 1, standsAlone: range.Count == _tokens.After(i + 1) - i), _tokens.After(i + 1)));

    /// <summary>In <c>.a :global(.b, .c)</c>, the comma must not cut the whole selector in two.</summary>
    private string Unwrap(int function, bool standsAlone)
    {
        TokenRange inside = _tokens.Inside(function);
        string selectors = _tokens.Spell(DropSwitches(inside));
        return standsAlone || _tokens.SplitAtCommas(inside).Count == 1 ? selectors : $":is({selectors})";
    }

    private void MakeOwn(int token)
    {
        string name = _tokens.ValueOf(token);
        _names.TryAdd(name, null);
        TokenKind kind = _tokens.KindOf(token);
        if (kind != TokenKind.String && !_tokens[token].IsEscaped)
            _tokens.Respell(token, kind, kind == TokenKind.Hash ? $"#{name}{_suffix}" : name + _suffix);
        else if (kind == TokenKind.Hash)
            _tokens.Respell(token, kind, "#" + CssEscapes.AsName(name + _suffix));
        else
            _tokens.Respell(token, TokenKind.Ident, CssEscapes.AsName(name + _suffix));
    }

    private void ScopeKeyframes(CssNode rule, bool isGlobal)
    {
        int start = rule.Value.Start;
        if (rule.Value.Count > 2 && (SwitchAt(start, TokenKind.Function) ?? SwitchAt(start, TokenKind.Ident)) is { } mode)
            (rule.Value, isGlobal) = (new TokenRange(start + 2, start + 3), mode);
        if (isGlobal || rule.Value.Count != 1 || _tokens.KindOf(rule.Value.Start) is not (TokenKind.Ident or TokenKind.String))
            return;
        _module.Keyframes.Add(_tokens.ValueOf(rule.Value.Start));
        MakeOwn(rule.Value.Start);
    }

    /// <summary>A name that the file has no keyframes for is somebody else's.</summary>
    private void RenameAnimations(CssNode node)
    {
        if (node.Kind != CssKind.Declaration)
            return;
        ReadOnlySpan<byte> property = CssWords.WithoutVendor(_tokens.TextOf(node.Name));
        if (!Ascii.EqualsIgnoreCase(property, "animation"u8) && !Ascii.EqualsIgnoreCase(property, "animation-name"u8))
            return;
        for (int i = node.Value.Start; i < node.Value.End; i = _tokens.Is(i, TokenKind.Function, "var"u8) ? i + 2 : _tokens.After(i))
        {
            if (_tokens.KindOf(i) is TokenKind.Ident or TokenKind.String && _module.Keyframes.Contains(_tokens.ValueOf(i)))
                MakeOwn(i);
        }
    }

    private void TakeCompositions(CssNode rule, bool isGlobal)
    {
        bool Composes(CssNode node) => node.Kind == CssKind.Declaration && IsComposition(_tokens, node);
        if (!rule.Children!.Exists(Composes))
            return;
        List<string?> owners = _tokens.SplitAtCommas(rule.Value).ConvertAll(selector => OnlyClassOf(selector, isGlobal));
        if (owners.Contains(null))
            return;
        List<(ExportPart, int)> composed =
        [
            .. rule.Children.Where(Composes).SelectMany(node => _tokens.SplitAtCommas(node.Value)).SelectMany(ReadComposed),
        ];
        rule.Children.RemoveAll(Composes);
        foreach (string? owner in owners)
            _names[owner!] = [.. _names.GetValueOrDefault(owner!) ?? [], .. composed];
    }

    private string? OnlyClassOf(TokenRange selector, bool isGlobal) =>
        selector.Count == 5 && SwitchAt(selector.Start, TokenKind.Function) is { } mode
            ? OnlyClassOf(_tokens.Inside(selector.Start + 1), mode)
        : selector.Count == 2 && !isGlobal && IsOwnClass(selector.Start + 1) ? _tokens.ValueOf(selector.Start + 1)
        : null;

    /// <summary>Reads <c>a b</c>, <c>a global(b)</c>, <c>a b from global</c> and <c>a b from "./c.module.css"</c>.</summary>
    private List<(ExportPart, int)> ReadComposed(TokenRange names)
    {
        bool hasSource = names.Count > 2 && _tokens.Is(names.End - 2, TokenKind.Ident, "from"u8);
        string? path = hasSource ? _values.PathAt(names.End - 1) : null;
        if (hasSource && path is null && !_tokens.Is(names.End - 1, TokenKind.Ident, "global"u8))
            _file.Fail(names.End - 1, "After from, composes takes a path in quotes, or global");
        List<(ExportPart, int)> composed = [];
        for (int i = names.Start; i < names.End - (hasSource ? 2 : 0); i = _tokens.After(i))
        {
            if (_tokens.Is(i, TokenKind.Function, "global"u8) && _tokens.Inside(i).Count == 1)
            {
                composed.Add((new ExportPart(_tokens.ValueOf(i + 1)), -1));
            }
            else if (_tokens.KindOf(i) != TokenKind.Ident)
            {
                _file.Fail(i, "composes takes the names of classes, with no dots");
                break;
            }
            else if (path is null)
            {
                composed.Add((new ExportPart(_tokens.ValueOf(i)), hasSource ? -1 : i));
            }
            else
            {
                var import = new ImportedName(path, _tokens.ValueOf(i));
                _module.Imports.TryAdd(import, _file.RangeOf(names.End - 1));
                composed.Add((new ExportPart("", import), -1));
            }
        }
        return composed;
    }

    /// <summary>Lists a class, and then all that it composes, each once.</summary>
    private void Gather(string name, List<ExportPart> classes)
    {
        var own = new ExportPart(name + _suffix);
        if (classes.Contains(own))
            return;
        classes.Add(own);
        foreach ((ExportPart part, int token) in _names[name] ?? [])
        {
            if (token >= 0 && _names.ContainsKey(part.Text))
                Gather(part.Text, classes);
            else if (token < 0 && !classes.Contains(part))
                classes.Add(part);
            else if (token >= 0 && _module.Exports.TryGetValue(part.Text, out List<ExportPart>? value))
                classes.AddRange(value);
            else if (token >= 0 && classes[0] == own)
                _file.Fail(
                    token,
                    $"This module has no class {part.Text}",
                    "For another's, add from \"./other.module.css\" or from global."
                );
        }
    }
}
