using NfClassB.Images;
using NfClassB.VirtualBoard.Peripherals;
using static System.FormattableString;

namespace NfClassB.Testing;

// Sensors that break. What they measure goes on changing, and the chip sees it again once they are restored.
public sealed partial class TestBench
{
    /// <summary>The pins to which the world gives a voltage, a level or pulses. The board's own button is left out.</summary>
    internal IEnumerable<Pin> SensorPins => AnalogInputs.Where(input => input.IsSet).Select(input => input.Pin).OfType<Pin>()
        .Union(_sources.Signals.Where(pin => _isConnected[pin.Number]));

    /// <summary>The pins that <see cref="Weld"/> takes.</summary>
    internal IEnumerable<Pin> Contacts => _sources.Contacts;

    internal IEnumerable<Pin> WireEnds => _sources.WireEnds;

    /// <summary>The pins that have pulses of their own, or a motor's.</summary>
    internal IEnumerable<Pin> PulsingPins => _sources.Pulsing;

    /// <summary>Each device on a bus, with its name or else its place.</summary>
    internal IEnumerable<(string Name, II2cTarget Device)> BusDevices =>
    [
        .. _devices.Where(entry => entry.Key.Length > 0).GroupBy(entry => entry.Device)
            .Select(keys => (keys.Last().Key, (II2cTarget)keys.Key)),
        .. Enumerable.Range(1, I2cBuses)
            .SelectMany(bus => Chip.I2c(bus).Eeproms.Select(entry => (I2cPlace(bus, entry.Address), entry.Device))),
    ];

    /// <summary>Cuts a sensor's wire. A level is left to the chip's pull resistor.</summary>
    /// <param name="pin">The input.</param>
    /// <param name="volts">What an ADC then reads. The default is VDDA, as with a thermistor that has a resistor to the supply.</param>
    public void Unplug(PinName pin, double? volts = null) => Stick(pin, volts ?? Chip.Adc.SupplyVolts, null, "unplugged");

    /// <summary>Shorts a sensor's wire to ground, or to another voltage. As a level, that is high from half of VDD.</summary>
    public void ShortCircuit(PinName pin, double volts = 0) =>
        Stick(pin, volts, volts >= Chip.Supply.Vdd / 2 && volts > 0, Invariant($"shorted to {volts} V"));

    /// <summary>Keeps a sensor at the voltage or the level that it has now.</summary>
    public void Freeze(PinName pin)
    {
        Pin input = SensorAt(pin);
        AnalogInputAt(input)?.StickAt(AnalogInputAt(input)!.Reading);
        _sources.Freeze(input);
        Note($"{Label(input)} frozen", isFault: true);
    }

    /// <summary>Repairs a sensor that was unplugged, shorted or frozen.</summary>
    public void Restore(PinName pin)
    {
        Pin input = SensorAt(pin);
        AnalogInputAt(input)?.StickAt(null);
        _sources.Unstick(input);
        Note($"{Label(input)} restored");
    }

    /// <summary>Takes a device off its bus. On I2C nothing acknowledges its address, and on SPI each byte reads as 0xFF.</summary>
    public void Unplug(RegisterDevice device) => Plug(device, isIn: false);

    /// <summary>Takes an EEPROM off its bus, so that nothing acknowledges its address.</summary>
    public void Unplug(Eeprom eeprom) => Plug(eeprom, isIn: false);

    /// <summary>Lets a device answer with what its registers hold now, whatever the test or a model puts there later.</summary>
    public void Freeze(RegisterDevice device)
    {
        Note($"{NameOf(device)} frozen", isFault: true);
        device.IsFrozen = true;
    }

    /// <summary>Repairs a device that was unplugged or frozen. It has kept its registers.</summary>
    public void Restore(RegisterDevice device)
    {
        Plug(device, isIn: true);
        device.IsFrozen = false;
    }

    /// <summary>Puts an EEPROM back on its bus.</summary>
    public void Restore(Eeprom eeprom) => Plug(eeprom, isIn: true);

    /// <summary>Keeps the load on a pin on, whether or not a wire shows its relay's contact.</summary>
    internal void WeldRelayOf(Pin coil)
    {
        _sources.WeldRelayOf(coil);
        Plant.Measure();
    }

    private void Stick(PinName pin, double volts, bool? high, string how)
    {
        Pin input = double.IsFinite(volts) ? SensorAt(pin) : throw new InputException($"{Label(Resolve(pin))} needs a finite value.");
        AnalogInputAt(input)?.StickAt(volts);
        _sources.StickAt(input, high);
        Note($"{Label(input)} {how}", isFault: true);
    }

    // One that has a voltage is in the trace by that, and not by its level.
    private Pin SensorAt(PinName pin) => AnalogInputAt(Resolve(pin)) is { IsSet: true } ? Resolve(pin) : Connect(pin);

    private void Plug(II2cTarget device, bool isIn)
    {
        Note($"{NameOf(device)} {(isIn ? "restored" : "unplugged")}", isFault: !isIn);
        device.IsPluggedIn = isIn;
    }

    private string NameOf(II2cTarget device) => Words.Printable(
        BusDevices.FirstOrDefault(entry => entry.Device == device).Name
        ?? throw new InputException("That device was not attached through this bench."));
}
