using Weft.Syntax;

namespace Weft.Binding;

/// <summary>An object or array of <c>--define</c> that holds only data. A build makes it once, as a helper that every use names.</summary>
internal sealed class DefinedObject(string text, Expr value, int index)
{
    /// <summary>The name of the runtime file that has them all.</summary>
    public const string File = "defines";

    public RuntimeHelper Helper { get; } = new(File, $"__defined{index}");

    public string Declaration => $"export const {Helper.Name} = ({text}\n);\n";

    public Expr Value => value;

    /// <summary>False once some file is known to write to it or pass it on: <c>SETTINGS.count++</c>.</summary>
    public bool Folds { get; set; } = true;

    public static bool HoldsOnlyData(Expr node) =>
        node switch
        {
            ArrayExpr array => Array.TrueForAll(array.Items, HoldsOnlyData),
            ObjectExpr literal => Array.TrueForAll(literal.Properties, static property =>
                !property.IsNamed(Names.Proto) && HoldsOnlyData(property.Value!)
            ),
            _ => node.IsConstant || node is UnaryExpr,
        };

    /// <summary>Whether every plain object may have a property of this name.</summary>
    public static bool IsInherited(Name name) =>
        name.Bytes.StartsWith("__"u8)
        || name.ToString()
            is "constructor"
                or "toString"
                or "toLocaleString"
                or "valueOf"
                or "hasOwnProperty"
                or "isPrototypeOf"
                or "propertyIsEnumerable";

    /// <summary>What a literal has under a name, or null if that is not known.</summary>
    public static Expr? PropertyOf(Expr? owner, Name name)
    {
        if (owner is not ObjectExpr literal || Array.Exists(literal.Properties, static property => property.Key is NumberLiteral))
            return null;
        return Array.FindLast(literal.Properties, property => property.IsNamed(name))?.Value
            ?? (IsInherited(name) ? null : Make.Undefined());
    }
}
