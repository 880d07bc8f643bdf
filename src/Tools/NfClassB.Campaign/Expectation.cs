using NfClassB.VirtualBoard;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>What the product promises for each kind of fault, and where the fault lies.</summary>
internal static class Expectation
{
    /// <summary>The RAM test's data backgrounds. It takes the next one for each pass.</summary>
    public const int Backgrounds = 6;

    /// <summary>How many process safety times may pass before the output must be off.</summary>
    public static int Passes(FaultSpec fault) =>
        fault is RamCoupling coupling && coupling.Aggressor.Address == coupling.Victim.Address ? Backgrounds : 1;

    /// <summary>Whether a report is the one that this fault calls for.</summary>
    /// <param name="fault">The fault.</param>
    /// <param name="module">The module, as a report's line names it.</param>
    /// <param name="defensive">The report is an Error, and not a Failed.</param>
    public static bool IsRightReport(FaultSpec fault, string module, bool defensive) =>
        fault is StateFlip or CallFault ? defensive : !defensive && fault switch
        {
            RegisterStuckBit => module is "cpu" or "fpu",
            FlashFlip or FlashDoubleFlip or FlashBurst or CrcStuckBit or CrcFrozen => module == "flash",
            IRamFault => module == "ram",
            ClockDrift => module == "clock",
            FlowFault => module == "flow",
            StackOverflow => module == "stack",
            _ => false,
        };

    /// <summary>What lay behind a reset.</summary>
    public static string Describe(BoardReset reset) => (reset.Fault is null ? "" : "HardFault, then ") + reset.Cause switch
    {
        ResetCause.WindowWatchdog => "a reset by the window watchdog",
        ResetCause.IndependentWatchdog => "a reset by the independent watchdog",
        _ => "a reset by software",
    };

    /// <summary>The words that a fault lies in. Empty for one that has no such place.</summary>
    public static IReadOnlyList<uint> Words(FaultSpec fault) => fault switch
    {
        FlashFlip flip => [flip.Address],
        FlashDoubleFlip pair => [pair.First.Address, pair.Second.Address],
        FlashBurst burst => [.. burst.Flips.Select(flip => flip.Address).Distinct()],
        RamStuckBit stuck => [stuck.Address],
        RamTransition transition => [transition.Cell.Address],
        RamCoupling coupling => [coupling.Victim.Address, coupling.Aggressor.Address],
        _ => [],
    };
}
