using System.Text.Json.Nodes;
using Weft.Hosting;

WebApplicationBuilder builder = WebApplication.CreateBuilder(
    new WebApplicationOptions { Args = args, ContentRootPath = AppContext.BaseDirectory }
);
IConfiguration settings = builder.Configuration.GetSection("Handler");
Uri? parameters = settings.GetValue<Uri>("ParametersUrl");

// The server starts to listen only when these instances have run their top-level awaits.
builder.Services.AddHandlerPool(
    new HandlerPoolOptions
    {
        Module = settings["Module"]!,
        Isolation = settings.GetValue<HandlerIsolation>("Isolation"),
        MinInstances = settings.GetValue<int>("MinInstances"),
        MaxInstances = settings.GetValue<int>("MaxInstances"),
        Host = new ModuleHostOptions
        {
            WorkingDirectory = Path.GetFullPath(settings["Folder"]!, AppContext.BaseDirectory),
            Environment = new Dictionary<string, string> { ["PARAMETERS_URL"] = parameters?.AbsoluteUri ?? "" },
            AllowFetch = url => url == parameters,
            TimeLimit = settings.GetValue<TimeSpan>("TimeLimit"),
        },
    }
);

WebApplication app = builder.Build();
ILogger logger = app.Logger;
Action<ILogger, Exception> logFailure = LoggerMessage.Define(LogLevel.Error, default, "The handler failed");

app.MapGet("/health", (HandlerPool pool) =>
    pool.Status is { InitializationFailure: null } status ? Results.Ok(status) : Results.StatusCode(StatusCodes.Status503ServiceUnavailable)
);
app.Map("/{**path}", async (HttpContext context, HandlerPool pool) =>
{
    try
    {
        return ToResult(await pool.InvokeAsync(await ToEventAsync(context.Request), context.RequestAborted), context.Response);
    }
    catch (ModuleHostException error)
    {
        logFailure(logger, error);
        return Results.StatusCode(
            error switch
            {
                HandlerPoolFullException or HandlerInitializationException => StatusCodes.Status503ServiceUnavailable,
                ScriptLimitException { Limit: ScriptLimit.Time } => StatusCodes.Status504GatewayTimeout,
                _ => StatusCodes.Status500InternalServerError,
            }
        );
    }
});
app.Run();

static async Task<JsonObject> ToEventAsync(HttpRequest request)
{
    using var body = new StreamReader(request.Body);
    return new JsonObject
    {
        ["httpMethod"] = request.Method,
        ["path"] = request.Path.Value,
        ["queryStringParameters"] = new JsonObject(
            request.Query.Select(pair => KeyValuePair.Create<string, JsonNode?>(pair.Key, pair.Value.ToString()))
        ),
        ["headers"] = new JsonObject(
            request.Headers.Select(pair => KeyValuePair.Create<string, JsonNode?>(pair.Key.ToLowerInvariant(), pair.Value.ToString()))
        ),
        ["body"] = await body.ReadToEndAsync(request.HttpContext.RequestAborted),
    };
}

// As on Lambda, a reply with no status code is itself the body.
static IResult ToResult(JsonNode? reply, HttpResponse response)
{
    if (reply is not JsonObject || reply["statusCode"] is not JsonValue code || !code.TryGetValue(out int status))
        return Results.Json(reply);
    foreach ((string name, JsonNode? value) in reply["headers"] as JsonObject ?? [])
        response.Headers[name] = value?.ToString();
    return Results.Text(reply["body"]?.ToString(), response.ContentType, statusCode: status);
}
