namespace Weft.Developing;

/// <summary>Where plugins take part in hot updates. They send events of their own with <see cref="DevSession.Send"/>.</summary>
internal sealed class DevHooks
{
    /// <summary>
    /// Vite's <c>handleHotUpdate</c>. It gets an edited file and the modules that were made from it, before any is compiled again, and
    /// gives those that must run again, or null for all. The others are compiled too, but a page that has run them goes on as it is.
    /// </summary>
    public Func<string, IReadOnlyList<DevNode>, IReadOnlyList<DevNode>?>? ChooseModules { get; set; }

    /// <summary>Gets the event, and the JSON of the data, that a page gave to <c>import.meta.hot.send</c>.</summary>
    public Action<string, string>? Receive { get; set; }
}
