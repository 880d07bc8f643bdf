using NfClassB.VirtualBoard;

namespace NfClassB.Testing;

/// <summary>Follows whether the firmware still lets interrupts in, and says at the end of a run whether it has halted.</summary>
internal sealed class HaltWatch(Stm32F4 board)
{
    /// <summary>When the core was last seen in thread mode with no interrupt masked, or in reset. A halt began after that.</summary>
    public TimeSpan LastFree { get; private set; }

    /// <summary>Since when an interrupt has been waiting, with the core never free. Null if none is.</summary>
    public TimeSpan? StarvedSince { get; private set; }

    private bool IsFree =>
        board.Core.State is CoreState.Held or CoreState.Standby or CoreState.LockedUp || board.Core.Registers.IsInterruptibleThread;

    /// <summary>To be called whenever the core stops.</summary>
    public void Look()
    {
        bool isFree = IsFree;
        LastFree = isFree ? board.Now : LastFree;
        StarvedSince = isFree || !board.Nvic.AnyPending ? null : StarvedSince ?? board.Now;
    }

    /// <summary>A place in the loop that the firmware never leaves, in a handler or with interrupts masked, or null.</summary>
    public uint? Halt() =>
        IsFree ? null : board.Core.State == CoreState.Spinning ? board.Core.Registers[CoreRegister.Pc] : LookAhead.HaltOf(board);
}
