using System.Diagnostics;
using Weft;

// The library in a process with .NET's own settings, once its code is compiled: the median of the last 7 of 20 builds, in milliseconds.
var options = new BuildOptions
{
    Entries = ["main.js"],
    OutDirectory = "out",
    Platform = Platform.Node,
    Minify = Minification.All,
    SourceMap = SourceMapMode.Linked,
};
List<long> times = [];
for (int run = 0; run < 20; run++)
{
    var clock = Stopwatch.StartNew();
    BuildResult result = Bundler.Build(options);
    if (!result.Succeeded || result.Write().Count > 0)
        return 1;
    times.Add(clock.ElapsedMilliseconds);
}
Console.WriteLine(times[^7..].Order().ElementAt(3));
return 0;
