using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.VirtualBoard.Peripherals;

/// <summary>Reset and clock control (RM0090 section 6). Every oscillator but HSI takes time to start.</summary>
public sealed class Rcc : Peripheral, ITimed
{
    public const double NominalLsiHz = 32_000;

    // A Nucleo's ST-LINK feeds HSE, and a board file that names no crystal is taken to have the same.
    private const double HsiHz = 16e6, NucleoHseHz = 8e6;
    private const uint HSION = 1, HSEON = 1 << 16, PLLON = 1 << 24, PLLI2SON = 1 << 26, PLLSAION = 1 << 28, PLLSRC = 1 << 22;
    private const uint LSEON = 1, LSERDY = 2, RTCSEL = 3 << 8, RTCEN = 1 << 15, BDRST = 1 << 16;
    private const uint LSION = 1, LSIRDY = 2, RMVF = 1 << 24, BORRSTF = 1 << 25, ResetFlags = 0xFE000000;
    private const uint SW = 3, SWS = 0xC, TIMPRE = 1 << 24;
    private const uint SRAM2LPEN = 1 << 17, SRAM3LPEN = 1 << 19, SramStart = 0x20000000;

    private readonly Register _cr, _pllcfgr, _cfgr, _bdcr, _csr, _dckcfgr;

    [NotSaved]
    private readonly Register[] _resets = new Register[6], _enables = new Register[6];

    private readonly Oscillator _hse, _pll, _pllI2s, _pllSai, _lsi, _lse;

    [NotSaved]
    private readonly Oscillator[] _oscillators;

    private long _nextReady = Timeline.Never;
    private bool _systemClockIsDead, _lseStartUpIsSet;
    private double _systemClockFactor = 1, _lsiHz = NominalLsiHz, _lseHz;

    internal Rcc(Stm32F4 board)
        : base(board, 0x40023800, 0x90)
    {
        _lseHz = board.Description.LseHz;
        (Hclk, Pclk1, Pclk2, Apb1Timers, Apb2Timers, Lsi, Lse, RtcClock) =
            (Signal(), Signal(), Signal(), Signal(), Signal(), Signal(), Signal(), Signal());

        // The STM32F429 datasheet's start-up times: typical for the crystals, which have no limit, and longest for the others.
        _oscillators =
        [
            _hse = Starts(2000), _pll = Starts(300), _pllI2s = Starts(300),
            _pllSai = Starts(300), _lsi = Starts(40), _lse = Starts(2_000_000),
        ];
        _cr = Define(0x00, 0x81, 0x150D00F9, read: ReadCr, write: WriteCr).Stores();
        _cr.WrittenByCore += _ => CheckPll();
        _pllcfgr = Define(0x04, 0x24003010, 0x0F437FFF, write: value => _pllcfgr!.Value = _cr.Has(PLLON) ? _pllcfgr.Value : value).Stores();
        _cfgr = Define(0x08, writable: ~SWS).Stores(0xFFFFFCF3);
        Define(0x0C, writable: 0x7F00); // CIR
        foreach (PeripheralBus bus in Enum.GetValues<PeripheralBus>())
        {
            uint offset = 4 * (uint)bus;
            (uint resetBits, uint enableBits, uint sleepBits) = GateBitsOf(bus);
            _resets[(int)bus] = Define(0x10 + offset, write: value => WriteResets(bus, value))
                .Stores(resetBits, mask => WriteResets(bus, _resets[(int)bus].Value ^ mask));
            _enables[(int)bus] =
                Define(0x30 + offset, bus == PeripheralBus.Ahb1 ? 0x00100000u : 0, write: value => WriteGates(_enables[(int)bus], value))
                    .Stores(enableBits, mask => WriteGates(_enables[(int)bus], _enables[(int)bus].Value ^ mask));
            Define(0x50 + offset, bus == PeripheralBus.Ahb1 ? ~AbsentSramClocks(board.Description) : uint.MaxValue)
                .Stores(sleepBits); // LPENR
        }

        _bdcr = Define(0x70, writable: 0x1830D, read: ReadBdcr, write: WriteBdcr)
            .Stores(flip: mask => SetBdcr(_bdcr!.Value ^ mask));
        _csr = Define(
            0x74,
            writable: LSION | RMVF,
            read: () => _csr!.Value | (Lsi.Hz > 0 ? LSIRDY : 0),
            write: value => _csr!.Value = (value & RMVF) != 0 ? value & LSION : value).Stores(ResetFlags | LSION);
        Define(0x80); // SSCGR
        Define(0x84, 0x20003000); // PLLI2SCFGR
        Define(0x88, 0x24003000); // PLLSAICFGR
        _dckcfgr = Define(0x8C);

        ClockSignal Signal() => board.Track(new ClockSignal(board.Time));
        Oscillator Starts(long microseconds) => board.Track(new Oscillator(board.Time, TimeSpan.FromMicroseconds(microseconds)));
    }

