using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>What a model of the plant is told of the time since its last step. See <see cref="TestBench.Model"/>.</summary>
public sealed class ModelStep
{
    private readonly Plant _plant;
    private readonly Func<PinName, Pin> _resolve;
    private readonly List<PowerMeter> _meters = [];
    private TimeSpan _endedAt;

    internal ModelStep(Plant plant, Func<PinName, Pin> resolve, TimeSpan start) => (_plant, _resolve, _endedAt) = (plant, resolve, start);

    /// <summary>The simulated time since the last step. It is 0 in the first.</summary>
    public double Seconds { get; private set; }

    internal IReadOnlyList<PowerMeter> Meters => _meters;

    /// <summary>
    /// The part of that time for which the load on a pin was on, from 0 to 1. PWM counts by its duty, and a floating pin as off.
    /// If a wire from the pin has been welded, the load stays on.
    /// </summary>
    /// <param name="pin">An output, or the end of a wire or a charge pump. Multiply the results for switches in series.</param>
    /// <param name="activeLow">The load is on while the pin is low.</param>
    public double Power(PinName pin, bool activeLow = false) => Power(_resolve(pin), activeLow);

    internal double Power(Pin pin, bool activeLow)
    {
        foreach (PowerMeter meter in _meters)
        {
            if (meter.Pin == pin && meter.ActiveLow == activeLow)
            {
                return meter.Mean;
            }
        }

        _meters.Add(_plant.NewMeter(pin, activeLow));
        return _meters[^1].Mean;
    }

    /// <summary>To be called when a load's power may have changed.</summary>
    internal void Measure(TimeSpan now)
    {
        foreach (PowerMeter meter in _meters)
        {
            meter.Note(now, _plant.PowerAt(meter.Pin, meter.ActiveLow));
        }
    }

    internal void End(TimeSpan now)
    {
        (Seconds, _endedAt) = ((now - _endedAt).TotalSeconds, now);
        foreach (PowerMeter meter in _meters)
        {
            meter.EndStep(now);
        }
    }
}
