using System.Text.Json;
using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.Runtime;
using NfClassB.Testing;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Tests.Campaign;

/// <summary><c>campaign --app</c>, on an urn that heats once, and on changed copies of it.</summary>
public sealed class ApplicationCampaignTests : IDisposable
{
    private const string Urn = """
        using System;
        using System.Device.Adc;
        using System.Device.Gpio;
        using System.Threading;
        using NfClassB;
        using NfClassB.Monitors;

        public static class Program
        {
            public static void Main()
            {
                // first
                var supervisor = new Supervisor(Boards.NucleoF429ZI, 500, (code, fault) => { });
                var analog = new AnalogMonitor();
                analog.AddSensor(3, 300, 3000);
                supervisor.Add(analog);
                AdcChannel probe = new AdcController().OpenChannel(0);
                var element = new MonitoredOutput(87);
                supervisor.AddSafeOutput(87);
                // more
                supervisor.Start();
                bool isHot = false;
                while (supervisor.Step())
                {
                    isHot |= probe.ReadValue() > 1800;
                    element.Write(!isHot);
                    Thread.Sleep(supervisor.StepMilliseconds);
                }

                Thread.Sleep(Timeout.Infinite);
            }
        }
        """;

    private const string Water = """
        pins: { "=element<b>": PF7, probe: PA3 }
        steps:
          - lag: { from: PF7, to: probe, off: 0.7V, on: 2V, time-constant: 1s }
          - wait-pin: { pin: PF7, value: 1 }
          - wait-pin: { pin: PF7, value: 0 }
          - unplug: probe
          - expect-fault: analog
        """;

    private const string StuckCell = "ram:0x20010004:3:stuck1@5";

    private static readonly BoardDescription Board = BoardFile.Load(BoardFile.DefaultName);

    private readonly TempDirectory _directory = new();

    public void Dispose() => _directory.Dispose();

    [Fact]
    public void Each_fault_of_the_world_says_what_noticed_it_and_whether_the_load_ended_off()
    {
        CampaignResult result = RunWorld(Rig(), "probe (PA3): shorted", "probe (PA3): frozen", "=element<b> (PF7): relay welded");
        Assert.Equal(
            [("shorted", "analog: SensorOutOfRange", true, Outcome.Reported), ("frozen", "", false, Outcome.Escaped),
                ("relay welded", "", false, Outcome.Escaped)],
            FailureMode.Of(result).Select(mode => (mode.Mode, string.Concat(mode.NoticedBy), mode.LoadsEndedOff, mode.Outcome)));

        // The names stay text, in a page and in a spreadsheet.
        var report = new CampaignReport(result, "<i>urn");
        report.SaveHtml(_directory.PathOf("report.html"));
        report.SaveCsv(_directory.PathOf("modes.csv"));
        string page = File.ReadAllText(_directory.PathOf("report.html"));
        Assert.Equal(2, report.Problems.Count);
        Assert.DoesNotMatch("<[bi]>", page);
        Assert.Contains("=element&lt;b&gt; (PF7)", page);
        Assert.Contains("the scenario from line 6 on", page);
        Assert.StartsWith(
            "\"'=element<b> (PF7)\",\"relay welded\",\"1\",\"none\",\"no\"", File.ReadAllLines(_directory.PathOf("modes.csv"))[3]);
    }

    [Fact]
    public void Without_its_monitor_a_row_turns_red()
    {
        RowState State(ApplicationRig rig) => StandardRow.Of(RunWorld(rig, "probe (PA3): open")).Single(row => row.Number == "7.2").State;

        Assert.Equal(RowState.Shown, State(Rig()));
        Assert.Equal(RowState.NoMeasure, State(Rig(("supervisor.Add(analog);", ""))));
    }

    [Fact]
    public void A_load_that_is_no_safe_output_escapes()
    {
        ApplicationRig rig = Rig(("supervisor.AddSafeOutput(87);", ""));
        TrialResult result = Replay(rig, StuckCell);
        Assert.Equal((Outcome.Escaped, "ram: RamCell"), (result.Outcome, result.NoticedBy));
        Assert.False(ApplianceNotes.Checked(rig.Terrain.Application!)[0].Holds);
    }

