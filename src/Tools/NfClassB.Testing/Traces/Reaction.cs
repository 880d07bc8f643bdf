using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;
using static System.FormattableString;

namespace NfClassB.Testing;

/// <summary>A failure, with what set it off. <see cref="Failure.SafeAt"/> is where it ends.</summary>
/// <param name="Cause">
/// The one thing that the failure's own report points to, or null. To have come just before a failure is no sign of being its cause.
/// </param>
internal sealed record Reaction(Stimulus? Cause, Failure Failure)
{
    private const int FullScale = 4095;

    public TimeSpan Start => Cause?.Time ?? Failure.Time;

    public static IEnumerable<Reaction> AllOn(TestBench bench)
    {
        // A fault that is still there is reported again after a restart, and the time since it struck is then no time of reaction.
        List<Stimulus> named = [];
        foreach (Failure failure in bench.Failures)
        {
            Stimulus[] fitting =
            [
                .. bench.Suspects
                    .Where(suspect => suspect.IsInForceAt(failure.Time) && suspect.Fits(failure))
                    .Where(suspect => suspect.Lasts || !named.Contains(suspect.Stimulus))
                    .Select(suspect => suspect.Stimulus),
            ];
            Stimulus? cause = fitting is [Stimulus only] ? only : LeavingOfRange(bench, failure);
            if (cause is null || named.Contains(cause))
            {
                yield return new(null, failure);
            }
            else
            {
                named.Add(cause);
                yield return new(cause, failure);
            }
        }
    }

    /// <summary>For a sensor out of range, the change that took the voltage on its channel beyond the reported limit for good.</summary>
    private static Stimulus? LeavingOfRange(TestBench bench, Failure failure)
    {
        // The limit is in counts, so a supply that moves could be the cause too.
        if (failure.Fault is not { Reason: FaultReason.SensorOutOfRange } report
            || bench.AnalogInputs.Any(input => input.IsSupply && input.History.Any(change => change.Time > TimeSpan.Zero))
            || bench.AnalogInputs.FirstOrDefault(input => input.Pin is Pin pin && AdcCommon.InputOf(pin) == report.Address)
                is not { Pin: Pin sensorPin } sensor)
        {
            return null;
        }

        bool IsBeyond(double volts)
        {
            double counts = Math.Round(FullScale * volts / bench.Chip.Adc.SupplyVolts);
            return report.Actual > report.Expected ? counts > report.Expected : counts < report.Expected;
        }

        Stimulus? leaving = null;
        bool wasBeyond = IsBeyond(sensor.Initial);
        foreach ((TimeSpan time, double volts) in sensor.History.TakeWhile(change => change.Time <= failure.Time))
        {
            if (IsBeyond(volts) != wasBeyond)
            {
                wasBeyond = !wasBeyond;
                leaving = wasBeyond ? new(time, Invariant($"{bench.Label(sensorPin)} went out of range, to {volts:0.###} V")) : null;
            }
        }

        return leaving;
    }
}
