using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.FileProviders;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weft.AspNetCore;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Adds hot updates to a site.</summary>
public static class WeftApplicationBuilderExtensions
{
    /// <summary>
    /// In Development, serves the project's <c>WeftEntry</c> items from memory and updates them in the browser as their files are saved. In
    /// any other environment it does nothing. Call it before whatever serves static files.
    /// </summary>
    /// <param name="app">The site.</param>
    /// <param name="allowedHosts">The names that the site is reached by in Development, besides addresses and localhost.</param>
    public static IApplicationBuilder UseWeft(this IApplicationBuilder app, params string[] allowedHosts)
    {
        ArgumentNullException.ThrowIfNull(app);
        IServiceProvider services = app.ApplicationServices;
        IWebHostEnvironment environment = services.GetRequiredService<IWebHostEnvironment>();
        if (!environment.IsDevelopment())
            return app;
        ILogger logger = services.GetRequiredService<ILoggerFactory>().CreateLogger("Weft");
        if (DevProcess.Find(logger, services.GetRequiredService<IHostApplicationLifetime>()) is not { } process)
            return app;
        var site = new HotSite(
            process,
            BuiltEntries.Of(environment),
            new RequestGuard(allowedHosts, "If it is yours, name it in app.UseWeft().")
        );
        environment.WebRootFileProvider = new CompositeFileProvider(new HotPages(site), environment.WebRootFileProvider);
        app.MapWhen(HotSite.IsOwn, own => own.UseWebSockets().Run(site.AnswerAsync));
        return app.Use(site.InterceptAsync);
    }
}
