namespace NfClassB.VirtualBoard;

/// <summary>
/// VDD and VBAT, and the supervisor that holds the chip in reset while VDD is too low (RM0090 sections 5.1 and 5.2). The reset is
/// reported when VDD falls. The thresholds are the datasheet's typical ones.
/// </summary>
public sealed class Supply
{
    private const double LeastBatteryVolts = 1.65;

    private static readonly TimeSpan ResetTemporization = TimeSpan.FromMilliseconds(1.5);
    private static readonly Threshold PowerDown = new(1.68, 1.72);
    private static readonly Threshold[] BrownOut = [PowerDown, new(2.19, 2.29), new(2.50, 2.59), new(2.83, 2.92)];

    private readonly Stm32F4 _board;
    private double _vdd = 3.3, _vbat;
    private double? _ownVdda;
    private int _brownOutLevel, _cuts;
    private bool _isPoweredDown, _isLow;
    private TimeSpan _releaseAt;

    internal Supply(Stm32F4 board) => _board = board;

    /// <summary>The main supply in volts, which is 3.3 at first. It reads as zero during a <see cref="Cut"/>.</summary>
    public double Vdd
    {
        get => _cuts > 0 ? 0 : _vdd;
        set
        {
            _board.Inputs += value != _vdd ? 1 : 0;
            Change(() => _vdd = Finite(value));
        }
    }

    /// <summary>The battery in volts. At first there is none. From 1.65 V it keeps the backup domain alive without VDD.</summary>
    public double Vbat
    {
        get => _vbat;
        set => Change(() => _vbat = Finite(value));
    }

    /// <summary>The brown-out reset's level, from 1 to 3, as the option bytes would set it. At first it is 0, which is off.</summary>
    public int BrownOutLevel
    {
        get => _brownOutLevel;
        set
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(value, BrownOut.Length);
            Change(() => _brownOutLevel = value);
        }
    }

    /// <summary>False from when VDD falls too low until 1.5 ms after it is back. Meanwhile the chip is in reset.</summary>
    public bool IsOn { get; private set; } = true;

    /// <summary>The analog supply, which follows VDD until it is set. The reset circuit watches it too.</summary>
    internal double Vdda
    {
        get => _ownVdda ?? Vdd;
        set => Change(() => _ownVdda = Finite(value));
    }

    internal bool HasBattery => _vbat >= LeastBatteryVolts;

    /// <summary>
    /// Takes VDD away at a time, or as soon as the board runs if that has passed. This reaches into a hosted call, which then ends in
    /// <see cref="KernelAbortedException"/>.
    /// </summary>
    public void Cut(TimeSpan at, TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        lock (_board.Gate)
        {
            TimeSpan start = at > _board.Now ? at : _board.Now;
            _board.Agenda.Add(start, () => Change(() => _cuts++));
            _board.Agenda.Add(start + duration, () => Change(() => _cuts--));
        }
    }

    private static double Finite(double value) =>
        double.IsFinite(value) ? value : throw new ArgumentOutOfRangeException(nameof(value), "A supply needs a finite voltage.");

    private void Change(Action change)
    {
        lock (_board.Gate)
        {
            _board.CatchUp();
            (bool wasPoweredDown, bool wasLow, bool hadBattery) = (_isPoweredDown, _isLow, HasBattery);
            change();
            double volts = Math.Min(Vdd, Vdda);
            _isPoweredDown = PowerDown.IsUnder(volts, wasPoweredDown);
            _isLow = BrownOut[_brownOutLevel].IsUnder(volts, wasLow);
            IsOn &= !_isLow;
            if (_isPoweredDown && !wasPoweredDown)
            {
                _board.Reset(ResetCause.PowerOn);
            }
            else if (_isLow && !wasLow)
            {
                _board.Reset(ResetCause.BrownOut);
            }
            else if (_isPoweredDown && hadBattery && !HasBattery)
            {
                _board.LoseBattery();
            }
            else if (wasLow && !_isLow)
            {
                _releaseAt = _board.Now + ResetTemporization;
                _board.Agenda.Add(_releaseAt, Release);
            }

            _board.Pwr.UpdateVoltageDetector();
        }
    }

    // VDD may have dipped again since this was planned.
    private void Release()
    {
        if (!_isLow && _board.Now >= _releaseAt)
        {
            IsOn = true;
            _board.LeaveReset();
        }
    }
}
