namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The independent watchdog (RM0090 section 21). Starting it also starts LSI, and only a reset stops it.</summary>
public sealed class Iwdg : Peripheral, ITimed
{
    private const uint UnlockKey = 0x5555, ReloadKey = 0xAAAA, StartKey = 0xCCCC, FullCount = 0xFFF;

    private readonly Register _pr, _rlr;
    private bool _unlocked;
    private long _count = FullCount, _countedAt;

    internal Iwdg(Stm32F4 board)
        : base(board, 0x40003000, 0x10)
    {
        Define(0x00, writable: 0xFFFF, write: WriteKey); // KR
        _pr = Define(0x04, writable: 7, write: value => _pr!.Value = _unlocked ? value : _pr.Value);
        _rlr = Define(0x08, FullCount, FullCount, write: value => _rlr!.Value = _unlocked ? value : _rlr.Value);
        Define(0x0C, writable: 0); // SR: updates take no time
    }

    public bool IsRunning { get; private set; }

    /// <summary>Breaks the watchdog: it counts, and never resets the chip.</summary>
    public bool IsDead { get; set; }

    long ITimed.NextEvent => IsRunning && !IsDead ? Board.Rcc.Lsi.TimeOf(_countedAt + ((_count + 1) * Divider)) : Timeline.Never;

    private long Divider => 4 << (int)Math.Min(_pr.Value, 6);

    void ITimed.CatchUp()
    {
        if (IsRunning)
        {
            long ticks = (Board.Rcc.Lsi.Cycles - _countedAt) / Divider;
            (_count, _countedAt) = (_count - ticks, _countedAt + (ticks * Divider));
            if (_count < 0 && !IsDead)
            {
                Board.RequestReset(ResetCause.IndependentWatchdog);
            }
        }
    }

    internal override void Reset()
    {
        base.Reset();
        (IsRunning, _unlocked, _count) = (false, false, FullCount);
    }

    private void WriteKey(uint key)
    {
        _unlocked = key == UnlockKey;
        if (key == ReloadKey)
        {
            (_count, _countedAt) = (_rlr.Value, Board.Rcc.Lsi.Cycles);
        }
        else if (key == StartKey && !IsRunning)
        {
            (IsRunning, _count, _countedAt) = (true, FullCount, Board.Rcc.Lsi.Cycles);
            Board.Rcc.UpdateClocks();
        }
    }
}
