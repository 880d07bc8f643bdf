using NfClassB.Images;

namespace NfClassB.Testing;

/// <summary>A load, and a quantity that follows its power as a first-order lag.</summary>
/// <param name="From">The pin that switches the load.</param>
/// <param name="Through">The pins of the switches in series with it. Each is closed while its pin is high.</param>
/// <param name="On">Where the quantity settles at full power.</param>
/// <param name="Off">Where it settles with none. If null, it stays where it is.</param>
internal sealed record Lag(Pin From, bool ActiveLow, IReadOnlyList<Pin> Through, double On, double? Off, TimeSpan TimeConstant)
{
    private const int StepsInTimeConstant = 200;

    private static readonly TimeSpan ShortestPeriod = TimeSpan.FromMilliseconds(1), LongestPeriod = TimeSpan.FromMilliseconds(100);

    public TimeSpan Period => new(Math.Clamp(TimeConstant.Ticks / StepsInTimeConstant, ShortestPeriod.Ticks, LongestPeriod.Ticks));

    /// <summary>The exact solution for the step's mean power, so no time constant makes it unstable.</summary>
    public double Next(double value, ModelStep step)
    {
        double power = step.Power(From, ActiveLow);
        for (int i = 0; i < Through.Count; i++)
        {
            power *= step.Power(Through[i], activeLow: false);
        }

        (double target, double seconds) = Off is double off ? (off + (power * (On - off)), step.Seconds) : (On, power * step.Seconds);
        return value + ((target - value) * (1 - Math.Exp(-seconds / TimeConstant.TotalSeconds)));
    }
}
