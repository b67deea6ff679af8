using Weft.Binding;
using Weft.Diagnostics;
using Weft.Graph;
using Weft.Linking;

namespace Weft.Carrying;

/// <summary>A request that the output's code may make while it runs.</summary>
internal sealed record LiveRequest(Module Module, int Index)
{
    public ModuleRequest Request => Module.File!.Requests[Index];

    public ref Edge Edge => ref Module.Edges[Index];

    public SourceLocation Location => Module.File!.Source.Locate(Request.Specifier.Start, Request.Specifier.End);

    /// <summary>Whether it loads or resolves a name that is only known at run time.</summary>
    public bool IsUnknown =>
        Request.Place?.Use == PlaceUse.ResolvesUnknown
        || (Request.IsOpaque && !Request.Call!.IsSource && !Module.File!.Requests.Exists(static other => other.Kind == RequestKind.Loaded))
        || (Request is { Kind: RequestKind.Require or RequestKind.Dynamic, Pattern: not null, Choices: null } && Edge.Matches is null);

    /// <summary>Whether its path ends in an extension that is not one of code.</summary>
    public bool NamesData =>
        Request.Place is { IsExact: false } place
        && Path.GetExtension(place.Pieces[^1]) is not ("" or ".node") and var extension
        && !Compiling.FileFacts.IsCode(extension);

    /// <summary>Those of a link that has been shaken; or, of one that could not be, all.</summary>
    public static List<LiveRequest> In(Link link, bool isShaken) =>
        [
            .. from unit in link.Units
            where
                unit is { Kind: UnitKind.Esm or UnitKind.CommonJs, Summary.LoadsOnDemand: true, Module.IsCode: true }
                && (unit.IsLive || !isShaken)
            from index in isShaken ? link.Shaker.LiveRequests(unit).Distinct() : Enumerable.Range(0, unit.File!.Requests.Count)
            where unit.File!.Requests[index].Kind != RequestKind.Static
            select new LiveRequest(unit.Module!, index),
        ];
}
