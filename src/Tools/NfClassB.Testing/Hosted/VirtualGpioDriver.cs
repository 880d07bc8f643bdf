using System.Device.Gpio;
using NfClassB.Images;
using NfClassB.Runtime.Libraries;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

/// <summary>System.Device.Gpio over a virtual board's port registers, in place of nanoCLR's driver.</summary>
internal sealed class VirtualGpioDriver(KernelHost host) : GpioDriver
{
    private readonly List<(int Pin, PinEventTypes Edges, PinChangeEventHandler Handler, int Since)> _handlers = [];
    private int _raised;

    protected override int PinCount => PinSources.PinCount;

    private IReadOnlyList<PinChange> History => host.Board.Gpio.History;

    // Managed code whose core has stopped must not reach a pin.
    private Stm32F4 Chip => host.Abort is null ? host.Board : throw host.Abort;

    public void RaiseEvents()
    {
        // A restored snapshot has a shorter history.
        int next = _handlers.Count == 0 ? History.Count : Math.Min(_raised, History.Count);
        for (_raised = History.Count; next < _raised; next++)
        {
            PinChange change = History[next];
            PinEventTypes edge = change.High ? PinEventTypes.Rising : PinEventTypes.Falling;
            var listeners = _handlers.FindAll(entry => entry.Pin == change.Pin.Number && entry.Edges.HasFlag(edge) && next >= entry.Since);
            foreach (var entry in listeners)
            {
                entry.Handler(this, new(edge, entry.Pin));
            }
        }
    }

    protected override void OpenPin(int pinNumber)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(pinNumber);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(pinNumber, PinCount);
    }

    protected override void ClosePin(int pinNumber) => _handlers.RemoveAll(entry => entry.Pin == pinNumber);

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => Enum.IsDefined(mode);

    protected override PinMode GetPinMode(int pinNumber) => host.Board.Gpio.IsOutput(new(pinNumber))
        ? PinMode.Output
        : (Pull)((Chip.Read32(Chip.Gpio.PortAddress(new(pinNumber)) + ChipAccess.Pupdr) >> (2 * new Pin(pinNumber).Bit)) & 3) switch
        {
            Pull.Up => PinMode.InputPullUp,
            Pull.Down => PinMode.InputPullDown,
            _ => PinMode.Input,
        };

    protected override void SetPinMode(int pinNumber, PinMode mode)
    {
        Pull pull = mode switch { PinMode.InputPullUp => Pull.Up, PinMode.InputPullDown => Pull.Down, _ => Pull.None };
        Chip.SetPinField(new(pinNumber), ChipAccess.Pupdr, 2, (uint)pull);
        Chip.SetPinField(new(pinNumber), ChipAccess.Moder, 2, (uint)(mode == PinMode.Output ? PortMode.Output : PortMode.Input));
    }

    protected override PinValue Read(int pinNumber) => Chip.ReadPin(new(pinNumber));

    protected override void Write(int pinNumber, PinValue value) => Chip.WritePin(new(pinNumber), value == PinValue.High);

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException("A hosted appliance cannot wait inside a step. Use ValueChanged.");

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        _handlers.Add((pinNumber, eventTypes, callback, History.Count));

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        _handlers.RemoveAll(entry => entry.Pin == pinNumber && entry.Handler == callback);
}
