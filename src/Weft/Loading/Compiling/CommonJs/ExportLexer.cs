using System.Text;
using Weft.Binding;
using Weft.Syntax;
using Weft.Text;

namespace Weft.Compiling;

/// <summary>
/// Finds the exports of CommonJS in its text, by the grammar that Node uses: https://github.com/nodejs/cjs-module-lexer#grammar. It goes
/// by tokens alone, so dead code counts and scopes do not.
/// </summary>
internal sealed class ExportLexer(SourceText source)
{
    private readonly List<RoughToken> _tokens = new RoughTokens(source).Read();
    private readonly DetectedExports _found = new([], []);

    /// <summary>Names with a getter that might have effects, which Node will not call.</summary>
    private readonly HashSet<string> _unsafe = [];

    /// <summary>The specifier that each top-level variable was given by <c>require()</c>.</summary>
    private readonly Dictionary<string, string> _required = [];

    /// <summary>The token that the pattern being tried has come to.</summary>
    private int _at;

    private ReadOnlySpan<byte> Token => _at < _tokens.Count ? source.Slice(_tokens[_at].Start, _tokens[_at].End) : [];

    private bool IsName => Token is [var first, ..] && RoughTokens.IsWordPart(first) && !Characters.IsDigit(first);

    public DetectedExports Run()
    {
        for (int i = 0; i < _tokens.Count; i++)
        {
            _at = i;
            if (Token is not [(byte)'e' or (byte)'m' or (byte)'O' or (byte)'_' or (byte)'v' or (byte)'l' or (byte)'c', _, _, ..])
                continue;
            bool isTopLevel = _tokens[i].Depth == 0;
            // tslib.__exportStar(require("a"), exports) counts too.
            if (isTopLevel && (Eat("__exportStar (") || Eat("__export (")))
                AddReexport(EatRequire());
            else if (_tokens[i].Start == 0 || source.Bytes[_tokens[i].Start - 1] != '.')
                TryPatterns(isTopLevel);
        }
        List<string> names = [.. _found.Names.Distinct().Where(name => !_unsafe.Contains(name))];
        _found.FurtherNames.AddRange(_unsafe.Order(StringComparer.Ordinal));
        _found.Names.Clear();
        _found.Names.AddRange(names);
        return _found;
    }

    private void TryPatterns(bool isTopLevel)
    {
        if (Eat("module . exports ="))
            ReadWhole();
        else if (EatExports())
            ReadMember();
        else if (Eat("Object . defineProperty (") && EatExports() && Eat(",") && EatString() is { } name)
            (IsPlainDescriptor() ? _found.Names : (ICollection<string>)_unsafe).Add(name);
        else if (isTopLevel && Eat("Object . keys (") && EatName() is { } holder && IsCopyLoop(holder))
            AddReexport(_required.GetValueOrDefault(holder));
        else if (isTopLevel && (Eat("var") || Eat("let") || Eat("const")) && EatName() is { } variable && Eat("="))
            ReadVariable(variable);
    }

    private void ReadVariable(string variable)
    {
        Eat("_interopRequireWildcard (");
        if (EatRequire() is { } specifier)
            _required[variable] = specifier;
    }

    private void ReadMember()
    {
        string? name =
            Eat(".") ? EatName()
            : Eat("[") && EatString() is { } key && Eat("]") ? key
            : null;
        if (name is not null && Eat("="))
            _found.Names.Add(name);
    }

    /// <summary>Only the last <c>module.exports = …</c> says what is passed on, though the names of all of them count.</summary>
    private void ReadWhole()
    {
        _found.EarlierReexports.AddRange(_found.Reexports);
        _found.Reexports.Clear();
        int open = _at;
        if (!Eat("{"))
        {
            AddReexport(EatRequire());
            return;
        }
        while (EatProperty() && Eat(",")) { }
        for (int i = open + 1; i < _tokens.Count && _tokens[i].Depth > _tokens[open].Depth; i++)
        {
            _at = i - 1;
            if (_tokens[i].Depth == _tokens[open].Depth + 1 && (Eat(",") || Eat("{")))
                AddFurtherKey();
        }
    }

    private void AddFurtherKey()
    {
        if (Eat(". . ."))
            return;
        string? key = EatName() ?? EatString();
        if (key is "get" or "set" or "async" && IsName)
            key = EatName();
        if (key is not null && Token is [(byte)':' or (byte)'(' or (byte)',' or (byte)'}'])
            _found.FurtherNames.Add(key);
    }

