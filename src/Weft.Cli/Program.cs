using Weft.Cli;

Heap.UseHugePages();
Signals.SurviveLargeFiles();
if (args is ["run", ..])
    Icu.UseIfInstalled();
return CommandLine.Run(args);
