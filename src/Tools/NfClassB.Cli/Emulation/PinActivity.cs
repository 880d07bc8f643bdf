using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Cli.Emulation;

/// <summary>What a pin did in a run.</summary>
/// <param name="High">The level at the end of the run.</param>
/// <param name="Pwm">The pulses that it then carries, or null.</param>
/// <param name="Since">When it last changed.</param>
/// <param name="LastHigh">How long the last complete high phase was.</param>
internal sealed record PinActivity(Pin Pin, bool High, Pwm? Pwm, long Changes, TimeSpan Since, TimeSpan? LastHigh, TimeSpan? LastLow)
{
    public static IEnumerable<PinActivity> Leds(TestBench bench) => Of(bench.Chip.Gpio, [.. bench.Chip.Description.Leds]);

    /// <summary>Every other pin that the firmware switched.</summary>
    public static IEnumerable<PinActivity> Outputs(TestBench bench) =>
        Of(bench.Chip.Gpio, [.. bench.SwitchedPins.Except(bench.Chip.Description.Leds)]);

    // A long run's history is read from a file, so it is gone through once for all the pins.
    private static IEnumerable<PinActivity> Of(Gpio gpio, Pin[] pins)
    {
        Dictionary<Pin, PinActivity> found =
            pins.Distinct().ToDictionary(pin => pin, pin => new PinActivity(pin, false, null, 0, TimeSpan.Zero, null, null));
        foreach (PinChange change in pins.Length == 0 ? [] : gpio.History)
        {
            if (found.TryGetValue(change.Pin, out PinActivity? before))
            {
                found[change.Pin] = before.After(change);
            }
        }

        return pins.Select(pin => found[pin] with { High = !gpio.Holds(pin, high: false), Pwm = gpio.PwmOf(pin) });
    }

    // The time before the first change is no complete phase.
    private PinActivity After(PinChange change) => this with
    {
        High = change.High,
        Changes = Changes + 1,
        Since = change.Time,
        LastHigh = Changes > 0 && High ? change.Time - Since : LastHigh,
        LastLow = Changes > 0 && !High ? change.Time - Since : LastLow,
    };
}
