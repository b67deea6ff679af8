using System.Collections.Concurrent;
using Weft.Diagnostics;
using Weft.Hosting.Tailwind;
using Weft.Plugins;
using Weft.Resolution;

namespace Weft.Hosting;

/// <summary>
/// Compiles stylesheets that use Tailwind 4 with the project's own <c>tailwindcss</c> package, which runs on a <see cref="ModuleHost"/>.
/// Weft finds the class names in the project's files.
/// </summary>
public sealed class TailwindPlugin : Plugin, IDisposable
{
    private const string Package = "tailwindcss";

    private ConcurrentDictionary<string, TailwindSheet>? _sheets;

    /// <summary>Starts nothing yet.</summary>
    public TailwindPlugin()
        : base("tailwind")
    {
        Order = PluginOrder.Pre;
        Transform = new(
            new HookFilter { Extensions = [".css", ".scss", ".sass", ".pcss", ".postcss"], TestCode = Directives.MayHaveAny },
            Compile
        );
    }

    /// <summary>Stops the compilers that are kept for rebuilds.</summary>
    public void Dispose()
    {
        foreach (TailwindSheet sheet in Interlocked.Exchange(ref _sheets, null)?.Values ?? [])
            sheet.Dispose();
    }

    private async ValueTask<ModuleSource?> Compile(PluginContext given, TransformRequest request)
    {
        var context = (HookContext)given;
        if (request.Type is not (null or ModuleType.Css))
            return null;
        string? Find(string specifier) =>
            context.FindFile(specifier, context.ModulePath!, ImportKind.Static, "node")
            ?? context.FindFile(specifier, Path.Join(context.WorkingDirectory, "package.json"), ImportKind.Static, "node");
        // Tailwind 3 has no theme.css, and is a plugin of PostCSS.
        if (Find($"{Package}/theme.css") is null || Find(Package) is not { } library)
        {
            if (!Directives.NeedsTailwind(request.Code))
                return null;
            if (Find(Package) is null)
                context.ReportMissing($"Tailwind needs the package {Package}, which is not installed", Package);
            else
                context.Report(
                    Catalogue.TailwindError,
                    "Weft has only Tailwind 4 built in, and an older one is installed",
                    null,
                    "Run it through a postcss.config.js, or upgrade."
                );
            return null;
        }
        if (!Directives.AreReachedFrom(request.Code, context))
            return null;
        TailwindSheet sheet = LazyInitializer.EnsureInitialized(ref _sheets, () => []).GetOrAdd(request.Id, _ => new TailwindSheet());
        return await sheet.CompileAsync(context, library, request.Code).ConfigureAwait(false);
    }
}
