using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>A voltage or a temperature that the chip can measure. It moves at once, or along a ramp.</summary>
/// <param name="apply">Gives a value to the chip's model.</param>
internal sealed class AnalogInput(Stm32F4 chip, Pin? pin, string name, string unit, double initial, Action<double> apply)
{
    public const string Supply = "VDDA";

    private const int MostRampSteps = 4096;

    private readonly List<(TimeSpan Time, double Value)> _history = [];
    private object? _ramp;

    public Pin? Pin => pin;

    public string Name => name;

    public string Unit => unit;

    public double Initial => initial;

    /// <summary>Every value that it has been given, oldest first.</summary>
    public IReadOnlyList<(TimeSpan Time, double Value)> History => _history;

    /// <summary>The supply, the temperature sensor, and each pin that a converter reaches.</summary>
    public static IEnumerable<AnalogInput> AllOf(Stm32F4 chip)
    {
        // The datasheet's typical sensor: 0.76 V at 25 °C, and 2.5 mV for each degree.
        yield return new(chip, null, "temperature", "°C", 25, celsius => chip.Adc[16] = chip.Adc[18] = 0.76 + (0.0025 * (celsius - 25)));
        yield return new(chip, null, Supply, "V", chip.Adc.SupplyVolts, volts => chip.Adc.SupplyVolts = volts);
        foreach (Pin pin in PinSources.AllPins.Where(Adc.HasInput))
        {
            yield return new(chip, pin, pin.ToString(), "V", 0, volts => chip.Adc[pin] = volts);
        }
    }

    public void MoveTo(double target, TimeSpan over)
    {
        (TimeSpan start, double from, object ramp) = (chip.Now, _history.Count == 0 ? initial : _history[^1].Value, new object());
        int steps = (int)Math.Clamp(Math.Ceiling(over.TotalMilliseconds), 1, MostRampSteps);
        _ramp = ramp;
        Step(over > TimeSpan.Zero ? 0 : steps);

        void Step(int step)
        {
            if (_ramp == ramp)
            {
                double value = step == steps ? target : from + ((target - from) * step / steps);
                _history.Add((chip.Now, value));
                apply(value);
                if (step < steps)
                {
                    chip.Agenda.Add(start + (over * (step + 1) / steps), () => Step(step + 1));
                }
            }
        }
    }
}
