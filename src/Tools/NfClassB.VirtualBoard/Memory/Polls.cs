namespace NfClassB.VirtualBoard;

/// <summary>The latest run of reads of one register with no long pause between them, as a wait for it makes.</summary>
/// <param name="Pc">The start of the straight run of code that made the last read.</param>
internal readonly record struct Polls(long Count, TimeSpan First, TimeSpan Last, uint Pc)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(250);

    /// <summary>With one more read, which is happening now.</summary>
    public Polls Add(Stm32F4 board)
    {
        (TimeSpan now, uint pc) = (board.Now, board.Core.Registers[CoreRegister.Pc]);
        return Count > 0 && now - Last <= LongestPause ? new(Count + 1, First, now, pc) : new(1, now, now, pc);
    }
}
