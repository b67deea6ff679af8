using Weft.Tests.Harness;

namespace Weft.Tests.JavaScript;

public class JsxDefaultTests
{
    private const string Packages = """
        --- node_modules/react/index.js
        exports.createElement = () => "classic react";
        --- node_modules/react/jsx-runtime.js
        exports.jsx = () => "automatic react";
        --- node_modules/preact/jsx-runtime.js
        exports.jsx = () => "automatic preact";
        --- node_modules/view/jsx-runtime.mjs
        export const template = 1;
        """;

    [Theory]
    [InlineData("main.jsx", "", "react", "automatic react")]
    [InlineData("main.js", "export {};", "preact", "automatic preact")]
    [InlineData("main.tsx", "import type React from 'react'; let a: React.FC;", "react", "automatic react")]
    [InlineData("main.jsx", "import React from 'react';", "preact", "classic react")]
    [InlineData("main.js", "const React = require('react');", "react", "classic react")]
    [InlineData("main.jsx", "globalThis.React = { createElement: () => 'global' }; React.version;", "react", "global")]
    [InlineData("main.jsx", "/** @jsx h */ function h() { return 'own'; }", "react", "own")]
    public void With_no_factory_and_no_setting_JSX_is_for_the_framework_of_the_project(
        string name,
        string start,
        string package,
        string made
    )
    {
        using var project = new Project(
            $"--- app/{name}\n{start} console.log(<p />);\n--- app/package.json\n{{}}\n--- package.json\n{{\"dependencies\":{{\"{package}\":\"*\"}}}}\n{Packages}"
        );
        Assert.Empty(project.Build().Diagnostics);
        Assert.Equal(made + "\n", project.Node("out/main.mjs").Succeeded());
    }

    [Theory]
    [InlineData("\nconsole.log(<p />);", "Warning missing-jsx-factory 2:13")]
    [InlineData("/** @jsx h */\nconsole.log(<p />);", "Warning missing-jsx-factory 2:13")]
    [InlineData("/** @jsx h */ const h = () => {};\nconsole.log(<p />, <></>);", "Warning missing-jsx-factory 2:20")]
    [InlineData("/** @jsxImportSource view */ export {};\nconsole.log(<p />);", "Error missing-export 2:13")]
    [InlineData("/** @jsxImportSource nope */ export {};\nconsole.log(<p />);", "Error unresolved-import 2:13")]
    public void JSX_that_cannot_work_is_reported_at_the_JSX(string code, string fault)
    {
        using var project = new Project($"--- main.jsx\n{code}\n{Packages}");
        BuildResult result = Bundler.Build(project.Options);
        Assert.Equal([fault], result.Faults());
        Assert.Contains("JSX", result.Diagnostics[0].Message);
    }

    [Fact]
    public void The_fix_for_a_missing_factory_works_and_so_does_adding_the_dependency_between_builds()
    {
        using var project = new Project($"--- main.jsx\nconsole.log(<p />);\n{Packages}");
        var context = new BuildContext(project.Options);
        Assert.Contains("--jsx automatic", Assert.Single(context.Build().Diagnostics).Fix);
        Assert.Equal("automatic react\n", project.RunBundle(project.Options with { Jsx = JsxMode.Automatic }));
        project.Write("package.json", """{ "devDependencies": { "preact": "*" } }""");
        Assert.Contains("automatic preact", context.Build().Outputs[0].ToText());
        Assert.Equal(["Warning missing-jsx-factory 1:13"], Bundler.Build(project.Options with { Jsx = JsxMode.Classic }).Faults());
    }
}
