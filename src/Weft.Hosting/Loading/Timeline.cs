using System.Diagnostics;
using Weft.Hosting.Compiling;

namespace Weft.Hosting.Loading;

/// <summary>When each module began, first awaited and ended, counted from the first module's start.</summary>
internal sealed class Timeline
{
    private readonly OrderedDictionary<ModuleId, (TimeSpan Start, TimeSpan? Yielded, TimeSpan? End)> _modules = [];
    private readonly Stopwatch _clock = new();

    public void Begin(ModuleId id)
    {
        lock (_modules)
        {
            _clock.Start();
            _modules[id] = (_clock.Elapsed, null, null);
        }
    }

    public void Yield(ModuleId id)
    {
        lock (_modules)
        {
            if (_modules.TryGetValue(id, out var times))
                _modules[id] = times with { Yielded = times.Yielded ?? _clock.Elapsed };
        }
    }

    public void End(ModuleId id)
    {
        lock (_modules)
        {
            if (_modules.TryGetValue(id, out var times))
                _modules[id] = times with { End = _clock.Elapsed };
        }
    }

    /// <summary>A module that threw or still waits is shown as lasting until now.</summary>
    public List<ModuleTiming> Snapshot()
    {
        lock (_modules)
        {
            TimeSpan now = _clock.Elapsed;
            return
            [
                .. _modules.Select(each => new ModuleTiming(
                    each.Key.Path,
                    each.Value.Start,
                    each.Value.Yielded ?? each.Value.End ?? now,
                    each.Value.End ?? now
                )),
            ];
        }
    }
}
