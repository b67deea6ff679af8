using Weft.Cli;

Heap.Prepare();
Signals.SurviveLargeFiles();
if (args is ["run", ..])
    Icu.UseIfInstalled();
return CommandLine.Run(args);
