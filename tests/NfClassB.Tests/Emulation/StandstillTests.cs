using System.Text.Json;

namespace NfClassB.Tests.Emulation;

/// <summary>Firmware that has halted, loops through resets or waits in vain, beside firmware that only looks so.</summary>
public sealed class StandstillTests : ImageTest
{
    /// <summary>The routines of Images/standstill.c.</summary>
    public enum Does
    {
        MaskedNop, MaskedSleep, MaskedCount, MaskedBlink, MaskedWaitForTick, HandlerNop, HandlerCount,
        Nothing, SleepBetweenMasks, LongCriticalSections, HandlerWaitsForTicks, MaskedPolling,
        ResetAlways, ResetFourTimes, ResetAfterEachStage, ResetOnRequest, StandbyAlways, ResetIfRamIsBad,
        HaltWithoutSdio, ResetWithoutSdio, GoOnWithoutSdio, HaltLongAfterSdio,
        AwaitLse, AwaitHse, HaltWithoutHse, GoOnWithoutLse, StartBothUsbCores,
    }

    [Theory]
    [InlineData(Does.MaskedNop)]
    [InlineData(Does.MaskedSleep)]
    [InlineData(Does.MaskedCount)]
    [InlineData(Does.MaskedBlink)]
    [InlineData(Does.MaskedWaitForTick)]
    [InlineData(Does.HandlerNop)]
    [InlineData(Does.HandlerCount)]
    public void A_loop_that_never_lets_interrupts_in_again_is_a_halt(Does firmware) =>
        Assert.Contains("has halted", Failure("lockUp", firmware, "--seconds", "0.0105"));

    [Theory]
    [InlineData(Does.MaskedNop)]
    [InlineData(Does.MaskedSleep)]
    public void Time_skips_while_a_halted_core_does_nothing(Does firmware) =>
        Assert.InRange(Run(firmware, "--json").Json.GetProperty("instructions").GetInt64(), 1, 20_000);

    [Theory]
    [InlineData(Does.Nothing)]
    [InlineData(Does.SleepBetweenMasks)]
    [InlineData(Does.LongCriticalSections)]
    [InlineData(Does.HandlerWaitsForTicks)]
    [InlineData(Does.MaskedPolling)]
    public void A_run_may_end_in_a_critical_section_or_a_handler(Does firmware) =>
        Assert.Empty(Warnings(firmware, "--seconds", "0.0105"));

    [Fact]
    public void An_interrupt_that_is_kept_waiting_for_long_gets_a_warning() =>
        Assert.Contains("waiting since 0.001 s", Assert.Single(Warnings(Does.MaskedPolling, "--seconds", "0.51")));

    [Fact]
    public void Resetting_over_and_over_fails_though_each_boot_prints_another_number() =>
        Assert.Contains("reset itself 9 times", Failure("resetLoop", Does.ResetAlways));

    [Fact]
    public void A_scenario_s_steady_signal_does_not_excuse_the_loop()
    {
        string scenario = FileWith("signal.yaml", "steps:\n- pulse: { pin: PB1, frequency: 2kHz }\n- delay: 100ms");
        Assert.Contains("reset loop", Run(Does.ResetAlways, "--scenario", scenario).Output);
    }

    [Theory]
    [InlineData(Does.ResetFourTimes)]
    [InlineData(Does.ResetAfterEachStage)]
    [InlineData(Does.StandbyAlways)]
    public void Resets_that_lead_somewhere_or_end_a_standby_are_no_loop(Does firmware) => PassesAfterResets(firmware);

    [Theory]
    [InlineData("write-serial: x")]
    [InlineData("press: { pin: PB1, for: 3ms }")]
    [InlineData("reset")]
    public void Resets_that_a_scenario_causes_are_no_loop(string step)
    {
        string steps = string.Concat(Enumerable.Repeat($"- delay: 30ms\n- {step}\n", 5));
        PassesAfterResets(Does.ResetOnRequest, "--scenario", FileWith("resets.yaml", $"steps:\n{steps}"));
    }

