using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Runs the models of what the appliance controls. They are on the board's agenda, so snapshots include them.</summary>
internal sealed class Plant
{
    private readonly Stm32F4 _chip;
    private readonly PinSources _sources;
    private readonly Func<PinName, Pin> _resolve;
    private readonly List<Model> _models = [];

    public Plant(Stm32F4 chip, PinSources sources, Func<PinName, Pin> resolve)
    {
        (_chip, _sources, _resolve) = (chip, sources, resolve);
        chip.Gpio.PortUpdated += Measure;
    }

    /// <summary>The bench's calls come from a model now, and not from the test.</summary>
    public bool IsActing { get; private set; }

    /// <summary>What a model has thrown, until the bench takes it.</summary>
    public BenchException? Crash { get; set; }

    /// <summary>Steps a model now, and then after each period.</summary>
    /// <param name="key">It replaces the model that has an equal key.</param>
    public void Add(object key, TimeSpan period, Action<ModelStep> act)
    {
        var model = new Model(key, period, _chip.Track(new ModelStep(this, _resolve, _chip.Now)), act);
        Act(() => act(model.Step));
        Remove(key);
        _models.Add(model);
        _sources.ReviewWelds();
        Schedule(model, _chip.Now + period);
    }

    public void Remove(object key) => _models.RemoveAll(model => model.Key.Equals(key));

    /// <summary>Does something now, as a model would.</summary>
    public void Act(Action action)
    {
        bool wasActing = IsActing;
        IsActing = true;
        try
        {
            action();
        }
        finally
        {
            IsActing = wasActing;
        }
    }

    /// <summary>The same, at a time to come.</summary>
    public void Later(TimeSpan time, Action action) => _chip.Agenda.Add(time, () =>
    {
        try
        {
            Act(action);
        }
        catch (Exception problem)
        {
            // The appliance's code may be further up the stack, and must not catch it.
            Crash ??= new($"At {Words.Of(_chip.Now)}: A model threw {problem.GetType().Name}: {problem.Message}", problem);
            _chip.Core.Yield();
        }
    });

    public bool HasActiveLowLoad(Pin pin) => _models.Exists(model => model.Step.Meters.Any(meter => meter.Pin == pin && meter.ActiveLow));

    public PowerMeter NewMeter(Pin pin, bool activeLow) => _chip.Track(new PowerMeter(pin, activeLow, _chip.Now, PowerAt(pin, activeLow)));

    /// <summary>What the load on a pin gets at this instant. A relay that has welded no longer follows its pin.</summary>
    public double PowerAt(Pin pin, bool activeLow) => _sources.IsWeldedClosed(pin, activeLow) is bool isClosed
        ? (isClosed ? 1 : 0)
        : _chip.Gpio.Ports[pin.Port].TimeAt(pin.Bit, high: !activeLow);

    /// <summary>To be called when a load's power may have changed.</summary>
    public void Measure()
    {
        foreach (Model model in _models)
        {
            model.Step.Measure(_chip.Now);
        }
    }

    private void Schedule(Model model, TimeSpan due) => Later(due, () =>
    {
        if (_models.Contains(model))
        {
            model.Step.End(_chip.Now);
            model.Act(model.Step);
            Schedule(model, due + model.Period);
        }
    });

    private sealed record Model(object Key, TimeSpan Period, ModelStep Step, Action<ModelStep> Act);
}
