using Weft.Cli;

Heap.UseHugePages();
Signals.SurviveLargeFiles();
return CommandLine.Run(args);
