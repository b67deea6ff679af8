using System.Diagnostics;
using System.Formats.Tar;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Weft.Packages;
using Weft.Tests.Harness;
using static Weft.Tests.Installing.TestRegistry;

namespace Weft.Tests.Installing;

/// <summary>Each failure is also checked to leave the project as it was.</summary>
public sealed class RestoringTests
{
    private const string NeedsA = "'dependencies': { 'a': '1' }",
        Token = "s3cret-token";

    [Fact]
    public async Task A_wrong_hash_installs_nothing_and_a_damaged_cache_is_fetched_again()
    {
        using var box = new Sandbox(NeedsA);
        box.Registry.Publish("a@1.0.0");
        byte[] other = box.Registry.Publish("a@2.0.0");
        await box.Install();
        box.SetManifest("'dependencies': { 'a': '2' }");
        box.Registry.Answers = (asked, answer) => asked.IsArchive ? answer with { Body = [.. other, 0] } : answer;
        await box.Fails("wrong-hash");

        box.SetManifest(NeedsA);
        box.Registry.Answers = (_, answer) => answer;
        Directory.Delete(box.Project.PathOf("node_modules"), recursive: true);
        File.WriteAllBytes(Assert.Single(Directory.GetFiles(Path.Join(box.Cache, "archives"))), other);
        await box.Fails("not-in-cache", box.Options with { IsOffline = true });
        await box.Install();
        Assert.Equal("a=a@1.0.0", box.Installed);
    }

    [Theory]
    [InlineData(200, "the connection was cut")]
    [InlineData(429, "too many requests")]
    [InlineData(503, "answers 503")]
    public async Task A_passing_fault_is_tried_again_and_a_lasting_one_is_named(int status, string cause)
    {
        using var box = new Sandbox(NeedsA);
        box.Registry.Publish("a@1.0.0");
        Answer Broken(Answer answer) => answer with { Status = status, IsCut = true, Headers = "Retry-After: 0\r\n" };
        box.Registry.Answers = (asked, answer) => asked.IsArchive ? Broken(answer) : answer;
        Assert.Contains(cause, (await box.Fails("download-failed")).Message, StringComparison.Ordinal);

        box.Registry.Requests.Clear();
        box.Registry.Answers = (asked, answer) => box.Registry.Requests.Count(asked.Equals) < 3 ? Broken(answer) : answer;
        await box.Install();
        Assert.Equal("a=a@1.0.0", box.Installed);
    }

    [Fact]
    public async Task A_missing_package_is_placed_in_package_json_and_asked_for_once()
    {
        using var box = new Sandbox("\n  'dependencies': {\n    'nope': '1' }");
        InstallException error = await box.Fails("package-not-found");
        Assert.Equal((3, 5), (error.Line, error.Column));
        Assert.Single(box.Registry.Requests);
    }

