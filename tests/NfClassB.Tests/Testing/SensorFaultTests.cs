using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Peripherals;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class SensorFaultTests : WorldTest
{
    private const string Devices = """
        - attach-i2c: { name: probe, bus: 1, address: 0x48, registers: { 0: 7 } }
        - attach-spi: { name: gauge, bus: 2, select: PB12, registers: { 0: 8 } }

        """;

    private Mixer _mixer;

    [Theory]
    [InlineData("unplug: PA3", 3.3)]
    [InlineData("unplug: { pin: PA3, value: 0.1V }", 0.1)]
    [InlineData("short: PA3", 0)]
    [InlineData("short: { pin: PA3, value: 3V }", 3)]
    [InlineData("freeze: PA3", 1)]
    public void A_broken_sensor_hides_a_voltage_that_goes_on_changing(string step, double volts)
    {
        Run($$"""
            - set-pin: { pin: PB8, value: 1 }
            - lag: { from: PB8, to: PA3, off: 1V, on: 2V, time-constant: 100ms }
            - {{step}}
            - wait-voltage: { pin: PA3, above: 1.999V }
            """);
        Assert.Equal((volts, volts), (Volts("PA3"), Bench.VoltageAt("PA3").History[^1].Value));
        Run("- restore: PA3");
        Assert.Equal(2, Volts("PA3"), 0.001);
    }

    [Theory]
    [InlineData("unplug: PA1", true)] // The chip pulls it up.
    [InlineData("short: PA1", false)]
    [InlineData("short: { pin: PA1, value: 3.3V }", true)]
    [InlineData("freeze: PA1", false)]
    public void A_broken_sensor_hides_its_pulses(string step, bool high)
    {
        Bench = Mixer.Bench();
        Bench.Pulse(Mixer.Lid, hertz: 10);
        Bench.WaitRunning();
        Bench.WaitPin(Mixer.Lid, high: false);
        Run($"- {step}");
        Bench.ExpectPin(Mixer.Lid, high, Ms(200));
        Bench.Restore(Mixer.Lid);
        Bench.WaitPin(Mixer.Lid, !high, Ms(60));
        Assert.Empty(Bench.VoltageAt(Mixer.Lid).History);
    }

    [Fact]
    public void An_unplugged_device_does_not_answer_and_comes_back_with_its_registers()
    {
        Bench = Mixer.Bench(mixer => _mixer = mixer);
        Run(Devices + "- wait-running\n- unplug: probe\n- unplug: { device: gauge }");
        Assert.Throws<IOException>(() => ReadI2c());
        _mixer.Spi.Write([0, 99]);
        Assert.Equal(0xFF, ReadSpi());
        Bench.Restore(Bench.Device("probe"));
        Bench.Restore(Bench.Device("gauge"));
        Assert.Equal((7, 8), (ReadI2c(), ReadSpi()));
    }

    [Fact]
    public void A_frozen_device_answers_as_before_until_it_is_restored()
    {
        Bench = Mixer.Bench(mixer => _mixer = mixer);
        Run(Devices + "- wait-running\n- freeze: probe\n- freeze: gauge\n- set-register: { device: probe, register: 0, value: 70 }");
        Bench.Device("gauge")[0] = 80;
        Assert.Equal((7, 8), (ReadI2c(), ReadSpi()));
        Bench.Restore(Bench.Device("probe"));
        Assert.Equal((70, 8), (ReadI2c(), ReadSpi()));
    }

    [Fact]
    public void An_eeprom_can_be_unplugged_and_a_strangers_device_cannot()
    {
        Eeprom eeprom = Bench.AttachEeprom(1, 0x50);
        Bench.Unplug(eeprom);
        Assert.False(((II2cTarget)eeprom).Begin());
        Bench.Restore(eeprom);
        Assert.True(((II2cTarget)eeprom).Begin());
        Assert.Throws<InputException>(() => Bench.Unplug(new RegisterDevice()));
    }

    [Fact]
    public void The_bench_lists_all_that_a_scenario_has_given_it_to_break()
    {
        Run(Devices + """
            - attach-i2c: { bus: 2, address: 0x10 }
            - wire: { from: PB8, to: PE3 }
            - charge-pump: { from: PB9, to: PE7 }
            - set-pin: { pin: PF13, value: 0 }
            - lag: { from: PB8, to: PA3, on: 2V, time-constant: 1s }
            - motor: { from: PB8, to: PF15, frequency: 9Hz, time-constant: 1s }
            """);
        Assert.Equal("PA3 PF13 PF15", string.Join(' ', Bench.SensorPins));
        Assert.Equal("PE3 PE7", string.Join(' ', Bench.Contacts));
        Assert.Equal(["probe", "gauge", "I2C2, address 0x10"], Bench.BusDevices.Select(entry => entry.Name));
    }

    [Theory]
    [InlineData("unplug: prob", "Did you mean 'probe'")]
    [InlineData("unplug", "needs one pin or one device")]
    [InlineData("freeze: { pin: PA3, device: probe }", "needs one pin or one device")]
    [InlineData("freeze: gauge", "both have this name")]
    [InlineData("short: probe", "a shorted bus is not modelled")]
    [InlineData("unplug: { device: probe, value: 1V }", "has no voltage")]
    public void A_step_that_names_no_one_sensor_is_refused_with_its_line(string step, string message) =>
        Assert.Matches($"line 5: .*{message}", Refusal($"pins: {{ gauge: PA0 }}\nsteps:\n{Devices}- {step}"));

    private int ReadI2c()
    {
        byte[] read = new byte[1];
        _mixer.I2c.WriteRead([0], read);
        return read[0];
    }

    private int ReadSpi()
    {
        byte[] read = new byte[2];
        _mixer.Spi.TransferFullDuplex([0x80, 0], read);
        return read[1];
    }
}
