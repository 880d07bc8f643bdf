using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;
using NfClassB.VirtualBoard.Peripherals;

namespace NfClassB.VirtualBoard;

/// <summary>
/// A virtual STM32F4, just powered on, with erased flash and its core held. <see cref="KernelHost"/> or <c>FirmwareRun</c>
/// gives it code to run. Boards share nothing, so each can have a thread. Threads that share one board hold <see cref="Gate"/>.
/// </summary>
public sealed class Stm32F4 : IDisposable
{
    private const int MostDmaErrors = 256;

    private readonly UnicornEngine _engine = new();
    private readonly List<BoardReset> _resets = [];
    private readonly List<DmaError> _dmaErrors = [];

    [NotSaved]
    private readonly List<object> _parts = [];

    [NotSaved]
    private readonly List<Peripheral> _peripherals = [];

    // Those whose clock is on, and so the only ones that can act.
    private ITimed[] _timed = [];

    [NotSaved]
    private readonly I2c[] _i2cs;

    [NotSaved]
    private readonly Spi[] _spis;

    private readonly FaultInjector _faults;
    private ResetCause? _requestedReset;

    public Stm32F4(BoardDescription description)
        : this(description, seed: 0)
    {
    }

    /// <param name="description">The board.</param>
    /// <param name="seed">Decides what RAM and the core's registers hold whenever they get power.</param>
    public Stm32F4(BoardDescription description, int seed)
    {
        Description = description;
        Noise = Track(new Noise(seed));
        Time = Track(new Timeline());
        Supply = Track(new Supply(this));
        Flash = new(this);
        Features = Track(new FeatureLog(this));
        Bus = Track(new Bus(this, _engine));
        Core = Track(new CortexM4(this, _engine));
        _faults = new(this);
        Agenda = Track(new Agenda(this));

        // The order is that of a reset: first what the others signal to.
        Nvic = Add(new Nvic(this));
        Scb = Add(new Scb(this));
        Exti = Add(new Exti(this));
        Syscfg = Add(new Syscfg(this));
        Rcc = Add(new Rcc(this));
        Pwr = Add(new Pwr(this));
        Rtc = Add(new Rtc(this));
        FlashInterface = Add(new FlashInterface(this, _engine));
        Crc = Add(new CrcUnit(this));
        Iwdg = Add(new Iwdg(this));
        Wwdg = Add(new Wwdg(this));
        CoreDebug = Add(new CoreDebug(this));
        Dwt = Add(new Dwt(this));
        Dbgmcu = Add(new Dbgmcu(this));
        Gpio = Track(new Gpio(this));
        AdcCommon analog = Add(new AdcCommon(this));
        Adc = AddAll([.. analog.Converters])[0];
        Ethernet = Add(new Ethernet(this));
        Usarts = AddAll(Usart.All(this));
        _i2cs = AddAll(VirtualBoard.Peripherals.I2c.All(this));
        _spis = AddAll(VirtualBoard.Peripherals.Spi.All(this));
        Timers = AddAll(Array.ConvertAll(TimerDesign.All, design => new GeneralTimer(this, design)));
        SysTick = Add(new SysTick(this));
        AddAll<Peripheral>([new DeviceSignature(this), new Rng(this), .. Gpio.Ports, .. DmaController.All(this), .. UsbOtg.All(this)]);
        ModelLimits.Watch(this);

        _parts.AddRange([this, Core.Exceptions, .. Bus.Ram]);
        ResetParts(ResetCause.PowerOn);
    }

    /// <summary>Raised after each reset, with the core held.</summary>
    public event Action<BoardReset>? WasReset;

    /// <summary>Raised when a DMA stream stops on an address that it cannot reach.</summary>
    public event Action<DmaError>? DmaFailed;

    public BoardDescription Description { get; }

    /// <summary>Taken by this class's methods and by <see cref="KernelHost"/>.</summary>
    public Lock Gate { get; } = new();

