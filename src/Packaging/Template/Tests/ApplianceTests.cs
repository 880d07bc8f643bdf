using System;
using System.IO;
using System.Linq;
using NfClassB;
using NfClassB.Testing;
using Xunit;

namespace My.Appliance_1;

/// <summary>Runs the program's <c>Main</c> on a virtual board. Time is simulated, and passes only while a test waits or expects.</summary>
public sealed class ApplianceTests : IDisposable
{
    private const string Relay = "PF7", Enable = "PF8", Contact = "PE5", Switch = "PE2", Lamp = "PB7", Sensor = "PA3";

    // A spare pin stands for the relay that the charge pump holds.
    private const string SecondRelay = "PE7";

    private static readonly TimeSpan SafetyTime = TimeSpan.FromSeconds(1);
    private static readonly string ProjectFolder = (string)AppContext.GetData("ProjectFolder");
    private static readonly string ScenarioFolder = Path.Combine(ProjectFolder, "Scenarios");

    private readonly TestBench _bench = TestBench.Application(Path.Combine(ProjectFolder, "Device"), fast: true);

    public static TheoryData<string> Scenarios => new(Directory.GetFiles(ScenarioFolder, "*.yaml").Select(file => Path.GetFileName(file)));

    public void Dispose() => _bench.Dispose();

    [Theory]
    [MemberData(nameof(Scenarios))]
    public void A_scenario_holds(string file)
    {
        try
        {
            _bench.RunScenario(Path.Combine(ScenarioFolder, file));
        }
        finally
        {
            // A timeline of the run, for a browser.
            _bench.SaveHtml(Path.Combine(AppContext.BaseDirectory, Path.ChangeExtension(file, "html")));
        }
    }

    [Theory]
    [InlineData("ram:0x20010004:3:stuck1", ModuleId.Ram)]
    [InlineData("flash:0x08020000:0:flip", ModuleId.Flash)]
    [InlineData("clock:+40%", ModuleId.Clock)]
    public void A_fault_in_the_chip_ends_the_heating_within_the_safety_time(string fault, ModuleId module)
    {
        StartHeating();
        _bench.Inject(fault);
        _bench.ExpectFault(module, timeout: SafetyTime);
        _bench.ExpectPin(Relay, high: false, SafetyTime);
        _bench.ExpectPin(Lamp, high: false);
    }

    [Fact]
    public void A_hang_ends_the_heating_and_the_reset_does_not_bring_it_back()
    {
        StartHeating();
        _bench.Inject("hang");
        _bench.WaitPin(Relay, high: false, SafetyTime);
        _bench.ExpectPin(Relay, high: false, TimeSpan.FromSeconds(5)); // longer than the boot that follows
        _bench.ExpectFault(ModuleId.Watchdog);
    }

    [Fact]
    public void A_welded_relay_is_reported_when_it_should_open()
    {
        StartHeating();
        _bench.Weld(Contact);
        _bench.SetVoltage(Sensor, 1.5);
        _bench.ExpectFault(ModuleId.DigitalIO, FaultReason.OutputMismatch, SafetyTime);
    }

    [Fact]
    public void A_stopped_clock_drops_the_second_relay_long_before_the_watchdog_frees_the_first()
    {
        StartHeating();
        _bench.Inject("clock:stop");
        _bench.WaitPin(SecondRelay, high: false, TimeSpan.FromMilliseconds(60));
        _bench.ExpectPin(Relay, high: true);
        _bench.ExpectStoppedClock();
        _bench.WaitPin(Relay, high: false, SafetyTime);
    }

    private void StartHeating()
    {
        _bench.ChargePump(Enable, SecondRelay);
        _bench.Wire(Relay, Contact, TimeSpan.FromMilliseconds(10), invert: true);
        _bench.SetVoltage(Sensor, 0.7);
        _bench.SetPin(Switch, high: false);
        _bench.WaitPin(Relay, high: true);
        _bench.WaitPin(SecondRelay, high: true);
        _bench.ExpectNoFault(TimeSpan.FromMilliseconds(200));
        _bench.ExpectPin(Lamp, high: true);
        Assert.Empty(_bench.UnsafeBeforeStart);
    }
}
