WebApplication app = WebApplication.CreateBuilder(args).Build();

app.MapStaticAssets();
app.MapGet("/api/settings", (IConfiguration configuration) =>
    new { Shop = configuration["Shop:Name"], Language = configuration["Shop:Language"] }
);

// The page chooses what to show by its own address.
app.MapFallbackToFile("index.html");
app.Run();