    /// <summary>The core's true frequency.</summary>
    public double CoreHz => Hclk.Hz;

    /// <summary>How fast HSI and HSE run against their nominal frequency: 1.4 is 40% fast.</summary>
    public double SystemClockFactor
    {
        get => _systemClockFactor;
        set => Change(() => _systemClockFactor = value);
    }

    /// <summary>The datasheet allows 17 to 47 kHz. Zero is a dead oscillator.</summary>
    public double LsiHz
    {
        get => _lsiHz;
        set => Change(() => _lsiHz = value);
    }

    /// <summary>Zero is a dead or missing crystal.</summary>
    public double LseHz
    {
        get => _lseHz;
        set => Change(() => _lseHz = value);
    }

    /// <summary>
    /// How long the crystal takes to start, from the next time that it is switched on. The default is 2 s. A hosted boot skips that time,
    /// unless this has been set.
    /// </summary>
    public TimeSpan LseStartUp
    {
        get => _lse.StartUp;
        set => (_lse.StartUp, _lseStartUpIsSet) = (value, true);
    }

    long ITimed.NextEvent => _nextReady;

    internal override bool ChangesOnlyAtEvents => true;

    /// <summary>Breaks the system clock: whatever its source, nothing reaches the core or the buses. LSI and LSE run on.</summary>
    internal bool SystemClockIsDead
    {
        get => _systemClockIsDead;
        set => Change(() => _systemClockIsDead = value);
    }

    /// <summary>Reads of CR while HSE is switched on, on a board that has none.</summary>
    internal Polls PollsOfMissingHse { get; private set; }

    /// <summary>Reads of BDCR while LSE is switched on, on a board that has none.</summary>
    internal Polls PollsOfMissingLse { get; private set; }

    /// <summary>The first time that the PLL was started outside its ranges.</summary>
    internal PllMisfit? PllMisfit { get; private set; }

    internal ClockSignal Hclk { get; }

    internal ClockSignal Pclk1 { get; }

    internal ClockSignal Pclk2 { get; }

    internal ClockSignal Apb1Timers { get; }

    internal ClockSignal Apb2Timers { get; }

    internal ClockSignal Lsi { get; }

    internal ClockSignal Lse { get; }

    internal ClockSignal RtcClock { get; }

    private double HseHz => Board.Description.HseHz ?? NucleoHseHz;

    private double PllSourceHz => _pllcfgr.Has(PLLSRC) ? HseHz : HsiHz;

    private uint PllP => 2 * (_pllcfgr.Field(16, 2) + 1);

    void ITimed.CatchUp()
    {
        if (Board.Time.Now >= _nextReady)
        {
            _nextReady = Timeline.Never;
            UpdateClocks();
        }
    }

    internal ClockSignal ClockOf(PeripheralBus bus) => bus == PeripheralBus.Apb1 ? Pclk1 : Pclk2;

    internal bool IsEnabled(ClockGate gate) => ((_enables[(int)gate.Bus].Value & ~_resets[(int)gate.Bus].Value) >> gate.Bit & 1) != 0;

    internal bool HoldsInReset(ClockGate gate) => _resets[(int)gate.Bus].Has(1u << gate.Bit);

    internal override void Reset()
    {
        (uint backup, uint flags) = (_bdcr.Value, _csr.Value & ResetFlags);
        base.Reset();
        (_bdcr.Value, _csr.Value) = (backup, flags);
    }

    internal override void LoseCorePower()
    {
        uint lsi = _csr.Value & LSION;
        Reset();
        _csr.Value |= lsi;
    }

    internal override void LoseVdd()
    {
        Reset();
        _csr.Value = BORRSTF;
    }

