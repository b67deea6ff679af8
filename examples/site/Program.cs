WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
builder.Services.AddRazorPages();
WebApplication app = builder.Build();

// Hot updates in Development, and nothing in production.
app.UseWeft();
app.MapStaticAssets();
app.MapGet("/api/settings", (IConfiguration configuration) =>
    new { Shop = configuration["Shop:Name"], Language = configuration["Shop:Language"] }
);

// The page chooses what to show by its own address.
app.MapFallbackToPage("/Index");
app.Run();
