using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>A wait for what cannot come: a crystal that the board lacks, or a register that is not modelled.</summary>
/// <param name="What">What it waited for, to stand in a sentence.</param>
/// <param name="Why">A sentence that says why that cannot come.</param>
internal sealed record VainWait(bool IsForCrystal, string What, string Why, Polls Polls)
{
    public const string NotModelled = "That register is not modelled and always reads zero, so this run cannot judge it.";

    // Fewer reads than this may be a look at a setting.
    private const int FewestPolls = 5;

    // Interrupts and other threads can keep even a tight loop from its next read for this long.
    private static readonly TimeSpan Preemption = TimeSpan.FromMilliseconds(25);

    /// <summary>The latest first.</summary>
    public static IEnumerable<VainWait> AllOn(Stm32F4 board)
    {
        VainWait Crystal(string name, string key, Polls polls) =>
            new(true, name, $"The board lacks that crystal: {key} is 0 for {board.Description.Name}.", polls);

        VainWait[] waits =
        [
            Crystal("LSE, the 32 kHz crystal", "lseHz", board.Rcc.PollsOfMissingLse),
            Crystal("HSE, the main crystal", "hseHz", board.Rcc.PollsOfMissingHse),
            .. board.UnmodelledAccesses.Select(access =>
                new VainWait(false, $"{access.Peripheral} at 0x{access.Address:X8}", NotModelled, access.Polls)),
        ];
        return waits.Where(wait => wait.Polls.Count >= FewestPolls).OrderByDescending(wait => wait.Polls.Last);
    }

    public string Waiting => $"The firmware is waiting for {What}, near PC 0x{Polls.Pc:X8}. {Why}";

    /// <summary>To follow the sentence about a halt or a reset.</summary>
    public string AsReason => $"It had waited in vain for {What}, near PC 0x{Polls.Pc:X8}. {Why}";

    public string GaveUp => $"The firmware waited for {What}, near PC 0x{Polls.Pc:X8}, and gave up at {Words.Of(Polls.Last)}. {Why}";

    /// <summary>The next read is not overdue.</summary>
    public bool GoesOnAt(TimeSpan now) => now - Polls.Last <= Preemption + ((Polls.Last - Polls.First) / (Polls.Count - 1));
}