    [Fact]
    public async Task A_token_goes_to_its_own_host_and_nowhere_else()
    {
        using var box = new Sandbox("'dependencies': { 'a': '1', '@own/b': '1' }");
        using var own = new TestRegistry();
        box.Registry.Publish("a@1.0.0");
        byte[] archive = own.Publish("@own/b@1.0.0");
        box.Registry.Answers = (asked, answer) => asked.Target == "/stored.tgz" ? new(200, archive) : answer;
        own.Answers = (asked, answer) =>
            asked.Authorization != $"Bearer {Token}" ? new(401, System.Text.Encoding.UTF8.GetBytes($"{asked.Authorization}"))
            : asked.IsArchive ? new(302, Headers: $"Location: {box.Registry.Url}stored.tgz\r\n")
            : answer;
        box.Project.Write(".npmrc", $"\uFEFF; ours\r\n@own:registry = \"{own.Url}\"\r\n//{own.Host}/:_authToken=${{OWN_TOKEN}} # note\r\n");
        Assert.Contains("No credentials are set", (await box.Fails("registry-refused")).Message, StringComparison.Ordinal);
        box.Variables["OWN_TOKEN"] = Token + "-old";
        Assert.DoesNotContain(Token, (await box.Fails("registry-refused")).Message, StringComparison.Ordinal);

        box.Variables["OWN_TOKEN"] = Token;
        await box.Install();
        Assert.Equal("@own/b=@own/b@1.0.0 a=a@1.0.0", box.Installed);
        Assert.All(box.Registry.Requests, asked => Assert.Null(asked.Authorization));
        Assert.DoesNotContain(Token, box.Snapshot(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_password_in_the_registry_URL_is_sent_but_never_written()
    {
        using var box = new Sandbox(NeedsA);
        box.Variables["NPM_CONFIG_REGISTRY"] = $"http://me:{Token}@{box.Registry.Host}";
        Assert.DoesNotContain(Token, (await box.Fails("package-not-found")).Message, StringComparison.Ordinal);
        box.Registry.Publish("a@1.0.0");
        await box.Install();
        Assert.All(box.Registry.Requests, asked => Assert.StartsWith("Basic ", asked.Authorization, StringComparison.Ordinal));
        Assert.DoesNotContain(Token, box.Snapshot(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_proxy_is_used_unless_the_host_is_exempt()
    {
        using var box = new Sandbox(NeedsA);
        using var proxy = new TestRegistry();
        byte[] archive = box.Registry.Publish("a@1.0.0");
        (box.Variables["HTTP_PROXY"], box.Variables["no_proxy"]) = (proxy.Url, "127.0.0.1");
        await box.Install();
        Assert.Empty(proxy.Requests);

        box.Variables.Remove("no_proxy");
        proxy.Answers = (_, _) => new(200, archive);
        Directory.Delete(box.Project.PathOf("node_modules"), recursive: true);
        await Installer.Run(box.Options with { CacheFolder = box.Project.PathOf("fresh") });
        Assert.Equal(box.Registry.Url + "a/-/a-1.0.0.tgz", Assert.Single(proxy.Requests).Target);
    }

    [Theory]
    [InlineData("npm_config_cafile")]
    [InlineData("NODE_EXTRA_CA_CERTS")]
    public async Task A_certificate_is_trusted_only_if_the_settings_name_it(string variable)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=test registry", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 made = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using var box = new Sandbox(NeedsA, new TestRegistry(X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null)));
        box.Registry.Publish("a@1.0.0");
        Assert.Contains("certificate is not trusted", (await box.Fails("download-failed")).Message, StringComparison.Ordinal);
        box.Project.Write("authority.pem", made.ExportCertificatePem());
        box.Variables[variable] = box.Project.PathOf("authority.pem");
        await box.Install();
        Assert.Equal("a=a@1.0.0", box.Installed);
    }

    [Theory]
    [InlineData("package/../../../../escaped.js")]
    [InlineData("../escaped.js")]
    [InlineData(@"package/..\..\escaped.js")]
    public async Task An_archive_that_leads_out_of_its_folder_is_refused(string name)
    {
        using var box = new Sandbox(NeedsA);
        box.Registry.Publish("a@1.0.0", "", FileEntry(name, "x"));
        await box.Fails("invalid-archive");
    }

    [Theory]
    [InlineData(TarEntryFormat.Ustar)]
    [InlineData(TarEntryFormat.Pax)]
    [InlineData(TarEntryFormat.Gnu)]
    public void Long_names_are_read_in_each_format_and_an_owner_may_be_nonsense(TarEntryFormat format)
    {
        using var project = new Project();
        string name = $"{new string('d', 90)}/é{new string('f', 60)}.js";
        TarEntry entry = FileEntry("package/" + name, "content");
        var archive = new MemoryStream();
        using (var writer = new TarWriter(archive, leaveOpen: true))
            writer.WriteEntry(
                format == TarEntryFormat.Ustar ? new UstarTarEntry(entry)
                : format == TarEntryFormat.Gnu ? new GnuTarEntry(entry)
                : entry
            );
        byte[] bytes = archive.ToArray();
        bytes.AsSpan(108, 16).Fill(0x80);
        "        "u8.CopyTo(bytes.AsSpan(148));
        System.Text.Encoding.ASCII.GetBytes(Convert.ToString(bytes.Take(512).Sum(next => next), 8)).CopyTo(bytes, 148);

        void Unpack(byte[] content) => Weft.Packages.Registry.Archive.Unpack(new MemoryStream(content), project.Folder, "a", default);
        Unpack(bytes);
        Assert.Equal("content", project.Read(name));
        Assert.Equal(
            "invalid-archive",
            Assert.Throws<InstallException>(() => Unpack(bytes[..(bytes.AsSpan().IndexOf("content"u8) + 3)])).Code
        );
        Assert.Equal("invalid-archive", Assert.Throws<InstallException>(() => Unpack("<html>Sign in</html>"u8.ToArray())).Code);
    }

    [Fact]
    public async Task Links_commands_and_locations_cannot_lead_out_either()
    {
        using var box = new Sandbox(NeedsA);
        box.Registry.Publish(
            "a@1.0.0",
            "'bin': { '../../command': '../../package.json' }",
            new PaxTarEntry(TarEntryType.SymbolicLink, "package/out") { LinkName = box.Project.Folder },
            FileEntry("package/out/through.js", "x")
        );
        await box.Install();
        box.Project.Write(
            "package-lock.json",
            box.Project.Read("package-lock.json")
                .Replace(
                    "\"node_modules/a\": {",
                    "\"node_modules/../planted\": { \"name\": \"a\", \"version\": \"1.0.0\" }, \"node_modules/a\": {"
                )
        );
        await box.Install();
        Assert.Equal(
            ["node_modules", "package-lock.json", "package.json"],
            Directory.GetFileSystemEntries(box.Project.Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.Equal("x", box.Project.Read("node_modules/a/out/through.js"));
    }

    [Theory]
    [InlineData("github:user/repo", "Git")]
    [InlineData("user/repo#main", "Git")]
    [InlineData("git+https://me:" + Token + "@example.invalid/repo.git", "Git")]
    [InlineData("workspace:*", "not a version")]
    public async Task What_cannot_be_installed_is_refused_before_any_request(string specifier, string words)
    {
        using var box = new Sandbox($"'dependencies': {{ 'a': '{specifier}' }}");
        InstallException error = await box.Fails("unsupported-dependency");
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain(Token, error.Message, StringComparison.Ordinal);
        Assert.Empty(box.Registry.Requests);
    }

    [Theory]
    [InlineData("pnpm-lock.yaml", "", "other-package-manager")]
    [InlineData("yarn.lock", "", "other-package-manager")]
    [InlineData("bun.lock", "", "other-package-manager")]
    [InlineData("package.json", """{ "packageManager": "pnpm@10.0.0" }""", "other-package-manager")]
    [InlineData("package.json", """{ "dependencies": { "../a": "1" } }""", "invalid-package-json")]
    [InlineData("package.json", "{ ,", "invalid-package-json")]
    [InlineData("package-lock.json", "{\n<<<<<<< HEAD", "invalid-lock-file")]
    [InlineData(".npmrc", "registry=nowhere", "invalid-npmrc")]
    public async Task A_project_that_is_not_for_Weft_or_is_broken_is_left_alone(string file, string text, string code)
    {
        using var box = new Sandbox(NeedsA);
        box.Project.Write(file, text);
        await box.Fails(code);
    }

    [Fact]
    public async Task Offline_the_cache_serves_and_a_damaged_tree_is_mended()
    {
        using var box = new Sandbox(NeedsA);
        box.Registry.Publish("a@1.0.0", "'dependencies': { 'b': '1' }");
        box.Registry.Publish("b@1.0.0");
        await box.Fails("not-in-cache", box.Options with { IsOffline = true });
        await box.Install();
        box.Project.Write("node_modules/.cache/other-tool", "kept");
        string whole = box.Snapshot();
        box.Registry.Requests.Clear();
        File.Delete(box.Project.PathOf("package-lock.json"));
        Directory.Delete(box.Project.PathOf("node_modules/b"), recursive: true);
        box.SetManifest("", "node_modules/@old/stray");
        Assert.Equal(1, (await Installer.Run(box.Options with { IsOffline = true })).Added);
        Assert.Equal(whole, box.Snapshot());
        Assert.Empty(box.Registry.Requests);
    }

    [Fact]
    public async Task A_second_install_waits_and_a_killed_one_leaves_the_old_tree_whole()
    {
        using var box = new Sandbox(NeedsA);
        box.Registry.Publish("a@1.0.0");
        box.Registry.Publish("a@2.0.0", "'dependencies': { 'b': '1' }");
        box.Registry.Publish("b@1.0.0");
        await box.Install();
        box.SetManifest("'dependencies': { 'a': '2' }");
        TaskCompletionSource reached = new(TaskCreationOptions.RunContinuationsAsynchronously),
            waits = new(TaskCreationOptions.RunContinuationsAsynchronously);
        using var release = new ManualResetEventSlim();
        box.Registry.Answers = (asked, answer) =>
        {
            if (asked.Target.EndsWith("b-1.0.0.tgz", StringComparison.Ordinal) && reached.TrySetResult())
                release.Wait();
            return answer;
        };
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Tools.CliAssembly, "install", "--quiet"]
        )
        {
            WorkingDirectory = box.Project.Folder,
        };
        foreach ((string name, string? value) in box.ProcessVariables)
            start.Environment[name] = value;
        using Process first = Process.Start(start)!;
        Assert.Same(reached.Task, await Task.WhenAny(reached.Task, first.WaitForExitAsync()));

        Task<InstallResult> second = Installer.Run(
            box.Options with
            {
                OnProgress = progress => _ = progress.Stage == InstallStage.Waiting && waits.TrySetResult(),
            }
        );
        Assert.Same(waits.Task, await Task.WhenAny(waits.Task, second));
        Assert.Equal("a=a@1.0.0", box.Installed);
        first.Kill();
        await second;
        release.Set();
        Assert.Equal("a=a@2.0.0 b=b@1.0.0", box.Installed);
        Assert.DoesNotContain(".weft", box.Snapshot(), StringComparison.Ordinal);
        Assert.Equal(
            "2 packages, up to date\n",
            Tools.Cli(box.Project.Folder, ["install", "--frozen"], environment: box.ProcessVariables).Error
        );
    }
}
