using Weft.Cli;

Heap.UseHugePages();
return CommandLine.Run(args);
