using Weft.Packages;
using Weft.Packages.Manifests;
using static Weft.Tests.Installing.TestRegistry;

namespace Weft.Tests.Installing;

public sealed class ResolvingTests
{
    [Fact]
    public async Task The_lock_and_the_files_are_those_that_npm_makes()
    {
        using var box = new Sandbox(
            """
            'name': 'app', 'version': '1.0.0', 'workspaces': ['packages/*', '!packages/skipped'],
            'dependencies': { 'a': '^1.0.0', 'old': 'npm:@s/b@1', '@s/b': 'latest', 'packer': '1', 'local': 'file:vendor/local', 'plugin': '*' },
            'devDependencies': { 'tool': '~1.0' }, 'optionalDependencies': { 'elsewhere': '1' }, 'overrides': { 'tool': { 'deep': '1.0.0' } }
            """
        );
        box.SetManifest("'name': 'one', 'version': '1.0.0', 'dependencies': { 'a': '2', 'two': '*' }", "packages/one");
        box.SetManifest("'name': 'two', 'version': '1.0.0', 'devDependencies': { 'tool': '1' }", "packages/two");
        box.SetManifest("'name': 'skipped'", "packages/skipped");
        box.SetManifest("'name': 'local', 'version': '0.1.0', 'dependencies': { 'host': '1' }", "vendor/local");
        box.Registry.Publish(
            "a@1.0.0",
            "'dependencies': { '@s/b': '^1' }, 'license': 'MIT', 'scripts': { 'postinstall': 'exit 1' }",
            FileEntry("package/.gitignore", "x")
        );
        box.Registry.Publish("a@1.1.0", "'deprecated': 'no'");
        box.Registry.Publish("a@2.0.0");
        box.Registry.Publish("@s/b@1.0.0", "'bin': { 'b': 'index.js' }");
        box.Registry.Publish("@s/b@2.0.0");
        box.Registry.Publish(
            "tool@1.0.5",
            "'bin': { 'tool': './index.js' }, 'dependencies': { 'deep': '2' }, 'engines': { 'node': '>=1' }"
        );
        box.Registry.Publish("deep@1.0.0");
        box.Registry.Publish("deep@2.0.0");
        box.Registry.Publish("host@1.0.0");
        box.Registry.Publish(
            "plugin@1.0.0",
            "'peerDependencies': { 'host': '1', 'extra': '1' }, 'peerDependenciesMeta': { 'extra': { 'optional': true } }"
        );
        box.Registry.Publish("elsewhere@1.0.0", "'os': ['aix'], 'dependencies': { 'helper': '1' }");
        box.Registry.Publish("helper@1.0.0");
        box.Registry.Publish(
            "packer@1.0.0",
            "'dependencies': { 'inner': '1' }, 'bundleDependencies': ['inner']",
            FileEntry("package/node_modules/inner/package.json", """{ "name": "inner", "version": "1.2.3" }""")
        );

        box.Npm("install").Succeeded();
        string npms = box.Snapshot();
        Assert.Equal(0, (await box.Install()).Added);
        RemoveModules(box);
        Assert.Equal(["a@1.0.0"], (await Installer.Run(box.Options with { IsFrozen = true })).WithScripts);
        Assert.Equal(npms, box.Snapshot());

        RemoveModules(box);
        File.Delete(box.Project.PathOf("package-lock.json"));
        await box.Install();
        Assert.Equal(npms, box.Snapshot());
    }

    [Theory]
    [InlineData("a@1.0.0", "a=a@1.0.0", "\"^1.0.0\"")]
    [InlineData("b@npm:a@1.0.0", "b=a@1.0.0", "\"npm:a@^1.0.0\"")]
    public async Task A_version_that_is_named_is_the_one_installed(string word, string installed, string saved)
    {
        using var box = new Sandbox();
        box.Registry.Publish("a@1.0.0");
        box.Registry.Publish("a@1.1.0");
        await box.Install(word);
        Assert.Equal(installed, box.Installed);
        Assert.Contains(saved, box.Project.Read("package.json"), StringComparison.Ordinal);
        Assert.Contains(saved, box.Project.Read("package-lock.json"), StringComparison.Ordinal);
        await box.Install(word.Replace("1.0.0", "latest", StringComparison.Ordinal));
        Assert.EndsWith("@1.1.0", box.Installed, StringComparison.Ordinal);
        await box.Install(word);
        await Installer.Run(box.Options with { IsFrozen = true });
        Assert.Equal(installed, box.Installed);
    }

