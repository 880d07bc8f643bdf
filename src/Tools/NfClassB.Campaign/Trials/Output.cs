using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Campaign;

/// <summary>
/// The loads by which a trial is judged, taken together: the output is on while any of their pins is at its active level or under PWM.
/// A pin that floats is off. The board's snapshots include this.
/// </summary>
internal sealed class Output
{
    private readonly Stm32F4 _chip;
    private readonly List<PinChange> _changes = [];

    /// <param name="loads">At least one.</param>
    /// <param name="enable">The pulsed enable, if there is one.</param>
    public Output(Stm32F4 chip, IReadOnlyList<LoadPin> loads, Pin? enable)
    {
        (_chip, Loads, Enable) = (chip, loads, enable);
        _changes.AddRange(chip.Gpio.History.Where(change => change.Pin == enable).TakeLast(2 * Testing.ChargePumpState.EdgesToCharge));
        Look();
        chip.Gpio.PortUpdated += Look;
        chip.Gpio.Changed += NoteEnable;
        chip.Track(this);
    }

    [field: NotSaved]
    public IReadOnlyList<LoadPin> Loads { get; }

    public Pin? Enable { get; }

    /// <summary>Whether a healthy run keeps it on, so that its going off shows a safe state even if nothing is reported.</summary>
    public bool StaysOn { get; init; } = true;

    public bool IsOn { get; private set; }

    /// <summary>Stands for the output in <see cref="Changes"/>, where high is on.</summary>
    public Pin Pin => Loads[0].Pin;

    /// <summary>Those of the output and of the pulsed enable, oldest first.</summary>
    public IReadOnlyList<PinChange> Changes => _changes;

    private void NoteEnable(PinChange change)
    {
        if (change.Pin == Enable)
        {
            _changes.Add(change);
        }
    }

    private void Look()
    {
        bool isOn = Loads.Any(load => _chip.Gpio.Ports[load.Pin.Port].TimeAt(load.Pin.Bit, high: !load.ActiveLow) > 0);
        if (isOn != IsOn)
        {
            IsOn = isOn;
            _changes.Add(new(Pin, isOn, _chip.Now));
            _chip.Core.Yield();
        }
    }
}
