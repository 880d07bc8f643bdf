namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The core's 24-bit down-counter (PM0214 section 4.5), on HCLK or HCLK/8.</summary>
public sealed class SysTick : Peripheral, ITimed
{
    private const uint ENABLE = 1, TICKINT = 2, CLKSOURCE = 4, COUNTFLAG = 1 << 16;

    private readonly Register _ctrl, _load, _val;
    private long _countedAt;

    internal SysTick(Stm32F4 board)
        : base(board, 0xE000E010, 0x10)
    {
        _ctrl = Define(0x00, writable: ENABLE | TICKINT | CLKSOURCE, read: ReadControl).Stores(ENABLE | TICKINT | CLKSOURCE | COUNTFLAG);
        _load = Define(0x04, writable: 0xFFFFFF);
        _val = Define(0x08, write: _ => (_val!.Value, _ctrl.Value) = (0, _ctrl.Value & ~COUNTFLAG)).Stores(0xFFFFFF);
        Define(0x0C, 0x4000493E, writable: 0); // CALIB
    }

    long ITimed.NextEvent =>
        Interrupts ? Board.Rcc.Hclk.TimeOf(((_countedAt / Divider) + TicksToZero) * Divider) : Timeline.Never;

    internal bool Interrupts => IsCounting && _ctrl.Has(TICKINT);

    private bool IsCounting => _ctrl.Has(ENABLE) && (_val.Value | _load.Value) != 0;

    private long Divider => _ctrl.Has(CLKSOURCE) ? 1 : 8;

    private long TicksToZero => _val.Value != 0 ? _val.Value : _load.Value + 1;

    void ITimed.CatchUp()
    {
        long now = Board.Rcc.Hclk.Cycles, ticks = IsCounting ? (now / Divider) - (_countedAt / Divider) : 0;
        _countedAt = now;
        if (ticks == 0)
        {
            return;
        }

        long remaining = TicksToZero - ticks, period = _load.Value + 1;
        _val.Value = (uint)(remaining > 0 ? remaining : ((remaining % period) + period) % period);
        _ctrl.Value |= remaining <= 0 ? COUNTFLAG : 0;
        if (remaining <= 0 && _ctrl.Has(TICKINT))
        {
            Board.Nvic.SetPending(Nvic.SysTick);
        }
    }

    private uint ReadControl()
    {
        uint value = _ctrl.Value;
        _ctrl.Value &= ~COUNTFLAG;
        return value;
    }
}
