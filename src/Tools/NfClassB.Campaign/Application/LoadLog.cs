using NfClassB.Images;
using NfClassB.Testing;

namespace NfClassB.Campaign;

/// <summary>From one time up to another.</summary>
internal readonly record struct Period(TimeSpan Start, TimeSpan End)
{
    public TimeSpan Length => End - Start;
}

/// <summary>
/// Notes when each load gets any power, as a model of the plant sees it: under PWM, through a welded relay, and through the switches
/// that the world has in series with it.
/// </summary>
internal sealed class LoadLog
{
    /// <summary>The times are good to this much. No pulse is missed, since each look is at the mean since the last.</summary>
    public static readonly TimeSpan Resolution = TimeSpan.FromMilliseconds(10);

    private readonly TestBench _bench;
    private readonly Dictionary<LoadPin, List<Period>> _on;
    private ChargePumpState? _pump;

    /// <param name="enable">A pulsed enable whose relay is in series with every load, or null.</param>
    public LoadLog(TestBench bench, IEnumerable<LoadPin> loads, Pin? enable)
    {
        (_bench, _on) = (bench, loads.ToDictionary(load => load, _ => new List<Period>()));
        if (enable is Pin pin)
        {
            _pump = new(pin, ChargePumpState.DefaultHold);
            bench.Chip.Gpio.Changed += change => _pump = _pump.Value.After(change);
        }

        bench.Model(Resolution, Look);
    }

    /// <summary>Raised after each look.</summary>
    public event Action? Looked;

    public IEnumerable<LoadPin> Loads => _on.Keys;

    /// <summary>When a load was on, oldest first.</summary>
    public IReadOnlyList<Period> this[LoadPin load] => _on[load];

    /// <summary>When a load last went off. That is 0 if none was ever on, and the last look if one still is.</summary>
    public TimeSpan LastOn => _on.Values.Select(periods => periods.LastOrDefault().End).DefaultIfEmpty().Max();

    public IEnumerable<LoadPin> OnAfter(TimeSpan time) => Loads.Where(load => _on[load].LastOrDefault().End > time + Resolution);

    private void Look(ModelStep step)
    {
        var since = new Period(_bench.Now - TimeSpan.FromSeconds(step.Seconds), _bench.Now);
        bool isFed = _pump is not ChargePumpState pump || pump.IsOnAt(since.End);
        foreach ((LoadPin load, List<Period> periods) in _on)
        {
            if (Power(step, load) == 0 || !isFed)
            {
                continue;
            }

            if (periods is [.., Period last] && since.Start - last.End < Resolution / 2)
            {
                periods[^1] = last with { End = since.End };
            }
            else
            {
                periods.Add(since);
            }
        }

        Looked?.Invoke();
    }

    private double Power(ModelStep step, LoadPin load)
    {
        double power = step.Power(load.Pin, load.ActiveLow);
        foreach (Pin other in _bench.SeriesOf(load.Pin))
        {
            power *= step.Power(other, activeLow: false);
        }

        return power;
    }
}
