WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
builder.Services.AddRazorPages();

WebApplication app = builder.Build();

// Hot updates in Development. In production it does nothing.
app.UseWeft();

app.MapStaticAssets();
app.MapRazorPages().WithStaticAssets();
app.Run();
