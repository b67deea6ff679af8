namespace Weft;

/// <summary>Plugins could not be set up, or the process that runs them has failed.</summary>
public sealed class PluginException : IOException
{
    internal PluginException(Diagnostic diagnostic)
        : base(diagnostic.Message) => Diagnostic = diagnostic;

    /// <summary>What is wrong, and where.</summary>
    public Diagnostic Diagnostic { get; }
}
