using Weft.Syntax;

namespace Weft.Printing;

// JSX that is preserved.
internal sealed partial class Printer
{
    private void PrintJsx(JsxElement element)
    {
        _out.Operator(Operator.Less, element.Position);
        PrintJsxTag(element.Tag);
        foreach (Property attribute in element.Attributes)
        {
            _out.Write(' ');
            if (attribute.Key is not null)
                PrintJsxTag(attribute.Key);
            if (attribute is { Key: not null, Value: not null })
                _out.Write('=');
            if (attribute.Value is { } value)
                PrintJsxChild(attribute.Key is null ? new SpreadExpr(Node.Nowhere, value) : value, inAttribute: true);
        }
        if (element is { Tag: not null, Children: [] })
        {
            _out.Space();
            _out.Write("/>"u8);
            return;
        }
        _out.Write('>');
        foreach (Expr child in element.Children)
            PrintJsxChild(child, inAttribute: false);
        _out.Write("</"u8);
        PrintJsxTag(element.Tag);
        _out.Write('>');
    }

    private void PrintJsxTag(Expr? tag)
    {
        if (tag is StringLiteral intrinsic)
            _out.WriteText(intrinsic.Value);
        else if (tag is not null)
            Print(tag);
    }

    private void PrintJsxChild(Expr child, bool inAttribute)
    {
        if (child is VerbatimLiteral { Kind: NodeKind.JsxText } text)
        {
            _out.WriteText(text.Text);
            return;
        }
        bool needsBraces = inAttribute || child is not JsxElement;
        if (needsBraces)
            _out.Write('{');
        Print(child, Precedence.Assignment);
        if (needsBraces)
            _out.Write('}');
    }
}
