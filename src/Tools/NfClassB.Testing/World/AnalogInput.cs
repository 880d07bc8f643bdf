using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>A voltage or a temperature that the chip can measure. It moves at once, along a ramp, or with a model.</summary>
/// <param name="apply">Gives a value to the chip's model.</param>
/// <param name="follows">What it is until it is first moved, if that is not <paramref name="initial"/> for good.</param>
internal sealed class AnalogInput(
    Stm32F4 chip, Pin? pin, string name, string unit, double initial, Action<double> apply, Func<double>? follows = null) : IQuantity
{
    private const int MostRampSteps = 4096;

    // A model's move goes into the history once it is about one count of the ADC.
    private readonly double _resolution = unit == "V" ? 0.001 : 0.1;
    private readonly Journal<(TimeSpan Time, double Value)> _history = Journals.OfValues();
    private object? _ramp;
    private double? _value, _noted;

    // What a broken sensor gives the chip, in place of the true value.
    private double? _stuckAt;

    public event Action? Moved;

    public Pin? Pin => pin;

    public bool IsSupply => pin is null && unit == "V";

    public string Name => name;

    public string Unit => unit;

    public double Initial => initial;

    public double Value => _value ?? follows?.Invoke() ?? initial;

    public bool IsSet => _value is not null;

    /// <summary>What the chip is given.</summary>
    public double Reading => _stuckAt ?? Value;

    /// <summary>The values that the chip has been given, oldest first.</summary>
    public IReadOnlyList<(TimeSpan Time, double Value)> History => _history;

    /// <summary>The temperature sensor, the supplies, and each pin that a converter reaches.</summary>
    public static IEnumerable<AnalogInput> AllOf(Stm32F4 chip)
    {
        // The datasheet's typical sensor: 0.76 V at 25 °C, and 2.5 mV for each degree.
        yield return new(chip, null, "temperature", "°C", 25, celsius => chip.Adc[16] = chip.Adc[18] = 0.76 + (0.0025 * (celsius - 25)));
        yield return new(chip, null, "VDD", "V", chip.Supply.Vdd, volts => chip.Supply.Vdd = volts);
        yield return new(chip, null, "VDDA", "V", chip.Adc.SupplyVolts, volts => chip.Adc.SupplyVolts = volts, () => chip.Adc.SupplyVolts);
        yield return new(chip, null, "VBAT", "V", chip.Supply.Vbat, volts => chip.Supply.Vbat = volts);
        foreach (Pin pin in PinSources.AllPins.Where(Adc.HasInput))
        {
            yield return new(chip, pin, pin.ToString(), "V", 0, volts => chip.Adc[pin] = volts);
        }
    }

    public void MoveTo(double target, TimeSpan over, bool isModelled)
    {
        (TimeSpan start, object ramp) = (chip.Now, new object());
        double from = Value;
        int steps = (int)Math.Clamp(Math.Ceiling(over.TotalMilliseconds), 1, MostRampSteps);
        _ramp = ramp;
        Step(over > TimeSpan.Zero ? 0 : steps);

        void Step(int step)
        {
            if (_ramp == ramp)
            {
                Take(step == steps ? target : from + ((target - from) * step / steps), isModelled ? _resolution : 0);
                if (step < steps)
                {
                    chip.Agenda.Add(start + (over * (step + 1) / steps), () => Step(step + 1));
                }
            }
        }
    }

    public void Follow(double value) => Take(value, _resolution);

    /// <summary>Gives the chip one value whatever the true one does, or with null the true one again.</summary>
    public void StickAt(double? value)
    {
        _stuckAt = value;
        Show(resolution: 0);
    }

    private void Take(double value, double resolution)
    {
        _value = value;
        Show(resolution);
        Moved?.Invoke();
    }

    // A pin that was never given a voltage may be a digital one, which has no place among the trace's voltages.
    private void Show(double resolution)
    {
        if (IsSet && (_noted is not double noted || Math.Abs(Reading - noted) >= resolution))
        {
            _noted = Reading;
            _history.Add((chip.Now, Reading));
        }

        apply(Reading);
    }
}
