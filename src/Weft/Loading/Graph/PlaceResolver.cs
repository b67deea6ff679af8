using Weft.Binding;
using Weft.Compiling;
using Weft.Resolution;
using Found = Weft.Resolution.Resolution;

namespace Weft.Graph;

/// <summary>What the path of a <see cref="RequestKind.Place"/> leads to.</summary>
internal enum Reach : byte
{
    /// <summary>Nothing that is there now.</summary>
    Nothing,

    /// <summary>A module, of which only the existence is asked.</summary>
    Presence,

    /// <summary>A module that is started as a program of its own.</summary>
    Script,
    File,
    Folder,

    /// <summary>A file from which other code can find any part of its package.</summary>
    Package,
}

/// <summary>Finds what lies at a path that a module makes from its own.</summary>
internal sealed class PlaceResolver(Resolver resolver)
{
    public Edge Resolve(Module module, ModuleRequest request)
    {
        OwnPlace place = request.Place!;
        if (place.IsResolved)
            return ResolveSpecifier(module, request.Specifier.Text, place);
        if (
            place is { Pieces: [] } or { Use: PlaceUse.Compared }
            || !Path.IsPathRooted(module.Path)
            || place.Pieces[0].Contains('\0', StringComparison.Ordinal)
        )
            return default;
        if (place.IsOwnFile)
            return To(module.Path, ReachOfOwnFile(module, place.Use));
        string known = place.IsExact ? place.Pieces[0] : place.Pieces[0][..(place.Pieces[0].LastIndexOfAny(['/', '\\']) + 1)];
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(module.Path + known));
        if (resolver.FolderAt(path) is not null)
            return To(path, Reach.Folder);
        bool mayBeScript = place is { IsExact: true, Use: not PlaceUse.Read } && (place.Use == PlaceUse.Started || IsCode(path));
        // As for an import, worker.js may be what worker.ts compiles to.
        if (
            mayBeScript
            && resolver.Resolve(OwnPlaces.AsSpecifier(place)[0], module.Path, ImportKind.Require) is { Kind: ResolutionKind.File } script
        )
            return To(script.Path, Reach.Script);
        return To(path, resolver.HasFile(path) ? Reach.File : Reach.Nothing);
    }

    private static bool IsCode(string path) => FileFacts.IsCode(Path.GetExtension(path.AsSpan())) && !FileFacts.IsDeclaration(path);

    private static Edge To(string path, Reach reach) => new() { Resource = path, Reach = reach };

    private static Reach ReachOfOwnFile(Module module, PlaceUse use) =>
        use switch
        {
            PlaceUse.Started => Reach.Script,
            PlaceUse.Read => Reach.File,
            _ => module.Traits.IsInNodeModules ? Reach.Package : Reach.Nothing,
        };

    private Edge ResolveSpecifier(Module module, string specifier, OwnPlace place)
    {
        Found found = resolver.Resolve(specifier, module.Path, place.Form == PlaceForm.Path ? ImportKind.Require : ImportKind.Static);
        if (found.Kind != ResolutionKind.File)
            return default;
        bool leadsFurther = Path.GetFileName(found.Path) == "package.json" || Path.GetExtension(found.Path) == ".node";
        return To(
            found.Path,
            place.Use switch
            {
                PlaceUse.Probed => Reach.Presence,
                PlaceUse.Read => Reach.File,
                PlaceUse.LeadsToFolder => Reach.Package,
                // The path of another package's module is most likely loaded later in this thread, where a second copy must not appear.
                _ when IsCode(found.Path) => place.Use == PlaceUse.Started || Specifiers.IsRelative(specifier)
                    ? Reach.Script
                    : Reach.Package,
                _ => leadsFurther ? Reach.Package : Reach.File,
            }
        );
    }
}
