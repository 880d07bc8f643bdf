using NfClassB.Testing;
using NfClassB.Washer;

namespace NfClassB.Tests.Applications;

/// <summary>The washing machine's scenarios, hosted and on the real nanoCLR.</summary>
public class WasherTests
{
    private const string Folder = "boards/NUCLEO-F429ZI/Washer";

    public static TheoryData<string> Scenarios =>
        [.. Directory.GetFiles(Repository.PathOf($"{Folder}/Scenarios")).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Scenarios))]
    public void A_scenario_holds_hosted(string file)
    {
        using TestBench bench = Hosted();
        bench.RunScenario(PathOf(file));
    }

    [SkippableTheory]
    [MemberData(nameof(Scenarios))]
    public void A_scenario_holds_on_nanoCLR(string file) =>
        Tool.NfClassB("emulate", ApplicationImage.Of(Folder), "--scenario", PathOf(file)).Succeeded();

    [Theory]
    [InlineData("- set-pin: { pin: PF15, value: 0 }", "interrupts, reason: TooLate, timeout: 400ms")]
    [InlineData("- pulse: { pin: PF15, frequency: 100Hz }", "interrupts, reason: TooEarly, timeout: 1s")]
    [InlineData("- set-voltage: { pin: PA3, value: 2.7V }", "user0, reason: 10001, timeout: 200ms")]
    [InlineData("- delay: 4s", "user0, reason: 10002, timeout: 1500ms")]
    public void Bad_mains_an_overflow_and_a_drum_that_never_fills_close_the_valve(string step, string fault)
    {
        using var directory = new TempDirectory();

        // Without the valve's model, no water comes.
        IEnumerable<string> untilFilling = File.ReadLines(PathOf("normal-wash.yaml"))
            .Where(line => !line.Contains("from: valve", StringComparison.Ordinal))
            .TakeWhile(line => !line.Contains("pin: heater", StringComparison.Ordinal));
        File.WriteAllLines(directory.PathOf("fill.yaml"), [.. untilFilling, $"  {step}", $"  - expect-fault: {{ module: {fault} }}"]);
        using TestBench bench = Hosted();
        bench.RunScenario(directory.PathOf("fill.yaml"));
        bench.ExpectPin(Wiring.Valve, high: false, TimeSpan.FromMilliseconds(200));
    }

    [Fact]
    public void A_wash_that_ends_is_counted_through_a_power_cut_and_one_that_is_cut_short_is_not()
    {
        WashingMachine washer = null;
        using TestBench bench = Hosted(booted => washer = booted);
        bench.RunScenario(PathOf("normal-wash.yaml"));
        bench.SetPin(Wiring.DoorSwitch, high: false);
        bench.SetPin(Wiring.SecondDoorSwitch, high: true);
        bench.Press("start", TimeSpan.FromMilliseconds(200));
        bench.ExpectPin(Wiring.Valve, high: true);
        bench.PowerCycle(TimeSpan.FromMilliseconds(100));
        bench.WaitRunning();
        Assert.Equal(1, washer.Washes);
    }

    private static string PathOf(string file) => Repository.PathOf($"{Folder}/Scenarios/{file}");

    private static TestBench Hosted(Action<WashingMachine> booted = null) => TestBench.Hosted(io =>
    {
        var washer = new WashingMachine(io.Board, io.Gpio, io.OpenPwm(Wiring.Motor, WashingMachine.MotorHz, dutyCycle: 0), io.PrintFault);
        booted?.Invoke(washer);
        return new HostedAppliance(washer.Supervisor, washer.Start, washer.Step);
    });
}
