using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Weft.Hosting;

/// <summary>
/// Registers pools of handlers. Each is a singleton that a hosted service warms, so the application starts only once its instances are
/// ready.
/// </summary>
public static class HandlerPoolServices
{
    /// <summary>Registers a <see cref="HandlerPool"/>.</summary>
    public static IServiceCollection AddHandlerPool(this IServiceCollection services, HandlerPoolOptions options) =>
        services.AddKeyedHandlerPool(null, _ => options);

    /// <summary>Registers a <see cref="HandlerPool"/> whose options, such as its modules in C#, need other services.</summary>
    public static IServiceCollection AddHandlerPool(this IServiceCollection services, Func<IServiceProvider, HandlerPoolOptions> options) =>
        services.AddKeyedHandlerPool(null, options);

    /// <summary>Registers one of several pools, as a keyed service.</summary>
    public static IServiceCollection AddKeyedHandlerPool(
        this IServiceCollection services,
        object? key,
        Func<IServiceProvider, HandlerPoolOptions> options
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        services.AddKeyedSingleton(key, (provider, _) => new HandlerPool(options(provider), provider.GetService<ILogger<HandlerPool>>()));
        // AddHostedService would keep only the first pool's.
        return services.AddSingleton<IHostedService>(provider => new WarmUp(provider.GetRequiredKeyedService<HandlerPool>(key)));
    }

    private sealed class WarmUp(HandlerPool pool) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) => pool.WarmAsync(cancellationToken);

        // The container disposes of the pool, after the server has finished its last requests.
        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
