using Weft.Syntax;

namespace Weft.Analysis;

/// <summary>The methods of arrays and maps whose contents are known. Null means that a call is not followed.</summary>
internal sealed class CollectionCalls(Interpreter interpreter)
{
    public static Value? CallOnMap(MapValue map, string name, List<Value> arguments, Site site)
    {
        if (arguments is not [Constant { Literal: StringLiteral text }, ..])
            return null;
        switch (name)
        {
            case "has":
                return Value.Of(Make.Boolean(map.Entries.ContainsKey(text.ToString())));
            case "get":
                return map.Entries.GetValueOrDefault(text.ToString()) ?? Value.Undefined;
            case "set" when site.Frame.IsSure && arguments is [_, var value]:
                map.Entries[text.ToString()] = value;
                return map;
            default:
                return null;
        }
    }

    public async ValueTask<Value?> CallOnList(ListValue list, string name, List<Value> arguments, Site site)
    {
        if (name == "push" && site.Frame.IsSure)
        {
            list.Items.AddRange(arguments);
            return Value.Unknown;
        }
        if (arguments is not [Closure or BoundFunction, ..] || list.Items.Count > Interpreter.LongestLoop)
            return null;
        (Value callback, List<Value> items) = (arguments[0], [.. list.Items]);
        if (name == "reduce" && arguments is [_, var total])
        {
            foreach ((int index, Value item) in items.Index())
                total = await interpreter.Call(callback, Value.Undefined, [total, item, Value.Of(Make.Number(index)), list], site);
            return total;
        }
        if (name is "sort" or "toSorted" or "reduce" && items.Count > 1)
            await interpreter.Call(callback, Value.Undefined, [Value.Unknown, Value.Unknown, Value.Unknown], site);
        bool visitsAll = name is "forEach" or "map" or "filter" or "flatMap";
        if (arguments.Count > 1 || !(visitsAll || name is "some" or "every" or "find" or "findIndex"))
            return null;
        List<Value> results = [];
        foreach (Value item in items.Take(visitsAll ? items.Count : 1))
            results.Add(await interpreter.Call(callback, Value.Undefined, [item, Value.Of(Make.Number(results.Count)), list], site));
        return name switch
        {
            "map" => new ListValue(results),
            "forEach" => Value.Undefined,
            "filter" when results.TrueForAll(result => result.IsTruthy is not null) => new ListValue([
                .. items.Where((_, index) => results[index].IsTruthy == true),
            ]),
            _ => null,
        };
    }
}
