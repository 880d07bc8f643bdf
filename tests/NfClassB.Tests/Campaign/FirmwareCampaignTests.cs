using System.Text.Json;
using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.Tests.VirtualBoard;

namespace NfClassB.Tests.Campaign;

/// <summary><c>campaign --image</c>, on Images/firmware.c: it tests one word of RAM, feeds a watchdog, and does no more.</summary>
public sealed class FirmwareCampaignTests : IDisposable
{
    private readonly TempDirectory _directory = new();

    public FirmwareCampaignTests() => Tool.NfClassB("stamp", BareImage.Build("firmware.c"), "-o", Image).Succeeded();

    private string Image => _directory.PathOf("stamped.hex");

    public void Dispose() => _directory.Dispose();

    [Theory]
    [InlineData("reported", "--fault", "ram:0x20010000:3:stuck1")]
    [InlineData("endedSafe", "--fault", "hang")]
    [InlineData("escaped", "--fault", "hang", "--safety-time", "0.2")]
    [InlineData("escaped", "--fault", "hang", "--safety-time", "0.55", "--output", "PB0")] // blinks again after the watchdog's reset
    [InlineData("escaped", "--fault", "ram:0x20010004:3:stuck1")]
    [InlineData("escaped", "--fault", "ram:0x20010000:3:stuck1", "--output", "pa13")] // pulled up for good
    [InlineData("escaped", "--fault", "ram:0x20010000:3:stuck1", "--output", "PC0", "--output", "PA14:low")] // pulled down for good
    public void A_trial_is_judged_by_reports_resets_and_the_output(string outcome, params string[] options)
    {
        ToolResult result = Tool.NfClassB(["campaign", "--json", "--image", Image, .. options]);
        Assert.Equal(
            (outcome == "escaped" ? 1 : 0, outcome),
            (result.ExitCode, result.Json.GetProperty("replay").GetProperty("outcome").GetString()));
    }

    [Fact]
    public void Firmware_without_the_self_tests_fails_the_campaign()
    {
        ToolResult result = Tool.NfClassB(
            "campaign", "--json", "--image", Image, "--safety-time", "0.01", "--html", _directory.PathOf("report.html"));
        JsonElement cells =
            result.Json.GetProperty("classes").EnumerateArray().Single(row => row.GetProperty("name").GetString() == "ramCells");
        Assert.Equal(
            (1, "firmware", 0),
            (result.ExitCode, result.Json.GetProperty("mode").GetString(), result.Json.GetProperty("falseAlarms").GetInt32()));
        Assert.Equal((9, 9), (cells.GetProperty("injected").GetInt32(), cells.GetProperty("escaped").GetInt32()));
        Assert.Contains("has no guard", Assert.Single(result.Json.GetProperty("notCovered").EnumerateArray()).GetString());
        Assert.Contains("No output was watched", File.ReadAllText(_directory.PathOf("report.html")));
    }

    [Fact]
    public void An_output_that_goes_low_by_itself_is_a_false_alarm()
    {
        // The LED blinks, and is lit at 4.15 s.
        using var rig = new FirmwareRig(
            BareImage.Board, ImageReader.Read([Image], BareImage.Board), TimeSpan.FromSeconds(0.15), [new(BareImage.Board.Leds[0], false)]);
        Assert.Contains("PB0 went low", Assert.Single(rig.RunWithoutFault(effort: 1).Alarms));
    }

    [Fact]
    public void A_scenario_sets_up_the_world_for_the_trials()
    {
        string[] Options(string step)
        {
            File.WriteAllText(_directory.PathOf("world.yaml"), $"steps:\n  - {step}\n");
            return ["campaign", "--image", Image, "--scenario", _directory.PathOf("world.yaml"), "--output", "PC0", "--fault", "hang"];
        }

        // Without the scenario this pin is low, and is refused. With it, the pin is high even after the watchdog's reset.
        Assert.Contains("Escaped", Tool.NfClassB(Options("set-pin: { pin: PC0, value: 1 }")).Output);
        AssertRefused("cannot inject", Options("inject: hang"));
        AssertRefused("line 2", Options("expect-pin: { pin: PC0, value: 1 }"));
    }

    [Fact]
    public void An_output_that_goes_off_without_the_fault_too_earns_a_trial_no_credit()
    {
        const string World = """
            steps:
              - set-pin: { pin: PC1, value: 1 }
              - wire: { from: PC1, to: PC0, delay: 11.5s }
              - set-pin: { pin: PC1, value: 0 }
            """;
        File.WriteAllText(_directory.PathOf("world.yaml"), World);
        ToolResult result = Tool.NfClassB(
            "campaign", "--image", Image, "--scenario", _directory.PathOf("world.yaml"), "--output", "PC0",
            "--fault", "ram:0x20010004:3:stuck1");
        Assert.Contains("Escaped: no alarm before the appliance goes safe without any fault. At 11.500 s", result.Output);
    }

    [Fact]
    public void What_cannot_be_judged_is_refused()
    {
        AssertRefused("not stamped", "campaign", "--image", BareImage.Build("firmware.c"));
        AssertRefused("runs no supervisor", "campaign", "--image", Image, "--every-bit");
        AssertRefused("is low while", "campaign", "--image", Image, "--output", "PC0");
        AssertRefused("cannot reach into firmware", "campaign", "--image", Image, "--fault", "stack:main");
        AssertRefused("cannot reach into firmware", "emulate", Image, "--fault", "call:read:skip@1");
    }

    private static void AssertRefused(string cause, params string[] arguments)
    {
        ToolResult result = Tool.NfClassB(arguments);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error);
    }
}
