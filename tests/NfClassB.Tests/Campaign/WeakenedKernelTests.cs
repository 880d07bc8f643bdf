using NfClassB.Campaign;
using NfClassB.Images;
using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Tests.Campaign;

/// <summary>The campaign can fail: each weakening lets faults of the default plan escape, which the real kernels catch.</summary>
public class WeakenedKernelTests
{
    [Fact]
    public void Without_the_downward_march_elements_coupling_escapes()
    {
        Tally tally = Run("inside a window", "nfcb_march.S", "    ELEMENT background, inverse, DOWN\n    ELEMENT inverse, background, DOWN\n", "");
        Assert.InRange(tally.Escaped, 1, tally.Injected / 2);
    }

    [Fact]
    public void Without_the_overlap_of_steps_coupling_across_them_escapes() =>
        Assert.NotEqual(0, Run("across a step's edge", "nfcb_ram.c", "(first != 0 ? NFCB_RAM_BLOCK : 0)", "0").Escaped);

    [Fact]
    public void A_register_that_is_skipped_lets_its_faults_escape_and_no_others()
    {
        // S6 is read in the place of S8, which holds the same pattern.
        Tally tally = Run("S0 to S31 and FPSCR", "nfcb_fpu.S", "    vmov r3, s\\number\n", "    .if \\number == 8\n    vmov r3, s6\n    .else\n    vmov r3, s\\number\n    .endif\n",
            trial => trial.Fault is RegisterStuckBit { Register: CoreRegister.S7 or CoreRegister.S8, Bit: 0 });
        Assert.Equal(4, tally.Injected);
        Assert.All(tally.Results, result => Assert.Equal(((RegisterStuckBit)result.Trial.Fault).Register == CoreRegister.S8, result.Outcome == Outcome.Escaped));
    }

    [Fact]
    public void A_ram_section_whose_last_window_is_skipped_lets_cells_escape() => Assert.NotEqual(0, Run(
        "subset edges", "nfcb_ram.c", "(first + taken) * SECTION) - NFCB_RAM_WINDOW", "(first + taken) * SECTION) - NFCB_RAM_WINDOW - NFCB_RAM_BLOCK").Escaped);

    [Fact]
    public void A_flash_section_whose_last_word_is_skipped_lets_its_flips_escape()
    {
        // Simply leaving the word out would be a false alarm. This takes any difference that the last word could explain:
        // it undoes the CRC's last 32 shifts, and forgives a single bit.
        const string Forgiving = """
            expected = NFCB_WORD(slot);
            uint32_t error = actual ^ expected;
            for (int i = 0; i < 32; i++) { error = (error & 0x80000000u) ? ((error ^ 0xEDB88320u) << 1) | 1 : error << 1; }
            actual = (error & (error - 1)) == 0 ? expected : actual;
            """;
        Tally tally = Run("one bit at a section's edge", "nfcb_flash.c", "expected = NFCB_WORD(slot);", Forgiving);
        Assert.All(tally.Results, result => Assert.Equal(((FlashFlip)result.Trial.Fault).Address % 1024 != 0, result.Outcome == Outcome.Escaped));
        Assert.InRange(tally.Escaped, 1, tally.Injected - 1);
    }

    [Fact]
    public void A_watchdog_that_never_expires_lets_a_hang_escape()
    {
        Tally tally = Run("hang", "nfcb_guard.c", "set_budget(budget - 1);", "");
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
                movw r1, #0x4000
            1:  subs r1, #1; bne 1b
                movw r1, #0xAAAA; str r1, [r0]
                b .
            """;
        using HostedRig rig = Rig("nfcb_vectors.S", "ROUTINE nfcb_fault_entry", Idle), real = new(rig.Terrain.Board, KernelImage.Shipped);
        var crash = new Trial(FaultClass.Registers, "", [new RegisterStuckBit(CoreRegister.Msp, 30, true) { At = TimeSpan.FromSeconds(0.2) }]);
        Assert.Equal((Outcome.Escaped, Outcome.EndedSafe), (rig.Run(crash).Outcome, real.Run(crash).Outcome));
    }

    [Fact]
    public void A_kernel_that_damages_ram_is_a_false_alarm()
    {
        using HostedRig rig = Rig("nfcb_ram.c", "    return token ^ NFCB_SIGNATURE_RAM;", "    NFCB_WORD(0x10000100) = token;\n    return token ^ NFCB_SIGNATURE_RAM;");
        var result = new CampaignResult(new(), rig.Terrain, rig.RunWithoutFault(effort: 0.001), new([]));
        Assert.Equal((false, false), (result.FaultFree.RamUnchanged, result.Passed));
    }

    private static HostedRig Rig(string file, string text, string replacement)
    {
        using var sources = new KernelSources();
        sources.Replace(file, text, replacement);
        return new(BoardFile.Load(BoardFile.DefaultName), KernelImage.Load(sources.Build()));
    }

    private static Tally Run(string kind, string file, string text, string replacement, Func<Trial, bool> filter = null)
    {
        IReadOnlyList<Trial> Choose(Terrain terrain) =>
            [.. CampaignPlan.Draw(terrain, new()).Where(trial => trial.Kind == kind && (filter ?? (trial => !trial.RunsEveryStep))(trial)).Take(24)];

        CampaignResult result = CampaignRunner.Run(() => Rig(file, text, replacement), new() { Workers = 1, Only = Choose });
        Assert.False(result.Passed);
        return result.All;
    }
}
