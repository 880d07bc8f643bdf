using System.Text.Json;
using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Tests.Campaign;

/// <summary><c>campaign --every-bit</c>, hosted.</summary>
[Collection(nameof(SharedRig))]
public sealed class EveryBitTests(SharedRig shared)
{
    private HostedRig Rig => shared.Rig;

    [Fact]
    public void A_sample_has_no_escape()
    {
        ToolResult result = Tool.NfClassB("campaign", "--json", "--every-bit", "--part", "1/200");
        JsonElement everyBit = result.Json.GetProperty("everyBit"), native = Assert.Single(everyBit.GetProperty("code").EnumerateArray());
        int Count(string key) => native.GetProperty(key).GetInt32();

        Assert.Empty(everyBit.GetProperty("escapes").EnumerateArray().Select(escape => escape.GetProperty("options").GetString()));
        Assert.Equal((0, "nativeCode"), (result.ExitCode, native.GetProperty("name").GetString()));
        Assert.Equal(
            (8 * Rig.SafetyCode.Native.Count, (Count("bits") + 199) / 200, 0, 0),
            (Count("bits"), Count("flipped"), Count("pinEscapes"), Count("loadEscapes")));
    }

    [Fact]
    public void The_code_is_what_runs_from_a_fault_to_the_safe_state()
    {
        string[] onTheWay =
        [
            "nfcb_trip", "nfcb_trip_and_reset", "nfcb_latch_outputs", "nfcb_outputs_hold", "nfcb_hold_by_vote", "nfcb_hold_first",
            "nfcb_hold_second", "nfcb_record_fault", "nfcb_guard_tick", "nfcb_deadlines_tick", "nfcb_reset_by_watchdog", "nfcb_fault_entry",
            "nfcb_exit_low_register_failed", "nfcb_exit_high_register_failed", "nfcb_exit_special_register_failed", "nfcb_arm_guard",
            "nfcb_add_safe_output", "nfcb_read", "nfcb_test_flash", "nfcb_flash_kernel", "nfcb_crc_hardware",
        ];
        HashSet<uint> code = [.. Rig.SafetyCode.Native];
        Assert.All(onTheWay, name => Assert.Subset(code, BytesOf(name).ToHashSet()));
        Assert.All(
            ["nfcb_power_on_kernel", "nfcb_test_fpu", "nfcb_crc_software"], name => Assert.DoesNotContain(BytesOf(name), code.Contains));
    }

    [Fact]
    public void The_parts_have_each_bit_once()
    {
        FlashFlip[] flips =
        [
            .. Enumerable.Range(1, 3).SelectMany(part => EveryBitPlan.Draw(Rig, new() { EveryBit = new(part, 3) }))
                .Select(trial => (FlashFlip)trial.Fault),
        ];
        Assert.Equal(
            Rig.SafetyCode.Native.SelectMany(address => Enumerable.Range(0, 8).Select(bit => (8L * address) + bit)),
            flips.Select(flip => (8L * flip.Address) + flip.Bit).Order());
    }

    [Fact]
    public void Code_that_a_healthy_pass_runs_is_flipped_in_time_to_run_before_the_flash_test_reads_it()
    {
        TrialResult Flip(string function) => Rig.Run(EveryBitPlan.Replay(Rig, [FlipOf(BytesOf(function).First(), 0)]));

        // Either flip changes which registers the function saves, so that it would return to nowhere.
        Assert.Contains("flash", Flip("nfcb_hold_second").By);
        Assert.DoesNotContain("flash", Flip("nfcb_guard_tick").By);
    }

    [Fact]
    public void Without_the_vote_a_flip_in_the_hold_switches_the_relay_on()
    {
        using var sources = new KernelSources();
        sources.Replace("nfcb_hold.S", "bne.w nfcb_hold_third", "nop.w");
        using var weakened = new HostedRig(Rig.Terrain.Board, KernelImage.Load(sources.Build()));

        // The routine's last part writes the port.
        IEnumerable<Trial> trials = BytesOf("nfcb_hold_first").Skip(96)
            .SelectMany(address => Enumerable.Range(0, 8).Select(bit => EveryBitPlan.Replay(weakened, [FlipOf(address, bit)])));
        TrialResult escape = trials.Select(weakened.Run).First(result => result.Outcome == Outcome.Escaped);
        var result = new CampaignResult(new(), Rig.Terrain, null, new([escape])) { SafetyCode = weakened.SafetyCode };
        Assert.Equal((false, 1), (result.Passed, result.EveryBit[0].PinEscapes));
        Assert.Contains(escape.Replay, HtmlReport.Of(result));

        // The same options, on the real guard.
        Tool.NfClassB(["campaign", .. escape.Replay.Split(' ')]).Succeeded();
    }

    [Theory]
    [InlineData(false, false, true)]
    [InlineData(true, false, true)]
    [InlineData(true, true, false)]
    public void A_flip_of_the_il_fails_the_campaign_only_if_the_load_stays_on(bool pinStaysOn, bool loadStaysOn, bool passes)
    {
        TrialResult result = EveryBitPlan.Judge(
            new(FaultClass.SupervisorIl, "", [FlipOf(0x080A0000, 0)]),
            trial => new(trial, (trial.IsJudgedByLoad ? loadStaysOn : pinStaysOn) ? Outcome.Escaped : Outcome.Reported, "seen"));
        Assert.Equal(
            (pinStaysOn, loadStaysOn, passes),
            (result.PinEscape is not null, result.LoadEscape is not null,
                new CampaignResult(new(), Rig.Terrain, null, new([result])).Passed));
    }

    private static FlashFlip FlipOf(uint address, int bit) => new(address & ~3u, (8 * (int)(address % 4)) + bit);

    private IEnumerable<uint> BytesOf(string function)
    {
        ElfSymbol symbol = Rig.Kernels.Symbol(function);
        return Touch.AddressesOf(new(symbol.Address, symbol.Address + symbol.Size - 1));
    }
}