    /// <summary>Node reads on only while values are names: <c>{ a, b: c, d: 1, e }</c> exports a and b.</summary>
    private bool EatProperty()
    {
        if (Eat(". . ."))
            return AddReexport(EatRequire()) || EatName() is not null;
        bool isQuoted = !IsName;
        if ((EatName() ?? EatString()) is not { } key)
            return false;
        bool hasValue = Eat(":");
        if (hasValue ? EatName() is null : isQuoted)
            return false;
        _found.Names.Add(key);
        return !hasValue || source.Bytes[_tokens[_at - 1].End] == ',';
    }

    private bool IsPlainDescriptor()
    {
        if (!Eat(", {"))
            return false;
        Eat("enumerable : true ,");
        if (Eat("value :"))
            return true;
        if (!EatGetterStart() || EatName() is null)
            return false;
        bool hasKey = Eat(".") ? EatName() is not null : !Eat("[") || (EatString() is not null && Eat("]"));
        return hasKey && EatGetterEnd();
    }

    private bool EatGetterStart()
    {
        if (!Eat("get"))
            return false;
        if (Eat(": function"))
            EatName();
        return Eat("( ) { return");
    }

    private bool EatGetterEnd() => Maybe(";") && Eat("}") && Maybe(",") && Eat("} )");

    /// <summary>The loops that Babel and Rollup write for <c>export *</c>, from after <c>Object.keys(holder</c>.</summary>
    private bool IsCopyLoop(string holder)
    {
        if (!Eat(") . forEach ( function (") || EatName() is not { } key || !Eat($") {{ if ( {key}") || !EatFilter(holder, key))
            return false;
        bool copies = Eat("Object . defineProperty (")
            ? EatExports() && Eat($", {key} , {{ enumerable : true ,") && EatGetterStart() && Eat($"{holder} [ {key} ]") && EatGetterEnd()
            : EatExports() && Eat($"[ {key} ] = {holder} [ {key} ]");
        return copies && Maybe(";") && Eat("} )");
    }

    private bool EatFilter(string holder, string key)
    {
        if (Eat("! = ="))
        {
            return EatString() == "default"
                && (!Eat("& & !") || EatHasOwn(key) || (EatName() is not null && Eat($". hasOwnProperty ( {key} )")))
                && Eat(")");
        }
        if (!(Eat("= = =") && EatString() == "default" && Eat($"| | {key} = = =") && EatString() == "__esModule" && EatReturn()))
            return false;
        if (!Eat($"if ( {key} in") && !(Eat("if (") && EatHasOwn(key) && EatReturn() && Eat($"if ( {key} in")))
            return true;
        return EatExports() && Eat("& &") && EatExports() && Eat($"[ {key} ] = = = {holder} [ {key} ]") && EatReturn();
    }

    private bool EatReturn() => Eat(") return") && Maybe(";");

    private bool EatHasOwn(string key) =>
        Eat("Object") && Maybe(". prototype") && Eat(". hasOwnProperty . call (") && EatName() is not null && Eat($", {key} )");

    private bool EatExports() => Eat("exports") || Eat("module . exports");

    private string? EatRequire()
    {
        int start = _at;
        if (Eat("require (") && EatString() is { } specifier && Eat(")"))
            return specifier;
        _at = start;
        return null;
    }

    private bool AddReexport(string? specifier)
    {
        if (specifier is not null && !_found.Reexports.Contains(specifier))
            _found.Reexports.Add(specifier);
        return specifier is not null;
    }

    /// <summary>Takes all of some tokens, which are given with spaces between them, or none.</summary>
    private bool Eat(string tokens)
    {
        int start = _at;
        foreach (Range range in tokens.AsSpan().Split(' '))
        {
            ReadOnlySpan<char> wanted = tokens.AsSpan(range);
            if (!Ascii.Equals(Token, wanted) && (Ascii.IsValid(wanted) || !wanted.SequenceEqual(Encoding.UTF8.GetString(Token))))
            {
                _at = start;
                return false;
            }
            _at++;
        }
        return true;
    }

    private bool Maybe(string tokens)
    {
        Eat(tokens);
        return true;
    }

    private string? EatName()
    {
        string? name = IsName ? Encoding.UTF8.GetString(Token) : null;
        _at += name is null ? 0 : 1;
        return name;
    }

    private string? EatString()
    {
        if (Token is not [(byte)'"' or (byte)'\'', _, ..])
            return null;
        (int start, int end, _) = _tokens[_at++];
        return Wtf8.ToString(Escapes.Decode(source.Bytes, start + 1, end - 1, out _, out _));
    }
}
