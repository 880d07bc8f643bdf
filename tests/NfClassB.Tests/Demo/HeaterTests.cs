using System.Device.Gpio;
using System.Reflection;
using System.Text.Json;
using NfClassB.Appliance;
using NfClassB.Cli.Demo;
using NfClassB.Images;
using NfClassB.Testing;
using NfClassB.Tests.Testing;

namespace NfClassB.Tests.Demo;

/// <summary>With the button down at a reset, nanoBooter stays in charge and blinks the LEDs.</summary>
public class HeaterTests
{
    [Theory]
    [InlineData("NUCLEO-F429ZI")]
    [InlineData("NUCLEO-F411RE")]
    public void The_relay_is_not_on_a_pin_that_the_booter_blinks(string board) =>
        Assert.DoesNotContain(new Pin(Heater.RelayPin), BoardFile.Load(board).Leds);

    [Fact]
    public void A_lock_out_ends_only_once_the_button_is_up_and_has_stopped_bouncing()
    {
        using var run = new HeaterRun(BoardFile.Load());
        TestBench bench = run.Bench;
        bench.WaitRunning();
        bench.SetTemperature(95);
        bench.ExpectFault(ModuleId.User);
        bench.SetTemperature(25);
        foreach ((bool down, int ms) in new[] { (true, 200), (false, 25), (true, 25), (false, 45), (true, 2000) })
        {
            bench.SetPin("PC13", down);
            bench.Advance(TimeSpan.FromMilliseconds(ms));
            Assert.Empty(bench.Chip.Resets);
        }

        bench.SetPin("PC13", false);
        bench.WaitPin(Heater.RelayPin, true, TimeSpan.FromSeconds(1));
        Assert.Single(bench.Chip.Resets);
        Assert.Equal(
            [SupervisorState.Off, SupervisorState.Running, SupervisorState.Failed, SupervisorState.Off, SupervisorState.Running],
            bench.Supervision.History.Select(change => change.State));
    }

    [Theory]
    [InlineData("stuck-relay-pin.yaml")]
    [InlineData("stopped-clock.yaml")]
    public void The_second_relay_drops_where_the_first_cannot(string file) =>
        Tool.NfClassB("demo", "--scenario", Repository.PathOf($"boards/NUCLEO-F429ZI/Appliance/{file}")).Succeeded();

    [Theory]
    [InlineData("low-supply.yaml")]
    [InlineData("overheating-unplugged.yaml")]
    [InlineData("switch-off.yaml")]
    public void The_heater_retries_locks_out_and_switches_off_as_its_scenarios_say(string file) =>
        Tool.NfClassB("demo", "--scenario", Repository.PathOf($"boards/NUCLEO-F429ZI/Appliance/{file}")).Succeeded();

    [Fact]
    public void The_pulsed_enable_is_one_long_pulse_in_a_trace_and_leaves_nothing_to_warn_of()
    {
        using var run = new HeaterRun(BoardFile.Load());
        TestBench bench = run.Bench;
        bench.Advance(TimeSpan.FromSeconds(1));
        bench.SetTemperature(95);
        bench.ExpectFault(ModuleId.User);
        bench.Advance(TimeSpan.FromMilliseconds(100));

        Assert.InRange(bench.Chip.Gpio.History.Count(change => change.Pin == HeaterRun.Enable), 80, 120);
        List<(TimeSpan Time, double Least, double Most)> enable = Testing.Trace.Of(bench).Points("PB9");
        Assert.Equal([0, 1, 0], enable.Select(point => point.Most));
        Assert.Equal(bench.Failures[0].Time.TotalSeconds, enable[^1].Time.TotalSeconds, 0.015);
        Assert.Empty(bench.UnsafeBeforeStart);
        Assert.Empty(bench.DrivenAfterFailure);
    }

    // An upset reaches PUPDR through its lock.
    [Fact]
    public void The_demo_names_a_safe_output_that_is_pulled_up_after_the_failure_and_a_pin_that_is_still_driven()
    {
        string[] command =
        [
            "demo", "--fault", "clock:+40%@0.2", "--fault", "upset:0x40020000:2@0.1",
            "--fault", "upset:0x4002040C:17@2", "--fault", "upset:0x4002040C:16@2",
        ];
        const string Unsafe = "The safe output PB8 is pulled up while the supervisor is failed.";
        string text = Tool.NfClassB(command).Output;
        Assert.Contains($"At 2.000 s: {Unsafe}", text);
        Assert.Contains("After the failure, PA1 is driven low.", text);

        JsonElement json = Tool.NfClassB([.. command, "--json"]).Json;
        Assert.Equal(Unsafe, Assert.Single(json.GetProperty("unsafeOutputs").EnumerateArray()).GetProperty("message").GetString());
        Assert.Equal("PA1", Assert.Single(json.GetProperty("drivenAfterFailure").EnumerateArray()).GetProperty("pin").GetString());
    }

    [Fact]
    public void The_demo_warns_of_a_relay_that_is_pulled_up_before_start_and_still_passes()
    {
        string[] command = ["demo", "--fault", "upset:0x4002040C:16", "--seconds", "0.2"];
        Assert.Contains("Warning: The safe output PB8 was pulled up at 0.0", Tool.NfClassB(command).Succeeded().Output);
        JsonElement warning = Assert.Single(Tool.NfClassB([.. command, "--json"]).Json.GetProperty("warnings").EnumerateArray());
        Assert.Equal(("PB8", "pulled up"), (warning.GetProperty("pin").GetString(), warning.GetProperty("state").GetString()));
    }

    /// <param name="before">The button at each step before the flip: 1 is down.</param>
    /// <param name="after">And after it, for as long as a sound button gives no click.</param>
    [Theory]
    [InlineData("", "0000000000")]
    [InlineData("11", "1111111111")]
    [InlineData("11", "000")]
    [InlineData("100", "01000")]
    public void No_flipped_bit_of_the_button_gives_a_click(string before, string after)
    {
        GpioPin pin = null;
        using var bench = TestBench.Hosted(
            io =>
            {
                pin = io.Gpio.OpenPin(io.Board.ButtonPin, PinMode.Input);
                return new(new(io.Board, 1000, io.PrintFault), () => false, () => { });
            },
            Mixer.Board);
        bench.Advance(TimeSpan.FromMilliseconds(1));
        Type type = typeof(Heater).Assembly.GetType("NfClassB.Appliance.Button");
        FieldInfo[] fields =
            [.. type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Where(field => field.FieldType != typeof(GpioPin))];
        Assert.NotEmpty(fields);
        foreach (bool restsHigh in new[] { false, true })
        {
            bool Clicks(object button, string steps) => steps.Any(step =>
            {
                bench.Chip.Gpio.Drive(new(pin.PinNumber), (step == '1') != restsHigh);
                return (bool)type.GetMethod("WasClicked").Invoke(button, null);
            });

            foreach ((FieldInfo field, int bit) in fields.SelectMany(field => Enumerable.Range(0, 32).Select(bit => (field, bit))))
            {
                bench.Chip.Gpio.Drive(new(pin.PinNumber), restsHigh);
                object button = Activator.CreateInstance(type, pin);
                Assert.False(Clicks(button, before));
                field.SetValue(button, (int)field.GetValue(button) ^ (1 << bit));
                Assert.False(Clicks(button, after), $"Bit {bit} of {field.Name}");
                Assert.True(field.IsInitOnly || Clicks(button, "10000"), $"No click after bit {bit} of {field.Name}");
            }
        }
    }
}
