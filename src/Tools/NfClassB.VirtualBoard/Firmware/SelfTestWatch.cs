using NfClassB.Images;

namespace NfClassB.VirtualBoard;

/// <summary>
/// Tells whether firmware is running a self-test, with no help from its symbols or its output. A supervisor shows in the hardware.
/// A bare scheduler does not, but it calls the kernels, and those written in assembly are the same bytes in every firmware.
/// </summary>
public sealed class SelfTestWatch
{
    private const int PrefixLength = 16, WwdgVector = 16;
    private const uint WwdgCr = 0x40002C00, WDGA = 0x80;

    private static readonly string[] Kernels = ["nfcb_test_registers", "nfcb_test_flags", "nfcb_march", "nfcb_crc_hardware", "nfcb_crc_software"];

    // How the same kernels begin in release 0.1.0.
    private static readonly string[] ReleasedPrefixes =
    [
        "2DE9F34F4FF055304FF0AA314FF05532", "4FF0553294466346B3F1553F40F01483", "2DE9F44F03F0060383F00203EFF31084",
        "70B543F20006C4F202060122B2608039", "70B5DFF8F8C00CF5806E6FF000021039",
    ];

    private static readonly Lazy<byte[][]> Prefixes = new(() =>
    {
        MemoryImage shipped = KernelImage.Shipped.ToMemoryImage();
        return [.. Kernels.Select(name => shipped.Read(new AddressRange(KernelImage.Shipped.Symbol(name).Address & ~1u, uint.MaxValue).First(PrefixLength))), .. ReleasedPrefixes.Select(Convert.FromHexString)];
    });

    private readonly Stm32F4 _board;

    // Since the last reset: the latest call of a kernel, and the two longest waits between calls.
    private TimeSpan? _lastCall;
    private TimeSpan _longestGap, _secondGap;
    private bool _wasSupervised;

    /// <summary>Watches a board whose flash is loaded. Its snapshots include the watch.</summary>
    public SelfTestWatch(Stm32F4 board)
    {
        ArgumentNullException.ThrowIfNull(board);
        (_board, Record) = (board, board.Track(new RecordWatch(board)));
        board.Track(this);
        foreach (int offset in Prefixes.Value.Select(prefix => board.Flash.Block.Bytes.AsSpan().IndexOf(prefix)).Where(offset => offset >= 0).Distinct())
        {
            board.Core.Probe(board.Description.Flash.Start + (uint)offset, OnKernelCall);
        }

        board.WasReset += _ => (_lastCall, _longestGap, _secondGap, _wasSupervised) = (null, TimeSpan.Zero, TimeSpan.Zero, false);
    }

    public RecordWatch Record { get; }

    public SelfTestState State => Record.HasRecorded ? SelfTestState.Failed : IsSupervised || IsScheduled ? SelfTestState.Running : SelfTestState.NotRun;

    /// <summary>When a kernel last ran, in this boot or an earlier one.</summary>
    public TimeSpan? LastRan { get; private set; }

    /// <summary>
    /// A supervisor has passed its start-up test and has not been stopped, though it may have failed since: the guard's vector table
    /// is in use, and the window watchdog is on. The watchdog's clock is not asked for, since the guard stops it during a flash erase.
    /// </summary>
    public bool IsSupervised => GuardIsArmed && _board.Wwdg.RegisterAt(WwdgCr)!.Has(WDGA) && !Record.NotesWatchdogTest;

    /// <summary>Kernels have been called again and again without a supervisor, and the next call is not long overdue.</summary>
    private bool IsScheduled => !_wasSupervised && _board.Now - _lastCall <= 2 * _secondGap;

    // The guard's table alone has no stack pointer and no reset vector.
    private bool GuardIsArmed
    {
        get
        {
            uint table = _board.Scb.VectorTable;
            MemoryBlock flash = _board.Flash.Block;
            uint Vector(uint number) => flash.Word(table + (4 * number));
            return flash.Contains(table) && Vector(0) == 0 && Vector(1) == 0 && IsHandler(Vector(2)) && Vector(3) == Vector(2) && IsHandler(Vector(WwdgVector));

            bool IsHandler(uint vector) => vector % 2 == 1 && flash.Contains(vector);
        }
    }

    private void OnKernelCall()
    {
        TimeSpan now = _board.Now, gap = now - (_lastCall ?? now);
        (_longestGap, _secondGap) = gap > _longestGap ? (gap, _longestGap) : (_longestGap, gap > _secondGap ? gap : _secondGap);
        _lastCall = LastRan = now;
        _wasSupervised = GuardIsArmed;
    }
}