    [Fact]
    public void Resets_that_follow_an_injected_fault_get_a_warning_and_a_loop_that_came_first_still_fails()
    {
        Assert.Contains("after an injected fault", Assert.Single(Warnings(Does.ResetIfRamIsBad, "--fault", "ram:0x20010000:3:stuck1")));
        Failure("resetLoop", Does.ResetAlways, "--fault", "ram:0x20010000:3:stuck1@0.05");
    }

    [Theory]
    [InlineData(Does.HaltWithoutSdio, "has halted")]
    [InlineData(Does.ResetWithoutSdio, "reset loop")]
    public void Firmware_that_gave_up_on_a_register_that_is_not_modelled_is_told_so(Does firmware, string outcome) =>
        Assert.Matches($"{outcome}.* in vain for SDIO at 0x40012C34.* not modelled", Failure("stuckOnUnmodelled", firmware));

    [Fact]
    public void If_it_goes_on_that_is_a_warning_and_no_reason_for_a_later_halt()
    {
        Assert.Matches("waited for SDIO.* gave up at 0.016 s", Assert.Single(Warnings(Does.GoOnWithoutSdio)));
        Assert.DoesNotContain("SDIO", Failure("lockUp", Does.HaltLongAfterSdio, "--seconds", "0.42"));
    }

    [Theory]
    [InlineData(Does.AwaitLse, "lseHz", "missingCrystal", "is waiting for LSE")]
    [InlineData(Does.AwaitHse, "hseHz", "missingCrystal", "is waiting for HSE")]
    [InlineData(Does.HaltWithoutHse, "hseHz", "lockUp", "in vain for HSE")]
    public void A_crystal_that_the_board_lacks_is_named(Does firmware, string key, string cause, string words)
    {
        string seconds = firmware == Does.HaltWithoutHse ? "0.1" : "3";
        Assert.Matches(
            $"{words}.* lacks that crystal: {key} is 0", Failure(cause, firmware, "--board", BoardWith(key, 0), "--seconds", seconds));
        Assert.Empty(Warnings(firmware));
    }

    [Fact]
    public void Firmware_that_does_without_the_crystal_gets_a_warning() =>
        Assert.Matches("waited for LSE.* gave up", Assert.Single(Warnings(Does.GoOnWithoutLse, "--board", BoardWith("lseHz", 0))));

    [Fact]
    public void Both_usb_cores_start_with_no_cable_and_the_traffic_is_named()
    {
        JsonElement json = Run(Does.StartBothUsbCores, "--json").Succeeded().Json;
        Assert.Equal(["device", "device"], Each(json, "output", "text"));
        Assert.Equal(["USB OTG FS", "USB OTG HS"], Each(json, "unmodelledFeatures", "peripheral"));
        Assert.Empty(json.GetProperty("unmodelledAccesses").EnumerateArray());
    }

    private ToolResult Run(Does firmware, params string[] options) => Emulate("standstill.c", [(uint)firmware], options);

    private string[] Warnings(Does firmware, params string[] options) =>
        Each(Run(firmware, [.. options, "--json"]).Succeeded().Json, "warnings", "message");

    private void PassesAfterResets(Does firmware, params string[] options)
    {
        JsonElement json = Run(firmware, [.. options, "--json"]).Succeeded().Json;
        Assert.InRange(json.GetProperty("resets").GetArrayLength(), 4, 100);
        Assert.Empty(Each(json, "warnings", "message"));
    }

    private string Failure(string cause, Does firmware, params string[] options)
    {
        ToolResult result = Run(firmware, [.. options, "--json"]);
        Assert.True(result.ExitCode == 1, result.Output + result.Error);
        Assert.Equal(cause, Text(result.Json, "cause"));
        return Each(result.Json, "failures", "message")[0];
    }
}
