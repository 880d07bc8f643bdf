using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>The signals of a trace. Their changes are read as a stream, because a long run has more than memory could hold.</summary>
internal sealed class SignalSet
{
    private readonly List<Signal> _signals = [];

    // Each is in the order of time.
    private readonly List<IEnumerable<Change>> _sources = [];

    public IReadOnlyList<Signal> Signals => _signals;

    /// <param name="values">Oldest first. They are read each time that <see cref="Changes"/> is.</param>
    public void Add(Signal signal, IEnumerable<(TimeSpan Time, double Value)> values)
    {
        int index = _signals.Count;
        _signals.Add(signal);
        _sources.Add(values.Select(value => new Change(index, value.Time, value.Value)));
    }

    /// <summary>
    /// Adds the pins that have a name, were driven from outside or were switched by the chip; then the analog inputs that were set; and
    /// then what the test has plotted.
    /// </summary>
    public void AddAllOn(TestBench bench)
    {
        AnalogInput[] analog = [.. bench.AnalogInputs.Where(input => input.History.Any())];
        IEnumerable<Pin> analogPins = analog.Select(input => input.Pin).OfType<Pin>();
        AddPins(bench, bench.Names.Select(entry => entry.Pin).Except(analogPins).Union(bench.ActivePins));
        foreach (AnalogInput input in analog)
        {
            string name = input.Pin is Pin pin ? bench.Label(pin) : input.Name;
            Add(new(name, SignalKind.Value, input.Unit), input.History.Prepend((TimeSpan.Zero, input.Initial)));
        }

        int first = _signals.Count;
        _signals.AddRange(bench.Plots.Select(plot => new Signal(plot.Name, SignalKind.Value, plot.Unit)));
        _sources.Add(bench.Plotted.Select(change => change with { Signal = first + change.Signal }));
    }

    /// <summary>Every change to another value, oldest first. Of a signal's values at time 0, only the last is given.</summary>
    public IEnumerable<Change> Changes()
    {
        double[] held = [.. _signals.Select(_ => double.NaN)];
        using IEnumerator<Change> changes = Merged().GetEnumerator();
        bool hasMore;
        while ((hasMore = changes.MoveNext()) && changes.Current.Time == TimeSpan.Zero)
        {
            held[changes.Current.Signal] = changes.Current.Value;
        }

        foreach ((int signal, double value) in held.Index().Where(first => !double.IsNaN(first.Item)))
        {
            yield return new(signal, TimeSpan.Zero, value);
        }

        for (; hasMore; hasMore = changes.MoveNext())
        {
            Change change = changes.Current;
            if (change.Value != held[change.Signal])
            {
                held[change.Signal] = change.Value;
                yield return change;
            }
        }
    }

    /// <summary>The level of a pin, without each low phase that a charge pump would bridge.</summary>
    private static IEnumerable<Change> WithoutGaps(TestBench bench, Pin pin, int signal)
    {
        TimeSpan? fell = null;
        foreach (PinChange change in bench.Chip.Gpio.History.Where(change => change.Pin == pin))
        {
            if (change.Time - fell >= ChargePumpState.DefaultHold)
            {
                yield return new(signal, fell!.Value, 0);
            }

            fell = change.High ? null : change.Time;
            if (change.High)
            {
                yield return new(signal, change.Time, 1);
            }
        }

        if (bench.Now - fell >= ChargePumpState.DefaultHold)
        {
            yield return new(signal, fell!.Value, 0);
        }
    }

    // A pin counts as high while it carries PWM or the pulsed enable, whose edges would swamp the trace.
    private void AddPins(TestBench bench, IEnumerable<Pin> pins)
    {
        int first = _signals.Count;
        int?[] levels = new int?[PinSources.PinCount];
        foreach (Pin pin in pins)
        {
            string name = bench.Label(pin);
            levels[pin.Number] = _signals.Count;
            _signals.AddRange(bench.HasCarriedPwm(pin)
                ? [new(name, SignalKind.PwmLevel), new(name, SignalKind.Duty, "% duty"), new(name, SignalKind.Frequency, "Hz")]
                : [new(name, SignalKind.Level)]);
        }

        _sources.Add([.. Enumerable.Range(first, _signals.Count - first).Select(signal => new Change(signal, TimeSpan.Zero, 0))]);
        _sources.Add(PinChanges(bench, levels));
        if (bench.Outputs.PulsedPin is Pin pulsed && levels[pulsed.Number] is int enable)
        {
            _sources.Add(WithoutGaps(bench, pulsed, enable));
        }
    }

    /// <param name="levels">For each pin, the signal that is its level.</param>
    private IEnumerable<Change> PinChanges(TestBench bench, int?[] levels)
    {
        Pin? pulsed = bench.Outputs.PulsedPin;
        foreach (PinChange change in bench.Chip.Gpio.History)
        {
            if (levels[change.Pin.Number] is not int level)
            {
                continue;
            }

            if (change.Pin != pulsed)
            {
                yield return new(level, change.Time, change.High ? 1 : 0);
            }

            if (_signals[level].Kind == SignalKind.PwmLevel)
            {
                yield return new(level + 1, change.Time, 100 * (change.Pwm?.Duty ?? (change.High ? 1 : 0)));
                yield return new(level + 2, change.Time, change.Pwm?.Hz ?? 0);
            }
        }
    }

    private IEnumerable<Change> Merged()
    {
        IEnumerator<Change>[] sources = [.. _sources.Select(source => source.GetEnumerator())];
        var waiting = new PriorityQueue<int, (TimeSpan Time, int Source)>();
        void Advance(int source)
        {
            if (sources[source].MoveNext())
            {
                waiting.Enqueue(source, (sources[source].Current.Time, source));
            }
        }

        for (int source = 0; source < sources.Length; source++)
        {
            Advance(source);
        }

        while (waiting.TryDequeue(out int next, out _))
        {
            yield return sources[next].Current;
            Advance(next);
        }
    }
}
