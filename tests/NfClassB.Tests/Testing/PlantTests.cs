using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.Tests.VirtualBoard;
using NfClassB.VirtualBoard.Faults;
using NfClassB.VirtualBoard.Peripherals;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class PlantTests : WorldTest
{
    private const string On = "- set-pin: { pin: PB8, value: 1 }\n", Off = "- set-pin: { pin: PB8, value: 0 }\n";
    private const string Contact = "- wire: { from: PB8, to: PE3, invert: true }\n", Pump = "- charge-pump: { from: PB9, to: PE7 }\n";
    private const string Probe = "- attach-i2c: { name: probe, bus: 1, address: 0x48 }\n";

    [Theory]
    [InlineData(0.05)]
    [InlineData(2)]
    [InlineData(600)]
    public void A_lag_covers_63_percent_of_the_way_in_each_time_constant_up_and_down(double seconds)
    {
        Run(FormattableString.Invariant($"{On}- lag: {{ from: PB8, to: PA3, off: 1V, on: 3V, time-constant: {seconds}s }}"));
        Bench.Advance(Ms(1000 * seconds));
        Assert.Equal(3 - (2 / Math.E), Volts("PA3"), 0.002);
        Bench.SetPin("PB8", false);
        Bench.Advance(Ms(1000 * seconds));
        Assert.Equal(1 + ((2 - (2 / Math.E)) / Math.E), Volts("PA3"), 0.002);
    }

    [Theory]
    [InlineData(On, "", 1)]
    [InlineData(On, "active: low,", 0)]
    [InlineData(Off, "active: low,", 1)]
    [InlineData("", "active: low,", 0)] // It floats.
    [InlineData("- pulse: { pin: PB8, frequency: 2kHz, duty: 30% }\n", "", 0.3)] // Faster than the lag's steps, and in time with them.
    [InlineData(Off + "- inject: pin:PB8:stuck1\n", "", 1)]
    [InlineData(Off + Contact + "- weld: PE3\n", "", 1)]
    [InlineData(On + Contact + "- weld: PE3\n", "active: low,", 1)]
    [InlineData(On + Contact + "- weld: { pin: PE3, value: 1 }\n", "", 0)] // It is stuck open.
    [InlineData(On + Pump + "- pulse: { pin: PB9, frequency: 50Hz }\n", "through: PE7,", 1)]
    [InlineData(On + Pump + "- set-pin: { pin: PB9, value: 1 }\n", "through: PE7,", 0)]
    [InlineData(Off + Contact + Pump + "- weld: PE3\n- weld: PE7\n", "through: [PE7],", 1)]
    public void A_lag_settles_at_what_the_load_really_gets(string world, string keys, double power)
    {
        Run($"{world}- lag: {{ from: PB8, {keys} to: PA3, off: 1V, on: 2V, time-constant: 50ms }}\n- delay: 500ms");
        Assert.Equal(1 + power, Volts("PA3"), 0.002);
    }

    [Fact]
    public void A_model_sees_a_timers_duty_and_an_output_that_a_reset_lets_float()
    {
        Bench = Mixer.Bench();
        Bench.SetPin(Mixer.Lid, false);
        (double Duty, double Gaps, double Relay) seen = default;
        Bench.Model(Ms(10), step => seen = (step.Power(Mixer.Motor), step.Power(Mixer.Motor, true), step.Power(Mixer.Relay, true)));
        Bench.WaitPwm(Mixer.Motor);
        Bench.Advance(Ms(50));
        Assert.Equal((0.25, 0.75, 1), (Math.Round(seen.Duty, 3), Math.Round(seen.Gaps, 3), seen.Relay));
        Bench.SetVoltage("VDD", 0);
        Bench.Advance(Ms(30));
        Assert.Equal((0, 0, 0), seen);
    }

    [Fact]
    public void Without_an_off_value_a_level_stays_and_a_second_load_drains_it()
    {
        Run($$"""
            {{On}}- set-voltage: { pin: PA3, value: 0.5V }
            - lag: { from: PB8, to: PA3, on: 6V, time-constant: 1ms }
            - lag: { from: PB8, to: PA3, on: 2.5V, time-constant: 10s }
            - lag: { from: PB9, to: PA3, on: 0V, time-constant: 10s }
            - wait-voltage: { pin: PA3, above: 1.5V }
            """);
        Assert.Equal(10 * Math.Log(2), Bench.Now.TotalSeconds, 0.07);
        Run(Off + "- expect-voltage: { pin: PA3, above: 1.5V, below: 1.51V, for: 1min }\n- set-pin: { pin: PB9, value: 1 }");
        Assert.Matches(
            @"PA3 to stay above 1 V for 10 s, but it was 0\.99\d* V at 71\.", Fails("- expect-voltage: { pin: PA3, above: 1V, for: 10s }"));
        Assert.Contains("to be above 2 V within 1 s, but it is 0.9", Fails("- wait-voltage: { pin: PA3, above: 2V, timeout: 1s }"));
    }

    [Fact]
    public void A_lag_warms_the_chips_own_sensor_from_where_a_step_has_put_it()
    {
        Run(On + "- lag: { from: PB8, to: chip-temperature, off: 20, on: 100°C, time-constant: 1s }\n- set-temperature: 60");
        Bench.Advance(Ms(1000));
        Assert.Equal(100 - (40 / Math.E), 25 + ((Bench.Chip.Adc[18] - 0.76) / 0.0025), 0.2);
    }

    [Theory]
    [InlineData("uint8", 200, 200, 0)]
    [InlineData("int8", -100, 0x9C, 0)]
    [InlineData("uint16be", 0xABCD, 0xAB, 0xCD)]
    [InlineData("int16le", -400, 0x70, 0xFE)]
    public void A_register_gets_there_though_each_step_is_less_than_one_count(string format, int on, byte first, byte second)
    {
        Run($"{On}{Probe}- lag: {{ from: PB8, device: probe, register: 4, format: {format}, off: 10, on: {on}, time-constant: 2s }}");
        Assert.Equal(10, Bench.Device("probe")[4] + Bench.Device("probe")[5]);
        Bench.Advance(Ms(30_000));
        Assert.Equal((first, second), (Bench.Device("probe")[4], Bench.Device("probe")[5]));
    }

    [Fact]
    public void A_reading_of_two_bytes_is_never_half_old_and_half_new()
    {
        var device = new RegisterDevice { [0] = 0x01, [1] = 0xFF };
        device.Write(0);
        byte high = device.Read();
        (device[0], device[1]) = (0x02, 0x00);
        Assert.Equal((0x01, 0xFF), (high, device.Read()));
        device.BeginTransfer();
        device.Write(1);
        Assert.Equal(0x00, device.Read());
    }

    [Fact]
    public void A_motor_makes_as_many_pulses_as_it_has_turned_and_coasts_to_a_stop()
    {
        Run("- pulse: { pin: PB8, frequency: 1kHz, duty: 50% }\n- motor: { from: PB8, to: PF15, frequency: 200.1Hz, time-constant: 1s }");
        Bench.Advance(Ms(5000));
        double[] edges = Edges("PF15");
        Assert.Equal(2 * 100 * (5 - 1 + Math.Exp(-5)), edges.Length, 2.0);
        Assert.Equal(0.01, edges[^1] - edges[^3], 0.0001);
        Bench.SetPin("PB8", false);
        Bench.Advance(Ms(60_000));
        Assert.Equal(2 * 100 * 5, Edges("PF15").Length, 2.0);
        Assert.InRange(Edges("PF15")[^1], 9, 15);

        Run(On + "- set-pin: { pin: PF15, value: 0 }\n- expect-pin: { pin: PF15, value: 0, for: 1s }");
    }

    [Fact]
    public void A_model_in_csharp_closes_the_loop_around_firmware_and_is_no_stimulus()
    {
        Bench = TestBench.Firmware(BareImage.Build("cutout.c"));
        Bench.Pulse("PC1", 10);
        double volts = 0;
        IDisposable model = Bench.Model(Ms(5), step =>
        {
            volts += step.Seconds * ((3 * step.Power("PB8")) - volts);
            Bench.SetVoltage("PA3", volts);
            Bench.Pulse("PC0", hertz: 20 * step.Power("PB9"));
        });
        Bench.ExpectNoFault(Ms(2000));
        Assert.Equal(1.65, volts, 0.02);
        Assert.Equal(2 * 20 * 2, Edges("PC0").Length, 2.0);
        Assert.Single(Bench.Stimuli);

        model.Dispose();
        double last = volts;
        Bench.Advance(Ms(100));
        Assert.Equal(last, volts);
    }

    [Fact]
    public void A_model_that_throws_or_waits_fails_the_test_and_not_the_application()
    {
        Bench = TestBench.Application(Repository.PathOf("tests/Applications/thermostat-oven"), fast: true);
        Bench.Model(Ms(10), step => Bench.SetVoltage("PA3", Bench.IsRunning ? double.NaN : 1));
        Assert.IsType<InputException>(Assert.Throws<BenchException>(() => Bench.Advance(Ms(10_000))).InnerException);
        Bench.ExpectNoFault(Ms(200));
        Assert.Throws<InvalidOperationException>(() => Bench.Model(Ms(1), _ => Bench.Advance(Ms(1))));
        Assert.Throws<InputException>(() => Bench.Model(TimeSpan.Zero, _ => { }));
    }

    [Fact]
    public void The_trace_takes_a_modelled_voltage_only_when_it_has_moved()
    {
        Run(On + "- lag: { from: PB8, to: PA3, off: 1V, on: 2V, time-constant: 1s }\n- delay: 1min");
        IReadOnlyList<(TimeSpan Time, double Value)> history = Bench.VoltageAt("PA3").History;
        Assert.InRange(history.Count, 200, 1001);
        Assert.Equal(2, history[^1].Value, 0.001);
    }

    [Fact]
    public void A_snapshot_puts_back_every_model_and_every_broken_sensor()
    {
        Run($$"""
            - pulse: { pin: PB8, frequency: 7Hz }
            {{Probe}}{{Contact}}- lag: { from: PB8, to: PA3, off: 0V, on: 3V, time-constant: 3s }
            - lag: { from: PB8, device: probe, register: 0, off: 0, on: 255, time-constant: 3s }
            - motor: { from: PB8, to: PF15, frequency: 30Hz, time-constant: 3s }
            - repeat: { every: 300ms, times: 6, steps: [set-pin: { pin: PC1, value: 1 }, delay: 9ms, short: PC1, restore: PC1] }
            - delay: 1234ms
            """);
        Action restore = Bench.Snapshot();
        string Trial()
        {
            restore();
            Bench.Advance(Ms(1000));
            RegisterDevice probe = Bench.Device("probe");
            string seen = $"{Volts("PA3")} {probe[0]} {probe.IsFrozen} {Bench.VoltageAt("PA3").History.Count} "
                + string.Join(' ', [.. Edges("PF15"), .. Edges("PC1")]);
            Run("- weld: PE3\n- unplug: PA3\n- short: PF15\n- lag: { from: PB8, to: PA3, on: 0V, time-constant: 1s }");
            Bench.Freeze(probe);
            Bench.Advance(Ms(555));
            return seen;
        }

        Assert.Equal(Trial(), Trial());
    }

    [Fact]
    public void The_models_keep_running_in_each_trial_of_a_campaign_from_the_same_state()
    {
        Tool.NfClassB("stamp", BareImage.Build("cutout.c"), "-o", PathOf("cutout.hex")).Succeeded();
        string world = Save("""
            steps:
              - lag: { from: PB8, to: PA3, off: 0V, on: 3.2V, time-constant: 500ms }
              - motor: { from: PB9, to: PC0, frequency: 30Hz, time-constant: 50ms }
              - repeat: { every: 100ms, steps: [set-pin: { pin: PC1, value: 1 }, delay: 50ms, set-pin: { pin: PC1, value: 0 }] }
            """);
        using var rig = new FirmwareRig(
            BareImage.Board, ImageReader.Read([PathOf("cutout.hex")], BareImage.Board), Ms(1000), [new(new Pin(25), false)], world);
        var stuckOn = new Trial(FaultClass.Replay, "", [FaultSpec.Parse("pin:PB8:stuck1@5.1", BareImage.Board)]);

        // That is how long the lag takes from 1.65 V to the cut-out's 2.5 V.
        TimeSpan? time = rig.Run(stuckOn).Time;
        Assert.Equal(0.5 * Math.Log(1.55 / 0.7), time.Value.TotalSeconds, 0.02);
        Assert.Equal(time, rig.Run(stuckOn).Time);
        Assert.Empty(rig.RunWithoutFault(effort: 0.1).Alarms);
    }

    [Fact]
    public void The_manual_shows_the_ovens_own_scenario() => Assert.Contains(
        File.ReadAllText(Repository.PathOf("tests/Applications/thermostat-oven/world.yaml")),
        File.ReadAllText(Repository.PathOf("docs/plant.md")));

    [Theory]
    [InlineData("lag: { from: PB8, to: PA3, on: 1V, time-constant: 0s }", "above zero")]
    [InlineData("lag: { from: PB8, to: PA3, on: 1V, time-constant: -3s }", "a time with its unit")]
    [InlineData("lag: { from: PB8, to: PA3, on: .nan, time-constant: 1s }", "a voltage")]
    [InlineData("lag: { from: heater, to: PA3, on: 1V, time-constant: 1s }", "is not a pin")]
    [InlineData("lag: { from: PB8, to: PB9, on: 1V, time-constant: 1s }", "not an analog input")]
    [InlineData("lag: { from: PB8, through: PB8, to: PA3, on: 1V, time-constant: 1s }", "in series with itself")]
    [InlineData("lag: { from: PB8, to: PA3, register: 1, on: 1V, time-constant: 1s }", "needs a 'device'")]
    [InlineData("lag: { from: PB8, to: PA3, device: probe, on: 1, time-constant: 1s }", "not both")]
    [InlineData("lag: { from: PB8, device: probe, register: 1, on: 256, time-constant: 1s }", "from 0 to 255")]
    [InlineData("lag: { from: PB8, device: probe, register: 255, format: int16be, on: 1, time-constant: 1s }", "from 0 to 254")]
    [InlineData("motor: { from: PB8, to: PB8, frequency: 1Hz, time-constant: 1s }", "cannot both")]
    [InlineData("motor: { from: PB8, to: PB9, frequency: 1e9Hz, time-constant: 1s }", "to 20kHz")]
    [InlineData("expect-voltage: PA3", "needs 'above', 'below' or both")]
    [InlineData("wait-voltage: { pin: PA3, above: 2V, below: 1V }", "no less than")]
    public void A_bad_model_is_refused_with_its_line(string step, string message) =>
        Assert.Matches($@"world\.yaml, line 3: .*{message}", Refusal($"steps:\n{Probe}- {step}"));
}