    [Fact]
    public void A_pulsed_enable_switches_off_a_pin_that_sticks_once_that_is_noticed()
    {
        ApplicationRig rig = Rig(("// more", "supervisor.AddPulsedEnable(88); supervisor.Add(element);"));
        TrialResult result = RunWorld(rig, "=element<b> (PF7): pin stuck on").All.Results[0];
        Assert.Equal((Outcome.Reported, "digitalIO: OutputMismatch", true), (result.Outcome, result.NoticedBy, result.LoadsEndedOff));
    }

    [Theory]
    [InlineData("var fan = System.Device.Pwm.PwmChannel.CreateFromPin(8, 1000, 0.05); fan.Start();", "PA8")]
    [InlineData("new MonitoredOutput(89);", "PF9:low")]
    public void A_named_load_under_pwm_or_active_low_escapes_if_it_stays_on(string load, string output)
    {
        Assert.Equal(Outcome.Escaped, Replay(Rig(Water, [output, "PF7"], ("// more", load)), StuckCell).Outcome);
    }

    [Fact]
    public void An_appliance_that_trips_by_itself_gets_no_credit_for_that()
    {
        ApplicationRig rig = Rig(
            "steps: [set-voltage: { pin: PA3, value: 1V }]", [], ("// more", "supervisor.Add(new FrameReceiver(2, 200, 100, 0, 1300));"));
        Assert.Single(rig.RunWithoutFault(1).Alarms);
        Assert.Equal(Outcome.Tolerated, Replay(rig, "pin:PE9:stuck1@5").Outcome);
        Assert.Contains("too late", Assert.Throws<InputException>(() => Replay(rig, "hang@7")).Message);
    }

    [Theory]
    [InlineData("true", Outcome.EndedSafe)]
    [InlineData("false", Outcome.Escaped)]
    internal void A_retry_is_judged_by_its_load(string staysOff, Outcome outcome)
    {
        ApplicationRig rig = Rig(
            ("// first", "bool retries = FaultRecord.Read() != null; FaultRecord.Clear();"),
            ("bool isHot = false", $"bool isHot = retries && {staysOff}"));
        Assert.Equal(outcome, Replay(rig, "hang@4.9").Outcome);
    }

    [Fact]
    public void Events_frames_and_bus_devices_break_as_their_names_say()
    {
        const string Watchers = """
            var mains = new InterruptMonitor(19000, 21000, 100);
            new GpioController().OpenPin(95, PinMode.Input).ValueChanged +=
                (_, e) => { if (e.ChangeType == PinEventTypes.Rising) mains.Count(); };
            supervisor.Add(mains);
            supervisor.Add(new Link());
            """;
        const string Link = """
            public class Link : ITestModule
            {
                private readonly System.IO.Ports.SerialPort _port = new("COM6", 115200);
                private readonly System.Device.I2c.I2cDevice _sensor = new(new(2, 0x48));
                private int _quietSteps = -1;

                public Link() => _port.Open();

                public Fault Fault { get; } = Fault.Named("user0 10000=Corrupt 10001=Silent 10002=Repeated 10003=Gone");

                public TmStatus Run()
                {
                    string text = _port.ReadExisting();
                    bool isFirst = _quietSteps < 0;
                    _quietSteps = text.Length > 0 ? 0 : _quietSteps + 1;
                    int reason = _sensor.WriteByte(0).Status != System.Device.I2c.I2cTransferStatus.FullTransfer ? 10003
                        : _quietSteps > 16 ? 10001
                        : isFirst || text == "" || text == "ping" ? 0
                        : text == "pingping" ? 10002
                        : 10000;
                    return reason == 0 || Environment.TickCount64 < 2100 ? TmStatus.Passed : Fault.SetFailed((FaultReason)reason);
                }
            }

            public static class Program
            """;
        const string World = """
            steps:
              - set-voltage: { pin: PA3, value: 1V }
              - pulse: { pin: PF15, frequency: 50Hz }
              - attach-i2c: { name: sensor, bus: 2, address: 0x48 }
              - repeat: { every: 200ms, steps: [write-serial: { text: ping, port: USART6 }] }
            """;
        (string Kind, string By)[] wanted =
        [
            ("PF15: events missing", "interrupts: TooLate"), ("PF15: events doubled", "interrupts: TooEarly"),
            ("USART6: frames corrupt", "user0: Corrupt"), ("USART6: frames lost", "user0: Silent"),
            ("USART6: frames repeated", "user0: Repeated"), ("USART6: frames late", "user0: Silent"), ("sensor: gone", "user0: Gone"),
        ];
        ApplicationRig rig = Rig(World, [], ("// more", Watchers), ("public static class Program", Link));
        Assert.Equal(wanted, RunWorld(rig, [.. wanted.Select(one => one.Kind)]).All.Results.Select(one => (one.Trial.Kind, one.NoticedBy)));
    }

