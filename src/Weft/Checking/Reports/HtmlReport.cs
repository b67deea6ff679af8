using System.Text.Json;

namespace Weft.Reports;

/// <summary>
/// The graph page: one file that needs no network. All that comes from the user's program is in it as JSON, which its script shows as text.
/// </summary>
internal static class HtmlReport
{
    /// <param name="graph">The graph.</param>
    /// <param name="findings">What is wrong with it.</param>
    /// <param name="timeline">A measured start-up, or nothing.</param>
    /// <param name="display">Shortens a path.</param>
    /// <param name="script">The page's own modules, bundled.</param>
    /// <param name="metafile">That of a build of the program, if there is one.</param>
    public static string Write(
        GraphModel graph,
        IReadOnlyList<Diagnostic> findings,
        IReadOnlyList<ModuleTiming> timeline,
        Func<string, string> display,
        string script,
        OutputFile? metafile
    )
    {
        string data = JsonReport.Write(json => json.WriteObject(null, () =>
                {
                    json.WriteGraphFields(graph);
                    json.WriteFindings("findings", findings, display);
                    WriteTimeline(json, graph, timeline);
                    WriteShares(json, graph, metafile);
                }), isForPage: true);
        // The data goes in last, so that nothing in it is taken for a placeholder.
        return Read("page.html").Replace("/*style*/", Read("page.css")).Replace("/*script*/", script).Replace("/*data*/", data);
    }

    /// <summary>The names and texts of the page's modules.</summary>
    public static IEnumerable<(string Name, string Text)> Modules() =>
        from resource in typeof(HtmlReport).Assembly.GetManifestResourceNames()
        where resource.StartsWith("page/", StringComparison.Ordinal) && resource.EndsWith(".js", StringComparison.Ordinal)
        let name = resource["page/".Length..]
        select (name, Read(name));

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream($"page/{name}")!);
        return reader.ReadToEnd();
    }

    /// <summary>How many bytes each module has in each output.</summary>
    private static void WriteShares(Utf8JsonWriter json, GraphModel graph, OutputFile? metafile)
    {
        using JsonDocument? built = metafile is null ? null : JsonDocument.Parse(metafile.ToArray());
        ILookup<string, GraphModule> byName = graph.Modules.ToLookup(module => module.Name);
        IEnumerable<JsonProperty> outputs = built is null ? [] : built.RootElement.GetProperty("outputs").EnumerateObject();
        json.WriteObjects(
            "shares",
            outputs.SelectMany(output => output.Value.GetProperty("inputs").EnumerateObject(), (output, input) => (output, input)),
            share =>
            {
                json.WriteString("output", Path.GetFileName(share.output.Name));
                json.WriteString("file", share.input.Name);
                json.WriteNumber("module", byName[share.input.Name].FirstOrDefault()?.Index ?? -1);
                json.WriteNumber("size", share.input.Value.GetProperty("bytesInOutput").GetInt64());
            }
        );
    }

    private static void WriteTimeline(Utf8JsonWriter json, GraphModel graph, IReadOnlyList<ModuleTiming> timeline)
    {
        ILookup<string, GraphModule> byPath = graph.Modules.ToLookup(module => module.Path);
        Dictionary<GraphModule, ModuleTiming> timings = [];
        json.WriteObjects("timeline", timeline.OrderBy(timing => timing.Start), timing =>
        {
            // An import() computed at run time may load a module that the graph does not have.
            GraphModule? module = byPath[timing.Path].FirstOrDefault(module => timings.TryAdd(module, timing));
            json.WriteNumber("module", module?.Index ?? -1);
            json.WriteString("file", module?.Name ?? timing.Path);
            json.WriteNumber("start", timing.Start.TotalMilliseconds);
            json.WriteNumber("yielded", timing.Yielded.TotalMilliseconds);
            json.WriteNumber("end", timing.End.TotalMilliseconds);
        });
        json.WriteIndexes("criticalPath", CriticalPath(graph, timings));
    }

    /// <summary>From the entry back in time: what a module awaited, and before that the import that let it start.</summary>
    private static List<GraphModule> CriticalPath(GraphModel graph, Dictionary<GraphModule, ModuleTiming> timings)
    {
        List<GraphModule> path = [];
        HashSet<GraphModule> seen = [];
        Stack<GraphModule> pending = new(graph.Entries.Where(timings.ContainsKey).Take(1));
        while (pending.TryPop(out GraphModule? module))
        {
            if (!seen.Add(module))
                continue;
            path.Add(module);
            ModuleTiming own = timings[module];
            foreach (TimeSpan limit in (TimeSpan[])[own.Start, own.End])
            {
                GraphModule? last = module
                    .Imports.Select(edge => edge.Target)
                    .Where(target => timings.GetValueOrDefault(target)?.End <= limit)
                    .MaxBy(target => timings[target].End);
                if (last is not null)
                    pending.Push(last);
            }
        }
        return [.. path.OrderBy(module => timings[module].End)];
    }
}