    internal override void LoseAllPower()
    {
        base.Reset();
        _csr.Value = BORRSTF;
    }

    internal void RecordReset(ResetCause cause)
    {
        // Every internal reset also pulls the NRST pin low. A wake-up does not.
        _csr.Value = (_csr.Value & ResetFlags) | (cause == ResetCause.Standby ? 0 : (1u << (int)cause) | (1u << (int)ResetCause.Pin));
    }

    /// <summary>
    /// For a hosted board, whose time starts when the application does: LSE and whatever else was switched on are running.
    /// </summary>
    internal void SkipStartUps()
    {
        _bdcr.Value |= _lseHz > 0 ? LSEON : 0;
        UpdateClocks();
        foreach (Oscillator oscillator in _oscillators.Where(oscillator => oscillator != _lse || !_lseStartUpIsSet))
        {
            oscillator.SkipStartUp();
        }

        UpdateClocks();
    }

    /// <summary>For a hosted board's first boot, which skipped the start-ups before anyone could set <see cref="LseStartUp"/>.</summary>
    internal void RestartLseIfSet()
    {
        if (_lseStartUpIsSet)
        {
            Change(() => _lse.Update(on: false));
        }
    }

    /// <summary>Stop mode. The core wakes on HSI.</summary>
    internal void StopSystemClock()
    {
        _cr.Value = (_cr.Value & ~(HSEON | PLLON | PLLI2SON | PLLSAION)) | HSION;
        _cfgr.Value &= ~(SW | SWS);
        UpdateClocks();
    }

    internal override void AfterWrite() => UpdateClocks();

    internal void UpdateClocks()
    {
        Board.CatchUp();
        UpdateOscillators();
        uint wanted = _cfgr.Field(0, 2);
        if (SourceHz(wanted) > 0)
        {
            _cfgr.Value = (_cfgr.Value & ~SWS) | (wanted << 2);
        }

        uint hpre = _cfgr.Field(4, 4);
        int prescaler = hpre < 8 ? 1 : hpre < 12 ? 2 << (int)(hpre - 8) : 4 << (int)(hpre - 8);
        double hclk = SourceHz(_cfgr.Field(2, 2)) * _systemClockFactor / prescaler;
        hclk = _systemClockIsDead || !Board.Supply.IsOn || Board.Core.State is CoreState.Stopped or CoreState.Standby ? 0 : hclk;
        Hclk.Set(hclk);
        Pclk1.Set(hclk / ApbDivider(10));
        Pclk2.Set(hclk / ApbDivider(13));
        Apb1Timers.Set(Math.Min(hclk, Pclk1.Hz * (_dckcfgr.Has(TIMPRE) ? 4 : 2)));
        Apb2Timers.Set(Math.Min(hclk, Pclk2.Hz * (_dckcfgr.Has(TIMPRE) ? 4 : 2)));
        Lsi.Set(_lsi.IsReady ? _lsiHz : 0);
        Lse.Set(_lse.IsReady ? _lseHz : 0);
        double dividedHse = _cfgr.Field(16, 5) > 1 ? SourceHz(1) * _systemClockFactor / _cfgr.Field(16, 5) : 0;
        RtcClock.Set(!_bdcr.Has(RTCEN) ? 0 : _bdcr.Field(8, 2) switch { 1 => Lse.Hz, 2 => Lsi.Hz, 3 => dividedHse, _ => 0 });
        Board.Gpio.FollowTimers();
        Board.Core.Yield();
    }

    // The bits that the STM32F429 has in a bus's RSTR, ENR and LPENR.
    private static (uint Resets, uint Enables, uint InSleep) GateBitsOf(PeripheralBus bus) => bus switch
    {
        PeripheralBus.Ahb1 => (0x22E017FF, 0x7EF417FF, 0x7EEF97FF),
        PeripheralBus.Ahb2 => (0xF1, 0xF1, 0xF1),
        PeripheralBus.Ahb3 => (1, 1, 1),
        PeripheralBus.Apb1 => (0xF6FEC9FF, 0xF6FEC9FF, 0xF6FEC9FF),
        _ => (0x04777933, 0x04777F33, 0x04777F33),
    };

    private static uint AbsentSramClocks(BoardDescription board) =>
        RamBanks.Of(board).Count(bank => bank.Start >> 20 == SramStart >> 20) switch
        {
            < 2 => SRAM2LPEN | SRAM3LPEN,
            2 => SRAM3LPEN,
            _ => 0,
        };

