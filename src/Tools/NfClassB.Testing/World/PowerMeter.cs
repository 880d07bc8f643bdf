using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>Adds up what the load on a pin gets, so that a model misses no pulse that is shorter than its step.</summary>
internal sealed class PowerMeter(Pin pin, bool activeLow, TimeSpan start, double power)
{
    private TimeSpan _stepBegan = start, _countedUntil = start;
    private double _power = power, _energy;

    public Pin Pin => pin;

    public bool ActiveLow => activeLow;

    /// <summary>Over the step that ended last, from 0 to 1.</summary>
    public double Mean { get; private set; } = power;

    public void Note(TimeSpan now, double power)
    {
        _energy += _power * (now - _countedUntil).Ticks;
        (_countedUntil, _power) = (now, power);
    }

    public void EndStep(TimeSpan now)
    {
        Note(now, _power);
        Mean = now > _stepBegan ? Math.Min(1, _energy / (now - _stepBegan).Ticks) : _power;
        (_stepBegan, _energy) = (now, 0);
    }
}
