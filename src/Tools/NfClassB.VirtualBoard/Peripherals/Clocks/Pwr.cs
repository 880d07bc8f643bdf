using NfClassB.Images;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>
/// The power controller (RM0090 section 5): what a WFI leads to, what ends standby, and the voltage detector. Regulators are ready at once.
/// </summary>
public sealed class Pwr : Peripheral
{
    private const uint PDDS = 2, CWUF = 4, CSBF = 8, PVDE = 1 << 4, DBP = 1 << 8, ODEN = 1 << 16, ODSWEN = 1 << 17;
    private const uint WUF = 1, SBF = 2, PVDO = 4, BRR = 1 << 3, EWUP = 1 << 8, BRE = 1 << 9, VOSRDY = 1 << 14;
    private const int DetectorLine = 16;

    // The datasheet's typical levels, by PLS.
    private static readonly Threshold[] DetectorLevels =
    [
        new(2.04, 2.14), new(2.19, 2.30), new(2.35, 2.45), new(2.51, 2.60),
        new(2.66, 2.76), new(2.84, 2.93), new(2.93, 3.03), new(3.03, 3.14),
    ];

    private readonly Register _cr, _csr;
    private bool _wakeUpSignal;

    internal Pwr(Stm32F4 board)
        : base(board, 0x40007000, 0x08, new(PeripheralBus.Apb1, 28))
    {
        _cr = Define(0x00, 0xC000, 0xFEFFF, write: WriteControl).Stores(0xFEFFF & ~(CWUF | CSBF));
        _csr = Define(
            0x04, writable: EWUP | BRE, read: () => _csr!.Value | VOSRDY | (_cr.Value & (ODEN | ODSWEN)) | (_csr.Has(BRE) ? BRR : 0))
            .Stores(WUF | SBF | EWUP | BRE);
    }

    /// <summary>WKUP, which is PA0.</summary>
    internal static Pin WakeUpPin => new(0);

    internal bool BackupDomainWritable => _cr.Has(DBP);

    /// <summary>The core has begun to wait for an interrupt.</summary>
    internal void Sleep()
    {
        Board.Core.State = CoreState.Sleeping;
        if (!Board.Scb.SleepsDeeply || Board.Core.Exceptions.WakesFromSleep)
        {
            return;
        }

        if (Board.Dbgmcu.KeepsClock(inStandby: _cr.Has(PDDS)))
        {
            Board.Features.Add("DBGMCU", "keeping the clock on in Stop and Standby");
        }

        if (_cr.Has(PDDS))
        {
            Board.EnterStandby();
        }
        else
        {
            Board.Core.State = CoreState.Stopped;
            Board.Rcc.StopSystemClock();
        }
    }

    internal void OnStandby()
    {
        _csr.Value |= SBF;
        UpdateWakeUp();
    }

    /// <summary>
    /// The pin and the RTC share one edge detector, so a source that stays high hides the others. WUF is set in any mode, and
    /// if it has not been cleared, it ends the next standby at once.
    /// </summary>
    internal void UpdateWakeUp()
    {
        bool signal = (_csr.Has(EWUP) && Board.Gpio.IsHigh(WakeUpPin)) || Board.Rtc.RequestsWakeUp;
        _csr.Value |= signal && !_wakeUpSignal ? WUF : 0;
        _wakeUpSignal = signal;
        if (_csr.Has(WUF) && Board.Core.State == CoreState.Standby)
        {
            Board.RequestReset(ResetCause.Standby);
        }
    }

    /// <summary>PVDO is high while VDD is low, so a falling supply is a rising edge on the EXTI line.</summary>
    internal void UpdateVoltageDetector()
    {
        bool wasLow = _csr.Has(PVDO);
        _csr.Set(PVDO, _cr.Has(PVDE) && DetectorLevels[_cr.Field(5, 3)].IsUnder(Board.Supply.Vdd, wasLow));
        Board.Exti.OnSignal(DetectorLine, wasLow, _csr.Has(PVDO));
    }

    internal override void Reset()
    {
        uint kept = _csr.Value & (SBF | BRE);
        base.Reset();
        _csr.Value = kept;
    }

    internal override void LoseCorePower()
    {
        _cr.Reset();
        _csr.Set(PVDO, false);
    }

    internal override void LoseVdd()
    {
        uint kept = _csr.Value & BRE;
        LoseAllPower();
        _csr.Value = kept;
    }

    internal override void LoseAllPower()
    {
        base.Reset();
        _wakeUpSignal = false;
    }

    internal override void AfterWrite()
    {
        UpdateWakeUp();
        UpdateVoltageDetector();
    }

    private void WriteControl(uint value)
    {
        _cr.Value = value & ~(CWUF | CSBF);
        _csr.Value &= ~(((value & CWUF) != 0 ? WUF : 0) | ((value & CSBF) != 0 ? SBF : 0));
    }
}
