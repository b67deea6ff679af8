using System.Globalization;
using System.Text;
using System.Text.Json;
using Weft.Html;
using Weft.Tests.Harness;
using Weft.Text;

namespace Weft.Tests.Html;

public class PageReadingTests
{
    /// <summary>Pieces of markup that change how the next ones are read. <c>@</c> stands for a new file's name.</summary>
    private static readonly string[] Pieces =
    [
        .. """
            <img src=@>|<img src="@">|<IMG SRC='@'/>|<img/src = @ src=x.png>|<img alt="a>b" src=" @ ">|<img a"b=c'd = src=@>|<img src="&#46;/a&amp;b&sol;@">
            <img src="@?a=1&copy=2&lt&#x41&nope;">|<video poster=@></video>|<link rel=icon href=@>|<script type=module src=@></script>|<img src=@|<img src="@
            <!--|-->|--!>|<!-->|<!--->|--|>|<|</|</>|<!|<?x|<!doctype html>|<![CDATA[|]]>|"|'|=|/| | |x|é
            <script>|</script>|</SCRIPT |</scripts>|<script><!--|<script |<style>|</style>|<title>|</title>|<textarea>|</textarea>|<xmp>|</xmp>
            <iframe>|</iframe>|<noembed>|</noembed>|<noframes>|</noframes>|<template>|</template>|<html>|<head>|</head>|<body>|<meta>|<div>|</div>|<br>
            <svg>|</svg>|<svg/>|<g>|</g>|<title/>|<style/>|<foreignObject>|</foreignObject>|<desc>|<math>|</math>|<mi>|</mi>|<annotation-xml encoding=text/html>
            """.Split('|', '\n'),
    ];

    private static int Rounds => int.Parse(Environment.GetEnvironmentVariable("WEFT_PAGES") ?? "3000", CultureInfo.InvariantCulture);

    private static Page Read(string text) => new(SourceText.FromString("index.html", text));

    private static string RandomPage(Random random) =>
        string.Concat(Enumerable.Range(0, random.Next(1, 16)).Select(i => Pieces[random.Next(Pieces.Length)].Replace("@", $"f{i}.png")));

    [BrowserFact]
    public void Random_markup_has_the_URLs_and_the_head_that_Chromium_finds_in_it()
    {
        var random = new Random(1);
        using var project = new Project();
        var cases = Enumerable
            .Range(0, Rounds)
            .Select(_ => RandomPage(random))
            .Select(text =>
            {
                Page page = Read(text);
                var editor = new PageEditor(page);
                editor.Insert(page.HeadEnd, "<link id=added>");
                IEnumerable<string> urls =
                    from tag in page.Tags
                    where !tag.IsEnd
                    from name in (string[])["src", "poster", "href"]
                    where tag[name] is not null
                    select $"{tag.Name} {tag[name]!.Value}";
                return new
                {
                    text,
                    urls,
                    edited = Encoding.UTF8.GetString(editor.ToArray()),
                };
            });
        project.Write("cases.json", JsonSerializer.Serialize(cases));
        string wrong = Browser.Run(
            project.Folder,
            """
            return page.evaluate(async () => {
              const parse = (text) => new DOMParser().parseFromString(text, "text/html");
              const urlsIn = (root) => [...root.querySelectorAll("*")].flatMap((element) => [
                ...["src", "poster", "href"].filter((name) => element.hasAttribute(name)).map((name) => `${element.localName.toLowerCase()} ${element.getAttribute(name)}`),
                ...(element instanceof HTMLTemplateElement ? urlsIn(element.content) : []),
              ]);
              const wrong = [];
              for (const { text, urls, edited } of await (await fetch("/cases.json")).json()) {
                const [before, after] = [parse(text), parse(edited)];
                const added = after.head.querySelector(":scope > #added");
                added?.remove();
                if (urlsIn(before).sort().join("|") !== urls.sort().join("|")) wrong.push("URLs: " + text);
                else if (!added || after.body.outerHTML !== before.body.outerHTML || after.compatMode !== before.compatMode) wrong.push("head: " + edited);
              }
              return wrong.sort((a, b) => a.length - b.length).slice(0, 30);
            });
            """
        );
        Assert.True(wrong == "[]", string.Join('\n', JsonSerializer.Deserialize<string[]>(wrong)!));
    }

    [Fact]
    public void Any_bytes_build_or_give_a_diagnostic_and_a_page_that_names_nothing_keeps_them()
    {
        var random = new Random(2);
        string[] more =
        [
            "<noscript>",
            "</noscript>",
            "<script type=module>",
            "<script type=importmap>",
            "<p style='url(",
            "<img srcset=\",a.png,(",
            "%MODE%",
            "&#",
            "\\",
            "%00",
            "\r\n",
        ];
        using var project = new Project("--- index.html");
        for (int round = 0; round < Rounds / 4; round++)
        {
            byte[] bytes = Encoding.UTF8.GetBytes(
                string.Concat(Enumerable.Range(0, 3).Select(_ => more[random.Next(more.Length)] + RandomPage(random)))
            );
            for (int changes = random.Next(3); changes > 0; changes--)
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(project.PathOf("index.html"), bytes);
            BuildResult result = Bundler.Build(project.ForWeb() with { Threads = 1 });
            Assert.True(result.Succeeded || result.Diagnostics.Any(each => each.Location is not null), Convert.ToBase64String(bytes));
            if (result.Outputs is [var page] && bytes.AsSpan().IndexOf("%MODE%"u8) < 0 && bytes.AsSpan().IndexOf("<style"u8) < 0)
                Assert.Equal(bytes, page.ToArray());
        }
    }

    [Theory]
    [InlineData("<img srcset='a.png, b,c.png 2x,d.png (x, y.png) ,e.png,,'>", "a.png b,c.png d.png e.png")]
    [InlineData("<p style=\"content:'url(a.png)';/* url(b.png) */top:URL( c.png ) url(&quot;d.png&quot;)\">", "c.png d.png")]
    [InlineData("<noscript><img src=a.png><script type=module src=b.js></script><!--</noscript><img src=c.png>", "a.png c.png")]
    [InlineData("<svg><use href=a.svg#x /><use xlink:href=#y /><image xlink:href=b.png /></svg>", "a.svg#x b.png")]
    [InlineData("<meta property=og:image content=a.png><meta name=author content=b.png><link rel=canonical href=c.php>", "a.png")]
    [InlineData("<img src=//x/a.png><img src=data:,a.png><img src='\\\\x\\a.png'><object data=b.html><img src='c\\d\n.png'>", "c/d.png")]
    public void Only_the_URLs_of_the_projects_files_are_references(string markup, string urls) =>
        Assert.Equal(urls, string.Join(' ', Read(markup).References.Select(reference => reference.Url)));
}
