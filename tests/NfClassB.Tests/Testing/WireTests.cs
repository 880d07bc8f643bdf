using System.Device.Gpio;
using NfClassB.Monitors;
using NfClassB.Testing;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class WireTests : WorldTest
{
    private const int Coil = 24, Contact = 32;

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1, 1)]
    public void A_scan_of_a_keypad_finds_the_one_key_that_a_wire_closes(int row, int column)
    {
        int[] rowPins = [32, 33], columnPins = [34, 1];
        HashSet<(int, int)> found = [];
        Host((io, _) =>
        {
            GpioPin[] rows = Array.ConvertAll(rowPins, pin => io.Gpio.OpenPin(pin, PinMode.Output, PinValue.High));
            GpioPin[] columns = Array.ConvertAll(columnPins, pin => io.Gpio.OpenPin(pin, PinMode.InputPullUp));
            return () =>
            {
                foreach ((int index, GpioPin scanned) in rows.Index())
                {
                    scanned.Write(PinValue.Low);
                    found.UnionWith(columns.Index().Where(one => one.Item.Read() == PinValue.Low).Select(one => (index, one.Index)));
                    scanned.Write(PinValue.High);
                }
            };
        });
        Bench.WaitRunning();
        Bench.Wire(rowPins[row], columnPins[column]);
        Bench.Advance(Ms(100));
        Assert.Equal((row, column), Assert.Single(found));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("01", "01")]
    [InlineData("00 10", "00 10")]
    [InlineData("00 01 10", "00 01 10 11")]
    public void A_scan_that_lets_its_idle_rows_float_finds_the_keys_that_are_pressed(string pressed, string seen)
    {
        int[] rowPins = [32, 33], columnPins = [34, 1];
        SortedSet<string> found = [];
        Host((io, _) =>
        {
            GpioPin[] rows = Array.ConvertAll(rowPins, pin => io.Gpio.OpenPin(pin, PinMode.Input));
            GpioPin[] columns = Array.ConvertAll(columnPins, pin => io.Gpio.OpenPin(pin, PinMode.InputPullUp));
            return () =>
            {
                found.Clear();
                foreach ((int index, GpioPin scanned) in rows.Index())
                {
                    scanned.SetPinMode(PinMode.Output);
                    scanned.Write(PinValue.Low);
                    found.UnionWith(columns.Index().Where(one => one.Item.Read() == PinValue.Low).Select(one => $"{index}{one.Index}"));
                    scanned.SetPinMode(PinMode.Input);
                }
            };
        });
        Bench.WaitRunning();
        void Set(bool isDown)
        {
            foreach (string key in pressed.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                Bench.SetKey(rowPins[key[0] - '0'], columnPins[key[1] - '0'], isDown);
            }

            Bench.Advance(Ms(100));
        }

        Set(isDown: true);
        Assert.Equal(seen, string.Join(' ', found));
        Set(isDown: false);
        Assert.Empty(found);
    }

    [Fact]
    public void A_chain_of_wires_without_delay_settles_before_time_passes()
    {
        Bench.Wire("PC0", "PC1", invert: true);
        Bench.Wire("PC1", "PD0", invert: true);
        Bench.SetPin("PC0", true);
        Assert.Equal((false, true), (Bench.IsHigh("PC1"), Bench.IsHigh("PD0")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_active_low_relay_that_welds_stays_closed_and_is_found_when_it_should_open(bool invert)
    {
        bool on = true;
        HostActiveLowRelay(invert, () => on);
        Bench.WaitPin(Coil, high: false);
        Bench.WaitRunning();
        Bench.Advance(Ms(100));
        Bench.Weld(Contact);
        Bench.ExpectPin(Contact, high: invert, Ms(200));
        Bench.ExpectNoFault();
        on = false;
        Bench.ExpectFault(ModuleId.DigitalIO, FaultReason.OutputMismatch, Ms(300));
    }

    [Fact]
    public void One_that_was_welded_before_power_on_is_found_by_the_start()
    {
        HostActiveLowRelay(invert: false, () => false);
        Bench.Weld(Contact);
        Bench.ExpectFault(ModuleId.DigitalIO, FaultReason.OutputMismatch, Ms(1000));
        Assert.False(Bench.IsHigh(Contact));
    }

    private void HostActiveLowRelay(bool invert, Func<bool> isOn)
    {
        Host((_, supervisor) =>
        {
            var relay = new SafeOutput(supervisor, Coil, ActiveLevel.Low, Contact, invert ? ActiveLevel.High : ActiveLevel.Low, 40);
            return () => relay.Switch(isOn());
        });
        Bench.SetPin(Coil, true);
        Bench.Wire(Coil, Contact, Ms(10), invert);
    }

    private void Host(Func<HostedIo, Supervisor, Action> setUp) => Bench = TestBench.Hosted(
        io =>
        {
            var supervisor = new Supervisor(io.Board, 1000, io.PrintFault, 20);
            Action work = setUp(io, supervisor);
            return new(supervisor, supervisor.Start, () =>
            {
                if (supervisor.Step())
                {
                    work();
                }
            });
        },
        NewBoard());
}
