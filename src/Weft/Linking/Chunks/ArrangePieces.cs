using Weft.Binding;
using Weft.Syntax;

namespace Weft.Linking;

/// <summary>Lays a chunk's statements out in the order in which they are printed.</summary>
internal static class ArrangePieces
{
    /// <summary>This makes the statements that start modules, so it comes before chunks are connected.</summary>
    public static void AddRunning(Link link, Chunk chunk)
    {
        foreach (Unit unit in chunk.Sequence)
        {
            if (unit.Record is not null)
                chunk.Running.Add(new Piece(chunk.Glue, [BuildEntries.Start(link, chunk, unit)]));
            else if (unit.Placement == Placement.Inline && (unit.IsLive || unit == chunk.Entry))
                chunk.Running.Add(new Piece(unit, unit.Body) { IsMain = true });
        }
        if (chunk.Glue.Body.Count > 0)
            chunk.Running.Add(new Piece(chunk.Glue, chunk.Glue.Body));
    }

    public static void AddDefinitions(Chunk chunk)
    {
        static bool IsOuter(Unit unit) => unit.Kind is UnitKind.Runtime or UnitKind.CommonJs or UnitKind.Data;
        foreach (Unit unit in chunk.Units)
        {
            if (IsOuter(unit) && unit.Body.Count + unit.Definitions.Count > 0)
                chunk.Outer.Add(new Piece(unit, [.. unit.Definitions, .. unit.Body]) { IsMain = true });
            else if (unit.Definitions.Count > 0)
                chunk.Declared.Add(new Piece(unit, unit.Definitions));
        }
        if (chunk.Glue.Definitions.Count > 0)
            chunk.Outer.Add(new Piece(chunk.Glue, chunk.Glue.Definitions));
        foreach (Unit unit in chunk.Units)
        {
            if (!IsOuter(unit) && unit.Placement != Placement.Inline && unit.Body.Count > 0)
                chunk.Declared.Add(new Piece(unit, unit.Body) { IsMain = true });
        }
    }

    /// <summary>A function can be called before its declaration is reached, so it gets its name back before anything runs.</summary>
    public static void RestoreFunctionNames(Link link, Unit unit)
    {
        if (unit is not { Kind: UnitKind.Esm, Chunk: not null })
            return;
        List<Stmt>? inside = null;
        foreach (Part part in unit.Parts)
        {
            if (
                !link[part].IsLive
                || part is not { Statement: FunctionStmt, Declares: [var function] }
                || link[function].OutputName == function.Name
            )
            {
                continue;
            }

            Stmt restore = RestoreName(new Identifier(Node.Nowhere, function), function.Name);
            (unit.Placement == Placement.Wrapped && !link[function].Has(LinkFlags.Lifted) ? inside ??= [] : unit.Definitions).Add(restore);
        }
        if (inside is not null)
            unit.BodyFunction!.Body = [.. inside, .. unit.BodyFunction.Body];
    }

    public static Stmt RestoreName(Expr function, Name name) =>
        Make.Statement(
            Make.Call(
                Make.Member(Link.Global(Names.Object), Names.DefineProperty),
                function,
                Make.String(Names.Name),
                Make.Object(Make.Property(Names.Value, Make.String(name)))
            )
        );
}
