namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>The real-time clock's calendar and backup registers (RM0090 section 26), which a reset leaves alone. Alarms and the wake-up timer never fire.</summary>
public sealed class Rtc : Peripheral
{
    private const uint INIT = 0x80, INITF = 0x40, RSF = 0x20, INITS = 0x10, WriteFlags = 0x7, Key1 = 0xCA, Key2 = 0x53;
    private const int BackupRegisters = 20;

    private static readonly DateTime Epoch = new(2000, 1, 1);

    private readonly Register _tr, _dr, _isr, _prer;
    private uint _lastKey;
    private bool _unlocked;
    private long _startedAt;

    internal Rtc(Stm32F4 board)
        : base(board, 0x40002800, 0xA0)
    {
        _tr = Guarded(0x00, 0, () => _unlocked && _isr!.Has(INIT), () => Calendar().Time);
        _dr = Guarded(0x04, 0x2101, () => _unlocked && _isr!.Has(INIT), () => Calendar().Date);
        _isr = Define(0x0C, writable: INIT, read: ReadStatus, write: WriteStatus);
        _prer = Guarded(0x10, 0x007F00FF, () => _unlocked && _isr.Has(INIT));
        Define(0x24, writable: 0xFF, write: WriteKey); // WPR
        Define(0x28, writable: 0, read: () => (uint)(SubsecondsPerSecond - 1 - (Subseconds % SubsecondsPerSecond))); // SSR
        foreach (uint offset in (uint[])[0x08, 0x14, 0x18, 0x1C, 0x20, 0x3C, 0x44, 0x48])
        {
            Guarded(offset, offset == 0x14 ? 0xFFFFu : 0, () => _unlocked); // CR, WUTR, CALIBR, ALRMxR, CALR, ALRMxSSR
        }

        Guarded(0x40, 0, () => true); // TAFCR
        for (uint index = 0; index < BackupRegisters; index++)
        {
            Guarded(0x50 + (4 * index), 0, () => true); // BKPxR
        }
    }

    /// <summary>Follows each write to a register, the backup registers among them.</summary>
    internal event Action? Written;

    private long SubsecondsPerSecond => _prer.Field(0, 15) + 1;

    private long Subseconds => _isr.Has(INIT) ? 0 : (Board.Rcc.RtcClock.Cycles - _startedAt) / (_prer.Field(16, 7) + 1);

    internal override void Reset()
    {
    }

    internal override void AfterWrite()
    {
        base.AfterWrite();
        Written?.Invoke();
    }

    internal void ResetBackupDomain()
    {
        base.Reset();
        (_unlocked, _startedAt) = (false, Board.Rcc.RtcClock.Cycles);
    }

    private static int FromBcd(uint value) => (int)((10 * (value >> 4)) + (value & 0xF));

    private static uint ToBcd(int value) => (uint)(((value / 10) << 4) | (value % 10));

    private Register Guarded(uint offset, uint reset, Func<bool> isOpen, Func<uint>? read = null)
    {
        Register register = null!;
        return register = Define(offset, reset, read: read, write: value => register.Value = Board.Pwr.BackupDomainWritable && isOpen() ? value : register.Value);
    }

    // TR and DR store the moment at which the calendar last started.
    private (uint Time, uint Date) Calendar()
    {
        long seconds = Subseconds / SubsecondsPerSecond;
        if (seconds == 0)
        {
            return (_tr.Value, _dr.Value);
        }

        DateTime start = Epoch.AddYears(FromBcd(_dr.Field(16, 8))).AddMonths(FromBcd(_dr.Field(8, 5)) - 1).AddDays(FromBcd(_dr.Field(0, 6)) - 1);
        DateTime now = start + new TimeSpan(FromBcd(_tr.Field(16, 6)), FromBcd(_tr.Field(8, 7)), FromBcd(_tr.Field(0, 7))) + TimeSpan.FromSeconds(seconds);
        uint weekday = (uint)((_dr.Field(13, 3) + 6 + (now - start).Days) % 7) + 1;
        return ((ToBcd(now.Hour) << 16) | (ToBcd(now.Minute) << 8) | ToBcd(now.Second), (ToBcd(now.Year % 100) << 16) | (weekday << 13) | (ToBcd(now.Month) << 8) | ToBcd(now.Day));
    }

    private uint ReadStatus() =>
        _isr.Value | WriteFlags | (_dr.Field(16, 8) != 0 ? INITS : 0) | (Board.Rcc.RtcClock.Hz == 0 ? 0 : _isr.Has(INIT) ? INITF : RSF);

    private void WriteStatus(uint value)
    {
        if (Board.Pwr.BackupDomainWritable && _unlocked && value != _isr.Value)
        {
            (_tr.Value, _dr.Value) = Calendar();
            (_isr.Value, _startedAt) = (value, Board.Rcc.RtcClock.Cycles);
        }
    }

    private void WriteKey(uint key)
    {
        if (Board.Pwr.BackupDomainWritable)
        {
            (_unlocked, _lastKey) = (_lastKey == Key1 && key == Key2, key);
        }
    }
}
