using Weft.Hosting;

WebApplicationBuilder builder = WebApplication.CreateBuilder(args);
builder.Services.AddRazorPages();
builder.Services.AddHandlerPool(
    new HandlerPoolOptions
    {
        Module = "./render.tsx",
        Export = "render",
        Host = new ModuleHostOptions
        {
            // The scripts can import what is under this folder, so it holds their node_modules and none of the application's settings.
            WorkingDirectory = Path.Join(builder.Environment.ContentRootPath, "views"),
            Environment = new Dictionary<string, string>
            {
                ["NODE_ENV"] = builder.Environment.IsDevelopment() ? "development" : "production",
            },
            TimeLimit = TimeSpan.FromSeconds(5),
        },
    }
);

WebApplication app = builder.Build();
app.MapRazorPages();
app.Run();
