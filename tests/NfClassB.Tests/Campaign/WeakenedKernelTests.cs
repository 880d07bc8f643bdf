using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Tests.Campaign;

/// <summary>The campaign can fail: each weakening lets faults of the default plan escape, which the real kernels catch.</summary>
[Collection(nameof(SharedRig))]
public class WeakenedKernelTests(SharedRig shared)
{
    [Fact]
    public void With_r4_to_r11_left_out_of_tm1l_each_of_their_faults_escapes_that_test()
    {
        // TM1L has two loops over these registers: one writes them, and the other reads.
        const string Loop = ".irp number, HIGH_GROUP\n    ", Shorter = ".irp number, 12, 14\n    ";
        Tally tally = Run(
            SelfTests.Registers, "R0 to R12 and LR", count: 896, "nfcb_registers.S",
            Loop + "ror", Shorter + "ror", Loop + "movs", Shorter + "movs", "movs r1, #20", "movs r1, #4");
        Assert.Equal(8 * 32 * 2, tally.Escaped);
        Assert.All(tally.Results, result => Assert.Equal(
            ((RegisterStuckBit)result.Trial.Fault).Register is >= CoreRegister.R4 and <= CoreRegister.R11
                ? Outcome.Escaped
                : Outcome.Reported,
            result.Outcome));
    }

    [Fact]
    public void Without_the_downward_march_elements_coupling_escapes()
    {
        Tally tally = Run(
            SelfTests.March, "coupling inside a window", count: 60, "nfcb_march.S",
            "    ELEMENT background, inverse, DOWN\n    ELEMENT inverse, background, DOWN\n", "");
        Assert.InRange(tally.Escaped, 1, tally.Injected / 2);
    }

    [Fact]
    public void Without_the_overlap_of_steps_coupling_across_them_escapes() =>
        Assert.NotEqual(0, Run(
            SelfTests.March, "coupling across a step's edge", count: 8, "nfcb_ram.c", "(first != 0 ? NFCB_RAM_BLOCK : 0)", "0").Escaped);

    [Fact]
    public void A_power_on_test_that_writes_each_value_once_lets_write_disturb_faults_escape()
    {
        Tally tally = Run(
            SelfTests.PowerOn, "write-disturb", count: 20, "nfcb_power_on.S",
            "    str new, [at]\n    str new, [at]\n", "    str new, [at]\n");
        Assert.NotEqual(0, tally.Escaped);
    }

    [Fact]
    public void An_output_that_comes_back_on_after_the_fault_is_cleared_is_an_escape()
    {
        // Only the sweep finds this fault in operation. With a power-on test that skips its march, the next start passes.
        using HostedRig rig = Rig("nfcb_power_on.S", "    INVERT ", "    // INVERT ");
        TrialResult result = rig.Run(
            new(FaultClass.Replay, "", [FaultSpec.Parse("couple:0x20004020:3:rise:0x20004060:3:invert@0.1", Board)]));
        Assert.Equal(Outcome.Escaped, result.Outcome);
        Assert.Equal("after ram: RamCoupling, the output came back on after the button was pressed, with the fault still there", result.By);
    }

    [Fact]
    public void A_flash_section_whose_last_word_is_skipped_lets_its_flips_escape()
    {
        // Simply leaving the word out would be a false alarm. This takes any difference that the last word could explain:
        // it undoes the CRC's last 32 shifts, and forgives a single bit.
        const string Forgiving = """
            expected = NFCB_WORD(slot);
            uint32_t error = actual ^ expected;
            for (int i = 0; i < 32; i++) { error = (error & 0x80000000u) ? ((error ^ 0xEDB88320u) << 1) | 1 : error << 1; }
            if ((error & (error - 1)) == 0) { passed++; continue; }
            """;
        Tally tally = Run(
            SelfTests.Flash, "one bit at a section's edge", count: 24, "nfcb_flash.c", "expected = NFCB_WORD(slot);", Forgiving);
        Assert.All(
            tally.Results, result => Assert.Equal(((FlashFlip)result.Trial.Fault).Address % 1024 != 0, result.Outcome == Outcome.Escaped));
        Assert.InRange(tally.Escaped, 1, tally.Injected - 1);
    }

    [Fact]
    public void A_watchdog_that_never_expires_lets_a_hang_escape()
    {
        Tally tally = Run(
            FaultClass.Supervision, "hang", count: 2, "nfcb_deadlines.c", "nfcb_set(budget, ticks - 1)", "nfcb_set(budget, ticks)");
        Assert.Equal(tally.Injected, tally.Escaped);
    }

    [Fact]
    public void A_crash_that_leaves_the_relay_on_is_an_escape()
    {
        // The fault handler stops the window watchdog's clock, sets the other watchdog to 10 s and spins.
        const string Idle = """
            ROUTINE nfcb_fault_entry
                ldr r0, =0x40023840; movs r1, #0; str r1, [r0]
                ldr r0, =0x40003000; movw r1, #0x5555; str r1, [r0]; movw r1, #2499; str r1, [r0, #8]
            1:  ldr r1, [r0, #12]; cmp r1, #0; bne 1b
                movw r1, #0xAAAA; str r1, [r0]
                b .
            """;
        using HostedRig rig = Rig("nfcb_stackless.S", "ROUTINE nfcb_fault_entry", Idle);

        // The CPU test comes before any other, and starts with an undefined instruction.
        static Outcome Crash(HostedRig rig)
        {
            uint entry = rig.Kernels.Symbol("nfcb_test_cpu").Address & ~1u;
            uint opcode = BitConverter.ToUInt16(rig.Kernels.ToMemoryImage().Read(new(entry, entry + 1)));
            return rig.Run(new(
                FaultClass.Flash,
                "",
                [new FlashBurst(entry & ~3u, 8 * (int)(entry & 2), opcode ^ 0xDEFF) { At = TimeSpan.FromSeconds(0.2) }])).Outcome;
        }

        Assert.Equal((Outcome.Escaped, Outcome.EndedSafe), (Crash(rig), Crash(shared.Rig)));
    }

    [Fact]
    public void A_kernel_that_damages_ram_is_a_false_alarm()
    {
        using HostedRig rig = Rig(
            "nfcb_sweep.c", "    return (token + first)", "    NFCB_WORD(0x10000100) = token;\n    return (token + first)");
        var result = new CampaignResult(new(), shared.Rig.Terrain, rig.RunWithoutFault(effort: 0.01), new([]));
        Assert.Equal((false, false), (result.FaultFree.RamUnchanged, result.Passed));
    }

    private static BoardDescription Board => BoardFile.Load(BoardFile.DefaultName);

    /// <param name="file">A kernel's source.</param>
    /// <param name="edits">Pairs of a text and its replacement.</param>
    private static HostedRig Rig(string file, params string[] edits)
    {
        using var sources = new KernelSources();
        foreach (string[] edit in edits.Chunk(2))
        {
            sources.Replace(file, edit[0], edit[1]);
        }

        return new(Board, KernelImage.Load(sources.Build()));
    }

    private Tally Run(FaultClass faultClass, string kind, int count, string file, params string[] edits)
    {
        using HostedRig rig = Rig(file, edits);
        var tally = new Tally(
            shared.Plan.Where(trial => trial.Class == faultClass && trial.Kind == kind && !trial.IsPlain).Take(count).Select(rig.Run));
        Assert.False(new CampaignResult(new(), shared.Rig.Terrain, null, tally).Passed);
        return tally;
    }
}
