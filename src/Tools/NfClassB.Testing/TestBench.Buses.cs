using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.Testing;

// The devices on the chip's I2C and SPI buses.
public sealed partial class TestBench
{
    internal const int I2cBuses = 3, SpiBuses = 6, MostI2cAddress = 0x7F;

    // Each is listed under its place, and under its name if a scenario gave it one.
    private readonly List<(string Key, RegisterDevice Device)> _devices = [];

    /// <summary>Puts a chip with 256 registers on an I2C bus, at a 7-bit address. Set and read its registers through the result.</summary>
    public RegisterDevice AttachI2c(int bus, int address) =>
        Attach(I2cPlace(bus, address), device => Chip.I2c(bus).Attach(address, device));

    /// <summary>Puts a chip with 128 registers on an SPI bus, behind a select pin that is low while it listens.</summary>
    public RegisterDevice AttachSpi(int bus, PinName select) =>
        Attach(SpiPlace(bus, Resolve(select)), device => Chip.Spi(bus).Attach(Resolve(select), device));

    /// <summary>Puts an erased EEPROM with two address bytes on an I2C bus, at a 7-bit address. The sizes are in bytes.</summary>
    public Eeprom AttachEeprom(int bus, int address, int size = 4096, int pageSize = 32)
    {
        try
        {
            return Chip.I2c(bus).AttachEeprom(address, size, pageSize);
        }
        catch (ArgumentException problem)
        {
            throw new InputException(problem.Message);
        }
    }

    internal static string I2cPlace(int bus, int address) => $"I2C{bus}, address 0x{address:X2}";

    internal static string SpiPlace(int bus, Pin select) => $"SPI{bus}, select pin {select}";

    /// <param name="key">A place or a name.</param>
    internal RegisterDevice Device(string key) =>
        _devices.FindLast(entry => entry.Key == key).Device ?? throw new IOException($"No device is attached to {key}.");

    internal void NameDevice(string name, RegisterDevice device) => _devices.Add((name, device));

    internal void SetRegister(string device, byte register, byte value)
    {
        Device(device)[register] = value;
        Note($"{device}'s register 0x{register:X2} set to 0x{value:X2}");
    }

    internal void WaitRegister(string name, byte register, byte value, TimeSpan? timeout)
    {
        RegisterDevice device = Device(name);
        bool seen = device[register] == value;
        void Watch(byte written, byte content) => seen |= written == register && content == value;

        device.Written += Watch;
        try
        {
            if (!HappensWithin(timeout ?? DefaultTimeout, () => seen))
            {
                throw Failed(
                    $"Expected 0x{value:X2} in {name}'s register 0x{register:X2} within {Words.Span(timeout ?? DefaultTimeout)}, "
                    + $"but it holds 0x{device[register]:X2}.");
            }
        }
        finally
        {
            device.Written -= Watch;
        }
    }

    private RegisterDevice Attach(string place, Action<RegisterDevice> connect)
    {
        var device = new RegisterDevice();
        connect(
            _devices.Exists(entry => entry.Key == place) ? throw new InputException($"A device is attached to {place} already.") : device);
        _devices.Add((place, device));
        return device;
    }
}
