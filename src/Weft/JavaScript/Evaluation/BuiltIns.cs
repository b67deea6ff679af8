using Weft.Syntax;

namespace Weft.Evaluation;

/// <summary>What a built-in needs of its arguments to have no effect and throw nothing.</summary>
internal enum Needs : byte
{
    Nothing,

    /// <summary>Values that convert with no call of user code.</summary>
    PlainValues,

    /// <summary>None, or a literal array (of pairs, for a map).</summary>
    Entries,
    NoArguments,

    /// <summary>A length, or a literal array of plain values.</summary>
    LengthOrNumbers,

    /// <summary>One literal object, array or function, which nothing else can see being changed.</summary>
    FreshObject,
    Prototype,

    /// <summary>Constant strings that make a valid regular expression.</summary>
    ValidPattern,

    /// <summary>Objects whose properties are known to be plain data, the first of them a literal.</summary>
    DataObjects,
}

/// <summary>The standard globals. Weft assumes, as every bundler does, that a program has not replaced them.</summary>
internal static class BuiltIns
{
    private const string TypedArrays =
        "Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array";
    private const string Errors = "Error EvalError RangeError ReferenceError SyntaxError TypeError URIError";

    // Space-separated lists, searched as they are: a small build should not pay to set up tables.
    private const string Constructors =
        $" Object Function Array String Number Boolean Symbol BigInt Date RegExp Map Set WeakMap WeakSet WeakRef Promise ArrayBuffer DataView "
        + $"BigInt64Array BigUint64Array AggregateError FinalizationRegistry {TypedArrays} {Errors} ";
    private const string Others =
        " undefined NaN Infinity globalThis Math JSON Reflect Proxy Intl console parseInt parseFloat isNaN isFinite "
        + "encodeURI encodeURIComponent decodeURI decodeURIComponent setTimeout clearTimeout setInterval clearInterval queueMicrotask TextEncoder TextDecoder URL URLSearchParams ";
    private const string Predicates =
        " Array.isArray ArrayBuffer.isView Number.isFinite Number.isInteger Number.isNaN Number.isSafeInteger Object.is Boolean ";
    private const string Numeric = " Number parseInt parseFloat Number.parseInt Number.parseFloat Date.now Date.UTC ";
    private const string WellKnownSymbols =
        " iterator asyncIterator hasInstance isConcatSpreadable match matchAll replace search species split toPrimitive toStringTag unscopables ";

    public static bool IsDefined(Name global) => IsConstructor(global) || Lists(Others, global.ToString());

    public static bool IsConstructor(Name global) => Lists(Constructors, global.ToString());

    /// <summary>A chain of names from a standard global, such as <c>Math.max</c>; otherwise null.</summary>
    public static string? PathOf(Expr node, int depth = 0) =>
        node switch
        {
            Identifier { Symbol.Kind: SymbolKind.Global } id when IsDefined(id.Name) => id.Name.ToString(),
            MemberExpr member when depth < 2 && !member.Has(NodeFlags.Private) && PathOf(member.Target, depth + 1) is { } owner => owner
            == "globalThis"
                ? (IsDefined(member.Name) ? member.Name.ToString() : null)
                : $"{owner}.{member.Name}",
            _ => null,
        };

    /// <summary>Whether reading a property of the built-in at this path runs no code and throws nothing.</summary>
    public static bool CanRead(string owner, Name? property)
    {
        if (owner is "undefined" or "globalThis")
            return owner == "globalThis" && property is not null && IsDefined(property);
        if (!owner.Contains('.', StringComparison.Ordinal))
            return property is null || (property != Names.Arguments && property.ToString() != "caller");
        // The prototypes of other classes have getters that throw, such as Map.prototype.size.
        return owner is "Object.prototype" or "Array.prototype" or "String.prototype" or "Number.prototype" or "Date.prototype"
            || (owner == "Function.prototype" && property?.ToString() is "toString" or "call" or "apply" or "bind");
    }

    public static JsType TypeOfValue(string path) =>
        path is "NaN" or "Infinity"
        || (
            (path.StartsWith("Math.", StringComparison.Ordinal) || path.StartsWith("Number.", StringComparison.Ordinal))
            && char.IsAsciiLetterUpper(path[^1])
            && !path.Contains(".is", StringComparison.Ordinal)
        )
            ? JsType.Number
        : path == "undefined" ? JsType.Undefined
        : path.StartsWith("Symbol.", StringComparison.Ordinal) && Lists(WellKnownSymbols, path[7..]) ? JsType.Symbol
        : JsType.Unknown;

    public static (Needs Needs, JsType Result)? OfCall(string path) =>
        path switch
        {
            "Symbol" or "Symbol.for" => (Needs.PlainValues, JsType.Symbol),
            "String" or "String.fromCharCode" => (Needs.PlainValues, JsType.String),
            "isNaN" or "isFinite" => (Needs.PlainValues, JsType.Boolean),
            "Object.freeze" or "Object.seal" or "Object.preventExtensions" => (Needs.FreshObject, JsType.Object),
            "RegExp" => (Needs.ValidPattern, JsType.Object),
            "Object.create" => (Needs.Prototype, JsType.Object),
            "Object.assign" => (Needs.DataObjects, JsType.Object),
            "Array.of" or "Object" => (Needs.Nothing, JsType.Object),
            "Promise.resolve" => (Needs.PlainValues, JsType.Object),
            _ when Lists(Predicates, path) => (Needs.Nothing, JsType.Boolean),
            _ when Lists(Numeric, path)
                    || (
                        path.StartsWith("Math.", StringComparison.Ordinal) && char.IsAsciiLetterLower(path[5]) && path != "Math.sumPrecise"
                    ) => (Needs.PlainValues, JsType.Number),
            _ when Lists($" {Errors} ", path) => (Needs.PlainValues, JsType.Object),
            _ => null,
        };

    public static Needs? OfConstruction(string path) =>
        path switch
        {
            "RegExp" => Needs.ValidPattern,
            "Map" or "Set" => Needs.Entries,
            "WeakMap" or "WeakSet" or "TextEncoder" or "TextDecoder" or "URLSearchParams" => Needs.NoArguments,
            "Object" or "Boolean" => Needs.Nothing,
            "Array" or "ArrayBuffer" => Needs.LengthOrNumbers,
            _ when Lists($" {TypedArrays} ", path) => Needs.LengthOrNumbers,
            _ when Lists($" Date String Number {Errors} ", path) => Needs.PlainValues,
            _ => null,
        };

    private static bool Lists(string list, string word)
    {
        for (int at = 1; (at = list.IndexOf(word, at, StringComparison.Ordinal)) > 0; at++)
        {
            if (list[at - 1] == ' ' && list[at + word.Length] == ' ')
                return true;
        }
        return false;
    }
}
