using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.Device.Spi;
using NfClassB.Images;
using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>What <c>Main</c> hands to an appliance on a real board, in its desktop form. Each boot has its own.</summary>
public sealed class HostedIo
{
    private readonly KernelHost _host;
    private readonly TestBench _bench;
    private readonly VirtualGpioDriver _driver;

    internal HostedIo(TestBench bench, KernelHost host, Board board)
    {
        (_bench, _host, Board, _driver) = (bench, host, board, new(host));
        Gpio = new(_driver);
    }

    /// <summary>The description that a supervisor takes.</summary>
    public Board Board { get; }

    /// <summary>The chip's pins, with pull resistors. <c>ValueChanged</c> is raised between steps, once for each edge.</summary>
    public GpioController Gpio { get; }

    /// <summary>A fail-safe handler that prints the fault, for an appliance that needs no other.</summary>
    public FailSafeHandler PrintFault { get; } = (_, fault) => Console.WriteLine(fault.ToString());

    /// <summary>A PWM output on one of the pin's timers, as <c>PwmChannel.CreateFromPin</c> makes it: stopped.</summary>
    public PwmChannel OpenPwm(PinName pin, int frequency = 400, double dutyCycle = 0.5) =>
        new HostedPwmChannel(_host, _bench.Resolve(pin), frequency, dutyCycle);

    /// <summary>The way to what is attached there. A transfer throws if nothing is, or if an EEPROM is busy.</summary>
    public I2cDevice OpenI2c(int bus, int address) =>
        new HostedI2cDevice(_host, new(bus, address), () =>
            _host.Board.I2c(bus).DeviceAt(address) ?? throw NothingAt(TestBench.I2cPlace(bus, address)));

    /// <summary>The way to what is attached there. A transfer throws if nothing is.</summary>
    public SpiDevice OpenSpi(int bus, PinName select)
    {
        Pin pin = _bench.Resolve(select);
        return new HostedSpiDevice(new(bus, pin.Number), () =>
            _host.Board.Spi(bus).DeviceBehind(pin) ?? throw NothingAt(TestBench.SpiPlace(bus, pin)));
    }

    /// <summary>A serial port, such as <c>USART6</c>. <c>Read</c> returns what has come, or 0, and never waits.</summary>
    public Stream OpenSerial(string port) => new HostedSerialStream(_host, _bench.Line(port));

    /// <summary>Calls the handlers of the edges that have come since the last call.</summary>
    internal void RaiseEvents() => _driver.RaiseEvents();

    private static IOException NothingAt(string place) => new($"No device is attached to {place}.");
}