    public CortexM4 Core { get; }

    public Supply Supply { get; }

    public FlashMemory Flash { get; }

    public Nvic Nvic { get; }

    public Rcc Rcc { get; }

    public CrcUnit Crc { get; }

    public Gpio Gpio { get; }

    public Iwdg Iwdg { get; }

    public Wwdg Wwdg { get; }

    /// <summary>ADC1. The voltages set on it are also what ADC2 and ADC3 read.</summary>
    public Adc Adc { get; }

    public Ethernet Ethernet { get; }

    public IReadOnlyList<Usart> Usarts { get; }

    public CoreDebug CoreDebug { get; }

    /// <summary>Simulated time since the board was made. Resets do not restart it.</summary>
    public TimeSpan Now => Timeline.ToTimeSpan(Time.Now);

    public IReadOnlyList<BoardReset> Resets => _resets;

    public IReadOnlyList<UnmodelledAccess> UnmodelledAccesses => Bus.Unmodelled.Entries;

    /// <summary>What code has used that the board leaves out, in the parts that it does model. Oldest first.</summary>
    public IReadOnlyList<UnmodelledFeature> UnmodelledFeatures => Features.Entries;

    /// <summary>Oldest first, and at most 256.</summary>
    public IReadOnlyList<DmaError> DmaErrors => _dmaErrors;

    /// <summary>
    /// Set by the <c>hang</c> fault. A hosted application reads it and stops; <c>FirmwareRun</c> stalls the running thread.
    /// </summary>
    public bool ApplicationHangs { get; set; }

    /// <summary>A fault has been injected and not repaired, whether or not it has struck yet.</summary>
    internal bool HasFaults => _faults.Any;

    /// <summary>Counts what has come from outside, other than through a digital pin: serial data, and changes of a voltage.</summary>
    internal long Inputs { get; set; }

    /// <summary>Something has asked for a reset, which comes when time next passes.</summary>
    internal bool ResetIsDue => _requestedReset is not null;

    internal FeatureLog Features { get; }

    internal Timeline Time { get; }

    internal Agenda Agenda { get; }

    internal Noise Noise { get; }

    internal Bus Bus { get; }

    internal Scb Scb { get; }

    internal Exti Exti { get; }

    internal Syscfg Syscfg { get; }

    internal Pwr Pwr { get; }

    internal Rtc Rtc { get; }

    /// <summary>TIM1 to TIM14.</summary>
    internal IReadOnlyList<GeneralTimer> Timers { get; }

    internal SysTick SysTick { get; }

    internal Dwt Dwt { get; }

    internal Dbgmcu Dbgmcu { get; }

    internal FlashInterface FlashInterface { get; }

    internal IReadOnlyList<Peripheral> Peripherals => _peripherals;

    /// <summary>The core waits, and nothing on the board will ever wake or reset it.</summary>
    internal bool IsStalled => Core.State != CoreState.Running && !Core.Exceptions.WakesFromSleep && NextEvent() == Timeline.Never;

    /// <summary>I2C1 to I2C3.</summary>
    public I2c I2c(int number) =>
        _i2cs.ElementAtOrDefault(number - 1)
        ?? throw new ArgumentOutOfRangeException(nameof(number), $"The chip has I2C1 to I2C{_i2cs.Length}.");

    /// <summary>SPI1 to SPI6.</summary>
    public Spi Spi(int number) =>
        _spis.ElementAtOrDefault(number - 1)
        ?? throw new ArgumentOutOfRangeException(nameof(number), $"The chip has SPI1 to SPI{_spis.Length}.");

    /// <summary>Reads an aligned word over the bus, with the faults and side effects that the core would meet.</summary>
    public uint Read32(uint address)
    {
        lock (Gate)
        {
            return address % 4 == 0 && Bus.TryRead(address, 4, out uint value) ? value : throw NotOnTheBus(address);
        }
    }

