using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

// Models of what the appliance controls, which close the loop from its outputs to its inputs.
public sealed partial class TestBench
{
    internal static readonly TimeSpan ShortestModelPeriod = TimeSpan.FromMilliseconds(0.1);

    private readonly List<Lag> _lags = [];
    private readonly List<RegisterValue> _registerValues = [];

    internal Plant Plant { get; }

    /// <summary>Those of each <c>lag</c> and <c>motor</c>, oldest first.</summary>
    internal IReadOnlyList<Lag> Lags => _lags;

    /// <summary>
    /// Runs a model of the plant: once now, and then after each period of simulated time, through resets and power cuts. It reads the
    /// loads from its <see cref="ModelStep"/>, and sets inputs with this bench's calls, other than those that let time pass.
    /// </summary>
    /// <returns>Dispose of this to stop the model.</returns>
    public IDisposable Model(TimeSpan period, Action<ModelStep> step)
    {
        ArgumentNullException.ThrowIfNull(step);
        if (period < ShortestModelPeriod)
        {
            throw new InputException($"A model's period must be at least {Words.Span(ShortestModelPeriod)}.");
        }

        object key = new();
        Plant.Add(key, EndOf(period) - Now, step);
        return new Undo(() => Plant.Remove(key));
    }

    /// <summary>It replaces a lag from the same pin to the same quantity. Lags from other pins act beside it.</summary>
    internal void AddLag(Lag lag, IQuantity quantity)
    {
        _lags.Add(lag);
        quantity.Follow(!quantity.IsSet && lag.Off is double off ? off : quantity.Value);
        Plant.Add((lag.From, quantity), lag.Period, step => quantity.Follow(lag.Next(quantity.Value, step)));
    }

    /// <summary>The pin's pulses follow a lag whose values are in hertz, for as long as nothing else drives the pin.</summary>
    internal void AddMotor(Lag lag, Pin tachometer)
    {
        _lags.Add(lag);
        _sources.Turn(Connect(tachometer), _sources.SpeedOf(tachometer) ?? 0);
        Plant.Add(tachometer, lag.Period, step =>
        {
            if (_sources.SpeedOf(tachometer) is double hertz)
            {
                _sources.Turn(tachometer, lag.Next(hertz, step));
            }
        });
    }

    /// <summary>The switches that the latest model of a pin's load has in series with it.</summary>
    internal IReadOnlyList<Pin> SeriesOf(Pin load) => _lags.FindLast(lag => lag.From == load)?.Through ?? [];

    internal RegisterValue RegisterValueAt(string device, byte first, RegisterFormat format)
    {
        if (_registerValues.Find(value => value.Place == (Device(device), first, format)) is RegisterValue known)
        {
            return known;
        }

        _registerValues.Add(Chip.Track(new RegisterValue(Device(device), first, format)));
        return _registerValues[^1];
    }

    /// <summary>Waits until an analog input's true value is in a range.</summary>
    internal void WaitValue(AnalogInput input, ValueRange range, TimeSpan? timeout)
    {
        if (FirstValue(input, range.Holds, timeout ?? DefaultTimeout) is null)
        {
            throw Failed(
                $"Expected {Label(input)} to be {range.Text(input.Unit)} within {Words.Span(timeout ?? DefaultTimeout)}, "
                + $"but it is {ValueRange.Text(input.Value, input.Unit)}.");
        }
    }

    /// <summary>Expects it to be in a range now, and to stay there for a time.</summary>
    internal void ExpectValue(AnalogInput input, ValueRange range, TimeSpan duration)
    {
        if (FirstValue(input, value => !range.Holds(value), duration) is var (time, wrong))
        {
            string how = duration > TimeSpan.Zero
                ? $"stay {range.Text(input.Unit)} for {Words.Span(duration)}"
                : $"be {range.Text(input.Unit)}";
            throw Failed($"Expected {Label(input)} to {how}, but it was {ValueRange.Text(wrong, input.Unit)} at {Words.Of(time)}.");
        }
    }

    private (TimeSpan Time, double Value)? FirstValue(AnalogInput input, Func<double, bool> fits, TimeSpan within)
    {
        TimeSpan end = EndOf(within);
        (TimeSpan, double)? first = null;
        void Watch() => first ??= Now <= end && fits(input.Value) ? (Now, input.Value) : null;

        Watch();
        input.Moved += Watch;
        try
        {
            AdvanceUntil(() => first is not null, within);
            return first;
        }
        finally
        {
            input.Moved -= Watch;
        }
    }

    private string Label(AnalogInput input) => input.Pin is Pin pin ? Label(pin) : input.Name;

    private void ThrowOnCrashedModel()
    {
        if (Plant.Crash is BenchException crash)
        {
            Plant.Crash = null;
            throw crash;
        }
    }
}
