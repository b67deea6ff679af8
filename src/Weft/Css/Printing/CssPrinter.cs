using System.IO.Hashing;
using Weft.Text;

namespace Weft.Css;

/// <summary>Prints rules, and notes where each came from.</summary>
internal sealed class CssPrinter(CssFile file, bool minifies, bool maps)
{
    private const int DeepestIndent = 40;

    [ThreadStatic]
    private static ByteBuffer? _idleBuffer;

    private readonly TokenList _tokens = file.Tokens;
    private readonly ByteBuffer _text = _idleBuffer ??= new ByteBuffer(file.Source.Length + 256);
    private readonly List<CssMapping> _mappings = [];
    private readonly List<PrintedRule> _rules = [];

    public PrintedCss Print(List<CssNode> rules)
    {
        Begin();
        PrintList(rules, depth: 0);
        return End();
    }

    /// <summary>Gives the source itself from an offset on, with holes for its URLs, for rules that nothing has changed.</summary>
    public PrintedCss Copy(List<CssNode> rules, int start)
    {
        Begin();
        CssFile.ForEachNode(rules, node =>
        {
            if (maps && node.Kind != CssKind.Comment)
            {
                CopyUpTo(ref start, node.Position);
                _mappings.Add(new CssMapping(_text.Length, node.Position));
            }
            for (int i = node.Value.Start; node.Kind != CssKind.Comment && i < node.Value.End; i++)
            {
                if (_tokens.KindOf(i) != TokenKind.Hole)
                    continue;
                CopyUpTo(ref start, _tokens[i].Start);
                TokenWriter.WriteHole(_tokens[i].Link, _text);
                start = _tokens[i].End;
            }
        });
        CopyUpTo(ref start, file.Source.Length);
        while (CssEscapes.IsSpace(_text.Last))
            _text.Length--;
        if (_text.Length > 0)
            _text.Append('\n');
        return End();
    }

    private void CopyUpTo(ref int start, int end)
    {
        if (file.MapComment is var (commentStart, commentEnd) && start <= commentStart && commentEnd <= end)
        {
            _text.Append(file.Source.Slice(start, commentStart));
            start = commentEnd;
        }
        _text.Append(file.Source.Slice(start, end));
        start = end;
    }

    private void Begin()
    {
        _text.Length = 0;
        _mappings.Clear();
        _rules.Clear();
    }

    private PrintedCss End() => new(_text.ToArray(), [.. _mappings]) { Rules = [.. _rules] };

    private void PrintList(List<CssNode> nodes, int depth)
    {
        bool owesSemicolon = false;
        foreach (CssNode node in nodes)
        {
            if (owesSemicolon)
                _text.Append(';');
            int start = _text.Length;
            Indent(depth);
            if (maps)
                _mappings.Add(new CssMapping(_text.Length, node.Position));
            owesSemicolon = PrintNode(node, depth);
            if (owesSemicolon && (!minifies || node.IsAtRule))
            {
                _text.Append(';');
                owesSemicolon = false;
            }
            EndLine();
            if (depth == 0 && node.Hash != 0)
                NoteRule(start);
        }
    }

    /// <summary>The same hole in another file is another URL.</summary>
    private void NoteRule(int start)
    {
        ReadOnlySpan<byte> text = _text.Span[start..];
        if (!text.Contains(TokenWriter.HoleMark))
            _rules.Add(new PrintedRule(start, _text.Length, XxHash3.HashToUInt64(text)));
    }

    /// <summary>Gives whether it takes a semicolon.</summary>
    private bool PrintNode(CssNode node, int depth)
    {
        TokenRange value = node.Value;
        if (node.Kind == CssKind.Comment)
        {
            _text.Append(file.Source.Slice(value.Start, value.End));
            return false;
        }
        if (node.Kind == CssKind.Declaration)
        {
            PrintDeclaration(node);
            return true;
        }
        if (node.IsAtRule)
            PrintAtKeyword(node);
        TokenWriter.Write(_tokens, value, _text);
        if (node.Children is null)
            return value.IsEmpty || _tokens.KindOf(value.End - 1) != TokenKind.CloseBrace;
        _text.Append(minifies ? "{"u8 : " {\n"u8);
        PrintList(node.Children, depth + 1);
        Indent(depth);
        _text.Append('}');
        return false;
    }

    private void PrintAtKeyword(CssNode rule)
    {
        _text.Append(_tokens.TextOf(rule.Name));
        if (rule.Value.IsEmpty)
            return;
        CssToken first = _tokens[rule.Value.Start];
        if (minifies && rule.Kind != CssKind.UnknownRule && first.Kind == TokenKind.OpenParen)
            return;
        _text.Append(CssEscapes.EndsInDigitsOfEscape(_tokens.TextOf(rule.Name)) ? "  "u8 : " "u8);
    }

    private void PrintDeclaration(CssNode declaration)
    {
        _text.Append(_tokens.TextOf(declaration.Name));
        _text.Append(':');
        // Browsers before 2021 take --a: ; and refuse --a:;
        if (!minifies || declaration.Value.IsEmpty)
            _text.Append(' ');
        TokenWriter.Write(_tokens, declaration.Value, _text);
        if (declaration.IsImportant)
            _text.Append(minifies ? "!important"u8 : " !important"u8);
    }

    private void Indent(int depth)
    {
        for (int i = minifies ? 0 : Math.Min(depth, DeepestIndent); i > 0; i--)
            _text.Append("  "u8);
    }

    private void EndLine()
    {
        if (!minifies)
            _text.Append('\n');
    }
}