    [Fact]
    public async Task Adding_to_a_workspace_leaves_the_others_their_locked_version()
    {
        using var box = new Sandbox("'workspaces': ['w'], 'dependencies': { 'a': '1' }");
        box.SetManifest("'name': 'w', 'version': '1.0.0'", "w");
        box.Registry.Publish("a@1.0.0");
        await box.Install();
        box.Registry.Publish("a@1.1.0");
        box.Registry.Publish("a@2.0.0");
        await Installer.Run(box.Options with { Folder = box.Project.PathOf("w"), Add = ["a@2"] });
        Assert.Equal("1.0.0", (string?)box.Locked["node_modules/a"]!["version"]);
        Assert.Equal("2.0.0", (string?)box.Locked["w/node_modules/a"]!["version"]);
    }

    [Fact]
    public async Task A_manifest_in_a_code_page_is_read_but_not_written()
    {
        using var box = new Sandbox();
        box.Registry.Publish("a@1.0.0");
        File.WriteAllText(box.Project.PathOf("package.json"), "{\n\"author\": \"é\"}", System.Text.Encoding.Latin1);
        await box.Install();
        Assert.Equal(2, (await box.Fails("invalid-package-json", box.Options with { Add = ["a"] })).Line);
    }

    [Fact]
    public async Task The_packages_behind_a_linked_node_modules_are_left_alone()
    {
        if (OperatingSystem.IsWindows())
            return;
        using var box = new Sandbox();
        box.SetManifest("'name': 'theirs', 'version': '1.0.0'", "other/node_modules/theirs");
        Directory.CreateSymbolicLink(box.Project.PathOf("node_modules"), "other/node_modules");
        Assert.Contains("is a link", (await box.Fails("write-failed")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Adding_and_removing_leave_the_other_versions_locked()
    {
        using var box = new Sandbox();
        box.Project.Write("package.json", "\uFEFF{\r\n\t\"description\": \"é 🧵 <\",\r\n\t\"n\": 1.50\r\n}\r\n");
        box.Registry.Publish("a@1.0.0", "'dependencies': { 'b': '1' }");
        box.Registry.Publish("b@1.0.0");
        await box.Install("a");
        box.Registry.Publish("b@1.1.0");
        box.Registry.Publish("c@1.2.3", "'dependencies': { 'b': '1' }");
        box.Registry.Publish("d@3.0.0-beta.1");
        await Installer.Run(box.Options with { Add = ["c@1", "e@npm:c@~1.2.0", "d@next"], AddsAsDev = true });
        Assert.Equal("a=a@1.0.0 b=b@1.0.0 c=c@1.2.3 d=d@3.0.0-beta.1 e=c@1.2.3", box.Installed);
        Assert.Equal(
            "\uFEFF{\r\n\t\"description\": \"é 🧵 <\",\r\n\t\"n\": 1.50,\r\n\t\"dependencies\": {\r\n\t\t\"a\": \"^1.0.0\"\r\n\t},\r\n"
                + "\t\"devDependencies\": {\r\n\t\t\"c\": \"^1.2.3\",\r\n\t\t\"d\": \"^3.0.0-beta.1\",\r\n\t\t\"e\": \"npm:c@~1.2.0\"\r\n\t}\r\n}\r\n",
            System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(box.Project.PathOf("package.json")))
        );

        box.SetManifest("'dependencies': { 'c': '1' }");
        Assert.Contains(
            "nothing needs",
            (await box.Fails("stale-lock-file", box.Options with { IsFrozen = true })).Message,
            StringComparison.Ordinal
        );
        await box.Install();
        Assert.Equal("b=b@1.0.0 c=c@1.2.3", box.Installed);
        await box.Install("b@latest");
        Assert.Equal("b=b@1.1.0 c=c@1.2.3", box.Installed);
        box.SetManifest("'dependencies': { 'c': '2' }");
        await box.Fails("stale-lock-file", box.Options with { IsFrozen = true });
        Assert.Contains("The latest is 1.2.3", (await box.Fails("version-not-found")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Archives_come_from_a_path_or_a_URL()
    {
        using var box = new Sandbox();
        File.WriteAllBytes(box.Project.PathOf("kept.tgz"), box.Registry.Publish("a@1.0.0", "'dependencies': { 'b': '1' }"));
        box.Registry.Publish("b@1.0.0");
        box.Registry.Publish("c@1.0.0");
        await box.Install("./kept.tgz", box.Registry.Url + "c/-/c-1.0.0.tgz");
        Assert.Equal("a=a@1.0.0 b=b@1.0.0 c=c@1.0.0", box.Installed);
        Assert.Null((await box.Install()).WrittenLock);
        box.Npm("ci").Succeeded();
    }

    [Fact]
    public async Task A_lock_of_the_first_format_is_restored_as_it_is()
    {
        using var box = new Sandbox("'dependencies': { 'a': '1' }");
        box.Registry.Publish("a@1.0.0", "'dependencies': { 'b': '1' }, 'optionalDependencies': { 'c': '1' }");
        box.Registry.Publish("b@1.0.0");
        box.Registry.Publish("c@1.0.0", "'os': ['aix']");
        box.Npm("install", "--package-lock-only", "--lockfile-version=1").Succeeded();
        box.Registry.Publish("b@1.1.0");
        Assert.Null((await box.Install()).WrittenLock);
        Assert.Equal("a=a@1.0.0 b=b@1.0.0", box.Installed);
    }

    [Fact]
    public async Task A_plugin_gets_the_host_of_its_user_and_a_conflict_is_named()
    {
        using var box = new Sandbox("'dependencies': { 'host': '2', 'user': '1' }");
        box.Registry.Publish("host@1.0.0");
        box.Registry.Publish("host@2.0.0");
        box.Registry.Publish("plugin@1.0.0", "'peerDependencies': { 'host': '*' }");
        box.Registry.Publish("strict@1.0.0", "'peerDependencies': { 'host': '1' }");
        box.Registry.Publish("user@1.0.0", "'dependencies': { 'host': '1', 'plugin': '1' }");
        await box.Install();
        Assert.Equal("host=host@2.0.0 user/host=host@1.0.0 user/plugin=plugin@1.0.0 user=user@1.0.0", box.Installed);
        Assert.StartsWith(
            "strict@1.0.0 needs host@1 as its peer, but the project needs host@2.",
            (await box.Fails("peer-conflict", box.Options with { Add = ["strict"] })).Message,
            StringComparison.Ordinal
        );
        box.Project.Write(".npmrc", "legacy-peer-deps=true");
        await box.Install("strict");
    }

    [Fact]
    public async Task An_optional_package_goes_if_what_it_needs_is_missing_and_a_required_one_fails()
    {
        using var box = new Sandbox("'optionalDependencies': { 'a': '1', 'gone': '1' }");
        box.Registry.Publish("a@1.0.0", "'dependencies': { 'b': '1', 'gone': '1' }");
        box.Registry.Publish("b@1.0.0");
        box.Registry.Publish("mac@1.0.0", "'os': ['aix']");
        await box.Install();
        Assert.Equal("", box.Installed);
        await Installer.Run(box.Options with { IsFrozen = true });
        box.SetManifest("'dependencies': { 'a': '1' }");
        Assert.EndsWith("It is needed by a@1.0.0.", (await box.Fails("package-not-found")).Message, StringComparison.Ordinal);
        box.SetManifest("'dependencies': { 'mac': '1' }");
        await box.Fails("unsupported-platform");
    }

    /// <summary>Each seed installs a random project, changes it, and installs again. npm judges the first few, or all in a longer run.</summary>
    [Fact]
    public async Task Random_graphs_with_peers_give_trees_that_npm_accepts()
    {
        bool isLong = int.TryParse(Environment.GetEnvironmentVariable("WEFT_SEEDS"), out int seeds);
        int judged = 0,
            whole = 0;
        for (int seed = 0; seed < (isLong ? seeds : 30); seed++)
        {
            var random = new Random(seed);
            using var box = new Sandbox();
            for (int package = 0; package < 12; package++)
            {
                foreach (string version in (string[])["1.0.0", "1.1.0", "2.0.0"])
                    box.Registry.Publish($"p{package * 7 % 12}@{version}", RandomNeeds(random, package + 1));
            }
            for (int round = 0; round < 2; round++)
            {
                box.SetManifest(RandomNeeds(random, 0).Replace("'peerDependencies'", "'devDependencies'"));
                try
                {
                    if ((await box.Install()).Warnings.Count > 0)
                        break;
                }
                catch (InstallException error) when (error.Code == "peer-conflict")
                {
                    break;
                }
                whole++;
                Assert.Equal(0, (await Installer.Run(box.Options with { IsFrozen = true })).Added);
                if (round == 1 && (isLong || judged++ < 3))
                {
                    Assert.True(
                        box.Npm("ls", "--all") is var listing && listing.ExitCode == 0,
                        $"seed {seed}\n{listing.Output}{listing.Error}"
                    );
                    Assert.True(box.Npm("ci", "--dry-run") is var clean && clean.ExitCode == 0, $"seed {seed}\n{clean.Error}");
                }
            }
        }
        Assert.InRange(whole, isLong ? seeds : 30, int.MaxValue);
    }

    [Theory]
    [InlineData("1.2.3", ">= 1.2.0 < 2", true)]
    [InlineData("3.1.0", "^2.78.0||^3.0.0", true)]
    [InlineData("1.3.0", "~> 1.2", false)]
    [InlineData("1.2.3", "v1.2.3", true)]
    [InlineData("1.2.3", "=1.2.x", true)]
    [InlineData("2.9.0", "1.0.0 - 2", true)]
    [InlineData("2.0.0-beta.1", "^1.0.0 || >=1.5", false)]
    [InlineData("2.0.0-beta.10", "^2.0.0-beta.9", true)]
    [InlineData("0.2.0", "^0.1.0", false)]
    [InlineData("0.0.1775685", "*", true)]
    [InlineData("1.0.30001826", "^1.0.30001700", true)]
    public void Ranges_mean_what_they_do_in_npm(string version, string range, bool holds) =>
        Assert.Equal(holds, Versions.Satisfies(version, range));

    private static string RandomNeeds(Random random, int first)
    {
        string[] ranges = ["1", "2", "*", "*", "1.0.0", ">=1.1"];
        var picked = Enumerable
            .Range(first, 12 - first)
            .Where(_ => random.Next(4) == 0)
            .Select(index => (Name: $"p{index * 7 % 12}", Kind: random.Next(7)))
            .ToList();
        string Section(Func<int, bool> takes, Func<string> value) =>
            string.Join(", ", picked.Where(need => takes(need.Kind)).Select(need => $"'{need.Name}': {value()}"));
        string Range() => $"'{ranges[random.Next(ranges.Length)]}'";
        return $"'dependencies': {{ {Section(kind => kind > 1, Range)} }}, 'peerDependencies': {{ {Section(kind => kind <= 1, Range)} }}, "
            + $"'peerDependenciesMeta': {{ {Section(kind => kind == 0 && first > 0, () => "{ 'optional': true }")} }}";
    }

    private static void RemoveModules(Sandbox box)
    {
        foreach (string folder in (string[])["node_modules", "packages/one/node_modules"])
            Directory.Delete(box.Project.PathOf(folder), recursive: true);
    }
}
