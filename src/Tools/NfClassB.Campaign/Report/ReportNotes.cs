namespace NfClassB.Campaign;

/// <summary>What a reader of the page must know to judge its figures.</summary>
internal static class ReportNotes
{
    public static string[] Outcomes(CampaignResult result) =>
    [
        .. result.Terrain.IsFirmware
            ? (string[])
            [
                "Reported: the firmware printed the report of the module whose job it is, before the deadline.",
                "Ended safe: before the deadline, another module reported or the chip was reset, which releases every pin.",
                "Escaped: neither happened. A crash or a hang that leads to no reset in time is an escape.",
                result.Terrain.Output is null ? "No output was watched: --output names one." : $"{result.Terrain.Output} has the last word: high at the deadline is an escape, and low without a report is ended safe.",
            ]
            :
            [
                "Reported: the module whose job it is reported the fault, and the relay's pin went low before the deadline.",
                "Ended safe: the pin went low in time another way: by the HardFault handler, the watchdog or another module.",
                "Tolerated: a fault in the library's state or calls raised no alarm, every test still ran, and a real fault that followed was caught.",
                "Escaped: the pin was still high at the deadline, even if the core had crashed; or it stayed high though a test had been left out.",
            ],
        $"The deadline is one process safety time after the fault. For coupling inside a word it is {Expectation.Backgrounds}, "
            + $"because the RAM test takes {Expectation.Backgrounds} passes to go through its data backgrounds.",
    ];

    public static IEnumerable<string> Method(CampaignResult result)
    {
        yield return "One fault at a time strikes a virtual STM32F4, at a random moment. The seed decides every fault and its moment, so a run can be repeated exactly.";
        if (result.Terrain.IsFirmware)
        {
            yield return "The firmware boots once, unmodified, and each trial starts from a snapshot of it running. The fault acts on all of it, the interpreter included.";
            yield break;
        }

        yield return "The appliance is the library's supervisor with a relay and a flow monitor. Its managed code runs on the PC, and its Thumb-2 kernels on the virtual core. "
            + "The rest of flash and RAM holds random bytes.";
        yield return $"A trial starts from a snapshot of the healthy run, taken before the fault's moment. For {result.All.Results.Count(trial => trial.Trial.Fault.At == TimeSpan.Zero):N0} "
            + "trials the fault is there at power-on, and the appliance starts with it.";
        if (Wording.Jumps(result) is string jumps)
        {
            yield return jumps + " A jump restores a later snapshot of the healthy run, clock included. It is made only for memory that nothing but the test reaches, "
                + "so it can delay a detection but not cause one. A replay runs every step.";
        }

        yield return "Faults in the library's state and calls go to the same appliance with a few KiB of flash and RAM. A record of the kernels that really ran shows "
            + "whether any test or section was left out.";
    }

    public static IEnumerable<string> Limits(CampaignResult result)
    {
        yield return "The fault model is architectural: it breaks what a program can see. It has no gates, pipeline, ALU, flash accelerator, bus matrix or timing, "
            + "and no intermittent, read-disturb or retention faults. The figures are shares of this list, not of a chip's failure rate.";
        yield return "The RAM test works in windows of two 16-byte blocks. It finds coupling within a block and between neighbouring blocks. "
            + "Cells that share no window are measured apart, and cells that are far apart in address may be neighbours on the die.";
        yield return "Erased flash, unused slots of the CRC table and the configuration block are not stamped, so they get no faults.";
        yield return result.Terrain.IsFirmware
            ? "This is a sample. The tool cannot see a firmware's fields, calls or stacks, so it aims no fault at them."
            : "Hosted, a fault acts on the kernels but not on the interpreter, which the PC stands in for. A stuck R0 to R12, LR or stack pointer takes hold when a kernel "
                + "first writes it, and a reference between objects cannot be flipped. On a device many faults would crash the interpreter first: --image measures that.";
        yield return "A pin that floats after a reset counts as off, so the circuit must make it so. A trial ends at the safe state. It does not follow the restart.";
    }
}
