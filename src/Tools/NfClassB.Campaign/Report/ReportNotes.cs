namespace NfClassB.Campaign;

/// <summary>What a reader of the page must know to judge its figures.</summary>
internal static class ReportNotes
{
    public const string MemoryMap = "Each cell has the colour of its worst trial. "
        + "A fault between two places is shown at both, and one of an address line only if it escaped.";

    /// <summary>What the table that holds this class shows.</summary>
    public static string About(FaultClass row) => row switch
    {
        { Kernel: not null } => "The fault acts only while that test runs, so neither another test nor a crash elsewhere can hide a miss. "
            + "Ended safe means that the test crashed or gave a wrong result, and escaped that it passed. One escape fails the campaign.",
        { IsEveryBit: true } => "Each trial flips one bit of the code between a fault and the safe state. One of native code must "
            + "switch the relay's pin off, and one of the IL the load behind the pulsed enable, within one process safety time.",
        { Required: true } => "One escape fails the campaign. The output must be off within one process safety time of the fault, "
            + $"or within {Expectation.SweepTimes} for coupling between likely neighbours. "
            + "With a fault that is there at power-on, it must not come on.",
        _ => "These faults strike the running appliance, which has one process safety time to find them. "
            + "It need not: they are the power-on test's to find.",
    };

    public static string[] Outcomes(CampaignResult result) =>
    [
        "Reported: the module whose job it is put the fault on record, and the output went off in time and stayed off.",
        "Ended safe: the output went off in time another way, and stayed off: by the HardFault handler, the watchdog or another module.",
        "Tolerated: a fault in the library's state or calls, an upset or a stuck pin raised no alarm, every test still ran, "
            + "and a real fault that followed was caught. "
            + "Or a stuck bit of the program counter had that level at every address that was fetched.",
        "Escaped: the output was on at the deadline, even if the core had crashed; or it came back on; "
            + "or it stayed on though a test had been left out.",
        result.Terrain switch
        {
            { IsFirmware: false } => "The output is the relay's pin.",
            { Loads: [_, ..] } => $"The output is on while any of these is: {string.Join(", ", result.Terrain.Loads)}. "
                + "A supervisor that starts again with the fault still there also counts as the output coming on.",
            _ => "No output was watched: --output names one. A report or a reset counts as off, and a supervisor that starts again as on.",
        },
        .. result.Terrain is { Output: not null, Guard.Enable: { } enable }
            ? [$"With that pin stuck high or the system clock stopped, it is the load behind that relay and a charge pump on {enable}."]
            : Array.Empty<string>(),
    ];

    public static IEnumerable<string> Method(CampaignResult result)
    {
        yield return "One fault at a time strikes a virtual STM32F4, at a random moment. "
            + "The seed decides every fault and its moment, so a run can be repeated exactly.";
        yield return "After the safe state, the chip is reset and boots again. "
            + "If the fault is one that lasts, the button is then pressed, or failing that the power cut, "
            + "so that the record is cleared and the start-up test alone decides. The output must stay off throughout.";
        if (result.SafetyCode is not null)
        {
            yield return "The bits are those that the core reads on its way from a fault to the safe state, in recorded runs. "
                + "The seed only deals them out among the parts: each flip strikes shortly before the flash test reads it."
                + (result.Terrain.IsFirmware ? " A trial does not boot, but joins recorded boots where they first read its word." : "");
        }

        if (result.Terrain.IsFirmware)
        {
            yield return "The firmware boots once, unmodified, and each trial starts from a snapshot of it running. "
                + "The fault acts on all of it, the interpreter included.";
            yield break;
        }

        yield return "The appliance is the library's supervisor with a relay and a flow monitor. "
            + "Its managed code runs on the PC, and its Thumb-2 kernels on the virtual core. "
            + "The rest of flash and RAM holds random bytes. A trial starts from a snapshot of the healthy run, or from power-on.";
        if (Wording.ShortCuts(result) is string shortCuts)
        {
            yield return shortCuts
                + " The smaller chip has the same kernels and the same time for a pass. "
                + "A jump restores a later snapshot of the healthy run, clock included. "
                + "It is made only for memory that nothing but the tests reach, so it can delay a detection but not cause one.";
        }

        yield return "For faults in the library's state and calls, a record of the kernels that really ran, and of what they read, "
            + "shows whether anything was left out.";
    }

    public static IEnumerable<string> Limits(CampaignResult result)
    {
        yield return "The fault model is architectural: it breaks what a program can see. "
            + "It has no gates, pipeline, ALU, flash accelerator, bus matrix or timing, "
            + "and no intermittent or retention faults. The figures are shares of this list, not of a chip's failure rate.";
        yield return "Likely neighbours are the same bit of two words that are 32 bytes to 4 KiB apart, by a power of two. "
            + "The layout of the die is not published.";
        yield return "Memory is sampled. Only --every-bit flips each bit of the code between a fault and the safe state.";
        yield return "Erased flash, unused slots of the CRC table and the configuration block are not stamped, so they get no faults.";
        yield return result.Terrain.IsFirmware
            ? "This is a sample. The tool cannot see a firmware's fields, calls or stacks, so it aims no fault at them, "
                + "and none at a test alone."
            : "Hosted, a fault acts on the kernels but not on the interpreter, which the PC stands in for. "
                + "A stuck R0 to R12, LR or stack pointer takes hold when a kernel "
                + "first writes it, and a reference between objects cannot be flipped. "
                + "On a device many faults would crash the interpreter first: --image measures that.";
        yield return "A pin that floats after a reset counts as off, so the circuit must make it so.";
    }
}
