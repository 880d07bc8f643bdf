using NfClassB.Monitors;
using NfClassB.Testing;
using NfClassB.Tests.Supervision;
using static NfClassB.Tests.Supervision.Rig;

namespace NfClassB.Tests.Testing;

public sealed class TraceCauseTests : IDisposable
{
    private const string StuckBit = "ram:0x20010004:3:stuck1";

    private TestBench _bench;

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Neither_a_model_nor_a_harmless_fault_is_the_cause_of_a_silent_link()
    {
        Start(supervisor => supervisor.Add(new FrameReceiver(2, 200, 300, 0, 300)));
        _bench.Inject("pin:PA1:stuck1");
        for (int i = 0; i < 5; i++)
        {
            _bench.SetVoltage("PA3", 1 + (i / 300.0));
            _bench.Advance(Ms(100));
        }

        _bench.ExpectFault(ModuleId.Communication);
        var trace = Trace.Of(_bench);
        Assert.Equal([null], trace.Causes);
        Assert.Equal("safe state", Assert.Single(trace.Page.Descendants("b")).Value);
    }

    [Theory]
    [InlineData(StuckBit, ModuleId.Ram)]
    [InlineData("flash:0x08000400:3:flip", ModuleId.Flash)]
    [InlineData("reg:s20:3:stuck1", ModuleId.Fpu)]
    [InlineData("clock:+40%", ModuleId.Clock)]
    [InlineData("hang", ModuleId.Watchdog)]
    public void The_fault_that_the_report_points_to_is_the_cause_though_another_came_later(string fault, ModuleId module)
    {
        Start(_ => { });
        _bench.Inject(fault);
        _bench.Inject("pin:PA1:stuck1");
        _bench.ExpectFault(module);
        Assert.Equal([$"{fault} injected"], Trace.Of(_bench).Causes);
    }

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, $"{StuckBit} injected")]
    public void Of_two_faults_that_fit_neither_is_named_unless_the_other_was_repaired(bool repaired, string? cause)
    {
        Start(_ => { });
        _bench.Inject(StuckBit);
        IDisposable other = _bench.Inject("ram:0x20010008:3:stuck1");
        if (repaired)
        {
            other.Dispose();
        }

        _bench.ExpectFault(ModuleId.Ram);
        Assert.Equal([cause], Trace.Of(_bench).Causes);
    }

    [Fact]
    public void A_sensor_fails_by_the_change_that_took_it_out_of_range_and_not_by_a_later_one()
    {
        Start(supervisor =>
        {
            var analog = new AnalogMonitor();
            analog.AddSensor(3, 500, 3000);
            supervisor.Add(analog);
        });
        _bench.SetVoltage("PA3", 2);
        _bench.SetVoltage("PA3", 2.9);
        _bench.SetVoltage("PA3", 3.1);
        _bench.SetVoltage("PA4", 3.3);
        _bench.ExpectFault(ModuleId.Analog, FaultReason.SensorOutOfRange);
        Assert.Equal(["PA3 went out of range, to 2.9 V"], Trace.Of(_bench).Causes);
    }

    [Fact]
    public void The_weld_that_the_report_names_is_the_cause()
    {
        Start(supervisor => supervisor.Add(new MonitoredOutput(24, false, 25)));
        _bench.Wire("PB8", "PB9");
        _bench.Wire("PB10", "PB12");
        _bench.Weld("PB9");
        _bench.Weld("PB12");
        _bench.ExpectFault(ModuleId.DigitalIO);
        Assert.Equal(["PB9 welded"], Trace.Of(_bench).Causes);
    }

    private void Start(Action<Supervisor> setUp)
    {
        _bench = TestBench.Hosted(
            io =>
            {
                var supervisor = new Supervisor(io.Board, 1000, io.PrintFault, 20);
                setUp(supervisor);
                return new(supervisor, supervisor.Start, () => supervisor.Step());
            },
            Rig.NewBoard());
        _bench.SetVoltage("PA3", 1);
        _bench.WaitRunning();
    }
}
