using System.Device.Gpio;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>System.Device.Gpio over a virtual board's port registers, in place of nanoCLR's driver. It has no events.</summary>
internal sealed class VirtualGpioDriver(KernelHost host) : GpioDriver
{
    private const uint Moder = 0x00, Idr = 0x10, Bsrr = 0x18;

    protected override int PinCount => 11 * 16;

    protected override void OpenPin(int pinNumber)
    {
    }

    protected override void ClosePin(int pinNumber)
    {
    }

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => mode is PinMode.Input or PinMode.Output;

    protected override PinMode GetPinMode(int pinNumber) => host.Board.Gpio.IsOutput(new(pinNumber)) ? PinMode.Output : PinMode.Input;

    protected override void SetPinMode(int pinNumber, PinMode mode)
    {
        int shift = 2 * new Pin(pinNumber).Bit;
        uint address = Register(pinNumber, Moder);
        host.Board.Write32(address, (host.Board.Read32(address) & ~(3u << shift)) | ((mode == PinMode.Output ? 1u : 0) << shift));
    }

    protected override PinValue Read(int pinNumber) => ((host.Board.Read32(Register(pinNumber, Idr)) >> new Pin(pinNumber).Bit) & 1) != 0;

    protected override void Write(int pinNumber, PinValue value) =>
        host.Board.Write32(Register(pinNumber, Bsrr), (value == PinValue.High ? 1u : 0x10000u) << new Pin(pinNumber).Bit);

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException();

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw new NotSupportedException();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException();

    // Managed code whose core has stopped must not reach a pin.
    private uint Register(int pinNumber, uint offset) => host.Abort is null ? host.Board.Gpio.PortAddress(new(pinNumber)) + offset : throw host.Abort;
}
