using NfClassB.Images;

namespace NfClassB.VirtualBoard.Peripherals;

public sealed record PinChange(Pin Pin, bool High, TimeSpan Time);

/// <summary>The pins of ports A to K, as seen from outside the chip.</summary>
public sealed class Gpio
{
    private const int PortCount = 11;

    private readonly Stm32F4 _board;
    private readonly List<PinChange> _history = [];

    internal Gpio(Stm32F4 board)
    {
        _board = board;
        Ports = [.. Enumerable.Range(0, PortCount).Select(index => new GpioPort(board, index))];
    }

    public event Action<PinChange>? Changed;

    /// <summary>Every change of level, oldest first.</summary>
    public IReadOnlyList<PinChange> History => _history;

    internal IReadOnlyList<GpioPort> Ports { get; }

    /// <summary>The address of the registers of a pin's port.</summary>
    public uint PortAddress(Pin pin) => Ports[pin.Port].BaseAddress;

    /// <summary>A pin that nothing drives or pulls up is low.</summary>
    public bool IsHigh(Pin pin) => ((Ports[pin.Port].Levels >> pin.Bit) & 1) != 0;

    public bool IsOutput(Pin pin) => ((Ports[pin.Port].Outputs >> pin.Bit) & 1) != 0;

    /// <summary>Drives a pin from outside, or with null lets it go. This beats a pull resistor, and yields to the pin's own output.</summary>
    public void Drive(Pin pin, bool? high) => Ports[pin.Port].Drive(pin.Bit, high);

    /// <summary>Shorts a pin to the supply or to ground, or with null ends the short. This beats the pin's own output.</summary>
    public void Tie(Pin pin, bool? high) => Ports[pin.Port].Tie(pin.Bit, high);

    internal void Record(Pin pin, bool high)
    {
        var change = new PinChange(pin, high, _board.Now);
        _history.Add(change);
        _board.Exti.OnEdge(pin, high);
        if (pin == Pwr.WakeUpPin)
        {
            _board.Pwr.UpdateWakeUp();
        }

        Changed?.Invoke(change);
    }
}
