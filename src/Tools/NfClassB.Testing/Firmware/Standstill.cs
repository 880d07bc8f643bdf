using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Judges whether firmware still gets anywhere at the end of a run. It may have halted, loop through resets, or wait.</summary>
internal sealed class Standstill(Stm32F4 board, IReadOnlyList<DebugLine> lines)
{
    // Between giving up and halting there is time to print why.
    private static readonly TimeSpan LastWords = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongStarvation = TimeSpan.FromMilliseconds(500);

    public HaltWatch Halts { get; } = board.Track(new HaltWatch(board));

    public ResetLoopWatch Resets { get; } = board.Track(new ResetLoopWatch(board, lines));

    private string ResetLoop =>
        $"The firmware is in a reset loop: it has reset itself {Resets.Resets} times in a row, "
        + $"last at PC 0x{board.Resets[^1].Pc:X8}, and got no further.";

    /// <summary>Null if the firmware is at work, or may be.</summary>
    /// <param name="isDone">It has said that it has ended, so its resets were steps on the way.</param>
    public (FailureCause Cause, string Message)? Find(bool isDone)
    {
        if (!isDone && Resets is { IsLooping: true, FollowsFault: false })
        {
            return ChipDiagnosis.WithReason(board, FailureCause.ResetLoop, ResetLoop, Resets.LastRoundBegan);
        }

        if (Halts.Halt() is uint pc)
        {
            string halted = $"The firmware has halted: it spins at PC 0x{pc:X8}, in a handler or with interrupts masked.";
            return ChipDiagnosis.WithReason(board, FailureCause.LockUp, halted, Halts.LastFree - LastWords);
        }

        return CrystalWait() is string waiting ? (FailureCause.MissingCrystal, waiting) : null;
    }

    /// <summary>Null unless the firmware waits for a crystal that the board lacks. If it keeps printing, it is only looking.</summary>
    public string? CrystalWait() =>
        VainWait.AllOn(board).FirstOrDefault(wait => wait.IsForCrystal && wait.GoesOnAt(board.Now)) is VainWait wait
        && (lines.Count == 0 || lines[^1].Time <= wait.Polls.First + ((wait.Polls.Last - wait.Polls.First) / 2))
            ? wait.Waiting
            : null;

    /// <summary>What looks like a standstill, and may be none.</summary>
    public IEnumerable<RunWarning> Doubts()
    {
        foreach (VainWait wait in VainWait.AllOn(board).Reverse())
        {
            yield return new(wait.Polls.Last, wait.GoesOnAt(board.Now) ? wait.Waiting : wait.GaveUp);
        }

        if (Resets is { IsLooping: true, FollowsFault: true })
        {
            yield return new(board.Resets[^1].Time, $"{ResetLoop} That began after an injected fault.");
        }

        if (Halts.StarvedSince is TimeSpan since && board.Now - since >= LongStarvation)
        {
            yield return new(
                since, $"An interrupt has been waiting since {Words.Of(since)}: the firmware stays in a handler, or keeps it masked.");
        }
    }
}