    /// <summary>Writes an aligned word over the bus. To change flash, use <see cref="Flash"/>. Without a supply it is lost.</summary>
    public void Write32(uint address, uint value)
    {
        lock (Gate)
        {
            if (address % 4 != 0 || (Supply.IsOn && !Bus.TryWrite(address, 4, value)))
            {
                throw NotOnTheBus(address);
            }

            ApplyRequestedReset();
        }
    }

    /// <summary>The cells of flash or RAM, underneath any RAM fault.</summary>
    public byte[] ReadBytes(uint address, int length)
    {
        lock (Gate)
        {
            return (Description.Flash.Contains(address) ? Flash.Block : RamAt(address)).Slice(address, length).ToArray();
        }
    }

    /// <summary>Sets the cells of RAM, underneath any fault.</summary>
    public void WriteRam(uint address, ReadOnlySpan<byte> bytes)
    {
        lock (Gate)
        {
            bytes.CopyTo(RamAt(address).Slice(address, bytes.Length));
            Core.OnRamChanged(address, (uint)bytes.Length);
        }
    }

    /// <summary>Lets time pass. Peripherals run, and so does the core unless it is held.</summary>
    public void Advance(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        lock (Gate)
        {
            Run(Time.After(duration), null);
        }
    }

    /// <summary>
    /// Resets the chip. <see cref="ResetCause.Pin"/> is the reset button, and <see cref="ResetCause.PowerOn"/> a power cycle.
    /// </summary>
    public void Reset(ResetCause cause)
    {
        lock (Gate)
        {
            var reset = new BoardReset(cause, Now, Core.Registers[CoreRegister.Pc], Core.Fault)
            {
                FromStandby = Core.State == CoreState.Standby,
            };
            ResetParts(cause);
            _resets.Add(reset);
            WasReset?.Invoke(reset);
        }
    }

    /// <summary>
    /// Enters Standby mode, as a WFI does with SLEEPDEEP and PDDS set. Pins float, RAM is lost, and only a reset follows.
    /// </summary>
    public void EnterStandby()
    {
        lock (Gate)
        {
            CatchUp();
            Core.State = CoreState.Standby;
            _peripherals.ForEach(peripheral => peripheral.LoseCorePower());
            UpdateClockGates();
            Rcc.UpdateClocks();
            LoseRam();
            Pwr.OnStandby();
        }
    }

    /// <summary>Makes a fault strike at its time, or now if that has passed. It outlasts resets. Dispose the result to repair it.</summary>
    public IDisposable Inject(FaultSpec fault)
    {
        lock (Gate)
        {
            return _faults.Inject(fault);
        }
    }

    /// <summary>For <see cref="FaultSpec.Strike"/>: puts a fault between the bus and RAM.</summary>
    public IDisposable AddRamFault(IRamFault fault) => Bus.RamFaults.Add(fault);

    /// <summary>Saves the board, and the <see cref="KernelHost"/> or <c>FirmwareRun</c> on it.</summary>
    public BoardSnapshot Snapshot()
    {
        lock (Gate)
        {
            return _faults.Any ? throw new InvalidOperationException("Take the snapshot before injecting faults.") : new(this, _parts);
        }
    }

    /// <summary>Repairs every injected fault, and returns the board to a snapshot, time included.</summary>
    public void Restore(BoardSnapshot snapshot)
    {
        lock (Gate)
        {
            _faults.RepairAll();
            snapshot.RestoreTo(this);
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            _engine.Dispose();
        }
    }

    /// <summary>Includes an object's state in snapshots.</summary>
    internal T Track<T>(T part)
        where T : class
    {
        _parts.Add(part);
        return part;
    }

