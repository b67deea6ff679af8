namespace Weft.Files;

/// <summary>A file that a stylesheet or a copy is made of: its size, and how much of the output it fills.</summary>
internal readonly record struct Share(string Path, long Bytes, long BytesInOutput);
