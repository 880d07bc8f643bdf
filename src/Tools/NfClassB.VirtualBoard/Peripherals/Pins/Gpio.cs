using NfClassB.Images;

namespace NfClassB.VirtualBoard.Peripherals;

public sealed record PinChange(Pin Pin, bool High, TimeSpan Time)
{
    /// <summary>
    /// The pulses that the pin carries from now on, or null. Their edges are not changes of their own, and <see cref="High"/> is then
    /// true, unless <see cref="Gpio.WatchEdges"/> has asked for them.
    /// </summary>
    public Pwm? Pwm { get; init; }
}

/// <summary>The pins of ports A to K, as seen from outside the chip.</summary>
public sealed class Gpio
{
    private const int PortCount = 11;

    private static readonly JournalFormat<PinChange> HistoryFormat = new(change => change.Time, Write, Read, PageLength: 1 << 16);

    private readonly Stm32F4 _board;
    private readonly Journal<PinChange> _history = new(HistoryFormat);

    [NotSaved]
    private readonly GpioPort[] _ports;

    internal Gpio(Stm32F4 board)
    {
        _board = board;
        _ports = [.. Enumerable.Range(0, PortCount).Select(index => new GpioPort(board, index))];
    }

    public event Action<PinChange>? Changed;

    /// <summary>A port has worked out its pins anew, as it does after each write. No level need have changed.</summary>
    internal event Action? PortUpdated;

    /// <summary>Every change of level or of PWM, oldest first. In a long run the older ones are read from a temporary file.</summary>
    public IReadOnlyList<PinChange> History => _history;

    internal IReadOnlyList<GpioPort> Ports => _ports;

    /// <summary>The address of the registers of a pin's port.</summary>
    public uint PortAddress(Pin pin) => Ports[pin.Port].BaseAddress;

    /// <summary>The level at this instant. A pin that nothing drives or pulls up is low.</summary>
    public bool IsHigh(Pin pin) => ((Ports[pin.Port].Levels >> pin.Bit) & 1) != 0;

    /// <summary>The pin is at a level, and not just between two pulses.</summary>
    public bool Holds(Pin pin, bool high) => IsHigh(pin) == high && PwmOf(pin) is null;

    /// <summary>The pulses that a timer puts on a pin, or null.</summary>
    public Pwm? PwmOf(Pin pin) => Ports[pin.Port].PwmOf(pin.Bit);

    public bool IsOutput(Pin pin) => ((Ports[pin.Port].Outputs >> pin.Bit) & 1) != 0;

    /// <summary>
    /// Drives a pin from outside, or with null lets it go. This beats a pull resistor, and yields to the pin's own output.
    /// </summary>
    public void Drive(Pin pin, bool? high) => Ports[pin.Port].Drive(pin.Bit, high);

    /// <summary>Shorts a pin to the supply or to ground, or with null ends the short. This beats the pin's own output.</summary>
    public void Tie(Pin pin, bool? high) => Ports[pin.Port].Tie(pin.Bit, high);

    /// <summary>
    /// Makes each edge of a pin's PWM a change, until the result is disposed. The core then stops at every one, which is slow.
    /// </summary>
    public IDisposable WatchEdges(Pin pin)
    {
        Ports[pin.Port].AddWatchers(pin.Bit, 1);
        return new Undo(() => Ports[pin.Port].AddWatchers(pin.Bit, -1));
    }

    /// <summary>What <see cref="Tie"/> last gave a pin.</summary>
    internal bool? TieOf(Pin pin) => Ports[pin.Port].TieOf(pin.Bit);

    /// <summary>To be called when a timer's outputs, or who listens to them, may have changed.</summary>
    internal void FollowTimers()
    {
        foreach (GpioPort port in _ports)
        {
            port.FollowTimers();
        }
    }

    internal bool WantsEdgesOf(int timer)
    {
        foreach (GpioPort port in _ports)
        {
            if (port.WantsEdgesOf(timer))
            {
                return true;
            }
        }

        return false;
    }

    internal void NotePortUpdated() => PortUpdated?.Invoke();

    internal void Record(PinChange change, bool isEdge)
    {
        _history.Add(change);
        if (isEdge)
        {
            _board.Exti.OnEdge(change.Pin, change.High);
        }

        if (change.Pin == Pwr.WakeUpPin)
        {
            _board.Pwr.UpdateWakeUp();
        }

        Changed?.Invoke(change);
    }

    private static void Write(BinaryWriter writer, PinChange change)
    {
        writer.Write((byte)change.Pin.Number);
        writer.Write(change.High);
        writer.Write(change.Pwm is not null);
        if (change.Pwm is Pwm pwm)
        {
            writer.Write(pwm.Hz);
            writer.Write(pwm.Duty);
        }
    }

    private static PinChange Read(BinaryReader reader, TimeSpan time) => new(new(reader.ReadByte()), reader.ReadBoolean(), time)
    {
        Pwm = reader.ReadBoolean() ? new Pwm(reader.ReadDouble(), reader.ReadDouble()) : null,
    };
}
