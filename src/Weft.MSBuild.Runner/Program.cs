using System.Text;
using Weft.Cli;
using Weft.MSBuild;

Heap.Prepare();

RunnerMode mode = Enum.Parse<RunnerMode>(args[0]);
if (mode == RunnerMode.Develop)
    return ProjectDeveloper.Serve(Console.OpenStandardInput()) ? 0 : RunnerExit.Reported;

// Started by a task, in the project's folder, with the request on the first line of standard input.
using var input = new StreamReader(Console.OpenStandardInput(), Encoding.UTF8);
var request = BundleRequest.Parse(input.ReadLine()!);
if (mode == RunnerMode.Restore)
    return ProjectRestorer.Restore(request) ? 0 : RunnerExit.Reported;
if (mode != RunnerMode.Watch)
    return new ProjectBundler(request) { KeepsStaleOutputs = mode == RunnerMode.Update }.Bundle() ? 0 : RunnerExit.Reported;

new Thread(new ProjectWatcher(request).Run) { IsBackground = true }.Start();

// The input is closed when dotnet watch ends, however it ends.
input.ReadToEnd();
using (RecordLock.Take(request.RecordFile))
    return 0;
