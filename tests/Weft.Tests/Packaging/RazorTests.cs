using Weft.Tests.Harness;

namespace Weft.Tests.Packaging;

public sealed class RazorTests
{
    /// <summary>One publish from nothing, since that is slow and is also the case that goes wrong.</summary>
    [BrowserFact]
    public void Blazor_and_Razor_pages_load_their_collocated_TypeScript()
    {
        using var project = new Project(
            """
            --- Site/Site.csproj
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings></PropertyGroup>
              <ItemGroup><WeftEntry Include="Scripts/app.ts" /><ProjectReference Include="../Widgets/Widgets.csproj" /></ItemGroup>
            </Project>
            --- Site/Program.cs
            var builder = WebApplication.CreateBuilder(args);
            builder.Services.AddRazorPages();
            builder.Services.AddRazorComponents().AddInteractiveServerComponents();
            var app = builder.Build();
            app.UseAntiforgery();
            app.MapStaticAssets();
            app.MapRazorPages();
            app.MapRazorComponents<Site.App>().AddInteractiveServerRenderMode();
            app.Run();
            --- Site/App.razor
            @using Microsoft.AspNetCore.Components.Web
            <!DOCTYPE html>
            <html><head><base href="/" /><ImportMap /><script type="module" src="@Assets["dist/app.js"]"></script></head>
            <body><Site.Components.Home @rendermode="RenderMode.InteractiveServer" /><script src="_framework/blazor.web.js"></script></body></html>
            --- Site/Components/Home.razor
            @page "/"
            @using Microsoft.JSInterop
            @inject IJSRuntime JS
            <p id="@(said is null ? null : "said")">@said</p>
            @code {
                string said;
                protected override async Task OnAfterRenderAsync(bool first)
                {
                    if (!first) return;
                    var own = await JS.InvokeAsync<IJSObjectReference>("import", "./Components/Home.razor.js");
                    var library = await JS.InvokeAsync<IJSObjectReference>("import", "./_content/Widgets/Dial.razor.js");
                    said = await own.InvokeAsync<string>("greet", "Blazor") + await library.InvokeAsync<string>("turn");
                    StateHasChanged();
                }
            }
            --- Site/Components/Home.razor.css
            p { margin: 0 }
            --- Site/Components/Home.razor.ts
            import { visits } from "../Scripts/shared";
            import "../Scripts/teal.css";
            export const greet = (name: string): string => `${name} after ${visits}`;
            --- Site/Scripts/teal.css
            p { color: teal }
            --- Site/Scripts/shared.ts
            export const visits: string[] = [];
            --- Site/Scripts/app.ts
            import { visits } from "./shared";
            visits.push("app");
            --- Site/Pages/Old/Index.cshtml
            @page
            <script type="module" src="/Pages/Old/Index.cshtml.js"></script>
            --- Site/Pages/Old/Index.cshtml.ts
            document.title = (await import("../../Scripts/shared")).visits.length + " visits";
            --- Widgets/Widgets.csproj
            <Project Sdk="Microsoft.NET.Sdk.Razor">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <ItemGroup><FrameworkReference Include="Microsoft.AspNetCore.App" /></ItemGroup>
            </Project>
            --- Widgets/Dial.razor
            <p>dial</p>
            --- Widgets/Dial.razor.ts
            export const turn = async () => (await import("./turning")).word;
            --- Widgets/turning.ts
            export const word: string = ", turned";
            --- drive.cjs
            const [playwright, executablePath] = process.argv.slice(2);
            const server = require("node:child_process").spawn("dotnet", ["Site.dll", "--urls", "http://127.0.0.1:0"], { cwd: "published" });
            process.on("exit", () => server.kill());
            server.stdout.on("data", async text => {
              const origin = /listening on: (\S+)/.exec(text)?.[1];
              if (!origin) return;
              const browser = await require(playwright).chromium.launch({ executablePath, args: ["--disable-background-networking"] });
              const page = await browser.newPage();
              page.setDefaultTimeout(180_000);
              await page.goto(origin);
              console.log(await page.textContent("#said"));
              await page.waitForFunction(() => getComputedStyle(document.querySelector("#said")).color === "rgb(0, 128, 128)");
              await page.goto(`${origin}/Old`);
              console.log(await (await page.waitForFunction(() => document.title)).jsonValue());
              await browser.close();
              process.exit();
            });
            """
        );
        Dotnet.AddWeft(project);
        Dotnet.Run(project, "publish", "Site", "-o", "published", "-warnaserror").Succeeded();
        Assert.Equal(
            "Blazor after app, turned\n0 visits\n",
            project.Node("drive.cjs", Tools.Package("playwright-core"), Browser.Chromium!).Succeeded()
        );

        // The outputs are now among the project's files, where the SDK must not take them for sources.
        Dotnet.Run(project, "build", "Site", "--no-restore", "-warnaserror").Succeeded();
        Dotnet.Run(project, "clean", "Site").Succeeded();
        Assert.False(Directory.Exists(project.PathOf("Site/wwwroot")));
    }
}