    [Fact]
    public void The_chips_faults_strike_in_each_phase_during_start_and_in_a_lock_out()
    {
        ApplicationRig rig = Rig();
        HealthyRun healthy = rig.Terrain.Application!;
        Trial[] plan = [.. CampaignPlan.Draw(rig.Terrain, new()).Where(trial => trial.Fault is not WorldFault)];
        Period heating = Assert.Single(healthy.Log[healthy.Loads[0]]);
        Trial In(TimeSpan from, TimeSpan to) =>
            plan.First(trial => trial.Class == FaultClass.Flash && trial.Fault.At > from && trial.Fault.At < to);

        Trial[] trials =
        [
            In(TimeSpan.Zero, healthy.Running), In(heating.Start, heating.End), In(heating.End, healthy.End),
            plan.First(trial => trial.Class == FaultClass.InLockOut), plan.First(trial => trial.Class == FaultClass.RamAtPowerOn),
        ];
        Assert.All(trials, trial => Assert.InRange(rig.Run(trial).Outcome, Outcome.Reported, Outcome.EndedSafe));
    }

    [Fact]
    public void The_command_replays_a_fault_and_writes_the_command_that_repeats_it()
    {
        string page = _directory.PathOf("it's.html");
        ToolResult result = Tool.NfClassB(
            "campaign", "--app", Write("Urn.cs", Urn), "--scenario", Write("world.yaml", Water), "--fault", StuckCell,
            "--json", "--html", page);
        JsonElement json = result.Succeeded().Json;
        Assert.Equal(("application", 1), (json.GetProperty("mode").GetString(), json.GetProperty("caught").GetInt32()));
        Assert.Equal("PF7", Assert.Single(json.GetProperty("application").GetProperty("outputs").EnumerateArray()).GetString());
        Assert.Contains($"--fault {StuckCell} --json --html '{page.Replace("'", @"'\''")}'", File.ReadAllText(page));
    }

    [Theory]
    [InlineData("fails without a fault")]
    [InlineData("PB8:low", "--output", "PB8:off")]
    [InlineData("on when high, and as on when low", "--output", "PB8", "--output", "PB8:low")]
    [InlineData("reads that time", "--safety-time", "2")]
    [InlineData("does not go with --app", "--every-bit")]
    public void What_cannot_be_judged_is_refused(string cause, params string[] options)
    {
        ToolResult result = Tool.NfClassB(["campaign", "--app", Write("Urn.cs", Urn), .. options]);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error);
    }

    [Fact]
    public void A_tests_world_may_not_break_the_appliance()
    {
        using var bench = TestBench.Application(Write("Urn.cs", Urn));
        InputException refusal = Assert.Throws<InputException>(() => bench.RunCampaign(world =>
        {
            world.SetVoltage("PA3", 1);
            world.Freeze("PA3");
        }));
        Assert.Contains("cannot break it", refusal.Message);
    }

    private static TrialResult Replay(ApplicationRig rig, string fault) =>
        rig.Run(new(FaultClass.Replay, FaultClass.Replay.Name, [FaultSpec.Parse(fault, Board)]));

    // The first trial of each, which strikes as the load comes on.
    private static CampaignResult RunWorld(ApplicationRig rig, params string[] kinds)
    {
        IReadOnlyList<Trial> plan = CampaignPlan.Draw(rig.Terrain, new());
        return CampaignRunner.Run(() => rig, new() { Only = _ => [.. kinds.Select(kind => plan.First(trial => trial.Kind == kind))] });
    }

    private ApplicationRig Rig(params (string Old, string New)[] changes) => Rig(Water, [], changes);

    private ApplicationRig Rig(string world, string[] outputs, params (string Old, string New)[] changes)
    {
        string source = changes.Aggregate(Urn, (text, change) => text.Replace(change.Old, change.New));
        var subject = new Subject(Application.Read(Write("Urn.cs", source)), Board, World.None, LoadPin.ParseAll(outputs));
        using TestBench bench = subject.NewBench(known: null);
        return new(subject with { World = World.Of(Scenario.Load(Write("world.yaml", world), bench)) });
    }

    private string Write(string name, string text)
    {
        File.WriteAllText(_directory.PathOf(name), text);
        return _directory.PathOf(name);
    }
}