    private void UpdateOscillators()
    {
        _hse.Update(_cr.Has(HSEON) && HseHz > 0);
        _pll.Update(_cr.Has(PLLON) && PllSourceHz > 0);
        _pllI2s.Update(_cr.Has(PLLI2SON));
        _pllSai.Update(_cr.Has(PLLSAION));
        _lsi.Update(_csr.Has(LSION) || Board.Iwdg.IsRunning);
        _lse.Update(_bdcr.Has(LSEON));
        _nextReady = _oscillators.Min(oscillator => oscillator.ReadyAt);
    }

    private uint ReadCr()
    {
        PollsOfMissingHse = HseHz == 0 && _cr.Has(HSEON) ? PollsOfMissingHse.Add(Board) : PollsOfMissingHse;
        uint ready = (_cr.Value & HSION) | (_hse.IsReady ? HSEON : 0) | (_pll.IsReady ? PLLON : 0)
            | (_pllI2s.IsReady ? PLLI2SON : 0) | (_pllSai.IsReady ? PLLSAION : 0);

        // Each ready flag is the bit above its enable.
        return _cr.Value | (ready << 1);
    }

    private uint ReadBdcr()
    {
        bool isMissing = _lseHz == 0 && Board.Description.LseHz == 0;
        PollsOfMissingLse = isMissing && _bdcr.Has(LSEON) ? PollsOfMissingLse.Add(Board) : PollsOfMissingLse;
        return _bdcr.Value | (Lse.Hz > 0 ? LSERDY : 0);
    }

    private void CheckPll()
    {
        if (_cr.Has(PLLON) && PllSourceHz > 0
            && PllLimits.Breach(PllSourceHz, _pllcfgr.Field(0, 6), _pllcfgr.Field(6, 9), PllP) is string breach)
        {
            PllMisfit ??= new(Board.Now, _pllcfgr.Has(PLLSRC), PllSourceHz, breach);
        }
    }

    private int ApbDivider(int shift) => _cfgr.Field(shift, 3) < 4 ? 1 : 2 << (int)_cfgr.Field(shift, 2);

    private double SourceHz(uint source) => source switch
    {
        0 when _cr.Has(HSION) => HsiHz,
        1 when _hse.IsReady => HseHz,
        2 when _pll.IsReady && _pllcfgr.Field(0, 6) > 1 =>
            SourceHz(_pllcfgr.Has(PLLSRC) ? 1u : 0) / _pllcfgr.Field(0, 6) * _pllcfgr.Field(6, 9) / PllP,
        _ => 0,
    };

    private void Change(Action change)
    {
        Board.CatchUp();
        change();
        UpdateClocks();
    }

    // What drives the system clock cannot be switched off.
    private void WriteCr(uint value) =>
        _cr.Value = value | _cfgr.Field(2, 2) switch { 0 => HSION, 1 => HSEON, _ => PLLON | (_pllcfgr.Has(PLLSRC) ? HSEON : HSION) };

    private void WriteGates(Register register, uint value)
    {
        Board.CatchUp();
        if (register.Value != value)
        {
            register.Value = value;
            Board.UpdateClockGates();
        }
    }

    private void WriteResets(PeripheralBus bus, uint value)
    {
        WriteGates(_resets[(int)bus], value);
        foreach (Peripheral peripheral in Board.Peripherals)
        {
            if (peripheral.ResetGate is ClockGate gate && gate.Bus == bus && ((value >> gate.Bit) & 1) != 0)
            {
                peripheral.ResetAlone();
            }
        }
    }

    private void WriteBdcr(uint value)
    {
        if (Board.Pwr.BackupDomainWritable)
        {
            // The RTC's source is chosen once.
            SetBdcr(_bdcr.Has(RTCSEL) ? (value & ~RTCSEL) | (_bdcr.Value & RTCSEL) : value);
        }
    }

    private void SetBdcr(uint value)
    {
        if ((value & BDRST) != 0)
        {
            _bdcr.Value = BDRST;
            Board.Rtc.LoseAllPower();
            Board.Pwr.UpdateWakeUp();
        }
        else
        {
            _bdcr.Value = value;
        }
    }
}
