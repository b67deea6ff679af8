using System.Text;
using System.Text.RegularExpressions;
using Weft.Text;

namespace Weft;

/// <summary>A function of a <see cref="Plugin"/>, and what it wants to be called for. A null result leaves the matter to others.</summary>
public sealed class Hook<TInput, TResult>
    where TResult : class
{
    /// <summary>A hook that answers at once.</summary>
    public Hook(HookFilter filter, Func<PluginContext, TInput, TResult?> handler)
        : this(filter, (context, input) => new ValueTask<TResult?>(handler(context, input))) { }

    /// <summary>A hook that may wait. The build goes on with other files meanwhile.</summary>
    public Hook(HookFilter filter, Func<PluginContext, TInput, ValueTask<TResult?>> handler) => (Filter, Handler) = (filter, handler);

    internal HookFilter Filter { get; }

    internal Func<PluginContext, TInput, ValueTask<TResult?>> Handler { get; }
}

/// <summary>What a hook is called for. All that is set must hold, so an empty filter matches everything.</summary>
public sealed record HookFilter
{
    /// <summary>The id ends with one of these, such as <c>.yaml</c>, before or after its query.</summary>
    public IReadOnlyList<string> Extensions { get; init; } = [];

    /// <summary>The id matches this.</summary>
    public Regex? Id { get; init; }

    /// <summary>The id does not match this.</summary>
    public Regex? ExcludeId { get; init; }

    /// <summary>The code holds one of these strings. It is searched before it is decoded.</summary>
    public IReadOnlyList<string> Code
    {
        get;
        init => (field, _code) = (value, [.. value.Select(Encoding.UTF8.GetBytes)]);
    } = [];

    private readonly byte[][] _code = [];

    internal Func<string, bool>? TestId { get; init; }

    internal Func<SourceText, bool>? TestCode { get; init; }

    internal bool MatchesId(string id) =>
        HasExtension(id) && Id?.IsMatch(id) != false && ExcludeId?.IsMatch(id) != true && TestId?.Invoke(id) != false;

    internal bool MatchesCode(SourceText code) => HoldsCode(code) && TestCode?.Invoke(code) != false;

    private bool HoldsCode(SourceText code)
    {
        foreach (byte[] wanted in _code)
        {
            if (code.Span.IndexOf(wanted) >= 0)
                return true;
        }
        return _code.Length == 0;
    }

    private bool HasExtension(string id)
    {
        ReadOnlySpan<char> path = id.LastIndexOf('?') is >= 0 and var query ? id.AsSpan(0, query) : id;
        for (int i = 0; i < Extensions.Count; i++)
        {
            if (path.EndsWith(Extensions[i]) || id.EndsWith(Extensions[i], StringComparison.Ordinal))
                return true;
        }
        return Extensions.Count == 0;
    }
}
