using System.Globalization;
using System.Numerics;
using System.Text;
using Weft.Binding;
using Weft.Syntax;
using Weft.Targets;

namespace Weft.Lowering;

/// <summary>Lowers object spread, and the bigints, regular expressions and templates that a target cannot parse.</summary>
internal sealed class LowerLiterals(LoweredFile file) : TargetPass(file)
{
    /// <summary>A tag gets the same array each time that one template is evaluated.</summary>
    private readonly List<Symbol> _templates = [];

    public static bool IsNeeded(Expr node, LoweredFile file) =>
        node switch
        {
            ObjectExpr literal => HasNewerKey(literal.Properties, file) || HasNewerSpread(literal, file),
            TemplateExpr { Tag: not null } template => file.Lacks(Feature.TemplateRevision)
                && Array.Exists(template.Texts, static text => Cooked(text).Kind == NodeKind.Undefined),
            VerbatimLiteral { Kind: NodeKind.RegExp } regExp => RegExpFeatures.FindLacked(regExp.Text, file.Lacks) is not null,
            VerbatimLiteral bigInt => IsNewerBigInt(bigInt, file),
            _ => false,
        };

    public static bool HasNewerKey(Property[] properties, LoweredFile file)
    {
        foreach (Property property in properties)
        {
            if (property.Key is VerbatimLiteral { Kind: NodeKind.BigInt } key && IsNewerBigInt(key, file))
                return true;
        }
        return false;
    }

    public static string DigitsOf(VerbatimLiteral bigInt)
    {
        string text = Encoding.ASCII.GetString(bigInt.Text).Replace("_", "")[..^1];
        int radix = text is ['0', var letter, ..]
            ? char.ToLowerInvariant(letter) switch
            {
                'x' => 16,
                'o' => 8,
                _ => 2,
            }
            : 10;
        return radix == 10
            ? text
            : text[2..]
                .Aggregate(BigInteger.Zero, (value, digit) => (value * radix) + Characters.DigitValue((byte)digit))
                .ToString(CultureInfo.InvariantCulture);
    }

    protected override Stmt[] LowerWholeBody(Stmt[] body, FunctionExpr? function)
    {
        body = VisitBody(body);
        return function is null ? [.. _templates.Select(cache => Make.Var(cache, null)), .. body] : body;
    }

    protected override Expr Lower(Expr node)
    {
        VisitChildren(node);
        if (!IsNeeded(node, File))
            return node;
        return node switch
        {
            ObjectExpr literal => LowerObject(literal),
            TemplateExpr template => LowerTemplate(template),
            _ => node.Kind == NodeKind.RegExp ? LowerRegExp((VerbatimLiteral)node) : LowerBigInt((VerbatimLiteral)node),
        };
    }

    protected override void VisitClass(ClassExpr value)
    {
        base.VisitClass(value);
        LowerKeys(value.Members);
    }

    private static bool HasNewerSpread(ObjectExpr literal, LoweredFile file) =>
        file.Lacks(Feature.ObjectRestSpread) && Array.Exists(literal.Properties, static each => each.PropertyKind == PropertyKind.Spread);

    private static bool IsNewerBigInt(VerbatimLiteral bigInt, LoweredFile file) =>
        file.Lacks(Feature.BigInts) || (file.Lacks(Feature.NumericSeparators) && bigInt.Text.Contains((byte)'_'));

    private static void LowerKeys(Property[] properties)
    {
        foreach (Property property in properties.Where(static property => property.Key?.Kind == NodeKind.BigInt))
            property.Key = LoweredFile.KeyOf(property.Key!);
    }

    /// <summary><c>{ a, ...b, c }</c> is <c>__extend(__spread({ a }, b), { c })</c>, whose arguments run in the same order.</summary>
    private Expr LowerObject(ObjectExpr literal)
    {
        Property[] properties = literal.Properties;
        LowerKeys(properties);
        if (!HasNewerSpread(literal, File))
            return literal;
        Expr? result = null;
        for (int start = 0, end; start < properties.Length; start = end + 1)
        {
            end = Array.FindIndex(properties, start, static each => each.PropertyKind == PropertyKind.Spread);
            end = end < 0 ? properties.Length : end;
            var run = new ObjectExpr(literal.Position, properties[start..end]);
            result =
                result is null ? run
                : end > start ? File.Call(IsPlainData(run) ? RuntimeHelper.Spread : RuntimeHelper.Extend, Node.Nowhere, result, run)
                : result;
            if (end < properties.Length)
                result = File.Call(RuntimeHelper.Spread, properties[end].Position, result, properties[end].Value!);
        }
        return result!;
    }

    private static bool IsPlainData(ObjectExpr run) =>
        Array.TrueForAll(run.Properties, static property => property.PropertyKind == PropertyKind.Value && !property.IsNamed(Names.Proto));

    private Expr LowerBigInt(VerbatimLiteral bigInt)
    {
        if (!File.Lacks(Feature.BigInts))
            return new VerbatimLiteral(NodeKind.BigInt, bigInt.Position, [.. bigInt.Text.Where(static digit => digit != '_')]);
        File.Warn(
            Feature.BigInts,
            bigInt.Position,
            bigInt.Position + bigInt.Text.Length,
            "The target has no bigints, so this one becomes a call of BigInt(), which throws where the engine lacks it",
            "Raise the target, or test for BigInt first and add a // weft-ignore comment."
        );
        return Make.Pure(Make.Call(File.Global("BigInt", bigInt.Position), Make.String(DigitsOf(bigInt))));
    }

    private CallExpr LowerRegExp(VerbatimLiteral regExp)
    {
        (Feature feature, string what) = RegExpFeatures.FindLacked(regExp.Text, File.Lacks)!.Value;
        File.Warn(
            feature,
            regExp.Position,
            regExp.Position + regExp.Text.Length,
            $"The target's regular expressions lack {what}, so this one becomes new RegExp(), which throws where the engine lacks that",
            "Raise the target or rewrite the pattern, or catch the error and add a // weft-ignore comment."
        );
        int end = regExp.Text.AsSpan().LastIndexOf((byte)'/');
        Expr[] parts = [new StringLiteral(Node.Nowhere, regExp.Text[1..end]), new StringLiteral(Node.Nowhere, regExp.Text[(end + 1)..])];
        return Make.Pure(
            new CallExpr(
                NodeKind.New,
                regExp.Position,
                File.Global("RegExp", Node.Nowhere),
                end + 1 < regExp.Text.Length ? parts : parts[..1]
            )
        );
    }

    private CallExpr LowerTemplate(TemplateExpr template)
    {
        Symbol cache = File.Bound.Declare(File.Bound.Scope, "template", SymbolKind.Var);
        _templates.Add(cache);
        Expr texts = File.Call(
            RuntimeHelper.Template,
            Node.Nowhere,
            Make.Array([.. template.Texts.Select(Cooked)]),
            Make.Array([.. template.Texts.Select(static text => text.At(Node.Nowhere))])
        );
        Expr cached = Make.Binary(Make.Reference(cache), Operator.Or, Make.Assign(Make.Reference(cache), texts));
        return new CallExpr(NodeKind.Call, template.Position, template.Tag!, [cached, .. template.Values]);
    }

    private static Expr Cooked(StringLiteral text)
    {
        byte[] value = Escapes.Decode([.. text.Value, 0, 0, 0, 0], 0, text.Value.Length, out int invalidAt, out bool hasOctal);
        return invalidAt >= 0 || hasOctal ? Make.Undefined() : new StringLiteral(Node.Nowhere, value);
    }
}