    /// <summary>Runs until a time, or until a condition holds. That is tested whenever the core yields or a peripheral acts.</summary>
    internal bool Run(long until, Func<bool>? condition)
    {
        while (true)
        {
            CatchUp();
            _faults.CatchUp();
            Agenda.CatchUp();
            ApplyRequestedReset();
            if (condition?.Invoke() == true)
            {
                return true;
            }

            if (Time.Now >= until)
            {
                return false;
            }

            long next = _requestedReset is null ? Math.Min(until, NextEvent()) : Time.Now;
            if (!Core.Run(next))
            {
                Time.Now = Math.Max(next, Time.Now + 1);
            }
        }
    }

    internal void CatchUp()
    {
        foreach (ITimed part in _timed)
        {
            part.CatchUp();
        }
    }

    /// <summary>To be called when RCC's enable or reset registers change.</summary>
    internal void UpdateClockGates()
    {
        ITimed[] before = _timed;
        _timed = [.. _peripherals.Where(peripheral => peripheral.IsClocked).OfType<ITimed>()];
        foreach (ITimed part in _timed.Except(before))
        {
            part.Resume();
        }
    }

    /// <summary>Resets the chip once the core has finished its block.</summary>
    internal void RequestReset(ResetCause cause)
    {
        _requestedReset ??= cause;
        Core.Yield();
    }

    /// <summary>VBAT has failed while there was no VDD, so the backup domain goes too.</summary>
    internal void LoseBattery()
    {
        ResetParts(ResetCause.PowerOn);
        Rtc.AfterWrite();
    }

    /// <summary>The supply is back: the clock starts, and the debug pins have their pull resistors again.</summary>
    internal void LeaveReset()
    {
        Rcc.UpdateClocks();
        foreach (GpioPort port in Gpio.Ports)
        {
            port.AfterWrite();
        }
    }

    internal void Report(DmaError error)
    {
        if (_dmaErrors.Count < MostDmaErrors)
        {
            _dmaErrors.Add(error);
        }

        DmaFailed?.Invoke(error);
    }

    private static ArgumentOutOfRangeException NotOnTheBus(uint address) => new(nameof(address), $"No aligned word is at 0x{address:X8}.");

    private long NextEvent()
    {
        long next = Math.Min(_faults.NextEvent, Agenda.NextEvent);
        foreach (ITimed part in _timed)
        {
            next = Math.Min(next, part.NextEvent);
        }

        return next;
    }

    private MemoryBlock RamAt(uint address)
    {
        Bus.RamFaults.Settle();
        return Bus.RamAt(address) ?? throw new ArgumentOutOfRangeException(nameof(address), $"0x{address:X8} is not in RAM.");
    }

    private T Add<T>(T peripheral)
        where T : Peripheral
    {
        _peripherals.Add(peripheral);
        Bus.Attach(peripheral);
        return Track(peripheral);
    }

    private T[] AddAll<T>(T[] peripherals)
        where T : Peripheral => Array.ConvertAll(peripherals, Add);

    private void ApplyRequestedReset()
    {
        if (_requestedReset is ResetCause cause)
        {
            Reset(cause);
        }
    }

    private void ResetParts(ResetCause cause)
    {
        CatchUp();
        Core.Reset();
        _peripherals.ForEach(cause switch
        {
            ResetCause.PowerOn when !Supply.HasBattery => peripheral => peripheral.LoseAllPower(),
            ResetCause.PowerOn or ResetCause.BrownOut => peripheral => peripheral.LoseVdd(),
            ResetCause.Standby => peripheral => peripheral.LoseCorePower(),
            _ => peripheral => peripheral.Reset(),
        });
        UpdateClockGates();
        Rcc.RecordReset(cause);
        Rcc.UpdateClocks();
        _requestedReset = null;
        if (cause is ResetCause.PowerOn or ResetCause.BrownOut)
        {
            LoseRam();
        }
    }

    private void LoseRam()
    {
        Bus.RamFaults.Settle();
        Array.ForEach(Bus.Ram, block => Noise.Fill(block.Bytes));
        Core.OnRamChanged(0, uint.MaxValue);
    }
}
